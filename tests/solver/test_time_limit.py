"""No stretch of a large search goes without a look at the clock. Work is counted in calls, not seconds."""

import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import scipy.sparse.linalg  # noqa: F401 - loading it is no part of the work that is counted

from torusflow import Network, Status, cycle_basis, progress, search, solve
from torusflow.graph import basis, laplacian
from torusflow.graph.shape_cache import forget_shapes
from torusflow.solver.scheduling import part


def loaded(graph):
    graph.nodes[0]["p"], graph.nodes[5]["p"] = 0.1, -0.1
    return Network.from_networkx(graph)


@pytest.mark.parametrize("own_cycles", [False, True])
def test_the_set_up_looks_at_the_clock_all_along(own_cycles, monkeypatch):
    network = loaded(nx.random_regular_graph(4, 1200, seed=0))
    if own_cycles:
        network = network.replace(cycles=cycle_basis(network))
    forget_shapes()
    calls, looks = [0], [0]

    def count(frame, event, argument):
        calls[0] += event == "c_call"

    clock = SimpleNamespace(monotonic=lambda: looks.append(calls[0]) or len(looks) / 1000)
    for module in (progress, part):
        monkeypatch.setattr(module, "time", clock)
    sys.setprofile(count)
    try:
        next(result for result in search(network, time_limit=1e9) if result.count)
    finally:
        sys.setprofile(None)
    # A few passes over the edges may go unbroken, but nothing that grows faster.
    longest = np.diff(looks).max()
    assert longest < 30 * len(network.edges) < calls[0] / 4


def test_a_search_that_ends_in_its_set_up_builds_no_basis_for_its_answer(monkeypatch):
    forget_shapes()
    monkeypatch.setattr(basis, "minimum_cycles", None)
    result = solve(loaded(nx.random_regular_graph(4, 1200, seed=0)), time_limit=1e-9)
    assert (result.status, result.count, result.cycles) == (Status.TIME_LIMIT, 0, [])


def test_a_laplacian_that_would_fill_in_is_never_factored_whole(monkeypatch):
    """The long path defeats plain conjugate gradients, and the dense part would take long to factor."""
    monkeypatch.setattr(laplacian, "ITERATE_FROM", 100)
    monkeypatch.setattr(laplacian, "MAX_CORE", 50)
    monkeypatch.setattr(laplacian.Laplacian, "_direct", None)
    graph = nx.random_regular_graph(8, 300, seed=0)
    nx.add_path(graph, [0, *range(300, 1500), 1])
    sources, targets = np.array(graph.edges).T
    x = np.random.default_rng(0).normal(size=1500)
    p = nx.laplacian_matrix(graph, range(1500)) @ x
    steps = laplacian.Laplacian(1500, sources, targets, np.array([0])).solve(np.ones(len(sources)), p)
    next(steps)
    assert progress.finish(steps) == pytest.approx(x - x[0], abs=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_exact_elimination_finds_the_offsets_that_the_dense_inverse_does(seed, monkeypatch):
    cycles = basis.basis_of(Network.from_networkx(nx.random_regular_graph(3, 60, seed=seed)))
    winding = np.random.default_rng(seed).integers(-2, 3, len(cycles.cycles))
    expected = cycles.offsets(winding)
    monkeypatch.setattr(basis, "DENSE_CYCLES", 0)
    assert np.array_equal(cycles.offsets(winding), expected) and (cycles.winding(expected) == winding).all()
