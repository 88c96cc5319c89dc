"""Networks and results as columns by name, and those as pandas DataFrames. pandas is optional."""

import dataclasses
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from torusflow.formats.exporting.attributes import (
    edge_attributes,
    edge_columns,
    node_attributes,
    node_columns,
)
from torusflow.model.checks import whole
from torusflow.model.elements import EDGE_OPTIONS, NODE_OPTIONS
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import plural, quoted
from torusflow.solver import Result, Solution

Columns = dict[str, Sequence[Any]]

MAX_FRAME_ROWS = 100_000


def data_frame(columns: Columns, network: Network | None, index: str = "", incomplete: str = "") -> Any:
    """A DataFrame whose `attrs` keep what must not get lost. `incomplete` says what it lacks."""
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "to_pandas needs pandas, which torusflow doesn't install: pip install pandas"
        ) from None
    frame = pandas.DataFrame(columns)
    frame = frame.set_index(index) if index else frame
    frame.attrs["complete"] = not incomplete
    if network:
        frame.attrs |= {"doubts": [str(doubt) for doubt in network.doubts], "base_mva": network.base_mva}
    if incomplete:
        warnings.warn(f"The table is incomplete. {incomplete}", stacklevel=4)
    return frame


def _checked(table: str, tables: Sequence[str]) -> str:
    if table not in tables:
        raise InputError(f"There is no table {quoted(table)}. Use one of {', '.join(tables)}.")
    return table


def _by_key(items: Iterable[Mapping[str, Any]], keys: Sequence[str], defaults: Mapping[str, Any]) -> Columns:
    rows = list(items)
    return {key: [row.get(key, defaults.get(key)) for row in rows] for key in keys}


def _ends(network: Network) -> Columns:
    return {"source": [e.source for e in network.edges], "target": [e.target for e in network.edges]}


def network_columns(network: Network, table: str) -> Columns:
    if _checked(table, ("edges", "nodes")) == "edges":
        return _ends(network) | _by_key(
            map(edge_attributes, network.edges), edge_columns(network), EDGE_OPTIONS
        )
    return {"id": network.ids} | _by_key(
        map(node_attributes, network.nodes), node_columns(network), NODE_OPTIONS
    )


def network_frame(network: Network, table: str) -> Any:
    return data_frame(network_columns(network, table), network, "id" * (table == "nodes"))


def solution_columns(solution: Solution, table: str) -> Columns:
    network = solution.network
    if _checked(table, ("edges", "nodes", "cycles")) == "nodes":
        return {
            "id": network.ids,
            "theta": solution.theta.tolist(),
            "injection": solution.injections.tolist(),
        }
    if table == "cycles":
        cycles = solution._problem.basis.named(network)
        loop_flows = solution.loop_flows.tolist()
        return {"nodes": list(map(tuple, cycles)), "winding": solution.winding, "loop_flow": loop_flows}
    arrays = {"angle": solution.angles, "flow": solution.flows}
    if network.lossy:
        arrays |= {"target_flow": solution.target_flows, "loss": solution.edge_losses}
    arrays |= {"cut_flow": solution.cut_flows, "cycle_flow": solution.cycle_flows}
    columns = _ends(network) | {name: values.tolist() for name, values in arrays.items()}
    if network.rated:
        pairs = zip(network.edges, solution.loadings.tolist(), strict=True)
        columns["loading"] = [loading if edge.rating else None for edge, loading in pairs]
    return columns


def solution_frame(solution: Solution, table: str) -> Any:
    return data_frame(solution_columns(solution, table), solution.network, "id" * (table == "nodes"))


def summary_columns(network: Network, solutions: Iterable[Solution]) -> Columns:
    """A row for each solution."""
    names = ["winding", "largest_angle", "congestion", "losses" if network.lossy else "energy"]
    names += ["worst_loading"] * network.rated + ["residual"]
    return _by_key(({name: getattr(solution, name) for name in names} for solution in solutions), names, {})


def result_frame(result: Result, limit: int | None) -> Any:
    if limit is None and result.count > MAX_FRAME_ROWS:
        raise LimitError(
            f"The result has {plural(result.count, 'solution')}, and a table at most {MAX_FRAME_ROWS:,} "
            "unless you say how many. Give a limit."
        )
    size = result.count if limit is None else min(whole(limit, "The limit", 0), result.count)
    columns = summary_columns(result.network, (result.solutions[i] for i in range(size)))
    frame = data_frame(
        columns,
        result.network,
        incomplete="" if result.complete else f"More solutions may exist. {result.reason}",
    )
    frame.attrs |= {"count": result.count, "gamma": result.gamma, "cycles": result.cycles}
    return frame.rename_axis("solution")


def rows_frame(rows: Sequence[Any], network: Network | None, incomplete: str) -> Any:
    """A row for each dataclass. With the network, a field that is an edge's position gets its name too."""
    columns: Columns = {}
    for field in dataclasses.fields(rows[0]) if rows else ():
        columns[field.name] = values = [getattr(row, field.name) for row in rows]
        if network and field.name.rpartition("_")[2] == "edge":
            columns[f"{field.name}_name"] = [None if at is None else network.edges[at].name for at in values]
    return data_frame(columns, network, incomplete=incomplete)
