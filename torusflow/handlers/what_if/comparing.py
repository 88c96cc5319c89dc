"""Handlers that compare two scenarios, or two solutions."""

from collections.abc import Iterator
from functools import partial
from typing import NotRequired, TypedDict

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import ambiguous_loads, headroom
from torusflow.analysis.what_if.changes.comparison import Match, compare, difference, matched
from torusflow.analysis.what_if.diagnosis import nearest_within
from torusflow.analysis.what_if.following.extremes import loadings
from torusflow.analysis.what_if.following.fate import paired_edges
from torusflow.analysis.what_if.sweeps.counting import staircase_of, widest_search
from torusflow.formats.document import from_document
from torusflow.handlers import studio
from torusflow.handlers.replies import Counted, Growing
from torusflow.handlers.request import Request
from torusflow.handlers.states import State, solution_data
from torusflow.handlers.what_if.common import bounded, count_data, one_search
from torusflow.model.errors import InputError
from torusflow.model.text import listed
from torusflow.power.attached_case import with_losses
from torusflow.progress import filled
from torusflow.solver import Result, Solution

LISTED_CHANGES = 200


class LoadedState(State):
    """loads: each edge's share of its rating, or without one of its angle limit."""

    angleLoading: float
    ratedLoading: NotRequired[float]
    loads: list[float]


class Side(Counted, total=False):
    cycles: list[list[str]]
    injections: list[float]
    complete: bool


class MatchRow(TypedDict):
    """fate: as `Fate.kind`, or "new". text: the same in a sentence."""

    before: LoadedState | None
    after: LoadedState | None
    distance: float | None
    fate: str
    text: str


class SideCapacity(TypedDict):
    capacity: float | None
    complete: bool


class Scenarios(Growing):
    before: Side
    after: Side
    changes: list[str]
    edges: list[tuple[int | None, int | None]]
    matches: list[MatchRow]
    limit: int | None
    capacities: list[SideCapacity]


class Pair(Side, Growing, total=False):
    first: LoadedState | None
    second: LoadedState | None
    flows: list[float]
    circulations: list[float]
    divergence: float
    lossy: bool


class SecondSolution(TypedDict, total=False):
    gamma: float | None
    load: float | None
    gammaSure: bool
    loadSure: bool
    highest: float


def state_data(solution: Solution | None, gamma: float) -> LoadedState | None:
    if solution is None:
        return None
    by_angle = loadings(solution, gamma)
    loads = np.where(solution.network.law.having["ratings"], solution.loadings, by_angle).round(6).tolist()
    state: LoadedState = {
        **solution_data(solution),
        "angleLoading": float(by_angle.max(initial=0)),
        "loads": loads,
    }
    state["losses"] = solution.losses
    if solution.network.rated:
        state["ratedLoading"] = solution.worst_loading
    return state


def _side(result: Result) -> Side:
    injections = result.network.injections.tolist()
    return {
        **count_data(result.count),
        "cycles": result.cycles,
        "injections": injections,
        "complete": result.complete,
    }


def _tried(request: Request) -> Result:
    """A change that is tried on a grid with losses has its own voltages, as it will once it is kept."""
    network = request.network
    if network.case and network.lossy and (followed := with_losses(network)).ids == network.ids:
        same_edges = [edge.name for edge in followed.edges] == [edge.name for edge in network.edges]
        return request.result_of(followed if same_edges else network)
    return request.result


def _with_chosen(request: Request, matches: list[Match], before: Result, after: Result) -> list[Match]:
    """The chosen solution is followed too, however far down the list it is."""
    own, other = (before, after) if request.flag("trial") else (after, before)
    state = own.solutions.find(request.integers("winding"))
    listed = [match.before if own is before else match.after for match in matches]
    if state is None or any(one and one.winding == state.winding for one in listed):
        return matches
    match = matched(state, other)
    return [
        *matches,
        match if own is before else matched(match.after, after) if match.after else Match(None, state),
    ]


def scenarios(request: Request) -> Iterator[Scenarios]:
    try:
        before = request.result_of(from_document(request.get("pinned")))
    except InputError as error:
        raise InputError(f"The pinned scenario can't be used, so pin another. {error}") from None
    after = _tried(request)
    size = max(len(side.network.nodes) + len(side.network.edges) for side in (before, after)) + 1
    limit = min(max(studio.PAGE_NUMBERS // size, studio.SHORTEST_PAGE), 100)
    found = compare(before, after, limit=limit)
    rest = found.changes[LISTED_CHANGES:]
    matches: list[MatchRow] = [
        {
            "before": state_data(m.before, before.gamma),
            "after": state_data(m.after, after.gamma),
            "distance": m.distance,
            "fate": m.fate.kind if m.fate else "new",
            "text": m.fate.text if m.fate else "It did not exist before.",
        }
        for m in _with_chosen(request, list(found.matches), before, after)
    ]
    edges = paired_edges(before.network, after.network)
    for rooms in filled([before.network, after.network], partial(headroom, time_limit=one_search(request))):
        yield {
            "before": _side(before),
            "after": _side(after),
            "changes": [*found.changes[:LISTED_CHANGES], *([listed(rest, 1)] if rest else [])],
            "edges": edges,
            "matches": matches,
            "limit": limit if found.hidden else None,
            "reason": before.reason or after.reason,
            "capacities": [{"capacity": bounded(room.capacity), "complete": room.complete} for room in rooms],
            "progress": rooms.progress,
        }


def solutions(request: Request) -> Pair:
    result = request.result
    reply: Pair = {**_side(result), "reason": result.reason}
    if result.count < 2:
        return reply
    first = result.solutions.find(request.integers("first")) or result.solutions[0]
    other = next(solution for solution in result.solutions if solution.winding != first.winding)
    second = result.solutions.find(request.integers("second")) or other
    change = difference(first, second)
    noise = 1e-9 * abs(change.flows).max()
    return {
        **reply,
        "first": state_data(first, result.gamma),
        "second": state_data(second, result.gamma),
        "flows": (change.flows * (abs(change.flows) > noise)).tolist(),
        "circulations": (change.circulations * (abs(change.circulations) > noise)).tolist(),
        "divergence": change.divergence,
        "lossy": result.network.lossy,
    }


def second_solution(request: Request) -> Iterator[SecondSolution]:
    """The least γ, and the nearest load, found to give two solutions. "Sure" means a whole search."""
    network = request.network
    reply: SecondSolution = {"gamma": None, "load": None, "gammaSure": False, "loadSure": False}
    for result in widest_search(network, None, one_search(request)):
        gamma = next((gamma for gamma, count in staircase_of(result).steps if count > 1), None)
        reply = {**reply, "gamma": gamma, "gammaSure": result.complete, "highest": result.gamma}
        yield reply
    for spans, reason in ambiguous_loads(network, request.time_limit):
        yield {
            **reply,
            "load": nearest_within(spans, network.load) if spans else None,
            "loadSure": not reason,
        }
