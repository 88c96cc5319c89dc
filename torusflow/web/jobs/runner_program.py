"""The program of a runner: a low-priority process that does the jobs that it is handed, in turn.

It reads a job's key from standard input and writes a line when it is free again.
"""

import faulthandler
import logging
import os
import queue
import signal
import sys
import threading
from contextlib import closing, suppress

from torusflow import settings
from torusflow.solver import warm_up
from torusflow.web.jobs import on_server, runners, store, work


def run(key: str) -> None:
    """Do one job, until it ends or nobody asks for it any more."""
    if (task := store.task(key)) is None:
        return
    with closing(work.steps(key, task)) as steps:
        for _ in steps:
            if store.neglect(key) > 0:
                break


def cap_memory() -> None:
    """Where the system enforces this, as Linux does, a job past the cap gets a MemoryError."""
    if sys.platform != "win32":
        import resource

        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        cap = int(settings.job_memory() * 1e6)
        with suppress(ValueError, OSError):  # The host has set a lower one.
            resource.setrlimit(resource.RLIMIT_DATA, (cap, most))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle.
    # Keep the two pipes to the server apart from whatever a library reads or prints.
    orders, reports = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    logging.basicConfig()
    cap_memory()
    on_server.install()
    keys: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in orders:
            keys.put(line.strip())
        os._exit(0)  # The server has gone.

    threading.Thread(target=listen, daemon=True).start()
    warming = threading.Timer(0.5, lambda: busy or warm_up())
    busy = False
    warming.start()
    with open(os.devnull, "w") as nowhere, suppress(OSError):
        while True:
            print("free", file=reports)
            key = keys.get()
            busy = True
            # This timer needs no interpreter, so it ends even a stuck job whose server has gone.
            faulthandler.dump_traceback_later(runners.hard_limit() + 5, exit=True, file=nowhere)
            run(key)
            faulthandler.cancel_dump_traceback_later()
    os._exit(1)


if __name__ == "__main__":
    main()
