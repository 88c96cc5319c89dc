"""The tie to a case's data, the AC verdict, and sharing an imbalance."""

import json
import math

import numpy as np
import pytest

from tests.cases import matpower_case
from tests.grids.support import (
    assert_same_angles,
    case_text,
    network_of,
    operating_solution,
    pypower_case,
    pypower_flow,
)
from tests.support import ring
from torusflow import InputError, gallery, read, solve
from torusflow.analysis.grids.imbalance import sharing_advice
from torusflow.cli import main
from torusflow.formats.document import dumps, from_document
from torusflow.grid import ac_verdict, with_losses
from torusflow.power.conversion import grid_network
from torusflow.power.grid import PQ, PV, REFERENCE, Branch, Bus, Generator, Grid


def saved(network):
    return from_document(json.loads(dumps(network)))


def with_edge(network, position, **changes):
    edges = list(network.edges)
    edges[position] = edges[position].replace(**changes)
    return network.replace(edges=edges)


def grid_ring(size, held, demand=0):
    """A ring whose every `held`-th bus holds its voltage."""
    kinds = [REFERENCE, *(PQ if i % held else PV for i in range(1, size))]
    buses = tuple(Bus(str(i), demand, kind=kind) for i, kind in enumerate(kinds))
    branches = tuple(Branch(str(i), str((i + 1) % size), 0.1) for i in range(size))
    return grid_network(Grid(buses, tuple(Generator(b.id) for b in buses if b.kind != PQ), branches))


def test_a_loop_flow_holds_with_the_sag_of_the_closed_form():
    # Empty buses lie evenly on the chord between the voltages of two held ones.
    for held, lowest in ((2, math.cos(math.pi / 6)), (3, math.sqrt(5) / 3)):
        verdict = ac_verdict(solve(grid_ring(12, held)).solutions.find([-1]))
        assert (verdict.status, verdict.winding) == ("holds", (-1,))
        assert verdict.lowest_voltage == pytest.approx(lowest)
        assert int(verdict.lowest_bus) % held and ("far below" in verdict.text) == (held == 3)


def test_it_moves_or_is_not_found():
    moved = ac_verdict(solve(grid_ring(9, held=2, demand=5)).solutions.find([1]))
    assert (moved.status, moved.winding) == ("moves", (0,)) and "another cell" in moved.text
    # With one held bus and no demand, any flow needs a bus at zero voltage.
    assert ac_verdict(solve(grid_ring(5, held=5)).solutions.find([1])).status == "not found"
    line = Grid((Bus("a", kind=REFERENCE), Bus("b", 60)), (Generator("a"),), (Branch("a", "b", 1.0),))
    # At fixed voltages the line carries up to 100 MW; to a bus that sags, only 50.
    verdict = ac_verdict(solve(grid_network(line)).solutions[0])
    assert (verdict.status, verdict.lowest_voltage) == (
        "not found",
        None,
    ) and "proves nothing" in verdict.text


def test_the_verdict_follows_the_load_the_slack_and_a_shift():
    tables = pypower_case("case14")
    network = saved(with_edge(network_of(tables), 3, shift=0.1).replace(load=1.5, slack=["2"]))
    verdict = ac_verdict(operating_solution(network))
    tables["bus"][:, 2:4] *= 1.5
    tables["gen"][:, 1] *= 1.5
    tables["bus"][:2, 1], tables["branch"][3, 9] = (2, 3), math.degrees(0.1)
    flow = pypower_flow(tables)
    assert verdict.status == "holds" and verdict.voltages == pytest.approx(flow["bus"][:, 7], abs=1e-7)
    assert verdict.theta == pytest.approx(np.radians(flow["bus"][:, 8] - flow["bus"][0, 8]), abs=1e-7)


@pytest.mark.parametrize("rule", ["slack", "spread", "generators"])
def test_under_every_rule_the_lossy_operating_solution_is_the_ac_state(rule):
    solution = operating_solution(saved(with_losses(gallery.load("ieee30").replace(balance=rule))))
    assert_same_angles(
        solution, dict(zip(solution.network.ids, np.degrees(ac_verdict(solution).theta), strict=True))
    )


def test_the_switch_goes_both_ways_and_keeps_what_the_user_set():
    network = with_edge(gallery.load("ieee30"), 2, shift=0.05, rating=0.123).replace(
        gamma=1, load=0.9, name="Mine"
    )
    lossy = saved(with_losses(network))
    assert lossy.lossy and (lossy.edges[2].shift, lossy.edges[2].rating) == pytest.approx((0.05, 0.123))
    back = with_losses(lossy, False)
    assert back.weights == pytest.approx(network.weights) and back.nodes == network.nodes
    assert (back.name, back.gamma, back.load) == ("Mine", 1, 0.9) and not back.lossy


def test_without_an_ac_flow_the_tables_voltages_are_used():
    line = Grid((Bus("a", kind=REFERENCE), Bus("b", 60)), (Generator("a"),), (Branch("a", "b", 1.0, 0.1),))
    lossy = with_losses(grid_network(line))
    assert "did not converge" in lossy.doubts[0].text and lossy.weights == pytest.approx(
        [1 / math.hypot(1, 0.1)]
    )
    assert not with_losses(lossy, False).doubts


def test_an_edit_without_a_meaning_is_named():
    edited = with_edge(gallery.load("ieee14"), 0, function="linear")
    for ask in (lambda: with_losses(edited), lambda: ac_verdict(operating_solution(edited))):
        with pytest.raises(InputError, match="edge 1–2 is no sine"):
            ask()


def test_a_network_without_a_case_or_with_a_damaged_one():
    with pytest.raises(InputError, match="holds no grid data"):
        with_losses(ring(5))
    network = grid_ring(4, held=2)
    buses = network.case["buses"]
    for case in (
        {"pypower": "os"},
        {"buses": 3},
        network.case | {"buses": buses | {"kind": ["x"] * 4}},
        network.case | {"buses": buses | {"demand": [None] * 4}},
        network.case | {"buses": buses | {"id": [[]] * 4}},
        network.case | {"losses": [1]},
    ):
        with pytest.raises(InputError, match="damaged"):
            with_losses(network.replace(case=case))


def undispatched():
    tables = pypower_case("case9")
    tables["gen"][:, 1], tables["branch"][0, 3] = 0, 0.4
    return tables


def test_sharing_is_suggested_only_where_it_helps():
    network = network_of(undispatched())
    assert solve(network).count == 0 and "315 MW" in sharing_advice(network)
    assert sharing_advice(network.replace(load=30)) == ""


def test_pglib_179_has_a_solution_once_its_imbalance_is_shared():
    network = read(matpower_case("pglib_opf_case179_goc.m"))
    assert solve(network).count == 0 and "generators share it" in sharing_advice(network)


def test_the_command_line(tmp_path, capsys):
    path = tmp_path / "case.m"
    path.write_text(case_text(pypower_case("case14")))
    assert main(["solve", str(path), "--losses", "--ac", "--json"]) == 0
    (solution,) = json.loads(capsys.readouterr().out)["solutions"]
    assert solution["flows"][0]["flow"] == pytest.approx(1.568829, abs=1e-6)
    assert (solution["ac"]["status"], solution["ac"]["lowest_bus"]) == ("holds", "3")
    assert main(["solve", str(path), "--ac"]) == 0 and "holds in the same cell" in capsys.readouterr().out
    path.write_text(case_text(undispatched()))
    assert main(["solve", str(path)]) == 0 and "--balance generators" in capsys.readouterr().out
    path.write_text(dumps(ring(5)))
    for flag in ("--ac", "--losses"):
        assert main(["solve", str(path.rename(path.with_suffix(".json"))), flag]) == 2
        path = path.with_suffix(".json")
        assert "holds no grid data" in capsys.readouterr().err
