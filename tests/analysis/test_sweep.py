"""The sweep and switching, against a loop over `solve`, closed forms and another integrator."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.support import random_network, with_new_fields
from torusflow import InputError, analysis, gallery, solve
from torusflow.analysis.what_if.following.fate import follow
from torusflow.analysis.what_if.sweeps.parameters import KINDS
from torusflow.cli import main
from torusflow.figures import sweep_figure
from torusflow.formats.document import dumps

SMALL = [key for key in gallery.keys() if len(gallery.load(key).edges) <= 24]  # noqa: SIM118


def names(network):
    edge, (first, *_, last) = network.edges[1], network.ids
    ends = f"{edge.source},{edge.target}"
    return [
        *("load=0:3:5", "coupling=0.1:2:5:log", "gamma=0.3:1.5:5", "lag=0:0.3:4", f"weight:{ends}=0.1:2:4"),
        *(f"shift:{ends}=-7:7:5", f"injection:{first}=-1:1:4", f"transfer:{first},{last}=-1:1:4"),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_every_parameter_and_pair_counts_as_solve_does(seed):
    network = with_new_fields(random_network(seed, cycles=2), seed, lags=seed % 4 == 3)
    x, y = names(network)[seed], names(network)[(seed + 3) % 8]
    line, plane = analysis.sweep(network, x), analysis.sweep(network, x, y)
    assert line.complete and line.counts.tolist() == [solve(line.at(value)).count for value in line.x]
    assert plane.counts.tolist() == [[solve(plane.at(a, b)).count for a in plane.x] for b in plane.y]
    assert sweep_figure(line)["layout"] and sweep_figure(plane)["layout"]


def test_the_coupling_multiplies_every_weight():
    rings = gallery.load("two-rings")
    weaker = rings.replace(edges=[edge.replace(weight=0.6 * edge.weight) for edge in rings.edges])
    assert analysis.sweep(rings, ("coupling", [0.6, 1])).counts.tolist() == [solve(weaker).count, 5]


def test_a_squid_carries_twice_the_cosine():
    found = analysis.sweep(gallery.load("squid"), "flux=0.05:0.45:5", "load=0:2:41", stable=True)
    most = [found.y[np.flatnonzero(column)[-1]] for column in found.counts.T]
    assert most == pytest.approx(2 * np.cos(np.pi * found.x) - 0.025, abs=0.03)


def test_the_usual_range_of_loads_ends_near_the_capacity():
    assert 2 <= KINDS["load"](gallery.load("squid")).usual[1] < 2.5


def test_the_least_energy_of_a_square_has_its_cusp():
    found = analysis.sweep(gallery.load("square-array-2"), "flux=0:1:11", stable=True)
    assert found.energies == pytest.approx(
        4 * (1 - np.cos(np.pi / 2 * np.minimum(found.x, 1 - found.x))), abs=1e-8
    )


def test_an_executor_changes_nothing_and_a_cut_sweep_says_so():
    rings, axes = gallery.load("two-rings"), ("load=0:4:9", "coupling=0.5:2:9")
    with ThreadPoolExecutor(2) as pool:
        assert (
            analysis.sweep(rings, *axes, executor=pool).counts == analysis.sweep(rings, *axes).counts
        ).all()
    cut = analysis.sweep(gallery.load("honeycomb-4"), *axes, time_limit=1e-6)
    assert not cut.complete and cut.reason and not cut.sure.all()


@pytest.mark.parametrize("axis", ["speed=0:1:3", "load=0:1", "weight:1,99=0.1:1:3", "load=0:1:3:log"])
def test_a_bad_axis_is_refused(axis):
    with pytest.raises(InputError):
        analysis.sweep(gallery.load("two-rings"), axis)


def test_the_commands(tmp_path, capsys):
    (path := tmp_path / "rings.json").write_text(dumps(gallery.load("two-rings")))
    assert main(["sweep", str(path), "--x", "load=0:1:2", "--y", "coupling=1:2:3", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["complete"], answer["x"], answer["y"], answer["counts"][0][1]) == (
        True,
        [0, 1],
        [1, 1.5, 2],
        5,
    )
    path.write_text(dumps(gallery.load("lake-loop")))
    assert main(["switching", str(path), "--no-critical-times"]) == 0 and "creates" in capsys.readouterr().out


@pytest.mark.parametrize("key", SMALL)
def test_two_views_of_one_question_agree(key):
    network = gallery.load(key)
    result = solve(network)
    here = [
        analysis.sweep(network, (name, [value, 0.99 * value])).counts[0]
        for name, value in (("load", network.load), ("gamma", network.gamma), ("coupling", 1))
    ]
    assert here == [result.count] * 3
    if (
        network.flux is None
        and len(set((cut := network.replace(edges=network.edges[1:], cycles=None)).parts)) == 1
    ):
        state = result.solutions[0]
        row = next(row for row in analysis.solution_outages(state) if row.edge == 0)
        assert (row.status == "kept") == (follow(state, cut).solution is not None)


def test_a_state_keeps_its_name_through_a_shift():
    ring = gallery.load("shifter-ring")
    turned = ring.replace(edges=[ring.edges[0].replace(shift=math.radians(210)), *ring.edges[1:]])
    assert follow(solve(ring).solutions.find([0]), turned).solution.winding == (0,)


def test_nine_lines_clear_the_loop_flow_of_rts_24_and_none_creates_it():
    normal, looped = solve(gallery.load("rts24-modified")).solutions
    effects = [
        [row.effect for row in analysis.switching(state, critical_times=False)] for state in (normal, looped)
    ]
    assert (
        "creates" not in effects[0] and effects[1][:9] == ["clears"] * 9 and effects[1].count("clears") == 9
    )


def test_the_critical_time_is_that_of_another_integrator():
    network = gallery.load("lake-loop")
    state = solve(network).solutions[0]
    row = next(row for row in analysis.switching(state, inertia=1) if row.edge == 0)
    assert (row.effect, row.critical_time) == ("creates", pytest.approx(3.857, abs=2e-3))
    size, (sources, targets) = len(network.nodes), (network.sources, network.targets)

    def swing(_, y, weights):
        flows = weights * np.sin(y[sources] - y[targets])
        return np.r_[
            y[size:],
            network.injections
            - y[size:]
            - np.bincount(sources, flows, size)
            + np.bincount(targets, flows, size),
        ]

    def slips(time):
        y = np.r_[state.theta, np.zeros(size)]
        for span, weights in ((time, np.r_[0, network.weights[1:]]), (150, network.weights)):
            y = solve_ivp(swing, (0, span), y, args=(weights,), rtol=1e-8, atol=1e-10).y[:, -1]
        return np.ptp(y[:size] - state.theta) > 1

    assert [slips(row.critical_time + change) for change in (-0.01, 0.01)] == [False, True]
