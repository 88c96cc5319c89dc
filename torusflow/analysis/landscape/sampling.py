"""Equilibria by Newton's method from many starts. It finds most of them, and proves nothing."""

import math

import numpy as np

from torusflow.analysis.landscape.cell_starts import downhill, stable_phases
from torusflow.analysis.landscape.findings import FoundEquilibria
from torusflow.model.arrays import Floats
from torusflow.progress import Work

# Sampling ends once the last half of its starts, and this many at least, have found nothing new.
QUIET_STARTS = 1500
DOWNHILL_STEPS = 40


class Sampling:
    """`starts` counts the starts so far, and `progress` is their share of the most that are allowed."""

    def __init__(self, findings: FoundEquilibria, seed: int, most: int) -> None:
        self._findings, self._equations, self._most = findings, findings.equations, most
        self._random = np.random.default_rng(seed)
        self.starts, self.progress = 0, 0.0

    def work(self, hints: Floats) -> Work[None]:
        """Before the random starts come equal phases, the stable states of the cells, and `hints`."""
        equations, findings = self._equations, self._findings
        batch = max(1, equations.batch // 8)
        hints = np.concatenate([np.zeros((1, equations.size)), stable_phases(equations), hints])
        for first in range(0, len(hints), batch):
            self._try(hints[first : first + batch])
            yield
        known, last_news, next_count = findings.seen, 0, 0
        # Newton's method seldom ends in a stable state by itself, so some starts first run downhill.
        downhill_every = 4 if findings.max_index is None else 2
        while self.starts < self._most and not findings.full:
            count = min(batch, self._most - self.starts)
            theta = self._random.uniform(-math.pi, math.pi, (count, equations.size))
            lowered = slice(-self.starts % downhill_every, None, downhill_every)
            theta[lowered] = downhill(equations, theta[lowered], DOWNHILL_STEPS)
            self._try(theta)
            self.starts += count
            self.progress = self.starts / self._most
            if self.starts >= next_count:
                next_count = self.starts + self.starts // 10
                if (count := len(findings.listed()[1])) != known:
                    known, last_news = count, self.starts
                if self.starts - last_news > max(QUIET_STARTS, last_news):
                    return
            yield

    def _try(self, theta: Floats) -> None:
        ends, converged = self._equations.newton(theta, steps=50)
        self._findings.add(ends[converged])
