import json

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import expect_count, slider_point
from tests.browser.sharing import MARKUP, V1, button, downloaded, eye, ring, state, turn_solids, winding

HISTORY = "[tf.main.past, tf.main.future]"


def add_scene(page, caption, *panels):
    button(page, "Present").click()
    for name in panels:
        page.get_by_role("checkbox", name=name).check()
    page.get_by_label("Caption of the new scene").fill(caption)
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")


def expect_caption(page, text):
    expect(page.locator(".scene-caption")).to_have_text(text)


def test_make_a_deck_and_step_through_it(app, tmp_path):
    page = app.open("/?example=pentagon")
    add_scene(page, "Second", "Phases", "Solutions")
    page.locator("button.solution", has_text="−1").click()
    add_scene(page, MARKUP)
    add_scene(page, "A mistake")
    app.type("Name of the network", "Mine")
    mine, history = state(app), page.evaluate(HISTORY)

    button(page, "Present").click()
    button(page, "Delete scene 3").click()
    button(page, "Move scene 2 up").click()
    app.type("Title of the deck", "My talk")
    path = downloaded(page, button(page, "Save deck").click, tmp_path)
    assert path.name == "my-talk.deck.json"
    assert [scene["caption"] for scene in json.loads(path.read_text())["scenes"]] == [MARKUP, "Second"]

    usual = page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)")
    button(page, "Start presenting").click()
    expect_caption(page, MARKUP)
    page.wait_for_function("document.fullscreenElement")
    assert winding(app) == [-1]
    assert page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)") > 1.2 * usual
    for clutter in (".header", ".editor-tools", ".studio-tables"):
        expect(page.locator(clutter)).to_be_hidden()

    slider = page.locator(".stage-bar").get_by_label("Angle limit γ", exact=True)
    for key, caption in (("r", MARKUP), ("ArrowRight", "Second"), ("PageUp", MARKUP), ("PageDown", "Second")):
        page.mouse.click(*slider_point(slider, 40))
        expect_count(app, "1 solution")
        page.keyboard.press(key)
        expect_caption(page, caption)
        expect_count(app, "3 solutions")
    expect(page.locator("[data-panel]:visible")).to_have_count(2)

    page.reload()
    expect_caption(page, "Second")
    page.keyboard.press("Escape")
    expect(page.locator(".header")).to_be_visible()
    assert (state(app), page.evaluate(HISTORY)) == (mine, history)
    expect(page.locator("[data-panel]:visible")).to_have_count(7)


def test_the_version_1_deck_opens_and_restores_its_camera(app):
    page = app.open()
    mine = state(app)
    page.get_by_label("Network file").set_input_files(V1 / "deck.json")
    button(page, "Start presenting").click()
    expect_caption(page, "Five nodes turn once")
    assert winding(app) == [1]
    page.keyboard.press("PageDown")
    assert winding(app) == [2]
    page.keyboard.press("PageDown")
    expect(page.locator(".cells-page")).to_be_visible()
    expect(page.locator("[data-panel]:visible")).to_have_attribute("data-panel", "polytopes")
    assert eye(page) == pytest.approx([0.4, -2, 0.8])
    turn_solids(app)
    page.wait_for_function("Math.abs(tf.main.get('cells.camera').eye.x - 0.4) > 0.1")
    page.keyboard.press("r")
    assert eye(page) == pytest.approx([0.4, -2, 0.8])
    # Leaving full screen is all that a page sees of Esc there.
    page.evaluate("document.exitFullscreen()")
    expect(page.locator(".studio-page")).to_be_visible()
    assert state(app) == mine


def test_a_bad_deck_is_refused_and_a_good_one_can_be_undone(app):
    app.page.goto(app.address + "/healthz")
    app.page.evaluate(
        "(text) => localStorage.setItem('torusflow.deck', text)", (V1 / "deck.json").read_text()
    )
    page = app.open()
    button(page, "Present").click()

    def give(text):
        file = {"name": "talk.json", "mimeType": "application/json", "buffer": text.encode()}
        page.get_by_label("Deck file").set_input_files(file)

    deck = {"format": "torusflow-deck", "version": 1, "scenes": [{"network": ring(4), "caption": 7}]}
    for text, words in [
        (json.dumps(deck)[:-20], "cut short"),
        (json.dumps(deck | {"version": 2}), "newer torusflow"),
        (json.dumps(deck | {"scenes": [*deck["scenes"], None]}), "Scene 2: It holds no network"),
        (json.dumps(deck | {"scenes": [{}] * 201}), "at most 200 scenes"),
    ]:
        give(text)
        expect(page.locator("dialog[open] .callout")).to_contain_text(words)
        expect(page.locator(".scenes li")).to_have_count(3)
    give(json.dumps(deck))
    # The dialog is built anew, and the closed one stays in the page until the next frame.
    expect(page.locator("dialog[open] .callout")).to_contain_text("in place of your deck")
    expect(page.locator(".scenes li")).to_have_count(1)
    button(page.get_by_role("dialog"), "Undo").click()
    expect(page.locator(".scenes li")).to_have_count(3)
