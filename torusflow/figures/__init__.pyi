from .cells.loop_space import loop_space_figure
from .cells.polytopes import cell_figure, polytope_figure
from .cells.torus import phase_cube_figure, torus_figure
from .dynamics.noise import escape_figure, synchrony_figure
from .dynamics.runs import basins_figure, paths_figure, recall_figure, trajectory_figure
from .landscape.equilibria import surface_figure
from .landscape.valleys import landscape_figure
from .methods.convergence import error_figure, race_figure, rate_figure
from .methods.start_map import start_map_figure
from .solutions.loop_flows import loop_flows_figure
from .solutions.network import network_figure
from .solutions.phases import phases_figure
from .solutions.states import states_figure
from .what_if.branch import branch_figure
from .what_if.counts import count_map_figure, staircase_figure
from .what_if.sweep import sweep_figure

__all__ = [
    "basins_figure",
    "branch_figure",
    "cell_figure",
    "count_map_figure",
    "error_figure",
    "escape_figure",
    "landscape_figure",
    "loop_flows_figure",
    "loop_space_figure",
    "network_figure",
    "paths_figure",
    "phase_cube_figure",
    "phases_figure",
    "polytope_figure",
    "race_figure",
    "rate_figure",
    "recall_figure",
    "staircase_figure",
    "start_map_figure",
    "states_figure",
    "surface_figure",
    "sweep_figure",
    "synchrony_figure",
    "torus_figure",
    "trajectory_figure",
]
