"""Starting, feeding and ending the processes that do jobs.

A runner stays for the next job, with its imports, compiled code and cycle bases. Each has a numbered
lock in the job folder, which caps them across all web workers, and a thread of one worker to watch it.
"""

import atexit
import logging
import os
import queue
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from filelock import BaseFileLock

from torusflow import settings
from torusflow.progress import Status
from torusflow.web.job_interface import AFTER_DROP, BRIEF, SEARCH
from torusflow.web.jobs import folder, store
from torusflow.web.jobs.work import conclude, overtime

# This runner takes only brief jobs, so that they go on while long ones fill all the others.
BRIEF_RUNNER = 0
# The seconds that a job gets to end by itself, and that a runner other than the first stays idle.
GRACE, IDLE_SECONDS = 3.0, 120.0
THREAD_VARIABLES = (
    "TORUSFLOW_WORKERS",
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
CRASHED = "The work ended unexpectedly, perhaps for want of memory. Try a smaller network."

_posted, _ending = threading.Event(), threading.Event()
_swept = 0.0


def hard_limit() -> float:
    """The seconds after which a job is killed."""
    return settings.time_limit() + GRACE


def _admitted(jobs: Iterable[str]) -> list[str]:
    """The long jobs whose turn it is.

    Networks of one size leave a place free: that keeps one user's many panels from taking them all.
    """
    most, admitted = settings.most_jobs(), []
    taken: Counter[str] = Counter()
    for key in jobs:
        kind, size, _ = key.split("-")
        if kind != BRIEF and taken[size] < max(most - 1, 1):
            taken[size] += 1
            admitted.append(key)
    return admitted[:most]


def attend(key: str) -> bool:
    """See that there are runners for the open jobs. True if this one has to wait for others."""
    jobs, most = store.queue(), settings.most_jobs()
    brief, lasting = [name for name in jobs if name.startswith(BRIEF)], _admitted(jobs)
    # Brief jobs share a runner until they keep each other waiting.
    needed = len(lasting) + (len(brief) if brief and jobs[brief[0]] > GRACE else bool(brief))
    for number in range(1, min(needed, most) + 1):
        start(number)
    if needed > most:
        start(BRIEF_RUNNER)
    _posted.set()
    return key in jobs and key not in lasting + brief[: 1 + most - len(lasting)]


def start(number: int) -> None:
    """Start a runner, unless some worker has."""
    if lock := store.claim(f"runner-{number}"):
        threading.Thread(target=_keep, args=(number, lock), name="torusflow-runner", daemon=True).start()


def tidy() -> None:
    """Sweep the job folder now and then."""
    global _swept
    if time.monotonic() - _swept > 20:
        _swept = time.monotonic()
        store.sweep()


class _Runner:
    def __init__(self) -> None:
        if _ending.is_set():
            raise SystemExit
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "torusflow.web.jobs.runner_program"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | dict.fromkeys(THREAD_VARIABLES, "1") | {"PYTHONPATH": paths},
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        atexit.register(self._end_with_the_server)  # Before the job folder is removed.
        self._reports: queue.SimpleQueue[bool] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        self.started = self._reports.get()
        # Only now: a runner that starts at low priority on a busy machine keeps its first user waiting.
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self.process.pid, os.getpriority(os.PRIO_PROCESS, 0) + 10)

    def _end_with_the_server(self) -> None:
        """Its lock keeps the job folder until it has gone, and no other runner may take its place."""
        _ending.set()
        self.process.kill()
        self.process.wait()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            for _ in lines:
                self._reports.put(True)
        self._reports.put(False)

    def do(self, key: str) -> bool:
        """See one job through. False if that has cost the process."""
        assert self.process.stdin
        if not self.started:
            _crashed(key)
            return False
        deadline = time.monotonic() + hard_limit()
        with suppress(OSError):
            self.process.stdin.write(f"{key}\n".encode())
        while store.neglect(key) < GRACE and time.monotonic() < deadline:
            with suppress(queue.Empty):
                if not (alive := self._reports.get(timeout=0.1)):
                    _crashed(key)
                return alive
        self.end()
        if time.monotonic() >= deadline:
            conclude(key, Status.TIME_LIMIT, overtime())
        elif not key.startswith(SEARCH):
            store.discard(key)
        return False

    def end(self) -> None:
        assert self.process.stdin
        atexit.unregister(self._end_with_the_server)
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()


def _crashed(key: str) -> None:
    """A job may lose its runner once; the browser's next question opens it again."""
    marker = f"{key}-crashed"
    if store.stamp(marker)[0]:
        store.discard(marker)
        conclude(key, Status.MEMORY_LIMIT, CRASHED)
    else:
        store.publish(marker, "{}")


def _next_job(number: int) -> tuple[str, BaseFileLock] | None:
    jobs = store.queue()
    lasting = [] if number == BRIEF_RUNNER else _admitted(jobs)
    for key in jobs:
        fits = key in lasting or key.startswith(BRIEF)
        # A dropped job is not worth starting.
        if fits and store.neglect(key) < -AFTER_DROP and (lock := store.claim(key)):
            return key, lock
    return None


def _keep(number: int, place: BaseFileLock) -> None:
    """The life of one runner."""
    runner, home = None, folder.path()
    try:
        runner, worked = _Runner(), time.monotonic()
        alive = True
        while alive and folder.path() == home and (number == 1 or time.monotonic() - worked < IDLE_SECONDS):
            if runner.started and runner.process.poll() is not None:
                break
            if job := _next_job(number):
                key, lock = job
                try:
                    alive = runner.do(key)
                finally:
                    store.close(key)
                    lock.release()
                worked = time.monotonic()
            elif _posted.wait(0.05 if time.monotonic() - worked < 30 else 0.2):
                _posted.clear()
            tidy()
    except Exception:
        logging.getLogger(__name__).exception("A runner for long jobs failed")
    finally:
        if runner:
            runner.end()
        place.release()
