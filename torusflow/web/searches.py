"""Each network's search: its first slice in a request, the rest in a job, and snapshots between them."""

import json
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import NamedTuple

from torusflow import settings
from torusflow.formats.document import to_document
from torusflow.handlers import results
from torusflow.model.cache import Cache
from torusflow.model.errors import TorusflowError
from torusflow.model.network import Network
from torusflow.progress import Status
from torusflow.solver import Result, restore, search, snapshot
from torusflow.web.jobs.interface import SEARCH, jobs, key_of

# The processor seconds that a request may spend before its work becomes a job.
SLICE = 0.25
# A larger snapshot takes too long to read beside other users' requests.
LIGHT_BYTES = 300_000
# In place of a stamp: only the end of the search is news.
THE_END = "end"
STOPPED = "You stopped the search."

# WebAssembly has no clock for a thread, and only one thread.
processor_time = getattr(time, "thread_time", time.monotonic)


class NeedsJob(BaseException):
    """The work can't go on in a web worker. It is no Exception, so that it passes through handlers."""


class NeedsSearch(BaseException):
    """A generator has read an unfinished search. It holds no runner till that ends, then starts again."""


@dataclass
class Scope:
    """The terms on which one call of a handler gets its results, and what it got.

    in_job: there is time to read a large snapshot. whole: a partial result won't do.
    searching: the key and stamp of an unfinished search that was read. lacking: why a result is incomplete.
    """

    stopped: bool = False
    whole: bool = False
    in_job: bool = False
    searching: tuple[str, str] | None = None
    unposted: Network | None = None
    lacking: str = ""

    def entered(self) -> AbstractContextManager[None]:
        return results.taken_from(self._current)

    def _current(self, network: Network) -> Result:
        key = key_of(SEARCH, results.name_of(network), len(network.nodes) + len(network.edges))
        with _cache.turn(key):
            found = _known(key, network, light=not self.in_job) or _begin(key, network)
        if not found.final:
            if self.stopped:
                found = _Found(found.result.ended(Status.STOPPED, STOPPED), True)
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
            raise NeedsSearch

    def post_search(self) -> None:
        """Have the unfinished search that was read go on as a job."""
        if self.searching and self.unposted and not jobs().store.want(self.searching[0]):
            jobs().store.post(self.searching[0], json.dumps({"network": to_document(self.unposted)}))


class _Found(NamedTuple):
    result: Result
    final: bool
    stamp: str = ""


_cache: Cache[_Found] = Cache(
    results.CACHE_ENTRIES, results.CACHE_BYTES, lambda found: results.memory(found.result)
)


def _known(key: str, network: Network, light: bool = False) -> _Found | None:
    """The latest of what this process and the job store hold."""
    found = _cache.get(key)
    if found and found.final:
        return found
    stamp, size = jobs().store.stamp(key)
    if not stamp or (found and found.stamp == stamp):
        return found
    if light and size > LIGHT_BYTES:
        raise NeedsJob
    if (output := jobs().store.output(key)) is None:
        return found
    if "snapshot" not in output:
        raise TorusflowError(output["error"])
    result = restore(network, output["snapshot"])
    if "cutShort" in output:
        result = result.ended(Status(output["status"]), output["cutShort"])
    return _cache.keep(key, _Found(result, output["final"], stamp))


def _begin(key: str, network: Network) -> _Found:
    """Search for one slice, which finishes most networks."""
    until = processor_time() + SLICE
    with closing(search(network, time_limit=settings.time_limit())) as steps:
        result = next(r for r in steps if r.status.final or processor_time() > until)
    if result.status.final:
        return _cache.keep(key, _Found(result, True))
    return _known(key, network) or _publish(key, result)


def _publish(key: str, result: Result) -> _Found:
    final = result.status.final
    jobs().store.publish(key, json.dumps({"final": final, "snapshot": snapshot(result)}))
    return _cache.keep(key, _Found(result, final, jobs().store.stamp(key)[0]))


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
