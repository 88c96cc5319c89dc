"""The landscape page by mouse and by touch, and the studio's words on stability."""

from playwright.sync_api import expect

from tests.browser.sharing import button

MARK = """([kind, x]) => {
    const plot = document.querySelector(".landscape-valleys .plot");
    const trace = plot?.data?.findLast((one) => kind in (one.meta ?? {}) && one.x[0] === x);
    if (!trace) return null;
    const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
    return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(trace.y[0])];
}"""


def mark(app, kind, x):
    """Where a valley or a pass is on the screen, once the picture is final."""
    expect(app.page.locator(".landscape-note")).to_contain_text("Every pass was found")
    return app.settle().wait_for_function(MARK, arg=[kind, x]).json_value()


def test_a_click_crosses_a_pass(new_app):
    app = new_app(reduced_motion="no-preference")
    page = app.open("/landscape?example=pentagon")
    story, crossing = page.locator(".landscape-story"), page.locator(".landscape-crossing")
    expect(story).to_contain_text("Barrier 3.5")
    page.mouse.click(*mark(app, "valley", 2))
    expect(story).to_contain_text("Barrier 0.0451. Edge 1–2 slips, and the winding goes from +1 to 0.")
    assert page.evaluate("tf.main.solution.winding") == [1]
    page.mouse.click(*mark(app, "way", 0.5))
    expect(story).to_contain_text("from 0 to −1")
    expect(crossing).to_have_attribute("data-place", "2.00")
    drawn = crossing.locator(".drawing").evaluate(
        "({ scene }) => [scene.cycles[0].winding, scene.edges.filter((e) => e.alarm).length]"
    )
    assert drawn == [-1, 1]
    ball = page.locator(".landscape-valleys .landscape-ball").bounding_box()
    assert abs(ball["x"] + ball["width"] / 2 - mark(app, "valley", 0)[0]) < 5
    page.get_by_label("Place along the pass").press("Home")
    assert crossing.locator(".drawing").evaluate("({ scene }) => scene.cycles[0].winding") == 0

    button(page, "Every equilibrium").click()
    expect(page.locator(".landscape-count")).to_have_text("30 equilibria proved complete")
    page.get_by_label("Show", exact=True).select_option(label="index 1, passes")
    expect(page.locator(".landscape-rows tbody tr").first).to_contain_text("3.5")
    page.evaluate("tf.main.set('landscape.flat', true)")  # WebGL in software is slow.
    button(page, "Energy surface").click()
    button(page, "Open the triangle").click()
    expect(page.locator(".landscape-surface .scatterlayer .point")).to_have_count(6)


def test_a_phone_goes_from_the_studio_to_a_state_beyond_gamma(new_app):
    app = new_app(width=390, height=844, has_touch=True)
    page = app.open("/?example=pentagon")
    expect(page.locator(".stability-label")).to_have_text("Stable")
    app.type("Angle limit γ, typed", 60)
    button(page, "All stable").tap()
    page.get_by_title("Winding +1", exact=True).tap()
    page.get_by_role("link", name="Landscape").tap()
    expect(page.get_by_label("Start", exact=True).locator("option:checked")).to_contain_text("beyond γ")
    expect(page.locator(".landscape-story")).to_contain_text("Barrier 0.0451")
    page.touchscreen.tap(*mark(app, "valley", 1))
    expect(page.locator(".landscape-story")).to_contain_text("Barrier 3.5")
    page.touchscreen.tap(*mark(app, "way", 1.5))
    expect(page.locator(".landscape-story")).to_contain_text("from 0 to +1")
    expect(page.locator(".landscape-state")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_long_list_can_be_stopped(app):
    page = app.open("/landscape?example=triangle")
    button(page, "Every equilibrium").click()
    page.evaluate("tf.openExample('honeycomb-2x2', tf.main, {'landscape.view': 'list'})")
    expect(page.locator(".landscape-count")).to_contain_text("so far")
    button(page, "Stop").click()
    expect(page.locator(".landscape-count .chip")).to_have_text("incomplete")
    expect(page.locator(".landscape-list .status")).to_contain_text("You stopped it")
