"""What becomes of a state, against closed forms and against slow changes in small steps."""

import math

import numpy as np
import pytest

from tests.support import random_network, ring, with_new_fields
from torusflow import Edge, Network, Node, analysis, gallery, solve, winding_vector
from torusflow.analysis.what_if.following.edits import with_shift, with_weight, without_edge
from torusflow.analysis.what_if.following.fate import follow
from torusflow.model.elements import turned_round


def test_the_normal_state_of_the_lake_loop_outlasts_an_outage_by_merging():
    before = solve(gallery.load("lake-loop"))
    after = solve(without_edge(before.network, 0))
    matches = analysis.compare(before, after).matches
    assert all(match.after for match in matches if match.before) and after.count < before.count
    assert {match.fate.kind for match in matches} == {"kept", "merges"}


def test_a_shift_past_half_a_turn_keeps_the_state():
    network = gallery.load("shifter-ring")
    fate = follow(solve(network).solutions.find([0]), with_shift(network, 0, math.radians(210)))
    assert (fate.kind, fate.winding) == ("kept", (0,))


@pytest.mark.parametrize(("weight", "kind"), [(0.6, "kept"), (0.55, "limit"), (0.499, "fold")])
def test_a_line_meets_its_limit_and_then_its_fold(weight, kind):
    line = Network([Node("a", 0.5), Node("b", -0.5)], [("a", "b")], gamma=1)
    assert follow(solve(line).solutions[0], with_weight(line, 0, weight)).kind == kind


@pytest.mark.parametrize(("degrees", "kind"), [(250, "kept"), (265, "limit"), (275, "fold")])
def test_a_triangle_folds_at_three_quarters_of_a_turn(degrees, kind):
    assert follow(solve(ring(3)).solutions[0], with_shift(ring(3), 1, math.radians(degrees))).kind == kind


def test_a_split_a_cut_and_a_tighter_limit():
    network = gallery.load("ring12-symmetric").replace(load=1.2)
    state = solve(network).solutions[0]
    assert follow(state, network.replace(gamma=0.1)).kind == "limit"
    assert follow(state, without_edge(network, 0)).kind == "lost"
    assert "unbalanced" in follow(state, network.replace(edges=network.edges[:2])).text
    assert follow(state, Network(["x", "y"], [Edge("x", "y")])).winding is None


@pytest.mark.parametrize("seed", range(4))
def test_the_same_network_written_another_way_keeps_every_state(seed):
    network = with_new_fields(random_network(seed, cycles=2, stretch=4), seed, balance="spread")
    rng = np.random.default_rng(seed)
    edges = [turned_round(edge) if rng.random() < 0.5 else edge for edge in network.edges[::-1]]
    other = network.replace(nodes=network.nodes[::-1], edges=edges)
    states = solve(network).solutions
    assert states
    for state in states:
        fate = follow(state, other)
        assert fate.kind == "kept" and fate.winding == winding_vector(other, state.theta[::-1])
        assert np.abs(fate.solution.angles[::-1]) == pytest.approx(np.abs(state.angles), abs=1e-7)
