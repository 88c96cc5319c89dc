"""The winding partition of a network's torus. It depends on the graph and the shifts alone."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from torusflow.cells.cell_map import is_cell
from torusflow.cells.nonempty import block_cells, cell_bound, count_cells
from torusflow.cells.shares import Factor, Share, combined, factors_of, sampled_blocks, share_of
from torusflow.cells.walls import Walls, walls_of
from torusflow.graph.winding import checked_winding
from torusflow.model.arrays import Ints
from torusflow.model.checks import whole
from torusflow.model.errors import LimitError
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.progress import Derived, Shortfall, Status

LISTED = 10_000
# In winding numbers, which is cells times cycles: the usual size of a list, and the largest.
USUAL_NUMBERS, MOST_NUMBERS = 500_000, 10_000_000


@dataclass(frozen=True)
class Cell:
    """A non-empty winding cell."""

    winding: tuple[int, ...]
    share: Share


@dataclass(frozen=True, repr=False)
class Partition(Derived):
    """The non-empty cells, largest first.

    count: how many there are, or, unless `counted`, how many at least. bound: the paper's upper
    bound in the basis `cycles`. samples: the points drawn for the shares, 0 where they are exact.
    It is `complete` if `cells` lists them all.
    """

    cycles: list[list[str]]
    cells: list[Cell]
    count: int
    counted: bool
    bound: int
    samples: int

    def _shortfall(self) -> Shortfall:
        if not self.counted:
            return Shortfall(Status.WORK_LIMIT, "There are too many cells to count them all.")
        if len(self.cells) < self.count:
            return Shortfall(Status.WORK_LIMIT, f"Only {len(self.cells):,} of the cells are listed.")
        return Shortfall()

    def __repr__(self) -> str:
        count = ("" if self.counted else "at least ") + plural(self.count, "cell")
        return f"<Partition: {count}{'' if self.complete else f', {len(self.cells):,} listed'}>"


def winding_cells(
    network: Network, *, limit: int | None = None, samples: int | None = None, seed: int = 0
) -> Partition:
    """The non-empty winding cells, with their shares of the torus.

    Parameters
    ----------
    network : Network
    limit : int, optional
        If there are more cells than this, only the largest are listed.
    samples : int, optional
        How many random phases estimate a share that has no exact formula.
    seed : int
        The seed of those samples.

    Returns
    -------
    Partition

    References
    ----------
    Jafarpour, Huang, Smith and Bullo, "Flow and Elastic Networks on the n-torus" (2022).

    Examples
    --------
    >>> triangle = Network("a b c".split(), [("a", "b"), ("b", "c"), ("c", "a")])
    >>> [(cell.winding, cell.share.fraction) for cell in winding_cells(triangle).cells]
    [((0,), 0.75), ((1,), 0.125), ((-1,), 0.125)]
    """
    return partition_of(walls_of(network), network.ids, limit, samples, seed)


def partition_of(
    basis: Walls, ids: tuple[str, ...], limit: int | None = None, samples: int | None = None, seed: int = 0
) -> Partition:
    size = max(1, len(basis.cycles))
    limit = min(LISTED, USUAL_NUMBERS // size) if limit is None else whole(limit, "The limit", 0)
    factors, count = factors_of(basis, samples, seed), count_cells(basis)
    if min(limit, count.cells) * size > MOST_NUMBERS:
        raise LimitError(
            f"At most {MOST_NUMBERS // size:,} cells of this network can be listed. Ask for fewer."
        )
    drawn = factors[-1].samples if factors else 0
    if drawn and count.exact and count.cells <= limit:
        factors = [*factors[:-1], _with_unseen(basis, factors[-1])]
    cells = list(itertools.islice(_largest_first(factors, len(basis.cycles)), limit))
    at_least = max(count.cells, len(cells))
    cycles = [[ids[node] for node in cycle] for cycle in basis.cycles]
    return Partition(cycles, cells, at_least, count.exact, cell_bound(basis), drawn)


def cell_share(
    network: Network, winding: Sequence[int], *, samples: int | None = None, seed: int = 0
) -> Share:
    """One cell's share of the torus.

    Parameters
    ----------
    network : Network
    winding : sequence of int
        The cell, by a winding number for each basis cycle.
    samples : int, optional
        How many random phases estimate a share that has no exact formula.
    seed : int
        The seed of those samples.

    Returns
    -------
    Share
        Exactly 0 if the cell is empty.

    Examples
    --------
    >>> triangle = Network("a b c".split(), [("a", "b"), ("b", "c"), ("c", "a")])
    >>> cell_share(triangle, [1]).fraction
    0.125
    """
    basis, numbers = walls_of(network), checked_winding(network, winding)
    share = share_of(factors_of(basis, samples, seed), numbers)
    return share if share.exact or share.fraction or is_cell(basis, numbers) else Share(0.0, 0.0, 0.0, True)


def _with_unseen(basis: Walls, sampled: Factor) -> Factor:
    """The sampled factor with the cells, too, into which no sample fell."""
    tables = [block_cells(basis, number).tolist() for number in sampled_blocks(basis)]
    windings = [tuple(itertools.chain(*choice)) for choice in itertools.product(*tables)]
    seen = dict(zip(map(tuple, sampled.windings.tolist()), sampled.fractions.tolist(), strict=True))
    fractions = np.array([seen.get(winding, 0.0) for winding in windings])
    return Factor(sampled.rows, np.array(windings), fractions, sampled.samples)


def _ranking(factor: Factor) -> Ints:
    """Largest share first; among equals the least winding, and positive before negative."""
    windings = factor.windings
    leading = windings[np.arange(len(windings)), np.argmax(windings != 0, axis=1)]
    return np.lexsort((-leading, np.abs(windings).sum(axis=1), -factor.fractions.astype(np.float32)))


def _largest_first(factors: list[Factor], size: int) -> Iterator[Cell]:
    """All combinations of the factors' entries by falling product, each reached from one before it."""
    ranks = [_ranking(factor) for factor in factors]
    fractions = [factor.fractions[rank] for factor, rank in zip(factors, ranks, strict=True)]
    costs = [-np.log(np.maximum(column, 1e-305)) for column in fractions]
    best = np.zeros(size, dtype=np.int64)
    for factor, rank in zip(factors, ranks, strict=True):
        best[factor.rows] = factor.windings[rank[0]]
    largest, arrival = [float(column[0]) for column in fractions], itertools.count(1)
    # An entry names (factor, place) wherever it leaves the first place.
    heap: list[tuple[float, int, tuple[tuple[int, int], ...]]] = [(0.0, 0, ())]
    while heap:
        cost, _, moves = heapq.heappop(heap)
        winding, chosen = best.copy(), largest.copy()
        for number, place in moves:
            winding[factors[number].rows] = factors[number].windings[ranks[number][place]]
            chosen[number] = float(fractions[number][place])
        yield Cell(tuple(winding.tolist()), combined(factors, chosen))
        last, place = moves[-1] if moves else (-1, 0)
        further = [(moves[:-1], last, place + 1)] if moves else []
        for kept, number, place in further + [(moves, n, 1) for n in range(last + 1, len(factors))]:
            if place < len(costs[number]):
                step = float(costs[number][place] - costs[number][place - 1])
                heapq.heappush(heap, (round(cost + step, 9), next(arrival), (*kept, (number, place))))
