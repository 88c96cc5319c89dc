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
DRAG_SECONDS = 4
# Notes the time of each frame in which the bead stands somewhere new. A redraw replaces its element.
WATCH = """(bead) => {
    const [moved, selector] = [(window.moved = []), `.bead[data-node="${bead.dataset.node}"]`];
    let last = null;
    const frame = (time) => {
        const place = document.querySelector(selector)?.getAttribute("transform");
        if (place !== last) moved.push(time);
        last = place;
        if (moved === window.moved) requestAnimationFrame(frame);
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
    """Drag a bead, then unroll the doughnut.

    The drag is the browser's own touch gesture, which moves at every frame as a hand does. A test driver's
    mouse waits for an answer to each move, and so measures that round trip.
    """
    print(
        "\n| network | frames a second | 95th percentile gap, ms | main thread, ms a frame |\n|"
        + " --- |" * 4
    )
    with serving() as (address, _), chromium() as browser:
        app = App(browser, address, reduced_motion="no-preference", has_touch=True)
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
            box, ring = bead.bounding_box(), page.locator(".cells-spiral").bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            # Past the middle and out at the far side, which crosses a wall.
            across = {"xDistance": 2 * (ring["x"] + ring["width"] / 2 - x) + 60}
            across["yDistance"] = 2 * (ring["y"] + ring["height"] / 2 - y) + 60
            speed = round(math.hypot(*across.values()) / DRAG_SECONDS)
            bead.evaluate(WATCH)
            start = busy()
            session.send(
                "Input.synthesizeScrollGesture",
                {"x": x, "y": y, "speed": speed, "gestureSourceType": "touch"} | across,
            )
            report(key, page.evaluate("window.moved")[1:], busy() - start)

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
