"""The physics of a power grid: its case, its AC and DC flows, and its one conversion to a network."""
