"""The ready talk, as a deck."""

import math
from typing import Any, NotRequired, TypedDict

from torusflow import gallery
from torusflow.formats.document import to_document
from torusflow.layout.positions import with_layout

TITLE = "One network, many ways to rest"
WOUND_GRID = [0] * 10 + [-1]
LINE = {"edge": 0, "ends": ["1", "2"]}
TRIP = [{"time": 2, "kind": "trip", **LINE}, {"time": 10, "kind": "close", **LINE}]


class Scene(TypedDict):
    """controls: the sliders under it; without the key, all that its page has."""

    caption: str
    panels: list[str]
    controls: NotRequired[list[str]]
    network: dict[str, Any]
    route: str
    options: dict[str, Any]


class Deck(TypedDict):
    format: str
    version: int
    title: str
    scenes: list[Scene]


def _scene(
    caption: str, example: str, place: str, slider: str = "", options: dict[str, Any] | None = None
) -> Scene:
    """place: a route and one of its panels, as in "/cells torus"."""
    network, (route, panel) = with_layout(gallery.load(example)), place.split()
    # A whole number of degrees reads better from the back of a room.
    network = network.replace(gamma=math.radians(round(math.degrees(network.gamma))))
    return {
        "caption": caption,
        "panels": [panel],
        "controls": [f"{slider}-slider"] if slider else [],
        "network": to_document(network),
        "route": route,
        "options": options or {},
    }


def tour() -> Deck:
    swing = {
        "dynamics.start": "solution",
        "dynamics.inertia": 1,
        "dynamics.damping": 1,
        "dynamics.events": TRIP,
    }
    scenes = [
        _scene(
            "Five nodes on a ring, with no supply and no demand, can rest in three ways.",
            "pentagon",
            "/ solutions",
        ),
        _scene(
            "Where the phases wind once round, a flow circles for ever, if γ allows 72° an edge.",
            "pentagon",
            "/ network",
            "gamma",
            {"winding": [1]},
        ),
        _scene(
            "The phases live on a torus, and the winding number cuts it into cells.",
            "triangle",
            "/cells torus",
            "",
            {"cells.view": "torus"},
        ),
        _scene(
            "Each cell holds one solution at most, so all of them can be listed.",
            "pentagon",
            "/cells polytopes",
        ),
        _scene(
            "Two rings have more states, and the angle limit γ decides how many.",
            "two-rings",
            "/ solutions",
            "gamma",
        ),
        _scene(
            "Each state carries its own largest load, and the wound ones give way first.",
            "two-rings",
            "/what-if sweep",
            "load",
            {"what-if.folds": False},
        ),
        _scene(
            "A line trips and closes again, and a loop flow is left round the lake.",
            "lake-loop",
            "/dynamics motion",
            "",
            swing,
        ),
        _scene(
            "A standard test grid, RTS 24, hides a second state that overloads its lines.",
            "rts24-modified",
            "/ network",
            "",
            {"winding": WOUND_GRID, "edgeLabels": False},
        ),
        _scene(
            "That state burns more reactive power than the grid has, so it can't be operated.",
            "rts24-modified",
            "/ solutions",
            "",
            {"winding": WOUND_GRID},
        ),
        _scene(
            "In a magnetic field the winding numbers are vortices, and more enter as the flux rises.",
            "square-array-4",
            "/ network",
            "flux",
            {"states": "stable", "tool": "vortex"},
        ),
    ]
    return {"format": "torusflow-deck", "version": 1, "title": TITLE, "scenes": scenes}
