"""The keys that commands print, and the names that pages and lessons use, of whichever torusflow is imported.

tests/data/v2/names.json holds what `python tests/released_names.py` printed with release 2 on the path,
and the names that its scripts and lessons read.
"""

import contextlib
import importlib
import io
import json
import re
import tempfile
from pathlib import Path

import torusflow
from torusflow import cli, gallery

DATA = Path(__file__).parent / "data"
# Each runs on the example that follows its name.
COMMANDS = [
    "solve two-rings",
    "solve lossy-ring",
    "solve shifter-ring",
    "capacity two-rings",
    "cells square-diagonal",
    "equilibria triangle",
    "basins pentagon --samples 20",
    "margin two-rings",
]
# The objects under these keys have a network's own ids as their keys.
BY_ID = re.compile(r"\.(theta|phases|injections|balancing)$")


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict) or BY_ID.search(path):
        return set()
    return {
        found for key, item in value.items() for found in {f"{path}.{key}"} | key_paths(item, f"{path}.{key}")
    }


def printed_keys(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
        cli.main([*arguments, "--json"])
    return sorted(key_paths(json.loads(printed.getvalue())))


def json_keys():
    found = {"mark": printed_keys(["mark", str(DATA / "v1" / "hand-in.json")])}
    with tempfile.TemporaryDirectory() as folder:
        for line in COMMANDS:
            command, example, *flags = line.split()
            path = Path(folder, "network.json")
            torusflow.write(gallery.load(example), path)
            found[line] = printed_keys([command, str(path), *flags])
        found["solve lake.m --ac"] = printed_keys(["solve", str(DATA / "v2" / "lake.m"), "--ac"])
    return found


def _attributes(component, name):
    if isinstance(component, list | tuple):
        return [found for child in component for found in _attributes(child, name)]
    own = getattr(component, name, None)
    inside = getattr(component, "children", None)
    return ([own] if own else []) + ([] if inside is None else _attributes(inside, name))


def pages():
    """For each route, its panels and the values of the options that choose between its parts."""
    importlib.import_module("torusflow.web.factory").create_app()
    return {
        page["path"]: {
            "panels": sorted(set(_attributes(page["layout"], "data-panel"))),
            "cases": sorted(set(_attributes(page["layout"], "data-case"))),
        }
        for page in importlib.import_module("dash").page_registry.values()
    }


if __name__ == "__main__":
    print(json.dumps({"json": json_keys(), "pages": pages()}))
