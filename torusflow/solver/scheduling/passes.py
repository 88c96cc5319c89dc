"""One pass through all the candidates of some blocks at one γ, in parts that take turns."""

from collections import deque
from typing import Any

from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.part import Part
from torusflow.solver.scheduling.space import Settled


class SearchPass:
    """The parts that wait their turn, and a count of those that are being worked on.

    seconds: the working time that it has had, in all processes.
    booked: that of the tasks that are out, if they use it all.
    """

    def __init__(self, findings: SearchFindings[Any]) -> None:
        self.findings = findings
        self.waiting: deque[Part] = deque()
        self.lent, self.seconds, self.booked = 0, 0.0, 0.0

    @property
    def done(self) -> bool:
        return not (self.waiting or self.lent)

    def run(self, part: Part, seconds: float, most_cells: int | None = None) -> Settled:
        """Give a part a turn in this process."""
        before = part.open, part.share
        settled = part.run(seconds, most_cells)
        self.take_back(part, settled, *before)
        return settled

    def take_back(self, part: Part, settled: Settled, was_open: int, had_share: float) -> None:
        """Record what a turn came to, and queue what is left of the part."""
        self.seconds += settled.seconds
        self._enter(part.number, settled, was_open - part.open, had_share - part.share)
        if part.open:
            self.waiting.append(part)

    def _enter(self, number: int, settled: Settled, closed: int, share: float) -> None:
        self.findings.enter(number, settled, closed, share)
