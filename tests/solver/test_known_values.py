"""Counts and angles that are known from closed forms or from a separate solver."""

import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from tests.brute_force import assert_solves
from tests.support import ring, with_injections
from torusflow import Edge, Network, gallery, solve, solve_cell

EXPECTED = json.loads((Path(__file__).parents[1] / "data" / "expected.json").read_text())


@pytest.mark.parametrize("key", EXPECTED)
def test_expected_solutions(key):
    result, expected = solve(gallery.load(key)), EXPECTED[key]
    assert (result.complete, result.count) == (True, expected["count"])
    assert_solves(result)
    if "largest_angle_of_each" in expected:
        angles = sorted(solution.largest_angle for solution in result.solutions)
        assert angles == pytest.approx(expected["largest_angle_of_each"], abs=1e-6)


@pytest.mark.parametrize("size", [*range(3, 18), 40, 101])
def test_ring_just_under_a_right_angle(size):
    result = solve(ring(size), math.pi / 2 - 1e-6)
    assert result.count == 2 * ((size - 1) // 4) + 1
    for solution in result.solutions:
        step = 2 * math.pi * solution.winding[0] / size
        assert solution.angles == pytest.approx([-step] * size, abs=1e-9)
        assert solution.loop_flows == pytest.approx([size * math.sin(step)], abs=1e-9)
        assert solution.energy == pytest.approx(size * (1 - math.cos(step)), abs=1e-9)
        assert solution.decay_rate == pytest.approx(math.cos(step) * (2 - 2 * math.cos(2 * math.pi / size)))


@pytest.mark.parametrize(("size", "turns"), [(5, 1), (4, 1), (12, 3), (12, 2), (7, 1), (49, 11), (400, 100)])
def test_solutions_exactly_on_the_limit_count(size, turns):
    gamma = 2 * math.pi * turns / size
    assert solve(ring(size), gamma).count == 2 * turns + 1
    assert solve(ring(size), gamma - 1e-6).count == 2 * turns - 1


@pytest.mark.parametrize("gamma", [2 * math.pi / 5, 1.4, math.pi / 2])
@pytest.mark.parametrize("size", [1, 2, 5, 20])
def test_pentagon_chain(size, gamma):
    result = solve(gallery.load(f"pentagon-chain-{size}"), gamma)
    assert (result.complete, result.count) == (True, 3**size)
    assert result.effort.candidates == 3 * size


@pytest.mark.parametrize("size", [20, 50])
def test_a_long_chain_is_paged_without_being_listed(size):
    solutions = solve(gallery.load(f"pentagon-chain-{size}")).solutions
    first = 3**size // 2
    page = solutions[first : first + 5]
    assert [solutions.position(solution.winding) for solution in page] == list(range(first, first + 5))
    for solution in [*page, solutions[-1]]:
        turning = np.count_nonzero(solution.winding)
        assert solution.energy == pytest.approx(turning * 5 * (1 - math.cos(2 * math.pi / 5)))
    assert solutions.where({0: 1, 3: -1}).total == 3 ** (size - 2)
    with pytest.raises(IndexError):
        solutions[3**size]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "graph", [nx.complete_graph(6), nx.complete_bipartite_graph(3, 4), nx.grid_2d_graph(4, 5)], ids=len
)
def test_short_cycles_allow_one_solution_at_most(graph, seed):
    rng = np.random.default_rng(seed)
    network = Network.from_networkx(graph, balance="spread", gamma=math.pi / 2 - 1e-6)
    network = network.replace(edges=[Edge(e.source, e.target, rng.uniform(0.5, 3)) for e in network.edges])
    network = with_injections(network, {name: rng.normal() for name in network.ids})
    results = [solve(network.replace(load=load)) for load in (0, 0.2, 50)]
    assert [(result.count, result.bound) for result in results] == [(1, 1), (1, 1), (0, 1)]


def test_hexagon_and_pentagon_that_share_an_edge():
    hexagon = ring(6)
    network = Network(range(1, 10), [*hexagon.edges, (1, 7), (7, 8), (8, 9), (9, 2)])
    assert solve(network, 1.5).count == 5
    angles = sorted(math.degrees(solution.largest_angle) for solution in solve(network, 1.57).solutions)
    assert len(angles) == 7
    assert angles[-2:] == pytest.approx([89.34, 89.34], abs=0.005)


def test_rts24_has_its_loop_flow_on_the_last_cycle_of_the_papers_basis():
    network = gallery.load("rts24-modified")
    result = solve(network)
    assert [solution.winding for solution in result.solutions] == [(0,) * 11, (0,) * 10 + (-1,)]
    assert (result.bound, solve(network.replace(cycles=None)).bound) == (3645, 729)


@pytest.mark.parametrize(
    ("load", "count"), [(0, 1), (0.946, 1), (0.947, 2), (1.676, 2), (1.677, 1), (4.113, 1), (4.114, 0)]
)
def test_rts24_under_a_scaled_load(load, count):
    result = solve(gallery.load("rts24-modified").replace(load=load))
    assert (result.complete, result.count) == (True, count)


def test_subdivided_k4_in_a_basis_that_is_not_integral():
    network = gallery.load("k4-subdivided")
    graph = nx.Graph((edge.source, edge.target) for edge in network.edges)
    tours = [cycle for cycle in nx.simple_cycles(graph) if len(cycle) == 12]
    own = network.replace(cycles=tours)
    result = solve(own)
    assert (result.complete, result.count, result.cycles) == (True, 19, tours)
    assert_solves(result)
    cells = [solve_cell(own, np.array(index) - 2) for index in np.ndindex(5, 5, 5)]
    assert sum(cell.status == "solved" for cell in cells) == 19
    assert "not integral" in solve_cell(own, [1, 0, 0]).reason
