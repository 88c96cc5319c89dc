"""Long analyses as generators that pause often, so that a caller can show progress or stop."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from torusflow.model.checks import finite
from torusflow.model.errors import InputError

T = TypeVar("T")
# Yields None wherever it can pause, and returns its answer.
Work = Generator[None, None, T]

REPORT_EVERY = 0.2
# For one of the many searches in a sweep.
SEARCH_TIME_LIMIT = 10.0


class Row(Protocol):
    @property
    def complete(self) -> bool: ...


R = TypeVar("R", bound=Row)


@dataclass(frozen=True, eq=False, repr=False)
class Table(Generic[R]):
    """The rows that are ready, out of `size`. Each row says whether its own search was complete."""

    rows: tuple[R, ...]
    size: int

    @property
    def progress(self) -> float:
        return len(self.rows) / self.size if self.size else 1.0

    @property
    def complete(self) -> bool:
        return len(self.rows) == self.size and all(row.complete for row in self.rows)

    def __iter__(self) -> Iterator[R]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, position: int) -> R:
        return self.rows[position]

    def __repr__(self) -> str:
        return f"<Table: {len(self.rows):,} of {self.size:,} rows{'' if self.complete else ', INCOMPLETE'}>"


def paced(work: Iterable[None], snapshot: Callable[[], T]) -> Iterator[T]:
    """Do the work, with a snapshot a few times a second and one at the end."""
    due = time.monotonic() + REPORT_EVERY
    for _ in work:
        if (now := time.monotonic()) > due:
            yield snapshot()
            # A snapshot that is slow to make or to draw must not starve the work.
            due = time.monotonic() + max(REPORT_EVERY, 3 * (time.monotonic() - now))
    yield snapshot()


def filled(items: Sequence[T], make_row: Callable[[T], Work[R]]) -> Iterator[Table[R]]:
    """A table with a row for each item, as it grows."""
    rows: list[R] = []

    def work() -> Work[None]:
        for item in items:
            rows.append((yield from make_row(item)))
            yield

    return paced(work(), lambda: Table(tuple(rows), len(items)))


def quietly(snapshots: Iterable[T]) -> Work[T]:
    """Pause at each snapshot of an inner analysis, and return the last."""
    for latest in snapshots:  # noqa: B007
        yield
    return latest


def last(snapshots: Iterable[T]) -> T:
    return deque(snapshots, 1)[0]


def checked_time_limit(seconds: float) -> float:
    if finite(seconds, "The time limit") <= 0:
        raise InputError(f"The time limit is {seconds:g}. Give a positive number of seconds.")
    return seconds
