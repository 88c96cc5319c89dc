"""What the studio shows, and how its panels are linked."""

import itertools
import math

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import edge_at, expect_count, node_at, plot_point
from torusflow.figures.drawing.palette import cell_colour


def test_first_screen_is_solved_and_fits(app):
    page = app.open()
    expect_count(app, "5 solutions")
    expect(page.locator(".cell-view .main-svg").first).to_be_visible()
    for name in ("network", "solutions", "phases", "cell", "loops"):
        box = page.locator(f'[data-panel="{name}"]').bounding_box()
        assert box["y"] + box["height"] <= 768 and box["x"] + box["width"] <= 1366
    windings = list(itertools.product(range(-3, 4), repeat=3))
    assert page.evaluate("(all) => all.map(tf.colours.cell)", windings) == [cell_colour(u) for u in windings]

    page.mouse.move(*node_at(app, 3))
    expect(page.locator(".legend")).to_contain_text("Node 3: phase")
    expect(page.locator('.phase-circle text[font-weight="800"]')).to_have_text("3")
    page.get_by_label("Solutions shown").select_option("All")
    expect(page.locator(".phase-circle")).to_contain_text("(−1,0)")
    third = page.locator(".phase-circle .plot").evaluate("(plot) => plot.layout.meta.circles[2]")
    page.mouse.click(*plot_point(page, ".phase-circle", third["x"], third["y"]))
    expect(page.locator('.solution[aria-pressed="true"]')).to_contain_text("(−1, 0)")
    first = page.locator(".loop-flows .plot").evaluate("(plot) => plot.data[0].x[0]")
    page.mouse.click(*plot_point(app.settle(), ".loop-flows", first, 0))
    expect(page.locator('.solution[aria-pressed="true"]')).to_contain_text("(0, 0)")
    page.get_by_label("Part of the flow").select_option("Cut")
    flows = "document.querySelector('.editor').scene.edges.map((edge) => edge.flow)"
    cut = page.evaluate(flows)
    page.locator("button.solution").nth(3).click()
    assert page.evaluate(flows) == cut


def test_rts24_has_two_solutions_in_the_papers_basis(app):
    page = app.open("/?example=rts24-modified")
    expect_count(app, "2 solutions")
    expect(page.locator(".editor")).to_contain_text("+990 MW")
    page.get_by_role("button", name="−1 on σ11").click()
    expect(page.locator('.editor [data-cycle="10"]')).to_have_text("σ11−1")

    app.type("Load scale P, typed", "2")
    expect_count(app, "1 solution")
    page.reload()  # The example is not opened again over the change.
    expect_count(app, "1 solution")
    page.mouse.click(*edge_at(app, 0))
    page.keyboard.press("Delete")
    expect(page.locator(".notice")).to_contain_text("minimum cycle basis")
    assert len(app.settle().evaluate("tf.main.answer.cycles")) == 10


def test_no_solution_says_why_and_offers_a_way_out(app):
    page = app.open("/?example=ring12-symmetric")
    app.type("Angle limit γ, typed", "20")
    expect_count(app, "0 solutions")
    expect(page.locator(".callout")).to_contain_text("would pass γ = 20°")
    page.get_by_role("button", name="Set γ to 30°").click()
    expect_count(app, "1 solution")
    app.type("Angle limit γ, typed", "120")
    expect(page.locator(".gamma-slider")).to_contain_text("Give 0 to 90°")
    app.type("Angle limit γ, typed", "90")
    app.type("Load scale P, typed", "2.5")
    expect(page.locator(".callout")).to_contain_text("No γ up to the limit")
    page.get_by_role("button", name="Set the load to").click()
    expect_count(app, "1 solution")


def test_gallery_generator_with_billions_of_solutions(app):
    page = app.open("/?example=no-such-thing")
    expect(page.get_by_role("alert").filter(has_text="no-such-thing")).to_be_visible()
    own = app.doc()
    page.get_by_role("button", name="Examples").click()
    card = page.locator(".card", has=page.locator('[data-example="pentagon-chain"]'))
    card.get_by_role("spinbutton").fill("20")
    card.get_by_role("button").click()
    expect_count(app, f"{3**20} solutions")
    app.type("Page of solutions", 100_000_000)
    app.settle()
    page.locator("button.solution").first.click()
    position = 24 * (100_000_000 - 1)
    assert page.evaluate("tf.main.solution.winding") == [(0, 1, -1)[position // 3**i % 3] for i in range(20)]
    page.get_by_role("button", name="Show as a table").click()
    page.get_by_label("Filter by cycle").select_option(label="σ2 =")
    expect(page.locator(".solution-tools")).to_contain_text(f"{3**19:,} match")
    page.get_by_role("button", name="Undo").click()
    assert app.doc() == own


def test_a_large_network_drops_its_labels_until_zoomed_in(app):
    page = app.open("/?example=grid-30")
    expect_count(app, "1 solution")
    name = "document.getElementById('canvas')._cyreg.cy.getElementById('node 435').data('name')"
    assert page.evaluate(name) == ""
    place = node_at(app, 435)
    page.mouse.move(*place)
    for _ in range(4):
        page.mouse.wheel(0, -200)
    page.wait_for_function(f"() => {name} === '435'")
    assert node_at(app, 435) == pytest.approx(place, abs=8)


def test_a_listed_solution_takes_over_when_the_chosen_one_is_gone(app):
    page = app.open()
    app.type("Angle limit γ, typed", 50)
    expect_count(app, "1 solution")
    assert app.settle().locator("button.solution").get_attribute("aria-pressed") == "true"
    page.wait_for_function("document.querySelector('.loop-flows .plot').layout?.meta.windings.length === 1")


def test_a_grid_s_phases_are_zoomed_and_the_circle_is_linked_and_zoomable(app):
    page = app.open("/?example=rts24-nominal")
    plot = page.locator(".phase-circle .plot")
    expect(plot).to_contain_text("Zoomed: from")
    nodes = plot.evaluate("(plot) => plot.data.find(({meta}) => meta.role === 'nodes')")
    colours = "document.querySelector('.editor').scene.nodes.map(({colour}) => colour)"
    for drawn, plotted in zip(page.evaluate(colours), nodes["marker"]["color"], strict=True):
        assert list(bytes.fromhex(drawn[1:])) == pytest.approx(list(bytes.fromhex(plotted[1:])), abs=2)

    last = max(range(24), key=lambda i: math.atan2(nodes["y"][i], nodes["x"][i]))
    page.mouse.move(*plot_point(page, ".phase-circle", nodes["x"][last], nodes["y"][last]))
    expect(page.locator(".legend")).to_contain_text(f"Node {last + 1}: phase")
    expect(plot.locator(".hovertext")).to_contain_text("MW")
    span = (
        "document.querySelector('.phase-circle .plot').layout.yaxis.range.reduce((low, high) => high - low)"
    )
    whole = page.evaluate(span)
    page.mouse.wheel(0, -200)
    expect(page.locator(".phase-circle .is-zoomed")).to_be_visible()
    assert page.evaluate(span) < whole
    plot.press("0")
    page.wait_for_function(f"Math.abs({span} - {whole}) < 1e-6")
    plot.press("+")
    page.wait_for_function(f"{span} < 0.7 * {whole}")

    page.mouse.move(0, 0)
    page.get_by_role("button", name="zoomed", exact=True).click()
    expect(plot).not_to_contain_text("Zoomed")
    expect(page.locator(".legend")).to_contain_text("360°")


def test_a_row_chooses_its_solution_after_an_edit_has_added_a_cycle(app):
    """Both labels stay as they were, though the winding vectors grow."""
    page = app.open("/?example=rts24-modified")
    page.evaluate(
        """tf.main.edit((doc) => {
            doc.nodes.push({id: "a", x: 0, y: 400}, {id: "b", x: 60, y: 400});
            const ring = ["1", "a", "b"];
            doc.edges.push(...ring.map((source, i) => ({source, target: ring[(i + 1) % 3]})));
            doc.cycles = [...doc.cycles, ring];
        })"""
    )
    rows = app.settle().locator("button.solution")
    expect(rows).to_have_count(2)
    rows.last.click()
    assert page.evaluate("tf.main.get('winding')") == [0] * 10 + [-1, 0]
    expect(rows.last).to_have_attribute("aria-pressed", "true")
