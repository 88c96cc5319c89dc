"""What a sweep can vary.

A parameter changes a network's weights, shifts, lags and injections in proportion to its value, so that the
points of a sweep can be solved together. To add one, write a class and list it in `KINDS`.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, Literal

import numpy as np

from torusflow.analysis.what_if.capacity.lossless_load_search import lossless_ceiling
from torusflow.analysis.what_if.capacity.lossy_load_search import ceiling_of
from torusflow.analysis.what_if.following import edits
from torusflow.analysis.what_if.following.edits import widest_gamma
from torusflow.analysis.what_if.sweeps.shifter import shifting_edge
from torusflow.model.angles import TURN
from torusflow.model.elements import reweighted
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted
from torusflow.solver import Problem


class Parameter(ABC):
    """One thing to vary in `network`.

    of: what its name must go on to give, as in weight:A,B.
    relative: it acts on the network as it stands, and after the other parameter.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    of: ClassVar[Literal["", "edge", "node", "pair"]] = ""
    unit: ClassVar[Literal["number", "angle", "flow"]] = "number"
    relative: ClassVar[bool] = False

    def __init__(self, network: Network) -> None:
        self.network, self.name, self.label = network, self.kind, self.title

    @property
    @abstractmethod
    def current(self) -> float:
        """Its value in the network as it stands."""

    @property
    @abstractmethod
    def usual(self) -> tuple[float, float]:
        """A range that is worth seeing."""

    @abstractmethod
    def apply(self, network: Network, value: float) -> Network:
        """A network with the nodes and edges of its own, set to this value."""

    def rebased(self, value: float, origin: float) -> float:
        """What a value is called once the network has been moved to `origin`."""
        return value


class Load(Parameter):
    kind, title = "load", "Load P"

    @property
    def current(self) -> float:
        return self.network.load

    @property
    def usual(self) -> tuple[float, float]:
        unit = self.network.replace(load=1.0, gamma=widest_gamma(self.network), max_loading=None)
        ceiling = ceiling_of(unit) if unit.lossy else lossless_ceiling(Problem(unit))
        return 0.0, _round(1.05 * ceiling) if 0 < ceiling < math.inf else 2.0

    def apply(self, network: Network, value: float) -> Network:
        return network.replace(load=value)


class Coupling(Parameter):
    kind, title, relative = "coupling", "Coupling K", True
    current, usual = 1.0, (0.05, 2.0)

    def apply(self, network: Network, value: float) -> Network:
        if value <= 0:
            raise InputError(
                f"The coupling is {value:g}. It multiplies every weight, so give a positive one."
            )
        return network.replace(edges=[reweighted(edge, value * edge.weight) for edge in network.edges])

    def rebased(self, value: float, origin: float) -> float:
        return value / origin


class Gamma(Parameter):
    kind, title, unit = "gamma", "Angle limit γ", "angle"

    @property
    def current(self) -> float:
        return self.network.gamma

    @property
    def usual(self) -> tuple[float, float]:
        return 0.0, edits.widest_gamma(self.network)

    def apply(self, network: Network, value: float) -> Network:
        return network.replace(gamma=value)


class Lag(Parameter):
    kind, title, unit = "lag", "Lag on every edge", "angle"
    usual = 0.0, math.radians(75)

    @property
    def current(self) -> float:
        lags = self.network.law.lags
        return float(lags[0]) if len(set(lags.tolist())) == 1 else math.nan

    def apply(self, network: Network, value: float) -> Network:
        return network.replace(edges=[edge.replace(lag=value) for edge in network.edges])


class Flux(Parameter):
    kind, title = "flux", "Flux f"
    usual = 0.0, 1.0

    @property
    def current(self) -> float:
        return self.network.flux or 0.0

    def apply(self, network: Network, value: float) -> Network:
        return network.replace(flux=value)


class _OfEdge(Parameter):
    of = "edge"

    def __init__(self, network: Network, edge: edits.EdgeKey) -> None:
        super().__init__(network)
        self.position = edits.edge_position(network, edge)
        self.edge = network.edges[self.position]
        self.name = f"{self.kind}:{self.edge.source},{self.edge.target}"
        self.label = f"{self.title} of edge {self.edge.name}"


class Weight(_OfEdge):
    kind, title = "weight", "Weight"

    @property
    def current(self) -> float:
        return self.edge.weight

    @property
    def usual(self) -> tuple[float, float]:
        return _round(self.current / 20), _round(2.05 * self.current)

    def apply(self, network: Network, value: float) -> Network:
        if value <= 0:
            raise InputError(
                f"The lowest weight is {value:g}. Give a positive one; an outage removes an edge."
            )
        return edits.with_weight(network, self.position, value)


class Shift(_OfEdge):
    kind, title, unit = "shift", "Shift", "angle"

    def __init__(self, network: Network, edge: edits.EdgeKey) -> None:
        super().__init__(network, shifting_edge(network, edge))

    @property
    def current(self) -> float:
        return self.edge.shift

    @property
    def usual(self) -> tuple[float, float]:
        """A full turn each way; on a grid, what a real shifter could do and some more."""
        step = TURN / 8 if self.network.base_mva else TURN
        reach = step * max(1, math.ceil(abs(self.current) / step - 1e-9))
        return -reach, reach

    def apply(self, network: Network, value: float) -> Network:
        return edits.with_shift(network, self.position, value)


class Injection(Parameter):
    kind, title, of, unit = "injection", "Injection", "node", "flow"

    def __init__(self, network: Network, node: str | int) -> None:
        super().__init__(network)
        self.position = edits.node_position(network, node)
        self.name, self.label = f"injection:{node}", f"Injection at {node}"

    @property
    def current(self) -> float:
        return self.network.nodes[self.position].p

    @property
    def usual(self) -> tuple[float, float]:
        reach = _round(1.2 * _room(self.network, self.position) / (self.network.load or 1))
        return min(-reach, self.current), max(reach, self.current)

    def apply(self, network: Network, value: float) -> Network:
        nodes, slack = list(network.nodes), network.slack
        nodes[self.position] = nodes[self.position].replace(p=value)
        if network.balance == "slack":
            # The largest supplier might change on the way, and the slack with it.
            slack = tuple(network.ids[node] for node in np.flatnonzero(self.network.shares))
        return network.replace(nodes=nodes, slack=slack)


class Transfer(Parameter):
    kind, title, of, unit, relative = "transfer", "Transfer", "pair", "flow", True
    current = 0.0

    def __init__(self, network: Network, source: str | int, target: str | int) -> None:
        super().__init__(network)
        self.ends = source, target
        self.name, self.label = f"transfer:{source},{target}", f"Transfer from {source} to {target}"
        self.apply(network, 0.0)

    @property
    def usual(self) -> tuple[float, float]:
        """As far each way as the edges at both ends could carry."""
        nodes = [edits.node_position(self.network, end) for end in self.ends]
        (out, back), (sent, taken) = (_room(self.network, n) for n in nodes), self.network.injections[nodes]
        low, high, margin = max(-out - sent, taken - back), min(out - sent, back + taken), min(out, back) / 20
        return _round(min(low, 0) - margin), _round(max(high, 0) + margin)

    def apply(self, network: Network, value: float) -> Network:
        return edits.with_transfer(network, *self.ends, value)

    def rebased(self, value: float, origin: float) -> float:
        return value - origin


KINDS: dict[str, type[Parameter]] = {
    kind.kind: kind for kind in (Load, Coupling, Gamma, Lag, Flux, Weight, Shift, Injection, Transfer)
}
_FORMS = {"": "", "edge": ":A,B", "node": ":A", "pair": ":A,B"}
NAMES = ", ".join(name + _FORMS[kind.of] for name, kind in KINDS.items())


def parameter_of(network: Network, name: str) -> Parameter:
    """The parameter with a name such as "load" or "weight:1,2"."""
    kind, _, rest = str(name).strip().partition(":")
    if kind not in KINDS or bool(rest) != bool(KINDS[kind].of):
        raise InputError(f"The parameter {quoted(name)} is unknown. Use one of: {NAMES}.")
    of = KINDS[kind].of
    arguments = [] if not of else [rest] if of == "node" else _two_nodes(network, rest)
    return KINDS[kind](network, *([arguments] if of == "edge" else arguments))


def _two_nodes(network: Network, text: str) -> list[str]:
    """An id may hold a comma itself, so each comma is tried."""
    splits = [[text[:at], text[at + 1 :]] for at, mark in enumerate(text) if mark == ","]
    splits = [ends if set(ends) <= network.index.keys() else [end.strip() for end in ends] for ends in splits]
    known = [ends for ends in splits if set(ends) <= network.index.keys()]
    if len(known) > 1 or not splits:
        raise InputError(
            f"{quoted(text)} doesn't name one pair of nodes. Write two ids with a comma between."
        )
    return (known or splits)[0]


def _room(network: Network, node: int) -> float:
    most = network.functions.flow(network.law.function_limits)
    return float(network.law.at_nodes(most, most)[node]) or 1.0


def _round(value: float) -> float:
    return float(f"{value:.2g}")
