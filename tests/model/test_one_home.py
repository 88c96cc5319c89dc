"""The edge law is written once, and no copy of an edge, node or network can lose a field."""

import ast
import re
from dataclasses import dataclass, field
from pathlib import Path

import torusflow
from torusflow import Edge, Network, Node
from torusflow.analysis.what_if.following import edits
from torusflow.formats.reading import File, read_files

PACKAGE = Path(torusflow.__file__).parent
COPIED = {"Edge": {"weight", "function"}, "Node": {"p", "x", "y"}, "Network": {"nodes", "edges", "gamma"}}


@dataclass(frozen=True, init=False)
class PaintedEdge(Edge):
    """An edge with a field that the package has never heard of."""

    paint: str = ""

    def __init__(self, *args, paint="", **fields):
        super().__init__(*args, **fields)
        object.__setattr__(self, "paint", paint)


@dataclass(frozen=True)
class PaintedNode(Node):
    paint: str = ""


@dataclass(frozen=True, repr=False)
class PaintedNetwork(Network):
    paint: str = field(default="", kw_only=True)


def painted():
    names = ["North", "South", "East"]
    edges = [PaintedEdge(a, b, paint="red") for a, b in zip(names, names[1:] + names[:1], strict=True)]
    return PaintedNetwork([PaintedNode(name, paint="red") for name in names], edges, paint="red")


def test_what_if_edits_keep_every_field():
    for edited in (
        edits.with_weight(painted(), 1, 2.0),
        edits.without_edge(painted(), 1),
        edits.with_edge(painted(), PaintedEdge("North", "East", paint="red")),
        edits.with_transfer(painted().replace(load=0), "North", "East", 0.5),
    ):
        assert {item.paint for item in (edited, *edited.nodes, *edited.edges)} == {"red"}


def test_the_table_reader_keeps_every_field():
    network = read_files([File("nodes.csv", b"id,p\nsouth,1\n")], base=painted())
    assert (network.nodes[0].id, network.nodes[0].p) == ("South", 1)
    assert {item.paint for item in (network, *network.nodes, *network.edges)} == {"red"}


def test_nothing_is_rebuilt_from_the_fields_of_another():
    rebuilt = []
    for path in PACKAGE.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and (fields := COPIED.get(getattr(call.func, "id", ""))):
                given = [*call.args, *(keyword.value for keyword in call.keywords)]
                if sum(isinstance(value, ast.Attribute) and value.attr in fields for value in given) > 1:
                    rebuilt.append(f"{path.relative_to(PACKAGE)}:{call.lineno}")
    assert not rebuilt, "use .replace(), which keeps the other fields"


def test_phases_are_subtracted_along_edges_in_one_place():
    difference = re.compile(r"theta\[[^]]*sources\] - \S*theta\[")
    assert not [path.name for path in PACKAGE.rglob("*.py") if difference.search(path.read_text("utf-8"))]
