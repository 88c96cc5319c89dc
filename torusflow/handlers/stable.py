"""Handlers for the list of all stable states, and for placing vortices by hand."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from torusflow.analysis.stable.search import search_stable_states
from torusflow.analysis.stable.state import landing
from torusflow.analysis.stable.vortices import faces_of, toggle_vortex
from torusflow.handlers.request import Request
from torusflow.handlers.states import PLAIN_STATE, State, list_facts, solution_data, solutions_data
from torusflow.handlers.studio import Answer, page_size
from torusflow.model.errors import InputError

# The most states, and numbers in them, that the browser gets to page through.
MOST_LISTED, LISTED_NUMBERS = 500, 40_000


class Faces(TypedDict):
    faces: list[list[str]]


class Vortex(TypedDict):
    state: State | None
    within: bool
    slipped: tuple[int, ...]
    text: str


def listing(request: Request) -> Iterator[Answer]:
    """The lowest stable states. The chosen one is among them or is found by its cell."""
    network, winding, name = request.network, request.winding, request.text("state")
    name, size = "" if name == PLAIN_STATE else name, page_size(network)
    most = int(np.clip(LISTED_NUMBERS // (len(network.nodes) + len(network.edges) + 1), size, MOST_LISTED))
    direct = None
    for number, found in enumerate(search_stable_states(network, request.time_limit)):
        chosen = None if winding is None else found.states.find(winding, name)
        if not number and winding is not None and not chosen and not found.complete:
            direct = landing(network, winding, name, stay=True).state
        chosen = chosen or (None if found.complete else direct)
        listed = found.states[: most if found.status.final else size]
        reply: Answer = {
            **list_facts(network, found.count, listed[0] if listed else chosen),
            "complete": found.complete,
            "reason": found.reason,
            "progress": found.progress,
            "solutions": solutions_data(listed),
            "chosen": solution_data(chosen) if chosen else None,
            "pageSize": size,
            "marginal": len(found.marginal),
        }
        if request.get("earlier"):
            reply["followed"] = winding
        yield reply


def faces(request: Request) -> Faces:
    network = request.network
    if not (found := faces_of(network)):
        raise InputError("The drawing has no face yet. Close a loop.")
    return {"faces": [[network.ids[node] for node in face] for face in found]}


def vortex(request: Request) -> Vortex:
    """The option `from` has the phases of the state on show."""
    network, theta = request.network, request.numbers("from")
    face = request.integer("face", 0, 0, len(faces_of(network)) - 1, "The face")
    start = np.array(theta) if len(theta) == len(network.nodes) else None
    placed = toggle_vortex(network, start, face, request.flag("opposite"))
    return {
        "state": solution_data(placed.state) if placed.state else None,
        "within": bool(placed.state and placed.state.within),
        "slipped": placed.slipped,
        "text": placed.text,
    }
