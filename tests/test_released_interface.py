"""A program written against any release keeps working. The interface may grow, but nothing may leave it."""

import json
from pathlib import Path

import pytest

from tests import interface
from torusflow import gallery
from torusflow.web.factory import create_app

RECORDS = sorted((Path(__file__).parent / "data").glob("v*/interface.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=RECORDS, ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text())


def broken_calls(old, new):
    """The ways in which a call that fits the old parameters would fail, or mean something else."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in [other for _, other, _ in new]:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif kind in BY_POSITION and (now[name][0] != position or now[name][1] not in BY_POSITION):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"the default of {name} was {default}"
    known = [name for name, _, _ in old]
    for name, kind, default in new:
        if name not in known and default is None and not kind.startswith("VAR"):
            yield f"{name} is new and has no default"


def breaks(old, new):
    if new is None:
        yield "it is gone"
        return
    if "parameters" in old:
        yield from broken_calls(old["parameters"], new["parameters"])
    yield from (f"it is no {base}" for base in old.get("bases", []) if base not in new["bases"])
    if "unpacks_to" in old and new.get("unpacks_to") != old["unpacks_to"]:
        yield "it unpacks differently"
    for name, parameters in old.get("members", {}).items():
        if name not in new["members"]:
            yield f".{name} is gone"
        elif (parameters is None) != (new["members"][name] is None):
            yield f".{name} changed between method and value"
        elif parameters:
            yield from (f".{name}: {fault}" for fault in broken_calls(parameters, new["members"][name]))


def test_names_signatures_and_members(released):
    now = interface.library()
    found = [f"{name}: {b}" for name, old in released["library"].items() for b in breaks(old, now.get(name))]
    assert found == []


@pytest.mark.parametrize(
    "changed",
    [
        lambda b, a, c=1: 0,
        lambda a, b: 0,
        lambda a, b, c=2: 0,
        lambda a, b, *, c=1: 0,
        lambda a, b, c=1, *, d: 0,
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(changed):
    old = interface.parameters(lambda a, b, c=1: 0)
    assert list(broken_calls(old, interface.parameters(changed)))
    assert not list(broken_calls(old, interface.parameters(lambda a, b=0, c=1, d=2, *, e=3: 0)))


def test_commands_and_flags(released):
    now = interface.commands()
    for command, arguments in released["commands"].items():
        for name, old in arguments.items():
            new = now[command][name]
            assert new["takes_value"] == old["takes_value"], (command, name)
            if new["choices"]:
                assert old["choices"] and set(old["choices"]) <= set(new["choices"]), (command, name)
        required = {name for name, new in now[command].items() if new["required"]}
        assert required <= {name for name, old in arguments.items() if old["required"]}, command


def test_routes_and_examples(released):
    assert set(released["routes"]) <= set(interface.routes())
    assert create_app().server.test_client().get("/healthz").status_code == 200
    assert set(released["examples"]) <= set(gallery.keys())
