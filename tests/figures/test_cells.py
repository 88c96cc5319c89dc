"""The figures of cells: what they draw, and that odd networks get a picture or a sentence."""

import json
import math

import networkx as nx
import numpy as np
import pytest

from tests.support import ring
from torusflow import InputError, Network, Node, gallery, solve, winding_vector
from torusflow.figures import cell_figure, loop_space_figure, phase_cube_figure, polytope_figure, torus_figure
from torusflow.figures.cells.torus import RING, TILT, TUBE, bend

FIGURES = [cell_figure, polytope_figure, torus_figure, phase_cube_figure, loop_space_figure]
ODD = {
    "empty": Network([], []),
    "lone nodes": Network([1, 2, 3], []),
    "one edge": Network([1, 2], [(1, 2), (2, 1)]),
    "tree": Network.from_networkx(nx.balanced_tree(2, 2)),
    "parts": Network.from_networkx(nx.disjoint_union(nx.cycle_graph(3), nx.path_graph(2))),
    "no solution": ring(4).replace(nodes=(Node(1, 5.0), Node(2), Node(3, -5.0), Node(4))),
    "saturated": ring(4, gamma=math.pi / 2).replace(nodes=(Node(1, 2.0), Node(2), Node(3, -2.0), Node(4))),
    "no room": gallery.load("square-diagonal").replace(gamma=0),
}


def traces(figure, role):
    return [trace for trace in figure["data"] if trace.get("meta", {}).get("role") == role]


def points(trace):
    return np.array([trace[axis] for axis in "xyz" if axis in trace], dtype=float).T


def last(network):
    result = solve(network)
    return result, result.solutions[-1] if result.count else None


NO_CYCLE = {loop_space_figure: "Without a cycle"}
# The figures that have only a sentence for a network, with words of it. All others are pictures.
SENTENCES = {
    "empty": dict.fromkeys(FIGURES, "The network is empty") | NO_CYCLE,
    "lone nodes": dict.fromkeys(FIGURES, "Lone nodes have no angles") | NO_CYCLE,
    "one edge": {phase_cube_figure: "needs the phases of 3 nodes"} | NO_CYCLE,
    "tree": NO_CYCLE,
    "no solution": {loop_space_figure: "No loop flow is feasible"},
}


@pytest.mark.parametrize("name", ODD)
def test_odd_networks_get_a_picture_or_a_sentence(name):
    result, solution = last(ODD[name])
    for draw, options in [*((draw, {}) for draw in FIGURES), (cell_figure, {"compact": True})]:
        figure = draw(result, solution, **options)
        json.dumps(figure, allow_nan=False)
        if words := SENTENCES.get(name, {}).get(draw):
            assert not figure["data"] and words in figure["layout"]["annotations"][0]["text"], draw
        else:
            assert traces(figure, "cell") or draw is loop_space_figure, draw
            assert bool(traces(figure, "solution")) == (name != "no solution"), draw


def test_plotly_accepts_the_figures():
    for key in ("pentagon", "two-rings", "k4-subdivided"):
        result, solution = last(gallery.load(key))
        for draw in FIGURES if key == "pentagon" else [loop_space_figure]:
            drawn = draw(result, solution, theme="dark")
            assert len(drawn.to_plotly().data) == len(drawn["data"]) > 2


def test_the_triangle_is_a_hexagon_and_two_triangles():
    figure = cell_figure(*last(ring(3)))
    corners = {trace["meta"]["winding"][0]: len(trace["x"]) - 1 for trace in traces(figure, "cell")}
    assert corners == {0: 6, 1: 3, -1: 3} and len(traces(figure, "label")) == 3
    assert "title" not in figure["layout"]


def test_a_slice_says_so_and_passes_through_the_solution():
    result, solution = last(gallery.load("rts24-modified"))
    figure = cell_figure(result, solution, compact=True)
    assert figure["layout"]["title"]["text"] == "A slice through the solution"
    assert "slice through the solution: 2 of 23" in cell_figure(result, solution)["layout"]["title"]["text"]
    assert [tuple(trace["meta"]["winding"]) for trace in traces(figure, "solution")] == [solution.winding]
    assert [0] * 11 in [trace["meta"]["winding"] for trace in traces(figure, "cell")]


def test_an_admissible_part_that_is_one_point_is_marked():
    figure = cell_figure(*last(ring(5, gamma=2 * math.pi / 5)))
    (speck,) = [trace for trace in traces(figure, "admissible") if trace["mode"] == "markers"]
    assert np.abs(points(speck)) == pytest.approx(2 * math.pi / 5, abs=1e-4)


def test_cells_can_be_hidden_and_pulled_apart_without_any_solve():
    network = ring(4, gamma=3.0).replace(nodes=(Node(1, 1.0), Node(2), Node(3), Node(4)))
    near, far = (polytope_figure(network, hidden=[[0], [-1]], apart=apart) for apart in (0, 1))
    assert {trace["meta"]["winding"][0] for trace in far["data"]} == {1}
    before, after = (points(traces(figure, "cell")[0]) for figure in (near, far))
    assert after == pytest.approx(before + before.mean(axis=0), abs=1e-4)


def test_the_sheet_closes_into_a_doughnut_and_lies_flat():
    sheet = np.random.default_rng(0).uniform(-math.pi, math.pi, (50, 3)) * [1, 1, 0]
    height = bend(sheet, 0) @ [0, -math.sin(TILT), math.cos(TILT)]
    radius = np.sqrt((bend(sheet, 0) ** 2).sum(axis=1) - height**2)
    assert np.hypot(radius - RING, height) == pytest.approx(TUBE)
    assert bend(sheet, 1) == pytest.approx(0.88 * sheet[:, [0, 2, 1]], abs=1e-4)


def test_each_patch_of_the_torus_has_its_cells_winding():
    figure = torus_figure(ring(3), unroll=1, energy=True)
    for patch in (trace for trace in traces(figure, "cell") if trace["type"] == "mesh3d"):
        x, _, z = points(patch).mean(axis=0) / 0.88
        assert list(winding_vector(ring(3), [0, x, z])) == patch["meta"]["winding"]
    x, _, z = points(traces(figure, "energy")[0]).T / 0.88
    steps = np.abs(np.diff(np.cos(x) + np.cos(z) + np.cos(x - z)))
    assert len(steps) > 1000 and np.nanmax(steps) < 2e-3


def test_loop_flow_space_marks_every_solution():
    result = solve(gallery.load("two-rings"))
    dots = np.vstack([points(trace) for trace in traces(loop_space_figure(result), "solution")])
    assert dots == pytest.approx(np.array([solution.loop_flows for solution in result.solutions]), abs=1e-4)
    assert "11 cycles" in str(loop_space_figure(solve(gallery.load("rts24-nominal")))).replace("<br>", " ")


def test_too_many_cells_get_a_sentence():
    network = Network.from_networkx(nx.complete_graph(25))
    assert "too many" in str(torus_figure(network, through=np.linspace(-3, 3, 25))).replace("<br>", " ")


def test_node_ids_stay_text():
    network = Network(["<b>", "$x$", "c"], [("<b>", "$x$"), ("$x$", "c"), ("c", "<b>")])
    assert polytope_figure(network)["layout"]["xaxis"]["title"]["text"].startswith("θ<sub>&lt;b&gt;</sub>")


@pytest.mark.parametrize(
    ("draw", "options", "words"),
    [
        (polytope_figure, {"axes": [(1, 3), (1, 2)]}, "No edge joins"),
        (polytope_figure, {"axes": [(1, 2), (2, 1)]}, "repeat an edge"),
        (polytope_figure, {"axes": 5}, "2 or 3 axes"),
        (torus_figure, {"nodes": [1, 1]}, "different ids"),
        (torus_figure, {"unroll": 2}, "from 0 to 1"),
    ],
)
def test_bad_arguments_are_named(draw, options, words):
    with pytest.raises(InputError, match=words):
        draw(ring(5), **options)
