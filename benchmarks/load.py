"""A class at once: python -m benchmarks.load [--students 60] [--seconds 60] [--workers 2]

It starts its own server on 127.0.0.1 and posts to the real callbacks. Each student changes γ and the
load of a lesson-sized network once a second, to values that nobody else has, and waits for the answer.
Every third student's figure then asks for the cell and the decay rate, too. One more user keeps a
search running that can't finish, with the studio's three channels. An answer's time runs from when
the change was due, so a server that falls behind is not flattered. This script shares the server's cores.
"""

import argparse
import http.client
import os
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tests.browser.harness import serving
from tests.web.client import Channel
from torusflow import gallery
from torusflow.formats.document import to_document

LESSONS = (
    "triangle",
    "pentagon",
    "square-diagonal",
    "two-rings",
    "ring12-symmetric",
    "ring12-asymmetric",
    "spring-ring",
    "pentagon-chain-4",
    "rts24-modified",
)
LONG_SEARCH = "honeycomb-6"
POLL_SECONDS = 0.25


class Room:
    def __init__(self, address: str, seconds: int) -> None:
        self.address, self.seconds = address, seconds
        self.documents = [to_document(gallery.load(key)) for key in LESSONS]
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.start = self.end = float("inf")

    def channels(self) -> list[Channel]:
        return [Channel(self.address, name) for name in ("answer", "cell", "stability")]

    def student(self, number: int) -> None:
        rng, (answer, *panels) = random.Random(number), self.channels()
        diagnosis, offset = Channel(self.address, "diagnosis"), rng.random()
        for second in range(self.seconds):
            due = self.start + second + offset
            time.sleep(max(due - time.monotonic(), 0))
            if time.monotonic() > self.end + 10:
                self.errors.append("A student fell more than 10 s behind.")
                return
            changes = {"gamma": rng.uniform(1.2, 1.55), "load": rng.uniform(0.5, 1.05)}
            document = self.documents[number % len(LESSONS)] | changes
            try:
                data = self.timed(answer, document, due)
                assert data["complete"] and data["gamma"] == changes["gamma"], "Not this student's answer."
                if data["count"] == "0":
                    self.timed(diagnosis, document, time.monotonic())
                # Counted in rounds of the lessons, so that every network gets both kinds of figure.
                for panel in panels if (number + number // len(LESSONS)) % 3 == 0 else []:
                    self.timed(panel, document, time.monotonic())
            except (AssertionError, KeyError, OSError, http.client.HTTPException) as error:
                self.errors.append(repr(error))

    def timed(self, channel: Channel, document: dict, since: float) -> dict:
        data = channel.send(document).finish(POLL_SECONDS).data
        self.times[channel.name].append(time.monotonic() - since)
        return data

    def search(self, channels: list[Channel]) -> None:
        """Start the long search, and wait until a runner has taken it up."""
        document = to_document(gallery.load(LONG_SEARCH)) | {"gamma": random.uniform(1.45, 1.5)}
        for channel in channels:
            channel.send(document)
        first = int(channels[0].data["count"])
        channels[0].until(lambda channel: int(channel.data["count"]) > first + 20, POLL_SECONDS)

    def searcher(self, channels: list[Channel]) -> str:
        while time.monotonic() < self.end:
            if not channels[0].reply.get("running"):
                self.search(channels)
            for channel in channels:
                channel.poll()
            time.sleep(POLL_SECONDS)
        return channels[0].data["count"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=60, choices=range(1, 201), metavar="1…200")
    parser.add_argument("--seconds", type=int, default=60, choices=range(1, 301), metavar="1…300")
    parser.add_argument("--workers", type=int, default=min(os.cpu_count() or 1, 4))
    return run(parser.parse_args())


def run(arguments: argparse.Namespace) -> int:
    with serving("--workers", str(arguments.workers)) as (address, _):
        room = Room(address, arguments.seconds)
        # The class has opened its lessons before the clock starts.
        for document in room.documents * 2 * arguments.workers:
            for channel in room.channels():
                channel.send(document).finish().connection.close()
        room.search(searching := room.channels())
        room.start = time.monotonic()
        room.end = room.start + arguments.seconds
        with ThreadPoolExecutor(arguments.students + 1) as pool:
            found = pool.submit(room.searcher, searching)
            list(pool.map(room.student, range(arguments.students)))
    print(
        f"{arguments.students} students for {arguments.seconds} s, {arguments.workers} workers on "
        f"{os.cpu_count()} cores. The long search on {LONG_SEARCH} stood at {found.result()} solutions.\n"
    )
    print(
        "| request | count | median, ms | 95th percentile, ms | longest, ms |", "| --- " * 5 + "|", sep="\n"
    )
    rows = dict(sorted(room.times.items())) | {"all": [t for times in room.times.values() for t in times]}
    for name, times in rows.items():
        figures = " | ".join(f"{1000 * value:.0f}" for value in np.percentile(times or [0], [50, 95, 100]))
        print(f"| {name} | {len(times)} | {figures} |")
    print(f"\nErrors: {len(room.errors)}", *sorted(set(room.errors))[:5], sep="\n")
    return int(bool(room.errors))


if __name__ == "__main__":
    raise SystemExit(main())
