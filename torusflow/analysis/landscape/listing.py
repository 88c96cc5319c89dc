"""The equilibria of a whole network: every choice of one from each piece, counted without being listed."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.pieces import Piece
from torusflow.graph.shape import graph_of
from torusflow.model.arrays import Floats, Ints
from torusflow.model.edge_law import across
from torusflow.model.errors import ConvergenceError
from torusflow.model.text import count_text

# As `Solution` allows: the share of what its edges can carry by which a node may be out of balance.
TOLERANCE = 1e-8


def equilibria_text(count: int) -> str:
    return f"{count_text(count)} {'equilibrium' if count == 1 else 'equilibria'}"


def joined(equations: PhaseEquations, pieces: Sequence[Piece], phases: Sequence[Floats]) -> Equilibrium:
    """The equilibrium that has these phases in each piece, checked on the whole network."""
    graph = graph_of(equations.network)
    angles = np.zeros(graph.link_count)
    for piece, theta in zip(pieces, phases, strict=True):
        angles[piece.links] = across(theta, piece.sources, piece.targets)
    found = Equilibrium(equations, graph.phases(angles))
    if not equations.imbalance(equations.mismatch(found.theta)) <= TOLERANCE:
        raise ConvergenceError(
            f"The phases of an equilibrium fail their check (residual {found.residual:.2g}). "
            "Weights that span many orders of magnitude can cause this."
        )
    return found


class Listing(Sequence[Equilibrium]):
    """Equilibria in order of index, each made when it is asked for. `total` may be too large for `len`."""

    def __init__(
        self,
        equations: PhaseEquations,
        pieces: Sequence[Piece],
        lists: Sequence[tuple[Floats, Ints]],
        indices: range,
    ) -> None:
        self._equations, self._pieces, self._lists, self._indices = equations, pieces, lists, indices

    def of_index(self, index: int) -> "Listing":
        """Those with this index."""
        wanted = range(index, index + (index in self._indices))
        return Listing(self._equations, self._pieces, self._lists, wanted)

    @cached_property
    def _counts_in(self) -> list[list[int]]:
        return [np.bincount(indices.astype(np.intp)).tolist() for _, indices in self._lists]

    @cached_property
    def _counts_from(self) -> list[list[int]]:
        """For each piece, the counts by index of it and all later pieces together. Indices add up."""
        tails = [[1]]
        for counts in reversed(self._counts_in):
            product = [0] * min(len(counts) + len(tails[-1]) - 1 if counts else 0, self._indices.stop)
            for own, count in enumerate(counts):
                for rest, others in enumerate(tails[-1][: max(len(product) - own, 0)]):
                    product[own + rest] += count * others
            tails.append(product)
        return tails[::-1]

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """How many have index 0, 1, 2, …"""
        counts = [count * (index in self._indices) for index, count in enumerate(self._counts_from[0])]
        while counts and not counts[-1]:
            counts.pop()
        return tuple(counts)

    @property
    def total(self) -> int:
        return sum(self.counts)

    def __len__(self) -> int:
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def __iter__(self) -> Iterator[Equilibrium]:
        return map(self._at, range(self.total))

    def __repr__(self) -> str:
        return f"<{equilibria_text(self.total)}>"

    @overload
    def __getitem__(self, position: int) -> Equilibrium: ...
    @overload
    def __getitem__(self, position: slice) -> list[Equilibrium]: ...
    def __getitem__(self, position: int | slice) -> Equilibrium | list[Equilibrium]:
        places = range(self.total)[position]
        return [self._at(place) for place in places] if isinstance(places, range) else self._at(places)

    def _at(self, position: int) -> Equilibrium:
        index = 0
        while position >= self.counts[index]:
            position, index = position - self.counts[index], index + 1
        phases = []
        for (theta, _), counts, tail in zip(self._lists, self._counts_in, self._counts_from[1:], strict=True):
            for own, count in enumerate(counts):
                ways = tail[index - own] if 0 <= index - own < len(tail) else 0
                if position < count * ways:
                    break
                position -= count * ways
            row, position = divmod(position, ways)
            phases.append(theta[sum(counts[:own]) + row])
            index -= own
        return joined(self._equations, self._pieces, phases)
