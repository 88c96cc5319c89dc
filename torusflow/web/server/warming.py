"""Getting ready for large networks in the first lull after a page has been answered."""

import threading
import time

from torusflow.solver import warm_up
from torusflow.web.jobs import runners

LULL = 2.0

_once = threading.Lock()
_latest = 0.0


def note_answer() -> None:
    global _latest
    _latest = time.monotonic()
    if _once.acquire(blocking=False):
        threading.Thread(target=_warm, name="torusflow-warm", daemon=True).start()


def _warm() -> None:
    while (rest := _latest + LULL - time.monotonic()) > 0:
        time.sleep(rest)
    runners.start(1)
    warm_up()
