import math

import numpy as np
import pytest
from pypower.ppoption import ppoption
from pypower.rundcpf import rundcpf

from tests.cases import matpower_case
from tests.formats.samples import report
from tests.grids.support import (
    assert_same_angles,
    end_flows,
    linear_megawatts,
    megawatts,
    network_of,
    operating_solution,
    pypower_case,
    pypower_flow,
)
from torusflow import InputError, gallery, read, solve
from torusflow.formats.grids.matpower.case import matpower_grid
from torusflow.formats.importing.geography import map_positions
from torusflow.grid import with_losses
from torusflow.power.conversion import grid_network
from torusflow.power.grid import PV, REFERENCE, Branch, Bus, Generator, Grid

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")


def tables_of(path):
    """A case file's tables for PYPOWER."""
    grid = matpower_grid(path.read_text())
    bus = [[b.id, b.kind, *b[1:5], 1, b.voltage, b.angle, 1, 1, 1.1, 0.9] for b in grid.buses]
    gen = [[*g[:3], 99, -99, g.voltage, 100, g.in_service, *[0] * 13] for g in grid.generators]
    branch = [
        [*b[:2], b.resistance, b.reactance, b.charging, 0, 0, 0, b.tap, b.shift, b.in_service, -360, 360]
        for b in grid.branches
    ]
    tables = {"bus": bus, "gen": gen, "branch": branch}
    return {"baseMVA": grid.base_mva, "version": "2"} | {
        k: np.array(v, dtype=float) for k, v in tables.items()
    }


def branch_flows(flow):
    return end_flows((int(row[0]), int(row[1]), row[13], row[15]) for row in flow["branch"] if row[10])


def assert_is_the_ac_flow(network, tables):
    solution, flow = operating_solution(with_losses(network)), pypower_flow(tables)
    assert_same_angles(solution, {str(int(row[0])): row[8] for row in flow["bus"]})
    ours, theirs = megawatts(solution), branch_flows(flow)
    if len(network.nodes) == len(tables["bus"]):
        assert ours == pytest.approx(theirs, abs=1e-6)
    return solution


@pytest.mark.parametrize(("buses", "losses"), [(14, 13.393), (57, 27.864), (118, 132.863)])
def test_with_losses_the_operating_solution_is_pypowers(buses, losses):
    tables = pypower_case(f"case{buses}")
    for network in (gallery.load(f"ieee{buses}"), network_of(tables)):
        assert assert_is_the_ac_flow(network, tables).losses * 100 == pytest.approx(losses, abs=5e-4)


def test_so_it_is_with_shifters():
    path = matpower_case("case89pegase.m")
    assert sum(bool(edge.shift) for edge in read(path).edges) == 3
    assert_is_the_ac_flow(read(path), tables_of(path))


def scrambled(seed):
    """IEEE 14 with shifters, parallel branches, negative reactances and empty buses that split branches."""
    rng, tables = np.random.default_rng(seed), pypower_case("case14")
    branch, bus = tables["branch"], tables["bus"]
    branch[rng.choice(20, 3), 9] = rng.uniform(-4, 4, 3)
    twins = branch[rng.choice(20, 3)].copy()
    twins[:, :2], twins[:, 3], twins[0, 9] = twins[:, 1::-1].copy(), 3 * twins[:, 3], 2.0
    added = []
    for number, row in enumerate(rng.choice(20, 3, replace=False), 15):
        bus = np.vstack([bus, [number, 1, 0, rng.uniform(0, 2), 0, 1, 1, 1, -10, 0, 1, 1.1, 0.9]])
        added.append([number, branch[row, 1], 0, -0.4 * branch[row, 3], 0.01, 0, 0, 0, 1.02, 1, 1, -360, 360])
        branch[row, 1] = number
    return tables | {"bus": bus, "branch": np.vstack([branch, twins, added])}


def at_unit_voltage(tables):
    tables["bus"][:, 7] = tables["gen"][:, 5] = 1
    return tables


def dc_flows(tables):
    return branch_flows(rundcpf(tables, ppoption(VERBOSE=0, OUT_ALL=0))[0])


@pytest.mark.parametrize("seed", range(6))
def test_elimination_changes_no_flow(seed):
    tables = scrambled(seed)
    network = network_of(tables)
    assert len(network.nodes) == 14 and not network.doubts and "Repaired" not in report(network)
    assert_is_the_ac_flow(network, tables)
    tables["branch"][:, 8] = 1  # The DC flow ignores that a tap moves the voltage of an empty bus.
    linear = network_of(at_unit_voltage(tables))
    linear = linear.replace(edges=[edge.replace(function="linear") for edge in linear.edges])
    flow = rundcpf(tables, ppoption(VERBOSE=0, OUT_ALL=0))[0]
    assert_same_angles(operating_solution(linear), {str(int(row[0])): row[8] for row in flow["bus"]}, 1e-9)


def small(*branches, empty=(), demand=50):
    buses = [Bus("1", kind=REFERENCE), Bus("2", demand), Bus("3", 10), *map(Bus, empty)]
    ring = [Branch("1", "2", 0.1), Branch("2", "3", 0.1), Branch("3", "1", 0.1)]
    return grid_network(Grid(tuple(buses), (Generator("1"),), (*ring, *(Branch(*b) for b in branches))))


def weights(network):
    return {"".join(sorted(edge.source + edge.target)): edge.weight for edge in network.edges}


def test_the_exact_repairs():
    idle_winding = small(("1", "s", 0.3), ("s", "2", -0.1), ("s", "t", 0.5), empty="st")
    zero = small(("1", "s", 0.2), ("s", "2", 0.0), empty="s")
    for network in (idle_winding, zero):
        assert weights(network) == pytest.approx({"12": 15, "23": 10, "13": 10})
    assert weights(small(("2", "1", -0.2))) == pytest.approx({"12": 5, "23": 10, "13": 10})
    # The star's admittances −100, 10 and 10 become 12.5, 12.5 and −1.25 round the ring.
    star = small(("s", "1", -0.01), ("s", "2", 0.1), ("s", "3", 0.1), empty="s")
    assert weights(star) == pytest.approx({"12": 22.5, "13": 22.5, "23": 8.75})


@pytest.mark.parametrize(
    ("row", "reactance", "action", "large"),
    [
        (6, 0.0, "shorted 4–5", False),
        (6, -0.002, "shorted 4–5", False),
        (6, -0.06, "shorted 4–5", True),
        (19, -30, "opened 13–14", False),
    ],
)
def test_any_other_repair_is_named_and_measured(row, reactance, action, large):
    tables = at_unit_voltage(pypower_case("case14"))
    tables["branch"][row, 2:4], tables["bus"][:, 8] = (0, reactance), 0
    network = network_of(tables)
    tables["branch"][row, 3] = reactance or 1e-6
    exact, ours = dc_flows(tables), linear_megawatts(network)
    change = max(abs(ours[ends] - exact[ends]) for ends in exact)
    note = next(note for note in network.notes if note.startswith("Repaired 1 branch"))
    assert action in note and float(note.split("by up to ")[1].split()[0]) == pytest.approx(
        change, rel=0.01, abs=1e-3
    )
    assert any("Repaired" in doubt.text for doubt in network.doubts) == large
    assert_is_the_ac_flow(network, tables)


def test_a_branch_of_pure_resistance_keeps_its_ac_state():
    tables = pypower_case("case14")
    tables["branch"][[6, 18], 3] = 0, 1e-5
    assert_is_the_ac_flow(network_of(tables), tables)


@pytest.mark.parametrize(
    ("name", "warns"),
    [("pglib_opf_case240_pserc", True), ("pglib_opf_case588_sdet", False), ("case1888rte", False)],
)
def test_public_cases_with_negative_or_zero_reactances(name, warns):
    network = read(matpower_case(f"{name}.m"))
    assert "negative or zero" in report(network)
    assert [doubt.level for doubt in network.doubts] == ["warning"] * warns


def test_a_generator_bus_takes_its_set_point_and_a_load_bus_does_not():
    tables = at_unit_voltage(pypower_case("case9"))
    tables["gen"][1:, 5], tables["bus"][2, 1] = 1.1, 1
    found = weights(network_of(tables))
    assert (found["28"], found["36"]) == pytest.approx((1.1 / 0.0625, 1 / 0.0586))


def test_a_reference_bus_without_a_generator_supplies_nothing():
    tables = pypower_case("case9")
    tables["gen"][0, 7] = 0
    network = network_of(tables)
    assert network.slack == ("2",) and network.injections[:3] == pytest.approx([0, 2.3, 0.85])
    assert_is_the_ac_flow(network, tables)


def test_several_reference_buses_hold_their_angles():
    tables = at_unit_voltage(pypower_case("case9"))
    tables["bus"][2, [1, 8]] = 3, 2.0
    assert linear_megawatts(network_of(tables)) == pytest.approx(dc_flows(tables))
    assert_is_the_ac_flow(network_of(tables), tables)


def test_an_island_that_nothing_supplies_is_a_doubt():
    grid = Grid((Bus("1", kind=PV), Bus("2", 5), Bus("3", 7)), (Generator("1"),), (Branch("1", "2", 0.1),))
    assert "7 MW around bus 3" in grid_network(grid).doubts[0].text


def test_ratings_and_angle_limits():
    both = [Branch("1", "2", 0.1, rating=100, angle_min=-20, angle_max=30), Branch("2", "1", 0.3, rating=20)]
    none = [Branch("2", "3", 0.1, angle_min=0, angle_max=0), Branch("2", "3", 0.1, shift=5)]
    network = grid_network(Grid(tuple(map(Bus, "123")), (), (*both, *none)))
    # The weaker twin carries a quarter of the flow, so it is full at 80 MW.
    assert (network.edges[0].rating, network.edges[0].max_angle) == pytest.approx((0.8, math.radians(30)))
    assert [edge.options for edge in network.edges[1:]] == [{}, {"shift": pytest.approx(math.radians(5))}]


def test_the_gallery_has_the_real_ratings_and_its_old_weights():
    assert [gallery.load(f"ieee{n}").rated for n in (14, 30, 39, 57, 118)] == [
        False,
        True,
        True,
        False,
        False,
    ]
    tables = pypower_case("case118")
    volts = dict(tables["bus"][:, [0, 7]])
    edge = next(edge for edge in gallery.load("ieee118").edges if edge.name == "100–103")
    assert edge.weight == pytest.approx(volts[100] * volts[103] / 0.0525, rel=1e-14)
    assert solve(gallery.load("ieee30")).count == 1


def test_bus_names_are_kept():
    assert read(matpower_case("case_ACTIVSg200.m")).nodes[0].name == "CREVE COEUR 0"


def test_places_are_projected_north_up_and_set_apart():
    xs, ys = map_positions([60, 60, 61, 61, None], [10, 12, 10, 10, 5])
    assert xs[1] - xs[0] == pytest.approx(ys[0] - ys[2], rel=0.02)
    assert math.dist((xs[2], ys[2]), (xs[3], ys[3])) > 40 and xs[4] is None
    with pytest.raises(InputError, match="swapped"):
        map_positions([120, 0], [30, 0])
