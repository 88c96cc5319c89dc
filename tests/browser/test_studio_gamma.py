"""The γ slider answers without a request, and as the server would."""

import math

import numpy as np
import pytest

from tests.browser.canvas import expect_count, slider_point
from tests.support import random_network, ring, with_new_fields
from torusflow import gallery, solve
from torusflow.figures.solutions.solution_marks import loads_of
from torusflow.formats.document import to_document
from torusflow.layout.positions import with_layout
from torusflow.model.angles import wrap

# Set γ, and give the page's answer with the server's, and the loading of each edge on the canvas.
BOTH = """async ([gamma, options]) => {
    const ws = tf.main;
    ws.setAll(options);
    ws.edit((doc) => (doc.gamma = gamma));
    const {model, running, filtered, ...own} = ws.answer;
    await null;
    const loads = document.querySelector(".editor").scene.edges.map(({load}) => load);
    const served = await tf.ask("answer", ws.view, ws.model);
    return {own, served, loads, filtered: filtered && model === ws.model};
}"""
# The list for the top of the slider has come once a change of γ is answered at once.
FILTERS = """() => {
    tf.main.edit((doc) => (doc.gamma = doc.gamma === 0.9321 ? 0.9322 : 0.9321), "gamma");
    return tf.main.answer?.filtered && tf.main.answer.model === tf.main.model;
}"""


def with_all_edges(network, **fields):
    return network.replace(edges=[edge.replace(**fields) for edge in network.edges])


CASES = [
    (gallery.load("rts24-modified"), {}),
    (gallery.load("mixed-functions"), {"sort": "energy"}),
    (gallery.load("pentagon-chain-4"), {"sort": "largest_angle", "filter": [1, -1], "page": "1"}),
    (with_all_edges(ring(12, balance="spread"), lag=0.4), {"winding": [2]}),
    (with_all_edges(ring(12, max_loading=1), rating=0.6), {"winding": [-1]}),
    (with_new_fields(random_network(3, load=0.05), 3, lags=False), {"sort": "congestion"}),
    (with_new_fields(random_network(5, load=0.05), 5, balance="spread"), {}),
]


def assert_same(own, served):
    for key in (
        "count",
        "complete",
        "gamma",
        "cycles",
        "windingRanges",
        "page",
        "pages",
        "matching",
        "injections",
    ):
        assert own[key] == served[key], key
    assert (own["chosen"] is None) == (served["chosen"] is None)
    for ours, theirs in zip(*([*a["solutions"], a["chosen"] or {}] for a in (own, served)), strict=True):
        assert ours.keys() == theirs.keys() and ours.get("winding") == theirs.get("winding")
        assert wrap(np.subtract(ours.get("theta", 0), theirs.get("theta", 0))) == pytest.approx(0, abs=1e-6)
        for key in ours.keys() & {"angles", "flows", "targetFlows", "loadings", "losses", "loopFlows"}:
            assert ours[key] == pytest.approx(theirs[key], abs=1e-6)


@pytest.mark.journey
def test_filtered_answers_are_the_server_s(app):
    page, counts = app.open(), []
    for network, options in CASES:
        page.evaluate(
            "([doc, view]) => tf.main.open(doc, view)", [to_document(with_layout(network)), options]
        )
        page.wait_for_function(FILTERS, polling=150)
        counts.append(set())
        for gamma in (network.gamma_limit, 1.3, 1.0, 0.6, 0.02):
            found = page.evaluate(BOTH, [min(gamma, network.gamma_limit), options])
            assert found["filtered"]
            assert_same(found["own"], found["served"])
            counts[-1].add(found["own"]["count"])
            if chosen := found["own"]["chosen"]:
                result = solve(network.replace(balance=network.balance or "spread"), found["own"]["gamma"])
                loads = loads_of(result.solutions.find(chosen["winding"]))
                assert found["loads"] == pytest.approx(loads, abs=1e-6)
    assert all(len(seen) > 1 for seen in counts)


def test_a_drag_of_gamma_asks_for_no_answer_except_at_a_solution_s_own_angle(app):
    page, asked = app.open("/?example=pentagon"), []
    page.wait_for_function(FILTERS, polling=150)
    app.settle().on(
        "request", lambda request: request.url.endswith("/_channel/answer") and asked.append(request)
    )
    slider = page.get_by_role("slider", name="Angle limit γ")
    app.drag(slider_point(slider, 85), slider_point(slider, 55), steps=3)
    expect_count(app, "1 solution")
    assert not asked
    app.type("Angle limit γ, typed", 72)
    expect_count(app, "3 solutions")
    assert len(asked) == 1 and app.doc()["gamma"] == pytest.approx(0.4 * math.pi)
    app.type("Load scale P, typed", 2)
    assert not app.settle().evaluate("tf.main.answer.filtered")
