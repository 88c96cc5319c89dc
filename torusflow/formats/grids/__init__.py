"""The readers of power-grid formats. Each fills the one structure in `torusflow.power.grid`."""
