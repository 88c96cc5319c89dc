"""What the studio says of the chosen state's stability."""

from typing import TypedDict

import numpy as np

from torusflow.analysis.landscape.equations import FLAT
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.handlers.request import Request


class Stability(TypedDict, total=False):
    winding: tuple[int, ...]
    stable: bool


def label(request: Request) -> Stability:
    """Whether the chosen solution is stable, or only marginal."""
    if (solution := request.solution) is None:
        return {}
    law = request.network.law
    slopes = np.minimum(law.slopes(solution.angles), law.target_slopes(solution.angles))
    stable = (slopes > 10 * FLAT * law.strengths).all() or Equilibrium(request.network, solution.theta).stable
    return {"winding": solution.winding, "stable": bool(stable)}
