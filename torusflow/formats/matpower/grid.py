"""From MATPOWER's tables to a lossless network with fixed voltages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from torusflow.formats.matpower.columns import USED, used_columns
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.network import Network
from torusflow.model.text import listed, plural

REFERENCE, ISOLATED = 3, 4


@dataclass
class _Bus:
    kind: float
    voltage: float
    megawatts: float
    empty: bool


@dataclass(eq=False)
class _Branch:
    """A reactance between two ideal transformers; `taps` gives each end's bus and ratio."""

    row: int
    taps: dict[str, float]
    reactance: float

    @property
    def name(self) -> str:
        return "–".join(self.taps)

    def other(self, bus: str) -> str:
        return next(end for end in self.taps if end != bus)


def grid_network(
    tables: Mapping[str, Floats], base_mva: float, name: str = "", notes: Sequence[str] = ()
) -> Network:
    """The network of the tables "bus", "gen", "branch" and, if present, "dcline"."""
    if finite(base_mva, "baseMVA") <= 0:
        raise InputError(f"baseMVA is {base_mva:g}. Give a positive number.")
    report = [
        *notes,
        "Assumed no losses and the voltages of the bus table: weight = Vi·Vj/(x·tap), "
        f"p = (Pg − Pd − Gs·V²)/{base_mva:g} MVA.",
    ]
    buses = _buses(tables["bus"], report)
    _add_generators(tables["gen"], buses, report)
    branches = _branches(tables["branch"], buses, report)
    branches = _without_negative_reactances(branches, buses, report)
    if len(lines := tables.get("dcline", np.empty(0))):
        names = [f"{_id(start)}–{_id(end)}" for start, end in _rows("dcline", lines)]
        report.append(f"Warning: ignored {plural(len(names), 'DC line')}: {listed(names, 20)}.")
    kept = {number: bus for number, bus in buses.items() if bus.kind != ISOLATED}
    return Network(
        tuple(Node(number, bus.megawatts / base_mva) for number, bus in kept.items()),
        _edges(branches, buses, report),
        name=name,
        balance="slack",
        slack=tuple(number for number, bus in kept.items() if bus.kind == REFERENCE),
        base_mva=base_mva,
        notes=tuple(report),
    )


def _rows(kind: str, table: Floats) -> list[list[float]]:
    """The columns that matter, which must be finite."""
    columns = used_columns(kind)
    if table.shape[1] <= max(columns):
        raise InputError(
            f"The {kind} table has {plural(table.shape[1], 'column')}; it needs at least {max(columns) + 1}."
        )
    values = np.asarray(table[:, columns], dtype=float)
    usable = np.abs(values) <= MAX_MAGNITUDE
    if kind in ("gen", "branch"):
        usable[values[:, -1] <= 0, 1 + (kind == "branch") :] = True  # Out of service.
    for row, column in np.argwhere(~usable)[:1].tolist():
        where = (
            f"branch {values[row, 0]:g}–{values[row, 1]:g}" if kind == "branch" else f"bus {values[row, 0]:g}"
        )
        finite(
            float(values[row, column]), f"{USED[kind][column]} in row {row + 1} of the {kind} table ({where})"
        )
    return values.tolist()


def _id(number: float) -> str:
    if not number.is_integer():
        raise InputError(f"The bus number {number:g} is no whole number. Check the columns of its row.")
    return str(int(number))


def _known(number: float, buses: Mapping[str, _Bus], owner: str) -> str:
    if (name := _id(number)) not in buses:
        raise InputError(
            f"{owner} names bus {name}, which the bus table lacks. Add it, or correct the number."
        )
    return name


def _buses(table: Floats, report: list[str]) -> dict[str, _Bus]:
    buses: dict[str, _Bus] = {}
    for number, kind, demand, shunt, voltage in _rows("bus", table):
        name = _id(number)
        if name in buses:
            raise InputError(f"Bus {name} is in the bus table twice. Give each bus its own number.")
        if voltage <= 0 and kind != ISOLATED:
            raise InputError(f"Bus {name} has the voltage {voltage:g}. Give a positive VM, such as 1.")
        empty = not demand and not shunt and kind != REFERENCE
        buses[name] = _Bus(kind, voltage, 0.0 - demand - shunt * voltage * voltage, empty)
    if not buses:
        raise InputError("The bus table is empty. Add a row for each bus.")
    if isolated := [name for name, bus in buses.items() if bus.kind == ISOLATED]:
        report.append(
            f"Dropped the isolated buses (type 4), with all that is attached: {listed(isolated, 10)}."
        )
    return buses


def _add_generators(table: Floats, buses: dict[str, _Bus], report: list[str]) -> None:
    off = []
    for row, (number, output, status) in enumerate(_rows("gen", table), 1):
        if status <= 0:
            off.append(f"bus {_id(number)}")
            continue
        bus = buses[_known(number, buses, f"Generator {row}")]
        bus.megawatts += output
        bus.empty = False
    if off:
        report.append(f"Dropped {plural(len(off), 'generator')} out of service, at {listed(off, 10)}.")


def _branches(table: Floats, buses: Mapping[str, _Bus], report: list[str]) -> list[_Branch]:
    branches, off, shifted = [], [], []
    for row, (start, end, reactance, tap, shift, status) in enumerate(_rows("branch", table), 1):
        name = f"{_id(start)}–{_id(end)}"
        if status <= 0:
            off.append(name)
            continue
        owner = f"Branch {name} (row {row})"
        source, target = _known(start, buses, owner), _known(end, buses, owner)
        if ISOLATED in (buses[source].kind, buses[target].kind):
            continue
        if source == target:
            raise InputError(f"{owner} joins a bus to itself and can carry no flow. Remove it.")
        if tap and not tap >= 1e-6:
            raise InputError(f"{owner} has the tap ratio {tap:g}. Give a positive ratio, or 0 for a line.")
        if not reactance:
            raise InputError(f"{owner} has no reactance. Give it a small positive x, or join its two buses.")
        if shift:
            shifted.append(f"{name} ({shift:g}°)")
        branches.append(_Branch(row, {source: tap or 1.0, target: 1.0}, reactance))
    if off:
        report.append(f"Dropped {_count(len(off))} out of service: {listed(off, 10)}.")
    if shifted:
        report.append(f"Warning: ignored the phase shift of {_count(len(shifted))}: {listed(shifted, 20)}.")
    return branches


def _count(branches: int) -> str:
    return "1 branch" if branches == 1 else f"{branches:,} branches"


def _without_negative_reactances(
    branches: list[_Branch], buses: dict[str, _Bus], report: list[str]
) -> list[_Branch]:
    """Fold each series capacitor into the line that it compensates, and drop the bus between them."""
    at_bus = defaultdict(list)
    for branch in branches:
        for end in branch.taps:
            at_bus[end].append(branch)
    gone, merged = set(), []
    for branch in branches:
        name, reactance = branch.name, branch.reactance
        while branch not in gone and branch.reactance <= 0:
            options = [
                (neighbour, middle)
                for middle in branch.taps
                if buses[middle].empty and len(at_bus[middle]) == 2
                for neighbour in at_bus[middle]
                if neighbour.other(middle) != branch.other(middle)
            ]
            if not options:
                raise InputError(
                    f"Branch {name} (row {branch.row}) has the negative reactance {reactance:g}, and no "
                    "larger one lies in series with it through an empty bus. Weights must be positive: "
                    "combine it with its neighbours, or take it out of service."
                )
            neighbour, middle = max(options, key=lambda option: option[0].reactance)
            merged.append(f"{branch.name} with {neighbour.name} (bus {middle} is dropped)")
            far = neighbour.other(middle)
            _absorb(branch, neighbour, middle)
            at_bus[far][at_bus[far].index(neighbour)] = branch
            gone.add(neighbour)
            del buses[middle]
    if merged:
        report.append(f"Merged each negative reactance with its neighbour in series: {listed(merged, 10)}.")
    return [branch for branch in branches if branch not in gone]


def _absorb(branch: _Branch, neighbour: _Branch, middle: str) -> None:
    """Add two reactances, each as the middle bus sees it through its transformer."""
    pair = (neighbour, branch)
    branch.reactance = sum(part.reactance * part.taps[middle] * part.taps[middle] for part in pair)
    branch.taps = {part.other(middle): part.taps[part.other(middle)] / part.taps[middle] for part in pair}


def _edges(branches: list[_Branch], buses: Mapping[str, _Bus], report: list[str]) -> tuple[Edge, ...]:
    groups: dict[frozenset[str], list[_Branch]] = defaultdict(list)
    for branch in branches:
        groups[frozenset(branch.taps)].append(branch)
    edges = []
    for group in groups.values():
        source, target = group[0].taps
        susceptance = sum(1 / b.reactance / b.taps[source] / b.taps[target] for b in group)
        edges.append(Edge(source, target, buses[source].voltage * buses[target].voltage * susceptance))
    if parallel := [group[0].name for group in groups.values() if len(group) > 1]:
        report.append(f"Merged parallel branches by adding their weights: {listed(parallel, 10)}.")
    return tuple(edges)
