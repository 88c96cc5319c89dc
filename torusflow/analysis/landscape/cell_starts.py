"""Stable states at any angle, quickly and without a proof: a descent from inside each winding cell."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import SAME, distinct
from torusflow.graph.basis import basis_of
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.edge_law import across

MOST_NODES, MOST_CELLS = 40, 400
# Cells are tried while the mean angle round each cycle is within this share of a turn. A stable cycle of
# sine edges has at most a few of them beyond 90°; an edge that keeps rising allows more.
MEAN_ANGLE, MEAN_ANGLE_IF_RISING = 0.3, 0.49


def cell_starts(equations: PhaseEquations) -> Floats:
    """For each likely cell, the phases that linear springs would take. No rows for a large network."""
    network, law = equations.network, equations.law
    if not 0 < equations.size <= MOST_NODES:
        return np.zeros((0, equations.size))
    basis = basis_of(network)
    graph = basis.graph
    shifts = np.zeros(graph.link_count)
    shifts[graph.edge_link] = graph.edge_sign * law.shifts
    mean = MEAN_ANGLE_IF_RISING if (law.function_limits > 2).any() else MEAN_ANGLE
    ranges = [
        range(math.ceil(centre - mean * length), math.floor(centre + mean * length) + 1)
        for centre, length in zip(basis.sums(shifts) / TURN, basis.lengths, strict=True)
    ]
    if math.prod(map(len, ranges)) > MOST_CELLS:
        return np.zeros((0, equations.size))
    cells = [turns for winding in product(*ranges) if (turns := basis.offsets(winding)) is not None]
    delta = np.array(cells).reshape(len(cells), graph.link_count) - shifts
    stiffness = np.bincount(graph.edge_link.astype(np.intp), equations.strengths, graph.link_count)
    incidence = across(np.eye(equations.size), graph.sources, graph.targets)
    inverse = np.linalg.pinv((incidence * stiffness) @ incidence.T, hermitian=True)
    return (equations.p - (delta * stiffness) @ incidence.T) @ inverse


def downhill(equations: PhaseEquations, theta: Floats, steps: int) -> Floats:
    """A rough descent, which brings phases within reach of Newton's method."""
    for _ in range(steps):
        theta = theta - 0.7 * equations.mismatch(theta) / equations.scale
    return theta


def stable_phases(equations: PhaseEquations, known: Sequence[Floats] = ()) -> Floats:
    """A row for each stable state that `known` phases or the cells' starts lead to. There may be more."""
    starts = np.vstack([*known, cell_starts(equations)])
    ends, converged = equations.newton(downhill(equations, starts, 30), steps=15, longest=0.4)
    ends = ends[converged]
    indices, flat = equations.classify(ends)
    ends = ends[(indices == 0) & ~flat]
    return ends[distinct(equations.law.angles(ends), SAME)]
