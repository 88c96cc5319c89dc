import math

import numpy as np
import pytest
from playwright.sync_api import expect

from torusflow import gallery
from torusflow.analysis import simulate

PLAYER = "document.querySelector('.motion-stage:not([hidden] *)').player"
OUTCOME = ".motion-outcome > p"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def player(page, expression):
    return page.evaluate(f"{PLAYER}.{expression}")


def play_out(app):
    page = app.settle()
    page.get_by_label("Speed").select_option("10×")
    if not player(page, "playing") and not player(page, "ended"):
        press(page, "Play")
    page.wait_for_function(f"{PLAYER}.ended")
    return page.locator(OUTCOME)


def place(page, expression):
    """Where the picture last put something, in the page's coordinates."""
    return page.locator(".motion-stage:visible .drawing").evaluate(
        f"""(holder) => {{
            const [box, point] = [holder.getBoundingClientRect(), holder.layout.{expression}];
            return [box.left + point.x, box.top + point.y];
        }}"""
    )


def open_example(app, view, example, name):
    press(app.page, view)
    press(app.page, "Ready runs")
    press(app.page, example)
    expect(app.page.locator(".network-summary")).to_contain_text(name)


def test_it_moves_as_it_opens_and_can_be_scrubbed_and_its_sampling_stopped(new_app):
    app = new_app(reduced_motion="no-preference")
    page = app.open("/dynamics")
    page.wait_for_function(f"{PLAYER}.time > 0.1")
    page.get_by_label("Time", exact=True).fill("300")
    paused = player(page, "time")
    assert not player(page, "playing") and player(page, f"run.place({paused})") == pytest.approx(0.3)
    page.wait_for_timeout(400)
    page.reload()
    app.settle().wait_for_function(f"{PLAYER}.run")
    assert player(page, "time") == paused
    expect(page.locator("button.basin")).to_have_count(5)
    press(page, "Sampling")
    page.get_by_label("Number of starts").select_option("100,000 starts")
    page.keyboard.press("Escape")
    page.locator(".basin-list").get_by_role("button", name="Stop").click()
    expect(page.locator(".basin-list .status")).to_contain_text("Incomplete")


@pytest.mark.journey
def test_each_view_plays_its_example_to_the_end(app):
    page = app.open("/dynamics")
    assert not player(page, "playing"), "reduced motion means no autoplay"
    for view, example, name, ending in [
        ("Power grid", "Trip and close", "lake", "A loop flow is left behind. At rest in solution 2 of 4"),
        ("Springs", "A twist that holds", "Springs", "The springs stay wound round the ring."),
        ("Collective motion", "Flocking", "Ring of 12", "The agents flock."),
        ("Memory", "Four ternary digits", "pentagons", "Recalled. At rest in solution 47 of 81"),
        ("Collective motion", "Circling", "Ring of 12", "The agents circle in formation."),
    ]:
        open_example(app, view, example, name)
        expect(play_out(app)).to_contain_text(ending)


def test_a_line_tripped_with_the_mouse_leaves_a_loop_flow(app):
    page = app.open("/dynamics?example=lake-loop")
    press(page, "Solution")
    expect(play_out(app)).to_contain_text("solution 1 of 4")
    page.mouse.click(*place(page, "edgeAt(0, 0.5)"))
    expect(play_out(app)).to_contain_text("At rest with line 1–2 open")
    page.mouse.click(*place(page, "edgeAt(0, 0.5)"))
    expect(play_out(app)).to_contain_text("A loop flow is left behind")
    page.mouse.click(*place(page, "nodes[16]"))
    page.get_by_text("By menu, and how hard").click()
    expect(page.get_by_role("button", name="Clear 3 events")).to_be_visible()


def test_dragged_phases_start_a_run_and_gamma_decides_its_name(app):
    page = app.open("/dynamics?example=pentagon")
    press(page, "Solution")
    for node in range(1, 5):
        x, y = place(app.settle(), f"nodes[{node}]")
        app.drag((x, y), (x + 40 * math.cos(1.2 * node), y - 40 * math.sin(1.2 * node)), steps=2)
    expect(play_out(app)).to_contain_text("solution 2 of 3, with winding +1")
    app.type("Angle limit γ, typed", 70)
    expect(play_out(app)).to_contain_text("72°, beyond γ = 70°")
    page.get_by_text("Model and noise").click()
    app.type("Damping D, typed", 0)
    expect(page.locator(".motion-stage:visible")).to_contain_text("neither inertia nor damping")


def test_a_stored_digit_can_be_changed_and_heavy_noise_loses_it(app):
    page = app.open("/dynamics?example=pentagon-chain-4")
    press(page, "Memory")
    press(page, "Change the digit of σ2")
    expect(page.locator("button.memory-digit")).to_have_text(["0", "+1", "0", "0"])
    app.type("Noise σ, typed", 120)
    expect(play_out(app)).to_contain_text("Not recalled")
    expect(page.locator(".recall-chart .scatterlayer .point")).to_have_count(13)


def test_an_embedded_swarm_follows_the_librarys_paths(app):
    page = app.open("/dynamics?example=ring-12")
    page.evaluate(
        """() => {
            const holder = tf.h("div", { id: "lesson" }, tf.place("swarm"), tf.place("springs"));
            holder.workspace = new tf.Workspace(tf.main.doc, { "dynamics.pausedAt": 7, "dynamics.seed": 3 });
            document.body.prepend(holder);
        }"""
    )
    page.wait_for_function(
        "[...document.querySelectorAll('#lesson .drawing')].filter((d) => d.layout).length === 2"
    )
    drawn = page.locator("#lesson .swarm .drawing").evaluate("(holder) => holder.layout.nodes")
    run = simulate(gallery.load("ring-12"), seed=3)
    start = page.evaluate("(theta) => tf.swarmStart(theta, 0.5)", run.theta[0].tolist())
    expected = run.paths(0.5, 7, [(point["x"], point["y"]) for point in start])[1][-1] @ [1, 1j]

    def shape(points):
        return (points - points.mean()) / points.std()

    assert shape(np.array([p["x"] - 1j * p["y"] for p in drawn])) == pytest.approx(shape(expected), abs=0.01)


def test_odd_networks_and_options_that_do_not_fit(app):
    page = app.open("/dynamics")
    strange = {
        "start": "dragged",
        "phases": [1],
        "inertia": "x",
        "events": [None, {"time": 1, "kind": "close"}],
    }
    page.evaluate(
        "([doc, view]) => tf.main.open({ ...tf.main.doc, ...doc }, view)",
        [
            {
                "nodes": [{"id": "<a>", "p": 2}, {"id": "b", "p": -2, "x": 90}],
                "edges": [{"source": "<a>", "target": "b"}],
            },
            {f"dynamics.{key}": value for key, value in strange.items()},
        ],
    )
    expect(play_out(app)).to_contain_text("Never locked: edge <a>–b slipped")
    page.evaluate("tf.main.edit((doc) => Object.assign(doc, { nodes: [], edges: [] }))")
    expect(page.locator(".motion-stage:visible")).to_contain_text("nothing to move")


@pytest.mark.journey
def test_a_drawn_pattern_is_recalled_only_with_the_second_harmonic(app):
    page = app.open("/dynamics")
    press(page, "Memory")
    page.get_by_label("Kind of memory").select_option(index=1)
    outcome = page.locator(".pixel-recall [role=status]")

    def ink(label):
        return page.get_by_label(label, exact=True).evaluate(
            "(square) => [...square.children].map((p) => parseFloat(p.style.getPropertyValue('--share')))"
        )

    def centre(row, column):
        box = page.get_by_label(f"Row {row}, column {column}").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    expect(outcome).to_contain_text("Recalled.")
    app.type("Second harmonic ε, typed", 0)
    expect(outcome).to_contain_text("unstable below ε = 0.12")
    app.type("Second harmonic ε, typed", 0.6)
    expect(outcome).to_contain_text("It sticks")
    press(page, "Add")
    for row in (1, 2, 5, 6):
        app.drag(centre(row, 1), centre(row, 8), steps=8)
    expect(outcome).to_contain_text("Not recalled.")
    app.type("Second harmonic ε, typed", 0.2)
    expect(outcome).to_contain_text("Recalled.")
    stripes = ([100] * 16 + [0] * 16) * 2
    assert ink("The stored pattern") == stripes and ink("The oscillators now") == pytest.approx(
        stripes, abs=3
    )
    assert sum(a != b for a, b in zip(ink("The corrupted copy"), stripes, strict=True)) == 8
    expect(page.locator(".pixel-rates .scatterlayer .point")).to_have_count(25)


def test_on_a_phone_the_grid_starts_at_rest_stays_in_view_and_hops_with_noise(new_app):
    app = new_app(width=390, height=844)
    page = app.open("/dynamics?example=pentagon")
    expect(page.locator(OUTCOME)).to_contain_text("Started from the solution with winding 0")
    page.get_by_text("By menu, and how hard").click()
    press(page, "Trip")
    expect(page.locator(".motion-stage:visible")).to_be_in_viewport(ratio=0.95)
    press(page, "Clear 1 event")
    page.get_by_label("Starting solution").select_option("Winding +1")
    page.get_by_text("Model and noise").click()
    app.type("Steady noise T, typed", 0.05)
    page.locator(".motion-stage:visible").scroll_into_view_if_needed()
    expect(play_out(app)).to_contain_text("and the winding is 0")
    press(page, "Escape")
    expect(page.locator(".escape-chart")).to_contain_text("barrier of 0.04508")
    expect(page.locator(".escape-chart .scatterlayer .point").first).to_be_attached()
    press(page, "Synchrony")
    expect(page.locator(".synchrony-chart .scatterlayer .point")).to_have_count(125)
