"""The table of fields agrees with the classes and with the manual."""

import dataclasses
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

from torusflow import Edge, InputError, Network, Node, gallery
from torusflow.model.elements import reweighted, turned_round
from torusflow.model.fields import EDGE_FIELDS, EDGE_OPTIONS, REQUIRED, TABLES

MANUAL = Path(__file__).parents[2] / "docs" / "network-file.md"
MAKERS = {
    "network": lambda **fields: Network(["a", "b"], **fields),
    "node": lambda **fields: Node("a", **fields),
    "edge": lambda **fields: Edge("a", "b", **fields),
}
BOUNDED = [(kind, field) for kind, table in TABLES.items() for field in table.values() if field.bounds]


def manual_table(table):
    lines = ["| key | default | unit | values | version | meaning |", "| --- " * 6 + "|"]
    for key, field in table.items():
        default = {REQUIRED: "required", None: "none"}.get(field.default) or f"`{json.dumps(field.default)}`"
        unit = {"angle": "radians", "flow": "as `p`" if key != "p" else ""}.get(field.unit, "")
        values = field.bounds.words if field.bounds else ""
        lines.append(f"| `{key}` | {default} | {unit} | {values} | {field.version} | {field.meaning} |")
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("kind", TABLES)
def test_the_manual_has_the_table(kind):
    table = manual_table(TABLES[kind])
    assert table + "\n" in MANUAL.read_text(encoding="utf-8"), f"Put this in {MANUAL.name}:\n{table}"


@pytest.mark.parametrize(("kind", "made"), [("network", Network), ("node", Node), ("edge", Edge)])
def test_the_classes_have_the_fields_and_defaults_of_the_table(kind, made):
    names = [item.name for item in dataclasses.fields(made) if item.name not in ("nodes", "edges", "notes")]
    assert names == list(TABLES[kind])
    assert set(names) <= inspect.signature(made).parameters.keys()
    plain = MAKERS[kind]()
    for key, field in TABLES[kind].items():
        assert field.default is REQUIRED or key == "function" or getattr(plain, key) == field.default


@pytest.mark.parametrize("key", EDGE_OPTIONS)
def test_an_edge_keeps_each_option_under_its_own_key(key):
    assert Edge("a", "b", **{key: 0.25}).options == {key: 0.25}


@pytest.mark.parametrize(("kind", "field"), BOUNDED, ids=[field.key for _, field in BOUNDED])
def test_every_bound_is_enforced(kind, field):
    bounds, make = field.bounds, gallery.load("square").replace if field.key == "flux" else MAKERS[kind]
    for end, outward in ((bounds.least, -0.01), (bounds.most, 0.01)):
        if np.isfinite(end):
            assert getattr(make(**{field.key: end - outward}), field.key) == end - outward
            with pytest.raises(InputError):
                make(**{field.key: end if bounds.strict else end + outward})


def leaving(edge):
    law = Network(["a", "b"], [edge]).law
    return law.outflow(law.angles(np.array([0.7, 0.1])))


def test_turning_an_edge_keeps_its_flows_and_a_weight_scales_them():
    edge = Edge("a", "b", 2, **{key: 0.1 * (i + 1) for i, key in enumerate(EDGE_OPTIONS)})
    assert turned_round(edge).source == "b"
    assert leaving(turned_round(edge)) == pytest.approx(leaving(edge))
    assert leaving(reweighted(edge, 6)) == pytest.approx(3 * leaving(edge))
    assert not EDGE_FIELDS["rating"].scales and reweighted(edge, 6).rating == edge.rating
