"""Every lesson and challenge, completed with a finger on a phone."""

import cmath
import math
import re

import networkx as nx
import pytest
from playwright.sync_api import expect

from tests.browser.canvas import node_at, slider_point
from tests.browser.test_learn import at_step, solution_button
from tests.browser.touch import PHONE, Finger, middle
from tests.lesson_answers import ANSWERS


def tap(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).tap()


def enter(finger, label, value):
    finger.type(label, value)
    finger.page.keyboard.press("Enter")


def work_the_figure(app, finger, wanted):
    page = app.page
    match wanted:
        case {"load": load}:
            enter(finger, "Load scale P, typed", load)
        case {"flux": flux}:
            enter(finger, "Flux f, typed", flux)
        case {"gamma": gamma}:
            enter(finger, "Angle limit γ, typed", gamma)
        case {"winding": [number]} if page.locator(".landscape-valleys").count():
            page.get_by_label("Start", exact=True).select_option(
                label=f"winding {number:+}".replace("-", "−")
            )
        case {"winding": winding}:
            solution_button(page, winding).tap()
        case {"cells.phases": _}:
            centre = complex(*middle(page.locator(".cells-spiral")))
            bead = complex(*middle(page.locator('.bead[data-node="4"]'))) - centre
            path = [centre + bead * cmath.exp(-1j * math.radians(turn)) for turn in range(0, 120, 20)]
            finger.trace(*((point.real, point.imag) for point in path))
        case {"solver.start": _}:
            page.touchscreen.tap(*middle(page.locator(".solver-starts .nsewdrag").last))
            page.wait_for_function("Math.abs(tf.main.get('learn.figure')?.view['solver.start'][3]) < 0.5")
        case {"dynamics.start": "solution"}:
            tap(page, "Solution")
        case {"dynamics.seed": 1}:
            tap(page, "Shuffle")
        case _:
            raise AssertionError(f"Say here how a finger reaches {wanted}.")


def check_and_go_on(page, figure):
    """The figure, its controls and the question are on the screen together, with no scrolling."""
    for part in (figure, f"{figure} .lesson-controls", "#question-ask", ".question .is-primary"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("[document.documentElement.scrollWidth, scrollY]") == [PHONE["width"], 0]
    tap(page, "Check")
    expect(page.locator(".question-mark")).to_have_attribute("data-verdict", "right", timeout=90_000)
    for part in (".question-mark", '.lesson-foot [rel="next"]'):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.9)
    page.locator(part).tap()


def draw(app, finger, graph):
    tap(app.page, "New")
    box = app.page.locator("#canvas").bounding_box()
    assert box["height"] > 300
    for place in range(len(graph)):
        across, down = (place % 5 + 0.5) / 5, (place // 5 + 0.5) / 4
        app.page.touchscreen.tap(box["x"] + box["width"] * across, box["y"] + box["height"] * down)
        app.page.wait_for_function(f"tf.main.doc.nodes.length === {place + 1}")
    for ends in graph.edges:
        finger.drag(*(node_at(app, end + 1) for end in ends), steps=2)
    assert len(app.doc()["edges"]) == len(graph.edges)


def inject(app, finger, power):
    page = app.page
    for node, p in ((1, power), (2, -power)):
        page.touchscreen.tap(*node_at(app, node))
        expect(page.locator(".inspector")).to_contain_text(f"Node {node}")
        canvas, editor = (page.locator(part).bounding_box() for part in ("#canvas", ".inspector"))
        assert editor["y"] >= canvas["y"] + canvas["height"], "the node's editor covers the canvas"
        enter(finger, "Injection p, typed", p)
    page.locator(".inspector").get_by_role("button", name="Close").tap()


def win_the_challenges(app, finger):
    rings = nx.Graph()
    for nodes in (range(1, 5), range(5, 9), range(9, 13), range(13, 20)):
        nx.add_cycle(rings, [0, *nodes])
    plans = [
        (nx.cycle_graph(5), 0, 86),
        (None, 0.3, 86),
        (nx.Graph([*nx.cycle_graph(9).edges, (0, 4)]), 0, 90),
        (nx.cycle_graph(10), 1.4, 86),
        (rings, 0, 90),
    ]
    for number, (graph, power, gamma) in enumerate(plans, 1):
        page = at_step(app, "challenges", number)
        if graph:
            draw(app, finger, graph)
        if power:
            inject(app, finger, power)
        enter(finger, "Angle limit γ, typed", gamma)
        check_and_go_on(page, ".lesson-drawing")
    at_step(app, "challenges", 6)
    tap(page, "Examples")
    page.locator('[data-example="petersen"]').tap()
    page.wait_for_function("tf.main.doc.nodes.length === 10")
    check_and_go_on(at_step(app, "challenges", 6), ".lesson-drawing")


@pytest.mark.journey
def test_every_lesson_is_completed_by_touch(new_app):
    app = new_app(**PHONE)
    page = app.open("/learn")
    finger = Finger(page)
    assert page.locator(".header").bounding_box()["height"] < 90
    for control in page.locator(".navigation a, .header-tools > div > :is(a, button)").all():
        expect(control).to_be_in_viewport(ratio=0.99)
    tap(page, "Start: Phases and flows", "link")

    at_step(app, "phases-and-flows", 1)
    slider = page.get_by_label("Load scale P", exact=True)
    finger.drag(slider_point(slider, 0.3), slider_point(slider, 0.6))
    expect(page.get_by_label("Load scale P, typed")).not_to_have_value("0.3")
    page.touchscreen.tap(*middle(app.settle().locator(".graph-view [data-edge]").first))
    expect(page.locator(".lesson-figure .legend-line")).to_contain_text("angle")

    for _ in ANSWERS:
        expect(page.locator(".lesson-words")).to_have_attribute("data-step", re.compile(r"/1$"))
        lesson = page.locator(".lesson-words").get_attribute("data-step").split("/")[0]
        for number, (right, _) in enumerate(ANSWERS[lesson], 1):
            at_step(app, lesson, number)
            if isinstance(right, dict):
                work_the_figure(app, finger, right)
            elif isinstance(right, int):
                page.get_by_role("radio").nth(right - 1).tap()
            else:
                finger.type("Your answer", right)
            check_and_go_on(page, ".lesson-figure")
    win_the_challenges(app, finger)
    expect(page.get_by_text("Done ✓")).to_have_count(len(ANSWERS) + 1)
