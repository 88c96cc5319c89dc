"""Angles, cycle bases, winding and polytopes."""

from torusflow.geometry.cell_map import (
    cell_polytope,
    change_basis,
    polytope_axes,
    polytope_phases,
    polytope_point,
)
from torusflow.geometry.layout import with_layout
from torusflow.geometry.partition import Cell, Partition, cell_share, winding_cells
from torusflow.geometry.polytope import Polytope
from torusflow.geometry.shares import Share

__all__ = [
    "Cell",
    "Partition",
    "Polytope",
    "Share",
    "cell_polytope",
    "cell_share",
    "change_basis",
    "polytope_axes",
    "polytope_phases",
    "polytope_point",
    "winding_cells",
    "with_layout",
]
