"""The API page: every public name, with its signature and docstring."""

import ast
import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterator
from enum import Enum
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

from hypothesis.strategies import SearchStrategy

PUBLIC = (
    "sohlob_ref",
    "sohlob_ref.model",
    "sohlob_ref.algorithms",
    "sohlob_ref.estimators",
    "sohlob_ref.invariants",
    "sohlob_ref.oracles",
    "sohlob_ref.fast",
    "sohlob_ref.aggregate",
    "sohlob_ref.applied.practical",
    "sohlob_ref.conformance",
    "sohlob_ref.conformance.strategies",
    "sohlob_ref.applied.fitting",
    "sohlob_ref.applied.tables",
    "sohlob_ref.cli",
)

_INTRODUCTION = """# API

The names on this page, the commands and their flags are the public surface, and keep working in
later releases. Everything else is private. Indices start at 0, and rank 0 is the best.
`python -m docs.tools` writes this page from the docstrings.
"""


def api_page() -> str:
    """The page. A name that two packages export is described under the first."""
    modules = [importlib.import_module(name) for name in PUBLIC]
    lines = [_INTRODUCTION, *(f"- [`{name}`](#{name.replace('.', '')})" for name in PUBLIC), ""]
    homes: dict[int, str] = {}
    for module in modules:
        lines += [f"## `{module.__name__}`\n", f"{inspect.getdoc(module)}\n"]
        for name in module.__all__:
            member = getattr(module, name)
            lines.append(f"### `{name}`\n")
            if id(member) in homes:
                lines.append(f"The same as `{homes[id(member)]}`.\n")
            else:
                lines += _describe(module, name, member)
                homes[id(member)] = f"{module.__name__}.{name}"
    return "\n".join(lines)


def _describe(module: ModuleType, name: str, member: Any) -> Iterator[str]:
    if not (inspect.isclass(member) or inspect.isfunction(member)):
        yield f"{_attribute_docstring(module, name)}\n"
        return
    if not (inspect.isclass(member) and issubclass(member, Enum | Exception | dict)):
        yield f"```python\n{name}{_parameters(member)}\n```\n"
    yield f"{_docstring(member, name)}\n"
    has_public_methods = inspect.isclass(member) and name != "Reading"  # As its docstring says.
    if has_public_methods and (methods := list(_methods(member))):
        yield "\n".join(methods) + "\n"


def _methods(cls: type) -> Iterator[str]:
    fields = (
        {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else ()
    )
    for name in vars(cls):
        member = getattr(cls, name, None)
        if name.startswith("_") or name in fields or isinstance(member, Enum):
            continue
        call = _parameters(member) if callable(member) else ""
        yield f"- `.{name}{call}`: {' '.join(_docstring(member, name).split())}"


def _parameters(function: Any) -> str:
    """The parameters with their defaults. The types are in the source, for editors to show."""
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty, default=_shown(p.default))
        for p in signature.parameters.values()
        if p.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    text = re.sub(r"<function (\w+) at \w+>", r"\1", text)
    return re.sub("<factory>|Ellipsis", "...", text)


def _shown(default: object) -> object:
    """A strategy's repr is long, and changes with the version of Hypothesis."""
    return ... if isinstance(default, SearchStrategy) else default


def _docstring(member: object, name: str) -> str:
    if not member.__doc__ or member.__doc__.startswith(f"{name}("):
        raise LookupError(f"the public name {name} has no docstring")
    return inspect.cleandoc(member.__doc__)


def _attribute_docstring(module: ModuleType, name: str) -> str:
    """The string that follows the assignment of a type alias or a constant."""
    for source in sorted(Path(module.__path__[0]).glob("*.py")):
        for assignment, after in pairwise(ast.parse(source.read_text("utf-8")).body):
            if re.match(rf"{name}\b ?[:=]", ast.unparse(assignment)) and isinstance(
                after, ast.Expr
            ):
                return inspect.cleandoc(ast.literal_eval(after.value))
    raise LookupError(f"the public name {name} has no docstring")
