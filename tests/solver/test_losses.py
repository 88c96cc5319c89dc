"""Shifts, losses and limits together, against known values, closed forms and brute force."""

import math

import numpy as np
import pytest

from tests import brute_force as reference
from tests.support import MIXED, random_network, ring, with_new_fields
from torusflow import Edge, InputError, Network, Node, gallery, search, solution_bound, solve, solve_cell
from torusflow.analysis.methods.candidates import candidates
from torusflow.analysis.methods.convergence import trace_projection
from torusflow.analysis.methods.racing import race
from torusflow.numerics import matrices
from torusflow.progress import Status
from torusflow.solver import LoadPruning, problem_of
from torusflow.solver.lossy import tree
from torusflow.solver.scheduling import findings, part
from torusflow.solver.snapshots import restore, snapshot

RULES = ("slack", "spread", "spread", "generators", "slack")


def on_every_edge(network, **fields):
    return network.replace(edges=[edge.replace(**fields) for edge in network.edges])


def mixed(seed):
    """Every third network has other functions than the sine, and the rules take turns."""
    functions, gamma = (("sin", *MIXED), 1.3) if seed % 3 == 0 else (("sin",), (1.5, math.pi / 2)[seed % 2])
    plain = random_network(
        seed, cycles=2, stretch=5, load=0.25 if seed % 4 == 0 else 0.05, functions=functions, gamma=gamma
    )
    return with_new_fields(plain, seed, balance=RULES[seed % 5])


@pytest.fixture
def forced_pruning(monkeypatch):
    monkeypatch.setattr(part, "PRUNE_FROM", 0)
    monkeypatch.setattr(tree.LossyTree, "_is_small", lambda self, box: self._size(box) <= 1)


@pytest.mark.parametrize(("lag", "count"), [(0.5, 5), (0.53, 3), (1.0, 3), (1.1, 1)])
def test_losses_take_the_ring_of_12_its_solutions(lag, count):
    result = solve(on_every_edge(ring(12, balance="spread"), lag=lag))
    assert (result.count, result.complete) == (count, True)
    for solution in result.solutions:
        step = 2 * math.pi * solution.winding[0] / 12
        assert solution.losses == pytest.approx(24 * math.sin(lag) * (1 - math.cos(step)), abs=1e-12)
        assert solution.balancing == pytest.approx(solution.losses / 12, abs=1e-12)
        assert solution.loop_flows == pytest.approx(12 * math.cos(lag) * math.sin(step), abs=1e-12)
        rate = 2 * math.cos(lag) * math.cos(step) * (1 - math.cos(math.pi / 6))
        assert solution.decay_rate == pytest.approx(rate)


@pytest.mark.parametrize(("rating", "count"), [(0.4, 1), (0.6, 3), (0.9, 5)])
def test_ratings_limit_the_ring_of_12_only_when_enforced(rating, count):
    rated = on_every_edge(ring(12), rating=rating)
    result = solve(rated.replace(max_loading=1))
    assert (result.count, result.complete) == (count, True)
    overloads = [len(solution.overloaded) for solution in solve(rated).solutions]
    assert overloads == [0] * count + [12] * (5 - count)


@pytest.mark.parametrize(("shift", "count"), [(1, 1), (2, 2), (3, 2), (math.pi, 2)])
def test_a_shifter_on_the_triangle(shift, count):
    first, *others = ring(3).edges
    result = solve(ring(3).replace(edges=[first.replace(shift=shift), *others]))
    assert (result.count, result.complete) == (count, True)
    assert result.solutions.find([0]).angles == pytest.approx([-shift / 3] * 3)


def test_brute_force_finds_the_same_with_everything_mixed(forced_pruning):
    counts = []
    for seed in range(15):
        network = mixed(seed)
        result = solve(network)
        reference.assert_solves(result)
        reference.assert_same_solutions(result, reference.brute_force(network))
        assert result.count <= result.bound == solution_bound(network)
        effort = result.effort
        assert effort.ruled_out + effort.solved == effort.candidates
        counts.append((result.count, effort.ruled_out))
    found, ruled_out = np.array(counts).T
    assert (found == 0).any() and (found > 1).sum() > 5 and ruled_out.sum() > 15


def test_pruning_loses_nothing_on_a_mesh(monkeypatch):
    network = on_every_edge(gallery.load("honeycomb-2x2"), lag=0.1).replace(balance="spread")
    windings = [solution.winding for solution in solve(network).solutions]
    assert windings and set(windings) == {cell.winding for cell in candidates(network) if cell.solution}
    monkeypatch.setattr(tree, "FEW_CELLS", 0)
    monkeypatch.setattr(matrices, "DENSE_UP_TO", 0)
    assert [solution.winding for solution in solve(network).solutions] == windings


def test_candidates_for_a_range_of_injections_hold_those_of_each():
    network = mixed(1)
    pauses = LoadPruning(problem_of(network)).candidates(0, 0.2, 2)
    possible = {tuple(cell) for _, cells in pauses if cells is not None for cell in cells.tolist()}
    found = {s.winding for load in (0.2, 1, 2) for s in solve(network.replace(load=load)).solutions}
    assert found and found <= possible


def test_each_part_makes_up_for_its_own_losses():
    lines = [Edge("a", "b", 2, lag=0.3, source_offset=0.1), Edge("c", "d")]
    nodes = [Node("a"), Node("b", -0.5), Node("c", 0.2), Node("d", -0.2), Node("lone", 1)]
    (solution,) = solve(Network(nodes, lines, balance="slack")).solutions
    delta = math.asin(0.25 + math.sin(0.3)) - 0.3
    sent = 2 * (math.sin(delta - 0.3) + math.sin(0.3)) + 0.1
    assert solution.flows == pytest.approx([sent, 0.2])
    assert solution.target_flows == pytest.approx([-0.5, -0.2])
    assert solution.balancing == pytest.approx([sent, 0, 0, 0, -1])
    assert solution.cycle_flows == pytest.approx(0, abs=1e-12)


def test_an_empty_cell_names_the_limit_that_empties_it():
    lossy = on_every_edge(ring(12, balance="slack"), lag=0.3)
    assert "can only have the winding −2 to +2" in solve_cell(lossy, [3]).reason
    line = Network([Node("a", 0.9), Node("b", -0.9)], [Edge("a", "b")], balance="slack", max_loading=1.5)
    for fields, limit in (
        ({"lag": 0.3}, "90° less the lag"),
        ({"max_angle": 0.5}, "the angle limit set there"),
        ({"rating": 0.5}, "150% of the rating"),
    ):
        assert solve_cell(on_every_edge(line, **fields), []).reason == f"Edge a–b would pass {limit}."
    blocked = on_every_edge(line, rating=0.1, source_offset=1, target_offset=1)
    assert solve(blocked).complete and not solve(blocked).count
    assert "No angle" in solve_cell(blocked, []).reason


def test_a_search_that_is_cut_short_or_fails_says_so(monkeypatch):
    network = on_every_edge(gallery.load("pentagon-chain-4"), lag=0.01).replace(balance="spread")
    short = solve(network, max_cells=5)
    assert (short.count, short.status, short.effort.solved) == (5, Status.WORK_LIMIT, 5)
    assert solve(network, time_limit=1e-9).status is Status.TIME_LIMIT
    assert list(search(network))[-1].count == 81
    monkeypatch.setattr(findings, "MAX_SOLUTIONS", 7)
    assert (solve(network).count, solve(network).status) == (7, Status.MEMORY_LIMIT)
    monkeypatch.setattr(matrices, "_solved_densely", lambda _, right: np.full(right.shape, np.nan))
    failed = solve(network)
    assert failed.status is Status.UNDECIDED and "did not converge" in failed.reason
    assert solve_cell(network, [1, 0, 0, 0]).status == "undecided"


def test_lossy_solutions_are_sorted_filtered_and_restored():
    network = on_every_edge(gallery.load("pentagon-chain-4"), lag=0.01).replace(balance="spread")
    solutions = restore(network, snapshot(solve(network))).solutions
    assert solutions.where({0: 1, 2: -1}).total == 9
    angles = [solution.largest_angle for solution in solutions.sorted_by("largest_angle")[::10]]
    assert np.diff(angles).min() > -1e-9
    assert solutions.find([1, 0, -1, 0]).theta == pytest.approx(
        solve_cell(network, [1, 0, -1, 0]).solution.theta
    )


def test_what_losses_leave_no_meaning_is_refused():
    network = on_every_edge(ring(5, balance="slack"), lag=0.1)
    solutions = solve(network).solutions
    for refused in (
        lambda: solutions[0].energy,
        lambda: solutions.sorted_by("energy"),
        lambda: solve(network, method="projection"),
        lambda: solve_cell(network, [0], method="projection"),
        lambda: trace_projection(network, [0]),
    ):
        with pytest.raises(InputError, match="losses"):
            refused()


def test_the_race_with_losses():
    network = mixed(1)
    first = solve(network).solutions[0]
    lanes = race(network, first.theta + 0.01 * np.sin(np.arange(len(first.theta))))
    assert list(lanes) == ["damped-newton", "newton-raphson", "fsolve"]
    assert {(lane.outcome, lane.winding) for lane in lanes.values()} == {("solution", first.winding)}
    assert lanes["newton-raphson"].steps < 6
