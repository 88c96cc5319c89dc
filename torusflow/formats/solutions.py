"""Solutions as JSON."""

from typing import Any

from torusflow.solver.result import Result
from torusflow.solver.solution import Solution


def result_document(result: Result, page: range) -> dict[str, Any]:
    """The answer of `torusflow solve --json`, listing the solutions at the positions in `page`."""
    return {
        "complete": result.complete,
        "reason": result.reason,
        "count": result.count,
        "gamma": result.gamma,
        "cycles": result.cycles,
        "offset": page.start,
        "solutions": [solution_document(result.solutions[position]) for position in page],
    }


def solution_document(solution: Solution) -> dict[str, Any]:
    network = solution.network
    return {
        "winding": list(solution.winding),
        "theta": dict(zip(network.ids, solution.theta.tolist(), strict=True)),
        "flows": [
            {"source": edge.source, "target": edge.target, "flow": flow}
            for edge, flow in zip(network.edges, solution.flows.tolist(), strict=True)
        ],
        "loop_flows": solution.loop_flows.tolist(),
        "largest_angle": solution.largest_angle,
        "congestion": solution.congestion,
        "energy": solution.energy,
        "residual": solution.residual,
    }
