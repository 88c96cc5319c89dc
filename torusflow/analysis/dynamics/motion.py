"""The equations of motion M θ″ + D θ′ = p − B A h(δ), with some lines open or none.

With losses, p includes each node's share of what is being lost at that moment, so that the resting
states are the solutions.
"""

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from torusflow.graph.laplacian import Laplacian
from torusflow.graph.shape import at_nodes
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.functions import BELOW_PI
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.numerics.balance import BalanceEquations
from torusflow.numerics.matrices import Pattern

# A state rests once what is left of its motion would turn no edge by more than this angle.
REST_ANGLE = 1e-5
# An edge that has slipped this many whole turns is taken never to lock.
RUNAWAY_TURNS = 20
# Inertia and damping stay within these, unless they are 0.
SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT = 1e-6, 1e6


class Coupling:
    """The forces that a network's edges put on its nodes. Phases need not be wrapped."""

    def __init__(self, network: Network, open_edges: Collection[int] = ()) -> None:
        self.network, self.law = network, network.law
        self.size = len(network.nodes)
        self.p = network.injections
        self.live = np.ones(len(network.edges), dtype=bool)
        self.live[list(open_edges)] = False
        self.balance = BalanceEquations(network)
        if (
            not self.live.all()
        ):  # An island that is cut off from all who make up for losses slows down by them.
            self.balance = self.balance.with_closed(self.live, self._islands())
        self.parts = self.balance.parts

    def force(self, theta: Floats) -> Floats:
        """p − B A h(δ), for one state or for a column of each."""
        delta = self.law.unwrapped(theta.T)
        return self.balance.mismatch(delta) if theta.ndim == 1 else self.balance.mismatch_columns(delta)

    def _islands(self) -> Ints:
        """The number of each node's island, which open lines may have split off."""
        ends = self.network.sources[self.live], self.network.targets[self.live]
        adjacency = sparse.csr_array((np.ones(len(ends[0])), ends), (self.size, self.size))
        return connected_components(adjacency, directed=False)[1].astype(np.int64)

    def part_mean(self, values: Floats) -> Floats:
        """At each node, the mean of `values` over its island."""
        return (np.bincount(self.parts, values) / np.bincount(self.parts))[self.parts]

    @cached_property
    def _linearised(self) -> "_Linearised":
        return _Linearised(self)

    def give(self, force: Floats) -> float:
        """About how far the edges would have to turn to take up a balanced force."""
        return float(np.abs(self.law.across(self._linearised.solve(force))[self.live]).max(initial=0))

    @cached_property
    def slowest_rate(self) -> float:
        """About the second eigenvalue of the Laplacian, by inverse iteration; 1 with no edges."""
        if not self.live.any():
            return 1.0
        x = np.random.default_rng(0).normal(size=self.size)
        for _ in range(12):
            x = x - self.part_mean(x)
            x = self._linearised.solve(x / np.linalg.norm(x))
        return 1 / float(np.linalg.norm(x - self.part_mean(x)))

    @cached_property
    def fastest_rate(self) -> float:
        """Gershgorin's bound on the eigenvalues of B diag(a·h′(δ)) Bᵀ, whatever the phases."""
        network, grid = self.network, np.linspace(0, 3.1, 257)
        steepest = np.zeros(len(network.edges))
        for function, members in network.functions.groups:
            steepest[members] = np.nanmax(np.abs(function.slope(grid)))
        degrees = at_nodes(self.size, network.sources, network.targets, network.weights * steepest)
        return 2 * float(degrees.max(initial=0)) or 1.0


class _Linearised:
    """The network with each edge replaced by a linear one of about its strength."""

    def __init__(self, coupling: Coupling) -> None:
        network = coupling.network
        angle = min(network.gamma_limit, 0.5)
        # A secant, because h′(0) may be 0.
        strength = network.functions.flow(np.full(len(network.edges), angle)) / angle
        laplacian = Laplacian(coupling.size, network.sources, network.targets, coupling.balance.roots)
        try:
            self.solve = laplacian.factor(strength * coupling.live)
        except np.linalg.LinAlgError:
            raise InputError(
                "The weights span too many orders of magnitude to follow the motion. "
                "Remove the weakest edges, or merge the nodes that the strongest join."
            ) from None


class Motion:
    """The first-order system that an integrator takes.

    A state is every phase, then the speed of each node that has inertia.
    """

    def __init__(self, coupling: Coupling, inertia: Floats, damping: Floats) -> None:
        self.coupling, self.inertia, self.damping = coupling, inertia, damping
        self.size = coupling.size
        self.heavy = np.flatnonzero(inertia)
        self._mobility = np.divide(1, damping, out=np.zeros(self.size), where=inertia == 0)

    def derivative(self, _time: float, state: Floats) -> Floats:
        force = self.coupling.force(state[: self.size])
        speeds = force * self._mobility
        if not len(self.heavy):
            return speeds
        speeds[self.heavy] = state[self.size :]
        return np.concatenate(
            [speeds, (force - self.damping * speeds)[self.heavy] / self.inertia[self.heavy]]
        )

    def jacobian(self, _time: float, state: Floats) -> Floats | sparse.csc_array:
        """Dense for a small system. The shares of the losses are left out, which the integrator bears."""
        balance, (pattern, factors, constants) = self.coupling.balance, self._pattern
        entries = balance.entries(balance.slopes(balance.law.unwrapped(state)))
        return pattern.matrix(np.concatenate([factors * entries, constants]))

    @cached_property
    def _pattern(self) -> tuple[Pattern, Floats, Floats]:
        """The Jacobian's entries: those of the balance, each with a factor, then two a heavy node."""
        pushed, columns = self.coupling.balance.pattern.rows, self.coupling.balance.pattern.columns
        speed_rows = self.size + np.arange(len(self.heavy))
        # A force drives a light node's phase and a heavy node's speed.
        driven, response = np.arange(self.size), self._mobility.copy()
        driven[self.heavy], response[self.heavy] = speed_rows, 1 / self.inertia[self.heavy]
        rows = np.concatenate([driven[pushed], self.heavy, speed_rows])
        return (
            Pattern(self.size + len(self.heavy), rows, np.concatenate([columns, speed_rows, speed_rows])),
            -response[pushed],
            np.concatenate([np.ones(len(self.heavy)), -(self.damping * response)[self.heavy]]),
        )

    def speeds(self, state: Floats) -> Floats:
        """θ′ of every node."""
        return self.derivative(0, state)[: self.size]

    def drift(self, theta: Floats) -> Floats:
        """The speed at which each node's island turns once it is locked: what it has left over, over ΣD."""
        coupling = self.coupling
        drag = coupling.part_mean(self.damping)
        surplus = coupling.part_mean(coupling.force(theta) if coupling.network.lossy else coupling.p)
        return np.divide(surplus, drag, out=np.zeros(self.size), where=drag > 0)

    @cached_property
    def swing_time(self) -> float:
        """The time that the slowest oscillation takes for one radian of its cycle."""
        return math.sqrt(float(self.inertia.mean()) / self.coupling.slowest_rate)

    @cached_property
    def time_scale(self) -> float:
        """The time in which the slowest mode visibly changes."""
        return max(float(self.damping.mean()) / self.coupling.slowest_rate, self.swing_time)

    def at_rest(self, state: Floats) -> bool:
        """Whether the nodes of each island have stopped moving against each other."""
        coupling = self.coupling
        theta = state[: self.size]
        force = coupling.force(theta) - self.damping * self.drift(theta)
        if coupling.give(force - coupling.part_mean(force)) > REST_ANGLE:
            return False
        relative = coupling.law.across(self.speeds(state))[coupling.live]
        return float(np.abs(relative).max(initial=0)) * self.swing_time <= 10 * REST_ANGLE


def checked_network(network: Network) -> Network:
    """A network that has something to move, with a usable γ."""
    if not isinstance(network, Network):
        raise InputError(
            f"Give a Network, not a {type(network).__name__}. See read and Network.from_networkx."
        )
    if not network.nodes:
        raise InputError("The network has no nodes, so nothing can move. Add some.")
    network.checked_gamma()
    for function, members in network.functions.groups:
        if not np.isfinite(function(np.linspace(-BELOW_PI, BELOW_PI, 513))).all():
            raise InputError(
                f"The function of edge {network.edges[members[0]].name} ({function.name}) has no value at "
                "some angles, and a moving edge may take any. Define it on all of [−π, π]."
            )
    return network


def checked_coefficients(network: Network, inertia: ArrayLike, damping: ArrayLike) -> tuple[Floats, Floats]:
    """M and D for each node."""
    mass, drag = per_node(network, inertia, "The inertia"), per_node(network, damping, "The damping")
    for what, values in (("inertia", mass), ("damping", drag)):
        wrong = values[(values != 0) & ((values < SMALLEST_COEFFICIENT) | (values > LARGEST_COEFFICIENT))]
        if len(wrong):
            raise InputError(
                f"The {what} is {wrong[0]:g}. Give 0, or a number from {SMALLEST_COEFFICIENT:g} "
                f"to {LARGEST_COEFFICIENT:g}."
            )
    if ((mass == 0) & (drag == 0)).any():
        raise InputError(
            "A node with neither inertia nor damping has no equation of motion. Raise one of them."
        )
    return mass, drag


def per_node(network: Network, values: ArrayLike, what: str) -> Floats:
    """One number for all nodes, or a list in node order, as an array."""
    size = len(network.nodes)
    if not isinstance(values, list | tuple) and not np.ndim(values):
        return np.full(size, finite(values, what))
    numbers = [finite(value, what) for value in values]  # type: ignore[union-attr]
    if len(numbers) != size:
        raise InputError(
            f"{what} has {plural(len(numbers), 'value')}. Give one, or one for each of the {size} nodes."
        )
    return np.array(numbers)
