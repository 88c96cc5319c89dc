"""Proving that a block of sine edges has no unknown stable state with an edge past its peak."""

import numpy as np

from torusflow.analysis.stable.falling import PEAK, Boxes, FallingRules, stacked
from torusflow.analysis.stable.walking import KnownStates
from torusflow.graph.links import links_of
from torusflow.model.angles import TURN, wrap
from torusflow.model.arrays import Floats
from torusflow.progress import Work

BATCH_NUMBERS = 30_000
# A box this narrow is compared with the known states, one this narrow is solved, and one this narrow given
# up.
NARROW, SOLVED, HOPELESS = 0.5, 0.01, 1e-8


class FallingProof:
    """Branch and prune, depth first. It adds the states that it meets to `known`.

    unsettled: the boxes that could be neither refuted nor matched with a state.
    """

    def __init__(self, known: KnownStates) -> None:
        self._known, self._equations = known, known.equations
        self._rules, self._links = FallingRules(known.equations.network), links_of(known.equations.network)
        first = self._rules.first_boxes()
        self._stack = [(first, np.full(first.size, 1 / max(first.size, 1)))]
        self._batch = max(4, BATCH_NUMBERS // len(self._rules.weights))
        self.boxes = self.unsettled = 0

    @property
    def progress(self) -> float:
        return 1 - sum(float(shares.sum()) for _, shares in self._stack)

    def work(self) -> Work[None]:
        while self._stack:
            boxes, shares = self._stack.pop()
            while self._stack and boxes.size + self._stack[-1][0].size <= self._batch:
                more, their_shares = self._stack.pop()
                boxes, shares = stacked([more, boxes]), np.append(their_shares, shares)
            if boxes.size > self._batch:
                self._stack.append((boxes.rows(slice(-self._batch)), shares[: -self._batch]))
                boxes, shares = boxes.rows(slice(-self._batch, None)), shares[-self._batch :]
            self.boxes += boxes.size
            self._step(boxes, shares)
            yield

    def _step(self, boxes: Boxes, shares: Floats) -> None:
        count = boxes.size
        boxes = self._rules.narrowed(self._rules.narrowed(boxes))
        widths = (boxes.high - boxes.low).max(axis=1, initial=0)
        fixed = (boxes.least == boxes.most).all(axis=1)
        closed = np.zeros(boxes.size, dtype=bool)
        if (narrow := fixed & (widths < NARROW)).any():
            closed[narrow] = self._known_already(boxes.rows(narrow))
        if (unknown := fixed & (widths < SOLVED) & ~closed).any():
            self._solve(boxes.rows(unknown))
            closed[unknown] = self._known_already(boxes.rows(unknown))
        hopeless = (widths < HOPELESS) & ~closed
        self.unsettled += int(hopeless.sum())
        if (boxes := boxes.rows(~(closed | hopeless))).size:
            # Which box had which share is not kept: the progress is only a guess.
            self._stack.append((self._halves(boxes), np.full(2 * boxes.size, shares.sum() / count / 2)))

    def _known_already(self, boxes: Boxes) -> np.ndarray:
        """Which boxes can hold no state but a known one, as the energy is convex round both."""
        angles, found = self._equations.law.angles(self._known.stable), np.zeros(boxes.size, dtype=bool)
        if not len(angles):
            return found
        centres = (boxes.low + boxes.high) / 2
        likeness = np.cos(centres) @ np.cos(angles).T + np.sin(centres) @ np.sin(angles).T
        nearest = centres + wrap(angles[likeness.argmax(axis=1)] - centres)
        turns = np.rint((nearest @ self._rules.cycles.T + self._rules.shifts) / TURN)
        same_cell = (turns == boxes.least).all(axis=1)
        low, high = np.minimum(boxes.low, nearest - 1e-8), np.maximum(boxes.high, nearest + 1e-8)
        found[same_cell] = self._rules.convex(low[same_cell], high[same_cell])
        return found

    def _solve(self, boxes: Boxes) -> None:
        centres = ((boxes.low + boxes.high) / 2)[:: 1 + boxes.size // 16]
        theta, balanced = self._equations.newton(self._links.phases(centres), longest=0.05)
        self._known.add(theta[balanced])

    def _halves(self, boxes: Boxes) -> Boxes:
        """Cut the turns of the cycle whose angles are best known.

        Once all are fixed, cut the widest angle.
        """
        halves, widths, unfixed = stacked([boxes, boxes]), boxes.high - boxes.low, boxes.least < boxes.most
        rows = np.flatnonzero(unfixed.any(axis=1))
        cycles = np.where(unfixed, widths @ np.abs(self._rules.cycles).T, np.inf)[rows].argmin(axis=1)
        middle = np.floor((boxes.least + boxes.most)[rows, cycles] / 2)
        halves.most[rows, cycles], halves.least[boxes.size + rows, cycles] = middle, middle + 1
        rows = np.flatnonzero(~unfixed.any(axis=1))
        edges = (widths[rows] * self._rules.weights**0.25).argmax(axis=1)
        low, high = boxes.low[rows, edges], boxes.high[rows, edges]
        cuts = (low + high) / 2
        for peak in (-PEAK, PEAK):
            cuts[(low < peak - 0.15) & (high > peak + 0.15)] = peak
        halves.high[rows, edges], halves.low[boxes.size + rows, edges] = cuts, cuts
        return halves
