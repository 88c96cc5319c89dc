"""Capacities, against closed forms and against `solve`."""

import itertools
import math

import numpy as np
import pytest

from tests.support import MIXED, random_network
from torusflow import Edge, InputError, Network, Node, gallery, solve
from torusflow.analysis import branches, capacities
from torusflow.analysis.what_if.capacity import continuation
from torusflow.analysis.what_if.capacity.cell_capacity import headroom
from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.progress import filled, last
from torusflow.solver.results.run import Run

RIGHT = math.pi / 2


def loaded_chain(size):
    """Pentagons in a chain, with a flow from end to end."""
    chain = gallery.load(f"pentagon-chain-{size}")
    nodes = [Node(node.id, (i == 0) - (i == len(chain.nodes) - 1)) for i, node in enumerate(chain.nodes)]
    return chain.replace(nodes=nodes)


def windings_at(network, load):
    return {solution.winding for solution in solve(network.replace(load=load)).solutions}


@pytest.mark.parametrize(
    ("key", "gamma", "expected"),
    [
        ("ring12-symmetric", RIGHT, [0, 0.5, 1.5, 2, 1.5, 0.5, 0]),
        ("ring12-asymmetric", RIGHT, [0, 0.233956, 0.826352, 1.5, 1.939693, 1.5, 0]),
        ("ring12-asymmetric", 1.5, [0.216496, 0.800657, 1.476921, 1.928855, 1.303706]),
    ],
)
def test_the_rings(key, gamma, expected):
    found = capacities(gallery.load(key).replace(gamma=gamma))
    assert found.complete and found.cycles == [[str(i) for i in range(1, 13)]]
    cells = sorted(found.cells, key=lambda cell: cell.winding)
    assert [cell.winding[0] + len(expected) // 2 for cell in cells] == list(range(len(expected)))
    assert np.array([cell.ranges for cell in cells]) == pytest.approx(
        np.array([[(0, capacity)] for capacity in expected]), abs=1e-6
    )
    assert found.capacity == pytest.approx(max(expected), abs=1e-6)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_the_injections_does_not_matter(unit):
    ring = gallery.load("ring12-asymmetric")
    found = capacities(ring.replace(nodes=[Node(node.id, unit * node.p) for node in ring.nodes]))
    assert (found.count, found.complete, unit * found.capacity) == (5, True, pytest.approx(1.928855))


def test_the_path_that_fills_first_binds():
    network = gallery.load("ring12-asymmetric")
    found = capacities(network)
    assert [network.edges[edge].name for edge in found.find([0]).binding] == ["1–2", "1–12", "2–3"]
    assert len(found.find([2]).binding) == 9


@pytest.mark.parametrize("load", [0, 1, 3])
def test_both_ranges_of_rts24_whatever_the_present_load(load):
    zero, loop = capacities(gallery.load("rts24-modified").replace(load=load)).cells
    assert (zero.winding, loop.winding) == ((0,) * 11, (0,) * 10 + (-1,))
    assert np.ravel([zero.ranges, loop.ranges]) == pytest.approx([0, 4.1133, 0.9466, 1.6766], abs=5e-5)


RANDOM = [
    random_network(2, cycles=3, functions=MIXED, gamma=1.3),
    random_network(3, cycles=2, functions=("linear",), gamma=2.5),
    random_network(4, cycles=1, gamma=RIGHT),
    random_network(11, cycles=4, gamma=1.4),
    random_network(74, cycles=3, gamma=RIGHT),
    random_network(134, cycles=3, gamma=RIGHT),
]
RANDOM.append(
    RANDOM[4].replace(
        edges=[*RANDOM[4].edges, Edge(RANDOM[4].edges[0].target, RANDOM[4].edges[0].source, 30)]
    )
)


@pytest.mark.parametrize("network", RANDOM, ids=range(len(RANDOM)))
def test_solve_agrees_just_inside_and_outside_each_range(network):
    found = capacities(network)
    assert found.complete and found.count == len(found.cells)
    ends = {end for cell in found.cells for span in cell.ranges for end in span}
    loads = [end + step for end in ends for step in (-1e-6, 0, 1e-6) if end + step >= 0]
    for load in [*loads, *np.linspace(0, 1.2 * found.capacity, 15)]:
        promised = {c.winding for c in found.cells if any(a <= load <= b for a, b in c.ranges)}
        assert windings_at(network, load) == promised
    for cell in found.cells:
        angles = solve(network.replace(load=cell.capacity)).solutions.find(cell.winding).angles
        assert cell.binding and np.abs(angles[list(cell.binding)]) == pytest.approx(network.gamma, abs=1e-4)
    quick = last(filled([network], lambda network: headroom(network, 60)))[0]
    assert quick.capacity == pytest.approx(found.capacity)


def test_a_cell_with_two_narrow_ranges_away_from_zero():
    ranges = capacities(RANDOM[5]).find([0, -1, 1]).ranges
    assert len(ranges) == 2 and ranges[0][0] > 0.5 and all(high - low < 0.04 for low, high in ranges)


def test_a_tree_has_the_closed_form():
    tree = Network([Node("a", 2), Node("b", -0.5), Node("c", -1.5)], [("a", "b", 4), ("b", "c", 2)], gamma=1)
    (cell,) = capacities(tree).cells
    assert (cell.winding, cell.binding) == ((), (1,))
    assert cell.capacity == pytest.approx(2 * math.sin(1) / 1.5)


def test_blocks_combine_in_order_of_capacity():
    network = loaded_chain(3)
    found = capacities(network)
    assert {cell.winding for cell in found.cells} == set(itertools.product((-1, 0, 1), repeat=3))
    assert all(a.capacity >= b.capacity - 1e-8 for a, b in itertools.pairwise(found.cells))
    for load in (0.02, 0.1, 0.2, 0.5):
        assert windings_at(network, load) == {c.winding for c in found.cells if c.capacity >= load}
    assert [c.winding for c in capacities(network, limit=5).cells] == [c.winding for c in found.cells[:5]]


def test_twenty_pentagons_are_counted_without_being_listed():
    found = capacities(loaded_chain(20), limit=4)
    assert (found.count, len(found.cells), found.complete) == (3**20, 4, True)
    assert found.cells[0].winding == (0,) * 20


@pytest.mark.parametrize("network", [gallery.load("pentagon"), Network([], []), Network(["lone"], [])])
def test_nothing_to_scale(network):
    found = capacities(network)
    assert (found.scalable, found.cells, found.capacity) == (False, (), math.inf)


def test_no_angle_carries_no_load():
    (cell,) = capacities(gallery.load("ring12-asymmetric").replace(gamma=0)).cells
    assert cell.ranges == ((0, 0),)


def test_a_search_that_is_cut_short_says_so():
    found = capacities(gallery.load("rts24-modified"), time_limit=1e-9)
    assert not found.complete and "time limit" in found.reason and "INCOMPLETE" in repr(found)
    assert not branches(found).complete


def test_a_cell_that_does_not_converge_is_not_called_empty(monkeypatch):
    monkeypatch.setattr(continuation, "newton", lambda _, start, *a, **k: Run(start, False, [1.0]))
    found = capacities(gallery.load("ring12-asymmetric"))
    assert not found.complete and "did not converge in 5 cells" in found.reason


def test_bad_input():
    with pytest.raises(InputError, match="unbalanced"):
        capacities(Network([Node("a", 1), Node("b")], [("a", "b")]))
    with pytest.raises(InputError, match="time limit"):
        capacities(gallery.load("pentagon"), time_limit=0)


def test_branches_run_from_end_to_end_through_the_solvers_solutions():
    network = gallery.load("rts24-modified")
    found = capacities(network)
    zero, loop = branches(found).curves
    assert (zero.ends, loop.ends) == ((False, True), (True, True))
    assert (loop.values[0], loop.values[-1]) == found.cells[1].ranges[0] and len(loop.values) > 8
    for load, solution in list(zip(loop.values, loop.solutions, strict=True))[::4]:
        expected = solve(network.replace(load=load)).solutions.find(loop.winding)
        assert solution.flows == pytest.approx(expected.flows, abs=1e-7)


def test_the_zero_cell_is_drawn_even_if_it_is_not_among_the_best():
    diagram = branches(capacities(gallery.load("ring12-asymmetric"), limit=1))
    assert [curve.winding for curve in diagram.curves] == [(1,), (0,)] and diagram.hidden


def test_the_suggested_load_is_the_best_cells_capacity():
    assert diagnose(solve(gallery.load("ring12-asymmetric").replace(load=3)), 60).load == 1.928


def planted(steps, weights, gamma):
    """Rings through node 0, with the injections that give each ring's edges these angles at load 1."""
    edges, p = [], {0: 0.0}
    for angles, strengths in zip(steps, weights, strict=True):
        ring = [0, *range(len(p), len(p) + len(angles) - 1), 0]
        for (source, target), angle, weight in zip(itertools.pairwise(ring), angles, strengths, strict=True):
            edges.append(Edge(target, source, weight))
            p[target] = p.get(target, 0) + weight * math.sin(angle)
            p[source] -= weight * math.sin(angle)
    return Network([Node(*item) for item in p.items()], edges, gamma=gamma)


@pytest.mark.parametrize("seed", range(12))
def test_a_solution_with_two_angles_on_the_limit_lies_in_a_range(seed):
    rng, gamma = np.random.default_rng(seed), 1.3
    rests = rng.dirichlet(np.full(5, 200), 2) * (2 * math.pi - gamma)
    network = planted([[gamma, *rest] for rest in rests], 10 ** rng.uniform(-1, 1, (2, 6)), gamma)
    listed = capacities(network)
    for solution in solve(network).solutions:
        assert any(low - 1e-9 <= 1 <= high + 1e-9 for low, high in listed.find(solution.winding).ranges)
