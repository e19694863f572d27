"""Further mistakes of someone who writes Algorithm 1 afresh: a wrong name, or a forgotten part."""

from collections.abc import Iterator

from parso.tree import NodeOrLeaf

from verify.mutation.operators import code, replacements

_CONFUSED = [
    ("ceil", "round", "int"), ("sum", "mean"), ("left", "right"), ("upper", "lower"),
    ("O", "P", "I"), ("E", "Q"), ("Y_a", "Y_b"), ("h", "widest"), ("p", "h"), ("v", "w"),
    ("i", "other"), ("j", "other"), ("s", "t"), ("start", "stop"), ("size", "width"),
    ("rho", "lambda1"), ("A", "Q"), ("partition", "refined"), ("+=", "-="), ("|", "^"),
]  # fmt: skip
_CHAINS = ("arith_expr", "term", "expr", "and_expr", "and_test", "or_test")


def with_slips(node: NodeOrLeaf) -> Iterator[str]:
    """The usual replacements of a node, and these."""
    yield from replacements(node)
    yield from _confused(node)
    yield from _forgotten(node)


def _confused(node: NodeOrLeaf) -> Iterator[str]:
    if node.type in ("string", "operator") or (node.type == "name" and not node.is_definition()):
        word = node.value.strip('"')
        others = (other for group in _CONFUSED if word in group for other in group if other != word)
        yield from (node.value.replace(word, other) for other in others)
    elif node.type == "comp_op" and code(node) == "not in":
        yield "in"
    elif node == "in" and node.parent.type == "comparison":
        yield "not in"
    elif node == "|=":
        yield from ("&=", "^=")


def _forgotten(node: NodeOrLeaf) -> Iterator[str]:
    """An operand, an exponent, a call, a condition, or the first or last pass of a loop."""
    parts = [code(child) for child in getattr(node, "children", ())]
    if node.type in _CHAINS or (node.type == "power" and "**" in parts):
        for operand in range(0, len(parts), 2):
            start = max(operand - 1, 0)
            yield " ".join(parts[:start] + parts[start + 2 :])
    elif node.type == "atom_expr" and parts[-1].startswith("(") and parts[-1] != "()":
        if node.children[-1].children[1].type not in ("arglist", "argument"):
            yield parts[-1]
    elif node.parent is not None and (before := node.get_previous_sibling()) is not None:
        if node.parent.type == "if_stmt" and before in ("if", "elif"):
            yield "True"
        elif node.parent.type == "for_stmt" and before == "in":
            yield from (f"list({code(node)})[{kept}]" for kept in ("1:", ":-1"))
