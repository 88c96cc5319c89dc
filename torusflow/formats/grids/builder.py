"""Putting a grid together from the elements of a tool whose model is richer than MATPOWER's."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from torusflow.model.errors import InputError
from torusflow.model.text import quoted
from torusflow.power.grid import Branch, Bus, DcLine, Generator, Grid, OwnSolution


class Section(NamedTuple):
    """A series impedance, and the admittance to ground at each of its ends, per unit."""

    impedance: complex
    at_source: complex = 0j
    at_target: complex = 0j

    @classmethod
    def of_tee(cls, first: complex, second: complex, middle: complex) -> "Section":
        """The π section that equals two impedances with an admittance to ground between them."""
        impedance = first + second + first * second * middle
        if not impedance:
            return cls(0j, middle / 2, middle / 2)
        return cls(impedance, second * middle / impedance, first * middle / impedance)


@dataclass
class GridBuilder:
    """`joined` sends a bus to the one that stands for it, where a closed switch makes the two one."""

    base_mva: float
    name: str = ""
    buses: dict[str, Bus] = field(default_factory=dict)
    generators: list[Generator] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    dc_lines: list[DcLine] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    joined: dict[str, str] = field(default_factory=dict)
    own_solution: OwnSolution | None = None
    q_limits: bool = False

    def add_bus(self, bus: Bus) -> None:
        if bus.id in self.buses:
            raise InputError(f"Bus {quoted(bus.id)} is in the bus table twice. Give each bus its own name.")
        self.buses[bus.id] = bus

    def bus(self, name: str, owner: object) -> str:
        """The id under which the grid holds this bus."""
        path = []
        while name in self.joined:
            path.append(name)
            name = self.joined[name]
        self.joined.update(dict.fromkeys(path, name))
        if name not in self.buses:
            raise InputError(
                f"The {owner} names the bus {quoted(name)}, which the bus table lacks. "
                "Add it, or correct the name."
            )
        return name

    def join(self, first: str, second: str) -> None:
        """Make two buses one. Call this before anything is attached to them."""
        if first != second:
            self.joined[second] = first
            del self.buses[second]

    def change(self, bus: str, **values: Any) -> None:
        self.buses[bus] = self.buses[bus]._replace(**values)

    def add(self, bus: str, **amounts: float) -> None:
        self.change(bus, **{key: getattr(self.buses[bus], key) + value for key, value in amounts.items()})

    def draw(self, bus: str, power: complex) -> None:
        self.add(bus, demand=power.real, reactive_demand=power.imag)

    def ground(self, bus: str, admittance: complex) -> None:
        """Attach what belongs to a branch, and so counts only with losses."""
        if admittance:
            scaled = admittance * self.base_mva
            self.add(bus, loss_conductance=scaled.real, susceptance=scaled.imag)

    def add_branch(
        self, source: str, target: str, section: Section, open_at: Collection[int] = (), **fields: Any
    ) -> None:
        """open_at: the ends, 0 or 1, whose switch is open. A branch that is open at one end stays charged."""
        z, ends = section.impedance, section[1:]
        turns = (1 / fields.get("tap", 1.0) ** 2, 1.0)
        both = sum(ends)
        branch = Branch(source, target, z.imag, z.real, both.imag, conductance=both.real, **fields)
        self.branches.append(branch._replace(in_service=False) if open_at else branch)
        for end, bus in enumerate((source, target) if branch.in_service else ()):
            own, far = ends[end], ends[1 - end]
            if end not in open_at:
                rest = own + far / (1 + far * z) if open_at else own - both / 2
                self.ground(bus, rest * turns[end])

    def grid(self) -> Grid:
        tables = (self.buses.values(), self.generators, self.branches, self.dc_lines)
        buses, generators, branches, dc_lines = (tuple[Any, ...](table) for table in tables)
        report = tuple(self.notes), tuple(self.doubts)
        more: dict[str, Any] = {"own_solution": self.own_solution, "q_limits": self.q_limits}
        return Grid(buses, generators, branches, dc_lines, self.base_mva, self.name, *report, **more)

    def islands(self) -> dict[str, int]:
        """The number of each bus's island, through the branches in service."""
        live = Grid(tuple(self.buses.values()), (), tuple(b for b in self.branches if b.in_service))
        return dict(zip(self.buses, live.islands.tolist(), strict=True))
