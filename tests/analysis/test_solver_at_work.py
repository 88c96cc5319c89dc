import itertools
import math
import time

import numpy as np
import pytest

from tests import brute_force as reference
from tests.support import MIXED, random_network, ring, with_injections, with_new_fields
from torusflow import Edge, InputError, Network, gallery, solve, winding_vector
from torusflow.analysis import candidates, guaranteed_rate, race, start_map, trace_projection
from torusflow.analysis.methods.candidates import Box
from torusflow.figures import error_figure, race_figure, rate_figure, start_map_figure
from torusflow.solver.lossless.problem import Problem

PAPER_START = [0, math.pi / 3, math.pi / 2, 2 * math.pi / 3, 0]


@pytest.mark.parametrize("key", ["two-rings", "honeycomb-2x2", "ring12-right-angle", "triangle"])
def test_the_walk_through_the_box_finds_what_the_pruned_search_finds(key):
    network = gallery.load(key)
    cells, result = list(candidates(network)), solve(network)
    assert len({cell.winding for cell in cells}) == len(cells) == result.bound
    assert {cell.winding for cell in cells if cell.solution} == {s.winding for s in result.solutions}
    assert all(cell.overloaded and "would pass γ" in cell.reason for cell in cells if not cell.solution)


def test_a_huge_box_is_entered_anywhere():
    network = gallery.load("pentagon-chain-50")
    box = Box(Problem(network))
    assert next(candidates(network, offset=3**50 - 1)).winding == (-1,) * 50
    assert box.position(box.winding(10**20)) == 10**20
    assert box.position([2] * 50) is None


@pytest.mark.parametrize("seed", range(6))
def test_the_projection_error_obeys_its_bound_at_every_step(seed):
    network = random_network(seed, cycles=2, stretch=6, load=0.1, functions=MIXED, gamma=1.1)
    matrix = reference.incidence(network)
    for winding in [(0, 0), (1, 0), (1, -1)]:
        trace = trace_projection(network, winding)
        assert trace.converged
        assert 0 < trace.rate < 1
        assert (trace.errors <= trace.bound + 1e-12).all()
        assert (trace.errors[1:] <= trace.rate * trace.errors[:-1] + 1e-12).all()
        assert np.abs(trace.flows @ matrix.T - network.injections).max() < 1e-10


def test_the_trace_is_the_papers_iteration():
    network, gamma = gallery.load("two-rings"), 1.3
    trace, solution = trace_projection(network, [0, 1], gamma), solve(network).solutions.find([0, 1])
    matrix, least = reference.incidence(network), math.cos(gamma)
    circulating = np.eye(len(network.edges)) - np.linalg.pinv(matrix) @ matrix
    flow = solution.cut_flows
    for step in range(10):
        assert trace.flows[step] == pytest.approx(flow)
        assert trace.errors[step] == pytest.approx(np.linalg.norm(flow - solution.flows) / math.sqrt(least))
        flow = flow - least * circulating @ (np.arcsin(flow) - solution.angles)
    assert trace.theta[-1] == pytest.approx(solution.theta, abs=1e-7)


def test_a_trace_covers_parallel_edges_bridges_and_several_parts():
    edges = [*ring(6).edges, Edge(2, 1, 0.5, "linear"), Edge(6, 7), Edge(8, 9)]
    network = with_injections(Network(range(1, 11), edges, gamma=1.4), {1: 0.1, 7: -0.1, 8: 0.3, 9: -0.3})
    solution = solve(network).solutions.find([1])
    assert trace_projection(network, [1]).flows[-1] == pytest.approx(solution.flows, abs=1e-7)
    assert {lane.outcome for lane in race(network, solution.theta + 0.01 * np.arange(10)).values()} == {
        "solution"
    }


def test_the_rate_worsens_towards_the_limit_where_the_iteration_stands_still():
    gammas = [1.0, 1.3, 1.5]
    assert [guaranteed_rate(ring(12), gamma) for gamma in gammas] == pytest.approx(1 - np.cos(gammas))
    steps = [trace_projection(ring(12), [1], gamma).steps for gamma in gammas]
    assert steps[0] < steps[1] < steps[2]
    stuck = trace_projection(ring(12), [1], math.pi / 2)
    assert (stuck.rate, stuck.steps, stuck.converged) == (1, 0, False)
    short = trace_projection(ring(12), [1], max_steps=5)
    assert (short.steps, short.converged) == (5, False)


def test_newton_raphson_leaves_its_cell_for_an_unstable_state_from_the_papers_start():
    lanes = race(gallery.load("pentagon"), PAPER_START)
    plain = lanes["newton-raphson"]
    assert (plain.windings[0].tolist(), plain.winding, plain.outcome) == ([0], (1,), "unstable")
    steps = np.diff(plain.theta[-1], append=plain.theta[-1][0]) % (2 * math.pi)
    assert steps == pytest.approx(np.array([2, 1, 1, 1, 1]) * math.pi / 3)
    for method in ("projection", "newton"):
        assert (lanes[method].outcome, lanes[method].windings.any()) == ("solution", False)


@pytest.mark.parametrize("seed", range(8))
def test_the_convex_methods_settle_the_starts_cell_and_every_claim_is_true(seed):
    network = gallery.load("two-rings").replace(gamma=1.35)
    start = np.random.default_rng(seed).uniform(-math.pi, math.pi, 12)
    solutions, cell = solve(network).solutions, winding_vector(network, start)
    lanes = race(network, start)
    for method in ("projection", "newton"):
        assert (lanes[method].windings == cell).all()
        assert lanes[method].outcome == ("solution" if solutions.find(cell) else "empty")
    for lane in lanes.values():
        delta = reference.edge_angles(network, lane.theta[-1])
        if lane.outcome == "solution":
            assert delta == pytest.approx(solutions.find(lane.winding).angles, abs=1e-7)
        elif lane.outcome in ("stable", "unstable"):
            assert reference.incidence(network) @ np.sin(delta) == pytest.approx(network.injections, abs=1e-8)
            assert np.abs(delta).max() > network.gamma


def test_where_no_resting_state_exists_only_the_convex_methods_know():
    lanes = race(gallery.load("two-rings").replace(load=10, gamma=1.0), np.zeros(12))
    assert [lane.outcome for lane in lanes.values()] == ["empty", "empty", "unconverged", "unconverged"]


def test_the_map_agrees_with_the_papers_formula_for_newton_raphson():
    network, base = ring(5), np.array([0.1, 0, 0, 0.5, -0.3])
    chart, matrix = start_map(network, base, nodes=[3, 2], side=11), reference.incidence(network)
    checked = []
    for row, column in itertools.product(range(11), repeat=2):
        theta = base.copy()
        theta[[2, 1]] = chart.phases[[column, row]]
        first = winding_vector(network, theta)
        for _ in range(7):  # Longer runs are chaotic, and rounding decides their ends.
            delta = theta @ matrix
            theta = theta - np.linalg.pinv(matrix * np.cos(delta) @ matrix.T, 1e-10) @ matrix @ np.sin(delta)
        largest = np.abs(reference.edge_angles(network, theta)).max()
        if np.abs(matrix @ np.sin(theta @ matrix)).max() < 1e-11 and largest < 3:
            last = winding_vector(network, theta)
            assert chart.windings[chart.ends[row, column]] == last
            assert (chart.solved[row, column], chart.stayed[row, column]) == (largest <= 1.5, first == last)
            checked.append((first == last, largest <= 1.5))
    assert len(set(checked)) >= 3


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_plotly_accepts_the_figures_and_they_show_the_data(theme):
    network = gallery.load("pentagon")
    trace, lanes = trace_projection(network, [1]), race(network, PAPER_START)
    error, bound = error_figure(trace, theme).to_plotly().data
    assert (error.y, bound.y) == (pytest.approx(trace.errors, rel=1e-3), pytest.approx(trace.bound, rel=1e-3))
    guarantee = rate_figure(trace, theme).to_plotly().data[0]
    assert guarantee.customdata == pytest.approx(1 - np.cos(np.radians(guarantee.x)), abs=1e-3)
    assert [line.customdata[-1] for line in race_figure(lanes, theme).to_plotly().data] == [
        lane.steps for lane in lanes.values()
    ]
    picture = start_map_figure(start_map(network, PAPER_START, side=8), theme).to_plotly()
    assert np.shape(next(picture.select_traces({"type": "heatmap"})).z) == (8, 8)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: trace_projection(ring(5), [0, 0]), "1 number"),
        (lambda: trace_projection(ring(5), [0], max_steps=10**6), "20,000 steps"),
        (lambda: trace_projection(Network([1], []), []), "no edges"),
        (lambda: race(ring(5), [0]), "5 finite phases"),
        (lambda: race(ring(401), [0] * 401), "400 nodes"),
        (lambda: start_map(ring(5), [0] * 5, nodes=[1, 1]), "two different nodes"),
        (lambda: start_map(ring(5), [0] * 5, side=10**4), "512 starts"),
        (lambda: start_map(Network([1, 2], []), [0, 0]), "no edges"),
        (lambda: candidates(ring(5), offset=-1), "offset"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_lanes_are_timed_where_the_processor_clock_ticks_seldom(monkeypatch):
    for clock in ("thread_time", "process_time", "monotonic", "time"):
        monkeypatch.setattr(time, clock, lambda: 0.0156)
    assert all(lane.seconds > 0 for lane in race(gallery.load("pentagon"), PAPER_START).values())


@pytest.mark.parametrize("seed", range(3))
def test_the_methods_honour_shifts_and_limits(seed):
    network = with_new_fields(
        random_network(seed, cycles=2, stretch=6, load=0.05, gamma=1.3), seed, lags=False
    )
    expected = reference.brute_force(network)
    found = [cell.solution for cell in candidates(network) if cell.solution]
    assert len(found) == len(expected) > 0
    for solution in found:
        assert min(np.abs(solution.angles - angles).max() for angles in expected) < 1e-6
    first = found[0]
    trace = trace_projection(network, first.winding)
    assert trace.flows[-1] == pytest.approx(first.flows, abs=1e-6)
    assert network.law.angles(trace.theta[-1]) == pytest.approx(first.angles, abs=1e-6)
    lanes = race(network, first.theta + 0.01 * np.sin(np.arange(len(first.theta))))
    assert {(lane.outcome, lane.winding) for lane in lanes.values()} == {("solution", first.winding)}
