"""The what-if analyses with shifts, losses and limits, against closed forms, brute force and plain loops."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.brute_force import brute_force
from tests.support import random_network, ring, with_new_fields
from torusflow import Edge, InputError, Network, Node, analysis, gallery, progress, solve, winding_vector
from torusflow.analysis.what_if.capacity import load_search
from torusflow.analysis.what_if.capacity.cell_capacity import ambiguous_loads
from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.analysis.what_if.following.edits import with_load

KINDS = [
    {"lags": False},
    {"lags": False, "limits": False},
    {"balance": "slack"},
    {"balance": "spread", "shifts": False},
]
ENDS = [Node("a", 0.5), Node("b", -0.5)]


def mixed(seed):
    return with_new_fields(random_network(seed, cycles=2, stretch=4), seed, **KINDS[seed % 4])


def changed(network, position, **fields):
    edges = list(network.edges)
    edges[position] = edges[position].replace(**fields)
    return network.replace(edges=edges)


@pytest.mark.parametrize("seed", range(8))
def test_capacities_hold_the_solutions_of_every_load_and_no_others(seed, monkeypatch):
    monkeypatch.setattr(load_search, "FOLLOW_ALL_UP_TO", 0)
    network = mixed(seed)
    found = analysis.capacities(network)
    assert found.complete and found.count
    ends = {
        end * step for cell in found.cells[:3] for end in np.ravel(cell.ranges) for step in (0.9999, 1.0001)
    }
    for number, load in enumerate([0.37 * found.capacity, *ends]):
        inside = {c.winding for c in found.cells for low, high in c.ranges if low <= load <= high}
        assert {s.winding for s in solve(network.replace(load=load)).solutions} == inside
        assert number or len(brute_force(network.replace(load=load))) == len(inside)
    assert all(cell.binding for cell in found.cells) and analysis.branches(found).complete


@pytest.mark.parametrize(
    ("fields", "capacity"),
    [
        ({"max_angle": 0.5}, 2 * math.sin(0.5)),
        ({"rating": 0.3}, 0.6),
        ({"shift": 2.0}, 2 * math.sin(1.5)),
        # What arrives is greatest at the reach, where it is 1 − sin φ.
        ({"lag": 0.3}, 2 * (1 - math.sin(0.3))),
    ],
)
def test_the_capacity_of_one_line(fields, capacity):
    line = Network(ENDS, [Edge("a", "b", **fields)], balance="slack", max_loading=1)
    (cell,) = analysis.capacities(line).cells
    assert cell.ranges == ((0, pytest.approx(capacity)),) and cell.binding == (0,)


def test_opposed_shifters_side_by_side_may_need_a_load_or_allow_none():
    def pair(shift):
        edges = [Edge("a", "b", max_angle=0.3), Edge("a", "b", 5, shift=-shift)]
        return Network(ENDS, edges, gamma=1.2)

    low, high = (2 * (math.sin(angle) + 5 * math.sin(angle + 1)) for angle in (-0.3, 0.2))
    assert analysis.capacities(pair(1)).cells[0].ranges == (pytest.approx((low, high)),)
    assert diagnose(solve(pair(1)), 60).load == pytest.approx(low, rel=1e-3)
    blocked = analysis.capacities(pair(1.6))
    assert (blocked.count, blocked.capacity, blocked.complete) == (0, 0, True)
    assert diagnose(solve(pair(1.6)), 60).load is None


def test_the_diagnosis_names_the_loading_that_would_do():
    found = diagnose(solve(Network(ENDS, [Edge("a", "b", rating=0.4)], max_loading=1)), 60)
    assert (found.gamma, found.load, found.max_loading, found.overloaded) == (None, 0.8, 1.25, (0,))
    assert "125%" in found.text


@pytest.mark.parametrize("seed", range(4))
def test_the_staircase_and_the_extremes_agree_with_solve(seed):
    network = mixed(seed)
    stairs, below = analysis.staircase(network, 1.5), 0
    for gamma, count in stairs.steps:
        assert (solve(network, gamma - 1e-7).count, solve(network, gamma).count) == (below, count)
        below = count
    result = solve(network)
    assert below == result.count > 0
    carried = np.abs([(s.flows, s.target_flows) for s in result.solutions]).max(axis=(0, 1))
    assert analysis.edge_extremes(result).flows == pytest.approx(carried)


@pytest.mark.parametrize("seed", [0, 2])
def test_a_sweep_ends_where_solve_loses_the_cell(seed):
    network = mixed(seed)
    edge = next(
        row.edge for row in analysis.solution_outages(solve(network).solutions[0]) if row.status != "split"
    )
    diagram, checked = analysis.shift_sweep(network, edge, steps=6), 0
    for curve in diagram.curves:
        for ends, value, outward in zip(
            curve.ends, (curve.values[0], curve.values[-1]), (-1e-4, 1e-4), strict=True
        ):
            if ends:
                near = (solve(changed(network, edge, shift=value + way * outward)) for way in (-1, 1))
                assert [r.solutions.find(curve.winding) is not None for r in near] == [True, False]
                checked += 1
    assert diagram.complete and checked


def test_the_shift_of_a_ring_is_shared_by_its_edges():
    diagram = analysis.shift_sweep(ring(3), 0, steps=8)
    (curve,) = (curve for curve in diagram.curves if curve.winding == (0,))
    assert (curve.values[0], curve.values[-1]) == pytest.approx((-4.5, 4.5), abs=1e-5)
    assert [s.largest_angle for s in curve.solutions] == pytest.approx(np.abs(curve.values) / 3)


def test_the_best_settings_of_the_shifter_example():
    state = solve(gallery.load("shifter-ring")).solutions.find([0])
    least = analysis.least_loading_shift(state, (1, 2))
    assert (math.degrees(least.shift), least.loading) == pytest.approx((120, 0.5 / 0.6))
    cancelling = analysis.cancelling_shift(state, (1, 2))
    assert cancelling.shift == pytest.approx(6 * math.asin(0.25) - 2 * math.asin(0.75))
    assert cancelling.solution.loop_flows == pytest.approx([0], abs=1e-8)


@pytest.mark.parametrize("seed", [0, 3])
def test_no_other_shift_loads_the_state_less(seed):
    network = mixed(seed)
    state = solve(network).solutions[0]
    edge = next(row.edge for row in analysis.solution_outages(state) if row.status != "split")
    least = analysis.least_loading_shift(state, edge)
    assert least.loading == least.solution.worst_loading <= state.worst_loading
    for shift in least.shift + np.array([-1, -0.01, 0.01, 1]):
        other = solve(changed(network, edge, shift=shift)).solutions.find(state.winding)
        assert other is None or other.worst_loading >= least.loading - 1e-8


def test_a_loop_flow_that_the_shifter_cannot_reach_and_a_bridge():
    chain = solve(gallery.load("pentagon-chain-2"))
    assert analysis.cancelling_shift(chain.solutions.find([1, 1]), 0, cycle=1) is None
    with pytest.raises(InputError, match="a–b lies on no cycle"):
        analysis.shift_sweep(Network(ENDS, [("a", "b")]), 0)


def test_a_full_turn_leaves_a_winding_on_a_long_ring_and_slips_on_a_short_one():
    rest = solve(ring(12)).solutions[0]
    forward, back = (analysis.turn_shifter(rest, 0, way) for way in (1, -1))
    assert forward.winding == (-back.winding[0],) != (0,) and not forward.slips
    assert forward.end.largest_angle == pytest.approx(math.pi / 6)
    assert analysis.turn_shifter(forward.end, 0, -1).winding == (0,)
    turn = analysis.turn_shifter(solve(ring(3)).solutions[0], 0)
    ((before, after),) = turn.slips
    assert before.shift == pytest.approx(1.5 * math.pi, abs=1e-3) and not before.admissible
    assert after.winding != before.winding and turn.winding == (0,) and "slips at 270°" in turn.text


def test_folds_of_a_line_with_and_without_losses():
    for lag in (0, 0.3):
        line = Network(ENDS, [Edge("a", "b", lag=lag)], gamma=0.8, balance="slack")
        diagram = analysis.branches(analysis.capacities(line), folds=True)
        stable, unstable = diagram.extensions
        assert (
            diagram.fold([]) == pytest.approx(2 * (1 - math.sin(lag)))
            and stable.stable
            and not unstable.stable
        )
        assert stable.angles[[0, -1], 0] == pytest.approx([0.8, math.pi / 2 - lag], abs=1e-5)
        arriving = np.sin(unstable.angles[:, 0] + lag) - math.sin(lag)
        assert arriving == pytest.approx(np.array(unstable.values) / 2, abs=1e-9) and unstable.values[-1] == 0


@pytest.mark.parametrize("key", ["two-rings", "ring12-symmetric", "ring12-right-angle", "rts24-modified", 1])
def test_a_stable_state_meets_a_saddle_at_its_fold(key):
    network = mixed(key) if key == 1 else gallery.load(key)
    if not network.injections.any():
        network = gallery.load("ring12-asymmetric").replace(gamma=network.gamma)
    diagram = analysis.branches(analysis.capacities(network), folds=True)
    matrix = np.zeros((len(network.nodes), len(network.edges)))
    matrix[network.sources, range(len(network.edges))], matrix[network.targets, range(len(network.edges))] = (
        1,
        -1,
    )

    def index(delta):
        return int((np.linalg.eigvalsh(matrix * network.weights * np.cos(delta) @ matrix.T) < -1e-9).sum())

    assert all(
        diagram.fold(curve.winding) >= curve.values[-1] for curve in diagram.curves if curve.values[-1] > 1e-6
    )
    for extension in diagram.extensions:
        flows = network.weights * np.sin(extension.angles)
        assert flows @ matrix.T == pytest.approx(np.outer(extension.values, network.injections), abs=1e-7)
        indexes = [index(delta) for delta in extension.angles]
        assert not any(indexes) if extension.stable else indexes[1] == 1 and all(indexes[1:])


def test_the_fold_of_a_triangle_lies_past_90_degrees():
    network = Network([Node(1, 1), Node(2, -1), Node(3)], [(1, 2), (1, 3), (3, 2)])
    angle = brentq(lambda x: math.cos(x) + math.cos(x / 2) / 2, 1, 3)
    fold = analysis.branches(analysis.capacities(network), folds=True).fold([0])
    assert fold == pytest.approx(math.sin(angle) + math.sin(angle / 2)) and angle > math.pi / 2


@pytest.mark.parametrize("seed", [0, 2])
def test_each_edge_reaches_its_rating_at_the_load_that_is_named(seed):
    network = mixed(seed).replace(max_loading=None)
    edges = [edge.replace(rating=0.5 * edge.weight) for edge in network.edges]
    network = network.replace(edges=edges)
    state = solve(network).solutions[0]
    found = analysis.overloads(state)
    cell = analysis.capacities(network).find(state.winding)
    assert found.by_angle == pytest.approx(cell.capacity) and found.binding in cell.binding
    loads = [row.load for row in found.edges if row.load is not None]
    assert loads == sorted(loads) and len(found.edges) == len(edges)
    for row in [row for row in found.edges if row.load][:3]:
        there = solve(network.replace(load=row.load)).solutions.find(state.winding)
        assert there.loadings[row.edge] == pytest.approx(1) and row.loading == pytest.approx(
            state.loadings[row.edge]
        )
    rated = analysis.capacities(network.replace(max_loading=1)).find(state.winding)
    assert np.array(cell.rated_ranges) == pytest.approx(np.array(rated.ranges if rated else ()))


def test_a_state_that_is_overloaded_now_is_within_its_ratings_at_a_lower_load():
    found = analysis.overloads(solve(Network(ENDS, [Edge("a", "b", rating=0.4)])).solutions[0])
    assert (found.by_rating, found.edges[0].load, found.edges[0].loading) == pytest.approx((0.8, 0.8, 1.25))


@pytest.mark.parametrize("seed", range(4))
def test_outages_of_a_chosen_state_agree_with_solving_what_is_left(seed):
    network = mixed(seed)
    result = solve(network)
    table = analysis.solution_outages(result.solutions[-1])
    assert table.complete and sorted(row.edge for row in table) == list(range(len(network.edges)))
    kept = [row for row in table if row.status == "kept" and not row.overloaded]
    worst = [row.loading if row.rated_loading is None else row.rated_loading for row in kept]
    assert kept and worst == pytest.approx(sorted(worst, reverse=True))
    for row in list(table)[::2]:
        if row.status != "split":
            rest = solve(network.replace(edges=[e for i, e in enumerate(network.edges) if i != row.edge]))
            partner = rest.solutions.find(winding_vector(rest.network, result.solutions[-1].theta))
            assert (row.status == "kept") == (partner is not None)
            assert (
                not partner or not network.rated or row.rated_loading == pytest.approx(partner.worst_loading)
            )


def test_outages_and_reinforcement_by_rating():
    lines = [Edge("a", "b", rating=0.4, lag=0.1), Edge("a", "b", rating=0.4, lag=0.1)]
    network = Network(ENDS, lines, balance="slack")
    alone = solve(network.replace(edges=lines[:1])).solutions[0]
    assert [(row.rated_loading, row.rated_edge) for row in analysis.outages(network)] == [
        (pytest.approx(alone.worst_loading), edge) for edge in (1, 0)
    ]
    row = analysis.reinforcements(network.replace(max_loading=1))[0]
    assert row.edge.rating == 0.8 and row.after.capacity == pytest.approx(1.5 * row.before.capacity)


def test_with_losses_two_solutions_differ_by_more_than_a_cycle_flow():
    first, second = solve(gallery.load("lossy-ring")).solutions[:2]
    change = analysis.difference(first, second)
    assert change.divergence > 1e-3 and change.flows == pytest.approx(second.mean_flows - first.mean_flows)
    assert change.circulations == pytest.approx((second.loop_flows - first.loop_flows) / 12)


def test_a_comparison_names_the_new_fields():
    before = gallery.load("shifter-ring")
    after = changed(before, 0, shift=math.pi / 2, rating=None).replace(max_loading=2)
    assert analysis.compare(solve(before), solve(after)).changes == (
        "Largest loading allowed: none → 2",
        "Shift of 1–2: 30° → 90°",
        "Rating of 1–2: 0.6 → none",
    )


def test_the_loads_with_two_solutions_need_not_reach_down_to_0():
    spans, reason = progress.last(ambiguous_loads(gallery.load("rts24-modified"), 60))
    assert spans == (pytest.approx((0.9466, 1.6766), abs=1e-4),) and not reason


def test_with_load_is_replace():
    unit = mixed(2)
    quick, plain = with_load(unit, 0.7), unit.replace(load=0.7)
    assert quick == plain and np.array_equal(quick.injections, plain.injections) and unit.load == 1
