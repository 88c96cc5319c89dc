"""Every equilibrium of a piece, by narrowing and halving boxes of link angles until each is settled."""

import math

import numpy as np

from torusflow.analysis.landscape.equilibrium import distinct
from torusflow.analysis.landscape.findings import FoundEquilibria
from torusflow.analysis.landscape.narrowing import Narrowing
from torusflow.analysis.landscape.pieces import Piece
from torusflow.analysis.landscape.relations import Relations
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.progress import Work

# A box this narrow is tested: one equilibrium must lie within NEAR of its centre and no other within ALONE.
# Two such centres then belong to the same equilibrium exactly if they are within ALONE / 2 of each other.
NARROW, NEAR, ALONE = 1e-7, 1e-7, 1e-6
# A box that must still be halved at this width may hold a degenerate equilibrium, which no box can settle.
SUSPECT = 0.05
# How often the cycles and the flows narrow a box before each linear step.
ROUNDS = 2
MOST_SUSPECTS_TRIED, MOST_SET_ASIDE, MOST_STARTS = 40, 30_000, 3000


class Proof:
    """`work` adds to the findings. If it ends with `open_boxes` at 0, no equilibrium is missing.

    `progress` is the share of all boxes that is settled, and `starts` are phases in the open ones.
    """

    def __init__(self, piece: Piece, findings: FoundEquilibria) -> None:
        self._findings, self._equations = findings, piece.equations
        self._relations = Relations(piece)
        self._narrowing = Narrowing(self._relations)
        self._batch = max(200, 8000 // len(piece.links))
        low, high = (end.copy() for end in self._narrowing.whole)
        law = piece.equations.law
        # Then −θ is an equilibrium whenever θ is, so one link's angle need only be followed through [0, π].
        self._mirrored = not (piece.equations.p.any() or piece.p_error or law.shifted or law.lossy)
        if self._mirrored and low[0, 0] < 0 and high[0, 0] > math.pi:
            low[0], high[0] = 0.0, math.pi + 1e-9
        self._stack = [(low, high, np.ones(1))]
        self._centres: list[Floats] = []
        self.boxes, self.open_boxes, self.progress = 0, 0, 0.0
        self.starts = np.zeros((0, self._equations.size))

    def work(self) -> Work[None]:
        while self._stack and self.open_boxes < MOST_SET_ASIDE:
            self._step(*self._pop())
            self.progress = 1 - sum(float(shares.sum()) for _, _, shares in self._stack)
            yield
        self._check_distinct()

    def _pop(self) -> tuple[Floats, Floats, Floats]:
        taken = [self._stack.pop()]
        while self._stack and sum(len(shares) for _, _, shares in taken) < self._batch:
            taken.append(self._stack.pop())
        low, high, shares = (np.concatenate(arrays[::-1], axis=-1) for arrays in zip(*taken, strict=True))
        if (cut := len(shares) - self._batch) > 0:
            self._stack.append((low[:, :cut], high[:, :cut], shares[:cut]))
            return low[:, cut:], high[:, cut:], shares[cut:]
        return low, high, shares

    def _step(self, low: Floats, high: Floats, shares: Floats) -> None:
        self.boxes += len(shares)
        narrowing, before = self._narrowing, (high - low).max(axis=0)
        steps = [narrowing.by_cycles, narrowing.by_flows] * ROUNDS + [self._by_index, narrowing.linearly]
        for narrow in steps:
            low, high = narrow(low, high)
            kept = (low <= high).all(axis=0)
            if not kept.all():
                low, high, shares, before = low[:, kept], high[:, kept], shares[kept], before[kept]
            if not len(shares):
                return
        width = (high - low).max(axis=0)
        # A box that has only just become narrow may be the rim of a neighbour's equilibrium.
        narrow_enough = before < NARROW
        again = ~narrow_enough & ((width < 0.6 * before) | (width < NARROW))
        halved = ~narrow_enough & ~again
        if narrow_enough.any():
            self._test((low + high)[:, narrow_enough] / 2)
        suspect = halved & (width < SUSPECT)
        if suspect.any() and self._gives_up((low + high)[:, suspect] / 2):
            halved &= ~suspect
        self._stack.append((low[:, again], high[:, again], shares[again]))
        self._stack.append(_halves(low[:, halved], high[:, halved], shares[halved]))
        self._stack = [boxes for boxes in self._stack if len(boxes[2])]

    def _by_index(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        most = self._findings.max_index
        if most is None or self._equations.law.lossy:
            return low, high
        return low, np.where(self._narrowing.least_index(low, high) > most, low - 1, high)

    def _phases(self, centres: Floats) -> Floats:
        return (self._relations.to_phases @ centres[self._relations.tree]).T

    def _test(self, centres: Floats) -> None:
        if self._mirrored:
            centres = np.concatenate([centres, -centres], axis=1)
        proved = self._narrowing.holds_one(centres, NEAR) & self._narrowing.holds_one(centres, ALONE)
        self._centres.append(centres[self._relations.tree][:, proved].T)
        phases = self._phases(centres[:, proved])
        polished, converged = self._equations.newton(phases, steps=4)
        converged &= self._equations.reach(polished - phases) < len(centres) * ALONE
        self._findings.add(polished[converged])
        self.open_boxes += int((~converged).sum())
        self._set_aside(centres[:, ~proved])

    def _gives_up(self, centres: Floats) -> bool:
        """Once a degenerate equilibrium is known there can be no proof, and such boxes are left open."""
        if not len(self._findings.degenerate) and not self.open_boxes:
            tried = self._phases(centres[:, :: 1 + centres.shape[1] // MOST_SUSPECTS_TRIED])
            ends, converged = self._equations.newton(tried, longest=2 * SUSPECT)
            ends = np.concatenate([ends[converged], -ends[converged & self._mirrored]])
            self._findings.add(ends[self._equations.classify(ends)[1]])
            if not len(self._findings.degenerate):
                return False
        self._set_aside(centres)
        return True

    def _set_aside(self, centres: Floats) -> None:
        self.open_boxes += centres.shape[1]
        if centres.shape[1]:
            phases = self._phases(centres)
            self.starts = np.concatenate([self.starts, phases, -phases[: len(phases) * self._mirrored]])
            self.starts = self.starts[:: 1 + len(self.starts) // MOST_STARTS]

    def _check_distinct(self) -> None:
        """The findings merge what lies close together, so their count must be the one that was proved."""
        if self._centres and not self.open_boxes and not len(self._findings.degenerate):
            proved = len(distinct(wrap(np.concatenate(self._centres)), ALONE / 2))
            self.open_boxes += proved != self._findings.seen


def _halves(low: Floats, high: Floats, shares: Floats) -> tuple[Floats, Floats, Floats]:
    """Each box cut across its widest side, with its halves side by side."""
    link, box = (high - low).argmax(axis=0), np.arange(len(shares))
    middle = (low[link, box] + high[link, box]) / 2
    low, high = np.repeat(low, 2, axis=1), np.repeat(high, 2, axis=1)
    high[link, 2 * box] = low[link, 2 * box + 1] = middle
    return low, high, np.repeat(shares / 2, 2)
