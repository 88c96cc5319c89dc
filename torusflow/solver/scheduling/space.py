"""What the scheduling asks of one block's cells. The searches with and without losses each answer it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol, Self

from torusflow.graph.basis import Basis
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.pruning.sieve import WindingBounds
from torusflow.solver.results.result import BlockSolution


@dataclass
class Settled:
    """What some cells came to. Those solved include the ones that turned out empty."""

    found: list[BlockSolution] = field(default_factory=list)
    solved: int = 0
    undecided: int = 0
    seconds: float = 0.0

    def add(self, other: "Settled") -> None:
        self.found += other.found
        self.solved += other.solved
        self.undecided += other.undecided


class Pruner(Protocol):
    """The candidates that are still open, the zero cell aside.

    open: how many there are. share: the part of the whole search that they are guessed to be.
    begun: it is in the middle of work that `copy` would lose.
    """

    @property
    def open(self) -> int: ...
    @property
    def share(self) -> float: ...
    @property
    def begun(self) -> bool: ...

    def advance(self) -> Ints | None:
        """Prune for a moment. Returns the cells, if any, that it leaves to be solved."""

    def split(self) -> Self | None:
        """Hand over some of the candidates, if there are enough."""

    def copy(self) -> Self:
        """One that can be pickled, and run without changing this one."""


class SearchSpace(ABC):
    """The cells of block `number`, counted in `basis` from the one in which the angles can be smallest.

    box: the least and the greatest number of each cycle. batch_size: how many cells are solved at once.
    """

    number: int
    basis: Basis
    box: tuple[Ints, Ints]
    batch_size: int

    @abstractmethod
    def within(self, gamma: float) -> "SearchSpace":
        """The same at a smaller γ, to be solved by Newton's method."""

    @abstractmethod
    def cell(self, delta: Floats) -> Ints:
        """The cell that holds these link angles."""

    @abstractmethod
    def pruner(self) -> Pruner:
        """A fresh one, with the whole box open."""

    @abstractmethod
    def settle(self, cells: Ints, settled: Settled) -> Iterator[None]:
        """Solve these cells, with pauses, and add what they hold to `settled`."""

    def bounds(self) -> WindingBounds | None:
        """A linear model of the whole box to guide the walk, if there is one."""
        return None
