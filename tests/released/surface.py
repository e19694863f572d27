"""The public surface as plain data. Run as a script, it prints that of the release on the path."""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
from unittest import mock

from hypothesis.strategies import SearchStrategy

import sohlob_ref
from sohlob_ref.cli import main

PROTOCOLS = {"__call__", "__getitem__", "__iter__", "__len__", "__contains__"}


def describe(thing):
    """What a caller can rely on: the parameters, and a class's members and built-in bases."""
    if inspect.isclass(thing):
        bases = [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]
        found = {"bases": bases, "members": _members(thing)}
        constructs = inspect.isfunction(thing.__init__) and not issubclass(thing, str)
        return found | ({"parameters": _parameters(thing)} if constructs else {})
    return {"parameters": _parameters(thing)} if inspect.isroutine(thing) else {}


def _members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("sohlob_ref")]
    names = {name for base in own for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    public = sorted(name for name in names if name in PROTOCOLS or not name.startswith("_"))
    members = {name: getattr(cls, name, None) for name in public}
    return {
        name: describe(m) if inspect.isroutine(m) and callable(m) else {}
        for name, m in members.items()
    }


def _parameters(function):
    parameters = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, _default(each.default)] for each in parameters]


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    if isinstance(value, SearchStrategy):
        return "a strategy"
    return re.sub(r" at 0x\w+", "", repr(value))


def _subcommands(*words):
    """The commands' parsers, as `main` builds them for these words."""
    parse = mock.patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=StopIteration
    )
    with parse as asked, contextlib.suppress(StopIteration):
        main(words)
    return next(action.choices for action in asked.call_args.args[0]._actions if action.choices)


def flags(command):
    """Each flag and positional argument of a command."""
    return {
        name: {
            "takes": action.nargs,
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        for action in _subcommands(command)[command]._actions
        for name in action.option_strings or [action.dest]
    }


def surface():
    """Every name in the `__all__` of a public module, and every flag, one entry each."""
    found = pkgutil.walk_packages(sohlob_ref.__path__, "sohlob_ref.")
    for path in ["sohlob_ref", *(each.name for each in found if "._" not in each.name)]:
        module = importlib.import_module(path)
        for name in getattr(module, "__all__", ()):
            yield f"{path}:{name}", describe(getattr(module, name))
    for command in _subcommands():
        for name, flag in flags(command).items():
            yield f"sohlob {command} {name}", flag


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in surface()]
    print("{\n" + ",\n".join(lines) + "\n}")
