"""A power grid as the readers hand it over.

Powers are in MW and MVAr, impedances per unit on the grid's base, and angles in degrees.
The conventions are MATPOWER's: a branch's transformer stands at its source.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.parts import part_numbers

PQ, PV, REFERENCE, ISOLATED = 1, 2, 3, 4
# Stands for an infinite limit, which a network file can't hold.
UNLIMITED = 1e9


class Bus(NamedTuple):
    """A shunt's conductance and susceptance are what it draws and supplies at a voltage of 1.

    `loss_conductance` is one that counts only with losses, such as that of a line left open at its far end.
    A voltage limit of None is not known, and neither is a `base_kv` of 0.
    """

    id: str
    demand: float = 0.0
    reactive_demand: float = 0.0
    conductance: float = 0.0
    susceptance: float = 0.0
    voltage: float = 1.0
    angle: float = 0.0
    kind: int = PQ
    name: str = ""
    x: float | None = None
    y: float | None = None
    loss_conductance: float = 0.0
    min_voltage: float | None = None
    max_voltage: float | None = None
    base_kv: float = 0.0

    @property
    def place(self) -> tuple[float | None, float | None]:
        return self.x, self.y


class Generator(NamedTuple):
    """`voltage` is the set point. At a reference bus, an `output` of None means whatever is needed.

    `size` is the largest output. A reactive limit of None is not known, and one of ±UNLIMITED is none.
    """

    bus: str
    output: float | None = 0.0
    reactive_output: float = 0.0
    voltage: float | None = None
    size: float = 0.0
    in_service: bool = True
    min_reactive: float | None = None
    max_reactive: float | None = None
    min_output: float = 0.0


class Branch(NamedTuple):
    """A π section. Half of `charging` and of `conductance` stands at each end. A rating of 0 is none."""

    source: str
    target: str
    reactance: float
    resistance: float = 0.0
    charging: float = 0.0
    tap: float = 1.0
    shift: float = 0.0
    rating: float = 0.0
    angle_min: float = -360.0
    angle_max: float = 360.0
    in_service: bool = True
    conductance: float = 0.0
    # Where the π section of a transformer has another reactance than its windings do.
    lossless_reactance: float | None = None

    @property
    def name(self) -> str:
        return f"{self.source}–{self.target}"


class DcLine(NamedTuple):
    """An end that is given a voltage holds its bus at it."""

    source: str
    target: str
    sent: float
    received: float
    in_service: bool = True
    source_voltage: float | None = None
    target_voltage: float | None = None


@dataclass(frozen=True)
class OwnSolution:
    """What a file holds of its owner's last solve.

    voltages: each bus's magnitude and angle. flows: the linear flows, summed by source and target.
    is_outdated: the file shows that its data have changed since. is_plain: the format has nothing at a bus
    that a grid lacks, so a bus that is out of balance was changed, and not misread.
    """

    voltages: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    flows: Mapping[tuple[str, str], float] = field(default_factory=dict)
    is_outdated: bool = False
    is_plain: bool = False

    @classmethod
    def of_buses(cls, buses: Iterable[Bus], is_plain: bool) -> "OwnSolution":
        return cls({bus.id: (bus.voltage, bus.angle) for bus in buses}, is_plain=is_plain)


@dataclass(frozen=True)
class Grid:
    """With `table_voltages`, the lossless network takes every voltage from the buses, and no set point.

    open_branches: in a running part, those that are out of service but could be closed.
    q_limits: whether a generator gives up its voltage when it reaches a reactive limit.
    """

    buses: tuple[Bus, ...]
    generators: tuple[Generator, ...]
    branches: tuple[Branch, ...]
    dc_lines: tuple[DcLine, ...] = ()
    base_mva: float = 100.0
    name: str = ""
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    table_voltages: bool = False
    open_branches: tuple[Branch, ...] = ()
    q_limits: bool = False
    own_solution: OwnSolution | None = field(default=None, compare=False)

    @cached_property
    def index(self) -> dict[str, int]:
        return {bus.id: position for position, bus in enumerate(self.buses)}

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The positions of each branch's source and target."""
        pairs = [(self.index[branch.source], self.index[branch.target]) for branch in self.branches]
        sources, targets = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        return sources, targets

    @cached_property
    def islands(self) -> Ints:
        """The number of each bus's island."""
        return part_numbers(len(self.buses), *(end.tolist() for end in self.ends))

    @cached_property
    def references(self) -> Ints:
        """A bus for each island: its first reference bus, or else its first bus."""
        order = np.lexsort((self.at_buses("kind") != REFERENCE, self.islands))
        return order[np.unique(self.islands[order], return_index=True)[1]]

    @cached_property
    def held(self) -> Ints:
        """The buses whose angle is given: one for each island, and every reference bus."""
        return np.union1d(self.references, np.flatnonzero(self.at_buses("kind") == REFERENCE))

    @cached_property
    def set_voltages(self) -> Floats:
        """As in MATPOWER, the last generator at a PV or reference bus sets its voltage."""
        voltages = self.at_buses("voltage")
        for generator in self.generators:
            position = self.index[generator.bus]
            if generator.voltage and self.buses[position].kind != PQ:
                voltages[position] = generator.voltage
        return voltages

    def at_buses(self, field: str) -> Floats:
        return np.array([getattr(bus, field) for bus in self.buses], dtype=float)

    def on_branches(self, field: str) -> Floats:
        return np.array([getattr(branch, field) for branch in self.branches], dtype=float)

    def reactive_limits(self) -> tuple[Floats, Floats]:
        """The least and the most Mvar that the generators at each bus can give; NaN where that is not
        known.
        """
        low, high = np.zeros((2, len(self.buses)))
        for generator in self.generators:
            place, limits = self.index[generator.bus], (generator.min_reactive, generator.max_reactive)
            low[place] += np.nan if limits[0] is None else limits[0]
            high[place] += np.nan if limits[1] is None else limits[1]
        return low, high

    def injections(self) -> Floats:
        """What each bus's generators and demand inject as stated, per unit."""
        return (self.generated("output") - self.at_buses("demand")) / self.base_mva

    def generated(self, field: str) -> Floats:
        """A field of the generators, summed at each bus."""
        places = np.array([self.index[generator.bus] for generator in self.generators], dtype=np.intp)
        values = [getattr(generator, field) or 0.0 for generator in self.generators]
        return np.bincount(places, values, len(self.buses)).astype(float)
