"""The rings' capacities against the paper's stepping of the load, and RTS 24's outages and capacities.

Run with `python -m benchmarks.what_if`. Times are CPU seconds, the least of three runs, each with the
graph's caches emptied. The stepping's time is extrapolated from a sample of its steps.
"""

import math
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from torusflow import Network, gallery, solve_cell
from torusflow.analysis import capacities, outages
from torusflow.graph.shape_cache import forget_shapes
from torusflow.solver import warm_up

STEP = 5e-6
SAMPLES = 40


def seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def best_of_three(work: Callable[[], Any]) -> float:
    times = []
    for _ in range(3):
        forget_shapes()
        times.append(seconds(work))
    return min(times)


def stepping(network: Network, method: str) -> tuple[int, float]:
    """The steps that it takes to raise each cell's load from 0 until it fails, and their time in all."""
    steps, total = 0, 0.0
    for cell in capacities(network).cells:
        loads = [network.replace(load=load) for load in np.linspace(0, cell.capacity, SAMPLES + 2)[1:-1]]
        times = [seconds(partial(solve_cell, loaded, cell.winding, method=method)) for loaded in loads]
        count = math.floor(cell.capacity / STEP) + 2
        steps, total = steps + count, total + count * statistics.median(times)
    return steps, total


def main() -> None:
    warm_up()
    print(f"Stepping P by {STEP:g}, extrapolated from the median of {SAMPLES} steps a cell; aim: 1,000 times")
    # The paper's projection iteration stands still at γ = π/2, so there the steps use Newton's method.
    for gamma, method in ((math.pi / 2, "newton"), (1.5, "newton"), (1.5, "projection")):
        for key in ("ring12-symmetric", "ring12-asymmetric"):
            network = gallery.load(key).replace(gamma=gamma)
            ours, (steps, theirs) = best_of_three(partial(capacities, network)), stepping(network, method)
            print(
                f"  {key:18} γ = {gamma:.4f}: capacities {1000 * ours:5.1f} ms; {steps:,} steps by "
                f"{method:10} {theirs:7,.0f} s; {theirs / ours:9,.0f} times"
            )
    rts = gallery.load("rts24-modified")
    print(
        f"RTS 24, all {len(rts.edges)} outages: {best_of_three(partial(outages, rts)):.3f} s; aim: under 1 s"
    )
    print(f"RTS 24, capacities: {best_of_three(partial(capacities, rts)):.3f} s; aim: under 3 s")
    for key in ("ieee57", "ieee118"):
        start = time.process_time()
        found = capacities(gallery.load(key))
        print(f"{key}, capacities, one run: {time.process_time() - start:.2f} s; {found}")


if __name__ == "__main__":
    main()
