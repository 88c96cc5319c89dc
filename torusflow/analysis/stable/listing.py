"""The stable states of a whole network: every choice of one from each block, counted without being listed."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import overload

import numpy as np

from torusflow.analysis.stable.blocks import Block
from torusflow.analysis.stable.state import Posed, StableState, nearest_by_name
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.text import plural
from torusflow.solver import MAX_SORTED


class StateList(Sequence[StableState]):
    """States by rising energy, or with losses by their largest angle. `total` may be too large for `len`.

    Past a million, only the first is sure to be the lowest.
    """

    def __init__(self, posed: Posed, fixed: Floats | None, blocks: Sequence[tuple[Block, Floats]]) -> None:
        """fixed: the steps along the links that are in no block; None if there is no state."""
        self._posed, self._fixed, self._blocks = posed, fixed, [block for block, _ in blocks]
        self._steps: list[Floats] = []
        self._keys: list[Floats] = []
        for block, theta in blocks:
            network, angles = block.network, block.network.law.angles(theta)
            keys = (
                np.abs(angles).max(axis=1) if network.lossy else network.functions.energy(angles).sum(axis=1)
            )
            # Mirror images are told apart by their angles, so that every run has the same order.
            order = np.lexsort((*-angles.round(5).T[::-1], (keys / network.weights.max()).round(9)))
            self._steps.append(block.steps(theta[order]))
            self._keys.append(keys[order])
        self.total: int = 0 if fixed is None else math.prod(map(len, self._keys))

    def __len__(self) -> int:
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def __iter__(self) -> Iterator[StableState]:
        return map(self._at, range(self.total))

    def __repr__(self) -> str:
        return f"<{plural(self.total, 'stable state')}>"

    @overload
    def __getitem__(self, position: int) -> StableState: ...
    @overload
    def __getitem__(self, position: slice) -> list[StableState]: ...
    def __getitem__(self, position: int | slice) -> StableState | list[StableState]:
        places = range(self.total)[position]
        return [self._at(place) for place in places] if isinstance(places, range) else self._at(places)

    @cached_property
    def _order(self) -> Ints | None:
        if len(self._keys) < 2 or self.total > MAX_SORTED:
            return None
        sums = reduce(lambda fast, slow: np.add.outer(slow, fast).ravel(), self._keys)
        return np.argsort(sums.round(9), kind="stable")

    def _at(self, position: int) -> StableState:
        rest, rows = position if self._order is None else int(self._order[position]), []
        for keys in self._keys:
            rest, row = divmod(rest, len(keys))
            rows.append(row)
        return self._joined(rows)

    def _joined(self, rows: Sequence[int]) -> StableState:
        assert self._fixed is not None
        steps = self._fixed.copy()
        for block, own, row in zip(self._blocks, self._steps, rows, strict=True):
            steps[block.links] = own[row]
        return StableState(self._posed, self._posed.links.graph.phases(steps))

    @cached_property
    def _windings(self) -> list[tuple[np.ndarray, Ints]]:
        """For each block: the cycles that lie in it, and its states' winding numbers on them."""
        links, basis, found = self._posed.links, self._posed.basis, []
        for block, own in zip(self._blocks, self._steps, strict=True):
            delta = np.zeros((len(own), links.graph.link_count))
            delta[:, block.links] = wrap(own - links.shifts[block.links])
            inside = np.isin(basis.links[basis.starts[:-1]], block.links)
            found.append((inside, links.winding(basis, delta)[:, inside]))
        return found

    def find(self, winding: Sequence[int], name: str = "") -> StableState | None:
        """The state with this winding vector. Of several, the one whose `name` is nearest."""
        if not self or len(winding) != len(self._posed.basis.cycles):
            return None
        wanted = np.array(winding, dtype=float)
        options = [
            np.flatnonzero((own == wanted[inside]).all(axis=1)).tolist() for inside, own in self._windings
        ]
        if not all(options):
            return None
        rows = [own[0] for own in options]
        for number, own in enumerate(options):
            if len(own) > 1:
                rivals = [self._joined([*rows[:number], row, *rows[number + 1 :]]) for row in own]
                rows[number] = own[rivals.index(nearest_by_name(rivals, name))]
        return self._joined(rows)
