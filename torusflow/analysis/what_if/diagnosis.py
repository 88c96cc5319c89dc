"""Why a network has no solution, and what would give it one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from torusflow.analysis.what_if.capacity.cell_capacity import solvable_loads
from torusflow.analysis.what_if.following.edits import widest_gamma
from torusflow.model.network import Network
from torusflow.model.text import inward
from torusflow.solver import MAX_SORTED, Result, solve, solve_cell


@dataclass(frozen=True)
class Diagnosis:
    """overloaded: the edges that would pass their limits in the zero cell, worst first.

    gamma, load, max_loading: a value at which a solution was found with all else unchanged, if one was.
    """

    overloaded: tuple[int, ...]
    gamma: float | None
    load: float | None
    text: str
    max_loading: float | None = None


def diagnose(result: Result, time_limit: float = 2.0) -> Diagnosis:
    """Explain a result that has no solution."""
    network = result.network.replace(gamma=result.gamma)
    zero = solve_cell(network, (0,) * len(result.cycles))
    widest = solve(network, widest_gamma(network), time_limit=time_limit / 2)
    gamma = _least_gamma(widest)
    load = _nearest_load(network, time_limit / 2)
    sentences = [zero.reason] if zero.overloaded else []
    if gamma is not None:
        sentences.append(f"A solution appears at γ = {math.ceil(100 * math.degrees(gamma) - 1e-6) / 100:g}°.")
    elif widest.complete:
        sentences.append(f"No γ up to the limit of {math.degrees(widest.gamma):.4g}° gives a solution.")
    else:
        sentences.append("A short search at larger γ found none, and did not finish.")
    if load is not None:
        sentences.append(f"With γ as it is, one appears at load {load:.12g}.")
    elif network.injections.any() or not network.load:
        sentences.append("None was found at another load.")
    if (loading := _least_loading(network, time_limit / 2)) is not None:
        sentences.append(f"There is one if edges may carry {100 * loading:.12g}% of their ratings.")
    return Diagnosis(zero.overloaded, gamma, load, " ".join(sentences), loading)


def _least_loading(network: Network, time_limit: float) -> float | None:
    """Rounded up to a whole percentage."""
    if network.max_loading is None or not network.rated:
        return None
    free = solve(network.replace(max_loading=None), time_limit=time_limit)
    return min((math.ceil(100 * s.worst_loading) / 100 for s in free.solutions[:50]), default=None)


def _least_gamma(widest: Result) -> float | None:
    if not widest.count:
        return None
    solutions = (
        widest.solutions.sorted_by("largest_angle") if widest.count <= MAX_SORTED else widest.solutions
    )
    return min(solutions[0].largest_angle, widest.gamma)


def _nearest_load(network: Network, time_limit: float) -> float | None:
    """The nearest load, above or below, that a cell was found to carry."""
    spans = list(solvable_loads(network, time_limit))
    # With no load, equal phases solve, unless shifts or offsets drive a flow.
    if not (network.shifted or network.lossy):
        spans.append((0.0, 0.0))
    return nearest_within(spans, network.load) if spans else None


def nearest_within(spans: Iterable[tuple[float, float]], load: float) -> float:
    """The load in one of these ranges that is nearest to a given one."""
    low, high = min(spans, key=lambda span: max(span[0] - load, load - span[1]))
    return float(inward(low, high)[1] if high < load else inward(max(low, load), high)[0])
