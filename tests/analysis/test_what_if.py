"""Sweeps, outages, reinforcement and comparisons, against closed forms and plain loops over `solve`."""

import math

import networkx as nx
import numpy as np
import pytest

from tests.support import MIXED, random_network, ring
from torusflow import Edge, InputError, Network, Node, analysis, gallery, progress, solve
from torusflow.analysis.what_if.changes.outage import growing_outages

TWO_RINGS = gallery.load("two-rings")


def test_the_steps_of_a_ring_lie_at_whole_turns():
    steps = analysis.staircase(ring(12)).steps
    assert np.array(steps) == pytest.approx(np.array([(k * math.pi / 6, 2 * k + 1) for k in range(4)]))


@pytest.mark.parametrize(
    "network", [TWO_RINGS, random_network(2, stretch=5, functions=MIXED, gamma=1.0, load=0.05)]
)
def test_solve_agrees_on_and_just_below_each_step(network):
    stairs, below = analysis.staircase(network), 0
    assert len(stairs.steps) > 2
    for gamma, count in stairs.steps:
        assert solve(network, gamma).count == count == stairs.count(gamma)
        assert solve(network, gamma - 1e-7).count == below == stairs.count(gamma - 1e-7)
        below = count


def test_the_staircase_of_a_product_and_of_a_tree():
    assert [count for _, count in analysis.staircase(gallery.load("pentagon-chain-20")).steps] == [1, 3**20]
    line = Network([Node("a", 0.5), Node("b", -0.5)], [("a", "b")])
    assert analysis.staircase(line).steps == ((pytest.approx(math.pi / 6), 1),)
    assert analysis.staircase(line.replace(load=3)).steps == ()


def test_the_map_agrees_with_solve():
    table = analysis.count_map(TWO_RINGS, 0, 4, steps=4)
    assert table.complete and [column.load for column in table] == [0, 1, 2, 3, 4]
    for column in table:
        for gamma in (0.3, 1.2, 1.55):
            assert column.count(gamma) == solve(TWO_RINGS.replace(load=column.load), gamma).count


def test_a_weight_sweep_ends_where_the_edge_gives_out():
    line = Network([Node("a", 0.5), Node("b", -0.5)], [("a", "b")], gamma=1)
    diagram = analysis.weight_sweep(line, ("b", "a"), 0.1, 1.1)
    (curve,) = diagram.curves
    assert curve.ends == (True, False) and diagram.complete and diagram.progress == 1
    assert curve.values[0] == pytest.approx(0.5 / math.sin(1), abs=1e-6)
    assert all(point.count == (point.value >= curve.values[0]) for point in diagram.counts)


@pytest.mark.parametrize("load", [0, 0.5])
def test_a_transfer_along_the_injections_ends_at_the_capacities(load):
    network = gallery.load("ring12-asymmetric").replace(load=load)
    ends = {
        c.winding: c.values[-1] + load
        for c in analysis.transfer_sweep(network, 12, 3, -load, 2, steps=10).curves
    }
    assert ends == pytest.approx(
        {c.winding: c.capacity for c in analysis.capacities(network).cells}, abs=1e-5
    )


def test_a_sweep_counts_the_cells_that_it_does_not_draw():
    diagram = analysis.weight_sweep(gallery.load("pentagon-chain-4"), 0, 0.99, 1.01, steps=1)
    assert diagram.hidden and [point.count for point in diagram.counts] == [81, 81]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analysis.weight_sweep(TWO_RINGS, 0, 2, 1), "runs from 2 to 1"),
        (lambda: analysis.weight_sweep(TWO_RINGS, 0, 0, 1), "lowest weight is 0"),
        (lambda: analysis.weight_sweep(TWO_RINGS, 99, 1, 2), "no edge 99"),
        (lambda: analysis.weight_sweep(TWO_RINGS, (1, 7), 1, 2), "No edge joins"),
        (lambda: analysis.weight_sweep(TWO_RINGS, 0, 1, math.nan), "NaN"),
        (lambda: analysis.weight_sweep(TWO_RINGS, 0, 1, 2, steps=10**6), "1,000 or fewer"),
        (lambda: analysis.transfer_sweep(TWO_RINGS, 1, 1, 0, 1), "two different nodes"),
        (lambda: analysis.transfer_sweep(TWO_RINGS, 1, "x", 0, 1), "no node 'x'"),
        (lambda: analysis.transfer_sweep(Network(["a", "b"], []), "a", "b", 0, 1), "No path joins"),
        (lambda: analysis.count_map(TWO_RINGS, -1, 1), "load scale is -1"),
        (lambda: analysis.staircase(TWO_RINGS, 2.0), "too large"),
        (lambda: analysis.reinforcements(TWO_RINGS, 1), "strengthens nothing"),
        (lambda: analysis.reinforcements(TWO_RINGS, add=[(1, 99)]), "unknown node '99'"),
        (lambda: analysis.reinforcements(ring(5)), "nothing to scale"),
        (lambda: analysis.edge_extremes(solve(TWO_RINGS.replace(load=9))), "no solution"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_edge_extremes_equal_those_of_the_full_list():
    network = random_network(5, cycles=4, stretch=4, load=0.05)
    result = solve(network.replace(edges=[*network.edges, network.edges[0]]))
    most = analysis.edge_extremes(result)
    assert result.count > 4
    assert most.flows == pytest.approx(np.abs([s.flows for s in result.solutions]).max(axis=0))
    assert most.energies == pytest.approx(np.max([s.edge_energies for s in result.solutions], axis=0))
    for edge, winding in enumerate(most.windings):
        assert abs(result.solutions.find(winding).flows[edge]) == pytest.approx(most.flows[edge])


def test_outages_equal_a_plain_loop():
    network = random_network(7, cycles=2, load=0.55)
    graph = nx.Graph((edge.source, edge.target) for edge in network.edges)
    bridges = {frozenset(bridge) for bridge in nx.bridges(graph)}
    table = analysis.outages(network)
    assert table.complete and {row.status for row in table} == {"holds", "lost", "split"}
    for row, edge in zip(table, network.edges, strict=True):
        assert (row.status == "split") == ({edge.source, edge.target} in bridges)
        if row.status == "split":
            assert row.stranded == pytest.approx(sum(network.nodes[network.index[i]].p for i in row.cut_off))
            continue
        rest = network.replace(edges=[other for other in network.edges if other is not edge])
        solutions = solve(rest).solutions
        assert (row.count, row.status) == (len(solutions), "holds" if solutions else "lost")
        assert row.capacity == pytest.approx(analysis.capacities(rest).capacity)
        if solutions:
            best = min(solutions, key=lambda solution: solution.congestion)
            assert row.loading == pytest.approx(best.congestion / math.sin(network.gamma))
            worst = rest.edges.index(network.edges[row.worst_edge])
            assert abs(best.angles[worst]) == pytest.approx(best.largest_angle)


def test_an_outage_takes_one_of_two_parallel_edges_and_an_idle_spur_splits_harmlessly():
    nodes = [Node("a", 1.5), Node("b", -1.5), Node("spur")]
    network = Network(nodes, [("a", "b", 2), ("b", "a", 1), ("b", "spur")], gamma=math.pi / 2)
    rows = [(row.status, row.count, row.capacity, row.cut_off) for row in analysis.outages(network)]
    assert rows == [
        ("lost", 0, pytest.approx(2 / 3), ()),
        ("holds", 1, pytest.approx(4 / 3), ()),
        ("split", 1, pytest.approx(2), ("spur",)),
    ]


def test_a_balance_rule_does_not_hide_a_split():
    network = Network([Node("a", 0.6), Node("b")], [("a", "b")], balance="spread")
    (row,) = analysis.outages(network)
    assert (row.status, row.count, row.capacity, abs(row.stranded)) == ("split", 0, 0, pytest.approx(0.3))


def test_outages_fill_in_and_mark_searches_that_were_cut_short(monkeypatch):
    monkeypatch.setattr(progress, "REPORT_EVERY", -1)
    tables = list(growing_outages(TWO_RINGS, 1e-9))
    assert len(tables[0]) < len(tables[-1]) == 13
    assert not tables[-1].complete and not any(row.status == "lost" for row in tables[-1])


def test_braess():
    network = gallery.load("braess")
    rows = {row.edge.name: row for row in analysis.reinforcements(network, add=[(2, 4)])}
    assert analysis.capacities(network).find([0, 0, 0]).capacity == pytest.approx(1, abs=1e-6)
    assert rows["3–4"].after.zero_capacity == pytest.approx(0.957, abs=5e-4)
    assert rows["2–4"].after.zero_capacity == pytest.approx(0.951, abs=5e-4)
    assert [rows[name].braess for name in ("3–4", "2–4", "2–3")] == [True, True, False]
    stronger = network.replace(
        edges=[rows[edge.name].edge if edge.name == "3–4" else edge for edge in network.edges]
    )
    assert (solve(network).count, solve(stronger).count) == (1, 0)


def test_a_new_edge_replaces_the_networks_own_basis():
    network = ring(5, cycles=[[5, 4, 3, 2, 1]]).replace(nodes=[Node(1, 1), 2, Node(3, -1), 4, 5])
    row = analysis.reinforcements(network, add=[Edge(1, 3, 0.5)])[0]
    # The new edge reaches γ first, and the paths of two and three edges share that angle.
    assert row.after.capacity == pytest.approx(0.5 * math.sin(1.5) + math.sin(1.5 / 2) + math.sin(1.5 / 3))
    assert row.position is None and row.braess


def test_two_solutions_differ_by_a_cycle_flow():
    network = gallery.load("rts24-modified")
    first, second = solve(network).solutions
    found, rebuilt = analysis.difference(first, second), nx.DiGraph()
    rebuilt.add_edges_from(
        ((a, b) for e in network.edges for a, b in [(e.source, e.target), (e.target, e.source)]), f=0
    )
    for cycle, amount in zip(network.cycles, found.circulations, strict=True):
        for a, b in nx.utils.pairwise(cycle, cyclic=True):
            rebuilt[b][a]["f"] += amount
    flows = [rebuilt[e.source][e.target]["f"] - rebuilt[e.target][e.source]["f"] for e in network.edges]
    assert flows == pytest.approx(second.flows - first.flows, abs=1e-9) and found.divergence < 1e-9
    with pytest.raises(InputError, match="different networks"):
        analysis.difference(first, solve(network.replace(load=2)).solutions[0])


def pairs(comparison):
    return {tuple(state and state.winding for state in (m.before, m.after)) for m in comparison.matches}


def test_states_are_matched_by_phase_when_the_basis_turns_round():
    before = ring(7, cycles=[[1, 2, 3, 4, 5, 6, 7]])
    after = before.replace(nodes=before.nodes[::-1], cycles=[[7, 6, 5, 4, 3, 2, 1]])
    found = analysis.compare(solve(before), solve(after))
    assert pairs(found) == {((0,), (0,)), ((1,), (-1,)), ((-1,), (1,))} and found.changes == ()
    assert max(match.distance for match in found.matches) < 1e-9


def test_states_that_an_edit_loses_or_brings():
    closed = ring(5)
    found = analysis.compare(solve(closed), solve(closed.replace(edges=closed.edges[1:])))
    assert pairs(found) == {((u,), ()) for u in (0, 1, -1)} and found.changes == ("Edge 1–2 removed",)
    assert [match.fate.kind for match in found.matches] == ["kept", "merges", "merges"]
    grown = analysis.compare(solve(ring(8)), solve(ring(9), 1.45))
    assert pairs(grown) == {((u,), (u,)) for u in (-1, 0, 1)} | {(None, (2,)), (None, (-2,))}
    assert {"Node 9 added", "Edge 8–1 removed", "Edge 9–1 added"} < set(grown.changes)


def test_a_comparison_of_huge_or_unrelated_networks():
    chain = solve(gallery.load("pentagon-chain-20"))
    found = analysis.compare(chain, chain, limit=5)
    assert found.hidden and [m.distance for m in found.matches] == [0] * 5
    other = solve(Network(["a", "b"], [("a", "b")]))
    assert pairs(analysis.compare(solve(ring(3)), other)) == {((0,), None), (None, ())}
