"""Bounds on the stable states of a block of sine edges in which some edge is past its peak.

Arrays have a row for each box. A box bounds every edge's angle, within [−π, π], and every cycle's turns.
docs/stable-states.md derives the rules.
"""

from typing import NamedTuple

import numpy as np

from torusflow.analysis.landscape.equations import FLAT
from torusflow.graph.basis import basis_of
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.network import Network

PEAK = np.pi / 2
# Every bound is widened by this, which is far above its rounding.
PAD = 1e-11
# A slope nearer to 0 than this share of the weight is moved away, to the side that keeps a test sound.
LEAST_SLOPE = 1e-7


class Boxes(NamedTuple):
    low: Floats
    high: Floats
    least: Floats
    most: Floats

    def rows(self, chosen: np.ndarray | slice) -> "Boxes":
        return Boxes(*(bounds[chosen] for bounds in self))

    @property
    def size(self) -> int:
        return len(self.low)


def stacked(parts: list[Boxes]) -> Boxes:
    return Boxes(*map(np.concatenate, zip(*parts, strict=True)))


class FallingRules:
    """For a network that is one block, with one sine edge between any two nodes.

    Edges that lie on the same cycles are in series, and form a chain. Their flows are
    `_signs` × the chain's flow + `_base`.
    """

    def __init__(self, network: Network) -> None:
        basis, unit = basis_of(network), network.weights.max()
        self.cycles, self.shifts = basis.dense(), basis.sums(network.law.shifts)
        self.weights, self._base = network.weights / unit, basis.graph.tree_flow(network.injections) / unit
        leads = self.cycles[np.abs(self.cycles).argmax(axis=0), np.arange(len(self.weights))]
        self._chain_cycles, chains = np.unique(self.cycles * leads, axis=1, return_inverse=True)
        self._signs, self._chains = leads, chains.ravel()
        self._order = np.argsort(self._chains, kind="stable")
        self._starts = np.searchsorted(self._chains[self._order], np.arange(self._chain_cycles.shape[1]))
        nodes = np.zeros((len(network.nodes), len(self._starts)))
        np.add.at(nodes, (network.sources, self._chains), leads)
        np.add.at(nodes, (network.targets, self._chains), -leads)
        self._nodes = nodes[nodes.any(axis=1)]
        self._pad = PAD * (1 + np.abs(self._base).max())
        self._least_flows, self._most_flows = self._falling_flows()

    def _falling_flows(self) -> tuple[Floats, Floats]:
        """The flows of its chain at which each edge can fall: it must be the least stiff one there.

        An edge's stiffness² is a² − f², so comparing two is linear in the chain's flow. An edge that is
        softer by less than the margin would leave the state marginal.
        """
        least, most = np.full((2, len(self.weights)), np.inf) * [[-1], [1]]
        for members in np.split(self._order, self._starts[1:]):
            weights, bases = self.weights[members], (self._signs * self._base)[members]
            kinds, kind, counts = np.unique([weights, bases], axis=1, return_inverse=True, return_counts=True)
            levels = kinds[0] ** 2 - kinds[1] ** 2
            for number, (weight, base) in enumerate(kinds.T):
                own, others = members[kind.ravel() == number], np.arange(len(counts)) != number
                room = (levels - levels[number])[others] - 1e-12 * weight**2
                tilt = 2 * (kinds[1] - base)[others]
                if counts[number] > 1 or (room[tilt == 0] <= 0).any():
                    least[own], most[own] = np.inf, -np.inf
                    continue
                least[own] = (room[tilt < 0] / tilt[tilt < 0]).max(initial=-weight - base)
                most[own] = (room[tilt > 0] / tilt[tilt > 0]).min(initial=weight - base)
        return least, most

    @property
    def can_fall(self) -> np.ndarray:
        return self._least_flows <= self._most_flows

    def first_boxes(self) -> Boxes:
        """Two for each edge that can fall, weakest first. In them, the edges before it rise."""
        edges = np.flatnonzero(self.can_fall)
        edges = edges[np.argsort(self.weights[edges], kind="stable")]
        high = np.full((len(edges), len(self.weights)), PEAK)
        high[:, edges] += PEAK * np.triu(np.ones((len(edges),) * 2))
        low = -high
        low[np.arange(len(edges)), edges] = PEAK
        turns = np.full((2 * len(edges), len(self.cycles)), 1e6)
        return Boxes(np.concatenate([low, -high]), np.concatenate([high, -low]), -turns, turns)

    def narrowed(self, boxes: Boxes) -> Boxes:
        """The boxes that may still hold a stable state, each narrowed by every rule."""
        for rule in (self._by_flows, self._by_cycles, self._by_stability, self._by_springs, self._by_cycles):
            if boxes.size:
                boxes = rule(boxes)
                boxes = boxes.rows(
                    np.asarray(
                        (boxes.low <= boxes.high).all(axis=1) & (boxes.least <= boxes.most).all(axis=1)
                    )
                )
        return boxes

    def _by_cycles(self, boxes: Boxes) -> Boxes:
        low, high, least, most = boxes
        centre, radius = (
            (low + high) / 2 @ self.cycles.T + self.shifts,
            (high - low) / 2 @ np.abs(self.cycles).T,
        )
        radius += PAD * (len(self.weights) + np.abs(self.shifts))
        least = np.maximum(least, np.ceil((centre - radius) / TURN))
        most = np.minimum(most, np.floor((centre + radius) / TURN))
        # How far a sum can rise above its least, and fall below its most. No single angle can move more.
        up, down = (TURN * most - centre + radius)[..., None], (centre + radius - TURN * least)[..., None]
        forward, back = self._chain_cycles > 0, self._chain_cycles < 0
        rise = np.where(forward, up, np.where(back, down, np.inf)).min(axis=1)[:, self._chains]
        fall = np.where(forward, down, np.where(back, up, np.inf)).min(axis=1)[:, self._chains]
        rise, fall = np.where(self._signs > 0, (rise, fall), (fall, rise))
        return Boxes(np.maximum(low, high - fall), np.minimum(high, low + rise), least, most)

    def _by_flows(self, boxes: Boxes) -> Boxes:
        """A chain has one flow, and what enters a node leaves it."""
        low, high = boxes.low, boxes.high
        ends = np.sin(low), np.sin(high)
        least = np.where((low <= -PEAK) & (high >= -PEAK), -1, np.minimum(*ends)) * self.weights - self._base
        most = np.where((low <= PEAK) & (high >= PEAK), 1, np.maximum(*ends)) * self.weights - self._base
        least, most = np.where(self._signs > 0, (least, most), (-most, -least))
        falls = (low >= PEAK) | (high <= -PEAK)
        least = np.where(falls, np.maximum(least, self._least_flows.clip(-1e9, 1e9)), least)
        most = np.where(falls, np.minimum(most, self._most_flows.clip(-1e9, 1e9)), most)
        least = np.maximum.reduceat(least[:, self._order], self._starts, axis=1) - self._pad
        most = np.minimum.reduceat(most[:, self._order], self._starts, axis=1) + self._pad
        if len(self._nodes):
            centre, radius = (least + most) / 2 @ self._nodes.T, (most - least) / 2 @ np.abs(self._nodes).T
            up, down = (radius - centre)[..., None], (radius + centre)[..., None]
            rise = np.where(self._nodes > 0, up, np.where(self._nodes < 0, down, np.inf)).min(axis=1)
            fall = np.where(self._nodes > 0, down, np.where(self._nodes < 0, up, np.inf)).min(axis=1)
            least, most = (
                np.maximum(least, most - fall - self._pad),
                np.minimum(most, least + rise + self._pad),
            )
        return self._with_flows(boxes, least, most)

    def _with_flows(self, boxes: Boxes, least: Floats, most: Floats) -> Boxes:
        """Keep the angles, on any of the sine's three branches, at which the chains have these flows."""
        least, most = least[:, self._chains], most[:, self._chains]
        may_fall = (least <= self._most_flows + self._pad) & (most >= self._least_flows - self._pad)
        least, most = (np.where(self._signs > 0, (least, most), (-most, -least)) + self._base) / self.weights
        possible = (least <= 1) & (most >= -1) & (least <= most)
        first, last = np.arcsin(least.clip(-1, 1)) - PAD, np.arcsin(most.clip(-1, 1)) + PAD
        starts = np.maximum([-np.pi - last, first, np.pi - last], boxes.low)
        ends = np.minimum([-np.pi - first, last, np.pi - first], boxes.high)
        kept = (starts <= ends) & possible
        kept[::2] &= may_fall
        return boxes._replace(
            low=np.where(kept, starts, np.inf).min(axis=0), high=np.where(kept, ends, -np.inf).max(axis=0)
        )

    def _loops(self, give: Floats) -> Floats:
        """C diag(give) Cᵀ."""
        by_chain = np.add.reduceat(give[:, self._order], self._starts, axis=1)
        return (self._chain_cycles * by_chain[:, None]) @ self._chain_cycles.T

    def _inertia(self, slopes: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Whether the Laplacian of these slopes is surely positive, or surely not; and the loops' matrix.

        It is positive exactly if that matrix has as many negative eigenvalues as there are negative slopes.
        """
        loops = self._loops(1 / slopes)
        values = np.linalg.eigvalsh(loops)
        sure = np.abs(values).min(axis=1) > 1e-13 * np.abs(1 / slopes).sum(axis=1)
        agree = (values < 0).sum(axis=1) == (slopes < 0).sum(axis=1)
        return sure & agree, sure & ~agree, loops

    def _by_stability(self, boxes: Boxes) -> Boxes:
        """No edge can pull apart harder than all the others, at their stiffest, hold its ends together."""
        low, high = boxes.low, boxes.high
        steepest = np.cos(np.maximum(np.maximum(low, -high), 0)) - FLAT / 2
        slopes = self.weights * np.where(np.abs(steepest) < LEAST_SLOPE, LEAST_SLOPE, steepest)
        positive, unstable, loops = self._inertia(slopes)
        reach = np.where(unstable[:, None], -1.0, np.full(low.shape, np.pi))
        give, inverse = 1 / slopes[positive], np.linalg.inv(loops[positive])
        own = ((inverse @ self._chain_cycles) * self._chain_cycles).sum(axis=1)[:, self._chains]
        own += 1e-300 * (own == 0)
        error = (
            1e-14 * (np.abs(give).sum(axis=1) * np.abs(inverse).sum(axis=(1, 2)) ** 2)[:, None] / np.abs(own)
        )
        # The resistance of the rest between the edge's ends, at its least.
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            rest, doubt = 1 / own - give, 2 * error / np.abs(own) + 1e-13 * np.abs(give)
            sure = (error < 0.25) & (np.abs(rest) > 2 * doubt)
            cosines = np.where(sure, -1 / ((rest - doubt) * self.weights), -1.0)
        reach[positive] = np.arccos(cosines.clip(-1, 1)) + PAD
        return boxes._replace(low=np.maximum(low, -reach), high=np.minimum(high, reach))

    def _by_springs(self, boxes: Boxes) -> Boxes:
        """Each flow is its secant times (δ + ε) with ε in known bounds, which ties all flows to the turns."""
        low, high, least, most = boxes
        secants = np.cos((low + high) / 2) * np.sinc((high - low) / TURN)
        secants = np.where(np.abs(secants) < 0.01, 0.01, secants)
        tangent = np.arccos(secants.clip(-1, 1))
        angles = np.array([low, high, tangent.clip(low, high), (-tangent).clip(low, high)])
        errors = np.sin(angles) / secants - angles
        below, above = errors.min(axis=0), errors.max(axis=0)
        give = 1 / (self.weights * secants)
        loops = self._loops(give)
        regular = np.linalg.slogdet(loops)[0] != 0
        inverse = np.linalg.inv(np.where(regular[:, None, None], loops, np.eye(len(self.cycles))))
        response = self._chain_cycles.T @ inverse
        sums = (
            np.pi * (least + most) - self.shifts + ((below + above) / 2 - give * self._base) @ self.cycles.T
        )
        spreads = np.add.reduceat((above - below)[:, self._order] / 2 + PAD, self._starts, axis=1)
        centre = (response @ sums[..., None])[..., 0]
        radius = np.abs(response) @ (np.pi * (most - least))[..., None]
        radius = (radius + np.abs(response @ self._chain_cycles) @ spreads[..., None])[..., 0]
        size = np.abs(inverse).sum(axis=(1, 2))
        condition = np.abs(give).sum(axis=1) * size
        radius += (1e-14 * condition * size * (np.abs(sums).sum(axis=1) + 10 * low.shape[1]))[
            :, None
        ] + self._pad
        radius[~regular | (condition > 1e10)] = 1e9
        return self._with_flows(boxes, centre - radius, centre + radius)

    def convex(self, low: Floats, high: Floats) -> np.ndarray:
        """Whether the energy is strictly convex between these angles, so that a cell has one state there."""
        flattest = np.cos(np.minimum(np.maximum(-low, high), np.pi))
        return self._inertia(self.weights * np.where(np.abs(flattest) < LEAST_SLOPE, -LEAST_SLOPE, flattest))[
            0
        ]
