"""Saddles on the way out of a stable state, found by pushing the network until it gives way.

A push is a pattern q of extra injections. The phases that balance μ·q form a curve from the state, on
which μ rises to a fold and falls again. Where it is back at 0 lies another equilibrium, as a rule a
saddle of index 1. These curves are the Newton trajectories of Branin, "Widely convergent method for
finding multiple solutions of simultaneous nonlinear equations" (1972).
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.graph.shape import graph_of
from torusflow.model.arrays import Floats
from torusflow.progress import Work

# The most that a step along a curve turns any edge, and the most steps on one curve.
STRIDE, MOST_STRIDES = 0.3, 45
SOFT_MODES, MOST_NODES_FOR_MODES = 3, 600


class Pushes:
    """Patterns to push with, the likeliest first: the load, the softest modes, then edges and nodes."""

    def __init__(self, equations: PhaseEquations, theta: Floats) -> None:
        self._equations, law, size = equations, equations.law, equations.size
        self._broad = [equations.p] if equations.p.any() else []
        if size <= MOST_NODES_FOR_MODES:
            modes = np.linalg.eigh(equations.jacobians(theta[None])[0])[1]
            self._broad += list(modes.T[len(equations.roots) :][:SOFT_MODES])
        self._edges = np.unique(graph_of(equations.network).edge_link, return_index=True)[1]
        degrees = np.array([len(around) for around in graph_of(equations.network).neighbours])
        self._nodes = np.flatnonzero(degrees > 1)
        flows = law.flows(law.angles(theta))
        room_at_edges = [(equations.strengths - sign * flows)[self._edges] for sign in (1, -1)]
        room_at_nodes = [(equations.scale - 2 * sign * equations.p)[self._nodes] for sign in (1, -1)]
        self._order = np.argsort(np.concatenate(room_at_edges + room_at_nodes), kind="stable")
        self.count = 2 * len(self._broad) + len(self._order)

    def __iter__(self) -> Iterator[Floats]:
        equations, law, edges = self._equations, self._equations.law, len(self._edges)
        for push in self._broad:
            yield from (push, -push)
        for number in self._order.tolist():
            pulls = np.zeros(len(law.sources))
            if number < 2 * edges:
                backwards, place = divmod(number, edges)
                pulls[self._edges[place]] = 1.0
            else:
                backwards, place = divmod(number - 2 * edges, len(self._nodes))
                node = self._nodes[place]
                pulls = equations.strengths * (1.0 * (law.sources == node) - (law.targets == node))
            yield law.at_nodes(pulls, -pulls) * (-1 if backwards else 1)

    def batches(self) -> Iterator[Floats]:
        pushes = iter(self)
        while batch := list(islice(pushes, self._equations.batch)):
            yield np.array(batch)


def saddles_by_pushing(equations: PhaseEquations, start: Floats, pushes: Floats) -> Work[Floats]:
    """The unwrapped phases of the equilibria that these pushes lead to. Most are saddles of index 1."""
    count, across = len(pushes), equations.law.across
    theta, force = np.tile(start, (count, 1)), np.zeros(count)
    heading, moving = np.zeros((count, len(equations.law.sources))), np.arange(count)
    arrived = np.zeros(count, bool)
    for stride in range(MOST_STRIDES):
        here, push = theta[moving], pushes[moving]
        off_curve = force[moving, None] * push - equations.mismatch(here)
        back, along = equations.solver(here)(np.stack([off_curve, push], axis=2)).transpose(2, 0, 1)
        # Per unit of μ the phases move by `along`. Scaled to a step of one, μ changes by `rise`.
        rise = 1 / np.maximum(equations.reach(along), 1e-100)
        if stride:
            rise *= np.where((across(along) * heading[moving]).sum(axis=1) < 0, -1, 1)
        along = along * rise[:, None]
        heading[moving] = turning = across(along)
        # The shortest way back to the curve.
        slide = -(across(back) * turning).sum(axis=1) / np.maximum((turning**2).sum(axis=1), 1e-100)
        back = back + slide[:, None] * along
        astray = equations.reach(back)
        trusted = STRIDE / np.maximum(astray, STRIDE)
        on_curve = force[moving] + trusted * slide * rise
        passed = (on_curve < 0) & (stride > 0)
        forward = np.where(passed, 0.0, STRIDE * np.clip(1.25 - 3 * astray / STRIDE, 0, 1))
        theta[moving] = here + trusted[:, None] * back + forward[:, None] * along
        force[moving] = on_curve + forward * rise
        arrived[moving[passed]] = True
        moving = moving[~passed]
        yield
        if not len(moving):
            break
    ends, converged = equations.newton(theta[arrived], steps=15, longest=STRIDE)
    ends = ends[converged]
    return ends[np.unique(equations.law.across(ends).round(5) + 0.0, axis=0, return_index=True)[1]]
