"""A server's jobs, as files in a folder that all its processes share.

A job has up to four files. KEY.job is the task, and exists while it is open. KEY.wanted is touched
whenever a browser asks. KEY.lock is held by whoever works on it. KEY.out is its latest output.
All are JSON or empty, and losing any of them only means that the work is done again.
"""

import json
import os
import re
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock

from torusflow.web.job_interface import AFTER_DROP, BRIEF, LONG, PATIENCE, SEARCH
from torusflow.web.jobs import folder

KEEP_SECONDS, KEEP_BYTES = 1800.0, 500_000_000
_OUR_FILE = re.compile(
    rf"({SEARCH}|{LONG}|{BRIEF})-\d+-[0-9a-f]{{40}}(-crashed)?\.(job|wanted|lock|out)(\.\d+\.\d+)?"
)


def _path(key: str, suffix: str) -> Path:
    return folder.path() / f"{key}.{suffix}"


def _write(path: Path, text: str) -> None:
    draft = path.with_name(f"{path.name}.{os.getpid()}.{threading.get_ident()}")
    draft.touch(0o600)
    draft.write_text(text, encoding="utf-8")
    # Windows can't replace a file while another process reads it.
    for _ in range(50):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(0.02)
    draft.replace(path)


def _read(path: Path) -> dict[str, Any] | None:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        return None


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _age(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except OSError:
        return float("inf")


def post(key: str, task: str) -> None:
    if not want(key):
        _write(_path(key, "wanted"), "")
        _write(_path(key, "job"), task)


def want(key: str) -> bool:
    if not _path(key, "job").exists():
        return False
    _path(key, "wanted").touch(0o600)
    return True


def drop(key: str) -> None:
    when = time.time() - PATIENCE + AFTER_DROP
    with suppress(OSError):
        os.utime(_path(key, "wanted"), (when, when))


def neglect(key: str) -> float:
    """The seconds since the job stopped being wanted; negative while it is."""
    return _age(_path(key, "wanted")) - PATIENCE


def task(key: str) -> dict[str, Any] | None:
    return _read(_path(key, "job"))


def close(key: str) -> None:
    _remove(_path(key, "job"))


def queue() -> dict[str, float]:
    """The open jobs that are wanted, with their ages, oldest first."""
    ages = {path.stem: _age(path) for path in folder.path().glob("*.job") if neglect(path.stem) < 0}
    return dict(sorted(ages.items(), key=lambda item: -item[1]))


def claim(name: str) -> BaseFileLock | None:
    """The lock of a job or a runner, now held, or None if it is taken. It ends with its process."""
    return folder.lock(_path(name, "lock"))


def publish(key: str, text: str) -> None:
    _write(_path(key, "out"), text)


def output(key: str) -> dict[str, Any] | None:
    return _read(_path(key, "out"))


def discard(key: str) -> None:
    _remove(_path(key, "out"))


def stamp(key: str) -> tuple[str, int]:
    try:
        status = _path(key, "out").stat()
    except OSError:
        return "", 0
    return f"{status.st_mtime_ns}-{status.st_ino}-{status.st_size}", status.st_size


def sweep() -> None:
    """Delete what is old, and the oldest of the rest while the folder is too large."""
    room = KEEP_BYTES
    files = (path for path in folder.path().iterdir() if _OUR_FILE.fullmatch(path.name))
    for age, path in sorted((_age(path), path) for path in files):
        with suppress(OSError):
            room -= path.stat().st_size
        if neglect(path.name.partition(".")[0]) < 60:
            continue
        if age > (KEEP_SECONDS if path.suffix == ".out" else 60) or room < 0:
            _remove(path)
