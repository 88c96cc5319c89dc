"""One equilibrium, at any angle, worked out from its phases alone."""

from functools import cached_property

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.graph.winding import Phases, checked_phases, winding_vector
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, frozen
from torusflow.model.errors import LimitError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import winding_text

MAX_EIGENVALUE_NODES = 4000
# Two equilibria are the same if no edge's angle differs by more. Degenerate ones are less sharply placed.
SAME, SAME_IF_DEGENERATE = 1e-6, 1e-2


class Equilibrium:
    """Phases at which every node is balanced, stable or not. Arrays follow the network's nodes or edges.

    Parameters
    ----------
    network
        Any network. Its γ, `max_angle` and ratings play no part.
    theta
        The phases in radians, in node order or by id.

    Attributes
    ----------
    theta
        The phases in [−π, π), with the first node of each part at 0.
    angles, flows
        δ of each edge, and what leaves its source.
    residual
        The largest mismatch at a node.

    Examples
    --------
    >>> from torusflow import gallery
    >>> top = Equilibrium(gallery.load("triangle"), [0, 2 * np.pi / 3, 4 * np.pi / 3])
    >>> top.index, top.eigenvalues.round(3)
    (2, array([-1.5, -1.5]))
    """

    def __init__(self, network: Network | PhaseEquations, theta: Phases) -> None:
        equations = (
            network if isinstance(network, PhaseEquations) else PhaseEquations(checked_network(network))
        )
        self._equations, self.network = equations, equations.network
        phases = checked_phases(self.network, theta)
        self.theta = frozen(wrap(phases - phases[equations.roots[equations.parts]]))
        self.angles = frozen(equations.law.angles(self.theta))
        self.flows = frozen(equations.law.flows(self.angles))
        self.residual = float(np.abs(equations.mismatch(self.theta)).max(initial=0))

    def __repr__(self) -> str:
        kind = f"index {self.index}{', degenerate' if self.degenerate else ''}"
        angle = f"largest angle {self.largest_angle:.4f}"
        return f"<Equilibrium: {kind}, winding {winding_text(self.winding)}, {angle}>"

    @cached_property
    def winding(self) -> tuple[int, ...]:
        """The winding vector. An edge at exactly 180° lies on a wall, and either cell may be named."""
        return winding_vector(self.network, self.theta)

    @property
    def largest_angle(self) -> float:
        """The largest |δ|."""
        return float(np.abs(self.angles).max(initial=0))

    @property
    def elastic_energy(self) -> float | None:
        """Σ a·H(δ), which `Solution.energy` also gives. None with losses, where there is no energy."""
        return None if self.network.lossy else float(self.network.functions.energy(self.angles).sum())

    @property
    def energy(self) -> float | None:
        """Σ a·H(δ) − p·θ at `theta`, or None with losses. Unless p = 0, a turn of a phase changes it."""
        return None if self.network.lossy else float(self._equations.energy(self.theta))

    @cached_property
    def _kind(self) -> tuple[int, bool]:
        if self.network.lossy:
            self._check_size()
        index, degenerate = self._equations.classify(self.theta[None])
        return int(index[0]), bool(degenerate[0])

    @property
    def index(self) -> int:
        """The number of directions in which a disturbance grows."""
        return self._kind[0]

    @property
    def degenerate(self) -> bool:
        """Whether some motion, other than turning a whole part, meets no force to first order."""
        return self._kind[1]

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies out: index 0, and not degenerate."""
        return self._kind == (0, False)

    @cached_property
    def eigenvalues(self) -> np.ndarray:
        """Those of B diag(a·h′) Bᵀ, rising, without the zero of each part's rotation. Complex with losses."""
        self._check_size()
        return frozen(self._equations.eigenvalues(self.theta[None])[0])

    def _check_size(self) -> None:
        if len(self.theta) > MAX_EIGENVALUE_NODES:
            raise LimitError(f"Eigenvalues are given for up to {MAX_EIGENVALUE_NODES:,} nodes. Use a part.")

    def same_as(self, other: "Equilibrium") -> bool:
        """Whether both are one point of the torus."""
        apart = np.abs(wrap(self.angles - other.angles)).max(initial=0)
        return bool(apart < SAME or (apart < SAME_IF_DEGENERATE and self.degenerate and other.degenerate))


def equilibrium_near(network: Network, theta: Phases) -> Equilibrium | None:
    """The equilibrium that Newton's method reaches from some phases, of any index and at any angle.

    Parameters
    ----------
    network
        Any network.
    theta
        The start, in radians.

    Returns
    -------
    Equilibrium or None
        None if the method didn't converge, which proves nothing.

    Examples
    --------
    >>> from torusflow import gallery
    >>> equilibrium_near(gallery.load("triangle"), [0, 0.1, 3]).index
    1
    """
    equations = PhaseEquations(checked_network(network))
    ends, converged = equations.newton(checked_phases(network, theta)[None], longest=0.5)
    return Equilibrium(equations, ends[0]) if converged[0] else None


def distinct(angles: Floats, tolerance: float) -> np.ndarray:
    """The positions of the rows of angles that differ from every earlier row by more than `tolerance`."""
    # Rows that are close have close values of any smooth function, so only neighbours in it are compared.
    phases = np.arange(1, angles.shape[1] + 1) * 2.399963
    weights = 1.5 + np.cos(phases * 0.7)
    marks = np.sin(angles + phases) @ weights
    order = np.argsort(marks, kind="stable")
    repeated, width = np.zeros(len(angles), bool), tolerance * weights.sum()
    for group in np.split(order, np.flatnonzero(np.diff(marks[order]) > width) + 1):
        rest = np.sort(group)
        while len(rest) > 1:
            close = np.abs(wrap(angles[rest[1:]] - angles[rest[0]])).max(axis=1, initial=0) <= tolerance
            repeated[rest[1:][close]] = True
            rest = rest[1:][~close]
    return np.flatnonzero(~repeated)
