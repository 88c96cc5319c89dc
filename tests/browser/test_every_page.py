"""What all pages owe: one network, axe-core's rules, a keyboard route and stillness on request."""

import cmath
import math

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.sharing import button, eye

PAGES = {
    "Studio": "/",
    "Cells": "/cells",
    "What if": "/what-if",
    "Dynamics": "/dynamics",
    "Landscape": "/landscape",
    "Solver": "/solver",
    "Learn": "/learn",
}
CONTROLS = """[...document.querySelectorAll("a[href], button, input, select, textarea, [tabindex='0']")]
    .filter((control) => !control.disabled && control.checkVisibility({visibilityProperty: true}))"""
# A redraw replaces a control with its like, so one that has left the page counts for the one in its place.
WATCH_FOCUS = """() => {
    const path = (node, parent = node.parentElement) =>
        parent ? `${path(parent)} ${[...parent.children].indexOf(node)}` : "";
    const seen = [[document.activeElement, path(document.activeElement)]];
    addEventListener("focusin", ({ target }) => seen.push([target, path(target)]));
    window.reached = (control) =>
        seen.some(([one, place]) => (one.isConnected ? one === control : place === path(control)));
}"""


def violations(app, *rules):
    """What axe-core finds at any level of impact, by these rules or by all."""
    page = app.settle()
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    options = {"resultTypes": ["violations"]} | ({"runOnly": list(rules)} if rules else {})
    found = page.evaluate("async (options) => (await axe.run(options)).violations", options)
    return [(rule["id"], node["html"]) for rule in found for node in rule["nodes"]]


def in_both_themes(app):
    found = violations(app)
    app.page.evaluate("tf.setTheme('dark')")
    found += violations(app, "color-contrast", "link-in-text-block")
    app.page.evaluate("tf.setTheme('light')")
    return found


def missed_by_tab(app):
    app.page.wait_for_function("!document.querySelector('[aria-busy], progress:not([hidden], [hidden] *)')")
    page = app.settle()
    button(page, "Skip to the page").focus()
    page.evaluate(WATCH_FOCUS)
    for _ in range(page.evaluate(f"{CONTROLS}.length") + 5):
        page.keyboard.press("Tab")
    return page.evaluate(f"{CONTROLS}.filter((one) => !reached(one)).map((one) => one.outerHTML)")


def go(app, name):
    app.page.get_by_role("link", name=name, exact=True).click()
    expect(app.page.locator(f".{name.lower().replace(' ', '-')}-page")).to_be_visible()
    return app.settle()


def other_views(page):
    """Open each tab. The last goes first, as a tab may show or hide those that follow it."""
    seen = set()
    while True:
        tabs = page.locator(".tabs button[aria-pressed]:visible")
        states = tabs.evaluate_all("(tabs) => tabs.map((tab) => [tab.textContent, tab.ariaPressed])")
        seen |= {name for name, pressed in states if pressed == "true"}
        if not (left := [place for place, (name, _) in enumerate(states) if name not in seen]):
            return
        tabs.nth(left[-1]).click()
        seen.add(name := states[left[-1]][0])
        yield name


def test_an_example_opens_on_any_route(app):
    for size, route in enumerate(PAGES.values(), 5):
        app.open(f"{route}?example=ring-{size}")
        assert len(app.doc()["nodes"]) == size


@pytest.mark.journey
def test_axe_finds_nothing_on_any_page_and_the_network_follows(app):
    page = app.open()
    app.type("Name of the network", "Mine")
    mine = app.doc()
    for name in PAGES:
        go(app, name)
        assert in_both_themes(app) == [], name
        assert app.doc() == mine
    expect(page.locator(".network-summary")).to_contain_text("Mine")
    page.get_by_text("Start: ").click()
    expect(page.locator(".lesson-words")).to_be_visible()
    assert in_both_themes(app) == []


@pytest.mark.journey
def test_axe_finds_nothing_in_any_other_view(app):
    page = app.open()
    mine = app.doc()
    for name in PAGES:
        go(app, name)
        for view in other_views(page):
            assert violations(app) == [], view
        assert app.doc() == mine


def test_axe_finds_nothing_in_dialogs_or_a_talk_but_does_find_a_planted_fault(app):
    page = app.open("/learn")
    for name in ("Examples", "Open", "Save", "Share"):
        button(page, name).click()
        assert violations(app) == [], name
        page.keyboard.press("Escape")
    for name in ("Present", "Start presenting"):
        button(page, name).click()
        assert violations(app) == [], name
    page.evaluate("document.querySelector('main').prepend(document.createElement('button'))")
    assert [rule for rule, _ in violations(app)] == ["button-name"]


def test_tab_reaches_every_control(app):
    page = app.open("/?example=triangle")
    page.keyboard.press("Tab")
    expect(button(page, "Skip to the page")).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.matches('main *')")
    for name in PAGES:
        go(app, name)
        assert missed_by_tab(app) == [], name
    page.evaluate("document.querySelector('main a').tabIndex = -1")
    assert len(missed_by_tab(app)) == 1


def test_keys_pan_and_zoom_the_canvas_and_turn_the_solids(app):
    page = app.open("/?example=square")
    view = "(cy => [cy.zoom(), cy.pan().x])(document.getElementById('canvas')._cyreg.cy)"
    zoom, left = page.evaluate(view)
    page.locator(".editor").press("ArrowRight")
    assert page.evaluate(view) == pytest.approx([zoom, left - 60])
    page.keyboard.press("+")
    assert page.evaluate(view)[0] == pytest.approx(1.25 * zoom)
    x, y, z = eye(go(app, "Cells"))
    page.locator(".plot").press("ArrowLeft")
    page.wait_for_function(
        "(x) => Math.abs(document.querySelector('.plot').layout.scene.camera.eye.x - x) > 0.01", arg=x
    )
    turned = complex(x, y) * cmath.exp(0.15j)
    assert eye(page) == pytest.approx([turned.real, turned.imag, z])


def test_a_starting_phase_is_set_by_keyboard(app):
    page = app.open("/dynamics?example=pentagon")
    button(page, "Dragged").press("Enter")
    for node in range(5):
        page.get_by_label("Node whose phase is set").select_option(index=node)
        app.type("Phase θ, typed", 72 * node)
    page.get_by_role("slider", name="Phase θ").press("ArrowRight")
    phases = [math.degrees(phase) % 360 for phase in page.evaluate("tf.main.get('dynamics.phases')")]
    assert phases == pytest.approx([0, 72, 144, 216, 289])
    app.settle().get_by_role("slider", name="Time").press("End")
    expect(page.locator(".motion-outcome")).to_contain_text("+1")


@pytest.mark.parametrize("motion", ["reduce", "no-preference"])
def test_nothing_moves_by_itself_under_reduced_motion(new_app, motion):
    """The page's clock stands still but for the steps that the test gives it."""
    app = new_app(reduced_motion=motion)
    page = app.open("/learn")
    page.clock.install(time=0)
    page.clock.pause_at(3600)

    def run_until(condition):
        for _ in range(3000):
            page.clock.run_for(20)
            if page.evaluate(f"tf.channels.idle() && document.fonts.status === 'loaded' && ({condition})"):
                return
            page.wait_for_timeout(20)
        pytest.fail(f"Never true: {condition}")

    for name, picture, ready in (
        ("Studio", ".editor", "!!document.querySelector('.editor[data-ready]')"),
        ("Dynamics", ".motion-stage:visible", "!!document.querySelector('[aria-label=Time]:enabled')"),
    ):
        page.get_by_role("navigation").get_by_role("link", name=name).click()
        run_until(ready)
        # What the first frames ask of the server must have come back too.
        for _ in range(3):
            page.clock.run_for(200)
            run_until(ready)
        before = page.locator(picture).screenshot()
        page.clock.run_for(300)
        assert (page.locator(picture).screenshot() == before) == (motion == "reduce"), name
