"""The search: `python -m benchmarks.search [PART…]`.

T is the time that `scipy.optimize.fsolve` takes over the 729 cells of rts24-modified, taken afresh in each
run. All is at γ = 1.5 and on one core unless it says otherwise, with the compiled code loaded and nothing
cached about the graph. The parts `unfinished` and `cores` take a minute, so they run only if named or with
`--slow`. `--cpu` counts processor time, for a machine that is busy.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import itertools
import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import fsolve

from tests.cases import matpower_path
from torusflow import Network, gallery
from torusflow.graph.basis import minimum_basis
from torusflow.graph.shape import graph_of

GAMMA = 1.5
ROOT = Path(__file__).resolve().parents[1]
JOBS = Path(__file__).with_name("search_jobs.py")
SMALL = ["rts24-modified", "ieee57", "ieee118", "honeycomb-3x3", "ring"]
# Each with its target in T.
LARGE = {"ieee300.json": 0.5, "honeycomb-4": 0.3, "activsg200.json": 10, "ieee162.json": 60}
WALK_SECONDS = 15
# A search of some tens of seconds.
CORES_NETWORK, CORES_GAMMA = "honeycomb-5", 1.4


def fsolve_every_cell(network: Network) -> int:
    """The ordinary way: in each cell, the balance equations from the linear model's answer.

    It leaves fsolve's settings as they are, and returns the number of solutions.
    """
    basis = minimum_basis(graph_of(network))
    incidence, p = basis.graph.incidence.toarray()[1:], network.injections[1:]
    weights = np.bincount(basis.graph.edge_link, network.weights)
    linear = np.linalg.inv((incidence * weights) @ incidence.T)

    def mismatch(theta: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        return incidence @ (weights * np.sin(theta @ incidence + offsets)) - p

    count = 0
    for winding in itertools.product(*(range(-most, most + 1) for most in basis.box(GAMMA))):
        offsets = basis.offsets(winding)
        start = linear @ (p - incidence @ (weights * offsets))
        theta, _, status, _ = fsolve(mismatch, start, (offsets,), full_output=True)
        count += status == 1 and np.abs(theta @ incidence + offsets).max() <= GAMMA
    return count


@dataclass
class Run:
    """unit: T in seconds. held: whether every target so far was met."""

    clock: str
    unit: float
    held: bool = True

    def job(self, name: str, *words: object) -> tuple[Any, float | None]:
        """A job's answer, and the megabytes that it took."""
        command = [sys.executable, str(JOBS), name, self.clock, *map(str, words)]
        reply = json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(ROOT)}))
        return reply["answer"], reply["megabytes"]

    def in_units(self, seconds: float) -> str:
        share = seconds / self.unit
        return f"T/{1 / share:.3g}" if share < 0.1 else f"{share:.3g} T"

    def verdict(self, holds: bool) -> str:
        self.held &= holds
        return "yes" if holds else "NO"


def located(name: str) -> str | None:
    """A gallery key as it is, or the path of a grid case."""
    if "." not in name:
        return name
    if not (path := matpower_path(name)):
        print(f"{name} is left out: set TORUSFLOW_MATPOWER to the folder that holds it.")
    return path and str(path.resolve())


def small(run: Run) -> None:
    print("| complete answer for | solutions | time |\n| --- | --- | --- |")
    for name, found in zip(SMALL, run.job("whole", 60, 7, *SMALL)[0], strict=True):
        run.verdict(found["complete"])
        print(f"| {name} | {found['count']} | {run.in_units(found['seconds'])} |")


def large(run: Run) -> None:
    print("| network | solutions | cells solved | time | target | MB | holds |\n" + "| --- " * 7 + "|")
    for name, target in LARGE.items():
        if not (source := located(name)):
            continue
        (found,), megabytes = run.job("whole", 3600, 3 if target < 1 else 1, source)
        holds = found["complete"] and found["seconds"] <= target * run.unit and (megabytes or 0) < 500
        print(
            f"| {name} | {found['count']:,} | {found['solved']:,} | {run.in_units(found['seconds'])} "
            f"| {target} T | {megabytes or math.nan:.0f} | {run.verdict(holds)} |"
        )
    if source := located("case_ACTIVSg200.m"):
        found, _ = run.job("rated", source)
        print(f"ACTIVSg200 with max_loading 1.5: {found['count']} in {run.in_units(found['seconds'])}")


def unfinished(run: Run) -> None:
    if not (source := located("case1354pegase.m")):
        return
    (found,), megabytes = run.job("whole", WALK_SECONDS, 1, source)
    print(
        f"case1354pegase: first solution after {run.job('first', source)[0]:.2f} s; {found['count']} after "
        f"{WALK_SECONDS} s, complete up to γ = {found['up_to'] or 0:.3f}, in {megabytes or math.nan:.0f} MB"
    )


def cores(run: Run) -> None:
    if run.clock == "cpu":
        print("Two cores are left out: their gain shows only in wall time.")
        return

    def on(workers: int) -> tuple[Any, float | None]:
        return run.job("cores", CORES_NETWORK, CORES_GAMMA, workers)

    turns = [(on(1), on(2)) for _ in range(3)]
    (one, _), (two, megabytes) = sorted(
        turns, key=lambda pair: pair[0][0]["seconds"] / pair[1][0]["seconds"]
    )[1]
    gain = one["seconds"] / two["seconds"]
    # Cores that share a cache, or a host, slow each other down.
    with ThreadPoolExecutor(2) as pool:
        ceiling = sum(one["seconds"] / apart["seconds"] for apart, _ in pool.map(on, (1, 1)))
    print(
        f"{CORES_NETWORK} at γ = {CORES_GAMMA}, {two['count']:,} solutions: {one['seconds']:.1f} s "
        f"on one core and {two['seconds']:.1f} s on two, in {megabytes or math.nan:.0f} MB. "
        f"That is {gain:.2f} times; target 1.7: {run.verdict(gain >= 1.7 and one['count'] == two['count'])}. "
        f"Two separate searches at once do {ceiling:.2f} times the work of one."
    )


def start_up(run: Run) -> None:
    def seconds() -> float:
        clock = (lambda: sum(os.times()[2:4])) if run.clock == "cpu" else time.perf_counter
        began, pentagon = clock(), ROOT / "torusflow/gallery/networks/pentagon.json"
        subprocess.run(
            [sys.executable, "-m", "torusflow", "solve", pentagon], check=True, capture_output=True
        )
        return clock() - began

    print(f"`torusflow solve` on the pentagon: {statistics.median(seconds() for _ in range(5)):.2f} s")


def unit(clock: Callable[[], float] = time.process_time) -> float:
    """T in seconds: the median of three."""
    rts, times = gallery.load("rts24-modified"), []
    for _ in range(3):
        began = clock()
        fsolve_every_cell(rts)
        times.append(clock() - began)
    return statistics.median(times)


def main() -> int:
    parts = {part.__name__: part for part in (small, large, unfinished, cores, start_up)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}")
    parser.add_argument("--cpu", action="store_true", help="count processor time, not wall time")
    parser.add_argument("--slow", action="store_true", help="run all parts")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"There is no part {unknown.pop()}.")
    run = Run(
        "cpu" if arguments.cpu else "wall", unit(time.process_time if arguments.cpu else time.perf_counter)
    )
    print(f"T = {run.unit:.2f} s")
    run.job("slider")  # The first run fills numba's cache.
    for name in arguments.parts or (parts if arguments.slow else ["small", "large", "start_up"]):
        print(flush=True)
        parts[name](run)
    return 0 if run.held else 1


if __name__ == "__main__":
    sys.exit(main())
