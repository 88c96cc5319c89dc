"""Charts of runs, basins, noise and memories."""
