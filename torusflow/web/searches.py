"""Each network's search: its first slice in a request, the rest in a job, and snapshots between them."""

import json
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

from torusflow import settings
from torusflow.formats.document import to_document
from torusflow.model.errors import TorusflowError
from torusflow.model.network import Network
from torusflow.progress import Status
from torusflow.result_cache import Known, cache, name_of
from torusflow.solver import Result, restore, search, snapshot
from torusflow.web.job_interface import SEARCH, jobs, key_of

# The processor seconds that a request may spend before its work becomes a job.
SLICE = 0.25
# A larger snapshot takes too long to read beside other users' requests.
LIGHT_BYTES = 300_000
# In place of a stamp: only the end of the search is news.
THE_END = "end"
STOPPED = "You stopped the search."

# WebAssembly has no clock for a thread, and only one thread.
processor_time = getattr(time, "thread_time", time.monotonic)


class NotReady(Exception):
    """The handler can't go on here. If the source has an `awaited` search, it starts again when that ends.

    Otherwise its work is too long for a request, and becomes a job.
    """


@dataclass
class SlicedSource:
    """The source of results for one call of a handler: the terms on which it gives them, and what it gave.

    in_job: there is time to read a large snapshot. whole: a partial result won't do.
    searching: the key and stamp of an unfinished search that was read. lacking: why a result is incomplete.
    """

    stopped: bool = False
    whole: bool = False
    in_job: bool = False
    searching: tuple[str, str] | None = None
    unposted: Network | None = None
    lacking: str = ""

    def __call__(self, network: Network) -> Result:
        name = name_of(network)
        key = key_of(SEARCH, name, len(network.nodes) + len(network.edges))
        with cache.turn(name):
            found = _known(key, network, light=not self.in_job) or _begin(key, network)
        if not found.final:
            if self.stopped:
                found = Known(found.result.ended(Status.STOPPED, STOPPED), True)
            else:
                self.searching, self.unposted = (key, found.stamp), network
                if self.whole:
                    self.demand_whole()
        self.lacking = self.lacking or found.result.reason
        return found.result

    def demand_whole(self) -> None:
        """The handler is a generator, whose replies must not rest on an unfinished search."""
        self.whole = True
        if self.searching:
            self.searching = self.searching[0], THE_END
            raise NotReady

    @property
    def awaited(self) -> tuple[str, str] | None:
        """The search whose end the handler must wait for."""
        return self.searching if self.whole else None

    def post_search(self) -> None:
        """Have the unfinished search that was read go on as a job."""
        if self.searching and self.unposted and not jobs().store.want(self.searching[0]):
            jobs().store.post(self.searching[0], json.dumps({"network": to_document(self.unposted)}))


def _known(key: str, network: Network, light: bool = False) -> Known | None:
    """The latest of what this process and the job store hold."""
    found = cache.get(name_of(network))
    if found and found.final:
        return found
    stamp, size = jobs().store.stamp(key)
    if not stamp or (found and found.stamp == stamp):
        return found
    if light and size > LIGHT_BYTES:
        raise NotReady
    if (output := jobs().store.output(key)) is None:
        return found
    if "snapshot" not in output:
        raise TorusflowError(output["error"])
    result = restore(network, output["snapshot"])
    if "cutShort" in output:
        result = result.ended(Status(output["status"]), output["cutShort"])
    return cache.keep(name_of(network), Known(result, output["final"], stamp))


def _begin(key: str, network: Network) -> Known:
    """Search for one slice, which finishes most networks."""
    until = processor_time() + SLICE
    with closing(search(network, time_limit=settings.time_limit())) as steps:
        result = next(r for r in steps if r.status.final or processor_time() > until)
    if result.status.final:
        return cache.keep(name_of(network), Known(result, True))
    return _known(key, network) or _publish(key, result)


def _publish(key: str, result: Result) -> Known:
    final = result.status.final
    jobs().store.publish(key, json.dumps({"final": final, "snapshot": snapshot(result)}))
    return cache.keep(name_of(result.network), Known(result, final, jobs().store.stamp(key)[0]))


def finish(key: str, network: Network) -> Iterator[None]:
    """Search to the end a step at a time, and publish on the way."""
    found = _known(key, network)
    if found and found.final:
        if not found.stamp or jobs().store.stamp(key)[0] != found.stamp:
            _publish(key, found.result)  # Those who wait for it look in the job store.
        return
    due = began = time.monotonic()
    with closing(search(network, time_limit=settings.time_limit())) as steps:
        for result in steps:
            now = time.monotonic()
            # A search that starts again shows nothing until it has caught up.
            behind = found and (
                result.count < found.result.count or result.effort.progress < found.result.effort.progress
            )
            if result.status.final:
                break
            if now > due and not behind:
                found = _publish(key, result)
                # Every output makes each panel draw again, so they grow rarer.
                due = now + max(min(0.3 + (now - began) / 10, 1.0), 8 * (time.monotonic() - now))
            yield
    _publish(key, result)
