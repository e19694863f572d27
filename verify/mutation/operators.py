"""The small mistakes that are tried: a choice of Cosmic Ray's operators, and three more.

Each symbol is replaced by its near neighbours only. Turning + into >> would be caught by any test
at all, and would flatter the score.
"""

import copy
import re
from collections.abc import Iterator

from cosmic_ray.operators.provider import OperatorProvider
from parso.tree import NodeOrLeaf

_COMPARISONS = (
    "Lt_LtE Lt_Gt LtE_Lt LtE_GtE Gt_GtE Gt_Lt GtE_Gt GtE_LtE Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is"
)
_ARITHMETIC = (
    "Add_Sub Sub_Add Mul_Div Div_Mul Div_FloorDiv FloorDiv_Mul Pow_Mul BitAnd_BitOr BitOr_BitAnd"
)
_NAMES = [
    *(f"ReplaceComparisonOperator_{pair}" for pair in _COMPARISONS.split()),
    *(f"ReplaceBinaryOperator_{pair}" for pair in _ARITHMETIC.split()),
    *(f"ReplaceUnaryOperator_Delete_{sign}" for sign in ("USub", "Invert", "Not")),
    "AddNot",
    "NumberReplacer",
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "ReplaceTrueWithFalse",
    "ReplaceFalseWithTrue",
    "ReplaceContinueWithBreak",
]
_OPERATORS = [OperatorProvider()[name]() for name in _NAMES]

# The first repeats the deletion of a `not`, and the second is not Python.
_POINTLESS = re.compile(r"\bnot not |\bnot \w+ :=")

_PAIRS = [("min", "max"), ("argmin", "argmax"), ("any", "all"), ("floor", "ceil")]
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS} | {"abs": ""}


def replacements(node: NodeOrLeaf) -> Iterator[str]:
    """Each piece of code that is tried in the place of this node."""
    for operator in _OPERATORS:
        for index, _ in enumerate(operator.mutation_positions(node)):
            own_copy = copy.deepcopy(node, {id(node.parent): node.parent})
            new = operator.mutate(own_copy, index).get_code().removeprefix(_prefix(node)).lstrip()
            if not _POINTLESS.search(new):
                yield new
    yield from _opposite_function(node)
    yield from _dropped_premises(node)
    yield from _dropped_statement(node)


def code(node: NodeOrLeaf) -> str:
    """The node's source, without the space and comments before it."""
    return node.get_code(include_prefix=False)


def _prefix(node: NodeOrLeaf) -> str:
    return node.get_first_leaf().prefix


def _opposite_function(node: NodeOrLeaf) -> Iterator[str]:
    """min for max, any for all, floor for ceil, and so on; and no abs."""
    if node.type == "name" and node.value in _OPPOSITES:
        is_attribute = node.get_previous_leaf().value == "."  # "np." alone is not Python.
        yield _OPPOSITES[node.value] or ("asarray" if is_attribute else "")


def _dropped_premises(node: NodeOrLeaf) -> Iterator[str]:
    """`given=(a, b)`, or a property's `clauses = (a, b)`, without one member."""
    if node.type == "atom" and code(node.parent).startswith(("given=(", "clauses = (")):
        premises = [code(name) for name in node.children[1].children[::2]]
        for dropped in premises:
            yield "(" + " ".join(f"{each}," for each in premises if each != dropped) + ")"


def _dropped_statement(node: NodeOrLeaf) -> Iterator[str]:
    """`pass` for a statement in a function, unless a name or the result would just be missing."""
    if node.type == "newline" or node.parent is None or node.parent.type != "simple_stmt":
        return
    function = node.search_ancestor("funcdef")
    if function is None or node.type == "string" or node == "...":
        return
    is_last_return = node.type == "return_stmt" and node.parent.parent.parent is function
    if not is_last_return and not _first_gives_a_name(node, function):
        yield "pass"


def _first_gives_a_name(statement: NodeOrLeaf, function: NodeOrLeaf) -> bool:
    """Whether the statement assigns an attribute, or a variable that is new in its function."""
    if statement.type != "expr_stmt":
        return False
    uses = statement.get_root_node().get_used_names()
    return any(
        name.parent.type == "trailer"
        or not any(function.start_pos < u.start_pos < statement.start_pos for u in uses[name.value])
        for name in statement.get_defined_names()
    )
