"""Shifters, ratings, losses, names and doubts in the studio."""

import math

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import edge_at, expect_count, node_at, slider_point
from tests.browser.sharing import MARKUP, button, downloaded, share
from torusflow import Edge, Network, Node, gallery
from torusflow.formats.document import to_document


def open_network(app, network):
    app.page.evaluate("(doc) => tf.main.open(doc)", to_document(network))
    return app.settle()


def test_a_full_turn_of_a_shifter_leaves_a_winding_behind(app):
    page = app.open("/?example=pentagon")
    page.locator("button.solution").first.click()
    chosen, label = page.locator('.solution[aria-pressed="true"]'), page.locator('.editor [data-cycle="0"]')
    expect(label).to_have_text("σ10")
    page.mouse.click(*edge_at(app, 0))
    slider = page.get_by_role("slider", name="Shift s")
    expect(slider).to_be_hidden()
    page.locator(".inspector summary").click()
    page.mouse.move(*slider_point(slider, 0))
    page.mouse.down()
    for degrees in (90, 180, 270, 380):
        page.mouse.move(*slider_point(slider, degrees), steps=2)
        # The five edges share the shift equally.
        shift = app.settle().evaluate("tf.main.doc.edges[0].shift")
        assert page.evaluate("tf.main.solution.angles.map(Math.abs)") == pytest.approx(
            [shift / 5] * 5, abs=1e-7
        )
    assert shift == pytest.approx(2 * math.pi)
    expect(page.locator(".editor .shifter")).to_have_count(1)
    expect(page.locator(".editor")).to_contain_text("shift 360°")
    turned = page.evaluate("tf.main.solution.angles")
    page.mouse.up()

    expect(page.locator(".notice")).to_contain_text("winding +1 on σ1")
    expect(label).to_have_text("σ1+1")
    expect(chosen).to_have_attribute("title", "Winding +1")
    assert app.settle().evaluate("tf.main.solution.angles") == pytest.approx(turned)
    assert "shift" not in app.doc()["edges"][0] and app.doc()["version"] == 1


def test_ratings_and_losses_are_edited_and_shown(app):
    page = app.open()
    nodes = [Node("a", 0, 0, 0), Node("b", -0.5, 200, 0)]
    open_network(app, Network(nodes, [Edge("a", "b", 2)], balance="slack", slack=["a"], base_mva=100))
    page.mouse.click(*edge_at(app, 0))
    page.locator(".inspector summary").click()
    app.type("Rating", 0)
    expect(page.locator(".inspector")).to_contain_text("Edge a–b: The rating must be positive")
    app.type("Rating", 40)
    expect(page.locator(".loading-line")).to_have_text("1 overloaded, worst 125% on a–b")
    expect(page.locator(".editor")).to_contain_text("125% of 40 MW")
    app.type("Lag φ (losses), typed", 90)
    expect(page.locator(".inspector")).to_contain_text("less than 90°")
    app.type("Lag φ (losses), typed", 20)
    # 50 MW arrive at b: 2·(sin(−δ − φ) + sin φ) = −0.5.
    lag = math.radians(20)
    lost = 400 * math.sin(lag) * (1 - math.cos(math.asin(0.25 + math.sin(lag)) - lag))
    expect(page.locator(".loss-line")).to_have_text(
        f"Losses {lost:.3g} MW; balance: +{50 + lost:.3g} MW at node a"
    )
    button(page.locator(".inspector"), "Linear").click()
    expect(page.locator(".notice")).to_contain_text("has a lag")
    page.keyboard.press("Escape")
    page.mouse.move(*edge_at(app, 0))
    expect(page.locator(".legend")).to_contain_text(f"{50 + lost:.3g} MW sent, 50 MW received")
    button(page, "Details").click()
    expect(page.locator(".solution-details")).to_contain_text("has no energy")
    page.keyboard.press("Escape")

    button(page, "More settings").click()
    page.get_by_label("Limit the loading to").check()
    expect_count(app, "0 solutions")
    app.type("Largest loading in percent", 150)
    expect(page.locator(".search-status")).to_contain_text("γ = 85.9°, 150% loading")
    page.keyboard.press("Escape")

    edges = page.locator('[data-panel="edges"]')
    expect(edges.locator("thead")).to_contain_text("Reaches target (MW)")
    expect(edges.locator("thead")).not_to_contain_text("Shift")
    edges.get_by_label("More").check()
    app.type("Own angle limit (°) of edge a–b", 10)
    expect_count(app, "0 solutions")
    app.type("Own angle limit (°) of edge a–b", "")
    expect_count(app, "1 solution")
    assert app.doc()["edges"][0].keys() == {"source", "target", "weight", "function", "lag", "rating"}


@pytest.mark.journey
def test_a_bus_is_found_by_name_and_doubts_stay_in_view(app, tmp_path):
    grid = gallery.load("grid-14")
    nodes = [node.replace(name="Zürich Süd" if node.id == "17" else f"Town {node.id}") for node in grid.nodes]
    page = app.open()
    open_network(app, grid.replace(nodes=nodes))
    expect(page.locator(".editor")).not_to_contain_text("Town")
    page.keyboard.press("/")
    page.keyboard.type("nowhere")
    expect(page.locator(".finder")).to_contain_text("No node matches")
    app.type("Id or name of the node", "zurich")
    expect(page.locator(".inspector")).to_contain_text("Node 17 · Zürich Süd")
    expect(page.locator(".editor")).to_contain_text("Town 18")
    box = page.locator(".editor").bounding_box()
    assert node_at(app, 17) == pytest.approx(
        [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2], abs=3
    )

    open_network(
        app, gallery.load("pentagon").replace(doubts=[{"text": "Old data.", "level": "caution"}, MARKUP])
    )
    bar = page.locator(".doubt-bar:visible")
    expect(bar).to_contain_text(f"Warning: {MARKUP}")
    loops = page.locator('[data-panel="loops"]').bounding_box()
    assert loops["y"] + loops["height"] <= 768
    embed = page.evaluate("tf.links.to({...tf.states.current(), page: '/'}, {embed: 1, panels: 'phases'})")
    exported = downloaded(page, lambda: share(page, "The results as one HTML file"), tmp_path)
    share(page, "A figure as SVG or PNG…")
    assert "Warning: " in downloaded(page, button(page, "Save as SVG").click, tmp_path).read_text("utf-8")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Solver").click()
    expect(page.locator(".solver-page")).to_be_visible()
    button(bar, "Read all 2").click()
    expect(page.get_by_role("dialog")).to_contain_text("Caution: Old data.")
    button(page, "I have checked this: remove it").first.click()
    expect(bar).to_contain_text("Caution: Old data.")
    for address in (embed, exported.as_uri()):
        page.goto(address, wait_until="commit")
        expect(bar).to_contain_text(f"Warning: {MARKUP}")
        expect(bar).to_be_in_viewport()
