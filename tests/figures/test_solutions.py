"""The phases, the loop flows and the network as figures, against closed forms."""

import json
import math

import numpy as np
import pytest

from torusflow import Edge, InputError, Network, Node, gallery, solve
from torusflow.figures import loop_flows_figure, network_figure, phases_figure
from torusflow.figures.drawing.palette import cell_colour


def traces(figure, role):
    return [trace for trace in figure["data"] if trace["meta"]["role"] == role]


def points(trace):
    return np.array(trace["x"], dtype=float) + 1j * np.array(trace["y"], dtype=float)


def title(figure):
    return figure["layout"].get("title", {}).get("text", "")


@pytest.mark.parametrize("key", ["pentagon", "rts24-modified", "pentagon-chain-4"])
def test_each_figure_is_valid_for_plotly_and_plain_json(key):
    result = solve(gallery.load(key))
    last = result.solutions[-1]
    drawn = [phases_figure(last, theme="dark"), phases_figure(result, last), loop_flows_figure(result, last)]
    for figure in [*drawn, network_figure(last, unit="rad"), network_figure(result.network)]:
        assert len(figure.to_plotly().data) == len(json.loads(json.dumps(figure, allow_nan=False))["data"])


def test_nodes_stand_at_their_phases_and_edges_are_chords():
    figure = phases_figure(solve(gallery.load("pentagon")).solutions.find([-1]))
    (nodes,) = traces(figure, "nodes")
    assert points(nodes) == pytest.approx(np.exp(-2j * math.pi * np.arange(5) / 5), abs=1e-4)
    assert len(set(nodes["marker"]["color"])) == 5 and "phase −72°" in nodes["hovertext"][1]
    ends = np.concatenate([points(trace) for trace in traces(figure, "edges")]).reshape(-1, 3)
    assert np.abs(ends[:, 0] - ends[:, 1]) == pytest.approx([2 * math.sin(math.pi / 5)] * 5, abs=1e-3)
    assert not title(figure)


def test_names_keep_apart_when_all_are_in_phase():
    figure = phases_figure(solve(gallery.load("ring-12")).solutions[0])
    names = points(traces(figure, "names")[0])
    assert np.abs(np.diff(names)).min() > 0.08
    assert traces(figure, "note")[0]["text"] == ["All in phase"]


def test_bunched_phases_are_zoomed_and_say_so():
    solution = solve(gallery.load("rts24-nominal")).solutions[0]
    figure, whole = phases_figure(solution), phases_figure(solution, zoom=False)
    low, high = figure["layout"]["meta"]["zoom"]
    assert low <= solution.theta.min() < solution.theta.max() <= high < low + 1.5 * np.ptp(solution.theta)
    drawn = np.angle(points(traces(figure, "nodes")[0]))
    assert low + (drawn / (1.5 * math.pi) + 0.5) * (high - low) == pytest.approx(solution.theta, abs=1e-4)
    assert title(figure).startswith("Zoomed") and not title(whole)
    assert np.angle(points(traces(whole, "nodes")[0])) == pytest.approx(solution.theta, abs=1e-3)
    marker = traces(network_figure(solution), "nodes")[0]["marker"]
    assert np.ptp(marker["color"]) > 0.6 * (marker["cmax"] - marker["cmin"])
    assert "zoomed" in marker["colorbar"]["title"]["text"]


def test_many_solutions_are_cut_to_a_page_that_keeps_the_chosen_one():
    result = solve(gallery.load("pentagon-chain-4"))
    for draw in (phases_figure, loop_flows_figure):
        figure = draw(result, result.solutions[-1])
        windings = [trace["meta"]["winding"] for trace in traces(figure, "solution")]
        assert len(windings) == 25 and windings[-1] == [-1] * 4
        assert title(figure) == "The first 24 of 81 solutions"


def test_an_unfinished_search_says_so():
    result = solve(gallery.load("honeycomb-3x3"), max_cells=3)
    for draw in (phases_figure, loop_flows_figure, network_figure):
        assert "so far" in json.dumps(draw(result)["layout"])


def test_loop_flows_and_their_parts():
    # Half a ring carries f₁ and the other half f₂ the other way, and the cut flow shares p by weight.
    ring = Network([Node("a", 0.4), "b", Node("c", -0.4)], [("a", "b", 2), ("b", "c", 2), ("c", "a", 3)])
    result = solve(ring.replace(base_mva=100, cycles=[["a", "b", "c"]]))
    total, cut, cycle = (
        traces(loop_flows_figure(result, part=part), "solution")[0] for part in ("total", "cut", "cycle")
    )
    assert total["y"] == pytest.approx([-100 * result.solutions[0].flows.sum() / 3], rel=1e-9)
    assert cut["y"] == pytest.approx([-(10 + 10 - 30) / 3])
    assert cycle["y"][0] == pytest.approx(total["y"][0] - cut["y"][0])
    assert total["marker"]["color"] == cell_colour([0])
    assert "MW per edge round σ1" in traces(loop_flows_figure(result), "tooltips")[0]["hovertext"][0]


def test_a_narrow_chart_keeps_the_cycles_that_differ():
    figure = loop_flows_figure(solve(gallery.load("rts24-modified")), size=(130, 200))
    assert "σ11" in figure["layout"]["xaxis"]["ticktext"] and title(figure).startswith("3 of 11 cycles")


def test_arrows_follow_the_commodity_and_names_stay_text():
    name = "<b>%{x}$"
    line = Network([Node(name, -0.5, 0, 0), Node("b", 0.5, 90, 0)], [Edge(name, "b")])
    solution = solve(line).solutions[0]
    figure = network_figure(solution)
    assert traces(figure, "arrows")[0]["marker"]["angle"][0] % 360 == 270
    for drawn in (figure, phases_figure(solution), network_figure(line)):
        assert "%{x}" not in json.dumps(drawn) and "&lt;b&gt;" in json.dumps(drawn)


def test_nothing_to_draw_gives_a_sentence_and_bad_input_an_error():
    tree, none = (
        solve(Network(["a", "b"], [("a", "b")])),
        solve(gallery.load("two-rings").replace(load=50)),
    )
    assert "no cycle" in loop_flows_figure(tree)["layout"]["annotations"][0]["text"]
    assert "no solution" in phases_figure(none)["layout"]["annotations"][0]["text"]
    assert "no solution" in title(network_figure(none))
    assert traces(phases_figure(solve(Network(["a"], [])).solutions[0]), "nodes")[0]["x"] == [1]
    with pytest.raises(InputError, match="not a Network"):
        phases_figure(tree.network)
    with pytest.raises(InputError, match="total, cut, cycle"):
        loop_flows_figure(tree, part="loop")


def test_weights_shifters_and_overloads_are_drawn():
    nodes = [Node("a", 0.5, 0, 0), Node("b", 0, 90, 0), Node("c", -0.5, 180, 0)]
    edges = [Edge("a", "b", 2, shift=math.pi / 6), Edge("b", "c", rating=0.4)]
    figure = network_figure(solve(Network(nodes, edges)).solutions[0])
    heavy, overloaded = (trace["line"] for trace in traces(figure, "edges"))
    assert heavy["width"] > 1.5 * overloaded["width"] and "dash" in overloaded and "dash" not in heavy
    assert traces(figure, "shifters")[0]["x"] == [25]
    assert traces(figure, "edge-labels")[0]["text"] == ["<b>125% of 0.4</b>", "a = 2, shift 30°"]
    figure.to_plotly()


def test_with_losses_both_ends_are_given_and_each_solution_has_its_own_cut_flow():
    ring = gallery.load("ring12-asymmetric")
    result = solve(
        ring.replace(edges=[edge.replace(lag=0.1) for edge in ring.edges], balance="slack", load=0.3)
    )
    assert result.count > 1
    assert "received" in traces(network_figure(result), "edge-tooltips")[0]["hovertext"][0]
    total, cut, cycle = (
        [trace["y"][0] for trace in traces(loop_flows_figure(result, part=part), "solution")]
        for part in ("total", "cut", "cycle")
    )
    assert np.add(cut, cycle) == pytest.approx(total, abs=1e-6)
