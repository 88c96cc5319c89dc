"""Solutions as JSON and as tables. Each says whether the search was complete, and how much it lists."""

from collections.abc import Iterator, Sequence
from typing import Any

from torusflow.model.text import count_text
from torusflow.solver.result import Result
from torusflow.solver.solution import Solution

# Python neither writes nor reads a whole number of over 4,300 digits.
EXACT_BELOW = 10**4000


def json_count(count: int) -> int | str:
    return count if count < EXACT_BELOW else count_text(count)


def result_document(result: Result, page: range) -> dict[str, Any]:
    """The answer of `torusflow solve --json`, listing the solutions at the positions in `page`."""
    return {
        "complete": result.complete,
        "reason": result.reason,
        "count": json_count(result.count),
        "gamma": result.gamma,
        "cycles": result.cycles,
        "offset": page.start,
        "listed": len(page),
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


_MEASURES = ("largest_angle", "congestion", "energy", "residual")
_HEADERS = {
    "Solutions": ("solution", "winding", *_MEASURES),
    "Loops": ("solution", "cycle", "winding", "loop_flow"),
    "Phases": ("solution", "node", "theta"),
    "Flows": ("solution", "source", "target", "flow", "angle"),
}


def solution_sheets(result: Result, page: range) -> dict[str, list[Sequence[Any]]]:
    """A table for each kind of value, for a workbook. Solutions and cycles count from 1."""
    sheets: dict[str, list[Sequence[Any]]] = {title: [header] for title, header in _HEADERS.items()}
    for position in page:
        solution = result.solutions[position]
        winding = (
            f"({', '.join(map(str, solution.winding))})" if len(solution.winding) <= 200 else "see Loops"
        )
        sheets["Solutions"].append((position + 1, winding, *(getattr(solution, name) for name in _MEASURES)))
        for title, rows in _tables(solution).items():
            sheets[title] += [(position + 1, *row) for row in rows]
    summary: list[Sequence[Any]] = [("quantity", "value"), *_summary(result, page)]
    return {"Summary": summary, **sheets, "Cycles": [("cycle", "node"), *_cycle_rows(result)]}


def long_table(result: Result, page: range) -> Iterator[Sequence[Any]]:
    """The same as one table with a value a row, which a filter or a pivot takes apart."""
    yield "solution", "quantity", "cycle", "node", "source", "target", "value"
    for name, value in _summary(result, page):
        yield None, name, None, None, None, None, value
    for cycle, node in _cycle_rows(result):
        yield None, "cycle_node", cycle, node, None, None, None
    for position in page:
        number, solution = position + 1, result.solutions[position]
        tables = _tables(solution)
        for name in _MEASURES:
            yield number, name, None, None, None, None, getattr(solution, name)
        for cycle, winding, loop_flow in tables["Loops"]:
            yield number, "winding", cycle, None, None, None, winding
            yield number, "loop_flow", cycle, None, None, None, loop_flow
        for node, theta in tables["Phases"]:
            yield number, "theta", None, node, None, None, theta
        for source, target, flow, _ in tables["Flows"]:
            yield number, "flow", None, None, source, target, flow


def _summary(result: Result, page: range) -> list[tuple[str, Any]]:
    rows = [
        ("network", result.network.name),
        ("complete", "yes" if result.complete else "no"),
        ("reason", result.reason),
        # A spreadsheet would round a longer number.
        ("count", result.count if result.count < 10**15 else count_text(result.count)),
        ("listed", len(page)),
        ("gamma", result.gamma),
        ("load", result.network.load),
        ("base_mva", result.network.base_mva),
    ]
    return [(name, value) for name, value in rows if value not in (None, "")]


def _cycle_rows(result: Result) -> list[tuple[int, str]]:
    return [(number, node) for number, cycle in enumerate(result.cycles, 1) for node in cycle]


def _tables(solution: Solution) -> dict[str, list[tuple[Any, ...]]]:
    network = solution.network
    loops = zip(solution.winding, solution.loop_flows.tolist(), strict=True)
    flows = zip(network.edges, solution.flows.tolist(), solution.angles.tolist(), strict=True)
    return {
        "Loops": [(number, *values) for number, values in enumerate(loops, 1)],
        "Phases": list(zip(network.ids, solution.theta.tolist(), strict=True)),
        "Flows": [(edge.source, edge.target, flow, angle) for edge, flow, angle in flows],
    }
