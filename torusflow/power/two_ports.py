"""Branches as admittances, which add up in parallel and survive the elimination of a bus."""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

from torusflow.power.ac_flow import impedances
from torusflow.power.dc_flow import TINY_REACTANCE
from torusflow.power.grid import Branch, Grid


class TwoPort(NamedTuple):
    """The current into the source is `at_source`·Vs − `series`·exp(j·shift)·Vt, and likewise for the target.

    rating, max_angle: inf for none. rows: the branches that it stands for, each with 1 if it points the
    same way, else −1; there are none once it is more than their sum. zero: it stands for a reactance of 0.
    """

    source: str
    target: str
    series: complex
    shift: float
    at_source: complex
    at_target: complex
    rating: float = math.inf
    max_angle: float = math.inf
    rows: tuple[tuple[int, int], ...] = ()
    zero: bool = False

    @property
    def name(self) -> str:
        return f"{self.source}–{self.target}"

    @property
    def lag(self) -> float:
        return math.atan2(self.series.real, -self.series.imag) + 0.0

    @property
    def sound(self) -> bool:
        """Whether its flow rises with its angle, as an edge's must."""
        return not self.zero and abs(self.lag) < math.pi / 2 - 1e-6 and abs(self.series) > 1e-12

    @property
    def key(self) -> tuple[str, str, float]:
        """The same for two-ports that add up to one."""
        ordered = self.starting_at(min(self.source, self.target))
        return ordered.source, ordered.target, round(ordered.shift, 12)

    def starting_at(self, bus: str) -> "TwoPort":
        if bus == self.source:
            return self
        rows = tuple((row, -sign) for row, sign in self.rows)
        ends = (self.target, self.source, self.series, 0.0 - self.shift, self.at_target, self.at_source)
        return TwoPort(*ends, self.rating, self.max_angle, rows, self.zero)

    def powers(self, source_voltage: complex, target_voltage: complex) -> tuple[float, float]:
        """The active power that enters at the source and at the target."""
        across = source_voltage * target_voltage.conjugate() * cmath.exp(-1j * self.shift)
        return (
            self.at_source.real * abs(source_voltage) ** 2 - (across * self.series.conjugate()).real,
            self.at_target.real * abs(target_voltage) ** 2 - (across * self.series).real,
        )


def two_ports(grid: Grid, losses: bool) -> list[TwoPort]:
    """One for each branch. Without losses, only its reactance and its transformer count."""
    found = []
    for row, (branch, z) in enumerate(zip(grid.branches, impedances(grid).tolist(), strict=True)):
        reactance = branch.reactance if losses else branch.lossless_reactance or branch.reactance
        zero = abs(reactance) < TINY_REACTANCE
        series = 1 / z if losses else -1j / (TINY_REACTANCE if zero else reactance)
        own = series + (complex(branch.conductance, branch.charging) / 2 if losses else 0)
        admittances = (series / branch.tap, math.radians(branch.shift), own / branch.tap**2, own)
        limits = (branch.rating / grid.base_mva or math.inf, max_angle(branch))
        found.append(TwoPort(branch.source, branch.target, *admittances, *limits, ((row, 1),), zero))
    return found


def max_angle(branch: Branch) -> float:
    """The wider side of a branch's angle limits, measured from its shift, so that no solution is lost."""
    widest = max(abs(branch.angle_min - branch.shift), abs(branch.angle_max - branch.shift))
    limited = (branch.angle_min or branch.angle_max) and 0 < widest < 90
    return math.radians(widest) if limited else math.inf


def in_parallel(parts: Iterable[TwoPort]) -> TwoPort:
    """Their sum. It reaches its rating when the first of them reaches its own."""
    first, *others = parts
    if not others:
        return first
    aligned = [first, *(part.starting_at(first.source) for part in others)]
    series = sum(part.series for part in aligned)
    ratings = (part.rating * abs(series / part.series) for part in aligned if part.series and series)
    return first._replace(
        series=series,
        at_source=sum(part.at_source for part in aligned),
        at_target=sum(part.at_target for part in aligned),
        rating=min(ratings, default=math.inf),
        max_angle=min(part.max_angle for part in aligned),
        rows=tuple(row for part in aligned for row in part.rows) if all(p.rows for p in aligned) else (),
        zero=any(part.zero for part in aligned),
    )
