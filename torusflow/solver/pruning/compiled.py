"""Running the pruning loops: interpreted at first, compiled once that has paid for itself.

Importing numba takes longer than solving a small network, so nothing here does so until the
interpreter has been busy for a while. The compiling is left to a child process, which fills numba's
cache: it then holds up neither this one's threads nor its exit.
"""

import atexit
import logging
import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from torusflow.solver.pruning import kernel
from torusflow.solver.pruning.kernel import Rules, Scratch

# Seconds lost to the interpreter after which the compiled code is fetched.
PATIENCE = 0.5
# Steps to a call, for about 10 ms either way.
INTERPRETED_WORK, COMPILED_WORK = 10_000, 1_000_000
# The loops allocate nothing, so they need not count references to their arrays.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


class _NotCached(Exception):
    pass


class _Loader:
    """Fetches the compiled code, once, in a thread. `busy` is held while numba runs in this process."""

    def __init__(self) -> None:
        self.tighten: Callable[..., int] | None = None
        self.lost = 0.0
        self.done, self.busy = threading.Event(), threading.Lock()
        self._started_in: dict[int, threading.Thread] = {}

    def start(self) -> None:
        thread = threading.Thread(target=self._fetch, name="torusflow-compile", daemon=True)
        # A forked child has none of its parent's threads, so each process starts its own.
        if not self.done.is_set() and self._started_in.setdefault(os.getpid(), thread) is thread:
            try:
                thread.start()
            except RuntimeError:  # There are no threads, as in a browser, and so there is no numba.
                self.done.set()

    def _fetch(self) -> None:
        try:
            try:
                with self.busy:
                    self.tighten = _compile(cached_only=True)
            except _NotCached:
                _compile_in_child()
                with self.busy:
                    self.tighten = _compile()
        except Exception as error:
            logging.getLogger(__name__).warning("Large searches will be slow: numba failed (%s).", error)
        finally:
            self.done.set()


_loader = _Loader()
# Ending Python while LLVM runs can crash it, and a child forked then would inherit numba's locks.
atexit.register(_loader.busy.acquire)
if hasattr(os, "register_at_fork"):
    _release = _loader.busy.release
    os.register_at_fork(before=_loader.busy.acquire, after_in_parent=_release, after_in_child=_release)


def warm_up() -> bool:
    """Fetch the compiled loops and wait for them. False if numba fails; searches then stay interpreted."""
    _loader.start()
    _loader.done.wait()
    return ready()


def take_from_cache() -> None:
    """For a worker: load the compiled loops if they are there by now, and leave compiling to the parent."""
    _loader.lost = -math.inf
    if not ready():
        with suppress(Exception):
            _loader.tighten = _compile(cached_only=True)


@contextmanager
def loader_held() -> Iterator[bool]:
    """Keep the loading thread out of numba, unless it is there already. Yields whether that succeeded."""
    is_held = _loader.busy.acquire(blocking=False)
    try:
        yield is_held
    finally:
        if is_held:
            _loader.busy.release()


def ready() -> bool:
    return _loader.tighten is not None


class Runner:
    """Runs the loops for one search, and keeps count of the seconds it has lost to the interpreter."""

    def __init__(self) -> None:
        self._lost = 0.0

    def charge(self, seconds: float) -> None:
        self._lost += seconds
        _loader.lost += seconds
        if _loader.lost > PATIENCE:
            _loader.start()

    def tighten(self, rules: Rules, scratch: Scratch, shave: bool) -> int:
        """A short spell of `kernel.tighten`."""
        if _loader.tighten is not None:
            return _loader.tighten(rules, scratch, shave, COMPILED_WORK)
        if self._lost > PATIENCE and _loader.busy.locked():
            # A long search gains more by leaving the interpreter to the thread that loads.
            _loader.done.wait(0.02)
            return kernel.PAUSED
        began = time.perf_counter()
        # Python indexes a memoryview several times faster than it does an array.
        views = Rules(*(array.data for array in rules)), Scratch(*(array.data for array in scratch))
        status = kernel.tighten(*views, shave, INTERPRETED_WORK)
        self.charge(time.perf_counter() - began)
        return status


def _compile(cached_only: bool = False) -> Callable[..., int]:
    import numba
    from numba.core import event

    class StopAtMiss(event.Listener):
        def on_start(self, started: Any) -> None:
            if cached_only and started.data["dispatcher"].py_func is kernel.tighten:
                raise _NotCached

        def on_end(self, ended: Any) -> None:
            pass

    signature = _signature()
    try:
        with event.install_listener("numba:compile", StopAtMiss()):
            return numba.njit(signature, nogil=True, cache=True, **_OPTIONS)(kernel.tighten)
    except _NotCached:
        raise
    except Exception:
        # There is nowhere to keep a cache, or the one that is there is damaged.
        return numba.njit(signature, nogil=True, **_OPTIONS)(kernel.tighten)


@cache
def _signature() -> Any:
    """The types of `kernel.tighten`, once numba knows its helpers."""
    from numba import extending, types

    for helper in (kernel.propagate, kernel.lower, kernel.keep, kernel.undo):
        extending.register_jitable(forceinline=True, **_OPTIONS)(helper)
    floats, whole = types.float64[::1], types.uint32[::1]
    rules = [whole, whole, floats, whole, whole, whole, floats, floats, floats, floats, floats, whole]
    scratch = [floats, floats, whole, whole, whole, types.int64[::1]]
    arrays = types.NamedTuple(rules, Rules), types.NamedTuple(scratch, Scratch)
    return types.int64(*arrays, types.boolean, types.int64)


def can_start_python() -> bool:
    return (
        bool(sys.executable)
        and not getattr(sys, "frozen", False)
        and sys.platform not in ("emscripten", "wasi")
    )


def python_running(code: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment of a fresh Python that finds its modules where this one does."""
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return [sys.executable, "-P", "-c", code], os.environ | {"PYTHONPATH": path}


def _compile_in_child() -> None:
    """If this fails, the cache stays empty and the caller compiles for itself."""
    if not can_start_python():
        return
    command, environment = python_running(f"import {__name__} as compiled; compiled._compile()")
    with suppress(OSError, subprocess.SubprocessError):
        subprocess.run(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is meant for the search.
            timeout=300,
        )
