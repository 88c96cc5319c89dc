"""One pass: the way from a stable state up to a saddle, and down the other side."""

import math
from functools import cached_property

import numpy as np

from torusflow.analysis.landscape.descent import Descent
from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, frozen
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.text import winding_text


class Pass:
    """A way out of a stable state over a saddle of index 1. `passes` finds them.

    Attributes
    ----------
    start, saddle, end
        The three equilibria. `end` is None if the far side slips on without coming to rest.
    path
        Unwrapped phases, a row for each step, from `start.theta` over the saddle in row `top` to the end.
    energies
        Σ a·H(δ) − p·θ along the path, from 0 at the start.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> from torusflow.analysis import passes
    >>> pentagon = gallery.load("pentagon")
    >>> passes(pentagon, solve(pentagon).solutions.find([1])).passes[0]
    <Pass: barrier 0.045085 to winding 0>
    """

    def __init__(self, equations: PhaseEquations, back: Descent, onward: Descent, side: int) -> None:
        self._equations, self.side = equations, side
        self.start, self.saddle = Equilibrium(equations, back.path[-1]), Equilibrium(equations, back.path[0])
        self.end = Equilibrium(equations, onward.path[-1]) if onward.rests else None
        path = np.concatenate([back.path[::-1], onward.path[1:]])
        self.path, self.top = frozen(path - path[0] + self.start.theta), len(back.path) - 1
        energies = equations.energy(self.path)
        self.energies = frozen(energies - energies[0])

    def __repr__(self) -> str:
        to = "no rest" if self.end is None else f"winding {winding_text(self.end.winding)}"
        return f"<Pass: barrier {self.barrier:.6g} to {'itself' if self.returns else to}>"

    @property
    def barrier(self) -> float:
        """The energy that it takes to reach the saddle from the start."""
        return float(self.energies[self.top])

    @property
    def return_barrier(self) -> float | None:
        """The same from the end, or None if there is no end."""
        return None if self.end is None else self.barrier - float(self.energies[-1])

    @cached_property
    def returns(self) -> bool:
        """Whether the end is the start again, after some nodes have slipped a whole turn."""
        return self.end is not None and self.end.same_as(self.start)

    @cached_property
    def edges(self) -> tuple[int, ...]:
        """The positions of the edges that slip past 180°, furthest on at the saddle first.

        If none does, it is the one that turns most.
        """
        first, top, last = self._equations.law.unwrapped(self.path[[0, self.top, -1]])
        slipped = np.flatnonzero(np.rint(first / TURN) != np.rint(last / TURN))
        if not len(slipped):
            return (int(np.abs(last - first).argmax()),)
        ahead = (self.start.angles + top - first) * np.sign(last - first)
        return tuple(slipped[np.argsort(-ahead[slipped].round(6), kind="stable")].tolist())

    @property
    def edge(self) -> int:
        """The position of the edge that slips first."""
        return self.edges[0]

    def rate(self, noise: float, *, inertia: float = 0.0, damping: float = 1.0) -> float:
        """How often noise carries the network over this pass, by the Eyring–Kramers law.

        It holds where the barrier is several times the noise. See Hänggi, Talkner and Borkovec,
        "Reaction-rate theory: fifty years after Kramers" (1990).

        Parameters
        ----------
        noise
            T in M θ″ + D θ′ = −∇E + √(2·D·T) ξ, with independent white noise ξ at each node.
        inertia, damping
            M and D, the same at every node.

        Returns
        -------
        float
            Crossings in a unit of time.

        Examples
        --------
        >>> from torusflow import gallery
        >>> from torusflow.analysis import passes
        >>> round(passes(gallery.load("triangle"), [0, 0, 0]).passes[0].rate(1.0), 5)
        0.01515
        """
        if finite(noise, "The noise") <= 0 or finite(damping, "The damping") <= 0:
            raise InputError("The noise and the damping must be positive for a rate of escape.")
        if finite(inertia, "The inertia") < 0:
            raise InputError(f"The inertia is {inertia:g}. Give 0 or more.")
        fall = -float(self.saddle.eigenvalues[0])
        growth = 2 * fall / (damping + math.sqrt(damping**2 + 4 * inertia * fall))
        widths = np.log(self.start.eigenvalues / np.abs(self.saddle.eigenvalues)).sum() / 2
        return growth / TURN * math.exp(widths - self.barrier / noise)

    def frames(self, count: int) -> tuple[Floats, Floats, int]:
        """The path and its energies at `count` nearly even distances, and the saddle's row."""
        steps = np.linalg.norm(self._equations.law.across(np.diff(self.path, axis=0)), axis=1)
        along = np.concatenate([[0], steps.cumsum()])
        top = int(np.clip(round((count - 1) * along[self.top] / along[-1]), 2, count - 3))
        up, down = (
            np.linspace(0, along[self.top], top + 1),
            np.linspace(along[self.top], along[-1], count - top),
        )
        wanted = np.concatenate([up, down[1:]])
        theta = np.array([np.interp(wanted, along, phases) for phases in self.path.T]).T
        energies = self._equations.energy(theta)
        return theta, energies - energies[0], top
