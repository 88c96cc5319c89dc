"""How far each winding cell can be loaded."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from torusflow.analysis.what_if.capacity.chords import NO_PROOF
from torusflow.analysis.what_if.capacity.continuation import TOUCHING, NetworkBranch, Ranges, overlap, spaced
from torusflow.analysis.what_if.capacity.load_search import BlockCell, LoadSearch
from torusflow.analysis.what_if.capacity.lossless_load_search import LosslessLoadSearch
from torusflow.analysis.what_if.capacity.lossy_load_search import LossyLoadSearch
from torusflow.analysis.what_if.following.equations import Equations, check_solvable
from torusflow.graph.winding import cycle_basis
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.frames import data_frame
from torusflow.model.network import Network
from torusflow.model.text import plural, winding_text
from torusflow.progress import (
    DEFAULT_TIME_LIMIT,
    Reported,
    Status,
    Work,
    checked_time_limit,
    finish,
    last,
    paced,
)

NOTHING_TO_SCALE = (
    "Every injection is 0, so there is nothing to scale: the solutions are the same at any load."
)
LISTED_CELLS = 1000


class CellCapacity:
    """A cell with `ranges`, the intervals of the load P on which it has a solution."""

    def __init__(self, search: LoadSearch, parts: list[BlockCell]) -> None:
        self._search, self._parts = search, parts
        winding = np.zeros(sum(map(len, search.rows)), dtype=np.int64)
        for rows, part in zip(search.rows, parts, strict=True):
            winding[rows] = part.winding
        self.winding: tuple[int, ...] = tuple(winding.tolist())
        self.ranges: Ranges = search.shared(parts)

    def __repr__(self) -> str:
        return f"<CellCapacity: winding {winding_text(self.winding)}, capacity {self.capacity:.6f}>"

    @property
    def capacity(self) -> float:
        """The largest load with a solution in this cell."""
        return self.ranges[-1][1]

    @cached_property
    def binding(self) -> tuple[int, ...]:
        """Positions of the edges that are at their limit at that load."""
        unit, delta = self._search.unit, self.angles(self.capacity)
        law, (low, high) = unit.law, unit.law.interval(unit.checked_gamma())
        limit = np.where(high - delta < delta - low, high, low)
        # Near a flat top of h, the flow is at its limit well before the angle is seen to be.
        gaps = np.minimum(*(np.abs(end(limit) - end(delta)) for end in (law.flows, law.target_flows)))
        full = (np.abs(limit - delta) < 1e-7) | (gaps < 1e-10 * np.abs(law.flows(limit)))
        return tuple(np.flatnonzero(full).tolist())

    @cached_property
    def rated_ranges(self) -> Ranges:
        """The parts of `ranges` on which no edge is past its rating either."""
        unit = self._search.unit
        if not unit.rated or (unit.max_loading or math.inf) <= 1:
            return self.ranges
        limits = unit.replace(max_loading=1.0).law.interval(unit.checked_gamma())
        branch = NetworkBranch(Equations(unit), self.angles(self.capacity), *limits)
        return tuple(
            span for ends in self.ranges for span in finish(branch.ranges(sorted({*spaced(*ends, 8)})))
        )

    def angles(self, load: float) -> Floats:
        """δ of each edge at a load within `ranges`."""
        return self._search.angles(self._parts, load)


@dataclass(frozen=True, eq=False, repr=False)
class Capacities(Reported):
    """The cells that have a solution at some load, highest capacity first.

    count: how many there are; `cells` may list fewer. scalable: False if every injection is 0.
    Unless `complete`, more cells may exist, and `reason` says why.
    """

    network: Network
    cells: tuple[CellCapacity, ...] = ()
    count: int = 0
    reason: str = ""
    progress: float = 1.0
    scalable: bool = True
    _zero: CellCapacity | None = field(default=None)
    status: Status = Status.COMPLETE
    _ranges: Counter[Ranges] = field(default_factory=Counter)

    @property
    def capacity(self) -> float:
        """The largest load with any solution; infinite if there is nothing to scale."""
        return self.cells[0].capacity if self.cells else 0.0 if self.scalable else math.inf

    @property
    def caveat(self) -> str:
        """What `complete` doesn't prove here; empty if it proves that no range of loads is missing."""
        if not self.scalable or (not self.network.lossy and self.network.functions.curvatures is not None):
            return ""
        return NO_PROOF.format("losses" if self.network.lossy else "a Python function")

    def counts(self, loads: Sequence[float]) -> list[int]:
        """The number of solutions at each of these loads, over all cells."""
        spans = [
            (low, high * (1 + TOUCHING), n) for ranges, n in self._ranges.items() for low, high in ranges
        ]
        return [sum(n for low, high, n in spans if low <= load <= high) for load in loads]

    @property
    def cycles(self) -> list[list[str]]:
        """The basis in which the winding vectors are given."""
        return cycle_basis(self.network)

    def find(self, winding: Sequence[int]) -> CellCapacity | None:
        """The listed cell with this winding vector. The zero cell is found even if it isn't listed."""
        return next((c for c in (*self.cells, self._zero) if c and c.winding == tuple(winding)), None)

    def to_pandas(self) -> Any:
        """A pandas DataFrame with a row for each listed cell, and a warning if more cells may exist."""
        names = ("winding", "capacity", "ranges")
        columns: dict[str, Sequence[Any]] = {n: [getattr(cell, n) for cell in self.cells] for n in names}
        columns["binding"] = [tuple(self.network.edges[at].name for at in c.binding) for c in self.cells]
        unlisted = f"It lists {len(self.cells):,} of {plural(self.count, 'cell')}."
        return data_frame(columns, self.network, "", self.reason or unlisted * (len(self.cells) < self.count))

    def __repr__(self) -> str:
        if not self.scalable:
            return "<Capacities: nothing to scale>"
        status = ", NOT PROVED" * bool(self.caveat) if self.complete else " so far, INCOMPLETE"
        return f"<Capacities: {plural(self.count, 'cell')}, up to load {self.capacity:.6f}{status}>"


def capacities(
    network: Network, *, limit: int = LISTED_CELLS, time_limit: float = DEFAULT_TIME_LIMIT
) -> Capacities:
    """For each cell, the loads P ≥ 0 at which it has a solution within all the network's limits.

    Parameters
    ----------
    network : Network
        P multiplies its balanced injections, as `Network.load` does, whose own value plays no part.
        Losses come on top, and go to the balance rule.
    limit : int
        The most cells to list.
    time_limit : float
        In seconds.

    Returns
    -------
    Capacities

    Examples
    --------
    >>> from torusflow import gallery
    >>> capacities(gallery.load("ring12-asymmetric")).cells[0]
    <CellCapacity: winding +1, capacity 1.928855>
    """
    return last(growing_capacities(network, limit=limit, time_limit=time_limit))


def growing_capacities(
    network: Network, *, limit: int = LISTED_CELLS, time_limit: float = DEFAULT_TIME_LIMIT
) -> Iterator[Capacities]:
    """What is found so far, a few times a second; the last is the answer."""
    limit = whole(limit, "The number of cells to list", 1)
    search = _load_search(network, time_limit)
    if search is None:
        return iter([Capacities(network, scalable=False)])
    return paced(search.run(), lambda: _summary(network, search, limit))


@dataclass(frozen=True)
class Headroom(Reported):
    """A network's capacity over all cells, with the cell's binding edges, and that of the zero cell.

    Unless `complete`, `capacity` is only a lower bound.
    """

    capacity: float
    zero_capacity: float
    binding: tuple[int, ...] = ()
    status: Status = Status.COMPLETE
    reason: str = ""


def headroom(network: Network, time_limit: float) -> Work[Headroom]:
    """Much quicker than `capacities`: only cells that beat the zero cell are looked for."""
    search = _load_search(network, time_limit)
    if search is None:
        return Headroom(math.inf, math.inf)
    yield from search.run(only_above_zero_cell=True)
    best = next(_by_capacity(search), None)
    if best is None:
        return Headroom(0.0, 0.0, (), *search.shortfall)
    return Headroom(best.capacity, search.zero_capacity() or 0.0, best.binding, *search.shortfall)


def solvable_loads(network: Network, time_limit: float) -> Ranges:
    """The loads at which some cell was found to have a solution, as ranges that may overlap.

    With nothing to scale, every load is alike, and none is named.
    """
    search = _load_search(network, time_limit)
    if search is None:
        return ()
    for _ in search.run():
        pass
    return tuple(span for ranges in _counted(search) for span in ranges)


def ambiguous_loads(network: Network, time_limit: float) -> Iterator[tuple[Ranges, str]]:
    """The loads found so far at which there are two solutions or more, and why others may be missing."""
    search = _load_search(network, time_limit)
    if search is None:
        return iter([((), "")])

    def snapshot() -> tuple[Ranges, str]:
        counts = _counted(search)
        twice = [span for ranges, count in counts.items() if count > 1 for span in ranges]
        reached = -1.0
        for low, high in sorted(span for ranges in counts for span in ranges):
            if low <= reached:
                twice.append((low, min(high, reached)))
            reached = max(reached, high)
        return tuple(twice), search.shortfall.reason

    return paced(search.run(), snapshot)


def _load_search(network: Network, time_limit: float) -> LoadSearch | None:
    """None if there is nothing to scale."""
    check_solvable(network)
    unit = network if network.load == 1 else network.replace(load=1.0)
    search = (LossyLoadSearch if unit.lossy else LosslessLoadSearch)(unit, checked_time_limit(time_limit))
    return search if math.isfinite(search.ceiling) else None


def _counted(search: LoadSearch) -> Counter[Ranges]:
    """How many cells have each set of ranges. Their number can be astronomical."""
    counts: Counter[Ranges] = Counter([search.span] if search.span else [])
    for cells in search.cells:
        before, counts, options = counts, Counter(), Counter(cell.ranges for cell in cells)
        for ranges, count in before.items():
            for option, times in options.items():
                if shared := overlap(ranges, option):
                    counts[shared] += count * times
    return counts


def _summary(network: Network, search: LoadSearch, limit: int) -> Capacities:
    zero = None if search.zero_capacity() is None else CellCapacity(search, [c[0] for c in search.cells])
    listed = tuple(islice(_by_capacity(search), limit))
    status, reason = search.shortfall
    counted = _counted(search)
    return Capacities(network, listed, counted.total(), reason, search.progress, True, zero, status, counted)


def _by_capacity(search: LoadSearch) -> Iterator[CellCapacity]:
    """Combinations of the blocks' cells by falling capacity, then by least winding.

    As the load falls, cells' ranges open one after another. Each brings the combinations that it completes.
    """
    if not search.cells and search.span:
        yield CellCapacity(search, [])
    spans = [
        (high, low, b, c) for b, cells in enumerate(search.cells) for c in cells for low, high in c.ranges
    ]
    spans.sort(key=lambda span: span[0])
    opened: list[list[tuple[float, BlockCell]]] = [[] for _ in search.cells]
    seen: set[tuple[BlockCell, ...]] = set()
    while spans:
        load, new = spans[-1][0], defaultdict(list)
        # Mirror images differ by rounding alone, and should come in the order of their windings.
        while spans and spans[-1][0] >= load * (1 - 1e-9):
            _, low, block, cell = spans.pop()
            new[block].append((low, cell))
        fresh, reach = [], load * (1 + TOUCHING)
        for block, entries in new.items():
            options = [entries if number == block else old for number, old in enumerate(opened)]
            if all(options):
                fresh.append(_combinations([[c for low, c in some if low <= reach] for some in options]))
            opened[block] += entries
        for parts in heapq.merge(*fresh, key=lambda parts: sum(map(_turns, parts))):
            if parts not in seen and search.shared(list(parts)):
                seen.add(parts)
                yield CellCapacity(search, list(parts))


def _turns(cell: BlockCell) -> int:
    return sum(map(abs, cell.winding))


def _combinations(options: list[list[BlockCell]]) -> Iterator[tuple[BlockCell, ...]]:
    """One cell from each list, lazily, by least winding in all."""
    options = [
        sorted(cells, key=lambda cell: (_turns(cell), [-u for u in cell.winding])) for cells in options
    ]
    heap = [(0, 0, (0,) * len(options))] if all(options) else []
    while heap:
        turns, first, digits = heapq.heappop(heap)
        yield tuple(cells[digit] for cells, digit in zip(options, digits, strict=True))
        # Only digits from the last one raised onward are raised, so each combination arises once.
        for place in range(first, len(options)):
            pair = options[place][digits[place] : digits[place] + 2]
            if len(pair) == 2:
                raised = (*digits[:place], digits[place] + 1, *digits[place + 1 :])
                heapq.heappush(heap, (turns + _turns(pair[1]) - _turns(pair[0]), place, raised))
