"""Edits keep the AC model, and the reactive bound excludes only what can't exist."""

import dataclasses

import numpy as np
import pytest

from tests.cases import matpower_case
from tests.grids.support import assert_same_angles, network_of, operating_solution, pypower_case, pypower_flow
from torusflow import Edge, gallery, read, solve, write
from torusflow.formats.grids.matpower.case import _Case
from torusflow.formats.grids.matpower.statements import statements
from torusflow.grid import ac_verdict, circuits, reactive_bound, with_circuit, with_losses
from torusflow.power.conversion import grid_network
from torusflow.power.grid import PV, REFERENCE, Branch, Bus, Generator, Grid


def megawatts_lost(network):
    return 100 * operating_solution(with_losses(network)).losses


def without(network, *ends):
    return network.replace(edges=[edge for edge in network.edges if {edge.source, edge.target} != {*ends}])


def injected(network, changes):
    return network.replace(nodes=[node.replace(p=node.p + changes.get(node.id, 0)) for node in network.nodes])


def test_the_losses_of_ieee_118():
    network = gallery.load("ieee118")
    edited = [network, without(network, "38", "65"), injected(network, {"89": -1, "10": 1})]
    assert [*map(megawatts_lost, edited)] == pytest.approx([132.863, 167.836, 127.990], abs=1e-3)


def edit_both(network, tables, rng):
    """One random edit, made in the network and by hand in PYPOWER's tables."""
    branch, kind = tables["branch"], rng.integers(4)
    edge = network.edges[rng.integers(len(network.edges))]
    rows = np.isin(branch[:, :2], [int(edge.source), int(edge.target)]).all(axis=1) & (branch[:, 10] > 0)
    if kind == 0:
        if len(set(without(network, edge.source, edge.target).parts)) > 1:
            return network
        branch[rows, 10] = 0
        return without(network, edge.source, edge.target)
    if kind == 1:
        branch[rows, 2:4] /= 1.3
        return network.replace(
            edges=[e.replace(weight=1.3 * e.weight) if e is edge else e for e in network.edges]
        )
    if kind == 2:
        generators = np.flatnonzero(tables["gen"][:, 0] == int(edge.target))
        table, row, column, sign = (
            ("gen", generators[0], 1, 1) if len(generators) else ("bus", int(edge.target) - 1, 2, -1)
        )
        tables[table][row, column] += sign * 8
        return injected(network, {edge.target: 0.08})
    ends = rng.choice(len(network.nodes), 2, replace=False) + 1
    tables["branch"] = np.r_[branch, [[*ends, 0.02, 0.3, 0, 0, 0, 0, 0, 0, 1, -360, 360]]]
    return with_circuit(network, *map(str, ends), r=0.02, x=0.3)


@pytest.mark.parametrize("seed", range(6))
def test_chains_of_edits_and_the_saved_case_agree_with_pypower(seed, tmp_path):
    tables, rng = pypower_case("case30"), np.random.default_rng(seed)
    network = network_of(tables)
    for _ in range(6):
        network = edit_both(network, tables, rng)
    flow = pypower_flow(tables)
    degrees = {f"{row[0]:g}": row[8] for row in flow["bus"]}
    assert_same_angles(operating_solution(with_losses(network)), degrees)

    with pytest.warns(UserWarning, match="grid alone"):
        write(network, tmp_path / "edited.m")
    case = _Case()
    for statement in statements((tmp_path / "edited.m").read_text()):
        case.follow(statement)
    saved = {"baseMVA": 100, "version": "2"} | {name[4:]: table for name, table in case.tables.items()}
    saved["gen"] = np.pad(saved["gen"], ((0, 0), (0, 11)))
    assert pypower_flow(saved)["bus"][:, 7:9] == pytest.approx(flow["bus"][:, 7:9], abs=1e-6)
    assert not read(tmp_path / "edited.m").doubts


def test_a_line_closes_again_and_parallel_circuits_go_one_at_a_time():
    network = gallery.load("ieee118")
    opened = with_losses(without(network, "38", "65"))
    assert [(one.source, one.target) for one in circuits(opened) if not one.in_service] == [("38", "65")]
    assert megawatts_lost(with_circuit(opened, 38, 65, 0, in_service=True)) == pytest.approx(
        132.863, abs=1e-3
    )
    tables = pypower_case("case118")
    tables["branch"][np.flatnonzero((tables["branch"][:, :2] == (89, 90)).all(axis=1))[1], 10] = 0
    expected = pypower_flow(tables)["branch"][:, [13, 15]].sum()
    assert megawatts_lost(with_circuit(network, 89, 90, 1, in_service=False)) == pytest.approx(
        expected, abs=1e-4
    )


def test_a_new_node_is_a_load_bus():
    network = gallery.load("ieee14")
    wider = injected(
        network.replace(nodes=[*network.nodes, "new"], edges=[*network.edges, Edge(14, "new", 5)]),
        {"new": -0.1},
    )
    verdict = ac_verdict(operating_solution(wider))
    assert verdict.status == "holds" and verdict.voltages[-1] < verdict.voltages[-2]


def test_the_order_of_losses_and_balance_makes_no_difference():
    network = gallery.load("ieee30")
    first, last = (
        with_losses(network.replace(balance="generators")),
        with_losses(with_losses(network).replace(balance="generators")),
    )
    assert first.weights == pytest.approx(last.weights)


@pytest.mark.parametrize(
    ("name", "needed", "available"),
    [
        ("case_ACTIVSg200.m", 2427, 1370),
        ("pglib_opf_case14_ieee.m", 1650, 101),
        ("pglib_opf_case118_ieee.m", 2193, 8135),
    ],
)
def test_the_bound_on_public_cases(name, needed, available):
    bound = reactive_bound(read(matpower_case(name)))
    assert (bound.needed_mvar, bound.available_mvar) == pytest.approx((needed, available), abs=1)
    assert bound.excludes_loop_flows == (needed > available)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_excludes_a_wound_state_that_just_keeps_its_limits(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(7, 16))
    buses = [
        Bus(str(i), demand=rng.uniform(0, 5), kind=PV if i else REFERENCE, min_voltage=1, max_voltage=1)
        for i in range(size)
    ]
    lines = [Branch(str(i), str((i + 1) % size), rng.uniform(0.2, 0.25), 0.001, 0.02) for i in range(size)]
    grid = Grid(tuple(buses), tuple(Generator(bus.id, 2.5, voltage=1.0) for bus in buses), tuple(lines))
    wound = ac_verdict(solve(grid_network(grid)).solutions.find([1]))
    voltages = wound.voltages * np.exp(1j * wound.theta)
    given = np.zeros(size)
    for i, line in enumerate(lines):
        for a, b in ((i, (i + 1) % size), ((i + 1) % size, i)):
            current = (voltages[a] - voltages[b]) / complex(
                line.resistance, line.reactance
            ) + 0.01j * voltages[a]
            given[a] += 100 * (voltages[a] * current.conjugate()).imag
    tight = [
        one._replace(min_reactive=0, max_reactive=q + 0.01)
        for one, q in zip(grid.generators, given, strict=True)
    ]
    network = grid_network(dataclasses.replace(grid, generators=tuple(tight)))
    verdict = ac_verdict(solve(network).solutions.find([1]))
    assert not reactive_bound(network).excludes_loop_flows and verdict.operable is True
    assert 0.7 * verdict.available_mvar < verdict.needed_mvar <= verdict.available_mvar


def test_rts_24s_loop_flow_is_proved_inoperable():
    assert ac_verdict(solve(gallery.load("rts24-modified")).solutions[1]).operable is False
