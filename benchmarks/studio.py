"""Time from a slider move to the redrawn count and canvas: python -m benchmarks.studio

The mouse drags a slider a step at a time. Each time runs from the slider's input event to the end of
the first frame drawn after the answer for that value has reached the count and the canvas.
"""

import argparse
import statistics
import time
from pathlib import Path

from tests.browser.canvas import slider_point
from tests.browser.harness import App, chromium, serving
from tests.cases import matpower_path

EXAMPLES = ("ring12-symmetric", "rts24-modified")
MOVES = 24
SLIDERS = {
    "Angle limit γ": [89 - step for step in range(MOVES)],
    "Load scale P": [0.62 + 0.03 * step for step in range(MOVES)],
}
STOPWATCH = """() => {
    window.times = [];
    window.asked = 0;
    let moved = null;
    document.addEventListener("input", (event) => (moved = event.timeStamp), true);
    tf.main.on("answer", () => {
        if (moved === null || tf.main.answer.model !== tf.main.model) return;
        const began = moved;
        moved = null;
        asked += !tf.main.answer.filtered;
        requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - began)));
    });
}"""
NEXT_TIME = """(count) => new Promise((done, fail) => {
    const until = performance.now() + 20_000;
    (function wait() {
        if (times.length >= count) done();
        else if (performance.now() > until) fail(new Error(`Move ${count} got no answer.`));
        else setTimeout(wait, 4);
    })();
})"""


def opened(app: App, example: str) -> None:
    page = app.open(f"/?example={example}")
    page.wait_for_function("[...document.querySelectorAll('.plot')].every((plot) => plot.layout)")
    page.evaluate(STOPWATCH)


def slider_times(app: App, name: str) -> tuple[list[float], int]:
    """The time of each move in ms, and how many of the answers came from the server."""
    page = app.page
    page.wait_for_timeout(700)  # A user looks at the page before reaching for a slider.
    app.settle().evaluate("times.length = asked = 0")
    slider = page.get_by_role("slider", name=name)
    points = [slider_point(slider, value) for value in SLIDERS[name]]
    page.mouse.move(*points[0])
    page.mouse.down()
    for done, point in enumerate(points, 1):
        page.mouse.move(*point)
        page.evaluate(NEXT_TIME, done)
    page.mouse.up()
    times, asked = page.evaluate("[times, asked]")
    page.keyboard.press("Control+z")
    return times, asked


def first_solution(app: App, path: Path) -> float:
    """The seconds from choosing a file, through its preview, to its first solution in the page."""
    page = app.open()
    page.wait_for_selector(".cell-view .main-svg")
    began = time.perf_counter()
    page.get_by_label("Network file").set_input_files(path)
    page.get_by_role("button", name="Open the network").click()
    solved = (
        "(name) => tf.main.doc.name === name && tf.main.answer?.model === tf.main.model && tf.main.solution"
    )
    page.wait_for_function(solved, arg=path.stem)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--large", action="store_true", help="also time the import of case1354pegase")
    large = parser.parse_args().large and matpower_path("case1354pegase.m")
    with serving() as (address, _), chromium() as browser:
        print(
            "| network | slider | median, ms | slowest, ms | answers from the server |\n" + "| --- " * 5 + "|"
        )
        for example in EXAMPLES:
            app = App(browser, address, reduced_motion="no-preference")
            opened(app, example)
            for name in SLIDERS:
                times, asked = slider_times(app, name)
                figures = f"{statistics.median(times):.0f} | {max(times):.0f} | {asked} of {len(times)}"
                print(f"| {example} | {name} | {figures} |")
            app.context.close()
        if large:
            print(
                f"\n{large.stem}: first solution after {first_solution(App(browser, address), large):.1f} s"
            )


if __name__ == "__main__":
    main()
