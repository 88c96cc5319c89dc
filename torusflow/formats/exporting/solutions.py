"""Solutions as JSON and as tables. Each says whether the search was complete, and how much it lists."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from torusflow.model.network import Network
from torusflow.model.text import count_text
from torusflow.solver import Result, Solution

# Python neither writes nor reads a whole number of over 4,300 digits.
EXACT_BELOW = 10**4000


def json_count(count: int) -> int | str:
    return count if count < EXACT_BELOW else count_text(count)


def result_document(result: Result, page: range) -> dict[str, Any]:
    """The answer of `torusflow solve --json`, listing the solutions at the positions in `page`."""
    network = result.network
    optional = {"max_loading": network.max_loading, "doubts": [asdict(doubt) for doubt in network.doubts]}
    return {
        "complete": result.complete,
        "reason": result.reason,
        **{key: value for key, value in optional.items() if value},
        "count": json_count(result.count),
        "gamma": result.gamma,
        "cycles": result.cycles,
        "offset": page.start,
        "listed": len(page),
        "solutions": [solution_document(result.solutions[position]) for position in page],
    }


def solution_document(solution: Solution) -> dict[str, Any]:
    network, columns = solution.network, _edge_columns(solution)
    del columns["angle"]
    document = {
        "winding": list(solution.winding),
        "theta": dict(zip(network.ids, solution.theta.tolist(), strict=True)),
        "flows": [
            {"source": edge.source, "target": edge.target, **dict(zip(columns, values, strict=True))}
            for edge, *values in zip(network.edges, *columns.values(), strict=True)
        ],
        "loop_flows": solution.loop_flows.tolist(),
        **{name: getattr(solution, name) for name in measures(network)},
    }
    if network.lossy:
        taken = zip(network.ids, solution.balancing.tolist(), network.shares.tolist(), strict=True)
        document |= {"energy": None, "balancing": {name: amount for name, amount, share in taken if share}}
    if network.rated:
        document["overloaded"] = list(solution.overloaded)
    return document


def measures(network: Network) -> tuple[str, ...]:
    """The single numbers that are given of each solution, by the names of their attributes."""
    loading = ("worst_loading",) if network.rated else ()
    return ("largest_angle", "congestion", *loading, "losses" if network.lossy else "energy", "residual")


def _edge_names(network: Network) -> tuple[str, ...]:
    return ("flow", "angle", *("target_flow", "loss") * network.lossy, *("loading",) * network.rated)


def _edge_columns(solution: Solution) -> dict[str, list[float | None]]:
    network = solution.network
    columns = [solution.flows.tolist(), solution.angles.tolist()]
    if network.lossy:
        columns += [solution.target_flows.tolist(), solution.edge_losses.tolist()]
    if network.rated:
        pairs = zip(network.edges, solution.loadings.tolist(), strict=True)
        columns.append([None if edge.rating is None else loading for edge, loading in pairs])
    return dict(zip(_edge_names(network), columns, strict=True))


def _node_names(network: Network) -> tuple[str, ...]:
    return ("theta", "injections", "balancing") if network.lossy else ("theta",)


def solution_sheets(result: Result, page: range) -> dict[str, list[Sequence[Any]]]:
    """A table for each kind of value, for a workbook. Solutions and cycles count from 1."""
    network = result.network
    sheets: dict[str, list[Sequence[Any]]] = {
        "Solutions": [("solution", "winding", *measures(network))],
        "Loops": [("solution", "cycle", "winding", "loop_flow")],
        "Phases": [("solution", "node", *(name.removesuffix("s") for name in _node_names(network)))],
        "Flows": [("solution", "source", "target", *_edge_names(network))],
    }
    for position in page:
        solution = result.solutions[position]
        winding = (
            f"({', '.join(map(str, solution.winding))})" if len(solution.winding) <= 200 else "see Loops"
        )
        sheets["Solutions"].append(
            (position + 1, winding, *(getattr(solution, n) for n in measures(network)))
        )
        for title, rows in _tables(solution).items():
            sheets[title] += [(position + 1, *row) for row in rows]
    summary: list[Sequence[Any]] = [("quantity", "value"), *_summary(result, page)]
    return {"Summary": summary, **sheets, "Cycles": [("cycle", "node"), *_cycle_rows(result)]}


def long_table(result: Result, page: range) -> Iterator[Sequence[Any]]:
    """The same as one table with a value a row, which a filter or a pivot takes apart."""
    network = result.network
    yield "solution", "quantity", "cycle", "node", "source", "target", "value"
    for name, value in _summary(result, page):
        yield None, name, None, None, None, None, value
    for cycle, node in _cycle_rows(result):
        yield None, "cycle_node", cycle, node, None, None, None
    for position in page:
        number, solution = position + 1, result.solutions[position]
        tables = _tables(solution)
        for name in measures(network):
            yield number, name, None, None, None, None, getattr(solution, name)
        for cycle, winding, loop_flow in tables["Loops"]:
            yield number, "winding", cycle, None, None, None, winding
            yield number, "loop_flow", cycle, None, None, None, loop_flow
        for column, name in enumerate(_node_names(network), 1):
            for row in tables["Phases"]:
                yield number, name.removesuffix("s"), None, row[0], None, None, row[column]
        for column, name in enumerate(_edge_names(network), 2):
            for row in tables["Flows"]:
                if name != "angle" and row[column] is not None:
                    yield number, name, None, None, row[0], row[1], row[column]


def values_each(result: Result) -> int:
    """About how many values a file holds for each solution."""
    network = result.network
    per_edge = len(_edge_names(network)) - 1
    return (
        len(network.nodes) * len(_node_names(network))
        + len(network.edges) * per_edge
        + 2 * len(result.cycles)
        + 4
    )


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
        ("max_loading", result.network.max_loading),
        *((doubt.level, doubt.text) for doubt in result.network.doubts),
    ]
    return [(name, value) for name, value in rows if value not in (None, "")]


def _cycle_rows(result: Result) -> list[tuple[int, str]]:
    return [(number, node) for number, cycle in enumerate(result.cycles, 1) for node in cycle]


def _tables(solution: Solution) -> dict[str, list[tuple[Any, ...]]]:
    network = solution.network
    loops = zip(solution.winding, solution.loop_flows.tolist(), strict=True)
    nodes = (getattr(solution, name).tolist() for name in _node_names(network))
    edges = zip(network.edges, *_edge_columns(solution).values(), strict=True)
    return {
        "Loops": [(number, *values) for number, values in enumerate(loops, 1)],
        "Phases": list(zip(network.ids, *nodes, strict=True)),
        "Flows": [(edge.source, edge.target, *values) for edge, *values in edges],
    }
