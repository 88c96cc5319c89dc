"""The grid formats, for the code that tells formats apart. Each reader gives None for what isn't its own."""

from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from torusflow.formats.grids import pandapower_tables, pypsa_tables
from torusflow.formats.grids.frames import Tables, tidied
from torusflow.model.network import Network
from torusflow.power.attached_case import with_losses
from torusflow.power.grid import Grid
from torusflow.power.own_solution import checked_grid_network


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
        return checked_grid_network(pandapower_tables.pandapower_grid(tables))
    if pypsa_tables.is_pypsa(tables):
        return checked_grid_network(pypsa_tables.pypsa_grid(tables, snapshot))
    return None


def from_pandapower(net: Any, losses: bool, settings: Mapping[str, Any]) -> Network:
    return _finished(
        pandapower_tables.pandapower_grid(pandapower_tables.object_tables(net)), losses, settings
    )


def from_pypsa(network: Any, snapshot: Any, losses: bool, settings: Mapping[str, Any]) -> Network:
    return _finished(pypsa_tables.object_grid(network, snapshot), losses, settings)


def _finished(grid: Grid, losses: bool, settings: Mapping[str, Any]) -> Network:
    network = checked_grid_network(grid).replace(**settings)
    return with_losses(network) if losses else network
