"""A scene written as a step must read back as that scene. Also formulas and free text."""

import math
import re

import pytest

from torusflow import Edge, InputError, Network, Node, gallery
from torusflow.formats.document import to_document
from torusflow.handlers.learn import handlers, writing
from torusflow.handlers.request import Request
from torusflow.layout.positions import with_layout
from torusflow.teaching.lesson import MARKDOWN, read_lesson

ODD = Network(
    [Node("it's '''\"é", 1), Node("```", -0.25), Node("alone")],
    [Edge("```", "it's '''\"é", 2)],
    balance="spread",
)


def written(network, **options):
    options = {"title": "Look", "show": ["graph-view"]} | options
    return writing.add_step(Request({"network": to_document(network), "options": options}))["draft"]


@pytest.mark.parametrize(
    ("network", "key"),
    [
        (gallery.load("pentagon").replace(gamma=math.pi / 2, load=0.5), "example"),
        (gallery.load("ring-7"), "edges"),
        (gallery.load("mixed-functions").replace(name="Mine"), "network"),
        (gallery.load("rts24-modified").replace(name="Mine"), "network"),
        (ODD, "network"),
    ],
)
def test_a_saved_step_holds_the_very_network(tmp_path, network, key):
    network = with_layout(network)
    view = {"flowLabels": True, "cells.camera": {"eye": {"x": 1.5}}, "dynamics.seed": 3}
    text = written(network, view=view | {"learn.step": 2, "viewport": {"x": 1}, "a.b": [None]})
    assert f"\n{key} = " in text
    (tmp_path / "mine.md").write_text(text, encoding="utf-8")
    state = read_lesson(tmp_path / "mine.md").steps[0].scene.state
    assert state.network.gamma == pytest.approx(network.gamma, abs=1e-11) and state.options == view
    assert to_document(state.network.replace(gamma=network.gamma)) == to_document(network)


def test_a_draft_grows_is_reviewed_and_can_be_answered():
    pentagon = gallery.load("pentagon")
    draft = written(
        pentagon, winding=[1], question={"ask": "How wide?", "measure": "largest_angle", "hint": ""}
    )
    goals = {"ask": "Lose two.", "goal": [{"text": "One", "measure": "solutions", "equals": 1}]}
    draft = written(pentagon, draft=draft, title="Narrow", question=goals)
    essay = {"ask": "Why?", "free_text": True, "why": "Five steps of $\\gamma$."}
    draft = written(pentagon, draft=draft, title="Say", drawing=True, question=essay)
    steps = writing.review(Request({"options": {"draft": draft}}))["steps"]
    assert steps == [("Look", "72°"), ("Narrow", "One"), ("Say", "free text")]
    options = {"lesson": "_draft", "draft": draft, "step": "say", "answer": "It is too short."}
    found = handlers.check(Request({"options": options}))
    assert found["verdict"] == "written" and "<mi>γ</mi>" in found["advice"]
    with pytest.raises(InputError, match="no edge 1–3"):
        written(pentagon, question={"ask": "?", "measure": "flow", "edge": ["1", "3"]})


def test_a_draft_reads_no_file_of_the_server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private.csv").write_text("source,target\na,b\n")
    found = writing.review(
        Request({"options": {"draft": '# A\n## B\n```scene\nfile = "private.csv"\n```\n'}})
    )
    assert found["line"] == 4 and "no files beside it" in found["problem"]


def test_formulas_become_mathml_and_nothing_else_does():
    assert "<mfrac>" in MARKDOWN.render(r"So $u \le \frac{n\gamma}{2\pi}$.")
    assert '<math display="block">' in MARKDOWN.render("$$\na_1 * b_2 * c\n$$")
    for text in ("It costs $5, or $10.", r"\$x\$", "`$x$`", r"$\def\a{b}\a$", "$x^$ and $ y $"):
        assert "<math" not in MARKDOWN.render(text), text
    markup = MARKDOWN.render(r"$\text{<img src=x>&lt;b} \href{javascript:x}{y} \style{color:red}{z}$")
    assert "<math" in markup and not re.search("<img|<b|href=|style=", markup)
