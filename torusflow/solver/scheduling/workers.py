"""Worker processes that a long search starts by itself.

Each is a fresh Python that imports only torusflow and reads tasks from a pipe. Unlike those of
`multiprocessing`, it never imports the caller's script, so that needs no `__main__` guard, and it ends
with the pipe if the caller dies.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any

from torusflow.model.checks import whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.text import quoted
from torusflow.solver.pruning import compiled

VARIABLE = "TORUSFLOW_WORKERS"
MAX_WORKERS = 256
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def worker_count(workers: int | None, what: str = "workers") -> int:
    """How many processes may search, the caller's among them."""
    if workers is None and (text := os.environ.get(VARIABLE, "").strip()):
        if not text.isdecimal() or len(text) > 9:
            raise InputError(f"{VARIABLE} is {quoted(text)}. Give a whole number of processes, such as 1.")
        workers, what = int(text), VARIABLE
    if workers is None:
        return 1 if _runs_beside_others() else min(_cores(), MAX_WORKERS)
    if (count := whole(workers, what, 1)) > MAX_WORKERS:
        raise LimitError(f"{what} is {count:,}; the limit is {MAX_WORKERS}. Give the number of cores.")
    return count


def _runs_beside_others() -> bool:
    """A caller in a thread or in a pool's process has already shared the cores out."""
    pools = sys.modules.get("multiprocessing")
    return threading.current_thread() is not threading.main_thread() or bool(pools and pools.parent_process())


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # A container sees all of its host's cores, but may have the time of only a few.
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return max(1, min(cores, round(quota / period)))
    return cores


class WorkerProcesses:
    """Up to `most` processes, started a few at a time. `ready` counts those that can take a task.

    module: where the tasks are defined. Each process imports it at once, so that no task waits for that.
    """

    def __init__(self, most: int, module: str = __name__) -> None:
        self._module = module
        self._most = most if compiled.can_start_python() else 0
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Any] | None] = queue.SimpleQueue()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._ready: set[int] = set()
        self._libraries: Any = None
        self._needed = False

    @property
    def ready(self) -> int:
        return len(self._ready)

    def grow(self) -> None:
        """Start about as many again, once those that were started are at work."""
        self._needed, started = True, len(self._processes)
        if self.ready < started:
            return
        for _ in range(min(started + 3, self._most - started)):
            try:
                self._processes.append(self._start())
                threading.Thread(target=self._serve, args=self._processes[-1:], daemon=True).start()
            except (OSError, RuntimeError):
                self._most = 0
                return

    def _start(self) -> "subprocess.Popen[bytes]":
        command, environment = compiled.python_running(
            f"import {self._module}, {__name__} as workers; workers.work()"
        )
        return subprocess.Popen(
            command,
            env=environment | dict.fromkeys(_ONE_THREAD, "1"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            process_group=0,  # Ctrl-C is meant for the search.
        )

    def _serve(self, process: "subprocess.Popen[bytes]") -> None:
        """Carry tasks to one process and its answers back, until either side ends."""
        assert process.stdin and process.stdout
        future = None
        try:
            # A site's start-up code may print, so the answers begin after a line of their own.
            next(line for line in process.stdout if line.endswith(_READY))
            self._ready.add(process.pid)
            while task := self._tasks.get():
                if task[0].set_running_or_notify_cancel():
                    future = task[0]
                    pickle.dump(task[1], process.stdin, pickle.HIGHEST_PROTOCOL)
                    process.stdin.flush()
                    future.set_result(pickle.load(process.stdout))
        except Exception as error:
            self._ready.discard(process.pid)
            if future and not future.done():
                future.set_exception(error)
        finally:
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    pipe.close()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((future, (function, arguments)))
        return future

    def on_one_core(self) -> AbstractContextManager[Any]:
        """Keep this process's matrix products off the other cores, once the search has proved long.

        Their threads would spin there and gain nothing. The limit is the whole process's, so it is left to
        the main thread.
        """
        in_main = threading.current_thread() is threading.main_thread()
        if not (self._needed and compiled.can_start_python() and (self._processes or in_main)):
            return nullcontext()
        if self._libraries is None:
            # Listing the loaded libraries deadlocks with a thread that is loading one.
            with compiled.loader_held() as is_held:
                if not is_held:
                    return nullcontext()
                from threadpoolctl import ThreadpoolController

                self._libraries = ThreadpoolController()
        return self._libraries.limit(limits=1)

    def close(self) -> None:
        for process in self._processes:
            self._tasks.put(None)
            process.kill()
        for process in self._processes:
            process.wait()


_READY = b"torusflow worker ready\n"


def work() -> None:
    """A worker's whole life. An error ends it, and the search then does that task itself."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    compiled.take_from_cache()
    answers.write(_READY)
    while True:
        answers.flush()
        function, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(function(*arguments), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        compiled.take_from_cache()
