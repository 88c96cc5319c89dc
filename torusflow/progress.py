"""Long work: one budget, one status and one way to report.

Long work is a generator that pauses often. A `Budget` ends it at a time limit, and `paced` turns
its pauses into reports, so that a caller can show progress or stop. Every result that may have something
missing is `Reported`.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.frames import data_frame
from torusflow.model.network import Network
from torusflow.model.text import plural

T = TypeVar("T")
# Yields None wherever it can pause, and returns its answer.
Work = Generator[None, None, T]

DEFAULT_TIME_LIMIT = 60.0
# For one of the many searches in a sweep.
SEARCH_TIME_LIMIT = 10.0
REPORT_EVERY = 0.12


class Status(StrEnum):
    """How far a long computation has come. Only a `COMPLETE` answer has nothing missing.

    `RUNNING` marks a report on the way. `UNDECIDED` means that the work ran to its end, but a part
    of it did not converge. The others name what cut it short.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> solve(gallery.load("pentagon"), max_cells=1).status
    <Status.WORK_LIMIT: 'work_limit'>
    """

    RUNNING = "running"
    COMPLETE = "complete"
    TIME_LIMIT = "time_limit"
    WORK_LIMIT = "work_limit"
    MEMORY_LIMIT = "memory_limit"
    STOPPED = "stopped"
    UNDECIDED = "undecided"

    @property
    def final(self) -> bool:
        """Whether no further report will follow."""
        return self is not Status.RUNNING


class Shortfall(NamedTuple):
    """A status and its reason. With no arguments, nothing is missing."""

    status: Status = Status.COMPLETE
    reason: str = ""


def shortfall(*parts: "Reported | Budget | Shortfall") -> Shortfall:
    """What a whole lacks, given its parts.

    It is running while any part is. Else it has the status of the first part that was cut short,
    and else of one that is undecided. The reason gives each part's reason once.

    >>> shortfall(Shortfall(), Shortfall(Status.UNDECIDED, "A."), Shortfall(Status.TIME_LIMIT, "B."))
    Shortfall(status=<Status.TIME_LIMIT: 'time_limit'>, reason='A. B.')
    """
    lacking = [part for part in parts if part.status is not Status.COMPLETE]
    statuses = (part.status for part in lacking)
    status = min(statuses, key=lambda s: (s.final, s is Status.UNDECIDED), default=Status.COMPLETE)
    return Shortfall(status, " ".join(dict.fromkeys(part.reason for part in lacking if part.reason)))


class Reported:
    """A result that says whether anything is missing from it. All results of long work are of this kind.

    Attributes
    ----------
    status : Status
        How the work ended, or that it is still running.
    reason : str
        What is missing and why, in words for people. It is empty if the result is complete.
    complete : bool
        Whether `status` is `COMPLETE`, so that nothing is missing.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> result = solve(gallery.load("pentagon"), max_cells=1)
    >>> isinstance(result, Reported), result.complete, result.status.value
    (True, False, 'work_limit')
    """

    # A subclass is a frozen dataclass with these two fields, wherever its constructor wants them.
    if TYPE_CHECKING:

        @property
        def status(self) -> Status: ...
        @property
        def reason(self) -> str: ...

    # Unlike a property, this gives way to a field, for the constructors that take `complete`.
    @cached_property
    def complete(self) -> bool:
        return self.status is Status.COMPLETE

    def __post_init__(self) -> None:
        # Any one field is enough to mark a result as incomplete, and the others follow.
        if self.status is Status.COMPLETE and (self.reason or not vars(self).get("complete", True)):
            object.__setattr__(self, "status", Status.STOPPED)
        if "complete" in vars(self):
            object.__setattr__(self, "complete", self.status is Status.COMPLETE)


class Derived(Reported):
    """A result that stores no status, as it follows from what the result holds."""

    def _shortfall(self) -> Shortfall:
        raise NotImplementedError

    def __post_init__(self) -> None:
        pass

    @property
    def status(self) -> Status:
        return self._shortfall().status

    @property
    def reason(self) -> str:
        return self._shortfall().reason


class Budget:
    """The time that some work may take, from now on, and what has become of that work.

    `subject` begins the sentences in `reason`, which is empty once the work is complete.
    """

    def __init__(self, time_limit: float | None = None, subject: str = "The search") -> None:
        self.time_limit = math.inf if time_limit is None else checked_time_limit(time_limit)
        self.status, self.reason = Status.RUNNING, f"{subject} has not finished."
        self._subject = subject
        self._began = self._reported = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return self.time_limit - self.seconds

    @property
    def expired(self) -> bool:
        """Whether the work must end. Once the time is up, `status` and `reason` say so."""
        if self.left < 0:
            self.stop(
                Status.TIME_LIMIT, f"{self._subject} stopped at its time limit of {self.time_limit:g} s."
            )
        return self.status.final

    def stop(self, status: Status, reason: str = "") -> None:
        """End the work. The first cause stands."""
        if not self.status.final:
            self.status, self.reason = status, reason

    def due(self) -> bool:
        """Whether it is time for a report."""
        now = time.monotonic()
        if now - self._reported < REPORT_EVERY:
            return False
        self._reported = now
        return True

    def run(self, work: Iterable[T]) -> Generator[T, None, None]:
        """Pass on the pauses of `work` until it is complete or must end."""
        try:
            for pause in work:
                if self.expired:
                    return
                yield pause
            self.stop(Status.COMPLETE)
        finally:
            if isinstance(work, Generator):
                work.close()


def checked_time_limit(seconds: float) -> float:
    if finite(seconds, "The time limit") <= 0:
        raise InputError(f"The time limit is {seconds:g}. Give a positive number of seconds.")
    return seconds


def paced(work: Iterable[bool | None], snapshot: Callable[[], T]) -> Generator[T, None, None]:
    """Do the work, with a snapshot a few times a second and one at the end.

    A pause that yields True gets its snapshot at once.
    """
    due = time.monotonic() + REPORT_EVERY
    try:
        for news in work:
            if (now := time.monotonic()) > due or news is True:
                yield snapshot()
                # A snapshot that is slow to make or to draw must not starve the work.
                later = time.monotonic()
                due = later + max(REPORT_EVERY, min(3 * (later - now), 2.0))
    finally:
        if isinstance(work, Generator):
            work.close()
    yield snapshot()


def finish(work: Work[T]) -> T:
    """Do the work without a pause."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def quietly(snapshots: Iterable[T]) -> Work[T]:
    """Pause at each snapshot of an inner analysis, and return the last."""
    for latest in snapshots:  # noqa: B007
        yield
    return latest


def last(snapshots: Iterable[T]) -> T:
    return deque(snapshots, 1)[0]


class Row(Protocol):
    """A row that can't be `Reported`, as its `status` names what it found."""

    @property
    def shortfall(self) -> Shortfall: ...


R = TypeVar("R", bound=Reported | Row)


@dataclass(frozen=True, eq=False, repr=False)
class Table(Derived, Generic[R]):
    """The rows that are ready, out of `size`, as a sequence. Each row has its own `complete`."""

    rows: tuple[R, ...]
    size: int
    network: Network | None = field(default=None, compare=False)

    @property
    def progress(self) -> float:
        return len(self.rows) / self.size if self.size else 1.0

    def _shortfall(self) -> Shortfall:
        if len(self.rows) < self.size:
            return Shortfall(Status.RUNNING, "The table is not filled yet.")
        parts = (row if isinstance(row, Reported) else row.shortfall for row in self.rows)
        lacking = [part for part in parts if part.status is not Status.COMPLETE]
        if not lacking:
            return Shortfall()
        count = f"{len(lacking):,} of {plural(self.size, 'row')} {'is' if len(lacking) == 1 else 'are'}"
        status = shortfall(*lacking).status
        reason = next(part.reason for part in lacking if part.status is status)
        return Shortfall(status, f"{count} incomplete. {reason}")

    def to_pandas(self) -> Any:
        """The rows as a pandas DataFrame, with a warning if any is incomplete.

        A column of edges' positions has one of their names beside it.
        """
        columns: dict[str, Sequence[Any]] = {}
        first: Any = self.rows[0] if self.rows else None
        for name in (item.name for item in fields(first) if item.repr) if first else ():
            columns[name] = values = [getattr(row, name) for row in self.rows]
            if self.network and name.rpartition("_")[2] == "edge":
                edges = self.network.edges
                columns[f"{name}_name"] = [None if at is None else edges[at].name for at in values]
        return data_frame(columns, self.network, incomplete=self.reason)

    def __iter__(self) -> Iterator[R]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, position: int) -> R:
        return self.rows[position]

    def __repr__(self) -> str:
        return f"<Table: {len(self.rows):,} of {self.size:,} rows{'' if self.complete else ', INCOMPLETE'}>"


def filled(
    items: Sequence[T], make_row: Callable[[T], Work[R]], network: Network | None = None
) -> Iterator[Table[R]]:
    """A table with a row for each item, as it grows. With the `network`, it can name the edges."""
    rows: list[R] = []

    def work() -> Work[None]:
        for item in items:
            rows.append((yield from make_row(item)))
            yield

    return paced(work(), lambda: Table(tuple(rows), len(items), network))
