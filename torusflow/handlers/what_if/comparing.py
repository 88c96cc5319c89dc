"""Handlers that compare two scenarios, or two solutions."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import ambiguous_loads, headroom
from torusflow.analysis.what_if.changes.comparison import compare, difference
from torusflow.analysis.what_if.diagnosis import nearest_within
from torusflow.analysis.what_if.following.extremes import loadings
from torusflow.analysis.what_if.following.fate import paired_edges
from torusflow.analysis.what_if.sweeps.counting import staircase_of, widest_search
from torusflow.formats.document import from_document
from torusflow.handlers import studio
from torusflow.handlers.request import Reply, Request
from torusflow.handlers.what_if.common import bounded, count_data, one_search
from torusflow.model.errors import InputError
from torusflow.model.text import listed
from torusflow.progress import filled
from torusflow.solver import Result, Solution

LISTED_CHANGES = 200


def state_data(solution: Solution | None, gamma: float) -> Reply | None:
    if solution is None:
        return None
    by_angle = loadings(solution, gamma)
    loads = np.where(solution.network.law.having["ratings"], solution.loadings, by_angle)
    worst = {"angleLoading": float(by_angle.max(initial=0))}
    worst |= {"ratedLoading": solution.worst_loading} if solution.network.rated else {}
    return (
        studio.solution_data(solution) | worst | {"loads": loads.round(6).tolist(), "losses": solution.losses}
    )


def _side(result: Result) -> Reply:
    shape = {"cycles": result.cycles, "injections": result.network.injections.tolist()}
    return count_data(result.count) | shape | {"complete": result.complete}


def scenarios(request: Request) -> Iterator[Reply]:
    try:
        before = request.result_of(from_document(request.get("pinned")))
    except InputError as error:
        raise InputError(f"The pinned scenario can't be used, so pin another. {error}") from None
    after = request.result
    size = max(len(side.network.nodes) + len(side.network.edges) for side in (before, after)) + 1
    limit = min(max(studio.PAGE_NUMBERS // size, studio.SHORTEST_PAGE), 100)
    found = compare(before, after, limit=limit)
    rest = found.changes[LISTED_CHANGES:]
    reply = {
        "before": _side(before),
        "after": _side(after),
        "changes": [*found.changes[:LISTED_CHANGES], *([listed(rest, 1)] if rest else [])],
        "edges": paired_edges(before.network, after.network),
        "matches": [
            {
                "before": state_data(m.before, before.gamma),
                "after": state_data(m.after, after.gamma),
                "distance": m.distance,
            }
            for m in found.matches
        ],
        "limit": limit if found.hidden else None,
        "reason": before.reason or after.reason,
    }
    for rooms in filled([before.network, after.network], partial(headroom, time_limit=one_search(request))):
        capacities = [{"capacity": bounded(room.capacity), "complete": room.complete} for room in rooms]
        yield reply | {"capacities": capacities, "progress": rooms.progress}


def solutions(request: Request) -> Reply:
    result = request.result
    reply = _side(result) | {"reason": result.reason}
    if result.count < 2:
        return reply
    first = result.solutions.find(request.integers("first")) or result.solutions[0]
    other = next(solution for solution in result.solutions if solution.winding != first.winding)
    second = result.solutions.find(request.integers("second")) or other
    change = difference(first, second)
    noise = 1e-9 * abs(change.flows).max()
    return reply | {
        "first": state_data(first, result.gamma),
        "second": state_data(second, result.gamma),
        "flows": (change.flows * (abs(change.flows) > noise)).tolist(),
        "circulations": (change.circulations * (abs(change.circulations) > noise)).tolist(),
        "divergence": change.divergence,
        "lossy": result.network.lossy,
    }


def second_solution(request: Request) -> Iterator[Reply]:
    """The least γ, and the nearest load, found to give two solutions. "Sure" means a whole search."""
    network = request.network
    reply: Reply = {"gamma": None, "load": None, "gammaSure": False, "loadSure": False}
    for result in widest_search(network, None, one_search(request)):
        gamma = next((gamma for gamma, count in staircase_of(result).steps if count > 1), None)
        yield (reply := reply | {"gamma": gamma, "gammaSure": result.complete, "highest": result.gamma})
    for spans, reason in ambiguous_loads(network, request.time_limit):
        yield reply | {"load": nearest_within(spans, network.load) if spans else None, "loadSure": not reason}
