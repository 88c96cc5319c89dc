"""Questions that take many solves: capacity, outages, dynamics and the like."""

from torusflow.analysis.basin_sampling import Basins, basins, sample_basins
from torusflow.analysis.box import candidates
from torusflow.analysis.branch_diagram import branches
from torusflow.analysis.capacity import capacities
from torusflow.analysis.comparison import compare, difference
from torusflow.analysis.convergence import guaranteed_rate, trace_projection
from torusflow.analysis.counting import count_map, staircase
from torusflow.analysis.events import Close, Kick, Trip
from torusflow.analysis.extremes import edge_extremes
from torusflow.analysis.memory import Recall, corrupt, recall, sample_recall
from torusflow.analysis.outage import outages
from torusflow.analysis.racing import race
from torusflow.analysis.reinforcement import reinforcements
from torusflow.analysis.simulation import simulate, simulation
from torusflow.analysis.start_maps import start_map
from torusflow.analysis.sweeps import transfer_sweep, weight_sweep
from torusflow.analysis.trajectory import Trajectory

__all__ = [
    "Basins",
    "Close",
    "Kick",
    "Recall",
    "Trajectory",
    "Trip",
    "basins",
    "branches",
    "candidates",
    "capacities",
    "compare",
    "corrupt",
    "count_map",
    "difference",
    "edge_extremes",
    "guaranteed_rate",
    "outages",
    "race",
    "recall",
    "reinforcements",
    "sample_basins",
    "sample_recall",
    "simulate",
    "simulation",
    "staircase",
    "start_map",
    "trace_projection",
    "transfer_sweep",
    "weight_sweep",
]
