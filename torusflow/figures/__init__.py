"""Results in, Plotly figures out. Nothing here needs Dash."""

from torusflow.figures.branch import branch_figure
from torusflow.figures.counts import count_map_figure, staircase_figure
from torusflow.figures.dynamics import basins_figure, paths_figure, recall_figure, trajectory_figure

__all__ = [
    "basins_figure",
    "branch_figure",
    "count_map_figure",
    "paths_figure",
    "recall_figure",
    "staircase_figure",
    "trajectory_figure",
]
