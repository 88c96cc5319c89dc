"""Time to refuse input past each limit, and to read and write networks of two sizes.

Run with `python -m benchmarks.formats`. Times are CPU seconds in one process.
"""

import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from tests.formats.oversize import OVERSIZE
from torusflow import Edge, LimitError, Network, Node
from torusflow.formats.reading import File, read_files
from torusflow.formats.registry import network_bytes


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    with suppress(LimitError):
        work()
    return time.process_time() - start


def mesh(size: int) -> Network:
    """Three edges a node, which is the ratio of the two limits."""
    nodes = [Node(f"n{i}", 0.1 * (-1) ** i, i / 7, i / 3) for i in range(size)]
    edges = [Edge(f"n{i}", f"n{(i + step) % size}", 1 + i / size) for i in range(size) for step in (1, 2, 3)]
    return Network(tuple(nodes), tuple(edges))


def main() -> None:
    print("| refused | size, MB | seconds |\n| --- | --- | --- |")
    for name, (make, _) in OVERSIZE.items():
        content = make()
        data = content.encode() if isinstance(content, str) else content
        print(f"| {name} | {len(data) / 1e6:.2f} | {seconds(partial(read_files, [File(name, data)])):.2f} |")
    print("\n| format | nodes | size, MB | write, s | read, s | read, peak MB |\n|" + " --- |" * 6)
    for suffix in (".json", ".csv", ".graphml", ".xlsx"):
        for size in (500, 5_000):
            network, start = mesh(size), time.process_time()
            files = [File(f"mesh{suffix}", network_bytes(network, suffix))]
            writing, reading = time.process_time() - start, seconds(partial(read_files, files))
            tracemalloc.start()
            assert read_files(files) == network
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            megabytes = len(files[0].data) / 1e6
            print(f"| {suffix} | {size:,} | {megabytes:.1f} | {writing:.2f} | {reading:.2f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
