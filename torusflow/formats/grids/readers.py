"""The grid formats, for the code that tells formats apart. Each reader gives None for what isn't its own."""

from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from torusflow.formats.grids import pandapower_tables, powerio_cases, psse, pypsa_tables
from torusflow.formats.grids.frames import Tables, tidied
from torusflow.formats.grids.matpower.mat_file import mat_grid
from torusflow.formats.grids.matpower.pypower_source import is_pypower, pypower_source_grid
from torusflow.model.network import Network
from torusflow.power.attached_case import with_losses
from torusflow.power.conversion import grid_network
from torusflow.power.grid import Grid


def read_grid_text(name: str, text: str) -> Network | None:
    """pandapower's JSON, PSS/E RAW, IEEE Common Data Format, or a PYPOWER case."""
    suffix = PurePath(name).suffix.lower()
    if text.lstrip()[:1] == "{":
        if "pandapowerNet" not in text[:1_000] and "pandapowerNet" not in text[-1_000:]:
            return None
        return grid_network(pandapower_tables.pandapower_grid(pandapower_tables.json_tables(text)))
    if suffix == ".m":
        return None
    if powerio_cases.is_cdf(text):
        return grid_network(powerio_cases.cdf_grid(text))
    if suffix == ".raw" or psse.is_raw(text):
        return grid_network(powerio_cases.raw_grid(text))
    if is_pypower(text) or (suffix == ".py" and "baseMVA" in text):
        return grid_network(pypower_source_grid(text))
    return None


def read_grid_mat(variables: Mapping[str, Any]) -> Network | None:
    grid = mat_grid(variables)
    return grid_network(grid) if grid else None


def is_grid_tables(names: Iterable[str]) -> bool:
    """Whether sheets or files of these names may be pandapower's or PyPSA's."""
    stems = {PurePath(name).stem for name in names}
    return bool("bus" in stems and stems & {"line", "trafo", "impedance"}) or bool(
        "buses" in stems and stems & {"lines", "transformers", "links"}
    )


def snapshots(tables: Tables) -> list[str]:
    return pypsa_tables.snapshots(tidied(tables))


def read_grid_tables(tables: Tables, snapshot: Any = None) -> Network | None:
    tables = tidied(tables)
    if pandapower_tables.is_pandapower(tables):
        return grid_network(pandapower_tables.pandapower_grid(tables))
    if pypsa_tables.is_pypsa(tables):
        return grid_network(pypsa_tables.pypsa_grid(tables, snapshot))
    return None


def from_pandapower(net: Any, losses: bool, settings: Mapping[str, Any]) -> Network:
    return _finished(
        pandapower_tables.pandapower_grid(pandapower_tables.object_tables(net)), losses, settings
    )


def from_pypsa(network: Any, snapshot: Any, losses: bool, settings: Mapping[str, Any]) -> Network:
    return _finished(pypsa_tables.object_grid(network, snapshot), losses, settings)


def _finished(grid: Grid, losses: bool, settings: Mapping[str, Any]) -> Network:
    network = grid_network(grid).replace(**settings)
    return with_losses(network) if losses else network
