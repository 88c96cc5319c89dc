"""The what-if page, with a real mouse."""

import csv
import math

import pytest
from playwright.sync_api import expect

from tests.browser.sharing import fragment
from torusflow.analysis.what_if.sweeps.parameters import KINDS

# The place on screen of a point on a cell's curve.
CURVE_POINT = """([panel, winding, index]) => {
    const plot = document.querySelector(`[data-panel="${panel}"] .plot`);
    const wanted = ({ meta }) => meta?.role === "curve" && tf.same(meta.winding, winding);
    const curve = plot?._fullLayout && plot.data.find(wanted);
    if (!curve || [...document.querySelectorAll("progress")].some((bar) => bar.offsetParent)) return null;
    const [{ xaxis, yaxis, height }, box] = [plot._fullLayout, plot.getBoundingClientRect()];
    if (height !== plot.clientHeight) return null;
    const along = (axis, values) => axis._offset + axis.l2p(values.at(index));
    return [box.left + along(xaxis, curve.x), box.top + along(yaxis, curve.y)];
}"""


def panel(page, name):
    return page.locator(f'[data-panel="{name}"]')


def go_to(page, view, press="click"):
    getattr(page.get_by_role("group", name="Analysis", exact=True).get_by_role("button", name=view), press)()


def vary(page, parameter, second=False):
    page.get_by_label("Second parameter" if second else "Parameter", exact=True).select_option(
        label=parameter
    )


def ready_question(page, words):
    page.get_by_role("button", name="Ready questions").click()
    page.get_by_role("button", name=words).click()


def open_tab(app, example, view):
    page = app.open(f"/what-if?example={example}")
    go_to(page, view)
    return page


def curve_point(page, name, winding, index):
    return page.wait_for_function(CURVE_POINT, arg=[name, winding, index]).json_value()


def click_curve(page, name, winding, index):
    place = curve_point(page, name, winding, index)
    page.mouse.move(*place, steps=3)
    expect(panel(page, name).locator(".hovertext")).to_be_visible()
    page.mouse.click(*place)


def download(page, name):
    with page.expect_download() as event:
        page.get_by_label(f"Download {name} as CSV").click()
    with open(event.value.path(), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_from_the_asymmetric_ring_to_its_best_branch_and_back_to_the_studio(app):
    page = app.open("/?example=ring12-asymmetric")
    page.get_by_role("link", name="What if").click()
    expect(panel(page, "sweep-answers").locator("tbody tr").first).to_contain_text("1.928")
    expect(page.locator(".edge-extremes")).to_contain_text("the 3 solutions at this load: largest flow 0.73")
    click_curve(page, "sweep", [1], -1)
    expect(panel(page, "sweep-state")).to_contain_text("+1 at P = 1.9289")
    assert float(download(page, "Capacities")[0]["Capacity"]) == app.doc()["load"]
    points = download(page, "Branches")
    assert {row["Winding"] for row in points} - {""} == {f"({u})" for u in range(-2, 3)}
    assert {row["State"] for row in points if row["Winding"]} == {
        "solution",
        "stable past the limits",
        "unstable",
    }
    assert float(download(page, "Capacities")[0]["Fold"]) == pytest.approx(1.939693, abs=1e-6)
    page.get_by_role("button", name="Open in the studio").click()
    expect(page.locator("#solution-count")).to_have_text("1 solution")
    expect(page.locator('.solution[aria-pressed="true"]')).to_contain_text("+1")
    assert app.doc()["load"] == pytest.approx(1.928855, abs=1e-6)


def test_the_outages_of_rts24_and_one_of_them_compared(app):
    page = open_tab(app, "rts24-modified", "Switching")
    table = panel(page, "outage-table")
    expect(table).to_contain_text("34 of 34: 33 with a solution, 1 split")
    expect(panel(page, "outage-graph")).to_contain_text("splits")
    table.get_by_role("button", name="Capacity").click()
    expect(table.locator("tbody tr").first).to_contain_text("7–8splits off 7")
    rows = {row["Edge"]: row for row in download(page, "Switching")}
    assert len(rows) == 34 and (rows["1–2"]["Solutions"], rows["3–24"]["Solutions"]) == ("2", "1")

    # The loadings are the chosen solution's, and the outages that lose it come first.
    expect(table).to_contain_text("27.3% of the angle limit")
    table.get_by_label("The chosen solution").select_option(index=1)
    expect(table).to_contain_text("99.4% of the angle limit")
    before = app.doc()
    page.get_by_label("Compare without 3–24").click()
    expect(panel(page, "changes")).to_contain_text("Edge 3–24 removed")
    expect(panel(page, "matches").locator(".outcome")).to_have_text(["kept", "lost"])
    page.reload()
    expect(panel(page, "matches").locator(".outcome")).to_have_text(["kept", "lost"])
    assert app.doc() == before
    page.get_by_role("button", name="Keep this change").click()
    assert len(app.doc()["edges"]) == 33
    page.get_by_role("button", name="Go back to it").click()
    page.get_by_label("What to compare").select_option("Two solutions")
    expect(panel(page, "difference")).to_contain_text("A pure cycle flow")


def test_braess_by_clicking_two_nodes(app):
    page = open_tab(app, "braess", "Reinforce")
    rows = panel(page, "reinforcement-table").locator("tbody tr")
    expect(rows.filter(has_text="3–4")).to_contain_text("0.9566−4.3%Braess")
    for position in (1, 3):
        box = page.locator(f'[data-node="{position}"]').bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(rows.first).to_contain_text("new 2–410.9514")


def test_a_quick_click_takes_the_weight_under_it_and_a_bad_range_keeps_the_last_result(app):
    page = open_tab(app, "two-rings", "Sweep")
    vary(page, KINDS["weight"].title)
    x, y = curve_point(page, "sweep", [0, -1], 11)
    target = curve_point(page, "sweep", [0, 0], 10)
    page.mouse.move(x, y, steps=3)
    page.wait_for_function("tf.same(tf.main.hover.winding, [0, -1])")
    # With the clock held, each later move comes too soon for Plotly to look under the pointer at once.
    page.evaluate("() => { const now = Date.now(); Date.now = () => now; }")
    page.mouse.move(x + 1, y)
    page.mouse.click(*target)
    page.wait_for_function("(tf.main.doc.edges[0].weight ?? 1) !== 1")
    assert app.doc()["edges"][0]["weight"] == pytest.approx(0.5375)
    assert app.settle().evaluate("tf.main.solution.winding") == [0, 0]
    page.get_by_role("button", name="Range", exact=True).click()
    app.type("Lowest weight", 5)
    page.keyboard.press("Escape")
    expect(panel(page, "sweep")).to_contain_text("The weight runs from 5 to 2")
    assert page.evaluate(CURVE_POINT, ["sweep", [0, 0], 0])
    expect(panel(page, "sweep-answers").locator("tbody tr")).to_have_count(6)

    vary(page, KINDS["gamma"].title)
    panel(page, "sweep-answers").locator("tbody tr").nth(1).click()
    expect(page.locator(".network-summary")).to_contain_text("2 solutions")


def test_the_papers_rings_leave_the_users_network_alone(app):
    page = app.open("/what-if?example=pentagon")
    expect(panel(page, "sweep")).to_contain_text("nothing to scale")
    before = app.doc()
    ready_question(page, "The paper’s two rings")
    expect(panel(page, "symmetric-ring").locator("tbody tr").first).to_contain_text("02")
    click_curve(page, "asymmetric-ring", [1], -1)
    expect(panel(page, "asymmetric-ring")).to_contain_text("+1 at P = 1.9397")
    assert app.doc() == before
    page.evaluate("tf.main.setAll({'what-if.ring12-asymmetric.load': 0.5, 'what-if.quantity': 'energy'})")
    expect(panel(page, "asymmetric-ring")).to_contain_text("+1 at P = 0.5")
    expect(panel(page, "symmetric-ring").locator(".ytitle")).to_have_text("Total energy")


def test_a_long_sweep_fills_in_and_can_be_stopped(app):
    page = open_tab(app, "grid-12", "Switching")
    table, status = panel(page, "outage-table"), panel(page, "outage-graph").locator(".status")
    expect(table).to_contain_text(" of 264: ")
    status.get_by_role("button", name="Stop").click()
    expect(status).to_contain_text("Incomplete. You stopped it")
    expect(table.locator("tbody tr").first).to_be_visible()
    expect(table).not_to_contain_text("264 of 264")


@pytest.mark.journey
def test_a_shifter_relieves_an_overload_and_a_full_turn_changes_the_winding(app):
    page = app.open("/what-if?example=shifter-ring")
    expect(panel(page, "sweep-answers").locator("tbody tr").first).to_contain_text("112%")
    vary(page, KINDS["shift"].title)
    page.get_by_role("button", name="Least loading").click()
    assert app.doc()["edges"][0]["shift"] == pytest.approx(2 * math.pi / 3)
    expect(panel(page, "sweep-answers")).to_contain_text("83.3% of rating")

    page = open_tab(app, "ring-12", "Sweep")
    vary(page, KINDS["shift"].title)
    state, box = panel(page, "sweep-state"), page.get_by_role("slider", name="Shift s").bounding_box()
    middle = box["y"] + box["height"] / 2
    app.drag((box["x"] + box["width"] / 2, middle), (box["x"] + box["width"], middle))
    assert app.doc()["edges"][0]["shift"] == pytest.approx(2 * math.pi)
    assert app.settle().evaluate("tf.main.solution.largestAngle") == pytest.approx(math.pi / 6)
    page.get_by_role("button", name="No loop flow").click()
    expect(state).to_contain_text("Winding 0 at")
    page.emulate_media(reduced_motion="no-preference")
    page.get_by_role("button", name="Turn +360°").click()
    expect(state).to_contain_text("Winding +1 at")
    assert app.doc()["edges"][0].get("shift", 0) == pytest.approx(0, abs=1e-7)
    page.emulate_media(reduced_motion="reduce")


def test_every_released_view_opens_and_works_by_touch_on_a_phone(new_app):
    app = new_app(width=390, height=844, has_touch=True, is_mobile=True)
    page = app.open("/what-if?example=ring12-asymmetric")
    panel(page, "sweep").locator(".plot").scroll_into_view_if_needed()
    page.touchscreen.tap(*curve_point(page, "sweep", [1], -1))
    expect(panel(page, "sweep-state")).to_contain_text("+1 at P = 1.9289")
    go_to(page, "Compare", "tap")
    page.get_by_label("What to compare").select_option("Two solutions")
    page.get_by_role("button", name="Lower the load to 1.476 for a second").tap()
    expect(panel(page, "difference")).to_contain_text("A pure cycle flow")
    views = dict.fromkeys(("capacity", "angle", "weight", "transfer"), "Sweep")
    views |= {
        "outages": "Switching",
        "reinforcement": "Reinforce",
        "scenarios": "Compare",
        "solutions": "Compare",
    }
    for key, view in views.items():
        app.open(
            "/what-if"
            + fragment({"network": app.doc(), "route": "/what-if", "options": {"what-if.tab": key}})
        )
        expect(page.get_by_role("group", name="Analysis").locator("[aria-pressed=true]")).to_have_text(view)
        expect(page.locator(".what-if-board:visible .panel").first).to_be_visible()
        assert app.settle().evaluate("document.documentElement.scrollWidth") == 390, key


def test_the_margin_shows_the_second_state_and_opens_it(app):
    page = open_tab(app, "rts24-modified", "Sweep")
    vary(page, KINDS["gamma"].title)
    app.type("Angle limit γ, typed", 60)
    expect(panel(page, "sweep-state")).to_contain_text("A second state appears at 82.41°.")
    expect(panel(page, "sweep-state")).to_contain_text("It winds σ11 (8 nodes) by −1.")
    page.get_by_role("button", name="Open this state").click()
    expect(page.locator("#solution-count")).to_have_text("2 solutions")
    expect(page.locator('.solution[aria-pressed="true"]')).to_contain_text("σ11")


def test_a_map_is_clicked_and_the_network_moves_there(app):
    page = app.open("/what-if?example=pentagon")
    ready_question(page, "A SQUID’s largest current")
    expect(page.get_by_label("Download Map as CSV")).to_be_enabled()
    app.settle()
    flux, load, count = zip(*(list(row.values()) for row in download(page, "Map")), strict=True)
    for f, p, found in zip(map(float, flux), map(float, load), count, strict=True):
        most = 2 * abs(math.cos(math.pi * f))
        assert abs(p - most) < 0.02 or (found.lstrip("≥ ") != "0") == (p < most), (f, p, found)
    box = panel(page, "sweep").locator(".nsewdrag").first.bounding_box()
    place = box["x"] + 0.25 * box["width"], box["y"] + 0.9 * box["height"]
    page.mouse.move(*place, steps=3)
    expect(panel(page, "sweep").locator(".hovertext")).to_be_visible()
    page.mouse.click(*place)
    page.wait_for_function("Math.abs(tf.main.doc.flux - 0.25) < 0.03 && tf.main.doc.load < 0.5")
    page.keyboard.press("Control+z")
    assert "SQUID" in app.doc()["name"]


def test_switching_names_the_line_that_leaves_a_loop_flow_and_plays_it(app):
    page = app.open("/what-if")
    ready_question(page, "Which line leaves a loop flow?")
    row = panel(page, "outage-table").locator("tbody tr").filter(has=page.get_by_title("switching of 1–2,"))
    expect(row).to_contain_text("3.85")
    row.get_by_role("button", name="creates a loop flow").click()
    page.get_by_label("Speed").select_option("10×")
    if page.get_by_role("button", name="Play", exact=True).is_visible():
        page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator("main")).to_contain_text("A loop flow is left behind")
