"""Cycle bases: the minimum one, or the user's own, checked."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from torusflow.graph.echelon import Pivot, eliminate, whole_solution
from torusflow.graph.minimum_basis import Cycle, minimum_cycles
from torusflow.graph.shape import Graph, graph_of
from torusflow.graph.shape_cache import shape_cache, shape_work
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural, quoted
from torusflow.progress import Work, finish

if TYPE_CHECKING:
    from scipy import sparse

DENSE_CYCLES = 1000


class Basis:
    """A cycle basis of a graph.

    The matrix C has a row for each cycle and a column for each link: +1 where the cycle walks the link
    from target to source, −1 the other way. Row r is `signs` at `links`, in `starts[r]:starts[r + 1]`.
    """

    def __init__(self, graph: Graph, cycles: Sequence[Cycle]) -> None:
        self.graph = graph
        self.cycles = tuple(cycles)
        self.lengths: Ints = np.array([len(cycle) for cycle in cycles], dtype=np.intp)
        self.starts: Ints = np.concatenate([[0], np.cumsum(self.lengths)]).astype(np.intp)
        nodes = np.fromiter(chain.from_iterable(cycles), np.intp, self.starts[-1])
        following = np.roll(nodes, -1)
        following[self.starts[1:] - 1] = nodes[self.starts[:-1]]
        self.links = graph.links_between(nodes, following)
        self.signs: Floats = np.where(graph.sources[self.links] == following, 1.0, -1.0)
        self._pivots: dict[int, Pivot] | int = {}

    @cached_property
    def rows(self) -> Ints:
        """The cycle of each entry of `links`."""
        return np.repeat(np.arange(len(self.cycles)), self.lengths)

    @cached_property
    def matrix(self) -> "sparse.csr_array":
        """C as a sparse matrix."""
        from scipy import sparse

        return sparse.csr_array(
            (self.signs, (self.rows, self.links)), (len(self.cycles), self.graph.link_count)
        )

    def dense(self) -> Floats:
        """C as an array."""
        matrix = np.zeros((len(self.cycles), self.graph.link_count))
        matrix[self.rows, self.links] = self.signs
        return matrix

    @cached_property
    def chord_inverse(self) -> Floats:
        """The inverse of C's columns on the chords."""
        chords, matrix = self.graph.chords, np.zeros((len(self.cycles),) * 2)
        on_chord = np.array(self.graph.chord_ranks)[self.links] >= 0
        matrix[self.rows[on_chord], np.searchsorted(chords, self.links[on_chord])] = self.signs[on_chord]
        return np.asarray(np.linalg.inv(matrix), dtype=float)

    def sums(self, values: Floats) -> Floats:
        """C x: a link quantity summed round each cycle, along the last axis."""
        if not self.cycles:
            return np.zeros((*values.shape[:-1], 0))
        return np.add.reduceat(values[..., self.links] * self.signs, self.starts[:-1], axis=-1)

    def winding(self, delta: Floats) -> Ints:
        """The winding vector of the links' angles, or a row of it for each row of `delta`."""
        return np.rint(self.sums(delta) / TURN).astype(np.intp)

    def box(self, gamma: float) -> Ints:
        """The largest |winding number| that each cycle can have within γ."""
        return np.floor((gamma + ANGLE_TOLERANCE) * self.lengths / TURN).astype(np.intp)

    def bound(self, gamma: float) -> int:
        """The number of candidates in the box, which bounds the number of solutions."""
        return math.prod((2 * self.box(gamma) + 1).tolist())

    def offsets(self, winding: Sequence[int] | Ints) -> Floats | None:
        """Link angles that are 0 on the forest and have this winding vector.

        None if no point of the torus has it, which happens in a basis that is not integral.
        """
        return finish(self.offset_steps(winding))

    def offset_steps(self, winding: Sequence[int] | Ints) -> Work[Floats | None]:
        """`offsets`, with pauses."""
        delta, chords = np.zeros(self.graph.link_count), self.graph.chords
        if not np.any(winding):
            return delta
        if len(chords) <= DENSE_CYCLES:
            turns = self.chord_inverse @ np.asarray(winding, dtype=float)
            if np.abs(turns - np.rint(turns)).max() > 1e-6:
                return None
        else:
            # Short cycles first, as they were found: that keeps the rows sparse.
            order = np.argsort(self.lengths, kind="stable").tolist()
            pivots = self._pivots = self._pivots or (yield from eliminated(self, order))
            assert not isinstance(pivots, int), "a basis has independent cycles"
            if (ranked := whole_solution(pivots, np.asarray(winding).tolist())) is None:
                return None
            turns = np.array(ranked, dtype=float)[np.array(self.graph.chord_ranks)[chords]]
        delta[chords] = TURN * np.rint(turns)
        return delta

    @cached_property
    def block_rows(self) -> list[Ints]:
        """For each of the graph's blocks, the basis cycles that lie in it."""
        owner = np.zeros(self.graph.link_count, dtype=np.intp)
        rows: list[list[int]] = [[] for _ in self.graph.blocks]
        for number, block in enumerate(self.graph.blocks):
            owner[block.links] = number
        for row, cycle in enumerate(self.cycles):
            rows[owner[self.graph.neighbours[cycle[0]][cycle[1]]]].append(row)
        return [np.array(members) for members in rows]

    def named(self, network: Network) -> list[list[str]]:
        """The cycles as lists of node ids."""
        return [[network.ids[node] for node in cycle] for cycle in self.cycles]


def eliminated(basis: Basis, order: Iterable[int]) -> Work[dict[int, Pivot] | int]:
    """The echelon form of C on the chords, by their rank; or the first of these rows that is dependent."""
    ranks, signs = np.array(basis.graph.chord_ranks)[basis.links].tolist(), basis.signs.astype(int).tolist()
    starts = basis.starts.tolist()
    return eliminate(
        (row, {ranks[i]: signs[i] for i in range(starts[row], starts[row + 1]) if ranks[i] >= 0})
        for row in order
    )


@shape_work
def minimum_basis_steps(graph: Graph) -> Work[Basis]:
    return Basis(graph, (yield from minimum_cycles(graph)))


def minimum_basis(graph: Graph) -> Basis:
    return finish(minimum_basis_steps(graph))


def basis_of(network: Network) -> Basis:
    """The basis that labels the network's cells: a field's faces, its own `cycles`, or the minimum basis."""
    return finish(basis_steps(network))


def basis_steps(network: Network) -> Work[Basis]:
    """`basis_of`, with pauses."""
    graph = graph_of(checked_network(network))
    if network.faces is not None:
        return _face_basis(graph, tuple([tuple([network.index[i] for i in face]) for face in network.faces]))
    if network.cycles is None:
        return (yield from minimum_basis_steps(graph))
    needed = len(graph.chords)
    if len(network.cycles) != needed:
        raise InputError(
            f"The basis has {plural(len(network.cycles), 'cycle')}, and this network needs {needed}. "
            "Correct the list, or leave it out to get a minimum basis."
        )
    cycles = []
    for number, ids in enumerate(network.cycles, 1):
        cycles.append(checked_cycle(network, ids, f"Cycle {number}", graph))
        yield
    return (yield from _own_basis(graph, tuple(cycles)))


def checked_cycle(
    network: Network, ids: Sequence[str | int], what: str = "The cycle", graph: Graph | None = None
) -> Cycle:
    """Node positions along a simple cycle, which may repeat its first node at the end."""
    if isinstance(ids, str) or not isinstance(ids, Iterable):
        raise InputError(f"{what} is {quoted(ids)}. Give a list of node ids.")
    names = [str(name) for name in ids]
    if len(names) > 1 and names[0] == names[-1]:
        names.pop()
    for name in names:
        if name not in network.index:
            raise InputError(f"{what} names the unknown node {quoted(name)}. Correct the id.")
    if len(names) < 3 or len(set(names)) < len(names):
        raise InputError(f"{what}, {quoted(names)}, must list three or more nodes, each of them once.")
    graph = graph or graph_of(network)
    for a, b in zip(names, names[1:] + names[:1], strict=True):
        if network.index[b] not in graph.neighbours[network.index[a]]:
            raise InputError(
                f"{what} steps from {quoted(a)} to {quoted(b)}, where no edge is. Follow the edges."
            )
    return tuple(network.index[name] for name in names)


@shape_cache
def _face_basis(graph: Graph, faces: tuple[Cycle, ...]) -> Basis:
    return Basis(graph, faces)


@shape_work
def _own_basis(graph: Graph, cycles: tuple[Cycle, ...]) -> Work[Basis]:
    basis = Basis(graph, cycles)
    if isinstance(row := (yield from eliminated(basis, range(len(cycles)))), int):
        raise InputError(
            f"Cycle {row + 1} is a combination of the cycles before it, so they are no basis. "
            "Replace it, or leave the cycles out to get a minimum basis."
        )
    return basis
