"""A long search in the terminal: progress and Ctrl-C."""

import math
import shutil
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress

from torusflow.commands.common import tell
from torusflow.model.text import plural, winding_text
from torusflow.progress import Status, T
from torusflow.solver import Result

QUIET_SECONDS = 0.5
# Between lines of progress where standard error is no terminal, as in a log.
LOG_SECONDS, REPORT_SECONDS = 5.0, 2.0


def watched(results: Generator[Result, None, None]) -> Result:
    """The last result of a search, or after Ctrl-C the latest. Progress goes to standard error."""
    meter, latest = _Meter(), None
    try:
        with closing(results):
            for latest in results:
                if not latest.status.final:
                    meter.show(latest)
    except KeyboardInterrupt:
        if latest is None:
            raise
        latest = latest.ended(Status.STOPPED, "The search was interrupted.")
    finally:
        meter.clear()
    assert latest is not None, "a search yields at least its answer"
    return latest


def followed(reports: Iterator[T], words: Callable[[T], str]) -> T:
    """The last report of any long work, or after Ctrl-C the latest."""
    found, told = next(reports), time.monotonic()
    with suppress(KeyboardInterrupt):
        for found in reports:
            if time.monotonic() - told > REPORT_SECONDS:
                tell(f"{words(found)} Ctrl+C stops and lists them.")
                told = time.monotonic()
    return found


class _Meter:
    def __init__(self) -> None:
        self._next, self._width, self._announced = QUIET_SECONDS, 0, False

    def show(self, result: Result) -> None:
        effort = result.effort
        if result.count and not self._announced and effort.seconds >= QUIET_SECONDS:
            first, self._announced = result.solutions[0], True
            self.clear()
            angle = math.degrees(first.largest_angle)
            tell(f"First solution: winding {winding_text(first.winding)}, largest angle {angle:.2f}°.")
        if effort.seconds < self._next:
            return
        up_to = result.complete_up_to
        proved = f", all up to {math.floor(math.degrees(up_to))}°" if up_to else ""
        line = (
            f"Searching: about {math.floor(100 * effort.progress)}% in {effort.seconds:.0f} s, "
            f"{plural(result.count, 'solution')} so far{proved}. Ctrl-C stops."
        )
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        else:
            tell(line)
            self._next = effort.seconds + LOG_SECONDS

    def clear(self) -> None:
        if self._width:
            # Two more, for the ^C that a terminal echoes.
            print(f"\r{' ' * (self._width + 2)}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
