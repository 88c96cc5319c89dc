"""From a grid as it was read to the part of it that runs, with every value checked."""

import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_EDGES, MAX_MAGNITUDE
from torusflow.model.network import check_size
from torusflow.model.text import listed, plural, quoted
from torusflow.power.grid import ISOLATED, PQ, PV, REFERENCE, Branch, Bus, Generator, Grid

# Old cases give 9,900 MW or so to every branch, to mean that it has no rating.
PLACEHOLDER_RATING = 9_800
UNSUPPLIED = "No generator runs on the island of some demand"
_TEXT = {"id", "name", "bus", "source", "target"}


def running_part(grid: Grid) -> Grid:
    """What is in service, with DC lines as generators and with bus types that match the generators."""
    check_size(len(grid.buses), len(grid.branches))
    if len(grid.generators) + len(grid.dc_lines) > MAX_EDGES:
        raise LimitError(f"The grid has over {MAX_EDGES:,} generators, the limit. Use a part of it.")
    if finite(grid.base_mva, "baseMVA") < 1e-9:
        raise InputError(f"baseMVA is {grid.base_mva:g}. Give a positive number.")
    notes, doubts = list(grid.notes), list(grid.doubts)
    buses = _buses(grid.buses, notes)
    generators = _generators(grid, buses, notes) + _dc_terminals(grid, buses, notes)
    branches = _branches(grid.branches, buses, notes)
    closable = _closable((*grid.branches, *grid.open_branches), buses)
    live = tuple(bus for bus in buses.values() if bus.kind != ISOLATED)
    if not live:
        raise InputError("The grid has no bus in service. Add a row for each bus.")
    grid = dataclasses.replace(grid, buses=live, generators=generators, branches=branches, dc_lines=())
    typed = _typed_buses(grid, notes, doubts)
    return dataclasses.replace(
        grid, buses=typed, notes=tuple(notes), doubts=tuple(doubts), open_branches=closable
    )


def branch_count(count: int) -> str:
    return "1 branch" if count == 1 else f"{count:,} branches"


def _check_numbers(record: Any, owner: str) -> None:
    for field, value in zip(record._fields, record, strict=True):
        if field in _TEXT or (type(value) in (float, int, bool) and abs(value) <= MAX_MAGNITUDE):
            continue
        if value is not None or "None" not in str(type(record).__annotations__[field]):
            finite(value, f"The {field.replace('_', ' ')} of {owner}")


def _is_live(name: str, buses: dict[str, Bus], owner: str) -> bool:
    if name not in buses:
        raise InputError(
            f"{owner} names bus {name[:60]}, which the bus table lacks. Add it, or correct the number."
        )
    return buses[name].kind != ISOLATED


def _buses(rows: Sequence[Bus], notes: list[str]) -> dict[str, Bus]:
    buses: dict[str, Bus] = {}
    for bus in rows:
        if bus.id in buses:
            raise InputError(f"Bus {bus.id[:60]} is in the bus table twice. Give each bus its own number.")
        buses[bus.id] = bus
        if bus.kind != ISOLATED:
            _check_numbers(bus, f"bus {bus.id[:60]}")
            if bus.voltage <= 0:
                raise InputError(
                    f"Bus {bus.id} has the voltage {bus.voltage:g}. Give a positive VM, such as 1."
                )
    if isolated := [bus.id for bus in rows if bus.kind == ISOLATED]:
        notes.append(
            f"Dropped the buses that are isolated or out of service, with all that is attached: "
            f"{listed(isolated, 10)}."
        )
    return buses


def _generators(grid: Grid, buses: dict[str, Bus], notes: list[str]) -> tuple[Generator, ...]:
    running = []
    for row, generator in enumerate(grid.generators, 1):
        if generator.in_service and _is_live(generator.bus, buses, f"Generator {row}"):
            _check_numbers(generator, f"generator {row} (bus {generator.bus})")
            set_point = generator.voltage if (generator.voltage or 0) > 0 else None
            running.append(generator._replace(voltage=set_point, size=max(generator.size, 0.0)))
    if off := [f"bus {generator.bus}" for generator in grid.generators if not generator.in_service]:
        notes.append(f"Dropped {plural(len(off), 'generator')} out of service, at {listed(off, 10)}.")
    return tuple(running)


def _dc_terminals(grid: Grid, buses: dict[str, Bus], notes: list[str]) -> tuple[Generator, ...]:
    terminals, taken, off = [], [], []
    generating = {g.bus for g in grid.generators if g.in_service and (g.voltage or 0) > 0}
    generating &= {bus.id for bus in grid.buses if bus.kind != PQ}
    for line in grid.dc_lines:
        name = f"{line.source}–{line.target}"
        ends = (line.source, line.target)
        if not line.in_service or not all(_is_live(end, buses, f"The DC line {name}") for end in ends):
            off.append(name)
            continue
        _check_numbers(line, f"the DC line {name}")
        taken.append(f"{name} ({line.sent:.6g} MW sent, {line.received:.6g} MW received)")
        voltages = (line.source_voltage, line.target_voltage)
        for end, output, voltage in zip(ends, (-line.sent, line.received), voltages, strict=True):
            holds = (voltage or 0) > 0
            # A converter that holds no voltage gives no reactive power; what another can give is not known.
            limit = None if holds else 0.0
            # As in MATPOWER, a generator at the same bus has the last word on its voltage.
            terminal = Generator(end, output, voltage=voltage if holds and end not in generating else None)
            terminals.append(terminal._replace(min_reactive=limit, max_reactive=limit))
            if holds and buses[end].kind == PQ:
                buses[end] = buses[end]._replace(kind=PV)
    if taken:
        notes.append(f"Took each DC line as a pair of injections: {listed(taken, 10)}.")
    if off:
        notes.append(f"Dropped {plural(len(off), 'DC line')} out of service: {listed(off, 10)}.")
    return tuple(terminals)


def _branches(rows: Sequence[Branch], buses: dict[str, Bus], notes: list[str]) -> tuple[Branch, ...]:
    branches, loops = [], []
    for row, branch in enumerate(rows, 1):
        owner = f"Branch {branch.name[:120]} (row {row})"
        if not branch.in_service or not all([_is_live(end, buses, owner) for end in branch[:2]]):  # noqa: C419
            continue
        _check_numbers(branch, "b" + owner[1:])
        if branch.tap and not branch.tap >= 1e-6:
            raise InputError(
                f"{owner} has the tap ratio {branch.tap:g}. Give a positive ratio, or 0 for a line."
            )
        if branch.rating < 0:
            raise InputError(f"{owner} has the rating {branch.rating:g}. Give a positive one, or 0 for none.")
        if branch.source == branch.target:
            loops.append(branch.name)
        else:
            branches.append(branch if branch.tap else branch._replace(tap=1.0))
    if off := [branch.name for branch in rows if not branch.in_service]:
        notes.append(f"Dropped {branch_count(len(off))} out of service: {listed(off, 10)}.")
    if loops:
        notes.append(f"Dropped each branch that joins a bus to itself: {listed(loops, 10)}.")
    ratings = [branch.rating for branch in branches if branch.rating]
    if ratings and min(ratings) >= PLACEHOLDER_RATING and max(ratings) < 1.02 * min(ratings):
        notes.append(f"Took the rating of {ratings[0]:,.0f} MW on every branch to mean none.")
        return tuple(branch._replace(rating=0.0) for branch in branches)
    return tuple(branches)


def _closable(rows: Sequence[Branch], buses: dict[str, Bus]) -> tuple[Branch, ...]:
    """The branches out of service that would pass every check in service."""
    found: list[Branch] = []
    for branch in rows:
        with suppress(InputError):
            found += () if branch.in_service else _branches([branch._replace(in_service=True)], buses, [])
    return tuple(branch._replace(in_service=False) for branch in found)


def _typed_buses(grid: Grid, notes: list[str], doubts: list[str]) -> tuple[Bus, ...]:
    """MATPOWER's rule: only a bus with a running generator holds a voltage, or can be the reference."""
    stated = grid.at_buses("kind")
    running = np.zeros(len(stated), dtype=bool)
    running[[grid.index[generator.bus] for generator in grid.generators]] = True
    kinds = np.where(running & np.isin(stated, (PV, REFERENCE)), stated, PQ)
    # An island's slack: a running reference bus, else its first PV bus, else its largest generator.
    size = np.where(kinds == PQ, grid.generated("output"), 0)
    order = np.lexsort((stated != REFERENCE, -size, ~running, -kinds, grid.islands))
    slacks = order[np.unique(grid.islands[order], return_index=True)[1]]
    net = np.bincount(grid.islands, grid.at_buses("demand"))
    moved, unsupplied = [], []
    for island, slack in enumerate(slacks.tolist()):
        name = grid.buses[slack].id
        if running[slack] and stated[slack] != REFERENCE:
            moved.append(f"bus {name}")
        if not running[slack] and abs(net[island]) > 1e-6 and grid.generators:
            unsupplied.append(f"{net[island]:.6g} MW around bus {name}")
        if running[slack] or stated[slack] == REFERENCE:
            kinds[slack] = REFERENCE
    if dead := [grid.buses[i].id for i in np.flatnonzero((stated == REFERENCE) & (kinds != REFERENCE))]:
        notes.append(
            f"No generator runs at the reference bus {listed(map(quoted, dead))}, so it is no slack."
        )
    if moved:
        notes.append(
            f"An island without a running reference bus has a generator's as slack: {listed(moved)}."
        )
    if unsupplied:
        doubts.append(
            f"{UNSUPPLIED} ({listed(unsupplied)}). It is balanced as if "
            "one did. Put a generator or a branch in service there, or remove the island."
        )
    return tuple(bus._replace(kind=int(kind)) for bus, kind in zip(grid.buses, kinds, strict=True))
