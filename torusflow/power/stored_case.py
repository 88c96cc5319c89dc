"""A grid's data as a network keeps them in `case`: columns of plain values, or the name of a PYPOWER case."""

import dataclasses
import importlib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from torusflow.model.errors import InputError
from torusflow.power.case_tables import case_grid
from torusflow.power.checking import running_part
from torusflow.power.grid import Branch, Bus, Generator, Grid

PYPOWER_CASES = ("case14", "case30", "case39", "case57", "case118")


def stored(grid: Grid, shown: Collection[str]) -> dict[str, Any]:
    """The running part of a grid, and its open branches.

    The buses that are `shown` keep their names and places on their nodes.
    """
    buses = [bus._replace(name="", x=None, y=None) if bus.id in shown else bus for bus in grid.buses]
    return {
        "base_mva": grid.base_mva,
        "buses": _columns(Bus, buses),
        "generators": _columns(Generator, grid.generators),
        "branches": _columns(Branch, (*grid.branches, *grid.open_branches)),
    } | {flag: True for flag in ("table_voltages", "q_limits") if getattr(grid, flag)}


def _columns(kind: Any, records: Sequence[Any]) -> dict[str, list[Any]]:
    columns = zip(kind._fields, zip(*records, strict=True), strict=False)
    return {
        field: [int(value) if isinstance(value, float) and value.is_integer() else value for value in column]
        for field, column in columns
        if field not in kind._field_defaults or any(value != kind._field_defaults[field] for value in column)
    }


def restored(case: Mapping[str, Any]) -> Grid:
    """The running part of the grid, checked again, as the case may come from a stranger's file or link."""
    q_limits = bool(case.get("q_limits"))
    try:
        if "pypower" in case:
            return running_part(dataclasses.replace(pypower_grid(case["pypower"]), q_limits=q_limits))
        tables = {"buses": Bus, "generators": Generator, "branches": Branch}
        records: Any = {key: _records(kind, case[key]) for key, kind in tables.items()}
        if not all(isinstance(bus.id, str) and isinstance(bus.name, str) for bus in records["buses"]):
            raise TypeError
        flag = bool(case.get("table_voltages"))
        return running_part(
            Grid(**records, base_mva=case["base_mva"], table_voltages=flag, q_limits=q_limits)
        )
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        reason = f" {error}" if isinstance(error, InputError) else ""
        raise InputError(
            f"The network's grid data are damaged.{reason} Open the grid's file again."
        ) from None


def _records(kind: Any, columns: Mapping[str, list[Any]]) -> tuple[Any, ...]:
    return tuple(kind(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True))


def pypower_grid(name: str) -> Grid:
    """One of the gallery's grids. Their weights rest on the voltages of their bus tables."""
    if name not in PYPOWER_CASES:
        raise KeyError(name)
    tables = getattr(importlib.import_module(f"pypower.{name}"), name)()
    return dataclasses.replace(case_grid(tables, float(tables["baseMVA"])), table_voltages=True)
