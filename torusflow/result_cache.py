"""The solutions of a network, shared by all the handlers and lessons that ask for them."""

import hashlib
import json
from collections.abc import Callable
from typing import NamedTuple

from torusflow import settings
from torusflow.formats.document import to_document
from torusflow.model.cache import Cache
from torusflow.model.network import Network
from torusflow.model.slider_cache import slider_cache
from torusflow.solver import Result, solve

Source = Callable[[Network], Result]

CACHE_BYTES, CACHE_ENTRIES = 150_000_000, 500


class Known(NamedTuple):
    """A search as far as it is known. `stamp` names the job's output that it was read from."""

    result: Result
    final: bool
    stamp: str = ""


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


cache: Cache[Known] = Cache(CACHE_ENTRIES, CACHE_BYTES, lambda known: memory(known.result))


def whole_search(network: Network) -> Result:
    """The search to its end or to the host's time limit, done once for equal networks."""
    name = name_of(network)
    known = cache.get(name)
    if not (known and known.final):
        known = cache.keep(name, Known(solve(network, time_limit=settings.time_limit()), True))
    return known.result
