"""What a host may tune. It travels in the environment, so that every process sees the same."""

import math
import os

from torusflow.model.errors import InputError
from torusflow.model.text import quoted

PREFIX, TIME_LIMIT, JOBS, FOLDER = (f"TORUSFLOW_{n}" for n in ("PREFIX", "TIME_LIMIT", "JOBS", "JOB_FOLDER"))


def time_limit() -> float:
    """The seconds that one search, or one other long job, may take."""
    return _positive(TIME_LIMIT, 60.0)


def most_jobs() -> int:
    """How many long jobs may run at once on this machine."""
    return math.ceil(_positive(JOBS, min(max(os.cpu_count() or 1, 3), 8)))


def _positive(name: str, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{name} is {quoted(text)}. Give a positive number.")
