"""Questions that take many solves: capacity, outages, dynamics and the like."""

from torusflow.analysis.basin_sampling import Basins, basins, sample_basins
from torusflow.analysis.events import Close, Kick, Trip
from torusflow.analysis.memory import Recall, corrupt, recall, sample_recall
from torusflow.analysis.simulation import simulate, simulation
from torusflow.analysis.trajectory import Trajectory

__all__ = [
    "Basins",
    "Close",
    "Kick",
    "Recall",
    "Trajectory",
    "Trip",
    "basins",
    "corrupt",
    "recall",
    "sample_basins",
    "sample_recall",
    "simulate",
    "simulation",
]
