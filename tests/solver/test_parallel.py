import multiprocessing
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from distributed import Client, LocalCluster

from tests.support import ring
from torusflow import Edge, InputError, Network, gallery, search, solve
from torusflow.solver.lossless import tree
from torusflow.solver.pruning import compiled
from torusflow.solver.scheduling import parallel, schedule


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    """Leave nearly all of the work to the executor, in many tasks."""
    assert compiled.warm_up()
    monkeypatch.setattr(schedule, "TURN_SECONDS", 0.001)
    monkeypatch.setattr(tree, "SIEVE_BELOW", 20_000)
    monkeypatch.setattr(parallel, "TASK_SECONDS", 0.005)


class Counted(Executor):
    def __init__(self, executor):
        self.executor, self.futures = executor, []

    def submit(self, function, *arguments):
        self.futures.append(self.executor.submit(function, *arguments))
        return self.futures[-1]


class Idle(Executor):
    def submit(self, function, *arguments):
        return Future()


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


def assert_same_answer(network, executor):
    counted = Counted(executor)
    alone, together = solve(network), solve(network, executor=counted)
    assert together.complete and len(counted.futures) > 1
    assert together.effort.ruled_out + together.effort.solved == alone.effort.candidates
    for ours, theirs in zip(together.solutions, alone.solutions, strict=True):
        assert ours.winding == theirs.winding and np.allclose(ours.angles, theirs.angles)


@pytest.mark.parametrize("network", [gallery.load("honeycomb-3x3"), ring(600)], ids=["honeycomb", "ring"])
def test_threads_give_the_same_answer(network):
    with ThreadPoolExecutor(3) as pool:
        assert_same_answer(network, pool)


def test_processes_give_the_same_answer(processes):
    assert_same_answer(gallery.load("honeycomb-3x3"), processes)


def test_a_local_dask_cluster_gives_the_same_answer():
    # In this process, to be quick; over TCP, so that every task is serialised.
    settings = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        assert_same_answer(gallery.load("honeycomb-3x3"), client.get_executor())


def test_a_function_that_cannot_be_pickled_is_named(processes):
    network = gallery.load("honeycomb-3x3")
    first, *rest = network.edges
    network = network.replace(edges=[Edge(first.source, first.target, 1, lambda x: np.sin(x)), *rest])
    with pytest.raises(InputError, match=r"<lambda> can't be sent to another process.*threads"):
        solve(network, executor=processes)


def test_the_time_limit_and_closing_cancel_the_tasks():
    network = Network.from_networkx(nx.hexagonal_lattice_graph(6, 6))
    counted = Counted(Idle())
    result = solve(network, executor=counted, time_limit=0.5)
    assert not result.complete and "time limit" in result.reason
    assert counted.futures and all(future.cancelled() for future in counted.futures)
    counted = Counted(Idle())
    results = search(network, executor=counted)
    while not counted.futures:
        next(results)
    results.close()
    assert all(future.cancelled() for future in counted.futures)


def test_something_that_is_no_executor_is_refused():
    with pytest.raises(InputError, match=r"concurrent\.futures"):
        solve(ring(5), executor=4)
