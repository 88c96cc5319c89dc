"""For a network that was read from a grid case: its losses, and the AC verdict on its solutions."""

from torusflow.analysis.grids.ac_verdict import AcVerdict, ac_verdict
from torusflow.power.attached_case import with_losses

__all__ = ["AcVerdict", "ac_verdict", "with_losses"]
