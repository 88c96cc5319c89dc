"""The what-if handlers give plain JSON on awkward networks."""

import json
from collections import deque

import pytest

from torusflow import Edge, InputError, Network, Node, gallery, progress
from torusflow.formats.document import to_document
from torusflow.handlers.request import Request
from torusflow.handlers.what_if import capacity as loads
from torusflow.handlers.what_if import chosen, comparing, edges, sweeps

LINE = Network([Node("1", 0.5), Node("2", -0.5)], [("1", "2")])
NETWORKS = {
    "no injections": gallery.load("triangle"),
    "tree": LINE,
    "no solution": LINE.replace(load=5),
    "no load": LINE.replace(load=0),
    "no angle": LINE.replace(gamma=0),
    "parts": LINE.replace(nodes=[*LINE.nodes, "lone"]),
    "losses": LINE.replace(edges=[Edge("1", "2", lag=0.2, rating=0.4)], balance="slack"),
    "nothing admissible": LINE.replace(edges=[Edge("1", "2"), Edge("1", "2", shift=3.1)]),
}
HANDLERS = [
    *(loads.capacity, loads.extremes, sweeps.stairs, sweeps.sweep),
    *(edges.outages, edges.reinforcement, comparing.scenarios, comparing.solutions),
]
FOLLOWERS = [chosen.overloads, chosen.outages, chosen.switching, comparing.second_solution]
WEIGHT = [{"kind": "weight", "edge": 40, "low": 0.1, "high": 1}]
AXES = [[{"kind": "transfer", "source": "1", "target": "2"}], [{"kind": "load"}, {"kind": "gamma"}]]


def ask(handler, network, **options):
    reply = handler(Request({"network": to_document(network), "options": options}))
    return json.loads(json.dumps(reply if isinstance(reply, dict) else deque(reply, 1)[0], allow_nan=False))


@pytest.mark.parametrize("name", NETWORKS)
def test_every_handler_finishes(name, monkeypatch):
    monkeypatch.setattr(sweeps, "CURVE_POINTS", 4)
    monkeypatch.setattr(sweeps, "MAP_POINTS", {100: 3})
    # The edge and the cycle are another network's, as after a link or an edit.
    options = {"quantity": "loop_flow", "edge": 40, "cycle": 40, "source": "1", "target": "2", "low": 0.1}
    options |= {"folds": True, "winding": [0] * (name == "no injections")}
    asked = [(handler, WEIGHT) for handler in HANDLERS + FOLLOWERS] + [(sweeps.sweep, axes) for axes in AXES]
    for handler, axes in asked:
        reply = ask(
            handler, NETWORKS[name], **options, axes=axes, pinned=to_document(gallery.load("pentagon"))
        )
        assert reply.get("progress", 1) == 1 and not reply.get("reason"), handler.__name__


def test_another_quantity_redraws_without_searching_again(monkeypatch):
    network = gallery.load("ring12-symmetric")
    first = ask(loads.capacity, network)
    monkeypatch.delattr(loads, "growing_capacities")
    second = ask(loads.capacity, network, quantity="energy")
    assert first["cells"] == second["cells"] and first["figure"] != second["figure"]


def test_a_damaged_pin_is_named():
    with pytest.raises(InputError, match="pinned scenario"):
        ask(comparing.scenarios, LINE, pinned={"nodes": []})


def test_the_capacity_stops_at_the_hosts_time_limit(monkeypatch):
    monkeypatch.setenv("TORUSFLOW_TIME_LIMIT", "1e-9")
    assert "time limit of 1e-09 s" in ask(loads.capacity, gallery.load("two-rings"))["reason"]


@pytest.mark.parametrize(
    "handler", [h for h in HANDLERS if h not in (loads.extremes, sweeps.sweep, comparing.solutions)]
)
def test_a_longer_time_limit_reaches_every_search(handler, monkeypatch):
    monkeypatch.setenv("TORUSFLOW_TIME_LIMIT", "1200")
    monkeypatch.setattr(sweeps, "CURVE_POINTS", 2)
    limits = []
    monkeypatch.setattr(progress, "checked_time_limit", lambda seconds: limits.append(seconds) or seconds)
    ask(handler, LINE, source="1", target="2", axes=WEIGHT, pinned=to_document(LINE))
    assert min(limits) == (1200 if handler in (loads.capacity, sweeps.stairs) else pytest.approx(100))


def test_a_quantity_without_meaning_is_a_sentence():
    for network, quantity, words in (
        (NETWORKS["losses"], "energy", "no energy"),
        (LINE, "losses", "nothing is lost"),
    ):
        figure = ask(loads.capacity, network, quantity=quantity)["figure"]
        assert not figure["data"] and words in figure["layout"]["annotations"][0]["text"].replace("<br>", " ")


def test_a_second_solution_is_sought_at_higher_loads_too():
    advice = ask(comparing.second_solution, gallery.load("rts24-modified").replace(load=0.5))
    assert (advice["load"], advice["loadSure"]) == (pytest.approx(0.9466, abs=1e-4), True)


def test_the_shifter_of_a_triangle_slips_both_ways():
    reply = ask(chosen.shifter, gallery.load("triangle"), winding=[0], quantity="loop_flow")
    assert [(round(a["x"]), round(a["ay"])) for a in reply["arrows"]] == [(270, 3), (-270, -3)]
    assert [turn["end"] for turn in reply["turns"]] == [[0], [0]] and reply["progress"] == 1
