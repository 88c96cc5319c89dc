"""A block's balances, cycle sums and flow functions, in the form that `kernel` prunes with.

Everything is rounded outward. A flow function enters as a staircase that lies above it, which
takes nothing for granted but that the function increases.
"""

from typing import Any, NamedTuple

import numpy as np

from torusflow.graph.basis import Basis
from torusflow.graph.shape_cache import shape_cache
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.functions import FlowFunction
from torusflow.solver.lossless.block_cells import winding_box
from torusflow.solver.lossless.links import LinkFunctions
from torusflow.solver.lossless.problem import BlockProblem
from torusflow.solver.pruning.kernel import Rules

# Longer rows wait for the short ones, or a change creeping along a path would rescan them at each node.
LONG_ROW = 24
PROBED_IN_SERIES = 8
TABLE_STEPS = 2048
MAX_TABLE_ENTRIES = 2_000_000
# A change under this part of the full range is not passed on, so that tightening ends.
LEAST_GAIN = 0.002

# A link's flow function up to a factor: each distinct h and offset, with its share of the link's weight.
Mixture = tuple[tuple[tuple[FlowFunction, float], float], ...]


class _Layout(NamedTuple):
    row_start: Any
    terms: Any
    row_queue: Any
    watch_start: Any
    watchers: Any
    probes: Any


def block_rules(problem: BlockProblem, basis: Basis, twist: Floats | float = 0.0) -> tuple[Rules, Floats]:
    """The rules for cells in which C δ = 2πv − `twist`, and the bounds from which a search starts."""
    layout, functions = _layout(basis), problem.functions
    # Each link's δ and −δ, in turn.
    highest = np.column_stack([functions.high, -functions.low]).ravel() + 2 * ANGLE_TOLERANCE
    table, steps, kind, angles, flows = _tables(functions)
    centre = kind * 2 * (steps + 1) + steps / 2 + 1e-6
    most = table[(highest * steps / 2 / angles + centre).astype(np.intp)] * flows
    least, greatest = winding_box(functions, basis, twist)
    bound = np.concatenate(
        [highest, np.minimum(most, flows), TURN * np.column_stack([greatest, -least]).ravel()]
    )
    floor = np.zeros(len(layout.row_queue))
    floor[: 2 * len(problem.p)] = np.outer(problem.p, [1, -1]).ravel() - 1e-14 * np.abs(problem.p).sum()
    floor[2 * len(problem.p) :] = np.outer(np.broadcast_to(twist, len(basis.cycles)), [-1, 1]).ravel()
    floor -= 1e-9 * np.add.reduceat(np.abs(bound)[layout.terms], layout.row_start[:-1].astype(np.intp))
    widths = np.repeat(bound[::2] + bound[1::2], 2)[: 4 * functions.count]
    rules = Rules(
        floor=floor,
        table=table,
        table_scale=steps / 2 / np.concatenate([angles, flows]),
        table_centre=np.concatenate([centre, centre + steps + 1]),
        table_unit=np.concatenate([flows, angles]),
        least_gain=LEAST_GAIN * np.concatenate([widths / 2, np.zeros(2 * len(basis.cycles))]),
        **layout._asdict(),
    )
    return rules, bound


@shape_cache
def _layout(basis: Basis) -> _Layout:
    """Two rows for each node's balance, then two for each cycle's sum."""
    graph = basis.graph
    links, cycles = np.arange(graph.link_count), np.arange(len(basis.cycles))
    flows, turns = 2 * (len(links) + links), 4 * len(links) + 2 * cycles
    rows = 2 * np.concatenate([graph.sources, graph.targets, graph.size + basis.rows, graph.size + cycles])
    terms = np.concatenate([flows, flows + 1, 2 * basis.links + (basis.signs < 0), turns + 1])
    rows, terms = np.concatenate([rows, rows + 1]), np.concatenate([terms, terms ^ 1])
    row_start, row_terms = _grouped(rows, terms)
    watch_start, watchers = _grouped(terms, rows)
    probes = np.concatenate([turns, turns + 1, (2 * _probed_links(basis)[:, None] + [0, 1]).ravel()])
    row_queue = (np.diff(row_start) > LONG_ROW).astype(np.uint32)
    return _Layout(row_start, row_terms, row_queue, watch_start, watchers, probes.astype(np.uint32))


def _probed_links(basis: Basis) -> Ints:
    """Links in series lie on the same cycles and share one loop flow, so a few stand for a long path."""
    series = np.abs(np.bincount(basis.links, np.sin(basis.rows + 1.0) * basis.signs))
    order = np.argsort(series, kind="stable")
    place = np.arange(len(order)) - np.searchsorted(series[order], series[order])
    return np.sort(order[place < PROBED_IN_SERIES])


def _grouped(keys: Ints, values: Ints) -> tuple[Any, Any]:
    start = np.concatenate([[0], np.cumsum(np.bincount(keys))])
    return start.astype(np.uint32), values[np.argsort(keys, kind="stable")].astype(np.uint32)


def _tables(functions: LinkFunctions) -> tuple[Floats, int, Ints, Floats, Floats]:
    """All staircases and their number of steps; for each link's δ and −δ, its pair and their two units."""
    mixtures, kind = _mixtures(functions)
    steps = max(8, min(TABLE_STEPS, MAX_TABLE_ENTRIES // (4 * len(mixtures)) * 2))
    tables, peaks = zip(*(_staircases(mixture, functions.gamma, steps) for mixture in mixtures), strict=True)
    angles = np.full(len(kind), functions.gamma + 2 * ANGLE_TOLERANCE)
    return (
        np.concatenate(tables),
        steps,
        kind,
        angles,
        np.repeat(functions.weights, 2) * np.array(peaks)[kind],
    )


def _mixtures(functions: LinkFunctions) -> tuple[list[Mixture], Ints]:
    """The distinct mixtures, and which of them each link has as a function of δ, and then of −δ."""
    groups = functions.edges.groups
    if len(groups) == 1 and functions.odd:
        return [(((groups[0][0], 0.0), 1.0),)], np.zeros(2 * functions.count, dtype=np.intp)
    parts: list[dict[tuple[FlowFunction, float], float]] = [{} for _ in range(2 * functions.count)]
    shares = functions.edges.weights / functions.weights[functions.owner]
    for function, members in groups:
        columns = (values[members].tolist() for values in (functions.owner, functions.offsets, shares))
        for link, offset, share in zip(*columns, strict=True):
            for part, key in (
                (parts[2 * link], (function, offset)),
                (parts[2 * link + 1], (function, -offset)),
            ):
                part[key] = part.get(key, 0.0) + share
    numbers: dict[Mixture, int] = {}
    kind = np.array([numbers.setdefault(tuple(part.items()), len(numbers)) for part in parts])
    return list(numbers), kind


def _staircases(mixture: Mixture, gamma: float, steps: int) -> tuple[Floats, float]:
    """Upper bounds on h over equal steps of δ, then on δ over equal steps of h; and the largest |h|.

    Angles are in units of γ and flows in units of that largest |h|.
    """
    grid = np.arange(-steps // 2, steps // 2 + 1) / (steps / 2)
    # Where an offset takes an edge past γ the link is not admissible, so any rising values will do.
    terms = [share * h(np.clip(gamma * grid + offset, -gamma, gamma)) for (h, offset), share in mixture]
    values = np.maximum.accumulate(np.sum(terms, axis=0))
    # The margin covers angles within the tolerance of γ, and a callable that is not quite odd.
    margin = 1e-6 + 4 * ANGLE_TOLERANCE / gamma
    peak = float(max(values[-1], -values[0])) * (1 + margin)
    values = values / peak
    flow_above = np.append(values[1:], 1.0) + margin
    passed = np.searchsorted(values, np.append(grid[1:], 1.0) + margin, side="right")
    angle_above = grid[np.minimum(passed, steps)] + margin
    return np.concatenate([flow_above, angle_above]), peak
