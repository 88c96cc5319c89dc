"""A MATPOWER case among the variables of a .mat file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from torusflow.model.errors import InputError
from torusflow.model.text import listed, quoted
from torusflow.power.case_tables import named_grid
from torusflow.power.grid import Grid


def mat_grid(variables: Mapping[str, Any]) -> Grid | None:
    """The case that is a struct, or in version 1 the variables themselves. None if there is none."""
    structs = {"": variables} | {name: _fields(value) for name, value in variables.items()}
    cases = {name: fields for name, fields in structs.items() if {"bus", "branch"} <= fields.keys()}
    if len(cases) > 1 and "mpc" not in cases:
        raise InputError(f"The file holds several cases: {listed(map(quoted, cases))}. Save one by itself.")
    if not cases:
        return None
    fields = dict(cases.get("mpc") or next(iter(cases.values())))
    names = np.ravel(np.asarray(fields.get("bus_name", ()), dtype=object))
    fields["bus_name"] = ["".join(map(str, np.ravel(name))) for name in names]
    others = [quoted(name) for name in cases if name != "mpc"] if len(cases) > 1 else []
    return named_grid(fields, notes=[f"Read the case 'mpc', and not {listed(others)}."] if others else [])


def _fields(value: Any) -> Mapping[str, Any]:
    """A struct's fields, in whichever form scipy's loadmat gave it."""
    if isinstance(value, np.ndarray) and value.size == 1 and value.dtype.kind in "OV":
        value = value.ravel()[0]
    if isinstance(value, np.void):
        return {name: value[name] for name in value.dtype.names or ()}
    if hasattr(value, "_fieldnames"):
        return vars(value)
    return value if isinstance(value, Mapping) else {}
