"""What follows from the phases of several states at once, a row for each.

On a small network numpy takes about as long for a page of solutions as for one.
"""

from functools import cached_property
from typing import Protocol

import numpy as np

from torusflow.graph.basis import Basis
from torusflow.graph.links import Links
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats, frozen
from torusflow.model.network import Network

# A node's mismatch may be this share of all that its edges can carry.
BALANCE_TOLERANCE = 1e-8


def balance_tolerance(node_strengths: Floats, roundings: int = 16) -> Floats:
    """The mismatch that each node may have.

    Injections never sum to exactly 0, and their rounding may come to rest on the weakest node. A part of a
    network is held to fewer `roundings` than the whole, so that what passes in parts passes when it is
    joined.
    """
    return BALANCE_TOLERANCE * node_strengths + roundings * np.finfo(float).eps * node_strengths.sum()


class Posed(Protocol):
    """A network at one γ, with the basis that names its cells."""

    network: Network
    gamma: float
    links: Links

    @property
    def basis(self) -> Basis: ...


class Readings:
    """The attributes are those of `Solution`, which stands for one row."""

    def __init__(self, problem: Posed, theta: Floats) -> None:
        self.problem, self.theta = problem, frozen(theta)
        network, links, law = problem.network, problem.links, problem.network.law
        delta = links.angles(theta)
        self.windings = [tuple(row) for row in links.winding(problem.basis, delta).tolist()]
        # Without shifts, parallel edges keep one angle even at ±π.
        self.angles = frozen(law.angles(theta) if law.shifted else links.edge_angles(delta))
        self.flows = frozen(law.flows(self.angles))
        self.target_flows = law.target_flows(self.angles) if law.lossy else -self.flows
        self.injections = [network.injections] * len(theta)
        if law.lossy:
            parts = network.parts.astype(np.intp)
            lost = (np.bincount(parts[law.sources], row, law.size) for row in law.losses(self.angles))
            self.injections = [frozen(network.injections + row[parts] * network.shares) for row in lost]
        self._errors = np.abs(law.at_nodes(self.flows, self.target_flows) - self.injections)
        self.residuals: list[float] = self._errors.max(axis=1, initial=0).tolist()

    def passed(self) -> list[bool]:
        """Which rows are balanced and within the limits."""
        law = self.problem.network.law
        within = np.all(law.excess(self.angles, self.problem.gamma) <= 2 * ANGLE_TOLERANCE, axis=1)
        balanced = np.all(self._errors <= balance_tolerance(law.node_strengths), axis=1)
        return (within & balanced).tolist()

    @cached_property
    def largest_angles(self) -> list[float]:
        return np.abs(self.angles).max(axis=1, initial=0).tolist()

    @cached_property
    def congestions(self) -> list[float]:
        larger = np.maximum(np.abs(self.flows), np.abs(self.target_flows))
        return (larger / self.problem.network.weights).max(axis=1, initial=0).tolist()

    @cached_property
    def energies(self) -> list[float]:
        return self.problem.network.functions.energy(self.angles).sum(axis=1).tolist()

    @cached_property
    def loop_flows(self) -> Floats:
        return self.problem.basis.sums(self.problem.links.summed((self.flows - self.target_flows) / 2))
