import os
import subprocess
import sys
from pathlib import Path

from torusflow import gallery, solve
from torusflow.solver.pruning import compiled


def fresh_python(code, **environment):
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=root, env=os.environ | environment, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout.decode().split()


def test_small_networks_do_not_import_numba():
    code = """
import sys
from torusflow import gallery, solve
print(*(solve(gallery.load(key)).count for key in ("pentagon", "rts24-modified")), "numba" in sys.modules)
"""
    assert fresh_python(code) == ["3", "2", "False"]


def test_a_large_search_streams_and_stops_while_the_compiler_works(tmp_path):
    code = """
import threading
from tests.solver.helpers import endless
from torusflow import search
from torusflow.solver.pruning import compiled
compiling = threading.Event()
compiled.PATIENCE = 0
compiled._compile_in_child = lambda: (compiling.set(), threading.Event().wait())
network = endless()
first = next(result for result in search(network, time_limit=1e9) if result.count and compiling.is_set())
*_, last = search(network, time_limit=0.3)
print(first.count > 0, compiling.is_set(), compiled.ready(), "time limit" in last.reason)
"""
    assert fresh_python(code, NUMBA_CACHE_DIR=str(tmp_path)) == ["True", "True", "False", "True"]


def test_without_a_place_for_the_cache_it_compiles_all_the_same(monkeypatch):
    import numba

    def njit(signature, cache=False, **options):
        if cache:
            raise RuntimeError("cannot cache function 'tighten': no locator available")
        return lambda function: "uncached"

    assert compiled.warm_up()
    monkeypatch.setattr(numba, "njit", njit)
    assert compiled._compile(cached_only=True) == "uncached"


def test_searches_go_on_when_numba_fails(monkeypatch, caplog):
    def fail(cached_only=False):
        raise ImportError("no llvmlite")

    monkeypatch.setattr(compiled, "_loader", compiled._Loader())
    monkeypatch.setattr(compiled, "_compile", fail)
    assert not compiled.warm_up() and "no llvmlite" in caplog.text
    result = solve(gallery.load("honeycomb-3x3"))
    assert (result.count, result.complete) == (157, True)


def test_searches_go_on_without_threads_processes_or_numba():
    code = """
import subprocess, sys, threading
def refuse(*_, **__):
    raise RuntimeError("can't start new thread")
threading.Thread.start = subprocess.Popen = refuse
sys.modules["numba"] = None
from torusflow import gallery, solve
from torusflow.solver.pruning import compiled
compiled.PATIENCE = 0
result = solve(gallery.load("ieee57"))
print(result.count, result.complete, compiled.warm_up())
"""
    assert fresh_python(code) == ["1", "True", "False"]
