"""The solutions of a network, shared by all the handlers that ask for them."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from torusflow import settings
from torusflow.formats.document import to_document
from torusflow.model.cache import Cache
from torusflow.model.network import Network
from torusflow.model.slider_cache import slider_cache
from torusflow.solver import Result, solve

Source = Callable[[Network], Result]

CACHE_BYTES, CACHE_ENTRIES = 150_000_000, 500


def name_of(network: Network) -> str:
    """A short text that only equal networks share."""
    return f"{_digest(network)} {network.gamma!r} {network.load!r}"


@slider_cache
def _digest(network: Network) -> str:
    document = to_document(network.replace(gamma=0, load=1))
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()


def memory(result: Result) -> int:
    """Roughly, in bytes."""
    size = 1000 * (len(result.network.nodes) + len(result.network.edges))
    for first, *others in filter(None, result.solutions._blocks):
        numbers = len(first.winding) + (0 if first.delta is None else len(first.delta))
        size += (1 + len(others)) * (400 + 8 * numbers)
    return size


_solved: Cache[Result] = Cache(entries=CACHE_ENTRIES, size=CACHE_BYTES, size_of=memory)


def _whole_search(network: Network) -> Result:
    key = name_of(network)
    found = _solved.get(key)
    return _solved.keep(key, solve(network, time_limit=settings.time_limit())) if found is None else found


_source: ContextVar[Source] = ContextVar("source", default=_whole_search)


def current(network: Network) -> Result:
    """What is known of the solutions: the whole search, unless the transport has named another source."""
    return _source.get()(network)


@contextmanager
def taken_from(source: Source) -> Iterator[None]:
    """Within this block, `current` asks `source`, which may give a search that still runs."""
    token = _source.set(source)
    try:
        yield
    finally:
        _source.reset(token)
