"""The cells page, worked with the mouse and the keyboard."""

import math

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.sharing import centre
from torusflow.figures.cells.torus import bend

PLOT = "document.querySelector('.cells-plot:not([hidden]) .plot')"


def show(app, name):
    app.page.get_by_role("button", name=name, exact=True).click()
    return app.settle()


def click_cell(page, winding, place):
    """Point at `place()` until the picture, which may still be drawing, reports the cell; then click."""
    for attempt in range(100):
        x, y = place()
        page.mouse.move(x + attempt % 2, y)
        page.wait_for_timeout(100)
        if page.evaluate("tf.main.hover.winding") == winding:
            return page.mouse.click(x + attempt % 2, y)
    pytest.fail(f"The pointer never found cell {winding}.")


def drawn(page, windings):
    """Wait until the picture shows just these cells."""
    shown = f"[...new Set({PLOT}?.data?.map((trace) => String(trace.meta.winding)))].sort()"
    page.wait_for_function(f"(wanted) => tf.same(wanted, {shown})", arg=sorted(windings))


def on_screen(page, x, y):
    """Where the point with these coordinates is in a flat picture."""
    return page.evaluate(
        f"""([x, y]) => {{
            const [box, {{ xaxis, yaxis }}] = [{PLOT}.getBoundingClientRect(), {PLOT}._fullLayout];
            return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
        }}""",
        [x, y],
    )


def test_dragging_a_phase_across_a_wall_changes_the_winding_number(app):
    app.open("/cells?example=triangle")
    page = show(app, "Drag the phases")
    number, bead = page.locator(".spiral-number"), page.get_by_role("slider", name="Phase of node 3")
    expect(number).to_have_text("0")
    (x, y), start = centre(page.locator(".cells-spiral")), centre(page.locator(".square-point"))
    requests = []
    page.on("request", lambda request: requests.append(request.post_data or ""))
    page.mouse.move(*centre(bead))
    page.mouse.down()
    # Nodes 1 and 2 rest at 0° and 37°, so node 3 is in cell +1 between 180° and 217°.
    for degrees, winding in [(120, "0"), (170, "0"), (200, "+1"), (240, "0"), (200, "+1")]:
        page.mouse.move(x + 90 * math.cos(math.radians(degrees)), y - 90 * math.sin(math.radians(degrees)))
        expect(number).to_have_text(winding)
    assert not any("cells-plane" in body for body in requests)
    page.mouse.up()
    expect(page.locator(".sums-total")).to_have_text("sum = +360°")
    assert centre(page.locator(".square-point")) != start

    app.settle()
    bead.press("PageUp")
    expect(page.locator(".cells-readout")).to_have_text("In cell 0")
    app.settle()
    app.drag(
        centre(page.locator(".square-point")), centre(page.locator(".square-labels text", has_text="−1"))
    )
    expect(number).to_have_text("−1")


def test_clicking_a_cell_selects_its_solution_or_says_why_it_has_none(app):
    app.open("/cells?example=pentagon")
    app.page.get_by_text("Axes and slice").click()
    page, verdict = show(app, "2-D"), app.page.locator(".cells-verdict")
    page.wait_for_function(f"{PLOT}?.data?.[0].type === 'scatter'")
    click_cell(page, [1], lambda: on_screen(page, -2.6, -2.0))
    expect(verdict).to_contain_text("Cell +1 has one solution")
    assert page.evaluate("tf.main.solution.winding") == [1]
    dots = f"String({PLOT}.data.find((trace) => trace.meta.role === 'solution')?.meta.winding)"
    page.wait_for_function(f"{dots} === '1'")
    app.type("Angle limit γ, typed", 60)
    page.wait_for_function(f"{dots} === '0'")
    click_cell(page, [-1], lambda: on_screen(page, 2.6, 2.0))
    expect(verdict).to_contain_text("Cell −1 has no solution")
    expect(verdict).to_contain_text("72° or more")
    page.get_by_text("All cells", exact=False).first.click()
    page.get_by_label("Show cell 0").uncheck()
    drawn(page, ["-1", "1"])
    page.locator(".cells-held input").first.press("PageUp")
    expect(page.locator(".plot")).to_contain_text("A slice: 2 of 4 dimensions")


def test_solids_can_be_clicked_and_a_new_basis_only_renames_them(app):
    page = app.open("/cells?example=square-diagonal")
    verdict = page.locator(".cells-verdict")
    label = page.locator(".annotation-text-g", has_text="(+1, 0)")
    page.mouse.click(*centre(label))
    expect(verdict).to_contain_text("Cell (+1, 0) has no solution")
    app.settle()
    other = page.locator(".annotation-text-g", has_text="(0, +1)")
    click_cell(page, [0, 1], lambda: np.add(centre(other), (5, 24)).tolist())
    expect(verdict).to_contain_text("Cell (0, +1) has no solution")

    corners = f"{PLOT}.data.filter((trace) => trace.type === 'mesh3d').map(({{ x, y, z }}) => [x, y, z])"
    before = page.evaluate(corners)
    page.locator('[data-panel="basis"] summary').click()
    page.get_by_role("button", name="σ1+σ2").click()
    expect(verdict).to_contain_text("Cell (+1, +1) has no solution")
    drawn(page, ["0,0", "1,0", "-1,0", "1,1", "-1,-1", "0,1", "0,-1"])
    assert page.evaluate(corners) == before
    assert sorted(app.doc()["cycles"][0]) == ["1", "2", "3", "4"]


@pytest.mark.journey
def test_the_doughnut_unrolls_as_it_does_in_python(app):
    app.open("/cells?example=triangle")
    page = show(app, "Torus")
    sheet = np.random.default_rng(0).uniform(-3, 3, (5, 3))
    for unroll in (0, 0.3, 0.7, 1):
        script = "([unroll, points]) => points.map((point) => tf.bend({ unroll })(...point))"
        found = np.array(page.evaluate(script, [unroll, sheet.tolist()]))
        assert found[:, [0, 2, 1]] * [1, -1, 1] == pytest.approx(bend(sheet, unroll), abs=1e-6)
    verdict, doughnut = page.locator(".cells-verdict"), page.locator(".cells-doughnut")
    page.mouse.click(*centre(doughnut.get_by_text("+1")))
    expect(verdict).to_contain_text("Cell +1 has no solution")
    show(app, "Unroll")
    expect(doughnut).to_contain_text("−π")
    page.mouse.click(*centre(doughnut.get_by_text("−1")))
    expect(verdict).to_contain_text("Cell −1 has no solution")
    show(app, "Cube")
    drawn(page, ["0", "1", "-1"])
    show(app, "Loop-flow space")
    expect(page.locator(".plot")).to_contain_text("Turns round σ1")
