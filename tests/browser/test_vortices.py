"""Stable states, the field and the Vortex tool, with a real mouse and the keyboard."""

import random

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.canvas import node_at
from tests.browser.sharing import button, share
from torusflow import solve
from torusflow.formats.document import from_document

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def face_at(app, face):
    return np.mean([node_at(app, node) for node in app.doc()["faces"][face]], axis=0).tolist()


def shows(page, winding):
    page.wait_for_function("(wanted) => tf.same(tf.main.solution?.winding, wanted)", arg=winding)


def test_vortices_are_placed_by_mouse_and_keys_and_a_link_shows_the_same(new_app):
    app = new_app(**CLIPBOARD)
    page = app.open("/?example=square-array-3")
    app.type("Flux f, typed", 0.25)
    button(page, "All stable").click()
    expect(page.locator("#solution-count")).to_contain_text("7 stable states")
    shows(app.settle(), [0, 0, 0, 0])
    button(page, "Vortex").click()
    app.settle().mouse.click(*face_at(app, 0))
    shows(page, [1, 0, 0, 0])
    page.mouse.click(*face_at(app, 3))
    shows(page, [1, 0, 0, 1])
    page.locator(".editor").press("Enter")
    shows(page, [1, 0, 0, 0])

    share(page, "Copy link")
    expect(page.get_by_text("Link copied")).to_be_visible()
    other = new_app()
    shows(other.open(page.evaluate("navigator.clipboard.readText()").removeprefix(app.address)), [1, 0, 0, 0])
    assert other.doc() == app.doc() and other.doc()["version"] == 3

    app.type("Flux f, typed", 0)
    shows(app.settle(), [0, 0, 0, 0])
    page.mouse.click(*face_at(app, 1))
    expect(page.locator(".vortex-note")).to_contain_text("gives way")


def test_a_state_beyond_gamma_is_chosen_like_any_other(app):
    page = app.open("/?example=beyond-90")
    expect(page.locator("#solution-count")).to_have_text("1 solution")
    button(page, "All stable").click()
    expect(page.locator("#solution-count")).to_contain_text("3 stable states")
    page.locator("button.solution").nth(1).click()
    page.reload()
    assert np.degrees(app.settle().evaluate("tf.main.solution.largestAngle")) == pytest.approx(
        102.86, abs=0.01
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_random_edits_undos_and_settings_end_where_a_fresh_solve_does(app, seed):
    page, rng = app.open("/?example=two-rings"), random.Random(seed)
    edit = "([i, key, value]) => tf.main.edit((doc) => (doc.edges[i % doc.edges.length][key] = value))"
    steps = [
        lambda: page.evaluate(edit, [rng.randrange(99), "weight", rng.uniform(0.6, 2)]),
        lambda: page.evaluate(edit, [rng.randrange(99), "shift", rng.uniform(-2, 2)]),
        lambda: page.evaluate(
            "(i) => tf.main.edit((doc) => void doc.edges.push(i))",
            {"source": "1", "target": str(rng.randrange(2, 8))},
        ),
        lambda: app.type("Angle limit γ, typed", rng.randrange(60, 90)),
        lambda: app.type("Load scale P, typed", rng.randrange(12) / 10),
        lambda: page.evaluate("tf.main.undo()"),
        lambda: page.evaluate("tf.main.redo()"),
    ]
    for _ in range(4):
        for step in rng.choices(steps, k=5):
            step()
        shown = app.settle().evaluate("(tf.main.answer.solutions ?? []).map((one) => one.largestAngle)")
        fresh = [one.largest_angle for one in solve(from_document(app.doc())).solutions]
        assert sorted(shown) == pytest.approx(sorted(fresh), abs=1e-5)
