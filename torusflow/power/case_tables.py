"""From MATPOWER's tables of numbers to a grid."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.network import check_size
from torusflow.model.text import listed, plural
from torusflow.power.case_columns import COLUMNS, USED
from torusflow.power.grid import UNLIMITED, Branch, Bus, DcLine, Generator, Grid

Row = dict[str, float]
TABLES = tuple(USED)

# Further columns, each with what stands for it where it is missing or infinite.
_OPTIONAL = {
    "bus": {"QD": 0.0, "BS": 0.0, "VA": 0.0, "BASE_KV": 0.0, "VMAX": 0.0, "VMIN": 0.0},
    "gen": {"QG": 0.0, "VG": 0.0, "PMAX": np.nan, "PMIN": 0.0, "QMAX": np.nan, "QMIN": np.nan},
    "branch": {"BR_R": 0.0, "BR_B": 0.0, "RATE_A": 0.0, "ANGMIN": -360.0, "ANGMAX": 360.0},
    "dcline": {"VF": 0.0, "VT": 0.0, "LOSS0": np.nan, "LOSS1": np.nan},
}


def case_grid(
    tables: Mapping[str, Floats],
    base_mva: float,
    name: str = "",
    notes: Sequence[str] = (),
    bus_names: Sequence[str] = (),
) -> Grid:
    """The grid of the tables "bus", "gen", "branch" and, if present, "dcline"."""
    check_size(len(tables["bus"]), len(tables["branch"]))
    report = list(notes)
    buses = _rows("bus", tables["bus"], report)
    if not buses:
        raise InputError("The bus table is empty. Add a row for each bus.")
    if len(bus_names) not in (0, len(buses)):
        report.append(f"Left out the bus names, as there are {len(bus_names):,} for {len(buses):,} buses.")
    names = bus_names if len(bus_names) == len(buses) else [""] * len(buses)
    return Grid(
        tuple(map(_bus, buses, names)),
        tuple(map(_generator, _rows("gen", tables["gen"], report))),
        tuple(map(_branch, _rows("branch", tables["branch"], report))),
        tuple(map(_dc_line, _rows("dcline", tables.get("dcline", np.empty(0)), report))),
        base_mva,
        name,
        tuple(report),
    )


def named_grid(fields: Mapping[str, Any], name: str = "", notes: Sequence[str] = ()) -> Grid:
    """The grid of a case whose fields are not yet known to be there, or to be tables."""
    tables = {}
    for key in ("baseMVA", *TABLES):
        if key not in fields and key != "dcline":
            raise InputError(f"The case has no {key}. Is it a whole MATPOWER or PYPOWER case?")
        try:
            table = np.atleast_2d(np.asarray(fields.get(key, ())).astype(float, casting="same_kind"))
        except (TypeError, ValueError):
            table = None
        if table is None or table.ndim != 2 or (key == "baseMVA" and table.size != 1):
            raise InputError(f"The case's {key} is no {'table' if key in TABLES else 'number'}. Mend it.")
        tables[key] = table if table.size else np.empty((0, 0))
    names = fields.get("bus_name")
    return case_grid(
        tables, tables["baseMVA"].item(), name, notes, [*map(str, names)] if isinstance(names, list) else ()
    )


def _bus(row: Row, name: str) -> Bus:
    pd, qd, gs, bs, vm, va = (row[column] for column in ("PD", "QD", "GS", "BS", "VM", "VA"))
    bus = Bus(_id(row["BUS_I"]), pd, qd, gs, bs, vm, va, int(row["BUS_TYPE"]), name, base_kv=row["BASE_KV"])
    limited = 0 <= row["VMIN"] <= row["VMAX"] > 0
    return bus._replace(min_voltage=row["VMIN"], max_voltage=row["VMAX"]) if limited else bus


def _generator(row: Row) -> Generator:
    size = row["PG"] if np.isnan(row["PMAX"]) else row["PMAX"]
    low, high = (row["QMIN"], row["QMAX"]) if row["QMIN"] <= row["QMAX"] else (None, None)
    running = row["GEN_STATUS"] > 0
    return Generator(
        _id(row["GEN_BUS"]), row["PG"], row["QG"], row["VG"], size, running, low, high, row["PMIN"]
    )


def _branch(row: Row) -> Branch:
    return Branch(
        _id(row["F_BUS"]),
        _id(row["T_BUS"]),
        reactance=row["BR_X"],
        resistance=row["BR_R"],
        charging=row["BR_B"],
        tap=row["TAP"],
        shift=row["SHIFT"],
        rating=row["RATE_A"],
        angle_min=row["ANGMIN"],
        angle_max=row["ANGMAX"],
        in_service=row["BR_STATUS"] > 0,
    )


def _dc_line(row: Row) -> DcLine:
    # MATPOWER works out what arrives from the two loss terms, whatever PT says.
    loss = row["LOSS0"] + row["LOSS1"] * row["PF"]
    received = row["PT"] if np.isnan(loss) else row["PF"] - loss
    ends = _id(row["F_BUS"]), _id(row["T_BUS"])
    return DcLine(*ends, row["PF"], received, row["BR_STATUS"] > 0, row["VF"], row["VT"])


def _rows(kind: str, table: Floats, report: list[str]) -> list[Row]:
    """The columns that matter, by name."""
    if not len(table):
        return []
    places = [COLUMNS[kind][name] for name in USED[kind]]
    if table.shape[1] <= max(places):
        raise InputError(
            f"The {kind} table has {plural(table.shape[1], 'column')}; it needs at least {max(places) + 1}."
        )
    values = np.asarray(table[:, places], dtype=float)
    usable = np.abs(values) <= MAX_MAGNITUDE
    if kind != "bus":
        usable[values[:, -1] <= 0, 1 + (kind != "gen") :] = True  # Out of service.
    for row, column in np.argwhere(~usable)[:1].tolist():
        where = (
            f"branch {values[row, 0]:g}–{values[row, 1]:g}" if kind == "branch" else f"bus {values[row, 0]:g}"
        )
        finite(
            float(values[row, column]), f"{USED[kind][column]} in row {row + 1} of the {kind} table ({where})"
        )
    columns, blank = dict(zip(USED[kind], values.T, strict=True)), []
    for name, default in _OPTIONAL[kind].items():
        place = COLUMNS[kind][name]
        given = table[:, place].astype(float) if place < table.shape[1] else np.full(len(table), np.inf)
        if name in ("QMAX", "QMIN"):
            given = given.clip(-UNLIMITED, UNLIMITED)
        columns[name] = np.where(np.abs(given) <= MAX_MAGNITUDE, given, default)
        blank += [name] * bool(np.isnan(given).any())
    if blank:
        report.append(f"Took NaN as not given in {listed(blank)} of the {kind} table.")
    return [dict(zip(columns, row, strict=True)) for row in np.column_stack(list(columns.values())).tolist()]


def _id(number: float) -> str:
    if not number.is_integer():
        raise InputError(f"The bus number {number:g} is no whole number. Check the columns of its row.")
    return str(int(number))
