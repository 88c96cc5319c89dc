"""Branch diagrams, the staircase and the map."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from torusflow import InputError, Network, Node, analysis, gallery
from torusflow.analysis.what_if.following.diagram import QUANTITIES, Count
from torusflow.figures import branch_figure, count_map_figure, staircase_figure


def traces(figure, role):
    return [trace for trace in figure["data"] if trace.get("meta", {}).get("role") == role]


@pytest.fixture(scope="module")
def ring():
    return analysis.branches(analysis.capacities(gallery.load("ring12-asymmetric")))


@pytest.mark.parametrize("quantity", [name for name in QUANTITIES if name != "losses"])
def test_each_cell_has_a_curve_a_label_and_a_marked_end(ring, quantity):
    figure = branch_figure(ring, quantity, edge=(1, 2), theme="dark")
    assert len(traces(figure, "curve")) == len(figure["layout"]["annotations"]) == 5
    assert [trace["x"] for trace in traces(figure, "end")] == [[curve.values[-1]] for curve in ring.curves]


def test_plotly_takes_the_figures(ring):
    network = ring.network
    sweep = analysis.transfer_sweep(network, 1, 2, 0, 0.1, steps=1)
    table = analysis.count_map(network, 0, 1, steps=1)
    for figure in branch_figure(sweep), staircase_figure(table[0]), count_map_figure(table):
        assert len(figure.to_plotly().data) == len(figure["data"]) > 0


def test_flows_are_in_megawatts_and_names_stay_text():
    name = "<b>%{x}$"
    line = Network([Node(name, 0.5), Node("b", -0.5)], [(name, "b")], base_mva=100)
    figure = branch_figure(analysis.transfer_sweep(line, name, "b", 0, 0.2, steps=2), "flow")
    (curve,) = traces(figure, "curve")
    assert (curve["x"], curve["y"], curve["customdata"]) == ([0, 10, 20], [50, 60, 70], [0, 0.1, 0.2])
    assert name not in json.dumps(figure)


def test_points_from_incomplete_searches_are_drawn_as_such(ring):
    sweep = analysis.weight_sweep(ring.network, 0, 1, 1.2, steps=2)
    assert not any(trace["x"] for trace in traces(branch_figure(sweep), "incomplete"))
    cut = replace(sweep, counts=(sweep.counts[0], Count(1.1, 3, False), sweep.counts[2]), reason="Cut short.")
    assert [trace["x"] for trace in traces(branch_figure(cut), "incomplete")] == [[1.1]] * 4
    table = analysis.count_map(ring.network, 0, 1, steps=2)
    table = replace(table, rows=(table[0], replace(table[1], reason="Cut short."), table[2]))
    assert traces(count_map_figure(table), "incomplete")[0]["x"] == [0.5]
    assert len(traces(staircase_figure(table[1]), "incomplete")[0]["x"]) == len(table[1].steps)


def test_huge_counts_and_nothing_to_scale():
    chain = gallery.load("pentagon-chain-20")
    assert traces(staircase_figure(analysis.staircase(chain)), "step")[0]["text"] == ["1", "3,486,784,401"]
    assert "nothing" in json.dumps(branch_figure(analysis.branches(analysis.capacities(chain))))


def test_bad_choices(ring):
    for choice, message in [
        ({"quantity": "x"}, "unknown"),
        ({"quantity": "loop_flow", "cycle": 1}, "no cycle σ2"),
    ]:
        with pytest.raises(InputError, match=message):
            branch_figure(ring, **choice)


@pytest.mark.parametrize("size", [(680, 380), (330, 300)])
def test_labels_cover_neither_each_other_nor_a_curve(size):
    diagram = analysis.branches(analysis.capacities(gallery.load("two-rings")))
    figure = branch_figure(diagram, size=size)
    spans = [np.ptp(figure["layout"][axis]["range"]) for axis in ("xaxis", "yaxis")]
    pixels = np.subtract(size, (72, 90)) / spans
    labels = figure["layout"]["annotations"]
    places = np.array([(a.get("ax", a["x"]), a.get("ay", a["y"])) for a in labels]) * pixels
    points = np.vstack([np.array([t["x"], t["y"]]).T for t in traces(figure, "curve")]) * pixels
    assert len(labels) == 7 if size[0] > 600 else len(labels) >= 4
    for number, place in enumerate(places):
        assert not (np.abs(points - place) < (22, 8)).all(axis=1).any()
        assert not (np.abs(places[:number] - place) < (44, 15)).all(axis=1).any()


def test_only_unstable_states_are_dashed_and_folds_lie_past_the_limits():
    diagram = analysis.branches(analysis.capacities(gallery.load("ring12-symmetric")), folds=True)
    figure = branch_figure(diagram, "largest_angle")
    dashed = [t for t in figure["data"] if t.get("line", {}).get("dash", "solid") != "solid" and "meta" in t]
    assert dashed == traces(figure, "unstable") and len(dashed) == 5
    assert [t["y"] for t in traces(figure, "fold")] == [[pytest.approx(90, abs=1e-3)]] * 5
    assert [t["y"] for t in traces(figure, "end")] == [[pytest.approx(math.degrees(1.5))]] * 5
    assert len(figure.to_plotly().data) == len(figure["data"])
