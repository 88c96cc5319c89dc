"""What one of the cell solvers comes to."""

from dataclasses import dataclass

from torusflow.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Run:
    """Where an iteration ended. `residuals` has an entry for the start and for each step."""

    delta: Floats
    converged: bool
    residuals: list[float]
