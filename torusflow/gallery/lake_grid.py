"""A made-up grid whose loop flows keep every voltage and reactive limit."""

import cmath
import math

from torusflow.layout.positions import SPACING
from torusflow.model.network import Network

BUSES = 16


def lake_grid() -> Network:
    """Long lines round a lake. Every second bus has a plant that can give much reactive power."""
    from torusflow.power.conversion import grid_network
    from torusflow.power.grid import PQ, PV, REFERENCE, Branch, Bus, Generator, Grid

    buses, generators = [], []
    for i in range(BUSES):
        place = 2.4 * SPACING * cmath.exp(1j * (math.tau * i / BUSES - math.pi / 2))
        kind, demand = (PQ, 30.0 + 10 * (i % 3)) if i % 2 else (PV if i else REFERENCE, 0.0)
        position = {"x": round(1.35 * place.real, 1) + 0.0, "y": round(place.imag, 1) + 0.0}
        limits = {"min_voltage": 0.9, "max_voltage": 1.1, "base_kv": 220.0}
        buses.append(Bus(str(i + 1), demand, demand / 5, kind=kind)._replace(**position, **limits))  # type: ignore[arg-type]
        if kind != PQ:
            generators.append(Generator(str(i + 1), 40.0, 0.0, 1.04, 150.0, True, -60.0, 110.0))
    lines = [
        Branch(str(i + 1), str((i + 1) % BUSES + 1), 0.4, 0.02, 0.08, rating=160.0) for i in range(BUSES)
    ]
    grid = Grid(tuple(buses), tuple(generators), tuple(lines), name="A lake grid with reactive support")
    return grid_network(grid).replace(gamma=0.7, notes=())
