"""The answer of a search: a product of each block's solutions, counted without being listed."""

import math
import operator
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, overload

import numpy as np

from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import whole
from torusflow.model.displayed import Displayed
from torusflow.model.errors import InputError, LimitError
from torusflow.model.frames import data_frame
from torusflow.model.network import Network
from torusflow.model.text import count_text, plural, quoted
from torusflow.progress import Reported, Status
from torusflow.solver.results.readings import Posed
from torusflow.solver.results.solution import Solution, summary_columns
from torusflow.solver.results.stress_order import StressOrder

MAX_SORTED, MAX_FRAME_ROWS = 1_000_000, 100_000
# Solutions are made in batches of about this many phases.
BATCH_PHASES = 5000
SORT_KEYS = ("largest_angle", "congestion", "energy")


@dataclass(frozen=True, eq=False)
class BlockSolution:
    """One block's solution. `winding` is on the block's cycles of the reported basis.

    `delta` may be dropped to save memory; it is then solved for again when it is needed.
    """

    winding: tuple[int, ...]
    largest_angle: float
    congestion: float
    energy: float
    delta: Floats | None = None


class Solutions(Sequence[Solution]):
    """A lazy list of solutions. `total` holds where `len` overflows.

    A complete result has the least winding first, and any other the smallest largest angle.
    """

    def __init__(
        self,
        problem: Posed,
        blocks: list[list[BlockSolution]] | None,
        order: Ints | StressOrder | None = None,
    ) -> None:
        """`blocks` is None when there is no solution; an empty list is a forest's one solution."""
        self._problem, self._blocks, self._order = problem, blocks or [], order
        self.total: int = 0 if blocks is None else math.prod(map(len, blocks))
        self._latest: dict[int, Solution] = {}

    @property
    @abstractmethod
    def _rows(self) -> list[Ints]:
        """For each block, the basis cycles that lie in it."""

    @property
    def blocks(self) -> list[list[BlockSolution]]:
        """Each block's own solutions, of which these are the product. Empty if there is no solution."""
        return self._blocks

    def __len__(self) -> int:
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def __repr__(self) -> str:
        return f"<{plural(self.total, 'solution')}>"

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, list | tuple) and not other and not self)

    def __iter__(self) -> Iterator[Solution]:
        return (self[position] for position in range(self.total))

    @overload
    def __getitem__(self, position: int) -> Solution: ...
    @overload
    def __getitem__(self, position: slice) -> list[Solution]: ...
    def __getitem__(self, position: int | slice) -> Solution | list[Solution]:
        if isinstance(position, slice):
            wanted, size = (
                range(self.total)[position],
                1 + BATCH_PHASES // (1 + self._problem.links.graph.size),
            )
            return [
                s for first in range(0, len(wanted), size) for s in self._at(wanted[first : first + size])
            ]
        if not -self.total <= position < self.total:
            raise IndexError(f"There is no solution {position} among {plural(self.total, 'solution')}.")
        position = operator.index(position) % self.total
        return self._at(range(position, position + 1))[0]

    def _at(self, positions: range) -> list[Solution]:
        """The latest batch is kept, as a page's panels each ask for the same few solutions."""
        made = self._latest
        if not all(position in made for position in positions):
            made = dict(zip(positions, self._combine(list(map(self._choices, positions))), strict=True))
            if len(made) >= len(self._latest):
                self._latest = made
        return [made[position] for position in positions]

    def _choices(self, rest: int) -> list[BlockSolution]:
        rest = rest if self._order is None else int(self._order[rest])
        choices = []
        for options in self._blocks:
            rest, digit = divmod(rest, len(options))
            choices.append(options[digit])
        return choices

    @abstractmethod
    def _combine(self, batch: list[list[BlockSolution]]) -> list[Solution]:
        """The solutions that are each made of a choice from every block."""

    def position(self, winding: Sequence[int]) -> int | None:
        """Where the solution with this winding vector stands, or None if there is none."""
        if not self or len(winding) != len(self._problem.basis.cycles):
            return None
        position, stride = 0, 1
        for rows, digits in zip(self._rows, self._digits, strict=True):
            digit = digits.get(tuple(winding[row] for row in rows))
            if digit is None:
                return None
            position, stride = position + digit * stride, stride * len(digits)
        if isinstance(self._order, StressOrder):
            return self._order.position(position)
        return position if self._order is None else int(np.flatnonzero(self._order == position)[0])

    @cached_property
    def _digits(self) -> list[dict[tuple[int, ...], int]]:
        return [{choice.winding: i for i, choice in enumerate(options)} for options in self._blocks]

    def find(self, winding: Sequence[int]) -> Solution | None:
        """The solution with this winding vector, if there is one."""
        position = self.position(winding)
        return None if position is None else self[position]

    def where(self, windings: Mapping[int, int]) -> "Solutions":
        """Those with given winding numbers, as {position of the cycle: number}, in a result's own order."""
        basis = self._problem.basis
        if unknown := [row for row in windings if row not in range(len(basis.cycles))]:
            raise InputError(
                f"The basis has {plural(len(basis.cycles), 'cycle')}, none at position {unknown[0]}."
            )
        if not self:
            return self
        kept = []
        for rows, options in zip(self._rows, self._blocks, strict=True):
            wanted = [(i, windings[row]) for i, row in enumerate(rows.tolist()) if row in windings]
            kept.append([choice for choice in options if all(choice.winding[i] == u for i, u in wanted)])
        chosen = type(self)(self._problem, kept)
        return chosen._least_stressed_first() if isinstance(self._order, StressOrder) else chosen

    def _least_stressed_first(self) -> "Solutions":
        """Like sorting by the largest angle, but lazily and for any number of solutions."""
        if self.total < 2 or self._order is not None:
            return self
        angles = [[choice.largest_angle for choice in options] for options in self._blocks]
        return type(self)(self._problem, self._blocks, StressOrder(angles))

    def sorted_by(self, key: str) -> "Solutions":
        """The same solutions by rising "largest_angle", "congestion" or "energy"."""
        if key not in SORT_KEYS:
            raise InputError(
                f"Solutions can't be sorted by {quoted(key)}. Use one of {', '.join(SORT_KEYS)}."
            )
        if self.total > MAX_SORTED:
            raise LimitError(f"At most {MAX_SORTED:,} solutions can be sorted. Filter them by winding first.")
        if self.total < 2:
            return self
        combine = np.add if key == "energy" else np.maximum
        columns = [np.array([getattr(choice, key) for choice in options]) for options in self._blocks]
        values = reduce(lambda fast, slow: combine.outer(slow, fast).ravel(), columns)
        return type(self)(self._problem, self._blocks, np.argsort(values.round(10), kind="stable"))


@dataclass(frozen=True)
class Effort:
    """What a search did, summed over the blocks, each of which has its own box of candidates.

    progress: a guess at the share of the work that is done. It never falls, and is 1 only at the end.
    """

    candidates: int = 0
    ruled_out: int = 0
    solved: int = 0
    undecided: int = 0
    seconds: float = 0.0
    progress: float = 1.0

    def __repr__(self) -> str:
        return f"<Effort: {self.text}>"

    @property
    def text(self) -> str:
        """The counts in words."""
        undecided = f", {self.undecided:,} undecided" if self.undecided else ""
        counts = f"{count_text(self.ruled_out)} ruled out, {self.solved:,} solved{undecided}"
        if left := self.candidates - self.ruled_out - self.solved - self.undecided:
            counts += f", {count_text(left)} not settled"
        return f"{plural(self.candidates, 'candidate cell')}: {counts}"


def reason_text(cause: str, doubts: Sequence[str], complete_up_to: float | None) -> str:
    """Why a list may be incomplete, and how far it is not. The angle is rounded down."""
    sentences = [cause, *doubts]
    if any(sentences) and complete_up_to:
        sentences.append(
            f"The list is complete up to γ = {math.floor(10 * math.degrees(complete_up_to)) / 10:g}°."
        )
    return " ".join(sentences).strip()


@dataclass(frozen=True, eq=False, repr=False)
class Result(Reported, Displayed):
    """The solutions within γ, and whether they are all.

    Attributes
    ----------
    network : Network
    gamma : float
        The angle limit, in radians.
    solutions : sequence of Solution
        Made as they are asked for. They come least winding first if the result is complete, and else
        least stressed first, which is by their largest angle.
    complete : bool
        Whether no solution within γ is missing.
    reason : str
        If not, why, in words for people.
    effort : Effort
        What the search did.
    status : Status
        How the search ended, or that it is still running.
    doubts : tuple of str
        The sentences of `reason` that tell of cells which could not be settled.
    complete_up_to : float or None
        No solution whose largest angle is at most this is missing. It is γ for a complete result, and
        None while nothing is proved.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> result = solve(gallery.load("pentagon"))
    >>> result.count, result.complete, result.complete_up_to
    (3, True, 1.5)
    """

    network: Network
    gamma: float
    solutions: Solutions
    complete: bool = field()
    reason: str = ""
    effort: Effort = field(default_factory=Effort)
    status: Status = Status.COMPLETE
    doubts: tuple[str, ...] = ()
    complete_up_to: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.complete:
            object.__setattr__(self, "complete_up_to", self.gamma)
            return
        object.__setattr__(self, "solutions", self.solutions._least_stressed_first())
        if self.complete_up_to == self.gamma:
            object.__setattr__(self, "complete_up_to", None)

    def ended(self, status: Status, reason: str) -> "Result":
        """A report from a running search as its last word. Any other result comes back as it is."""
        if self.status.final:
            return self
        return replace(self, status=status, reason=reason_text(reason, self.doubts, self.complete_up_to))

    @property
    def count(self) -> int:
        """The number of solutions found."""
        return self.solutions.total

    @cached_property
    def cycles(self) -> list[list[str]]:
        """The basis in which the winding vectors are given. Empty if the search ended before it had one."""
        if not (self.complete or self.count or self.effort.candidates):
            return []
        return self.solutions._problem.basis.named(self.network)

    @property
    def bound(self) -> int:
        """The paper's upper bound on the count, in that basis."""
        return links_of(self.network).bound(self.solutions._problem.basis, self.gamma)

    def to_pandas(self, limit: int | None = None) -> Any:
        """A table with a row for each solution. It needs pandas, and warns if the result is incomplete.

        Parameters
        ----------
        limit
            List only so many. Without it, over 100,000 solutions are an error.

        Returns
        -------
        pandas.DataFrame
            Its `attrs` hold `complete`, `count`, `gamma`, `cycles` and the network's `doubts`.

        Examples
        --------
        >>> from torusflow import gallery, solve
        >>> solve(gallery.load("pentagon")).to_pandas()["energy"].round(3).tolist()
        [0.0, 3.455, 3.455]
        """
        if limit is None and self.count > MAX_FRAME_ROWS:
            raise LimitError(
                f"The result has {plural(self.count, 'solution')}, and a table at most {MAX_FRAME_ROWS:,} "
                "unless you say how many. Give a limit."
            )
        size = self.count if limit is None else min(whole(limit, "The limit", 0), self.count)
        columns = summary_columns(self.network, (self.solutions[i] for i in range(size)))
        lacking = "" if self.complete else f"More solutions may exist. {self.reason}"
        frame = data_frame(columns, self.network, incomplete=lacking)
        frame.attrs |= {"count": self.count, "gamma": self.gamma, "cycles": self.cycles}
        return frame.rename_axis("solution")

    def __repr__(self) -> str:
        status = "" if self.complete else " so far, INCOMPLETE"
        doubts = len(self.network.doubts)
        aside = f"; {plural(doubts, 'doubt')} in network.doubts" if doubts else ""
        return f"<Result: {plural(self.count, 'solution')}{status}{aside}>"
