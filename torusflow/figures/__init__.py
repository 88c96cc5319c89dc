"""Results in, Plotly figures out. Nothing here needs Dash."""

from torusflow.figures.dynamics import basins_figure, paths_figure, recall_figure, trajectory_figure

__all__ = [
    "basins_figure",
    "paths_figure",
    "recall_figure",
    "trajectory_figure",
]
