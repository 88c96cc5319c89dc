"""Running the pruning loops: interpreted at first, compiled once that has paid for itself.

Importing numba takes longer than solving a small network, so nothing here does so until the
interpreter has been busy for a while. Both ways run the same source.
"""

import logging
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from torusflow.solver import kernel
from torusflow.solver.kernel import Rules, Scratch

# Seconds of interpreted pruning after which the compiled code is fetched.
PATIENCE = 0.5
# Steps to a call, for about 10 ms either way.
INTERPRETED_WORK, COMPILED_WORK = 10_000, 1_000_000


class _Loader:
    def __init__(self) -> None:
        self.tighten: Callable[..., int] | None = None
        self.tried = False
        self.lost = 0.0
        self.lock = threading.RLock()
        self.thread: threading.Thread | None = None


_loader = _Loader()
if hasattr(os, "register_at_fork"):
    # A child forked halfway through would inherit numba's locks, held by a thread it doesn't have.
    _release = _loader.lock.release
    os.register_at_fork(before=_loader.lock.acquire, after_in_parent=_release, after_in_child=_release)


def warm_up() -> bool:
    """Compile the loops, or load them from numba's cache, and wait for that. Any thread may call it.

    False if numba can't be used here; searches then stay interpreted.
    """
    with _loader.lock:
        if not _loader.tried:
            try:
                _loader.tighten = _compile()
            except Exception as error:
                logging.getLogger(__name__).warning("Large searches will be slow: numba failed (%s).", error)
            _loader.tried = True
    return _loader.tighten is not None


def _compile() -> Callable[..., int]:
    import numba
    from numba.extending import register_jitable

    # The loops allocate nothing, and counting references to their arrays would triple their time.
    options: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
    for helper in (kernel.propagate, kernel.lower, kernel.keep, kernel.undo):
        register_jitable(forceinline=True, **options)(helper)
    floats, whole = numba.float64[::1], numba.uint32[::1]
    rules = [whole, whole, floats, whole, whole, whole, floats, floats, floats, floats, floats, whole]
    scratch = [floats, floats, whole, whole, whole, numba.int64[::1]]
    signature = numba.int64(
        numba.types.NamedTuple(rules, Rules),
        numba.types.NamedTuple(scratch, Scratch),
        numba.boolean,
        numba.int64,
    )
    try:
        return numba.njit(signature, nogil=True, cache=True, **options)(kernel.tighten)
    except Exception:
        # There is nowhere to keep a cache, or the one that is there is damaged.
        return numba.njit(signature, nogil=True, **options)(kernel.tighten)


def ready() -> bool:
    return _loader.tighten is not None


class Runner:
    """Runs the loops for one search, and keeps count of the seconds it has lost for want of compiling."""

    def __init__(self) -> None:
        self._lost = 0.0

    def charge(self, seconds: float) -> None:
        self._lost += seconds
        _loader.lost += seconds

    def tighten(self, rules: Rules, scratch: Scratch, shave: bool) -> int:
        """A short spell of `kernel.tighten`."""
        if not _loader.tried and _loader.lost > PATIENCE:
            thread = _loader.thread
            if thread is None or not thread.is_alive():
                # No daemon: ending Python while LLVM runs can crash it, and would leave no cache.
                thread = threading.Thread(target=warm_up, name="torusflow-compile", daemon=False)
                thread.start()
                _loader.thread = thread
            if self._lost > PATIENCE:
                # A long search gains more by leaving the interpreter to the compiler.
                thread.join(0.05)
                if not _loader.tried:
                    return kernel.PAUSED
        if _loader.tighten is not None:
            return _loader.tighten(rules, scratch, shave, COMPILED_WORK)
        began = time.perf_counter()
        # Python indexes a memoryview several times faster than it does an array.
        views = Rules(*map(memoryview, rules)), Scratch(*map(memoryview, scratch))
        status = kernel.tighten(*views, shave, INTERPRETED_WORK)
        self.charge(time.perf_counter() - began)
        return status
