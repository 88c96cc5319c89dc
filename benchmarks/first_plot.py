"""The time from asking for /what-if to its first drawn curve.

Run with `python -m benchmarks.first_plot [ROUNDS]`. Each round starts a new server and visits it, lets it
warm up, and visits it again. Every visit is made with an empty browser cache.
"""

import statistics
import sys
import time
from typing import Any

from tests.browser.harness import App, chromium, serving

WATCH = """new MutationObserver((_, observer) => {
  if (!document.querySelector(".branch-diagram .scatterlayer .trace")) return;
  window.firstPlot = performance.now();
  observer.disconnect();
}).observe(document, { childList: true, subtree: true })"""
# Seconds in which a server that has had its first visit starts a runner and loads the compiled code.
WARMING = 6


def first_plot(browser: Any, address: str) -> float:
    app = App(browser, address)
    app.context.add_init_script(WATCH)
    app.page.goto(f"{address}/what-if", wait_until="commit")
    seconds = app.page.wait_for_function("window.firstPlot", polling=200, timeout=90_000).json_value() / 1000
    app.context.close()
    return float(seconds)


def main(rounds: int) -> None:
    new, warm = [], []
    with chromium() as browser:
        for _ in range(rounds):
            with serving() as (address, _):
                new.append(first_plot(browser, address))
                time.sleep(WARMING)
                warm.append(first_plot(browser, address))
    print(f"new server {statistics.median(new):.2f} s; warm server {statistics.median(warm):.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2)
