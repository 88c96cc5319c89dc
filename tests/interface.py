"""Describes the public interface of whichever torusflow is imported, as plain data.

tests/data/v1/interface.json is what `python tests/interface.py` printed with release 1 on the path.
"""

import argparse
import importlib
import inspect
import json
import typing
from unittest import mock

PACKAGES = [
    "torusflow",
    *(f"torusflow.{name}" for name in ("analysis", "figures", "gallery", "geometry", "grid")),
]
PROTOCOLS = {"__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__"}


def parameters(function):
    """Each parameter as [name, kind, default]. The default is None if there is none."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else _shown(p.default)] for p in found]


def _shown(default):
    plain = isinstance(default, type(None) | bool | int | float | str | tuple)
    return repr(default) if plain else "an object"


def members(kind):
    """A class's public attributes: a method's parameters, or None for a value."""
    found = {}
    for base in reversed([base for base in kind.__mro__ if base.__module__.startswith("torusflow")]):
        names = [*vars(base), *vars(base).get("__annotations__", {})]
        for name in (name for name in names if not name.startswith("_") or name in PROTOCOLS):
            member = getattr(kind, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            found[name] = parameters(member) if is_method else None
    return found


def describe(thing, *, made_by_users=True):
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__]}
    description = {"members": members(thing)}
    if issubclass(thing, tuple):
        description["unpacks_to"] = list(thing._fields)
    return description | ({"parameters": parameters(thing)} if made_by_users else {})


def _result_classes(function):
    """Our own classes in a function's return annotation."""
    waiting = [inspect.signature(function).return_annotation]
    if isinstance(waiting[0], str):
        waiting = [typing.get_type_hints(function)["return"]]
    for hint in waiting:
        waiting += typing.get_args(hint)
        if inspect.isclass(hint) and hint.__module__.startswith("torusflow"):
            yield hint


def library():
    """Every exported name, and what each function returns, exported or not."""
    found = {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            thing = getattr(package, name)
            found[f"{package.__name__}.{name}"] = describe(thing)
            for kind in () if inspect.isclass(thing) else _result_classes(thing):
                found[f"{package.__name__}.{name}()"] = describe(kind, made_by_users=False)
    solutions = importlib.import_module("torusflow").solve(_pentagon())
    for name in ("solutions", "effort"):
        found[f"torusflow.Result.{name}"] = describe(type(getattr(solutions, name)), made_by_users=False)
    return found


def _pentagon():
    return importlib.import_module("torusflow.gallery").load("pentagon")


def commands():
    """Each subcommand's arguments."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        importlib.import_module("torusflow.cli").main(["--help"])
    (choice,) = (a for a in parse.call_args.args[0]._actions if isinstance(a, argparse._SubParsersAction))
    return {
        command: {
            name: {
                "takes_value": action.nargs != 0,
                "required": action.required,
                "choices": list(action.choices) if action.choices else None,
            }
            for position, action in enumerate(sorted(parser._actions, key=lambda a: bool(a.option_strings)))
            for name in action.option_strings or [f"argument {position + 1}"]
        }
        for command, parser in choice.choices.items()
    }


def routes():
    importlib.import_module("torusflow.web.factory").create_app()
    return sorted(page["path"] for page in importlib.import_module("dash").page_registry.values())


if __name__ == "__main__":
    examples = list(importlib.import_module("torusflow.gallery").keys())
    parts = {"library": library(), "commands": commands()}
    lines = [f' "routes": {json.dumps(routes())}', f' "examples": {json.dumps(examples)}']
    for title, part in parts.items():
        rows = ",\n".join(f"  {json.dumps(name)}: {json.dumps(item)}" for name, item in part.items())
        lines.append(f' "{title}": {{\n{rows}\n }}')
    print("{\n" + ",\n".join(lines) + "\n}")
