"""Mechanical mutation of correct implementations: `python -m tests.conformance.mutation FILE`.

It prints each mutant whose partitions pass the stored vectors, and whether a generated case of the
default run catches it.
"""

import argparse
import ast
import copy
import itertools
import signal
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._call import call
from sohlob_ref.conformance._cases import Case
from sohlob_ref.conformance._generate import generated
from sohlob_ref.conformance._trial import GENERATED
from sohlob_ref.conformance._vectors import stored

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.BitOr: [ast.BitAnd, ast.BitXor],
    ast.BitAnd: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
CONFUSED = [
    ("min", "max"), ("any", "all"), ("ceil", "round", "int"), ("sum", "mean"), ("left", "right"),
    ("upper", "lower"), ("O", "P", "I"), ("E", "Q"), ("Y_a", "Y_b"), ("h", "widest"), ("p", "h"),
    ("v", "w"), ("i", "other"), ("j", "other"), ("s", "t"), ("start", "stop"), ("size", "width"),
    ("rho", "lambda1"), ("A", "Q"), ("partition", "refined"),
]  # fmt: skip


def mutants(source: str) -> Iterator[tuple[str, str]]:
    """A description and the source of each mutant."""
    tree = ast.parse(source)
    seen = {ast.unparse(tree)}
    for position, node in enumerate(ast.walk(tree)):
        for replacement in _replacements(node):
            mutant = copy.deepcopy(tree)
            target = next(itertools.islice(ast.walk(mutant), position, None))
            text = ast.unparse(_Swap(target, replacement).visit(mutant))
            if text not in seen:
                seen.add(text)
                change = " => ".join(ast.unparse(x).splitlines()[0] for x in (node, replacement))
                yield f"{node.lineno}:{node.col_offset} {change}", text


class _Swap(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self.old, self.new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        return self.new if node is self.old else self.generic_visit(node)


def _replacements(node: ast.AST) -> Iterator[ast.AST]:
    yield from _other_operators(node)
    yield from _other_values(node)
    match node:
        case ast.BinOp():
            yield from (node.left, node.right)
        case ast.BoolOp():
            yield from node.values
        case ast.Call(args=[argument]):
            yield argument
        case ast.If():
            yield _with(node, test=ast.Constant(True))
        case ast.For():
            members = ast.unparse(node.iter)
            for part in ("1:", ":-1"):
                yield _with(node, iter=ast.parse(f"list({members})[{part}]", mode="eval").body)
        case ast.Assign() | ast.AugAssign() | ast.Expr(value=ast.Call()):
            yield ast.Pass()


def _other_operators(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (_with(node, op=other()) for other in OPERATORS.get(type(node.op), []))
    if isinstance(node, ast.Compare):
        for place, operator in enumerate(node.ops):
            for other in OPERATORS[type(operator)]:
                yield _with(node, ops=[*node.ops[:place], other(), *node.ops[place + 1 :]])


def _other_values(node: ast.AST) -> Iterator[ast.AST]:
    def confusable(name: str) -> list[str]:
        return [other for group in CONFUSED if name in group for other in group if other != name]

    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(value=str(value)):
            yield from map(ast.Constant, confusable(value))
        case ast.Name(ctx=ast.Load()):
            yield from (_with(node, id=other) for other in confusable(node.id))
        case ast.Attribute():
            yield from (_with(node, attr=other) for other in confusable(node.attr))


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def first_failure(function: Callable[..., Any], cases: Sequence[Case]) -> str | None:
    """How the function first fails, its graph left aside."""
    for case in cases:
        signal.setitimer(signal.ITIMER_VIRTUAL, 5)
        outcome = call(function, case)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if isinstance(outcome, Problem):
            return "crash"
        if outcome["partition"] != case.expected["partition"]:
            return "mismatch"
    return None


def _time_out(*_: object) -> None:
    raise TimeoutError


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--cases", type=int, default=GENERATED, help="how many to generate")
    arguments = parser.parse_args()
    source = arguments.file.read_text(encoding="utf-8")
    signal.signal(signal.SIGVTALRM, _time_out)
    warnings.simplefilter("ignore")
    vectors = sorted(stored("sohlob"), key=lambda case: case.inputs["samples"].size)
    extra = list(itertools.islice(generated("sohlob", 0), arguments.cases))
    tally: Counter[str] = Counter()
    for description, text in mutants(source):
        namespace: dict[str, Any] = {}
        exec(text, namespace)
        if how := first_failure(namespace["candidate"], vectors):
            tally[f"stored vector, {how}"] += 1
            continue
        fate = "generated case" if first_failure(namespace["candidate"], extra) else "survived"
        tally[fate] += 1
        print(f"{fate}: {description}", flush=True)
    print(tally.total(), "mutants:", dict(tally))


if __name__ == "__main__":
    main()
