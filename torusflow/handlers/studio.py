"""Handlers for the studio: the solutions as every panel draws them."""

from typing import Any

import numpy as np

from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.figures.cells.polytopes import cell_figure
from torusflow.figures.solutions.loop_flows import PARTS, loop_flows_figure
from torusflow.figures.solutions.phases import phases_figure
from torusflow.figures.solutions.solution_marks import phase_range
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.handlers.request import Reply, Request
from torusflow.model import balance
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.functions import as_function
from torusflow.model.network import Network
from torusflow.model.slider_cache import slider_cache
from torusflow.model.text import count_text, winding_text
from torusflow.solver import MAX_SORTED, NO_ENERGY, SORT_KEYS, Result, Solution, Solutions

# A page holds fewer solutions on a large network, to keep the reply small.
PAGE_NUMBERS, LONGEST_PAGE, SHORTEST_PAGE = 20_000, 24, 3
# The most solutions, and numbers in them, that the browser gets to filter by γ.
MOST_AT_TOP, TOP_NUMBERS = 500, 25_000
# A solution's arrays, by their keys in a reply.
ARRAYS = {"theta": "theta", "angles": "angles", "flows": "flows", "loopFlows": "loop_flows"}


def answer(request: Request) -> Reply:
    """The summary, a page of solutions and the chosen one."""
    network = request.network
    try:
        result = request.result
    except InputError as error:
        return {"problem": str(error), "gammaLimit": network.gamma_limit}
    listed, paging = _listed(request)
    solutions = solutions_data(listed)
    chosen = request.solution
    known = (data for data in solutions if chosen and data["winding"] == chosen.winding)
    chosen_data = next(known, None) or (chosen and solution_data(chosen))
    return summary(result) | {"solutions": solutions, "chosen": chosen_data} | paging


def answer_at_top(request: Request) -> Reply:
    """Every solution at the largest γ, from which the browser filters the answer for any lower one.

    The reply is empty unless that search is complete and its list short. `firsts` has the positions
    in the sorted list, least winding first, as the first solution in that order is chosen by default.
    """
    network = request.network.replace(gamma=request.network.gamma_limit)
    try:
        result = request.result_of(network)
    except InputError:
        return {}
    size = len(network.nodes) + len(network.edges) + 1
    if not result.complete or result.count > min(MOST_AT_TOP, TOP_NUMBERS // size):
        return {}
    listed = _ordered(request, result.solutions)[:]
    places = [result.solutions.position(solution.winding) or 0 for solution in listed]
    return summary(result) | {
        "solutions": solutions_data(listed),
        "firsts": np.argsort(places).tolist(),
        "pageSize": _page_size(network),
        "sortable": True,
    }


def _listed(request: Request) -> tuple[list[Solution], Reply]:
    """The page of solutions that the options name, and its place in the whole list."""
    shown = _ordered(request, _filtered(request, request.result.solutions))
    size = _page_size(request.network)
    pages = max(1, -(-shown.total // size))
    page = min(_page(request), pages - 1)
    return shown[page * size : (page + 1) * size], {
        # Text, as these can be far beyond what a JavaScript number holds.
        "page": str(page),
        "pages": str(pages),
        "matching": count_text(shown.total),
        "pageSize": size,
        "sortable": shown.total <= MAX_SORTED,
    }


def _ordered(request: Request, solutions: Solutions) -> Solutions:
    order = request.choice("sort", ("winding", *SORT_KEYS))
    # The option may be left from before the network had losses, and with them it has no energy.
    meaningless = order == "energy" and request.network.lossy
    unsorted = order == "winding" or meaningless or solutions.total > MAX_SORTED
    return solutions if unsorted else solutions.sorted_by(order)


def _page_size(network: Network) -> int:
    size = PAGE_NUMBERS // (len(network.nodes) + len(network.edges) + 1)
    return min(max(size, SHORTEST_PAGE), LONGEST_PAGE)


def _page(request: Request) -> int:
    text = request.text("page", "0")
    if not (text.isascii() and text.isdigit() and len(text) < 4000):
        raise InputError("The page must be a whole number, 0 or more.")
    return int(text)


def _filtered(request: Request, solutions: Solutions) -> Solutions:
    """The option `filter` is [cycle, winding number]; one that the basis has outgrown is ignored."""
    wanted = request.integers("filter")
    if len(wanted) != 2 or wanted[0] not in range(len(request.result.cycles)):
        return solutions
    return solutions.where({wanted[0]: wanted[1]})


def summary(result: Result) -> Reply:
    """All that the views need besides the solutions. Only `count` and `gamma` may change with γ alone."""
    network = result.network
    data: Reply = {
        "count": str(result.count) if result.count < 10**24 else count_text(result.count),
        "complete": result.complete,
        "reason": result.reason,
        "progress": result.effort.progress,
        "completeUpTo": None if result.complete else result.complete_up_to,
        "gamma": result.gamma,
        "gammaLimit": network.gamma_limit,
        "cycles": result.cycles,
        "windingRanges": _winding_ranges(network),
        "injections": _short(network.injections),
        "imbalances": _imbalances(network),
    }
    if network.lossy:
        data["noEnergy"] = NO_ENERGY
    elif result.count:
        data["cutFlows"] = _short(result.solutions[0].cut_flows)
    return data


@slider_cache
def _winding_ranges(network: Network) -> list[list[int]]:
    """For each cycle, the least and the greatest winding number at any γ that the functions allow."""
    basis = basis_of(network)
    centre = basis.sums(links_of(network).shifts) / TURN if network.shifted else 0
    radius = (network.gamma_limit + ANGLE_TOLERANCE) * basis.lengths / TURN
    return np.column_stack([np.ceil(centre - radius), np.floor(centre + radius)]).astype(int).tolist()


def solution_data(solution: Solution) -> Reply:
    return solutions_data([solution])[0]


def solutions_data(solutions: list[Solution]) -> list[Reply]:
    """Solutions of one network. Their arrays are rounded together, which is far quicker."""
    if not solutions:
        return []
    network = solutions[0].network
    arrays = {
        key: _short(np.array([getattr(solution, name) for solution in solutions]))
        for key, name in ARRAYS.items()
    }
    return [
        {
            "winding": solution.winding,
            "label": winding_text(solution.winding),
            "phaseRange": phase_range(solution),
            "largestAngle": solution.largest_angle,
            "congestion": solution.congestion,
            "energy": None if network.lossy else solution.energy,
            "residual": solution.residual,
        }
        | {key: rows[row] for key, rows in arrays.items()}
        | ({"loadings": solution.loadings.round(10).tolist()} if network.rated else {})
        | (_loss_data(solution) if network.lossy else {})
        for row, solution in enumerate(solutions)
    ]


def _loss_data(solution: Solution) -> Reply:
    """With losses, each solution has its own injections and cut flows, and an edge a flow at each end."""
    added = solution.balancing
    takers = np.flatnonzero(np.abs(added) > 1e-12 * max(1.0, float(np.abs(solution.flows).max())))
    first = solution.network.ids[takers[0]] if len(takers) else None
    return {
        "losses": solution.losses,
        "targetFlows": _short(solution.target_flows),
        "cutFlows": _short(solution.cut_flows),
        "injections": _short(solution.injections),
        "balancing": {"total": float(added.sum()), "nodes": len(takers), "node": first},
    }


def _short(values: Floats) -> list[Any]:
    """Nine digits of the largest value of each row, which also turns rounding noise into 0."""
    largest = np.abs(values).max(axis=-1, initial=1e-15, keepdims=True)
    scale = 10 ** (9 - np.ceil(np.log10(largest)))
    return (np.rint(values * scale) / scale * (largest > 1e-14)).tolist()


@slider_cache
def _imbalances(network: Network) -> list[Reply]:
    """For each unbalanced part: what is left over at load 1, its size and the node that "slack" uses."""
    if not network.nodes:
        return []
    p = np.array([node.p for node in network.nodes])
    excess = balance.imbalance(p, network.parts)
    slack = balance.slack_nodes(p, network.parts, [network.index[name] for name in network.slack])
    sizes = np.bincount(network.parts)
    return [
        {"excess": float(excess[part]), "nodes": int(sizes[part]), "slack": network.ids[slack[part]]}
        for part in np.flatnonzero(excess)
    ]


def diagnosis(request: Request) -> Reply:
    if request.result.count:
        return {}
    found = diagnose(request.result, time_limit=1)
    return {"text": found.text, "overloaded": found.overloaded, "gamma": found.gamma, "load": found.load}


def stability(request: Request) -> Reply:
    """The figures for experts. They are apart from the answer, as an eigenvalue can be slow."""
    return search_facts(request.result) | {"decayRate": request.solution and request.solution.decay_rate}


def search_facts(result: Result) -> Reply:
    effort = {
        name: count_text(getattr(result.effort, name)) for name in ("candidates", "ruled_out", "solved")
    }
    return {"bound": count_text(result.bound), "effort": effort}


def cell(request: Request) -> Reply:
    return {"figure": cell_figure(request.result, request.solution, theme=request.theme, compact=True)}


def phases(request: Request) -> Reply:
    """The chosen solution's circle, or with the option `circles` those of the whole page."""
    chosen = request.solution
    drawn = phases_figure(
        _listed(request)[0] if request.get("circles") == "all" or chosen is None else chosen,
        chosen,
        zoom=request.flag("phaseZoom", True),
        unit="rad" if request.get("angleUnit") == "rad" else "deg",
        theme=request.theme,
        size=_size(request),
    )
    return {"figure": drawn}


def loop_flows(request: Request) -> Reply:
    part = request.get("flow") if request.get("flow") in PARTS else "total"
    listed, chosen = _listed(request)[0], request.solution
    return {"figure": loop_flows_figure(listed, chosen, part=part, theme=request.theme, size=_size(request))}


def _size(request: Request) -> tuple[float, float]:
    return request.number("width", 320, 1, 20_000), request.number("height", 280, 1, 20_000)


def function_limit(request: Request) -> Reply:
    function = as_function(request.get("function"))
    if function.limit <= 0:
        raise InputError("This series does not increase near δ = 0. Try a positive first coefficient.")
    return {"limit": function.limit}
