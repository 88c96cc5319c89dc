"""The processes that a long search starts by itself."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import threadpoolctl
from threadpoolctl import threadpool_info, threadpool_limits

from tests.solver.helpers import endless
from tests.support import ring, with_function
from torusflow import InputError, gallery, search, solve
from torusflow.solver.lossless import tree
from torusflow.solver.pruning import compiled
from torusflow.solver.scheduling import parallel, schedule, workers

# It has no `__main__` guard. Its own turns wait for the worker, so the test doesn't depend on speed.
SCRIPT = """
import time
from torusflow import gallery, solve
from torusflow.solver.scheduling import parallel
from torusflow.solver.scheduling import schedule
from torusflow.solver.lossless import tree
print("started")
tree.SIEVE_BELOW, schedule.LONG_SECONDS, schedule.SECONDS_TO_GO = 5000, 0, 0
network = gallery.load("honeycomb-3x3")
alone = [solution.winding for solution in solve(network, workers=1).solutions]
lend, collect, returned = parallel.Tasks.lend, parallel.Tasks.collect, []
def patient(tasks, seconds):
    while tasks.workers._processes and not tasks.workers.ready:
        time.sleep(0.05)
    before = len(tasks._running)
    collect(tasks, 60)
    returned.append(len(tasks._running) < before and tasks.workers.ready)
parallel.Tasks.collect = patient
schedule.TURN_SECONDS = 0.001
together = solve(network, workers=2, time_limit=600)
print(together.complete, [solution.winding for solution in together.solutions] == alone, any(returned))
"""


@pytest.fixture
def started(monkeypatch):
    """The processes that searches start, which they now do at once."""
    assert compiled.warm_up()
    processes, start = [], workers.WorkerProcesses._start
    monkeypatch.setattr(
        workers.WorkerProcesses, "_start", lambda self: processes.append(start(self)) or processes[-1]
    )
    monkeypatch.setattr(schedule, "LONG_SECONDS", 0)
    monkeypatch.setattr(schedule, "SECONDS_TO_GO", -1)
    return processes


def test_a_script_without_a_guard_runs_once_and_gets_the_same_answer(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True
    )
    assert (done.stdout.split(), done.stderr) == (["started", "True", "True", "True"], "")


def test_closing_a_search_ends_its_workers(started):
    results = search(endless(), workers=2, time_limit=1e6)
    while not started:
        next(results)
    results.close()
    assert len(started) == 1 and started[0].poll() is not None


def test_a_worker_that_dies_loses_no_solution(started, monkeypatch):
    """This one says that it is ready, and ends at its first task."""
    code = f"import os; os.write(1, {workers._READY!r}); os.read(0, 1)"
    monkeypatch.setattr(compiled, "python_running", lambda _: ([sys.executable, "-S", "-c", code], {}))
    grow, lend, lent = workers.WorkerProcesses.grow, parallel.Tasks.lend, []

    def grow_and_wait(self):
        first = not started
        grow(self)
        while first and not self.ready:
            time.sleep(0.01)

    monkeypatch.setattr(workers.WorkerProcesses, "grow", grow_and_wait)
    monkeypatch.setattr(parallel.Tasks, "lend", lambda *a: lent.append(lend(*a)) or lent[-1])
    monkeypatch.setattr(schedule, "TURN_SECONDS", 0.001)
    monkeypatch.setattr(tree, "SIEVE_BELOW", 5000)
    result = solve(gallery.load("honeycomb-3x3"), workers=2, time_limit=600)
    assert (result.count, result.complete, any(lent)) == (157, True, True)


def test_python_functions_and_budgets_of_cells_stay_in_this_process(started):
    solve(with_function(endless(), lambda x: np.sin(x)), workers=2, time_limit=0.2)
    solve(endless(), workers=2, max_cells=2, time_limit=0.2)
    assert not started


def test_the_number_of_processes(monkeypatch):
    monkeypatch.setattr(workers, "_cores", lambda: 8)
    monkeypatch.delenv(workers.VARIABLE, raising=False)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(workers.worker_count, None).result() == 1
    monkeypatch.setattr(workers, "_runs_beside_others", lambda: False)
    assert (workers.worker_count(None), workers.worker_count(3)) == (8, 3)
    monkeypatch.setenv(workers.VARIABLE, "2")
    assert (workers.worker_count(None), workers.worker_count(3)) == (2, 3)
    monkeypatch.setenv(workers.VARIABLE, "many")
    with pytest.raises(InputError, match="TORUSFLOW_WORKERS is"):
        solve(ring(5))
    with pytest.raises(InputError, match="workers"):
        solve(ring(5), workers=0)


def test_a_long_search_with_one_worker_keeps_its_matrix_products_on_one_core(started, monkeypatch):
    def threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    seen, work_on = [], schedule.Schedule._work_on
    monkeypatch.setattr(
        schedule.Schedule, "_work_on", lambda *given: seen.append(threads()) or work_on(*given)
    )
    with threadpool_limits(2), closing(search(endless(), workers=1)) as reports:
        next(report for report in reports if len(seen) > 1)
        assert seen[-1] == {1} and threads() == {2} and not started


def test_the_loaded_libraries_are_not_listed_while_numba_loads(monkeypatch):
    """The two would wait for each other for ever."""
    assert compiled.warm_up()
    listed, controller = [], threadpoolctl.ThreadpoolController
    monkeypatch.setattr(threadpoolctl, "ThreadpoolController", lambda: listed.append(1) or controller())
    alone = workers.WorkerProcesses(0)
    alone.grow()
    with compiled._loader.busy, alone.on_one_core():
        assert not listed
    with alone.on_one_core():
        assert listed
