"""A step's scene: a network, the options of its view, and the widgets that show it."""

import json
import math
from dataclasses import dataclass, field, replace
from typing import Any

from torusflow import gallery
from torusflow.formats.document import from_document, parse_json
from torusflow.graph.basis import basis_of
from torusflow.layout.positions import with_layout
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural, quoted
from torusflow.result_cache import Source, whole_search
from torusflow.teaching.blocks import DRAFT, Block, unknown

# The widgets that a scene may show, each with its panel's title.
PICTURES = {
    "graph-view": "The network",
    "phase-circle": "Phases",
    "solution-list": "Solutions",
    "loop-flows": "Loop flows",
    "cell-view": "Winding cells",
    "cells-drag": "Drag the phases",
    "cells-torus": "The torus",
    "cells-polytopes": "Cells as polytopes",
    "cells-list": "Cells and their shares",
    "cells-loop-space": "Loop-flow space",
    "branch-diagram": "Each cell against the load scale P",
    "capacity-table": "Capacities",
    "shift-sweep": "Each cell against a shift s",
    "shifter-answers": "The shifter",
    "staircase": "Solutions against the angle limit γ",
    "solver-basis": "A cycle basis",
    "solver-box": "The candidates",
    "solver-fate": "One candidate",
    "solver-iteration": "The projection iteration",
    "solver-error": "Its error",
    "solver-lanes": "Four methods, one start",
    "solver-mismatch": "The mismatch at each step",
    "solver-starts": "The map of starts",
    "springs": "Springs on a circle",
    "swarm": "A swarm",
    "escape-chart": "Time to escape",
    "landscape-valleys": "Valleys and passes",
    "landscape-crossing": "The crossing",
    "landscape-list": "Every equilibrium",
}
CONTROLS = (
    "solution-count",
    "gamma-slider",
    "load-slider",
    "flux-slider",
    "shift-slider",
    "flow-part",
    "circles",
)
MOST_PICTURES = 3
# A scene sets these, and a question may change them for its own sake.
SETTINGS = ("example", "gamma", "load", "flux", "winding", "phases")


@dataclass(frozen=True)
class State:
    """A network with the options of its view, and where its solutions come from."""

    network: Network
    options: dict[str, Any]
    result_of: Source = field(default=whole_search, compare=False)


@dataclass(frozen=True)
class Scene:
    """Without a state, the figure is the student's own drawing."""

    state: State | None
    show: list[str]
    controls: list[str]


def read_scene(block: Block) -> Scene:
    source = block.one_of("example", "file", "edges", "network", "drawing")
    if source == "drawing":
        block.allow("drawing")
        if not block.get("drawing", bool):
            raise block.error("drawing", "Write `drawing = true`, or name a network in its place.")
        return Scene(None, [], [])
    block.allow("file", "edges", "network", "name", "p", "places", "show", "controls", "options", *SETTINGS)
    with block.at(source):
        network = _network(block, source)
    network = _with_details(block, network)
    with block.at("p" if "p" in block else source):
        _ = network.injections  # Refuses a network that is out of balance.
    show = block.names("show", "picture", PICTURES, ["graph-view", "phase-circle"])
    if not 1 <= len(show) <= MOST_PICTURES:
        raise block.error("show", f"This lists {plural(len(show), 'picture')}. Show 1 to {MOST_PICTURES}.")
    state = Changes.read(block, example=False).apply(State(with_layout(network), _options(block)))
    return Scene(state, show, block.names("controls", "control", CONTROLS, []))


def _network(block: Block, source: str) -> Network:
    if source == "example":
        return gallery.load(block.get("example", str))
    if source == "network":
        return from_document(parse_json(block.get("network", str)))
    if source == "file":
        if block.path == DRAFT:
            raise InputError("A lesson in the browser has no files beside it. Add the step from a scene.")
        path = block.path.parent / block.get("file", str)
        if path.parent != block.path.parent or not path.is_file():
            raise InputError(
                f"There is no file {quoted(block.data['file'])} beside the lesson. Put it there."
            )
        from torusflow.formats.files import read  # The readers are slow to import.

        return read(path)
    rows = block.get("edges", list)
    if not rows or not all(isinstance(row, list) and 2 <= len(row) <= 4 for row in rows):
        raise InputError('Write the edges as in [["A", "B"], ["B", "C", 2]], where the 2 is a weight.')
    edges = tuple(Edge(*row) for row in rows)
    ids = dict.fromkeys(end for edge in edges for end in (edge.source, edge.target))
    return Network(tuple(map(Node, ids)), edges, name="From a lesson")


def _with_details(block: Block, network: Network) -> Network:
    nodes = {node.id: node for node in network.nodes}
    for key in ("p", "places"):
        for name, value in block.get(key, dict, {}).items():
            with block.at(key):
                if name not in nodes:
                    raise InputError(unknown("node", name, list(nodes)[:30]))
                if key == "p":
                    nodes[name] = replace(nodes[name], p=value)
                elif isinstance(value, list) and len(value) == 2:
                    nodes[name] = replace(nodes[name], x=value[0], y=value[1])
                else:
                    raise InputError(f"The place of node {name} is {quoted(value)}. Give [x, y].")
    with block.at("name"):
        return network.replace(nodes=tuple(nodes.values()), name=block.get("name", str, network.name))


def _options(block: Block) -> dict[str, Any]:
    """TOML reads `cells.apart` as a table in a table, where the view has one key."""
    options: dict[str, Any] = {}
    for key, value in block.get("options", dict, {}).items():
        options |= {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
    try:
        json.dumps(options, allow_nan=False)
    except (TypeError, ValueError):
        raise block.error("options", "An option is a date or not finite. Give plain data.") from None
    return options


@dataclass(frozen=True)
class Changes:
    """The settings that a block gives. Angles are degrees in a lesson, and radians here."""

    block: Block
    example: Network | None
    settings: dict[str, Any]
    options: dict[str, Any]

    @classmethod
    def read(cls, block: Block, example: bool = True) -> "Changes":
        settings: dict[str, Any] = {}
        options: dict[str, Any] = {}
        if "gamma" in block:
            settings["gamma"] = math.radians(block.number("gamma"))
        if "load" in block:
            settings["load"] = block.number("load")
        if "flux" in block:
            settings["flux"] = block.number("flux")
        if "winding" in block:
            options["winding"] = block.integers("winding")
        if "phases" in block:
            phases = [math.radians(phase) for phase in block.numbers("phases")]
            options |= dict.fromkeys(("cells.phases", "solver.start", "dynamics.phases"), phases)
        with block.at("example"):
            network = gallery.load(block.get("example", str)) if example and "example" in block else None
        return cls(block, network, settings, options)

    def apply(self, state: State) -> State:
        network, options = (self.example, {}) if self.example else (state.network, state.options)
        for key, value in self.settings.items():
            with self.block.at(key):
                network = network.replace(**{key: value})
        if "gamma" in self.settings and network.gamma > network.gamma_limit:
            limit = math.degrees(network.gamma_limit)
            raise self.block.error("gamma", f"This network allows γ up to {limit:.4g}°. Give no more.")
        if "winding" in self.block:
            self._expect("winding", len(basis_of(network).cycles), "cycle")
        if "phases" in self.block:
            self._expect("phases", len(network.nodes), "node")
        return State(network, options | self.options, state.result_of)

    def _expect(self, key: str, count: int, noun: str) -> None:
        if len(self.block.data[key]) != count:
            raise self.block.error(key, f"The network has {plural(count, noun)}. Give a number for each.")
