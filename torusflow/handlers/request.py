"""What the browser sent, checked piece by piece as a handler reads it."""

from collections.abc import Callable, Iterator
from typing import Any

from torusflow import settings
from torusflow.handlers.networks import network_of
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.result_cache import Source, whole_search
from torusflow.solver import Result, Solution

Reply = dict[str, Any]
Handler = Callable[["Request"], Reply | Iterator[Reply]]


class Request(Options):
    """A network document with a handler's options.

    `result_of` gives any network's solutions. A transport passes one that may give a search that still runs.
    """

    def __init__(self, message: dict[str, Any], result_of: Source = whole_search) -> None:
        super().__init__(message.get("options"))
        self.message = message
        self.result_of = result_of
        # Python 3.11's `cached_property` has one lock for all requests, so one search would hold up the rest.
        self._network: Network | None = None
        self._result: Result | None = None
        self._solution: Solution | None = None

    @property
    def network(self) -> Network:
        if self._network is None:
            self._network = network_of(self.message.get("network"))
        return self._network

    @property
    def result(self) -> Result:
        """The network's solutions. During a long search it is incomplete, and the browser asks again."""
        if self._result is None:
            self._result = self.result_of(self.network)
        return self._result

    @property
    def solution(self) -> Solution | None:
        """The solution that the option `winding` names, else the first, else None."""
        if self._solution is None and (solutions := self.result.solutions):
            self._solution = solutions.find(self.integers("winding")) or solutions[0]
        return self._solution

    @property
    def time_limit(self) -> float:
        """The seconds that the host allows a long analysis."""
        return settings.time_limit()

    @property
    def theme(self) -> str:
        return self.choice("theme", ("light", "dark"))
