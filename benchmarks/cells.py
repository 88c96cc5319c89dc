"""The frame rate of the phase drag, and the time to count the cells and to draw them.

Run with `python -m benchmarks.cells`. Times are CPU seconds; the frame rate needs a quiet machine.
"""

import math
import time

import numpy as np

from tests.browser.harness import App, chromium, serving
from torusflow import gallery, solve
from torusflow.figures import cell_figure
from torusflow.geometry import winding_cells
from torusflow.model.text import count_text

COUNTED = ["square-diagonal", "two-rings", "petersen", "rts24-modified", "ieee30", "ieee118"]
DRAGGED = ["triangle", "ring12-symmetric", "rts24-modified", "ieee118"]
MOVES = 240
# Notes the time of each frame in which the bead stands somewhere new.
WATCH = """(bead) => {
    let place = null;
    window.moved = [];
    const frame = (time) => {
        if (bead.getAttribute("transform") !== place) window.moved.push(time);
        place = bead.getAttribute("transform");
        if (bead.isConnected) requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
}"""
COUNT_FRAMES = """(mark) => {
    window.moved = [];
    const note = () => window.moved.push(performance.now());
    new MutationObserver(note).observe(mark.parentNode, { childList: true });
}"""


def report(name: str, times: list[float], seconds: float) -> None:
    gaps, work = np.diff(times[1:-1]), 1000 * seconds / len(times)
    print(f"| {name} | {1000 / gaps.mean():.0f} | {np.percentile(gaps, 95):.0f} | {work:.1f} |")


def count_and_draw() -> None:
    print("| network | upper bound | cells | count and shares, s | studio figure, ms |\n|" + " --- |" * 5)
    for key in COUNTED:
        network = gallery.load(key)
        result, start = solve(network), time.process_time()
        partition = winding_cells(network, limit=100)
        counted = time.process_time()
        for _ in range(10):
            cell_figure(result, result.solutions[0], compact=True)
        drawing = 100 * (time.process_time() - counted)
        cells = ("" if partition.counted else "at least ") + count_text(partition.count)
        print(f"| {key} | {count_text(partition.bound)} | {cells} | {counted - start:.2f} | {drawing:.1f} |")


def drag_rates() -> None:
    """Drag a bead twice round the circle with real mouse events, then unroll the doughnut."""
    print(
        "\n| network | frames a second | 95th percentile gap, ms | main thread, ms a frame |\n|"
        + " --- |" * 4
    )
    with serving() as (address, _), chromium() as browser:
        app = App(browser, address, reduced_motion="no-preference")
        page = app.open("/cells")
        session = app.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy() -> float:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

        for key in DRAGGED:
            page.evaluate("(key) => tf.openExample(key, tf.main, { 'cells.view': 'drag' })", key)
            bead = page.locator(".bead").last
            page.wait_for_timeout(1000)
            app.settle()
            bead.hover()
            page.mouse.down()
            app.settle()
            bead.evaluate(WATCH)
            box, start = page.locator(".cells-spiral").bounding_box(), busy()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            for angle in np.linspace(0, 4 * math.pi, MOVES):
                page.mouse.move(x + 100 * math.cos(angle), y - 100 * math.sin(angle))
            report(key, page.evaluate("window.moved"), busy() - start)
            page.mouse.up()

        page.evaluate("tf.openExample('triangle', tf.main, { 'cells.view': 'torus', 'cells.energy': true })")
        page.locator(".cells-doughnut text").first.wait_for()
        app.settle().locator(".doughnut-arrow").first.evaluate(COUNT_FRAMES)
        start = busy()
        page.get_by_role("button", name="Unroll").click()
        page.wait_for_function("tf.main.get('cells.unroll') === 100", polling=200)
        report("unrolling the doughnut", page.evaluate("window.moved"), busy() - start)


if __name__ == "__main__":
    count_and_draw()
    drag_rates()
