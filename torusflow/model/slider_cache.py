"""A cache for what depends on all of a network but γ and the load, which sliders change."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, Protocol, TypeVar


class _Keeper(Protocol):
    @cached_property
    def _slider_cache(self) -> dict[Any, Any]: ...


T = TypeVar("T")
N = TypeVar("N", bound=_Keeper)


def slider_cache(function: Callable[[N], T]) -> Callable[[N], T]:
    """Keep the value on the network, and on those that `replace` makes of it with another γ or load."""

    @wraps(function)
    def cached(network: N) -> T:
        values = network._slider_cache
        if cached not in values:
            values[cached] = function(network)
        return values[cached]

    return cached
