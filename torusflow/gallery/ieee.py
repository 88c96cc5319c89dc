"""The IEEE test grids, from the PYPOWER package."""

import dataclasses
import json
from functools import cache
from pathlib import Path

from torusflow.model.network import Network

# Each bus's place, annealed on a lattice for short edges and few crossings. It is not geographic.
POSITIONS = Path(__file__).with_name("ieee_positions.json")


@cache
def ieee(buses: int) -> Network:
    """The test grid with this many buses: lossless, with the slack bus taking the imbalance."""
    name = f"case{buses}"
    # The other examples open without the grid readers.
    from torusflow.power.conversion import grid_network
    from torusflow.power.stored_case import pypower_grid

    network = grid_network(pypower_grid(name), {"pypower": name}).replace(name=f"IEEE {buses}-bus grid")
    if not (places := json.loads(POSITIONS.read_bytes()).get(str(buses))):
        return network
    nodes = (dataclasses.replace(node, x=x, y=y) for node, (x, y) in zip(network.nodes, places, strict=True))
    return network.replace(nodes=tuple(nodes))
