"""For a network that was read from a grid case: its losses, its circuits, and what its limits allow."""

from torusflow.analysis.grids.ac_verdict import AcVerdict, ac_verdict
from torusflow.analysis.grids.reactive import reactive_bound
from torusflow.power.attached_case import with_losses
from torusflow.power.circuits import circuits, with_circuit

__all__ = ["AcVerdict", "ac_verdict", "circuits", "reactive_bound", "with_circuit", "with_losses"]
