"""What a host may tune. It travels in the environment, so that every process sees the same."""

import math
import os
import re
from pathlib import Path

from torusflow.model.errors import InputError
from torusflow.model.text import quoted

PREFIX, TIME_LIMIT, JOBS, FOLDER = (f"TORUSFLOW_{n}" for n in ("PREFIX", "TIME_LIMIT", "JOBS", "JOB_FOLDER"))
LESSONS, JOB_MEMORY = "TORUSFLOW_LESSONS", "TORUSFLOW_JOB_MEMORY"
# A runner needs about half of this for its imports and compiled code.
LEAST_JOB_MEMORY = 500


def check() -> None:
    """Refuse a bad setting at the start, not in some user's request."""
    for setting in (prefix, time_limit, most_jobs, job_memory, lessons):
        setting()


def prefix() -> str:
    """The path that the app is served under, with a slash at either end."""
    parts = os.environ.get(PREFIX, "").strip("/").split("/")
    if parts == [""]:
        return "/"
    if not all(re.fullmatch(r"(?!\.)([\w.~@+-]|%[0-9A-F]{2})+", part, re.ASCII) for part in parts):
        raise InputError(
            f"The prefix is {quoted(os.environ[PREFIX])}. Give a path of letters, digits and - _ . ~ @ +, "
            "such as /courses/torusflow."
        )
    return f"/{'/'.join(parts)}/"


def time_limit() -> float:
    """The seconds that one search, or one other long job, may take."""
    return _positive(TIME_LIMIT, "--time-limit", 60.0)


def most_jobs() -> int:
    """How many long jobs may run at once on this machine."""
    return math.ceil(_positive(JOBS, "--jobs", min(max(os.cpu_count() or 1, 3), 8)))


def job_memory() -> float:
    """The megabytes that one long job may take."""
    megabytes = _positive(JOB_MEMORY, "--job-memory", 2000.0)
    if megabytes < LEAST_JOB_MEMORY:
        raise InputError(
            f"--job-memory (or {JOB_MEMORY}) is {megabytes:g}. Give {LEAST_JOB_MEMORY} MB or more."
        )
    return megabytes


def lessons() -> Path | None:
    """A teacher's folder of lessons."""
    text = os.environ.get(LESSONS)
    if text and not Path(text).is_dir():
        raise InputError(f"--lessons (or {LESSONS}) is {quoted(text)}. Name a folder that holds .md files.")
    return Path(text).resolve() if text else None


def _positive(name: str, flag: str, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        if 0 < float(text) <= 1e6:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{flag} (or {name}) is {quoted(text)}. Give a positive number, up to a million.")
