"""A result as plain JSON data, to pass a search between processes. It is no stored format."""

from dataclasses import asdict
from typing import Any

from torusflow.model.network import Network
from torusflow.progress import Status
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.solutions import BlockSolutions
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.solutions import LossySolutions
from torusflow.solver.results.result import BlockSolution, Effort, Result


def snapshot(result: Result) -> dict[str, Any]:
    """Each block's winding vectors and summaries. The angles are solved for again when asked for."""
    blocks = [[_packed(choice) for choice in options] for options in result.solutions.blocks]
    return {
        "gamma": result.gamma,
        "status": result.status.value,
        "doubts": result.doubts,
        "reason": result.reason,
        "complete_up_to": result.complete_up_to,
        # Counts go as hexadecimal text, because JSON refuses integers of over 4,300 digits.
        "effort": {k: hex(v) if isinstance(v, int) else v for k, v in asdict(result.effort).items()},
        "blocks": blocks if result.solutions else None,
    }


def restore(network: Network, data: dict[str, Any]) -> Result:
    """The result that `snapshot` was given, for the same network."""
    kind, posed = (LossySolutions, LossyProblem) if network.lossy else (BlockSolutions, Problem)
    problem: Any = posed(network, data["gamma"])
    blocks = None
    if data["blocks"] is not None:
        blocks = [
            [_unpacked(len(rows), *choice) for choice in options]
            for rows, options in zip(kind(problem, None)._rows, data["blocks"], strict=True)
        ]
    counts: dict[str, Any] = {k: int(v, 16) if isinstance(v, str) else v for k, v in data["effort"].items()}
    solutions = kind(problem, blocks)
    status, effort, doubts = Status(data["status"]), Effort(**counts), tuple(data["doubts"])
    return Result(
        network,
        problem.gamma,
        solutions,
        status is Status.COMPLETE,
        data["reason"],
        effort,
        status,
        doubts,
        data["complete_up_to"],
    )


def _packed(choice: BlockSolution) -> list[Any]:
    turns = [[row, u] for row, u in enumerate(choice.winding) if u]
    return [turns, choice.largest_angle, choice.congestion, choice.energy]


def _unpacked(
    size: int, turns: list[list[int]], angle: float, congestion: float, energy: float
) -> BlockSolution:
    winding = [0] * size
    for row, u in turns:
        winding[row] = u
    return BlockSolution(tuple(winding), angle, congestion, energy)
