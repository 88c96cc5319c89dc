"""All that the channels and a job's work know of the job system.

A server keeps jobs in a folder and does them in processes. Another transport installs its own two parts.
"""

import hashlib
import re
from typing import Any, NamedTuple, Protocol

# The kinds of job: a network's search, a generator handler, and one call of a plain handler.
SEARCH, LONG, BRIEF = "search", "long", "brief"
# A job ends this many seconds after the last question; once dropped, after the second figure.
PATIENCE, AFTER_DROP = 4.0, 0.8


class Store(Protocol):
    """Open jobs and their latest outputs. Both are given as JSON and read back as data."""

    def post(self, key: str, task: str) -> None:
        """Open a job, unless it is open."""

    def want(self, key: str) -> bool:
        """Keep a job going. False if it is not open."""

    def drop(self, key: str) -> None:
        """Let a job end soon, unless someone else asks for it."""

    def publish(self, key: str, text: str) -> None:
        """Replace a job's output."""

    def output(self, key: str) -> dict[str, Any] | None:
        """The latest output, if there is one."""

    def discard(self, key: str) -> None:
        """Forget the output."""

    def stamp(self, key: str) -> tuple[str, int]:
        """A text that changes with the output, and the output's size. Empty and 0 if there is none."""


class Runners(Protocol):
    def attend(self, key: str) -> bool:
        """See that the open jobs are worked on. True if this one has to wait for others."""

    def tidy(self) -> None:
        """Forget old outputs now and then."""


class Jobs(NamedTuple):
    store: Store
    runners: Runners


_installed: list[Jobs] = []


def install(system: Jobs) -> None:
    _installed[:] = [system]


def jobs() -> Jobs:
    """The job system that the transport has installed."""
    return _installed[0]


def key_of(kind: str, task: str, size: int = 0) -> str:
    """KIND-SIZE-HASH, where the size is the network's nodes and edges."""
    return f"{kind}-{size}-{hashlib.sha256(task.encode()).hexdigest()[:40]}"


def is_key(value: object, *kinds: str) -> bool:
    """Whether something that a browser sent is a key of one of these kinds."""
    return isinstance(value, str) and bool(
        re.fullmatch(f"({'|'.join(kinds)})-[0-9]{{1,9}}-[0-9a-f]{{40}}", value)
    )
