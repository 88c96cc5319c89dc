"""A block as a linear network with bounded errors, which ties every angle to the winding numbers at once.

Over its interval, each link's flow is w·(δ + ε), where w is its secant and ε has known bounds. With
y = f / w, the balances and the cycle sums then give

    y = y₀ + M v + P ε,

where P projects onto the flows that only circulate. docs/search.md derives the two tests made from it.
"""

from dataclasses import dataclass

import numpy as np

from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.links import ROUGH

# P is dense. Past this many links² × cycles it would take too long to make without a pause.
MAX_WORK = 2_000_000_000
MAX_LINKS = 2000
# A model whose rounding errors may pass this, in radians, is not used.
MAX_ROUNDING = 1e-5
MAX_ROUNDS = 12


class Loops:
    """What all the linear models of one block share."""

    def __init__(self, cells: BlockCells) -> None:
        self.cells, self.matrix = cells, cells.basis.dense()
        chords = cells.basis.graph.chords
        # Every flow is the tree's plus Cᵀz. These bound z, which the flows on the chords determine.
        self.most_flow = cells.problem.functions.capacity[chords] @ np.abs(cells.basis.chord_inverse)

    @staticmethod
    def suit(cells: BlockCells) -> bool:
        links, cycles = cells.basis.graph.link_count, len(cells.basis.cycles)
        return cycles > 1 and links <= MAX_LINKS and links**2 * cycles <= MAX_WORK


@dataclass(frozen=True, eq=False)
class LinearModel:
    """The model for angles between `low` and `high`. Every solution there has `least` ≤ M v ≤ `greatest`.

    response: M / 2π, how y answers the sum round each cycle. rest: y₀. middle: ε halfway between its bounds.
    rounding: how far y and δ may be off in floating point.
    """

    loops: Loops
    low: Floats
    high: Floats
    slopes: Floats
    response: Floats
    rest: Floats
    middle: Floats
    least: Floats
    greatest: Floats
    rounding: float

    def angles(self, cells: Ints) -> Floats:
        """A guess at the angles of each cell."""
        errors = self.response @ (self.loops.matrix @ self.middle) - self.middle
        return self.rest + errors + (TURN * cells) @ self.response.T

    def unrefuted(self, cells: Ints, *, quick: bool = False) -> Ints:
        """Those of these cells that are not proved to be without a solution in the intervals.

        Each round gives angles δ of the cell and a balanced flow φ. For a solution (δ*, f*), φ − f* only
        circulates and δ − δ* is a difference of phases, so Σ (φ − f*)(δ − δ*) = 0. A link that has both δ
        and φ past its interval adds to that sum, and any other can take only little from it, as g increases.
        The second round refutes nearly all that can be, and `quick` stops there.
        """
        functions, slopes, widths = self.loops.cells.problem.functions, self.slopes, self.high - self.low
        delta, errors = self.angles(cells), self.middle
        blur = self.rounding + quick * ROUGH * functions.weights / slopes
        for turn in range(2 if quick else MAX_ROUNDS):
            inside = np.minimum(np.maximum(delta, self.low), self.high)
            flow = functions.rough_flow(inside) if quick else functions.inner_flow(inside)
            seen = flow / slopes - inside
            change = seen - errors
            if turn:
                beyond = delta - inside
                surplus = beyond - change  # φ − g, over w
                gain, size = surplus * beyond, np.abs(surplus)
                loss = np.minimum(size * (slopes / 4) / functions.least_secant(inside, flow), widths)
                loss *= size
                loss *= gain <= 0
                doubt = (
                    4
                    * (widths + size.max(initial=0) + max(beyond.max(initial=0), -beyond.min(initial=0)))
                    @ (blur * slopes)
                )
                kept = ~((gain - loss) @ slopes > doubt)
                # Angles that stay within their intervals will prove nothing.
                if quick or not beyond[kept].any():
                    return cells[kept]
                cells, delta, seen, change = cells[kept], delta[kept], seen[kept], change[kept]
            delta += (change @ self.loops.matrix.T) @ self.response.T - change
            errors = seen
        return cells


def linear_model(loops: Loops, low: Floats, high: Floats, most_turns: Ints) -> LinearModel | None:
    """The model for these intervals and for |v| up to `most_turns`, unless rounding would spoil it."""
    cells, matrix, functions = loops.cells, loops.matrix, loops.cells.problem.functions
    # An angle may pass its limit by the tolerance. `rounding` covers that.
    low, high = functions.clip(low), functions.clip(high)
    first, last = functions.inner_flow(np.array([low, high]))
    slopes = np.maximum((last - first) / np.maximum(high - low, 1e-9), 1e-3 * functions.secant)
    below, above = functions.deviation(low, high, slopes)
    middle, radius = (above + below) / 2, (above - below) / 2
    scaled, tree = matrix / slopes, cells.tree_flow / slopes
    stiffness = scaled @ matrix.T
    try:
        response = scaled.T @ np.linalg.inv(stiffness)
    except np.linalg.LinAlgError:
        return None
    rest = tree - response @ (matrix @ tree + cells.twist)

    # How far `response` is from closing the cycles, and from giving flows that only circulate.
    sums = TURN * (most_turns + 1) + np.abs(matrix) @ (np.abs(tree) + np.abs(middle) + radius)
    unclosed = np.abs(matrix @ response - np.eye(len(matrix))) @ sums + 1e-14 * sums
    unbalanced = np.abs(scaled.T - response @ stiffness) @ loops.most_flow
    rounding = float((np.abs(response) @ unclosed + unbalanced).max()) + 4e-9 * float(
        (functions.secant / slopes).max()
    )
    if not rounding <= MAX_ROUNDING:
        return None

    projection = response @ matrix
    own = np.clip(projection.diagonal(), 0, 1)
    np.fill_diagonal(projection, 0)
    # A link's own error joins the left side, y − own·ε, which rises with δ and so is bounded by its ends.
    centre = rest + projection @ middle
    reach = np.abs(projection, out=projection) @ (radius + rounding) + 4 * rounding
    least = (1 - own) * first / slopes + own * low - centre - reach
    greatest = (1 - own) * last / slopes + own * high - centre + reach
    return LinearModel(loops, low, high, slopes, response, rest, middle, least, greatest, rounding)
