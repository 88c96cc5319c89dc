"""The paper's timing on RTS 24: the projection iteration over fsolve, for each of the two solutions.

Run with `python -m benchmarks.projection`. Times are CPU time, the median of interleaved rounds.
The paper gives γ = 1.5 and a tolerance of 1e-6, but not the equations or the start of its fsolve,
so both natural choices are timed. fsolve estimates its Jacobian, as MATLAB's does by default.
"""

import statistics
import time
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.optimize import fsolve

from torusflow import gallery, solve
from torusflow.analysis.methods.convergence import WholeProblem
from torusflow.model.arrays import Floats
from torusflow.solver.lossless.newton import newton
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.projection import iterates

TOLERANCE = 1e-6
ROUNDS, REPEATS = 15, 10
# What the paper reports against MATLAB's fsolve, by whether the solution winds.
PAPER = {False: 0.2463, True: 0.0788}


def projection(system: WholeProblem, start: Floats) -> tuple[Floats, int]:
    """With the paper's rule: stop when a step changes no flow by more than the tolerance."""
    flows = (flow for flow, _, _ in iterates(system, start))
    steps = enumerate(pairwise(flows), 1)
    return next((new, step) for step, (old, new) in steps if np.abs(new - old).max() < TOLERANCE)


def convex_newton(system: WholeProblem, start: Floats) -> tuple[Floats, int]:
    run = newton(system, start)
    return system.functions.flow(run.delta), len(run.residuals)


def fsolve_on_flows(system: WholeProblem, start: Floats) -> tuple[Floats, int]:
    """The paper's winding balance equations, from the cut flow."""
    cycles = system.problem.basis.matrix.toarray()

    def mismatch(flow: Floats) -> Floats:
        return np.append(system.mismatch(flow)[1:], cycles @ (system.functions.inverse(flow) - start))

    flow, info, _, _ = fsolve(mismatch, system.problem.cut_flows, xtol=TOLERANCE, full_output=True)
    return flow, info["nfev"]


def fsolve_on_phases(system: WholeProblem, start: Floats) -> tuple[Floats, int]:
    """The power flow equations, from the linear model's answer in the cell."""
    weights = system.functions.weights
    guess = system.laplacian.factor(weights)(system.mismatch(weights * start))

    def flows(theta: Floats) -> Floats:
        return weights * np.sin(system.across(np.append(0, theta)))

    theta, info, _, _ = fsolve(
        lambda theta: system.mismatch(flows(theta))[1:], guess[1:], xtol=TOLERANCE, full_output=True
    )
    return flows(theta), info["nfev"]


def milliseconds(call: partial) -> float:
    began = time.process_time()
    for _ in range(REPEATS):
        call()
    return 1000 * (time.process_time() - began) / REPEATS


def main() -> None:
    network = gallery.load("rts24-modified")
    system = WholeProblem(Problem(network, 1.5))
    for solution in solve(network, 1.5).solutions:
        methods = (projection, fsolve_on_flows, fsolve_on_phases, convex_newton)
        calls = {m.__name__: partial(m, system, system.offsets(solution.winding)) for m in methods}
        rounds = [{name: milliseconds(call) for name, call in calls.items()} for _ in range(ROUNDS)]
        times = {name: statistics.median(row[name] for row in rounds) for name in calls}
        print(f"{solution}; the paper's ratio is {PAPER[any(solution.winding)]}")
        print(f"  {'method':18}{'ms':>7}{'evaluations':>13}{'flow error':>12}{'projection / method':>21}")
        for name, call in calls.items():
            flows, effort = call()
            error, ratio = np.abs(flows - solution.flows).max(), times["projection"] / times[name]
            assert error < 1e-3, f"{name} found another state"
            print(f"  {name:18}{times[name]:7.2f}{effort:13}{error:12.1e}{ratio:21.3f}")


if __name__ == "__main__":
    main()
