"""PyPSA's components at one snapshot as a grid, as its own power flow reads them. PyPSA isn't needed."""

import csv
import importlib.util
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from torusflow.formats.grids.builder import GridBuilder, Section
from torusflow.formats.grids.frames import Row, Rows, Tables, cell_text, columns_of, frame_rows, rows_of
from torusflow.formats.importing.geography import map_positions, plane_positions
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed, plural, quoted
from torusflow.power.grid import PV, REFERENCE, Bus, DcLine, Generator, Grid, OwnSolution

BASE_MVA = 100.0
COMPONENTS = (
    *("buses", "lines", "transformers", "links", "processes", "line_types", "transformer_types"),
    *("generators", "loads", "storage_units", "stores", "shunt_impedances"),
)
VARYING = re.compile(r"p_set|q_set|p|p0|q0|v_ang|v_mag_pu(_set)?|s_max_pu|phase_shift(_opt)?|efficiency\d*")
SCENARIOS = "This network has scenarios. Choose one in PyPSA with get_scenario, and export that."


def is_pypsa(tables: Tables) -> bool:
    """Tables that only borrow its names for columns, with injections in the bus table, are not PyPSA's."""
    branches = any("bus0" in columns_of(tables, name) for name in ("lines", "transformers", "links"))
    attached = any("bus" in columns_of(tables, name) for name in ("generators", "loads"))
    own = set(columns_of(tables, "buses"))
    plain = "v_nom" in own and not own & {"p", "p_mw", "p_set", "load", "demand"}
    return branches and bool(own) and (attached or plain or "snapshots" in tables)


def snapshots(tables: Tables) -> list[str]:
    """The labels of the snapshots: from their own table, or else from any series."""
    columns = columns_of(tables, "snapshots")
    parts = [name for name in ("period", "timestep", "snapshot") if name in columns]
    series = (name for name in tables if name.partition("-")[0] in COMPONENTS and "-" in name)
    rows = rows_of(tables, "snapshots" if columns else next(series, ""))
    return [" ".join(_moment(row.text(part)) for part in parts) or _moment(row.name) for row in rows]


def _moment(label: str) -> str:
    """A workbook stores a time as days since 1899. No count of hours, and no year, is that large."""
    if not re.fullmatch(r"[2-7]\d{4}(\.\d+)?", label):
        return label
    return str(datetime(1899, 12, 30) + timedelta(seconds=round(float(label) * 86_400)))


def snapshot_position(labels: list[str], snapshot: Any) -> int:
    """A snapshot by its label, by enough of the label's start, or by its position from 0."""
    if snapshot is None:
        return 0
    wanted = " ".join(map(cell_text, snapshot)) if isinstance(snapshot, tuple) else cell_text(snapshot)
    wanted = re.sub(r"(?<=\d)T(?=\d)", " ", wanted)
    if wanted in labels:
        return labels.index(wanted)
    if wanted.isdecimal() and len(wanted) < 10 and int(wanted) < max(len(labels), 1):
        return int(wanted)
    # A day alone, or a time without its seconds, means the moment that it begins.
    for position, label in enumerate(labels):
        if label.startswith(wanted) and re.fullmatch(r"( 00)?(:00)*", label[len(wanted) :]):
            return position
    raise InputError(
        f"There is no snapshot {quoted(wanted)}. Give a position from 0 to {max(len(labels) - 1, 0)}, "
        f"or a label: {listed(map(quoted, labels), 3) or 'the network has none'}."
    )


def object_grid(network: Any, snapshot: Any = None) -> Grid:
    if not all(hasattr(network, name) for name in ("buses", "lines", "snapshots", "generators_t")):
        raise InputError(f"from_pypsa takes a PyPSA network, not a {type(network).__name__}.")
    if getattr(network, "has_scenarios", False):
        raise InputError("This network has scenarios. Choose one with its get_scenario method.")
    check_size(len(network.buses), len(network.lines))
    labels = [" ".join(map(str, at)) if isinstance(at, tuple) else str(at) for at in network.snapshots]
    position = snapshot_position(labels, snapshot)
    tables: dict[str, Rows] = {"network": [["name"], [network.name]]}
    for name in (name for name in COMPONENTS if hasattr(network, name)):
        tables[name] = frame_rows(name, getattr(network, name))
        for attribute, series in getattr(network, f"{name}_t", {}).items():
            if VARYING.fullmatch(attribute) and not series.empty:
                tables[f"{name}-{attribute}"] = frame_rows(name, series.iloc[position : position + 1])
    if isinstance(at := network.snapshots[position] if labels else None, tuple):
        tables["snapshots"] = [[None, "period"], [0, at[0]]]
    return snapshot_grid(tables, labels, position, chosen=snapshot is not None)


def snapshot_grid(tables: Tables, labels: list[str], position: int, chosen: bool) -> Grid:
    """The grid of tables whose series hold only the snapshot at this position."""
    check_size(len(tables["buses"]) - 1, len(tables.get("lines", ())) - 1)
    return _Reader(tables, 0, 1).read(labels, position, chosen)


def pypsa_grid(tables: Tables, snapshot: Any = None) -> Grid:
    if "scenario" in columns_of(tables, "buses"):
        raise InputError(SCENARIOS)
    check_size(len(tables["buses"]) - 1, len(tables.get("lines", ())) - 1)
    labels = snapshots(tables)
    position = snapshot_position(labels, snapshot)
    return _Reader(tables, position, len(labels)).read(labels, position, chosen=snapshot is not None)


class _Reader:
    def __init__(self, tables: Tables, position: int, count: int) -> None:
        self.tables, self.off, self.from_results = tables, list[str](), False
        self.series = {
            tuple(name.split("-", 1)): _at_snapshot(tables, name, position, count)
            for name in tables
            if name.partition("-")[0] in COMPONENTS and VARYING.fullmatch(name.partition("-")[2])
        }
        title = next((row.text("name") for row in rows_of(tables, "network")), "")
        self.grid = GridBuilder(BASE_MVA, "" if title == "Unnamed Network" else title[:100])
        self.kilovolts: dict[str, float] = {}
        self.other_buses: set[str] = set()
        self.types: dict[str, dict[str, Row]] = {}
        moment = list(rows_of(tables, "snapshots"))[position : position + 1]
        self.period = moment[0].number("period") if moment and moment[0].has("period") else None
        self.unbuilt: list[str] = []
        self.flows: dict[tuple[str, str], float] = defaultdict(float)
        self.is_outdated = False

    def read(self, labels: list[str], position: int, chosen: bool) -> Grid:
        try:
            for step in (self._buses, self._lines, self._transformers, self._generators, self._others):
                step()
            self._links()
        except (ZeroDivisionError, OverflowError):
            raise InputError("A value of the PyPSA network is far out of range. Check its units.") from None
        notes, doubts = self.grid.notes, self.grid.doubts
        if len(labels) > 1 and chosen:
            notes.append(f"Took the snapshot {quoted(labels[position])}.")
        elif len(labels) > 1 and self.series:
            doubts.append(
                f"Took the first of {len(labels):,} snapshots, {quoted(labels[0])}. To take another, "
                "choose it when you open the network (--snapshot on the command line)."
            )
        if self.from_results:
            notes.append("Where no p_set is given, took the dispatch from the network's results.")
        if self.off:
            notes.append(f"Dropped {plural(len(self.off), 'inactive component')}: {listed(self.off, 10)}.")
        if self.unbuilt:
            notes.append(
                f"Dropped what is not built yet or retired in {self.period:g}: {listed(self.unbuilt, 10)}."
            )
        self.grid.own_solution = self._own_solution()
        if unread := [str(row) for row in self._active("processes")]:
            doubts.append(f"These components are not modelled, and were left out: {listed(unread)}.")
        return self.grid.grid()

    def _active(self, table: str) -> Iterator[Row]:
        """Each active component, with the snapshot's values in place of the static ones."""
        series = {key[1]: values for key, values in self.series.items() if key[0] == table}
        for row in rows_of(self.tables, table):
            now = {attribute: values[row.name] for attribute, values in series.items() if row.name in values}
            if not row.flag("active", True):
                self.off.append(row.name)
            elif not self._exists(row):
                self.unbuilt.append(row.name)
            else:
                yield Row(f"{table} entry", row.name, {**row.cells, **now})

    def _exists(self, row: Row) -> bool:
        """Years count only in a network with investment periods."""
        built = row.number("build_year", 0)
        return self.period is None or built <= self.period < built + row.number("lifetime", math.inf)

    def _own_solution(self) -> OwnSolution:
        """After a linear solve PyPSA's angles leave the shifts out, so its flows are compared."""
        if not any(
            key[1] == "q0" and any(map(float, values.values())) for key, values in self.series.items()
        ):
            return OwnSolution(
                flows=self.flows if any(self.flows.values()) else {}, is_outdated=self.is_outdated
            )
        voltages = {
            row.name: (row.number("v_mag_pu", 1), math.degrees(row.number("v_ang", 0)))
            for row in self._active("buses")
        }
        return OwnSolution(voltages, is_outdated=self.is_outdated)

    def _attached(self, table: str) -> list[tuple[Row, str]]:
        rows = [row for row in self._active(table) if row.text("bus") not in self.other_buses]
        return [(row, self.grid.bus(row.text("bus"), row)) for row in rows]

    def _powers(self, rows: list[Row], result: str = "p") -> list[float]:
        """Each p_set, or else what an optimisation found. Older versions write 0 where none is set."""
        any_set = any(row.number("p_set", 0) for row in rows)
        solved = [row.has(result) and not (any_set and row.has("p_set")) for row in rows]
        powers = [row.number(result if use else "p_set", 0) for row, use in zip(rows, solved, strict=True)]
        self.from_results |= any(use and power for use, power in zip(solved, powers, strict=True))
        self.is_outdated |= any(
            row.has(result) and row.text("control") != "Slack" and abs(row.number(result) - power) > 1e-3
            for row, power in zip(rows, powers, strict=True)
        )
        return powers

    def _buses(self) -> None:
        branches = [row for table in ("lines", "transformers") for row in rows_of(self.tables, table)]
        wired = {row.text(end) for row in branches for end in ("bus0", "bus1")}
        rows = []
        for row in self._active("buses"):
            carrier = row.text("carrier", "AC")
            if carrier == "AC" or (row.name in wired and carrier != "DC"):
                rows.append(row)
            else:
                self.other_buses.add(row.name)
        xs, ys = ([row.number(axis, 0) for row in rows] for axis in "xy")
        on_earth = all(abs(x) <= 360 and abs(y) <= 90 for x, y in zip(xs, ys, strict=True))
        for row, x, y in zip(
            rows, *(map_positions(ys, xs) if on_earth else plane_positions(xs, ys)), strict=True
        ):
            self.grid.add_bus(Bus(row.name, voltage=row.positive("v_mag_pu_set", 1), x=x, y=y))
            self.kilovolts[row.name] = row.positive("v_nom", None if "v_nom" in row.cells else 1)
        if self.other_buses:
            self.grid.notes.append(
                f"Left out the buses whose carrier is not AC: {listed(sorted(self.other_buses))}. "
                "A link to one of them is an injection."
            )

    def _ends(self, table: str) -> Iterator[tuple[Row, str, str]]:
        for row in self._active(table):
            if not {row.text("bus0"), row.text("bus1")} <= self.other_buses:
                ends = self.grid.bus(row.text("bus0"), row), self.grid.bus(row.text("bus1"), row)
                self.flows[ends] += row.number("p0", 0)
                yield row, *ends

    def _type(self, row: Row, table: str) -> Row | None:
        """A branch's standard type. Without one, or without PyPSA's table of them, its own values count."""
        if not row.text("type"):
            return None
        if table not in self.types:
            known = [*rows_of({table: _standard_types(table)}, table), *rows_of(self.tables, table)]
            self.types[table] = {kind.name: kind for kind in known}
        if row.text("type") not in self.types[table] and not row.number("x", 0):
            raise InputError(
                f"The {row} has the type {quoted(row.text('type'))}, which the file doesn't define. "
                "Export the network with export_standard_types=True, or install PyPSA beside torusflow."
            )
        return self.types[table].get(row.text("type"))

    def _lines(self) -> None:
        for row, source, target in self._ends("lines"):
            series, shunt = _own_values(row)
            if kind := self._type(row, "line_types"):
                length, parallel = row.number("length", 0), row.number("num_parallel", 1)
                if not parallel:
                    self.off.append(row.name)
                    continue
                series = complex(kind.number("r_per_length"), kind.number("x_per_length")) * length / parallel
                farads = kind.number("c_per_length", 0) * 1e-9 * length * parallel
                shunt = complex(shunt.real, 2 * math.pi * kind.number("f_nom", 50) * farads)
            ohms = self.kilovolts[source] ** 2 / BASE_MVA
            section = Section(series / ohms, shunt * ohms / 2, shunt * ohms / 2)
            self.grid.add_branch(source, target, section, rating=_rating(row, row.number("s_nom", 0)))

    def _transformers(self) -> None:
        for row, source, target in self._ends("transformers"):
            series, shunt = _own_values(row)
            tap, parallel = row.number("tap_ratio", 1) or 1.0, 1.0
            if kind := self._type(row, "transformer_types"):
                parallel, real = row.positive("num_parallel", 1), kind.number("vscr")
                series = complex(real, math.sqrt(max(kind.number("vsc") ** 2 - real**2, 0))) / 100 / parallel
                iron = kind.number("pfe", 0) / 1000 / kind.positive("s_nom")
                shunt = (
                    complex(iron, -math.sqrt(max((kind.number("i0", 0) / 100) ** 2 - iron**2, 0))) * parallel
                )
                steps = row.number("tap_position", 0) - kind.number("tap_neutral", 0)
                tap = 1 + steps * kind.number("tap_step", 0) / 100
            rated = kind or row
            scale = BASE_MVA / rated.positive("s_nom")
            if rated.number("tap_side", 0):  # Seen from the other side, the impedance grows with the square.
                scale, tap = scale * tap**2, 1 / tap
            series, shunt = series * scale, shunt / scale
            is_tee = row.text("model", "t") == "t"
            section = (
                Section.of_tee(series / 2, series / 2, shunt)
                if is_tee
                else Section(series, shunt / 2, shunt / 2)
            )
            shift, rating = rated.number("phase_shift", 0), _rating(row, rated.number("s_nom") * parallel)
            if row.number("phase_shift_min", 0) < row.number("phase_shift_max", 0):
                shift = self._optimised_shift(row, shift)
            plain = series.imag if is_tee and shunt else None
            self.grid.add_branch(
                source, target, section, tap=tap, shift=shift, rating=rating, lossless_reactance=plain
            )

    def _optimised_shift(self, row: Row, fixed: float) -> float:
        if row.has("phase_shift_opt"):
            self.grid.notes.append(f"Took the optimised phase shift of the transformer {row.name}.")
            return row.number("phase_shift_opt")
        # An optimum of zero is left out of the file.
        return 0.0 if row.has("p0") and not row.has("q0") else fixed

    def _generators(self) -> None:
        attached, islands = self._attached("generators"), self.grid.islands()
        outputs = self._powers([row for row, _ in attached])
        slacks: dict[int, str] = {}
        for (row, bus), output in zip(attached, outputs, strict=True):
            sign, size = row.number("sign", 1), row.number("p_nom_opt", 0) or row.number("p_nom", 0)
            size = size * sign if math.isfinite(size) else 0.0
            self.grid.generators.append(
                Generator(bus, sign * output, sign * row.number("q_set", 0), size=size)
            )
            if row.text("control") == "PV" or (row.text("control") == "Slack" and islands[bus] in slacks):
                self.grid.change(bus, kind=PV)
            elif row.text("control") == "Slack":
                slacks[islands[bus]] = bus
        # Where no generator is named as the slack, PyPSA takes the island's first.
        for bus in ({islands[bus]: bus for _, bus in reversed(attached)} | slacks).values():
            self.grid.change(bus, kind=REFERENCE)
        if len(attached) > len(set(islands.values())) and not any(outputs):
            self.grid.doubts.append(
                "No generator has a p_set or a result, so the network states no dispatch: the balance rule "
                "alone decides who supplies the demand. Set p_set, or optimise the network first."
            )

    def _others(self) -> None:
        for table, sign in {"loads": -1, "storage_units": 1, "stores": 1}.items():
            attached = self._attached(table)
            for (row, bus), power in zip(attached, self._powers([row for row, _ in attached]), strict=True):
                self.grid.draw(bus, -row.number("sign", sign) * complex(power, row.number("q_set", 0)))
        for row, bus in self._attached("shunt_impedances"):
            scale = self.kilovolts[bus] ** 2
            self.grid.add(bus, conductance=row.number("g", 0) * scale, susceptance=row.number("b", 0) * scale)
        demand = sum(abs(bus.demand) for bus in self.grid.buses.values()) / BASE_MVA
        reactance = min((abs(branch.reactance) for branch in self.grid.branches), default=0)
        if set(self.kilovolts.values()) == {1.0} and demand * reactance > 10:
            self.grid.doubts.append(
                "The units look mismatched: no bus has a v_nom, so reactances in ohms are taken at 1 kV, "
                "as PyPSA takes them. Give each bus its v_nom."
            )

    def _links(self) -> None:
        rows = list(self._active("links"))
        for row, sent in zip(rows, self._powers(rows, "p0"), strict=True):
            ports = [
                column[3:] for column in row.cells if re.fullmatch(r"bus\d+", column) and row.has(column)
            ]
            drawn = {
                port: sent
                if port == "0"
                else -sent * row.number(f"efficiency{'' if port == '1' else port}", 1)
                for port in ports
                if row.text(f"bus{port}") not in self.other_buses
            }
            buses = {port: self.grid.bus(row.text(f"bus{port}"), row) for port in drawn}
            if drawn.keys() == {"0", "1"}:
                self.grid.dc_lines.append(DcLine(buses["0"], buses["1"], sent, -drawn["1"]))
            else:
                for port, power in drawn.items():
                    self.grid.draw(buses[port], power)


def _own_values(row: Row) -> tuple[complex, complex]:
    """A branch's series impedance and shunt admittance. Only a standard type can stand in for its x."""
    reactance = row.number("x", 0 if row.text("type") else None)
    return complex(row.number("r", 0), reactance), complex(row.number("g", 0), row.number("b", 0))


def _rating(row: Row, size: float) -> float:
    rating = (row.number("s_nom_opt", 0) or size) * row.number("s_max_pu", 1)
    return rating if math.isfinite(rating) else 0.0


def _at_snapshot(tables: Tables, name: str, position: int, count: int) -> dict[str, Any]:
    body = [cells for cells in tables[name][1:] if any(map(cell_text, cells))]
    if len(body) != count:
        raise InputError(
            f"The series {quoted(name)} has {plural(len(body), 'row')} for {plural(count, 'snapshot')}. "
            "Give it a row for each snapshot, in their order."
        )
    pairs = zip(columns_of(tables, name)[1:], body[position][1:] if body else (), strict=False)
    return {column: value for column, value in pairs if cell_text(value)}


def _standard_types(table: str) -> Rows:
    """PyPSA leaves its own types out of its files. If it is installed, they are read from it."""
    spec = importlib.util.find_spec("pypsa")
    for path in (
        Path(spec.origin).parent.glob(f"**/standard_types/{table}.csv") if spec and spec.origin else ()
    ):
        return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    return []
