"""A map over two parameters, and RTS 24's switching table: `python -m benchmarks.sweep`.

Times are processor times on one core, in the unit T of `benchmarks.search`.
"""

from benchmarks.search import unit  # isort: skip - it keeps numpy to one thread

import time

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.what_if import best_of_three, seconds
from torusflow import Solution, analysis, gallery, solve
from torusflow.analysis.what_if.sweeps.axes import axis_of
from torusflow.analysis.what_if.sweeps.sweep import GrowingSweep
from torusflow.solver import warm_up

AXES = ("load=0:4:100", "weight:1,2=0.1:3:100")
# The loop over `solve` is timed on every tenth row.
SAMPLED = 10


def switching_by_solve_ivp(state: Solution, rows: list) -> None:
    """Each line open for as long as `switching` had it, and then closed for as long again."""
    network = state.network
    size, sources, targets = len(network.nodes), network.sources, network.targets

    def motion(_: float, theta: np.ndarray, weights: np.ndarray) -> np.ndarray:
        flows = weights * np.sin(theta[sources] - theta[targets])
        return network.injections - np.bincount(sources, flows, size) + np.bincount(targets, flows, size)

    for row in (row for row in rows if row.open_time):
        theta, cut = state.theta, np.where(np.arange(len(sources)) == row.edge, 0, network.weights)
        for weights in (cut, network.weights):
            theta = solve_ivp(motion, (0, row.open_time), theta, args=(weights,)).y[:, -1]


def main() -> None:
    warm_up()
    t, rings = unit(), gallery.load("two-rings")
    print(f"T = {t:.2f} s")
    began, reports = time.process_time(), []
    for found in GrowingSweep(rings, [axis_of(rings, axis) for axis in AXES], workers=1).reports():
        reports += [time.process_time() - began] * bool(found.solved.any())
    loop = SAMPLED * seconds(lambda: [solve(found.at(x, y)) for y in found.y[::SAMPLED] for x in found.x])
    print(
        f"100 × 100 map: {reports[-1] / t:.2f} T (aim 3), first picture {reports[0] / t:.2f} T (aim 0.3); "
        f"a loop over solve {loop / t:.1f} T"
    )
    looped = solve(gallery.load("rts24-modified")).solutions[1]
    ours = best_of_three(lambda: analysis.switching(looped, critical_times=False))
    rows = list(analysis.switching(looped, critical_times=False))
    theirs = seconds(lambda: switching_by_solve_ivp(looped, rows))
    print(
        f"RTS 24 switching: {ours / t:.3f} T (aim 2), {theirs / ours:.1f} times as fast as solve_ivp (aim 5)"
    )


if __name__ == "__main__":
    main()
