"""What all pages owe: one network, axe-core's rules, a keyboard route and stillness on request."""

import math

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.sharing import button

PAGES = {
    "Studio": "/",
    "Cells": "/cells",
    "What if": "/what-if",
    "Dynamics": "/dynamics",
    "Solver": "/solver",
    "Learn": "/learn",
}
CONTROLS = """[...document.querySelectorAll("a[href], button, input, select, textarea, [tabindex='0']")]
    .filter((control) => !control.disabled && control.checkVisibility({visibilityProperty: true}))"""


def violations(app):
    found = Axe().run(app.settle(), options={"resultTypes": ["violations"]}).response["violations"]
    return [(rule["id"], node["html"]) for rule in found for node in rule["nodes"]]


def go(app, name):
    app.page.get_by_role("link", name=name, exact=True).click()
    expect(app.page.locator(f".{name.lower().replace(' ', '-')}-page")).to_be_visible()
    return app.settle()


def test_an_example_opens_on_any_route_and_follows_to_the_others(app):
    for size, route in enumerate(PAGES.values(), 5):
        app.open(f"{route}?example=ring-{size}")
        assert len(app.doc()["nodes"]) == size
    go(app, "Studio")
    app.type("Angle limit γ, typed", 70)
    mine = app.doc()
    for name in list(PAGES)[1:]:
        expect(go(app, name).locator(".network-summary")).to_contain_text("10 nodes, 3 solutions")
        assert app.doc() == mine


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_on_the_pages(new_app, theme):
    app = new_app(color_scheme=theme)
    page = app.open()
    for name in PAGES:
        go(app, name)
        assert violations(app) == [], name
        # The tabs differ in structure, not in colours, so one theme does for them.
        for tab in page.locator(".tabs button").all()[1:] if theme == "light" else []:
            tab.click()
            assert violations(app) == [], tab.inner_text()
    page.get_by_text("Start: ").click()
    expect(page.locator(".lesson-words")).to_be_visible()
    assert violations(app) == []


def test_axe_finds_nothing_in_dialogs_or_a_talk_but_does_find_a_planted_fault(app):
    page = app.open()
    for name in ("Examples", "Open", "Save", "Share"):
        button(page, name).click()
        assert violations(app) == [], name
        page.keyboard.press("Escape")
    for name in ("Present", "Start presenting"):
        button(page, name).click()
        assert violations(app) == [], name
    page.evaluate("document.querySelector('main').prepend(document.createElement('button'))")
    assert [rule for rule, _ in violations(app)] == ["button-name"]


@pytest.mark.parametrize("route", ["/", "/what-if", "/dynamics", "/learn?lesson=winding-numbers"])
def test_tab_reaches_every_control(app, route):
    page = app.open(f"{route}{'&' if '?' in route else '?'}example=triangle")
    page.wait_for_function("!document.querySelector('[aria-busy], progress:not([hidden], [hidden] *)')")
    app.settle().keyboard.press("Tab")
    expect(button(page, "Skip to the page")).to_be_focused()
    page.evaluate("window.reached = new Set([document.activeElement])")
    page.evaluate("addEventListener('focusin', (event) => reached.add(event.target))")
    for _ in range(page.evaluate(f"{CONTROLS}.length") + 5):
        page.keyboard.press("Tab")
    missed = page.evaluate(f"{CONTROLS}.filter((one) => !reached.has(one)).map((one) => one.outerHTML)")
    assert missed == []
    button(page, "Skip to the page").press("Enter")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.matches('main *')")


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
    app = new_app(reduced_motion=motion)
    for route, picture in (("/", ".editor"), ("/dynamics", ".motion-stage:visible")):
        page = app.open(route)
        page.wait_for_timeout(500)
        before = page.locator(picture).screenshot()
        page.wait_for_timeout(300)
        assert (page.locator(picture).screenshot() == before) == (motion == "reduce"), route
