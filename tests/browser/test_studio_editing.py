"""Drawing and editing in the studio, by mouse, touch and keyboard."""

import math

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import draw_ring, edge_at, expect_count, node_at, polygon, slider_point


def test_draw_a_pentagon_lower_gamma_undo_and_reload(app):
    page = app.open()
    draw_ring(app, 5)
    expect_count(app, "3 solutions")
    drawn = app.doc()
    assert (len(drawn["nodes"]), len(drawn["edges"])) == (5, 5)

    slider = page.get_by_role("slider", name="Angle limit γ")
    page.mouse.move(*slider_point(slider, 86))
    page.mouse.down()
    page.mouse.move(*slider_point(slider, 70), steps=5)
    expect_count(app, "1 solution")  # While the button is still down.
    page.mouse.up()
    assert app.doc()["gamma"] == pytest.approx(math.radians(70))

    page.get_by_role("button", name="Undo").click()
    expect_count(app, "3 solutions")
    page.reload()
    expect_count(app, "3 solutions")
    assert app.doc() == drawn
    page.get_by_role("button", name="Redo").click()
    expect_count(app, "1 solution")


def test_move_select_delete_and_tidy(app):
    page = app.open("/?example=pentagon")
    start = app.doc()
    x, y = node_at(app, 1)
    app.drag((x, y), (x + 90, y + 10))
    assert node_at(app, 1) == pytest.approx([x + 90, y + 10], abs=2)
    page.get_by_role("button", name="Move").click()
    app.drag(node_at(app, 1), node_at(app, 2))
    assert len(app.doc()["edges"]) == 5
    assert node_at(app, 1) == pytest.approx(node_at(app, 2), abs=2)

    page.get_by_role("button", name="Arrange").click()
    page.get_by_role("button", name="Tidy the layout").click()
    app.settle()
    sides = [math.dist(node_at(app, e["source"]), node_at(app, e["target"])) for e in start["edges"]]
    assert max(sides) - min(sides) < 2

    page.mouse.click(*edge_at(app, 0))
    page.keyboard.press("Delete")
    expect_count(app, "1 solution")
    page.mouse.click(*node_at(app, 4))
    page.locator(".inspector").get_by_role("button", name="Delete").click()
    assert (len(app.doc()["nodes"]), len(app.doc()["edges"])) == (4, 2)
    for _ in range(5):
        page.keyboard.press("Control+z")
    assert app.doc() == start


def test_inspector_sets_injection_weight_and_function(app):
    page = app.open("/?example=pentagon")
    page.mouse.click(*node_at(app, 1))
    app.type("Injection p, typed", "0.5")
    expect(page.locator(".balance-rule")).to_contain_text("Surplus of 0.5 shared by 5 nodes")
    page.get_by_label("Balance rule").select_option(label="slack node 3")
    expect(page.locator(".balance-rule")).to_contain_text("goes to node 3")
    assert page.evaluate("tf.main.answer.injections") == [0.5, 0, -0.5, 0, 0]

    page.mouse.click(*edge_at(app, 3))
    before = app.doc()
    for bad, message in (("-1", "must be positive"), ("NaN", "must be a number")):
        app.type("Weight a, typed", bad)
        expect(page.locator(".inspector")).to_contain_text(message)
    assert app.doc() == before
    app.type("Weight a, typed", "2,5")
    page.get_by_role("button", name="Fourier").click()
    expect(page.locator(".notice")).to_contain_text("increases only up to 75°")
    expect(page.locator(".function-plot")).to_be_visible()
    app.type("Fourier coefficients", "-1")
    expect(page.locator(".inspector")).to_contain_text("does not increase")
    assert app.doc()["edges"][3] == before["edges"][3] | {"weight": 2.5, "function": {"fourier": [1, 0.15]}}


def test_tables_do_it_all_by_keyboard(app):
    page = app.open("/?example=square")
    page.get_by_role("button", name="Add a node").press("Enter")
    app.type("Target of edge 3–4", "5")
    page.get_by_label("Source of the new edge").focus()
    for key in ("4", "Tab", "5", "Enter"):
        page.keyboard.press(key)
    expect_count(app, "3 solutions")
    for key in ("4", "Tab", "4", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".edge-adder")).to_contain_text("to itself")

    app.type("Id of node 5", "1")
    expect(page.locator(".node-table")).to_contain_text("is taken")
    app.type("Id of node 5", "<b>x</b>")
    expect(page.locator(".editor svg text", has_text="<b>x</b>")).to_be_visible()
    page.get_by_label("Injection of node 1", exact=True).fill("0.1")
    page.keyboard.press("Tab")
    expect(page.locator(".node-table tbody tr").first).to_contain_text("0.08")
    expect(page.get_by_label("x of node 1", exact=True)).to_be_focused()
    page.get_by_role("button", name="Delete node 2").press("Enter")
    expect_count(app, "1 solution")


def test_draw_by_touch(new_app):
    app = new_app(width=820, height=1180, has_touch=True)
    page = app.open()
    page.get_by_role("button", name="New", exact=True).tap()
    points = polygon(app, 5)
    for point in points:
        page.touchscreen.tap(*point)
    screen = app.context.new_cdp_session(page)
    for (x, y), (to_x, to_y) in zip(points, points[1:] + points[:1], strict=True):
        for step in range(5):
            finger = {"x": x + (to_x - x) * step / 4, "y": y + (to_y - y) * step / 4}
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect_count(app, "3 solutions")
    assert len(app.doc()["nodes"]) == 5
    page.touchscreen.tap(*points[2])
    expect(page.locator(".inspector")).to_contain_text("Node 3")
