"""What the browser sent, checked piece by piece as a handler reads it."""

from typing import Any

import numpy as np

from torusflow import settings
from torusflow.analysis.stable.state import resting_near
from torusflow.analysis.what_if.following.fate import carried_winding
from torusflow.graph.basis import basis_of
from torusflow.handlers.networks import network_of
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.result_cache import Source, whole_search
from torusflow.solver import Result, Solution, solve_cell

Reply = dict[str, Any]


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
    def winding(self) -> list[int] | None:
        """The cell that the option `winding` names, if it fits.

        After an edit, the option `earlier` has the network and the phases of the state that is followed.
        """
        if (earlier := Options(self.get("earlier"))).options:
            before, theta = network_of(earlier.get("network")), np.array(earlier.numbers("theta"))
            carried = len(theta) == len(before.nodes) and carried_winding(before, theta, self.network)
            return list(carried) if carried else None
        winding = self.integers("winding")
        fits = self.get("winding") is not None and len(winding) == len(basis_of(self.network).cycles)
        return winding if fits else None

    @property
    def solution(self) -> Solution | None:
        """The chosen state, else the first solution, else None.

        A state of the stable list comes as its phases, in the option `theta`. Any other is named by its cell.
        """
        if self._solution is not None or self.get("theta") is not None:
            return self._solution or self.chosen
        solutions, winding = self.result.solutions, self.winding
        named = None if winding is None else solutions.find(winding)
        # A search that still runs may not have come to it.
        self._solution = (
            named or (None if self.result.complete else self.chosen) or (solutions[0] if solutions else None)
        )
        return self._solution

    @property
    def chosen(self) -> Solution | None:
        """The chosen state if it exists. It needs no search, so it waits for none."""
        if self.get("theta") is not None:
            self._solution = self._solution or self.state_at(self.numbers("theta"))
            return self._solution
        return None if (winding := self.winding) is None else solve_cell(self.network, winding).solution

    def state_at(self, theta: list[float]) -> Solution | None:
        return (
            resting_near(self.network, np.array(theta)) if 0 < len(theta) == len(self.network.nodes) else None
        )

    @property
    def time_limit(self) -> float:
        """The seconds that the host allows a long analysis."""
        return settings.time_limit()

    @property
    def theme(self) -> str:
        return self.choice("theme", ("light", "dark"))
