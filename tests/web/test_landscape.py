"""The landscape page's handlers, and the studio's words on stability."""

import json
import math

import numpy as np
import pytest

from tests.support import random_network, ring, with_function, with_injections
from torusflow import InputError, Network, gallery, solve
from torusflow.analysis.landscape.search import equilibria
from torusflow.formats.document import to_document
from torusflow.handlers import stable
from torusflow.handlers.landscape import stability
from torusflow.handlers.landscape.equilibria import listing, surface
from torusflow.handlers.landscape.valleys import crossing, valleys
from torusflow.handlers.request import Request
from torusflow.progress import last
from torusflow.web.replies import to_json


def stable_angles(network):
    return sorted(state["largestAngle"] for state in ask(stable.listing, network)["solutions"])


TWISTED = (2 * math.pi * np.arange(5) / 5).tolist()


def ask(handler, network, **options):
    reply = handler(Request({"network": to_document(network), "options": options}))
    return json.loads(to_json(reply if isinstance(reply, dict) else last(reply)))


def marks(reply, kind):
    return [(t["x"][0], t["y"][0]) for t in reply["figure"]["data"] if kind in t.get("meta", {})]


def words(reply):
    return reply["figure"]["layout"]["annotations"][0]["text"].replace("<br>", " ")


def test_the_picture_has_true_heights_and_stays_when_another_valley_is_chosen():
    twisted, flat = ask(valleys, ring(5), solution=TWISTED), ask(valleys, ring(5), solution=[0] * 5)
    for reply in (twisted, flat):
        assert reply["complete"] and "proved" in reply["note"]
        assert np.allclose(marks(reply, "valley"), [(0, 3.454915), (1, 0), (2, 3.454915)])
        assert np.allclose(sorted(marks(reply, "way")), [(0.5, 3.5), (1.5, 3.5)])
    assert twisted["valleys"][0]["winding"] == [1] and twisted["ways"][0]["label"].startswith("0.0451 to 0")


def test_each_offered_pass_plays_the_way_it_is_drawn():
    network = with_injections(ring(5), {1: 0.05, 3: -0.05})
    ways = ask(valleys, network, solution=[0] * 5)["ways"]
    assert len(ways) == 10
    for way in ways[::3]:
        played = ask(crossing, network, saddle=way["saddle"], side=way["side"])
        heights, energies = np.array(way["ridge"][1]), played["energies"]
        assert energies[played["top"]] == pytest.approx(heights.max() - heights[0])
        assert energies[-1] == pytest.approx(heights[-1] - heights[0])
        assert played["windings"][0] == [0] and abs(played["angles"][-1]) > math.pi
    with pytest.raises(InputError, match="no longer there"):
        ask(crossing, network, saddle=[0] * 5)


def test_a_lone_state_has_passes_to_itself_and_many_states_are_thinned():
    names = ask(valleys, ring(3))["figure"]["layout"]["xaxis"]["ticktext"]
    assert ["a turn on" in name for name in names] == [True, False, True]
    many = ask(valleys, gallery.load("pentagon-chain-2"), narrow=True)
    assert len(marks(many, "valley")) == 5 and "5 of 9 stable states" in many["note"]


def test_what_has_no_picture_says_why():
    lossy = ring(3).replace(edges=[edge.replace(lag=0.1) for edge in ring(3).edges], balance="spread")
    assert "Draw an edge" in words(ask(valleys, Network([], [])))
    assert "without losses" in words(ask(valleys, lossy)) and "no energy" in words(ask(surface, lossy))
    assert "jumps at 180°" in words(ask(valleys, with_function(ring(5), "linear")))
    assert "No stable state" in words(ask(valleys, with_injections(ring(3), {1: 2, 2: -2})))
    assert "three connected nodes" in words(ask(surface, ring(5)))
    square = ask(valleys, ring(4), solution=(np.arange(4) * math.pi / 2).tolist(), state=[1.0])
    assert "only marginal" in square["note"] and not square["complete"]


def test_the_list_and_its_check():
    reply = ask(listing, ring(5))
    assert (reply["title"], reply["label"], len(reply["rows"])) == ("30 equilibria", "proved complete", 30)
    assert reply["check"].startswith("3 − 10 + 10 − 5 + 2 = 0")
    square = ask(listing, ring(4))
    assert square["label"] == "sampled" and "continuum" in {row["kind"] for row in square["rows"]}


def test_the_marks_lie_on_the_surface():
    network = with_injections(ring(3), {1: 0.3, 2: -0.3})
    _, *traces = ask(surface, network, flat=True)["figure"]["data"]
    assert [len(trace["x"]) for trace in traces] == list(equilibria(network).counts)
    for trace in traces:
        second, third = np.radians([trace["x"], trace["y"]])
        assert np.allclose(np.sin(-second) + np.sin(-third), 0.3)


def test_marginal_solutions_are_labelled():
    network = ring(12, gamma=math.pi / 2)
    labels = [ask(stability.label, network, winding=[u])["stable"] for u in range(4)]
    assert labels == [True, True, True, False] and solve(network).count == 7


@pytest.mark.parametrize("seed", [1, 4, 5])
def test_the_quick_search_finds_the_proved_stable_states(seed):
    network = random_network(seed, cycles=2, stretch=3, load=0.05)
    proved = [state.largest_angle for state in equilibria(network, max_index=0, time_limit=None).equilibria]
    assert stable_angles(network) == pytest.approx(sorted(proved))


def test_the_studio_hears_of_the_sixth_state_of_two_rings():
    angles = stable_angles(gallery.load("two-rings"))
    assert len(angles) == 6 and round(math.degrees(max(angles)), 2) == 89.57
