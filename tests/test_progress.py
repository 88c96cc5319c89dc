import itertools
import json

import pytest

from tests.solver.helpers import endless, tick
from torusflow import InputError, Status, gallery, search, solve
from torusflow.progress import Budget, paced
from torusflow.solver.snapshots import restore, snapshot


def test_a_budget_ends_work_at_its_limit_and_the_first_cause_stands(monkeypatch):
    tick(monkeypatch)
    budget = Budget(1, "The sampling")
    *early, end = paced(budget.run(itertools.repeat(None)), lambda: budget.status)
    assert len(early) > 3 and set(early) == {Status.RUNNING} and end is Status.TIME_LIMIT
    budget.stop(Status.STOPPED, "Later.")
    assert budget.reason == "The sampling stopped at its time limit of 1 s."


def test_work_that_ends_is_complete():
    budget = Budget()
    assert list(budget.run([1, 2])) == [1, 2] and (budget.status, budget.reason) == (Status.COMPLETE, "")


@pytest.mark.parametrize("limit", [0, -1, "soon", float("nan")])
def test_a_wrong_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="time limit"):
        Budget(limit)


def test_only_a_running_result_can_be_ended():
    running = next(search(endless()))
    running = restore(running.network, json.loads(json.dumps(snapshot(running))))
    ended = running.ended(Status.STOPPED, "Enough.")
    assert (running.status, ended.status, ended.reason) == (Status.RUNNING, Status.STOPPED, "Enough.")
    done = solve(gallery.load("pentagon"))
    assert done.status is Status.COMPLETE and done.ended(Status.STOPPED, "Enough.") is done
