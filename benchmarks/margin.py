"""How soon the margin has both ends, and how soon it closes: `python -m benchmarks.margin`.

Times are in units of T, as in `benchmarks.search`, with the compiled code loaded and nothing cached about
the graph. Each search is given 10 T.
"""

import time
import timeit

from benchmarks.search import fsolve_every_cell
from tests.cases import VARIABLE, matpower_path
from torusflow import Network, gallery, read
from torusflow.analysis import narrowing_margin
from torusflow.graph.shape_cache import forget_shapes
from torusflow.solver import warm_up

CASES = ("activsg200.json", "ieee300.json", "case1354pegase.m")
BUDGET = 10


def row(name: str, network: Network, unit: float) -> str:
    forget_shapes()
    began, both = time.perf_counter(), None
    for found in narrowing_margin(network, time_limit=BUDGET * unit):
        spent = (time.perf_counter() - began) / unit
        if both is None and found.low and found.high is not None:
            both = spent
    ends = "never" if both is None else f"{both:.2f} T"
    closed = f"{spent:.2f} T" if found.complete else "still open"
    return f"| {name} | {ends} | {closed} | {found.low:.5f} | {found.high and round(found.high, 5)} |"


def main() -> None:
    paths = {name: path for name in CASES if (path := matpower_path(name))}
    if not paths:
        print(f"Only the honeycomb is timed: {VARIABLE} does not name the folder of the grid cases.")
    warm_up()
    rts = gallery.load("rts24-modified")
    unit = min(timeit.repeat(lambda: fsolve_every_cell(rts), number=1, repeat=2))
    print(f"T = {unit:.2f} s\n\n| network | both ends after | closed after | low | high |\n|" + " --- |" * 5)
    for name, network in [
        ("honeycomb-4", gallery.load("honeycomb-4")),
        *((n, read(p)) for n, p in paths.items()),
    ]:
        print(row(name, network, unit), flush=True)


if __name__ == "__main__":
    main()
