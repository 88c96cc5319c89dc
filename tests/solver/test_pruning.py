"""Every way of pruning, forced on, against a brute force that shares no code with the solver."""

import math

import networkx as nx
import numpy as np
import pytest

from tests import brute_force as reference
from tests.solver.helpers import PRUNING, prune_everything
from tests.support import MIXED, random_network, ring, with_function, with_new_fields
from torusflow import Edge, Network, gallery, solve
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.linear_model import Loops, linear_model
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.pruning import compiled
from torusflow.solver.scheduling import part

FIELDS = {
    "shifts": {"lags": False, "limits": False},
    "limits": {"lags": False, "shifts": False},
    "shifts and limits": {"lags": False},
    "shifts, lags and limits": {},
}


def sample(seed, fields, cycles=3):
    mixed = {"functions": MIXED, "gamma": 1.3} if seed % 3 == 2 else {"gamma": (1.5, math.pi / 2)[seed % 3]}
    network = random_network(seed, cycles=cycles, stretch=4, load=0.05 * (seed % 2), **mixed)
    return with_new_fields(network, seed, **FIELDS[fields])


def windings(result):
    assert result.complete
    return [solution.winding for solution in result.solutions]


@pytest.mark.parametrize("fields", FIELDS)
def test_each_way_of_pruning_equals_brute_force(fields, monkeypatch):
    assert compiled.warm_up()
    found = 0
    for network in (sample(seed, fields) for seed in range(4)):
        expected = reference.brute_force(network)
        found += len(expected)
        for way in PRUNING:
            with monkeypatch.context() as patch:
                prune_everything(patch, way)
                reference.assert_same_solutions(solve(network), expected)
    assert found >= 6


@pytest.mark.parametrize("fields", list(FIELDS)[:3])
def test_pruning_loses_nothing_among_thousands_of_cells(fields, monkeypatch):
    """Here the reference is Newton's method in every cell of the box."""
    assert compiled.warm_up()
    found = 0
    for network in (sample(seed, fields, cycles=6) for seed in range(6)):
        with monkeypatch.context() as patch:
            patch.setattr(part, "PRUNE_FROM", math.inf)
            whole = solve(network)
        found += whole.count
        # At a solution's largest angle, that solution lies exactly on the limit.
        edge = max([solution.largest_angle for solution in whole.solutions], default=network.gamma)
        for way in PRUNING:
            with monkeypatch.context() as patch:
                prune_everything(patch, way)
                pruned = solve(network, edge)
            assert windings(pruned) == windings(whole)
            assert pruned.effort.ruled_out + pruned.effort.solved == pruned.effort.candidates
    assert found > 20


@pytest.mark.parametrize("function", ["sin", "linear", {"fourier": [1, -0.3]}, np.tanh, lambda x: x + x**3])
def test_the_linear_model_holds_at_every_solution_and_refutes_other_cells(function):
    network = with_function(random_network(1, cycles=4, stretch=5, load=0.05), function)
    problem = Problem(network)
    cells = BlockCells.of(problem, int(np.argmax([len(block.p) for block in problem.blocks])))
    functions, (low, high) = cells.problem.functions, cells.box
    model = linear_model(Loops(cells), functions.low, functions.high, high)
    box = np.indices(high - low + 1).reshape(len(low), -1).T + low
    angles = np.array([solution.angles[cells.problem.block.links] for solution in solve(network).solutions])
    solved = np.unique(cells.cell(angles), axis=0)
    sums = 2 * math.pi * solved @ model.response.T
    assert len(solved) > 3 and ((model.least <= sums) & (sums <= model.greatest)).all()
    kept = model.unrefuted(box).tolist()
    assert all(cell in kept for cell in solved.tolist()) and len(kept) < len(box)


def test_half_of_an_unloaded_search_is_mirrored(monkeypatch):
    prune_everything(monkeypatch)
    network = Network.from_networkx(nx.hexagonal_lattice_graph(2, 3))
    boxes = []
    monkeypatch.setattr(
        compiled.Runner, "tighten", lambda *a, f=compiled.Runner.tighten: boxes.append(1) or f(*a)
    )
    mirrored, half = solve(network), len(boxes)
    monkeypatch.setattr(BlockCells, "symmetric", False)
    assert windings(solve(network)) == windings(mirrored) and half < 0.6 * (len(boxes) - half)


@pytest.mark.parametrize(("shift", "count"), [(1, 1), (2, 2), (3, 2), (math.pi, 2), (3 + 4 * math.pi, 2)])
def test_a_shifted_triangle(shift, count):
    assert solve(Network(range(3), [Edge(0, 1, shift=shift), (1, 2), (2, 0)])).count == count


@pytest.mark.parametrize(("rating", "count"), [(0.4, 1), (0.6, 3), (0.9, 5)])
def test_a_rated_ring(rating, count):
    edges = [edge.replace(rating=rating) for edge in ring(12).edges]
    assert solve(ring(12).replace(edges=edges, max_loading=1)).count == count
    assert solve(ring(12).replace(edges=edges)).count == 5


def test_a_cycle_that_cannot_close_and_parallel_edges_that_cannot_agree_leave_nothing():
    edges = [edge.replace(max_angle=0.1) for edge in ring(5).edges]
    unclosed = ring(5).replace(edges=[edges[0].replace(shift=2), *edges[1:]])
    at_odds = ring(5).replace(edges=[*edges, edges[0].replace(shift=1)])
    assert windings(solve(unclosed)) == windings(solve(at_odds)) == []


def test_rings_that_differ_only_in_a_shift_or_a_limit_keep_their_own_solutions():
    chain = gallery.load("pentagon-chain-4")
    rings = [[e for e in chain.edges if {e.source, e.target} <= set(cycle)] for cycle in solve(chain).cycles]
    changes = {rings[1][0]: {"shift": math.pi}, rings[2][0]: {"max_angle": 1.0}}
    changed = chain.replace(edges=[edge.replace(**changes.get(edge, {})) for edge in chain.edges])
    assert solve(changed).count == 3 * 2 * 1 * 3
