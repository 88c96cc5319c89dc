"""What each picture asks first, as its script would send it. A browser test holds the two together."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from torusflow.formats.document import to_document
from torusflow.handlers.states import solution_data, solutions_data
from torusflow.handlers.studio import LONGEST_PAGE
from torusflow.model.angles import TURN
from torusflow.solver import Result

Options = dict[str, Any]

# The channels that each picture opens with, besides the answer.
CHANNELS = {
    "phase-circle": ("phases",),
    "loop-flows": ("loop-flows",),
    "cell-view": ("cell",),
    "solution-list": ("stability",),
    "cells-drag": ("cells-plane",),
    "cells-torus": ("cells-torus",),
    "cells-polytopes": ("cells-polytopes",),
    "cells-list": ("cells-list", "cells-verdict"),
    "cells-loop-space": ("cells-loop-space",),
    "branch-diagram": ("capacity",),
    "capacity-table": ("capacity",),
    "shift-sweep": ("sweep", "shifter"),
    "landscape-valleys": ("landscape-valleys",),
    "solver-box": ("solver-box",),
    "solver-basis": ("solver-box",),
    "springs": ("motion",),
    "swarm": ("motion",),
}
# A widget sends its page's options without their prefix, and spells out these defaults.
PAGES = {"motion": "dynamics", "capacity": "what-if", "sweep": "what-if", "shifter": "what-if"}
DEFAULTS: dict[str, Options] = {
    "motion": {
        "start": "random",
        "seed": 0,
        "inertia": 0,
        "damping": 1,
        "temperature": 0,
        "events": [],
        "noise": 0,
    },
    "capacity": {"quantity": "congestion"},
    "sweep": {
        "quantity": "loading",
        "edge": 0,
        "axes": [{"kind": "shift", "edge": 0, "low": -TURN, "high": TURN}],
    },
    "shifter": {"quantity": "loading", "edge": 0},
}


def first_messages(
    result: Result, view: Options, pictures: tuple[str, ...]
) -> Iterator[tuple[str, Options, Options]]:
    """Channels with a document and options, in either theme."""
    document, solutions = to_document(result.network), result.solutions
    yield "stable-list" if view.get("states") == "stable" else "answer", document, view
    if view.get("tool") == "vortex":
        yield "faces", document, {}
    if "solution-list" in pictures and result.network.case:
        yield (
            "grid-operable",
            document,
            {"listed": [data["theta"] for data in solutions_data(solutions[:LONGEST_PAGE])]},
        )
    yield "answer-at-top", document, view  # With it, the slider for γ needs no Python.
    solution = (solutions.find(view.get("winding") or []) or solutions[0]) if solutions else None
    chosen = list(solution.winding) if solution else None
    windings = [chosen or [], *(list(other.winding) for other in islice(solutions, 2))]
    wound = next((winding for winding in windings if any(winding)), [0] * len(result.cycles))
    channels = sorted({channel for picture in pictures for channel in CHANNELS.get(picture, ())})
    theta = solution_data(solution)["theta"] if solution else []
    derived = {"cell": wound, "solution": [float(f"{phase:.6f}") for phase in theta] or None}
    variants = product(channels, ("light", "dark"), (chosen, view.get("winding")), (False, True))
    for channel, theme, winding, narrow in variants:
        page = PAGES.get(channel, channel.partition("-")[0])
        options = derived | DEFAULTS.get(channel, {})
        options |= {name.removeprefix(f"{page}."): value for name, value in view.items()}
        options |= {"theme": theme, "winding": winding, "narrow": narrow}
        yield channel, _as_sent(channel, document, options), options
        if channel == "capacity":
            yield channel, _as_sent(channel, document, options), options | {"counts": True}


def next_messages(channel: str, options: Options, reply: Options) -> Iterator[tuple[str, Options]]:
    """What a picture asks once it has this reply."""
    if channel == "capacity" and "folds" not in options:
        yield channel, options | {"folds": True}
    if channel == "landscape-valleys":
        for way in reply.get("ways", [])[:1]:
            yield "landscape-crossing", options | {"saddle": way["saddle"], "side": way["side"]}


def _as_sent(channel: str, document: Options, options: Options) -> Options:
    """A sweep is asked for without the value that it sweeps."""
    if channel == "capacity":
        return document | {"load": 1}
    if channel == "sweep":
        edges = [e | {"shift": None} if i == options["edge"] else e for i, e in enumerate(document["edges"])]
        return document | {"version": 2, "edges": [_without_nulls(edge) for edge in edges]}
    return document


def _without_nulls(item: Options) -> Options:
    return {key: value for key, value in item.items() if value is not None}
