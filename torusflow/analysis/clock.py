"""Pacing long work."""

import time

from torusflow.model.checks import finite
from torusflow.model.errors import InputError

REPORT_EVERY = 0.15


class Clock:
    """Says when a generator should report, and when it must stop."""

    def __init__(self, time_limit: float = 1e9) -> None:
        if finite(time_limit, "The time limit") <= 0:
            raise InputError(f"The time limit is {time_limit:g}. Give a positive number of seconds.")
        self.reason = f"The sampling stopped at its time limit of {time_limit:g} s."
        self._reported = time.monotonic()
        self._end = self._reported + time_limit

    @property
    def expired(self) -> bool:
        return time.monotonic() > self._end

    def due(self) -> bool:
        now = time.monotonic()
        if now - self._reported < REPORT_EVERY:
            return False
        self._reported = now
        return True
