"""A PSS/E case's records as a grid, as PSS/E's own power flow takes them."""

from collections.abc import Iterator

from torusflow.formats.grids.builder import GridBuilder, Section
from torusflow.formats.grids.frames import Row
from torusflow.formats.grids.psse.dc_lines import converter_power, terminals
from torusflow.formats.grids.psse.records import Records
from torusflow.formats.grids.psse.transformers import add_transformer
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed
from torusflow.power.grid import ISOLATED, PQ, PV, REFERENCE, Bus, DcLine, Generator, Grid, OwnSolution

# PSS/E's default for a limit, which stands for none.
_NO_LIMIT = 9_999
# A switch's reactance, and the mode of a renewable machine that holds its power factor.
_SWITCH_REACTANCE, _FIXED_POWER_FACTOR = 1e-4, 3


def psse_grid(records: Records) -> Grid:
    check_size(len(records.tables["bus"]), len(records.tables["acline"]))
    reader = _Reader(records)
    try:
        reader.read()
    except (ZeroDivisionError, OverflowError):
        raise InputError("A value of the PSS/E case is far out of range. Check its units.") from None
    return reader.grid.grid()


class _Reader:
    def __init__(self, records: Records) -> None:
        self.records, self.tables = records, records.tables
        self.grid = GridBuilder(records.base_mva, " ".join(records.title.split())[:100])
        # The voltage at which each bus runs: its generator's set point, or else the stored one.
        self.voltages: dict[str, float] = {}

    def read(self) -> None:
        for step in (self._buses, self._generators, self._loads, self._shunts, self._branches):
            step()
        self._dc_lines()
        self.grid.own_solution = OwnSolution.of_buses(self.grid.buses.values(), is_plain=False)
        if self.records.unread:
            self.grid.doubts.append(
                "These sections of the RAW file are not modelled, and were left out: "
                f"{listed(self.records.unread)}."
            )

    def _at(self, row: Row, field: str = "ibus") -> str:
        # A minus sign before a bus number only marks the metered end.
        return self.grid.bus(_number(row, field), row)

    def _running(self, table: str) -> Iterator[Row]:
        return (row for row in self.tables[table] if row.number("stat", 1))

    def _buses(self) -> None:
        for row in self.tables["bus"]:
            kind, low, high = row.number("ide", PQ), row.number("nvlo", 0), row.number("nvhi", 0)
            bus = Bus(
                _number(row, "ibus"),
                conductance=row.number("gl", 0),
                susceptance=row.number("bl", 0),
                voltage=row.number("vm", 1) or 1.0,
                angle=row.number("va", 0),
                kind=int(abs(kind)) if abs(kind) in (PV, REFERENCE, ISOLATED) else PQ,
                name=row.text("name"),
                base_kv=row.number("baskv", 0),
            )
            if bus.kind != ISOLATED and not 0.1 < bus.voltage < 3:
                raise InputError(
                    f"The {row} gives bus {bus.id} the voltage {bus.voltage:g} per unit. Mend it, or correct "
                    "the revision in the first line, which decides the order of the fields."
                )
            self.grid.add_bus(bus._replace(min_voltage=low, max_voltage=high) if 0 <= low < high else bus)
            self.voltages[bus.id] = bus.voltage
        if self.records.is_change:
            if all(bus.kind != REFERENCE for bus in self.grid.buses.values()):
                raise InputError(
                    "This RAW file only lists changes to another case (IC = 1), with no swing bus. "
                    "Save the whole case."
                )
            self.grid.notes.append("The file is marked as changes to a case (IC = 1), but holds a whole one.")

    def _generators(self) -> None:
        regulating, on_load_buses = set(), []
        for row in self.tables["generator"]:
            bus, running = self._at(row), row.number("stat", 1) != 0
            kind, output, reactive = self.grid.buses[bus].kind, row.number("pg", 0), row.number("qg", 0)
            low, high = row.number("qb", -_NO_LIMIT), row.number("qt", _NO_LIMIT)
            if row.number("wmod", 0) == _FIXED_POWER_FACTOR:
                low = high = reactive
            is_fixed = low == high and kind != REFERENCE
            # A set point for another bus leaves its own at the voltage that the file states.
            is_local = not is_fixed and _number(row, "ireg", "0") in ("0", bus)
            size = row.number("pt", _NO_LIMIT)
            generator = Generator(
                bus,
                output,
                high if is_fixed else reactive,
                row.number("vs", 1) if is_local else None,
                size if size < _NO_LIMIT else output,
                running,
            )
            least = row.number("pb", 0)
            generator = generator._replace(min_output=least * (least > -_NO_LIMIT))
            self.grid.generators.append(
                generator._replace(min_reactive=low, max_reactive=high) if low <= high else generator
            )
            if running and kind == PQ:
                on_load_buses.append(f"{output:.6g} MW at bus {bus}")
            elif running and not is_fixed:
                regulating.add(bus)
                self.voltages[bus] = generator.voltage or self.voltages[bus]
        fixed = {g.bus for g in self.grid.generators if g.in_service} - regulating
        if fixed_buses := [id for id, bus in self.grid.buses.items() if id in fixed and bus.kind == PV]:
            for bus in fixed_buses:
                self.grid.change(bus, kind=PQ)
            self.grid.notes.append(
                "A generator with QT = QB gives that reactive power and holds no voltage: "
                f"at bus {listed(fixed_buses, 10)}."
            )
        if on_load_buses:
            self.grid.doubts.append(
                "A machine in service stands on a load bus (type 1), and was counted: "
                f"{listed(on_load_buses, 10)}. "
                "PSS/E may ignore it. Give the bus type 2, or take the machine out of service."
            )

    def _loads(self) -> None:
        currents = []
        for row in self._running("load"):
            bus, current = self._at(row), complex(row.number("ip", 0), row.number("iq", 0))
            own = complex(row.number("dgenp", 0), row.number("dgenq", 0)) * bool(row.number("dgenm", 0))
            self.grid.draw(bus, complex(row.number("pl", 0), row.number("ql", 0)) - own)
            self.grid.draw(bus, current * self.voltages[bus])
            self.grid.add(bus, conductance=row.number("yp", 0), susceptance=row.number("yq", 0))
            currents += [bus] * bool(current)
        if currents:
            self.grid.notes.append(
                "Took each load of constant current at the voltage that the file states: "
                f"at bus {listed(currents, 10)}."
            )
        if off := sum(row.number("pl", 0) for row in self.tables["load"] if not row.number("stat", 1)):
            self.grid.notes.append(f"Dropped {off:.6g} MW of load that is out of service.")

    def _shunts(self) -> None:
        for row in self._running("fixshunt"):
            self.grid.add(self._at(row), conductance=row.number("gl", 0), susceptance=row.number("bl", 0))
        for row in self._running("swshunt"):
            self.grid.add(self._at(row), susceptance=row.number("binit", 0))

    def _branches(self) -> None:
        for row in (*self.tables["acline"], *self.tables["sysswd"]):
            half = 0.5j * row.number("bpu", 0)
            ends = (half + complex(row.number(f"g{end}", 0), row.number(f"b{end}", 0)) for end in "ij")
            is_line = "rpu" in row.cells or "bpu" in row.cells
            reactance = row.number("xpu") if is_line else row.number("xpu", 0) or _SWITCH_REACTANCE
            self.grid.add_branch(
                self._at(row),
                self._at(row, "jbus"),
                Section(complex(row.number("rpu", 0), reactance), *ends),
                rating=row.number("rate1", 0),
                in_service=row.number("stat", 1) != 0,
            )
        stars = 0
        for row in self.tables["transformer"]:
            fields = ["ibus", "jbus", *["kbus"] * (_number(row, "kbus", "0") != "0")]
            stars += len(fields) == 3
            add_transformer(self.grid, row, [self._at(row, field) for field in fields], f"star {stars}")

    def _dc_lines(self) -> None:
        for row in self.tables["twotermdc"]:
            source, target = self._at(row, "ipr"), self._at(row, "ipi")
            if not row.number("mdc", 0):
                self.grid.dc_lines.append(DcLine(source, target, 0, 0, in_service=False))
                continue
            sent, received = (
                converter_power(row, end, terminal, self.voltages[bus])
                for end, terminal, bus in zip("ri", terminals(row), (source, target), strict=True)
            )
            self.grid.dc_lines.append(DcLine(source, target, sent.real, received.real))
            if all(self.grid.buses[bus].kind != ISOLATED for bus in (source, target)):
                self.grid.draw(source, 1j * sent.imag)
                self.grid.draw(target, 1j * received.imag)
                self.grid.notes.append(
                    f"The converters of {source}–{target} draw {sent.imag:.4g} and {received.imag:.4g} Mvar, "
                    "at the voltages that the file states."
                )


def _number(row: Row, field: str, default: str = "") -> str:
    if default and not row.has(field):
        return default
    number = abs(row.number(field))
    if not number.is_integer():
        raise InputError(f"The {row} has {number:g} for a bus number. Check the order of its fields.")
    return str(int(number))
