"""What `benchmarks.search` times, each job in a process of its own: JOB CLOCK SOURCE… and JSON comes out."""

import json
import statistics
import sys
import time
from typing import Any

if sys.argv[2] == "cpu":
    # The search's own limits then count processor time too.
    time.monotonic = time.process_time

from torusflow import Network, gallery, read, search, solve
from torusflow.graph.shape_cache import forget_shapes
from torusflow.solver import warm_up

GAMMA = 1.5
ONE_CORE = {"workers": 1}


def load(source: str) -> Network:
    if source == "ring":
        return Network(range(1000), [(node, (node + 1) % 1000) for node in range(1000)])
    return (read(source) if "." in source else gallery.load(source)).replace(gamma=GAMMA)


def timed(network: Network, **options: Any) -> dict[str, Any]:
    """A solve for which nothing is cached, neither on the network nor on its shape."""
    forget_shapes()
    began = time.monotonic()
    result = solve(network.replace(), **options)
    seconds = time.monotonic() - began
    facts = {
        "seconds": seconds,
        "count": result.count,
        "complete": result.complete,
        "solved": result.effort.solved,
    }
    return facts | {"up_to": result.complete_up_to}


def whole(limit: str, rounds: str, *sources: str) -> list[dict[str, Any]]:
    """For each network, the run of median time."""
    runs = [
        [timed(n, time_limit=float(limit), **ONE_CORE) for _ in range(int(rounds))]
        for n in map(load, sources)
    ]
    return [sorted(each, key=lambda run: run["seconds"])[len(each) // 2] for each in runs]


def rated(source: str) -> dict[str, Any]:
    return timed(load(source).replace(max_loading=1.5), workers=1)


def cores(source: str, gamma: str, workers: str) -> dict[str, Any]:
    return timed(load(source), gamma=float(gamma), time_limit=3600, workers=int(workers))


def first(source: str) -> float:
    network, began = load(source), time.monotonic()
    next(result for result in search(network, **ONE_CORE) if result.count)
    return time.monotonic() - began


def slider(*sources: str) -> list[float]:
    """The median time to solve a known network at another γ."""

    def move(network: Network, gamma: float) -> float:
        began = time.monotonic()
        solve(network.replace(gamma=gamma))
        return time.monotonic() - began

    return [statistics.median(move(n, 1 + step / 180) for step in range(100)) for n in map(load, sources)]


def megabytes() -> float | None:
    """The peak of this process, plus that of its largest worker."""
    if sys.platform == "win32":
        return None
    import resource

    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(peaks) * (1 if sys.platform == "darwin" else 1024) / 1e6


warm_up()
# Whatever a search imports on first use is not what is timed here.
solve(load("ieee118")), solve(load("ring"), 0.01)
job = {f.__name__: f for f in (whole, rated, cores, first, slider)}[sys.argv[1]]
print(json.dumps({"answer": job(*sys.argv[3:]), "megabytes": megabytes()}))
