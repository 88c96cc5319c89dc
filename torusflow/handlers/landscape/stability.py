"""What the studio says of stability. Both answers are quick, as they follow every edit."""

import numpy as np

from torusflow.analysis.landscape.cell_starts import MOST_NODES, stable_phases
from torusflow.analysis.landscape.equations import FLAT, PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.handlers.request import Reply, Request
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.solver import solve

# A state near 90° has so narrow a basin that a descent misses it, but the solver doesn't.
MOST_SOLVED, SOLVER_SECONDS = 200, 0.2


def label(request: Request) -> Reply:
    """Whether the chosen solution is stable, or only marginal."""
    if (solution := request.solution) is None:
        return {}
    law = request.network.law
    slopes = np.minimum(law.slopes(solution.angles), law.target_slopes(solution.angles))
    stable = (slopes > 10 * FLAT * law.strengths).all() or Equilibrium(request.network, solution.theta).stable
    return {"winding": solution.winding, "stable": bool(stable)}


def stable_angles(request: Request) -> Reply:
    """The largest angle and the phases of each stable state that a quick search finds, whatever γ is."""
    if len(request.network.nodes) > MOST_NODES or not request.network.edges:
        return {"angles": []}
    equations = PhaseEquations(request.network)
    theta = stable_phases(equations, _solved_phases(request.network))
    return {"angles": np.abs(equations.law.angles(theta)).max(axis=1), "theta": theta.round(6)}


def _solved_phases(network: Network) -> list[Floats]:
    try:
        result = solve(network, network.gamma_limit, time_limit=SOLVER_SECONDS)
    except InputError:  # Some networks can't be searched up to the largest γ.
        return []
    return [solution.theta for solution in result.solutions[:MOST_SOLVED]]
