"""The pruned search against brute force, and what it promises while it runs."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from tests.solver.helpers import prune_everything, tick
from tests.support import MIXED, random_network, ring
from torusflow import Edge, Network, Node, gallery, search, solve, solve_cell
from torusflow.solver.cell import examine
from torusflow.solver.lossless import batch, space
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.pruning import compiled
from torusflow.solver.results.run import Run
from torusflow.solver.scheduling import findings, part


def kinked(x):
    return np.sign(x) * np.minimum(3 * np.abs(x), 0.8 + 0.1 * np.abs(x))


def cubic(x):
    return x**3 + 0.05 * x


FAMILIES = {
    "sine": {"functions": ("sin",), "stretch": 4},
    "sine-loaded": {"functions": ("sin",), "stretch": 5, "load": 0.25},
    "mixed": {"functions": MIXED, "stretch": 5},
    "linear": {"functions": ("linear",), "stretch": 2},
    "callables": {"functions": (np.tanh, kinked, cubic, "sin"), "stretch": 4},
}


def brute_force(network):
    """Every cell of the whole box by the one-cell solver, which shares no code with the pruning."""
    problem = Problem(network)
    box = problem.basis.box(problem.gamma).tolist()
    cells = [examine(problem, u) for u in itertools.product(*(range(-b, b + 1) for b in box))]
    assert all(cell.status != "undecided" for cell in cells)
    return {cell.winding: cell.solution for cell in cells if cell.solution}


def windings(result):
    return [solution.winding for solution in result.solutions]


def sample(family, seed):
    """A network at the limit of its functions; every other one has parallel edges of another function."""
    settings = {"cycles": 3, "load": 0.06} | FAMILIES[family]
    network = random_network(seed, gamma=0, **settings)
    if seed % 2:
        twins = [Edge(e.target, e.source, 0.3, settings["functions"][-1]) for e in network.edges[::3]]
        network = network.replace(edges=(*network.edges, *twins))
    return network.replace(gamma=min(network.gamma_limit, 2.2 if family == "callables" else math.pi))


@pytest.mark.parametrize("family", FAMILIES)
def test_pruned_search_equals_brute_force(family, monkeypatch):
    assert compiled.warm_up()
    solutions = ruled_out = 0
    for network in (sample(family, seed) for seed in range(4)):
        expected = brute_force(network)
        assert set(windings(solve(network))) == set(expected)
        with monkeypatch.context() as patch:
            prune_everything(patch)
            result = solve(network)
            assert result.complete and sorted(windings(result)) == sorted(expected)
            for solution in result.solutions:
                assert np.allclose(solution.angles, expected[solution.winding].angles, atol=1e-6)
            effort = result.effort
            assert effort.ruled_out + effort.solved == effort.candidates
            solutions, ruled_out = solutions + result.count, ruled_out + effort.ruled_out
            # With γ at a solution's largest angle, that solution lies exactly on the limit.
            for gamma in sorted(s.largest_angle for s in expected.values())[::4]:
                within = {u for u, s in expected.items() if s.largest_angle <= gamma + 1e-10}
                assert set(windings(solve(network, gamma))) == within
    assert solutions >= 10 and ruled_out >= 10


@pytest.mark.parametrize("seed", range(4))
def test_pruning_loses_nothing_on_larger_graphs(seed, monkeypatch):
    assert compiled.warm_up()
    network = random_network(seed, cycles=6, stretch=4, load=0.05, gamma=math.pi / 2)
    prune_everything(monkeypatch)
    pruned = solve(network)
    monkeypatch.setattr(part, "PRUNE_FROM", math.inf)
    whole = solve(network)
    assert windings(pruned) == windings(whole) and pruned.count > 5
    assert pruned.effort.solved < whole.effort.solved / 3


def test_interpreted_and_compiled_loops_prune_alike(monkeypatch):
    assert compiled.warm_up()
    prune_everything(monkeypatch, "shaving alone")
    network = sample("mixed", 1)
    fast = solve(network)
    monkeypatch.setattr(compiled._loader, "tighten", None)
    monkeypatch.setattr(compiled, "INTERPRETED_WORK", 50)  # It pauses and resumes all the time.
    slow = solve(network)
    assert windings(slow) == windings(fast)
    assert slow.effort.ruled_out == fast.effort.ruled_out > 0


@pytest.mark.parametrize(
    ("network", "gamma", "count"),
    [
        (ring(5), 2 * math.pi / 5, 3),
        (ring(12), math.pi / 2, 7),
        (ring(12), 0, 1),
        (ring(1000), 1.5, 477),
        (gallery.load("k4-subdivided"), None, 19),
        (gallery.load("rts24-modified"), None, 2),
    ],
)
def test_known_counts_with_everything_pruned(network, gamma, count, monkeypatch):
    prune_everything(monkeypatch)
    result = solve(network, gamma)
    assert (result.count, result.complete) == (count, True)


def test_weights_over_many_orders_of_magnitude(monkeypatch):
    prune_everything(monkeypatch)
    network = sample("sine", 0).replace(load=0)
    edges = [Edge(e.source, e.target, 1e7 if i % 7 == 0 else 1) for i, e in enumerate(network.edges)]
    network = network.replace(edges=edges)
    result = solve(network)
    assert result.complete and result.count > 1 and set(windings(result)) == set(brute_force(network))


@pytest.mark.parametrize(("key", "count"), [("honeycomb-3x3", 157), ("ieee57", 1), ("ieee118", 1)])
def test_large_boxes_are_finished(key, count):
    assert compiled.warm_up()
    result = solve(gallery.load(key), 1.5)
    assert (result.count, result.complete) == (count, True)
    assert result.effort.solved < result.effort.candidates / 5


def test_blocks_that_look_alike_but_differ_keep_their_own_solutions():
    graph = nx.Graph()
    for first in range(0, 16, 4):
        nx.add_cycle(graph, range(first, first + 5))
    graph.edges[5, 6]["weight"] = 0.5
    graph.nodes[9]["p"], graph.nodes[10]["p"] = 0.5, -0.5
    network = Network.from_networkx(graph)
    assert set(windings(solve(network))) == set(brute_force(network))
    assert solve(network).count < 81


def fake_method(monkeypatch, run):
    def steps(problem, start):
        return run(start)
        yield

    monkeypatch.setattr(batch, "MAX_STEPS", 0)
    monkeypatch.setattr(space, "newton_steps", steps)


def test_a_cell_that_does_not_converge_is_undecided(monkeypatch):
    fake_method(monkeypatch, lambda start: Run(start + 9, False, []))
    result = solve(ring(5))
    assert (result.count, result.complete, result.effort.undecided) == (0, False, 3)
    assert "did not converge in 3 cells" in result.reason


def test_angles_that_fail_their_check_from_phases_are_not_counted(monkeypatch):
    fake_method(monkeypatch, lambda start: Run(0 * start, True, []))
    result = solve(ring(5))
    assert (windings(result), result.complete, result.effort.undecided) == ([(0,)], False, 2)


@pytest.fixture
def ticking(monkeypatch):
    tick(monkeypatch)
    assert compiled.warm_up()


def test_solutions_stream_from_the_zero_cell_on(ticking):
    results = list(search(gallery.load("honeycomb-3x3")))
    assert len(results) > 2 and not any(results[0].solutions[0].winding)
    assert [result.complete for result in results] == [False] * (len(results) - 1) + [True]
    for earlier, later in itertools.pairwise(results):
        assert earlier.count <= later.count and earlier.effort.progress <= later.effort.progress
        assert earlier.effort.ruled_out <= later.effort.ruled_out and earlier.effort.progress < 1
        assert later.effort.seconds - earlier.effort.seconds < 0.2
    assert results[0].count < results[-1].count == 157 and results[-1].effort.progress == 1


def test_the_time_limit_keeps_what_was_found(ticking):
    result = solve(gallery.load("honeycomb-3x3"), time_limit=0.05)
    assert 0 < result.count < 157 and not result.complete and "time limit of 0.05 s" in result.reason
    assert result.effort.ruled_out + result.effort.solved < result.effort.candidates


def test_the_time_limit_holds_inside_one_slow_cell(ticking):
    result = solve(gallery.load("rts24-modified"), 1.57, method="projection", time_limit=0.1)
    assert result.effort.seconds < 0.2 and not result.complete


@pytest.mark.parametrize(("key", "cells"), [("honeycomb-3x3", 5), ("pentagon-chain-4", 4), ("pentagon", 1)])
def test_a_budget_of_cells_goes_to_the_zero_cell_first(key, cells):
    result = solve(gallery.load(key), max_cells=cells)
    assert result.effort.solved == cells and not result.complete and not any(result.solutions[0].winding)


def test_a_budget_that_just_suffices_gives_a_complete_answer():
    assert solve(ring(5), max_cells=3).complete


def test_an_empty_block_completes_the_answer_however_large_the_others():
    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(6, 6))
    nx.add_cycle(graph, [0, "a", "b"])
    graph.nodes["a"]["p"], graph.nodes["b"]["p"] = 5, -5
    result = solve(Network.from_networkx(graph))
    assert (result.count, result.complete, result.effort.progress) == (0, True, 1)


def test_memory_limits(monkeypatch):
    network = Network([Node(1, 0.1), Node(2, -0.1), *range(3, 41)], ring(40).edges)
    expected = solve(network)
    monkeypatch.setattr(findings, "MAX_KEPT_ANGLES", 100)
    for ours, theirs in zip(solve(network).solutions, expected.solutions, strict=True):
        assert np.allclose(ours.angles, theirs.angles)
    monkeypatch.setattr(findings, "MAX_SOLUTIONS", 4)
    capped = solve(network)
    assert (capped.count, capped.complete) == (4, False) and "as it can keep" in capped.reason


@pytest.mark.parametrize("key", ["pentagon-chain-4", "rts24-modified", "spring-ring"])
def test_solutions_that_are_made_together_equal_those_made_alone(key):
    together = solve(gallery.load(key)).solutions[:40]
    for solution in together:
        alone = solve_cell(gallery.load(key), solution.winding).solution
        for name in ("theta", "angles", "flows", "loop_flows", "largest_angle", "energy"):
            assert getattr(solution, name) == pytest.approx(getattr(alone, name), abs=1e-7), name
