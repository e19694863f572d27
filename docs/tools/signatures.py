"""Signatures with their annotations as the source spells them: `Matrix`, not what it stands for."""

import ast
import inspect
import re
import sys
from functools import cache
from typing import Any

from hypothesis.strategies import SearchStrategy

_WIDTH = 100


def signature(name: str, member: Any) -> str:
    """`name(parameters) -> result` on one line. A property has no parameters."""
    types = annotations(member)
    if not callable(member):
        return f"{name}: {types['return']}"
    result = f" -> {types['return']}" if "return" in types else ""
    return f"{name}({', '.join(_parameters(member, types))}){result}"


def signature_block(name: str, member: Any) -> str:
    """The same, with one parameter on each line if it is long."""
    line = signature(name, member)
    if len(line) <= _WIDTH:
        return line
    parameters = _parameters(member, annotations(member))
    return line.replace(", ".join(parameters), "".join(f"\n    {p}," for p in parameters) + "\n", 1)


def annotations(member: Any) -> dict[str, str]:
    """The annotations of a function's parameters and result, or of what a class is made from."""
    match node := _definition(member):
        case ast.FunctionDef():
            arguments = [each for each in ast.walk(node.args) if isinstance(each, ast.arg)]
            found = {each.arg: each.annotation for each in arguments} | {"return": node.returns}
        case ast.ClassDef() if any(getattr(each, "name", "") == "__init__" for each in node.body):
            return {k: v for k, v in annotations(member.__init__).items() if k != "return"}
        case _:
            bases = [base for base in member.__mro__ if base.__module__.startswith("sohlob_ref")]
            lines = [line for base in reversed(bases) for line in _definition(base).body]
            found = {x.target.id: x.annotation for x in lines if isinstance(x, ast.AnnAssign)}
    types = {k: ast.unparse(v).strip("'") for k, v in found.items() if v and not k.startswith("_")}
    if types.pop("draw", None):  # Hypothesis turns such a function into a strategy.
        types["return"] = f"st.SearchStrategy[{types['return']}]"
    if "contextmanager" in map(ast.unparse, getattr(node, "decorator_list", ())):
        types["return"] = types["return"].replace("Iterator", "AbstractContextManager", 1)
    return types


def function_of(member: Any) -> Any:
    """The function behind a property or a cached property; anything else as it is."""
    return getattr(member, "fget", None) or getattr(member, "func", member)


def _definition(member: Any) -> Any:
    member = function_of(member)
    node = _parsed(member.__module__)
    for name in member.__qualname__.rpartition("<locals>.")[2].split("."):
        node = next(each for each in reversed(node.body) if getattr(each, "name", "") == name)
    return node


@cache
def _parsed(module: str) -> Any:
    return ast.parse(inspect.getsource(sys.modules[module]))


def _parameters(function: Any, types: dict[str, str]) -> list[str]:
    shown: list[str] = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(text.startswith("*") for text in shown):
            shown.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = "" if each.default is each.empty else f" = {_default(each.default)}"
        if each.name in types:
            shown.append(f"{stars}{each.name}: {types[each.name]}{default}")
    return shown


def _default(value: object) -> str:
    """A strategy's repr is long, and changes with the version of Hypothesis."""
    if isinstance(value, SearchStrategy) or repr(value) == "<factory>":
        return "..."
    return re.sub(r"<function (\w+) at \w+>", r"\1", repr(value))
