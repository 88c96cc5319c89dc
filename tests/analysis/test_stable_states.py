"""Stable states and the field, against closed forms, the search for all equilibria and PyJJASim."""

import itertools
import math

import numpy as np
import pytest

from tests.support import random_network, ring, with_new_fields
from torusflow import InputError, analysis, gallery, solve
from torusflow.analysis.stable.vortices import toggle_vortex
from torusflow.figures import states_figure
from torusflow.formats.document import to_document
from torusflow.gallery.generators import neighbour_ring


def array(size, flux):
    return gallery.load(f"square-array-{size}").replace(flux=flux)


def energies(network):
    return [state.energy for state in analysis.stable_states(network)]


@pytest.mark.parametrize("size", [3, 5, 9, 30, 101])
def test_a_ring_has_its_twists_and_no_more(size):
    found = analysis.stable_states(ring(size))
    assert found.complete and found.count == 2 * ((size - 1) // 4) + 1


@pytest.mark.parametrize(("key", "count"), [("rts24-modified", 2), ("two-rings", 6), ("beyond-90", 3)])
def test_proved_lists(key, count):
    found = analysis.stable_states(gallery.load(key), time_limit=None)
    assert found.complete and found.count >= count
    assert sum(state.within for state in found) == solve(found.network).count


@pytest.mark.parametrize("seed", range(8))
def test_the_states_are_the_minima_among_all_equilibria(seed):
    network = with_new_fields(random_network(seed, cycles=2, stretch=2, load=0.1), seed, lags=False)
    minima = [
        one.largest_angle for one in analysis.equilibria(network, time_limit=None).equilibria if not one.index
    ]
    found = analysis.stable_states(network, time_limit=None)
    assert found.complete and sorted(state.largest_angle for state in found) == pytest.approx(sorted(minima))


def test_twists_with_tiny_basins_are_found_and_an_unproved_list_says_so():
    found = analysis.stable_states(neighbour_ring(6), time_limit=None)
    assert [round(math.degrees(state.largest_angle)) for state in found] == [0, 108, 108]
    assert not found.complete and "more may exist" in found.reason


def test_marginal_states_are_not_counted():
    found = analysis.stable_states(ring(4))
    assert found.count == 1 and found.marginal


@pytest.mark.parametrize(("size", "flux"), [(2, 0.5), (3, 0.25), (3, 0.5), (4, 0.2), (4, 1 / 3)])
def test_the_least_energies_are_pyjjasims(size, flux):
    import pyjjasim

    peer, theirs = pyjjasim.SquareArray(size, size), []
    for pattern in itertools.product((0, 1), repeat=(size - 1) ** 2):
        if sum(pattern) <= flux * size**2:
            problem = pyjjasim.StaticProblem(peer, external_flux=flux, vortex_configuration=np.array(pattern))
            state, status, _ = problem.compute()
            theirs += [state.get_josephson_energy().sum()] * bool(status == 0 and state.is_target_solution())
    assert energies(array(size, flux))[0] == pytest.approx(min(theirs), abs=1e-6)


def test_the_gauge_never_shows():
    network = array(3, 0.3)
    order = np.random.default_rng(1).permutation(9)
    shuffled = network.replace(nodes=[network.nodes[i] for i in order], edges=network.edges[::-1])
    moved = network.replace(nodes=[node.replace(x=node.y, y=0) for node in network.nodes])
    for other in (shuffled, moved, array(3, -0.3), array(3, 1.3)):
        assert energies(other) == pytest.approx(energies(network))
    assert [u + 1 for u in solve(network).solutions[0].winding] in [
        list(s.winding) for s in solve(array(3, 1.3)).solutions
    ]
    assert not any(edge.shift for edge in network.edges)
    assert (to_document(network)["version"], to_document(gallery.load("grid"))["version"]) == (3, 1)


def test_a_drawing_with_crossings_has_no_field():
    with pytest.raises(InputError, match="cross"):
        gallery.load("petersen").replace(flux=0.5)


def test_the_checkerboard_comes_first():
    from torusflow.analysis.stable.search import search_stable_states

    network = array(12, 0.5)
    places = [
        np.mean(
            [(network.nodes[network.index[i]].x, network.nodes[network.index[i]].y) for i in face], axis=0
        )
        for face in network.faces
    ]
    step = abs(network.nodes[1].x - network.nodes[0].x) or abs(network.nodes[1].y - network.nodes[0].y)
    colours = np.round((np.array(places) - places[0]).sum(axis=1) / step).astype(int) % 2
    boards = [tuple(colours), tuple(1 - colours)]
    found = next(
        found
        for found in search_stable_states(network, 60)
        if found.count and found.states[0].winding in boards
    )
    assert not found.complete


def test_a_vortex_stays_in_a_field_and_leaves_without_one():
    assert toggle_vortex(array(3, 0.3), None, 0).state.winding == (1, 0, 0, 0)
    placed = toggle_vortex(array(3, 0), None, 0)
    assert not placed.held and placed.slipped and placed.state.winding == (0, 0, 0, 0)


def test_the_wall_has_every_state_and_keeps_the_doubt():
    found = analysis.stable_states(neighbour_ring(6), time_limit=None)
    figure = states_figure(found)
    assert [len(trace["text"]) for trace in figure["data"] if trace["meta"]["role"] == "names"] == [3]
    assert "more may exist" in figure["layout"]["title"]["text"]
