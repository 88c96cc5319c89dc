"""The IEEE test grids, from the PYPOWER package."""

import importlib
from functools import cache

from torusflow.formats.matpower.grid import grid_network
from torusflow.model.network import Network

SIZES = (14, 30, 39, 57, 118)


@cache
def ieee(buses: int) -> Network:
    """The test grid with this many buses: lossless, with the slack bus taking the imbalance."""
    name = f"case{buses}"
    case = getattr(importlib.import_module(f"pypower.{name}"), name)()
    return grid_network(case, float(case["baseMVA"]), f"IEEE {buses}-bus grid")
