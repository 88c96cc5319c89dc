"""PyPSA's netCDF file as the tables of its CSV folder, with the series cut to one snapshot."""

import io
import math
from typing import Any

import numpy as np

from torusflow.formats.grids import pypsa_tables
from torusflow.formats.grids.frames import Rows
from torusflow.formats.importing.context import Context
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_CELLS, MAX_ROWS, MAX_UNZIPPED_BYTES
from torusflow.power.grid import Grid

HDF5 = b"\x89HDF"
_DAMAGED = (OSError, LookupError, ValueError, TypeError, RuntimeError, OverflowError, AttributeError)
_SECONDS = {"days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}


def netcdf_grid(data: bytes, context: Context) -> Grid:
    try:
        import h5py
    except ImportError:
        raise InputError(
            "This netCDF file needs the package h5py, which is missing here. Open the file in the installed "
            "torusflow app, or convert it with pypsa.Network(path).export_to_csv_folder('grid')."
        ) from None
    try:
        with h5py.File(io.BytesIO(data)) as file:
            # A link or an external dataset would make the library open other files on this computer.
            own = (name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink))
            items = {name: file[name] for name in own}
            variables = {
                name: item
                for name, item in items.items()
                if isinstance(item, h5py.Dataset) and not item.external and not item.is_virtual
            }
            if "buses_i" not in variables:
                raise InputError(
                    "The file is in HDF5 or netCDF format, but is not PyPSA's netCDF. If it is PyPSA's HDF5, "
                    "convert it with pypsa.Network(path).export_to_netcdf('grid.nc')."
                )
            reader = _Variables(variables)
            context.snapshots = reader.snapshots()
            position = pypsa_tables.snapshot_position(context.snapshots, context.choices.snapshot)
            tables = reader.tables(position) | {
                "network": [["name"], [_text(file.attrs.get("network_name"))]]
            }
    except InputError:
        raise
    except _DAMAGED:
        raise InputError("The netCDF file is damaged. Download it again, or export it again.") from None
    chosen = context.choices.snapshot is not None
    return pypsa_tables.snapshot_grid(tables, context.snapshots, position, chosen)


def _text(value: Any) -> Any:
    return value.decode(errors="replace") if isinstance(value, bytes) else value


class _Variables:
    def __init__(self, variables: dict[str, Any]) -> None:
        self.variables, self.cells, self.bytes = variables, 0, 0

    def values(self, name: str, row: int | None = None) -> list[Any]:
        """A column, or one row of a series. Its size is checked before it is unpacked."""
        variable = self.variables[name]
        count = math.prod(variable.shape if row is None else variable.shape[1:])
        self.cells += count
        unpacked = max(count, math.prod(variable.chunks or ())) * variable.dtype.itemsize
        if count > MAX_ROWS or self.cells > MAX_CELLS or unpacked > 4 * MAX_UNZIPPED_BYTES:
            raise LimitError(
                f"The netCDF file has over {MAX_ROWS:,} rows in a table or {MAX_CELLS:,} values in all, the "
                "limits. Export a part of the network, or fewer snapshots."
            )
        if not count or variable.ndim != 1 + (row is not None):
            return []
        values = [_text(value) for value in np.asarray(variable[() if row is None else row]).tolist()]
        self.bytes += sum(len(value) for value in values if isinstance(value, str))
        if self.bytes > MAX_UNZIPPED_BYTES:
            raise LimitError("The netCDF file unpacks to too much text. Export a part of the network.")
        return values

    def _labels(self, name: str) -> list[str]:
        """A time is stored as a count of some unit since a start."""
        unit, _, start = str(_text(self.variables[name].attrs.get("units", ""))).partition(" since ")
        if unit not in _SECONDS:
            return [str(value) for value in self.values(name)]
        seconds = np.round(np.array(self.values(name), dtype=float) * _SECONDS[unit]).astype("timedelta64[s]")
        return [str(time).replace("T", " ") for time in np.datetime64(start[:19], "s") + seconds]

    def snapshots(self) -> list[str]:
        names = [f"snapshots_{part}" for part in ("period", "timestep", "snapshot")]
        parts = [name for name in names if name in self.variables] or list({"snapshots"} & {*self.variables})
        return [" ".join(labels) for labels in zip(*map(self._labels, parts), strict=True)]

    def tables(self, position: int) -> dict[str, Rows]:
        if "scenario" in self.variables:
            raise InputError(pypsa_tables.SCENARIOS)
        tables: dict[str, Rows] = {}
        for table in (table for table in pypsa_tables.COMPONENTS if f"{table}_i" in self.variables):
            columns = {"name": self.values(f"{table}_i")}
            for name in self.variables:
                attribute = name.removeprefix(f"{table}_")
                if attribute in (name, "i") or attribute.endswith("_i"):
                    continue
                if not attribute.startswith("t_"):
                    columns[attribute] = self.values(name) or [None] * len(columns["name"])
                elif pypsa_tables.VARYING.fullmatch(attribute[2:]):
                    header, row = self.values(f"{name}_i"), self.values(name, position)
                    tables[f"{table}-{attribute[2:]}"] = [[None, *header], [position, *row]]
            tables[table] = [list(columns), *zip(*columns.values(), strict=True)]
        if "snapshots_period" in self.variables:
            tables["snapshots"] = [[None, "period"], [0, self.values("snapshots_period")[position]]]
        return tables
