"""The network: nodes, edges and the settings that a solve needs."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from torusflow.model import balance as rules
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints, frozen
from torusflow.model.case_data import checked_case
from torusflow.model.checks import label
from torusflow.model.convertible import Convertible
from torusflow.model.displayed import Displayed
from torusflow.model.doubts import Doubt, checked_doubts
from torusflow.model.edge_functions import EdgeFunctions
from torusflow.model.edge_law import EdgeLaw
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError, LimitError
from torusflow.model.fields import DEFAULT_GAMMA as DEFAULT_GAMMA
from torusflow.model.fields import NETWORK_FIELDS
from torusflow.model.fields import SETTINGS as SETTINGS
from torusflow.model.functions import BELOW_PI, Custom
from torusflow.model.limits import MAX_EDGES, MAX_NODES
from torusflow.model.magnetic import field_of
from torusflow.model.parts import part_numbers
from torusflow.model.slider_cache import slider_cache
from torusflow.model.text import angle_text, quoted


@dataclass(frozen=True, repr=False)
class Network(Convertible, Displayed):
    """A flow network on the torus. It is checked when made and never changes; see `replace`.

    Parameters
    ----------
    nodes
        `Node` objects, or bare ids.
    edges
        `Edge` objects, or tuples (source, target[, weight[, function]]).
    name
        A title for pages and files.
    gamma
        The angle limit γ in radians.
    cycles
        Node lists that fix the cycle basis. Without them it is a minimum one.
    load
        A factor on every injection.
    balance
        Who makes up for injections that don't sum to zero, and for losses: "slack" (one node of
        each part), "spread" (all nodes equally) or "generators" (by `Node.generator_size`).
    slack
        The nodes that "slack" prefers. Otherwise it takes the largest supplier.
    base_mva
        The MW in one unit of flow, for display.
    max_loading
        The largest flow that a solution may put on an edge, as a multiple of its rating.
        Without it, ratings are shown but not enforced.
    flux
        A magnetic field, as the flux through each face of the drawing in flux quanta. The faces then are
        the cycle basis, and a winding number counts the vortices on a face.
    faces
        Node lists. They are taken from the drawing when the field is added, and again when they no longer
        fit the edges, so moving a node changes nothing.
    doubts
        Sentences or `Doubt` objects, which are saved with the network and shown beside its results.
    case
        Plain data of the grid case that the network was made from.
    notes
        What an import changed or assumed. They are not saved.

    Examples
    --------
    >>> line = Network([Node("a", 0.5), Node("b", -0.5)], [Edge("a", "b")])
    >>> line.replace(load=2).injections
    array([ 1., -1.])
    """

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...] = ()
    _: KW_ONLY
    name: str = ""
    gamma: float = DEFAULT_GAMMA
    cycles: tuple[tuple[str, ...], ...] | None = None
    load: float = 1.0
    balance: str | None = None
    slack: tuple[str, ...] = ()
    base_mva: float | None = None
    max_loading: float | None = None
    flux: float | None = None
    faces: tuple[tuple[str, ...], ...] | None = None
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)
    case: dict[str, Any] | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        _refuse_other_forms(self.nodes, self.edges)
        nodes, edges = _sequence(self.nodes, "The nodes"), _sequence(self.edges, "The edges")
        check_size(len(nodes), len(edges))
        self._set("nodes", tuple(node if isinstance(node, Node) else Node(node) for node in nodes))
        self._set("edges", tuple(map(_as_edge, edges)))
        self._set("name", label(self.name, "The network's name", may_be_empty=True))
        for key, spec in NETWORK_FIELDS.items():
            if spec.is_number and getattr(self, key) is not spec.default:
                self._set_number(key, getattr(self, key))
        self._set("notes", (self.notes,) if isinstance(self.notes, str) else tuple(self.notes))
        self._set("doubts", checked_doubts(self.doubts))
        self._set("case", checked_case(self.case))
        if self.balance is not None and str(self.balance) not in rules.RULES:
            raise InputError(
                f"The balance rule {quoted(self.balance)} is unknown. "
                'Use "spread" or "slack", or "generators" on a grid.'
            )
        self._check_ids()
        self._set_field()

    def _set_field(self) -> None:
        if self.flux is None:
            return self._set("faces", None)
        named = self.faces and tuple(_sequence(face, "A face") for face in _sequence(self.faces, "The faces"))
        faces, gauge = field_of(self, named)
        self._set("faces", tuple([tuple([self.ids[node] for node in face]) for face in faces]))
        self._set("_gauge", self.flux * gauge)

    def _set_number(self, key: str, value: object) -> None:
        self._set(key, NETWORK_FIELDS[key].checked(value))

    def _check_ids(self) -> None:
        if len(self.index) < len(self.nodes):
            repeated = next(node.id for i, node in enumerate(self.nodes) if self.index[node.id] != i)
            raise InputError(f"The node id {quoted(repeated)} is repeated. Give each node its own id.")
        for edge in self.edges:
            if edge.source not in self.index or edge.target not in self.index:
                self._known((edge.source, edge.target), f"Edge {edge.name}")
        slack = (self.slack,) if isinstance(self.slack, str | int | np.integer) else self.slack
        self._set("slack", self._known(slack, "The slack setting"))
        if self.cycles is not None:
            cycles = _sequence(self.cycles, "The cycles")
            self._set("cycles", tuple(self._known(c, f"Cycle {i}") for i, c in enumerate(cycles, 1)))

    def _known(self, ids: object, owner: str) -> tuple[str, ...]:
        names = tuple(label(name, f"{owner}: a node id") for name in _sequence(ids, owner))
        for name in names:
            if name not in self.index:
                raise InputError(f"{owner} names the unknown node {quoted(name)}. Add it, or correct the id.")
        return names

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes)} nodes, {len(self.edges)} edges>"

    def replace(self, **changes: Any) -> "Network":
        """A copy with some fields changed."""
        if not changes or not changes.keys() <= {"gamma", "load"}:
            return dataclasses.replace(self, **changes)
        # A slider changes nothing else, so what is checked and worked out already carries over.
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__, _slider_cache=self._slider_cache)
        other.__dict__.pop("injections", None)
        for key, value in changes.items():
            other._set_number(key, value)
        return other

    @cached_property
    def _slider_cache(self) -> dict[Any, Any]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_slider_cache"}

    @property
    def settings(self) -> dict[str, Any]:
        """Every field but the nodes and edges, by name."""
        return {item.name: getattr(self, item.name) for item in dataclasses.fields(self) if item.kw_only}

    @classmethod
    def elastic(
        cls, springs: Iterable[tuple[Any, ...]], torques: Mapping[Any, float] | None = None, **settings: Any
    ) -> "Network":
        """An elastic network, whose resting states are the solutions.

        Parameters
        ----------
        springs : iterable of tuple
            Each is (source, target[, stiffness[, energy]]). The energy is an even callable H(δ), or a flow
            function's name: "sin", the default, stands for 1 − cos δ and "linear" for δ²/2.
        torques : dict, optional
            The torque on each node that has one.
        **settings
            Any other fields of the network, such as `gamma`.

        Returns
        -------
        Network

        Examples
        --------
        >>> Network.elastic([(1, 2, 3.0, lambda x: x**2 / 2)], torques={1: 1, 2: -1})
        <Network '': 2 nodes, 1 edges>
        """
        if torques is not None and not isinstance(torques, Mapping):
            raise InputError(f"The torques are {quoted(torques)}. Give a dict from node to torque.")
        functions: dict[int, Custom] = {}
        edges = []
        for spring in _sequence(springs, "The springs"):
            parts = list(_sequence(spring, "A spring"))
            if len(parts) == 4 and callable(parts[3]) and not hasattr(parts[3], "limit"):
                parts[3] = functions.setdefault(id(parts[3]), Custom.from_energy(parts[3]))
            edges.append(_as_edge(parts))
        applied = {label(node, "A torque's node"): torque for node, torque in (torques or {}).items()}
        ids = dict.fromkeys([end for edge in edges for end in (edge.source, edge.target)] + list(applied))
        return cls(tuple(Node(i, applied.get(i, 0.0)) for i in ids), tuple(edges), **settings)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """Node ids, in the order of every per-node array."""
        return tuple(node.id for node in self.nodes)

    @cached_property
    def index(self) -> dict[str, int]:
        """Each node id's position."""
        return {name: i for i, name in enumerate(self.ids)}

    @cached_property
    def sources(self) -> Ints:
        return frozen(np.array([self.index[edge.source] for edge in self.edges], dtype=np.int64))

    @cached_property
    def targets(self) -> Ints:
        return frozen(np.array([self.index[edge.target] for edge in self.edges], dtype=np.int64))

    @cached_property
    def weights(self) -> Floats:
        return frozen(np.array([edge.weight for edge in self.edges], dtype=float))

    @cached_property
    def functions(self) -> EdgeFunctions:
        """Flows, slopes and energies of all edges at once."""
        return EdgeFunctions([edge.function for edge in self.edges], self.weights)

    @cached_property
    def law(self) -> EdgeLaw:
        """Angles, end flows, slopes and limits of all edges at once."""
        ends, gauge = (self.sources, self.targets), vars(self).get("_gauge")
        return EdgeLaw(len(self.nodes), self.edges, *ends, self.functions, self.max_loading, gauge)

    @property
    def shifted(self) -> bool:
        """Whether an edge has a shift, or a field gives it one."""
        return self.law.shifted

    @property
    def lossy(self) -> bool:
        """Whether an edge has a lag or an offset."""
        return self.law.lossy

    @property
    def rated(self) -> bool:
        """Whether an edge has a rating, enforced or not."""
        return self.law.rated

    @property
    def limited(self) -> bool:
        """Whether an edge has a `max_angle`, or a rating that `max_loading` enforces."""
        return self.law.limited

    @property
    def ideal(self) -> bool:
        """Whether the network has no shifts, no losses and no limit but γ."""
        return not (self.shifted or self.lossy or self.limited)

    def refuse(self, subject: str, *kinds: str) -> None:
        """Raise an `InputError` if the network has "shifts", "losses", "limits" or "ratings", as named.

        It is for a computation, the `subject`, that would otherwise ignore them.
        """
        if self.flux and "shifts" in kinds:
            raise InputError(f"{subject} is for networks without a field. Set the flux to 0 to use it.")
        for kind in kinds:
            if (having := self.law.having[kind]).any():
                field_name, fix = _REFUSALS[kind]
                raise InputError(
                    f"{subject} is for networks without {kind}, and edge "
                    f"{self.edges[int(having.argmax())].name} has {field_name}. {fix}"
                )

    @cached_property
    def parts(self) -> Ints:
        """The number of each node's connected part."""
        return frozen(part_numbers(len(self.nodes), self.sources.tolist(), self.targets.tolist()))

    @cached_property
    def injections(self) -> Floats:
        """The p that is solved for: balanced by the rule, then scaled by the load. Losses come on top."""
        if self.balance is None and self.lossy:
            edge = self.edges[int(self.law.having["losses"].argmax())]
            raise InputError(
                f"Edge {edge.name} has losses, and no balance rule says who makes up for them. "
                "Choose one: slack or spread (--balance on the command line)."
            )
        return frozen(self.load * unit_injections(self))

    @cached_property
    def shares(self) -> Floats:
        """Each node's share of the imbalance and the losses of its part."""
        return frozen(rules.shares(*self._rule_arguments()))

    def _rule_arguments(self) -> tuple[Floats, Ints, str | None, list[int], Floats]:
        p = np.array([node.p for node in self.nodes], dtype=float)
        sizes = np.array([node.generator_size for node in self.nodes], dtype=float)
        return p, self.parts, self.balance, [self.index[name] for name in self.slack], sizes

    @cached_property
    def gamma_limit(self) -> float:
        """The largest γ at which every edge's function is still increasing, or past which nothing changes."""
        limits = self.law.function_limits
        return float(limits[self._held_by_gamma].min(initial=limits.max() if len(limits) else BELOW_PI))

    @cached_property
    def _held_by_gamma(self) -> np.ndarray:
        """The positions of the edges that only γ keeps to where their functions increase."""
        return np.flatnonzero(self.law.own_reach > self.law.function_limits)

    def checked_gamma(self, gamma: float | None = None) -> float:
        """`gamma`, or the network's own, once it is known to be within `gamma_limit`."""
        value = self.gamma if gamma is None else NETWORK_FIELDS["gamma"].checked(gamma)
        # The slack admits a limit that was typed or printed with eight decimals or more.
        if value <= self.gamma_limit + 5e-9:
            return min(value, self.gamma_limit)
        held = (self.edges[position] for position in self._held_by_gamma)
        edge = min(held, key=lambda edge: edge.function.limit, default=None)
        if edge is None and value <= BELOW_PI:
            return value
        if edge is None or self.gamma_limit == BELOW_PI:
            raise InputError(f"The angle limit γ = {angle_text(value)} must be below π. Lower it.")
        raise InputError(
            f"The angle limit γ = {angle_text(value)} is too large: the function of edge {edge.name} "
            f"({edge.function.name}) increases only up to {self.gamma_limit:.8f} rad "
            f"({math.degrees(self.gamma_limit):.5g}°). Lower γ to that limit or less."
        )


_REFUSALS = {
    "shifts": ("a shift", "Set the shifts to 0 to use it."),
    "losses": ("a lag or an offset", "Switch the losses off, or set those to 0, to use it."),
    "limits": ("a max_angle or an enforced rating", "Remove max_angle and max_loading to use it."),
    "ratings": ("one", "Remove the ratings to use it."),
}


@slider_cache
def unit_injections(network: Network) -> Floats:
    """The injections at load 1."""
    return frozen(rules.balanced(*network._rule_arguments(), network.ids))


def without_field(network: Network) -> Network:
    """The same phases and flows, from shifts on the edges. Its winding numbers are not those of the field."""
    if network.flux is None:
        return network
    shifts = wrap(network.law.shifts).tolist()
    edges = [edge.replace(shift=shift) for edge, shift in zip(network.edges, shifts, strict=True)]
    return network.replace(edges=edges, flux=None, cycles=network.faces)


def check_size(nodes: int, edges: int) -> None:
    """Refuse a network that is past the limits. Readers call this before they build one."""
    for count, most, noun in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if count > most:
            raise LimitError(f"The network has {count:,} {noun}; the limit is {most:,}. Use a part of it.")


def checked_network(network: object) -> Network:
    if not isinstance(network, Network):
        raise InputError(
            f"Give a Network, not a {type(network).__name__}. See read and Network.from_networkx."
        )
    return network


def _refuse_other_forms(nodes: Any, edges: Any) -> None:
    """Point to the constructor for what was given in place of the nodes."""
    is_rows = isinstance(nodes, list) and bool(nodes) and isinstance(nodes[0], list | np.ndarray)
    if hasattr(nodes, "itertuples"):
        raise InputError("Network takes lists of nodes and edges. For a DataFrame, use Network.from_pandas.")
    if getattr(nodes, "ndim", 1) == 2 or is_rows:
        raise InputError("Network takes lists of nodes and edges. For a matrix, use Network.from_matrix.")
    if hasattr(nodes, "is_multigraph") and isinstance(edges, tuple) and not edges:
        raise InputError("Network takes lists of nodes and edges. For a graph, use Network.from_networkx.")


def _sequence(items: Any, what: str) -> tuple[Any, ...]:
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {quoted(items)}.")
    return tuple(items)


def _as_edge(edge: Any) -> Edge:
    if isinstance(edge, Edge):
        return edge
    if not isinstance(edge, tuple | list) or not 2 <= len(edge) <= 4:
        raise InputError(f"{quoted(edge)} is no edge. Give (source, target[, weight[, function]]).")
    return Edge(*edge)
