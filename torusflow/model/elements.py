"""Nodes and edges, each checked when it is made."""

import dataclasses
from dataclasses import KW_ONLY, dataclass
from typing import Any

from torusflow.model.checks import label
from torusflow.model.errors import InputError
from torusflow.model.fields import EDGE_FIELDS, NODE_FIELDS
from torusflow.model.fields import EDGE_OPTIONS as EDGE_OPTIONS
from torusflow.model.fields import NODE_OPTIONS as NODE_OPTIONS
from torusflow.model.functions import SINE, FlowFunction, as_function
from torusflow.model.text import quoted

_NODE_NUMBERS = tuple(field for field in NODE_FIELDS.values() if field.is_number)
_PLAIN_EDGE = tuple(EDGE_OPTIONS.values())


@dataclass(frozen=True, repr=False)
class Node:
    """A node of a network.

    Parameters
    ----------
    id
        Text or a whole number that no other node has.
    p
        The injection, or the torque. It is positive for a supplier.
    x, y
        A position for drawing, with y downward.
    name
        A name for people, such as that of a bus. It need not be unique.
    generator_size
        The node's weight in the balance rule "generators", in the unit of p.

    Examples
    --------
    >>> Node(7, 0.5, name="Harbour")
    Node(id='7', p=0.5, x=None, y=None, name='Harbour')
    """

    id: str
    p: float = 0.0
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    name: str = ""
    generator_size: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "id", label(self.id, "A node's id"))
        try:
            for field in _NODE_NUMBERS:
                if (value := getattr(self, field.key)) is not field.default:
                    object.__setattr__(self, field.key, field.checked(value))
            if self.name != "":
                object.__setattr__(self, "name", label(self.name, "The name", may_be_empty=True))
        except InputError as error:
            raise type(error)(f"Node {quoted(self.id)}: {error}") from None

    def __repr__(self) -> str:
        return _described(self, ("id", "p", "x", "y"))

    def replace(self, **changes: Any) -> "Node":
        """A copy with some fields changed, and all others kept."""
        return dataclasses.replace(self, **changes)

    @property
    def options(self) -> dict[str, Any]:
        """The keyword fields that are not at their defaults."""
        return _changed(self, NODE_OPTIONS)


@dataclass(frozen=True, init=False, repr=False)
class Edge:
    """An edge, whose flow weight·h(δ) counts as positive from source to target.

    Parameters
    ----------
    source, target
        The ids of its ends.
    weight
        A positive factor on the flow.
    function
        h: "sin", "linear", {"fourier": [b1, b2, …]} or a Python callable.
    shift
        A phase shifter's angle s in radians, so that δ = θ_source − θ_target − s.
    lag
        The angle φ that makes a sine edge lossy: weight·(sin(δ − φ) + sin φ) leaves the source,
        and the same with −δ leaves the target. A power line has φ = atan(r/x).
    rating
        The flow that loads the edge fully, in the unit of p. It limits the solutions only if the
        network has a `max_loading`.
    max_angle
        A limit on |δ| in radians, which holds besides the network's γ.
    source_offset, target_offset
        Constants added to what leaves each end. A lossy line between unequal voltages has them.

    Examples
    --------
    >>> line = Edge("a", "b", 2.0, lag=0.1, rating=1.5)
    >>> line.replace(shift=0.2).options
    {'shift': 0.2, 'lag': 0.1, 'rating': 1.5}
    """

    source: str
    target: str
    weight: float
    function: FlowFunction
    _: KW_ONLY
    shift: float = 0.0
    lag: float = 0.0
    rating: float | None = None
    max_angle: float | None = None
    source_offset: float = 0.0
    target_offset: float = 0.0

    def __init__(
        self,
        source: str | int,
        target: str | int,
        weight: float = 1.0,
        function: Any = SINE,
        *,
        shift: float = 0.0,
        lag: float = 0.0,
        rating: float | None = None,
        max_angle: float | None = None,
        source_offset: float = 0.0,
        target_offset: float = 0.0,
    ) -> None:
        object.__setattr__(self, "source", label(source, "An edge's source"))
        object.__setattr__(self, "target", label(target, "An edge's target"))
        options = (shift, lag, rating, max_angle, source_offset, target_offset)
        try:
            object.__setattr__(self, "weight", EDGE_FIELDS["weight"].checked(weight))
            object.__setattr__(self, "function", as_function(function))
            self._check()
            # A plain edge reads the class's defaults, which keeps a large network quick to build.
            if options != _PLAIN_EDGE:
                self._set_options(dict(zip(EDGE_OPTIONS, options, strict=True)))
        except InputError as error:
            raise type(error)(f"Edge {self.name}: {error}") from None

    def _check(self) -> None:
        if self.source == self.target:
            raise InputError("It is a self-loop, which can carry no flow. Remove it.")
        if self.function.limit <= 0:
            raise InputError(
                f"The function {self.function.name} does not increase near δ = 0. "
                "Every edge needs one that rises through 0 without a jump: check its sign."
            )

    def _set_options(self, options: dict[str, Any]) -> None:
        for key, value in options.items():
            if value is not None:
                object.__setattr__(self, key, EDGE_FIELDS[key].checked(value))
        if self.lag and self.function != SINE:
            raise InputError(
                f"It has a lag, but its function is {self.function.name}, and only a sine edge can have one. "
                "Set the lag to 0, or make the function a sine."
            )

    def __repr__(self) -> str:
        return _described(self, ("source", "target", "weight", "function"))

    def replace(self, **changes: Any) -> "Edge":
        """A copy with some fields changed, and all others kept."""
        return dataclasses.replace(self, **changes)

    @property
    def options(self) -> dict[str, Any]:
        """The keyword fields that are not at their defaults."""
        return _changed(self, EDGE_OPTIONS) if len(vars(self)) > 4 else {}

    @property
    def name(self) -> str:
        """The edge as messages and figures name it."""
        return f"{self.source}–{self.target}"


def reweighted(edge: Edge, weight: float) -> Edge:
    """The edge with another weight, and with the fields that scale with it in step.

    >>> reweighted(Edge("a", "b", 2, source_offset=0.5, rating=1), 4).options
    {'rating': 1.0, 'source_offset': 1.0}
    """
    factor = EDGE_FIELDS["weight"].checked(weight) / edge.weight
    scaled = {key: factor * value for key, value in edge.options.items() if EDGE_FIELDS[key].scales}
    return edge.replace(weight=weight, **scaled)


def turned_round(edge: Edge) -> Edge:
    """The same edge, described from its other end.

    >>> turned_round(Edge("a", "b", shift=0.5, source_offset=0.1)).options
    {'shift': -0.5, 'target_offset': 0.1}
    """
    changes = {}
    for key, field in EDGE_FIELDS.items():
        if field.reverse:
            value = getattr(edge, key)
            changes[field.reverse.lstrip("-")] = -value if field.reverse[0] == "-" else value
    return edge.replace(**changes)


def _changed(item: Node | Edge, defaults: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, default in defaults.items() if (value := getattr(item, key)) != default}


def _described(item: Node | Edge, always: tuple[str, ...]) -> str:
    fields = {key: getattr(item, key) for key in always} | item.options
    return f"{type(item).__name__}({', '.join(f'{key}={value!r}' for key, value in fields.items())})"
