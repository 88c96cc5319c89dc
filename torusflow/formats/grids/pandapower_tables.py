"""pandapower's element tables as a grid, as its own power flow reads them. pandapower isn't needed."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from torusflow.formats.document import parse_json
from torusflow.formats.grids.builder import GridBuilder, Section
from torusflow.formats.grids.frames import Row, Rows, Tables, columns_of, frame_rows, rows_of
from torusflow.formats.grids.pandapower_runs import Options, own_solution
from torusflow.formats.grids.pandapower_transformers import three_windings, two_windings
from torusflow.formats.importing.geography import map_positions, plane_positions
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed, plural
from torusflow.power.grid import ISOLATED, PV, REFERENCE, UNLIMITED, Bus, DcLine, Generator, Grid

_READ = (
    *("bus", "bus_geodata", "switch", "line", "trafo", "trafo3w", "impedance", "dcline", "controller"),
    *("ext_grid", "gen", "sgen", "load", "storage", "motor", "shunt", "ward", "xward"),
    *("asymmetric_load", "asymmetric_sgen", "res_bus", "res_load", "res_sgen", "res_gen", "res_storage"),
)
_UNREAD = ("tcsc", "svc", "ssc", "vsc", "vsc_stacked", "vsc_bipolar", "line_dc", "load_dc", "source_dc")
_SETTINGS = ("name", "f_hz", "sn_mva")
_CHARACTERISTICS = ("tap_dependency_table", "tap_dependent_impedance", "step_dependency_table")
# pandapower's stand-in for an unlimited output.
_UNLIMITED = 1e8


def is_pandapower(tables: Tables) -> bool:
    marks = {"line": "x_ohm_per_km", "trafo": "hv_bus", "impedance": "xft_pu"}
    has_branches = any(mark in columns_of(tables, name) for name, mark in marks.items())
    # Its first column is the index, which has no title.
    return has_branches and "vn_kv" in columns_of(tables, "bus") and not columns_of(tables, "bus")[0]


def object_tables(net: Any) -> Tables:
    if not isinstance(net, Mapping) or not hasattr(net.get("bus"), "itertuples"):
        raise InputError(f"from_pandapower takes a pandapower network, not a {type(net).__name__}.")
    check_size(len(net["bus"]), 0)
    frames = {name: net[name] for name in (*_READ, *_UNREAD) if hasattr(net.get(name), "itertuples")}
    return {name: frame_rows(name, frame) for name, frame in frames.items()} | _parameters(net)


def json_tables(text: str) -> Tables:
    """The tables of `pandapower.to_json`. The classes that the file names are never imported."""
    try:
        net = parse_json(text)
        net = net.get("_object", net)
        net = parse_json(net) if isinstance(net, str) else net
        tables = {name: _json_rows(net[name]) for name in (*_READ, *_UNREAD) if name in net}
    except (AttributeError, LookupError, TypeError):
        raise InputError(
            "This pandapower file is damaged, or from before pandapower 2. Open it in pandapower, "
            "and save it again with to_json."
        ) from None
    return tables | _parameters(net)


def _json_rows(entry: Any) -> Rows:
    frame = parse_json(entry["_object"]) if isinstance(entry["_object"], str) else entry["_object"]
    if entry.get("orient", "split") == "columns":
        index = list(next(iter(frame.values()), ()))
        return [[None, *frame], *([key, *(column[key] for column in frame.values())] for key in index)]
    rows = zip(frame["index"], frame["data"], strict=False)
    return [[None, *frame["columns"]], *([key, *cells] for key, cells in rows)]


def _parameters(net: Mapping[str, Any]) -> dict[str, Rows]:
    values = (net.get(key) for key in _SETTINGS)
    plain = [value.get("_object") if isinstance(value, dict) else value for value in values]
    options = net.get("user_pf_options")
    options = options if isinstance(options, Mapping) else {}
    return {
        "parameters": [[None, *_SETTINGS], [0, *plain]],
        "user_pf_options": [[None, *options], [0, *options.values()]],
    }


def pandapower_grid(tables: Tables) -> Grid:
    if any("p_kw" in columns_of(tables, name) for name in ("load", "gen", "sgen")):
        raise InputError(
            "This network is from pandapower 1, in kW. Open it in pandapower, and save it again."
        )
    check_size(len(tables.get("bus", ())) - 1, len(tables.get("line", ())) - 1)
    reader = _Reader(tables)
    try:
        reader.read()
    except (ZeroDivisionError, OverflowError):
        raise InputError("A value of the pandapower network is far out of range. Check its units.") from None
    return reader.grid.grid()


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        given = list(rows_of(tables, "parameters"))
        # A workbook before pandapower 2.4 has a row for each parameter.
        by_row = {row.name: row.cells.get("parameter") for row in given if "parameter" in row.cells}
        settings = Row("network", "", by_row or (given[0].cells if given else {}))
        self.hertz = settings.positive("f_hz", 50)
        self.grid = GridBuilder(settings.positive("sn_mva", 1), settings.text("name")[:100])
        self.kilovolts: dict[str, float] = {}
        self.open: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.off: list[str] = []
        self.options = Options(tables)

    def read(self) -> None:
        for step in (self._buses, self._switches, self._lines, self._transformers, self._impedances):
            step()
        for step in (self._generators, self._demands, self._shunts, self._dc_lines, self._unsupplied):
            step()
        self._report()
        self.options.report(self.grid)
        self.grid.own_solution = own_solution(self.tables)

    def _running(self, table: str) -> Iterator[Row]:
        for row in rows_of(self.tables, table):
            if row.flag("in_service", True):
                yield row
            else:
                self.off.append(str(row))

    def _at(self, row: Row, column: str = "bus") -> str:
        return self.grid.bus(row.text(column), row)

    def _is_dead(self, bus: str) -> bool:
        return self.grid.buses[bus].kind == ISOLATED

    def _ohms(self, bus: str) -> float:
        """One unit of impedance at this bus."""
        return self.kilovolts[bus] ** 2 / self.grid.base_mva

    def _buses(self) -> None:
        rows = list(rows_of(self.tables, "bus"))
        old = {row.name: (row.number("x", math.nan), row.number("y", math.nan)) for row in self._geodata()}
        places = [_place(row) or old.get(row.name, (math.nan, math.nan)) for row in rows]
        xs, ys = [x for x, _ in places], [y for _, y in places]
        on_earth = not any(abs(x) > 180 or abs(y) > 90 for x, y in places)
        positions = map_positions(ys, xs) if on_earth else plane_positions(xs, ys)
        for row, x, y in zip(rows, *positions, strict=True):
            bus = Bus(row.name, name=row.text("name"), x=x, y=y, base_kv=row.positive("vn_kv"))
            if 0 <= row.number("min_vm_pu", -1) < row.number("max_vm_pu", 0):
                bus = bus._replace(min_voltage=row.number("min_vm_pu"), max_voltage=row.number("max_vm_pu"))
            self.grid.add_bus(bus if row.flag("in_service", True) else bus._replace(kind=ISOLATED))
            self.kilovolts[row.name] = row.positive("vn_kv")

    def _geodata(self) -> Iterator[Row]:
        return rows_of(self.tables, "bus_geodata")

    def _switches(self) -> None:
        resisting, fused, opened = [], [], []
        for row in rows_of(self.tables, "switch"):
            if not row.flag("closed", True):
                self.open[row.text("et"), row.text("element")].add(row.text("bus"))
                opened.append(row.name)
            elif row.text("et") == "b" and row.number("z_ohm", 0) > 0:
                resisting.append(row)
            elif row.text("et") == "b":
                first, second = sorted(
                    (self._at(row), self._at(row, "element")), key=lambda id: (len(id), id)
                )
                if first != second and not self._is_dead(first) and not self._is_dead(second):
                    self.grid.join(first, second)
                    fused.append(f"{second} into {first}")
        for row in resisting:
            section = Section(row.number("z_ohm") / self._ohms(self._at(row)) * self.options.switch_phase)
            self.grid.add_branch(self._at(row), self._at(row, "element"), section)
        if fused:
            self.grid.notes.append(f"Merged the buses that a closed switch joins: {listed(fused, 10)}.")
        if opened:
            self.grid.notes.append(f"No power passes the open switches: {listed(opened, 10)}.")

    def _open_ends(self, kind: str, row: Row, columns: tuple[str, ...]) -> list[int]:
        return [end for end, column in enumerate(columns) if row.text(column) in self.open[kind, row.name]]

    def _lines(self) -> None:
        for row in self._running("line"):
            columns = ("from_bus", "to_bus")
            source, target = ends = [self._at(row, column) for column in columns]
            length, parallel, ohms = row.number("length_km"), row.positive("parallel", 1), self._ohms(source)
            series = complex(self.options.resistance(row), row.number("x_ohm_per_km")) * length / parallel
            charging = 2 * math.pi * self.hertz * row.number("c_nf_per_km", 0) * 1e-9
            half = complex(row.number("g_us_per_km", 0) * 1e-6, charging) * length * parallel * ohms / 2
            current = row.number("max_i_ka", 0) * row.number("df", 1) * parallel
            rating = math.sqrt(3) * self.kilovolts[source] * current
            cut = {*self._open_ends("l", row, columns), *(i for i in (0, 1) if self._is_dead(ends[i]))}
            section = Section(series / ohms, half, half)
            self.grid.add_branch(source, target, section, cut, rating=_limited(rating))

    def _transformers(self) -> None:
        base, is_tee = self.grid.base_mva, self.options.is_tee
        for row in self._running("trafo"):
            columns, winding = ("hv_bus", "lv_bus"), two_windings(self.options.transformer(row))
            high, low = (self._at(row, column) for column in columns)
            if not self._is_dead(high) and not self._is_dead(low):
                section, turns = winding.branch(self.kilovolts[high], self.kilovolts[low], base, is_tee)
                cut, rating = self._open_ends("t", row, columns), winding.size * row.number("df", 1)
                self.grid.add_branch(high, low, section, cut, rating=_limited(rating), **turns)
        for row in self._running("trafo3w"):
            star = self._inner_bus(f"{row} star", self._at(row, "hv_bus"))
            for side, winding in three_windings(self.options.transformer(row)).items():
                outer = self._at(row, f"{side}_bus")
                high, low = (outer, star) if side == "hv" else (star, outer)
                section, turns = winding.branch(self.kilovolts[high], self.kilovolts[low], base, is_tee)
                cut = [int(side != "hv")] if self._open_ends("t3", row, (f"{side}_bus",)) else []
                if not self._is_dead(outer):
                    self.grid.add_branch(high, low, section, cut, rating=winding.size, **turns)

    def _inner_bus(self, name: str, beside: str) -> str:
        self.grid.add_bus(Bus(name))
        self.kilovolts[name] = self.kilovolts[beside]
        return name

    def _impedances(self) -> None:
        for row in self._running("impedance"):
            scale = self.grid.base_mva / row.positive("sn_mva")
            forth, back = (
                complex(row.number(f"r{way}_pu"), row.number(f"x{way}_pu")) for way in ("ft", "tf")
            )
            ends = (complex(row.number(f"g{end}_pu", 0), row.number(f"b{end}_pu", 0)) / scale for end in "ft")
            self.grid.add_branch(
                self._at(row, "from_bus"), self._at(row, "to_bus"), Section(forth * scale, *ends)
            )
            if abs(forth - back) > 1e-6 * abs(forth):
                self.grid.doubts.append(
                    f"The {row} differs by direction. Its forward value is taken for both."
                )

    def _holds(self, bus: str, kind: int) -> None:
        self.grid.change(bus, kind=max(kind, self.grid.buses[bus].kind))

    def _generators(self) -> None:
        for table in ("sgen", "gen"):
            for row in self._running(table):
                bus, scaling = self._at(row), row.number("scaling", 1)
                output, reactive = row.number("p_mw") * scaling, row.number("q_mvar", 0) * scaling
                size = _limited(row.number("max_p_mw", 0)) or row.number("sn_mva", output)
                voltage = row.positive("vm_pu", 1) if table == "gen" else None
                limits = _reactive_limits(row) if table == "gen" else (reactive, reactive)
                self.grid.generators.append(Generator(bus, output, reactive, voltage, size, True, *limits))
                if table == "gen":
                    self._holds(bus, REFERENCE if row.flag("slack", False) else PV)
        for row in self._running("ext_grid"):
            bus, size = self._at(row), _limited(row.number("max_p_mw", 0))
            voltage, limits = row.positive("vm_pu", 1), _reactive_limits(row)
            self.grid.generators.append(Generator(bus, None, 0.0, voltage, size, True, *limits))
            self._holds(bus, REFERENCE)
            self.grid.change(bus, angle=row.number("va_degree", 0) * self.options.has_shifts)

    def _demands(self) -> None:
        for table, sign in {"load": 1, "storage": 1, "asymmetric_load": 1, "asymmetric_sgen": -1}.items():
            phases = ("_a", "_b", "_c") if table.startswith("asymmetric") else ("",)
            for row in self._running(table):
                power = sum(complex(row.number(f"p{x}_mw"), row.number(f"q{x}_mvar", 0)) for x in phases)
                self.grid.draw(self._at(row), sign * power * row.number("scaling", 1))
        for row in self._running("motor"):
            active = row.number("pn_mech_mw") * row.number("loading_percent", 100) * row.number("scaling", 1)
            factor = complex(1, math.tan(math.acos(min(row.positive("cos_phi"), 1))))
            self.grid.draw(self._at(row), active / row.positive("efficiency_percent", 100) * factor)

    def _shunts(self) -> None:
        for row in self._running("shunt"):
            bus = self._at(row)
            scale = (
                row.number("step", 1)
                * (self.kilovolts[bus] / row.positive("vn_kv", self.kilovolts[bus])) ** 2
            )
            self.grid.add(
                bus, conductance=row.number("p_mw", 0) * scale, susceptance=-row.number("q_mvar", 0) * scale
            )
        for row in (*self._running("ward"), *self._running("xward")):
            bus = self._at(row)
            self.grid.draw(bus, complex(row.number("ps_mw", 0), row.number("qs_mvar", 0)))
            self.grid.add(bus, conductance=row.number("pz_mw", 0), susceptance=-row.number("qz_mvar", 0))
            if row.table == "xward":
                source = self._inner_bus(f"{row} source", bus)
                self._holds(source, PV)
                self.grid.generators.append(Generator(source, voltage=row.positive("vm_pu")))
                impedance = complex(row.number("r_ohm"), row.number("x_ohm")) / self._ohms(bus)
                self.grid.add_branch(bus, source, Section(impedance))

    def _dc_lines(self) -> None:
        for row in self._running("dcline"):
            start, end = ("from", "to") if row.number("p_mw") > 0 else ("to", "from")
            sent = abs(row.number("p_mw"))
            received = sent * (1 - row.number("loss_percent", 0) / 100) - row.number("loss_mw", 0)
            ends = self._at(row, f"{start}_bus"), self._at(row, f"{end}_bus")
            voltages = row.number(f"vm_{start}_pu", 1), row.number(f"vm_{end}_pu", 1)
            self.grid.dc_lines.append(DcLine(*ends, sent, received, True, *voltages))

    def _unsupplied(self) -> None:
        """pandapower leaves out every island that has no external grid or slack generator."""
        islands, buses = self.grid.islands(), self.grid.buses
        supplied = {islands[bus.id] for bus in buses.values() if bus.kind == REFERENCE}
        cut_off = [bus for bus in buses.values() if islands[bus.id] not in supplied and bus.kind != ISOLATED]
        if supplied and cut_off:
            for bus in cut_off:
                self.grid.change(bus.id, kind=ISOLATED)
            self.grid.notes.append(
                f"No slack reaches {listed((bus.id for bus in cut_off), 10)}, with a demand of "
                f"{sum(bus.demand for bus in cut_off):.6g} MW. As in pandapower, they are left out."
            )

    def _report(self) -> None:
        notes, doubts = self.grid.notes, self.grid.doubts
        if self.off:
            notes.append(
                f"Dropped {plural(len(self.off), 'element')} out of service: {listed(self.off, 10)}."
            )
        if unread := [str(row) for table in _UNREAD for row in self._running(table)]:
            doubts.append(f"These elements are not modelled, and were left out: {listed(unread)}.")
        rows = [row for table in ("trafo", "trafo3w", "shunt") for row in self._running(table)]
        if tabled := [str(row) for row in rows if any(row.flag(mark, False) for mark in _CHARACTERISTICS)]:
            doubts.append(
                f"Characteristic tables are not read, so the rated values stand for {listed(tabled)}."
            )
        loads = self._running("load")
        if varying := [
            r.name for r in loads if any(r.number(c, 0) for c in r.cells if c.startswith("const_"))
        ]:
            notes.append(f"Took each load that depends on its voltage at its rated power: {listed(varying)}.")
        if any(self._running("controller")):
            notes.append("The controllers were not run: taps and set points are as saved.")


def _reactive_limits(row: Row) -> tuple[float | None, float | None]:
    low, high = (
        min(max(row.number(column), -UNLIMITED), UNLIMITED) if row.has(column) else None
        for column in ("min_q_mvar", "max_q_mvar")
    )
    return low, high


def _limited(value: float) -> float:
    return value if value < _UNLIMITED else 0.0


def _place(row: Row) -> tuple[float, float] | None:
    """A bus's GeoJSON point, which a workbook holds as JSON inside JSON."""
    point = row.cells.get("geo")
    try:
        for _ in range(2):
            point = json.loads(point) if isinstance(point, str) else point
        x, y = point["coordinates"][:2]  # type: ignore[index]
        return float(x), float(y)
    except (LookupError, TypeError, ValueError, RecursionError):
        return None
