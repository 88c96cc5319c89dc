"""The paper's theorems, with the corrections in docs/mathematics.md, on seeded random networks."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from tests import brute_force as reference
from tests.support import MIXED, random_network, ring, with_injections
from torusflow import Edge, Network, solution_bound, solve, solve_cell

SEEDS = range(5)


def winding_network(seed, **settings):
    """Mixed functions, and cycles long enough that there are usually several solutions."""
    return random_network(seed, **{"stretch": 7, "load": 0.05, "functions": MIXED, "gamma": 1.25} | settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"cycles": 2},
        {"cycles": 2, "stretch": 5, "functions": ("sin",), "gamma": math.pi / 2},
        {"cycles": 3, "stretch": 1, "functions": ("linear",), "gamma": 3.0, "load": 0.5},
        {"cycles": 2, "stretch": 5, "functions": ("sin",), "gamma": 1.5, "load": 0.25},
    ],
    ids=["mixed", "right-angle", "linear", "loaded"],
)
def test_every_solution_that_brute_force_finds_and_no_other(settings):
    counts = []
    for seed in SEEDS:
        network = winding_network(seed, **settings)
        result = solve(network)
        reference.assert_same_solutions(result, reference.brute_force(network))
        reference.assert_solves(result)
        assert result.count <= solution_bound(network)
        counts.append(result.count)
    assert max(counts) > 1


@pytest.mark.parametrize("seed", SEEDS)
def test_an_elastic_network_has_the_solutions_of_its_flow_network(seed):
    flow = random_network(seed, cycles=2, stretch=6, load=0.05)
    springs = [(edge.source, edge.target, edge.weight, spring_energy) for edge in flow.edges]
    result = solve(Network.elastic(springs, {node.id: node.p for node in flow.nodes}))
    reference.assert_same_solutions(result, [solution.angles for solution in solve(flow).solutions])
    for solution in result.solutions:
        assert solution.edge_energies == pytest.approx(flow.weights * spring_energy(solution.angles))
        assert solution.energy == pytest.approx(solution.edge_energies.sum())


def spring_energy(delta):
    return 3 - np.cos(delta)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tree_has_a_solution_exactly_while_its_cut_flow_fits(seed):
    tree = winding_network(seed, cycles=0)
    flows = np.linalg.lstsq(reference.incidence(tree), tree.injections)[0]
    most = np.min(reference.flow_law(tree)(np.full(len(flows), tree.gamma)) / np.abs(flows))
    (solution,) = solve(tree.replace(load=most)).solutions
    assert solution.flows == pytest.approx(most * flows)
    assert solution.largest_angle == pytest.approx(tree.gamma)
    beyond = solve(tree.replace(load=most * 1.000001))
    assert (beyond.complete, beyond.count) == (True, 0)


@pytest.mark.parametrize("seed", range(3))
def test_each_cell_holds_one_solution_at_most(seed):
    """The dynamics runs downhill from many starts, and knows nothing of cells."""
    network = random_network(seed, cycles=2, stretch=4, load=0.05)
    matrix, result = reference.incidence(network), solve(network)
    theta = np.random.default_rng(seed).uniform(-math.pi, math.pi, (60, len(network.nodes)))
    for _ in range(4000):
        speed = network.injections - (network.weights * np.sin(theta @ matrix)) @ matrix.T
        theta += 0.2 * speed
    angles = reference.edge_angles(network, theta)
    rested = (np.abs(speed).max(axis=1) < 1e-8) & (np.abs(angles).max(axis=1) < network.gamma)
    assert rested.sum() > 20
    for phases, delta in zip(theta[rested], angles[rested], strict=True):
        winding = [round(reference.turns(network, phases, cycle)) for cycle in result.cycles]
        assert result.solutions.find(winding).angles == pytest.approx(delta, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_flows_split_into_one_cut_flow_and_distinct_cycle_flows(seed):
    network = winding_network(seed)
    matrix, solutions = reference.incidence(network), list(solve(network).solutions)
    weighted = network.weights[:, None] * matrix.T
    cut = weighted @ np.linalg.pinv(matrix @ weighted) @ network.injections
    assert solutions
    for solution in solutions:
        assert solution.cut_flows == pytest.approx(cut, abs=1e-10)
        assert solution.cut_flows + solution.cycle_flows == pytest.approx(solution.flows)
        assert np.abs(matrix @ solution.cycle_flows).max() < 1e-10
    for one, other in itertools.combinations(solutions, 2):
        assert one.winding != other.winding
        assert np.abs(one.flows - other.flows).max() > 1e-3


@pytest.mark.parametrize("seed", SEEDS)
def test_on_a_ring_the_loop_flow_grows_with_the_winding_number(seed):
    rng = np.random.default_rng(seed)
    network = ring(20, gamma=1.25, balance="spread")
    edges = [Edge(e.source, e.target, rng.uniform(1, 1.4), MIXED[rng.integers(3)]) for e in network.edges]
    network = with_injections(network.replace(edges=edges), {i: 0.05 * rng.normal() for i in network.ids})
    solutions = sorted(solve(network).solutions, key=lambda solution: solution.winding)
    assert len(solutions) >= 3
    assert (np.diff([solution.loop_flows[0] for solution in solutions]) > 0).all()


@pytest.mark.parametrize("seed", range(2))
def test_projection_and_newton_agree_on_every_cell(seed):
    network = winding_network(seed, cycles=2, gamma=1.0)
    reference.assert_same_solutions(
        solve(network, method="projection"), [solution.angles for solution in solve(network).solutions]
    )
    for winding in itertools.product((0, 1), repeat=2):
        newton, projection = (solve_cell(network, winding, method=m) for m in ("newton", "projection"))
        assert newton.status == projection.status != "undecided"
        assert set(newton.overloaded) == set(projection.overloaded)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_solutions_do_not_depend_on_basis_order_or_direction(seed):
    network, rng = winding_network(seed), np.random.default_rng(seed)
    angles = [solution.angles for solution in solve(network).solutions]
    fundamental = nx.cycle_basis(nx.Graph((edge.source, edge.target) for edge in network.edges))
    other = network.replace(
        nodes=[network.nodes[i] for i in rng.permutation(len(network.nodes))],
        edges=[Edge(e.target, e.source, e.weight, e.function) for e in network.edges],
        cycles=fundamental,
    )
    result = solve(other)
    reference.assert_same_solutions(result, [-delta for delta in angles])
    reference.assert_solves(result)
