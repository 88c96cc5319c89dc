"""Whole searches at smaller and then larger γ, so that an unfinished list is complete up to some angle."""

import math
from collections.abc import Callable
from typing import Any

from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.part import Part
from torusflow.solver.scheduling.passes import SearchPass
from torusflow.solver.scheduling.space import Settled

# Steps as shares of the full γ.
FIRST_RUNG, LONGEST_STEP, SHORTEST_STEP = 0.3, 0.1, 0.002
# Each rung should take about this many times as long as the one before. Then the rungs below the last
# cost little more than it does.
GROWTH = 2.5
# Times shorter than this tell nothing of the growth.
SHORT_SECONDS = 0.15


class Rung(SearchPass):
    """A search of the open blocks within a smaller γ. It adds solutions, but no effort, to the findings."""

    def __init__(self, findings: SearchFindings[Any], parts: list[Part], gamma: float) -> None:
        super().__init__(findings)
        self.gamma, self.undecided = gamma, False
        self.shares = {part.number: 1.0 for part in parts}
        self.waiting.extend(part for part in parts if part.open)

    def _enter(self, number: int, settled: Settled, closed: int, share: float) -> None:
        self.findings.add(number, settled.found)
        self.undecided |= settled.undecided > 0
        self.shares[number] -= share


class Ladder:
    """Chooses each rung from the time that those before it took."""

    def __init__(
        self, findings: SearchFindings[Any], parts_within: Callable[[float], list[Part]], gamma: float
    ) -> None:
        self._findings, self._parts_within, self._top = findings, parts_within, gamma
        self._reached, self._step = (FIRST_RUNG - LONGEST_STEP) * gamma, LONGEST_STEP * gamma
        self._seconds, self._stuck = SHORT_SECONDS, False
        self._rung: Rung | None = None

    def rung(self, ceiling: float = math.inf) -> Rung | None:
        """The pass to work on now, no higher than `ceiling`. None once only the full search is left."""
        if (rung := self._rung) and rung.done:
            self._climbed(rung)
        elif rung and rung.gamma > ceiling:
            self._rung = None
        elif rung and self._too_high(rung):
            self._rung, self._step = None, (rung.gamma - self._reached) / 2
        gamma = min(self._reached + self._step, ceiling)
        if self._rung is None and gamma < self._top and not self._stuck:
            parts = self._parts_within(gamma)
            self._rung = Rung(self._findings, parts, gamma) if parts else None
        return self._rung

    def _climbed(self, rung: Rung) -> None:
        self._rung, self._stuck = None, rung.undecided
        if not rung.undecided:
            for number in rung.shares:
                self._findings.prove(number, rung.gamma)
        seconds = max(rung.seconds, SHORT_SECONDS)
        factor = math.log(GROWTH) / math.log(max(seconds / self._seconds, 1.01))
        step = self._step * min(max(factor, 0.4), 1.5)
        self._step = min(max(step, SHORTEST_STEP * self._top), LONGEST_STEP * self._top)
        self._reached, self._seconds = rung.gamma, seconds

    def _too_high(self, rung: Rung) -> bool:
        """Whether it has taken far longer than was meant, and is still not half done."""
        slow = rung.seconds > 2 * GROWTH * self._seconds and max(rung.shares.values()) > 0.5
        return slow and rung.gamma - self._reached > 2 * SHORTEST_STEP * self._top
