"""Networks to and from other libraries' objects, by the same rules as from files."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from torusflow.formats.exporting.frames import network_frame as to_pandas
from torusflow.formats.graphs.networkx_graphs import graph_draft, to_networkx
from torusflow.formats.grids.readers import from_pandapower, from_pypsa
from torusflow.formats.importing.cells import Exact, Row, Sheet, Stored, check_extent, trimmed
from torusflow.formats.importing.choices import Choices
from torusflow.formats.importing.column_names import EDGES, GENERATORS, LOADS, NODES, id_columns
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.matrices import add_node_values, matrix_draft
from torusflow.formats.reading import finished
from torusflow.formats.tables.network import Found, add_tables
from torusflow.formats.tables.table import Table
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_CELL_LENGTH
from torusflow.model.network import Network
from torusflow.model.text import quoted

# All that `Network` may use of the formats.
__all__ = [
    "from_matrix",
    "from_networkx",
    "from_pandapower",
    "from_pandas",
    "from_pypsa",
    "to_networkx",
    "to_pandas",
]


def _split(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The choices of an import, and the network's own settings."""
    choices = {item.name for item in fields(Choices)}
    settings = {key: value for key, value in keywords.items() if key not in choices}
    known = {item.name for item in fields(Network) if item.kw_only}
    for name in settings.keys() - known:
        raise InputError(
            f"There is no setting {quoted(name)}. Use one of {', '.join(sorted(known | choices))}."
        )
    return {key: value for key, value in keywords.items() if key in choices}, settings


def from_networkx(graph: Any, keywords: Mapping[str, Any]) -> Network:
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"from_networkx takes a networkx graph, not a {type(graph).__name__}.")
    return _network(lambda context: graph_draft(graph, context), keywords)


def _network(drafted: Callable[[Context], Draft], keywords: Mapping[str, Any]) -> Network:
    choices, settings = _split(keywords)
    chosen = Choices.of(choices)
    context = Context(replace(chosen, base_mva=None))
    draft = drafted(context)
    draft.settings = {key: value for key, value in draft.settings.items() if settings.get(key, 0) is not None}
    # Beside weights, base_mva is only a setting, as in `Network`, and leaves the injections as they are.
    if any("reactance" in listing.columns for listing in draft.edges):
        context.choices = chosen
    elif chosen.base_mva:
        draft.settings["base_mva"] = chosen.base_mva
    return finished(draft, context, **settings)


def from_matrix(weights: Any, p: Any, ids: Any, keywords: Mapping[str, Any]) -> Network:
    if hasattr(weights, "columns") and hasattr(weights, "to_numpy"):
        if set(weights.index) != set(weights.columns) or not weights.index.is_unique:
            raise InputError(
                "The table's rows and columns have different labels. For an edge list, use from_pandas."
            )
        ids, weights = weights.index if ids is None else ids, weights[list(weights.index)].to_numpy()
    try:
        matrix = weights if hasattr(weights, "tocoo") else np.asarray(weights)
    except ValueError:
        raise InputError("The matrix has rows of different lengths. Give a square one.") from None
    names = [str(name) for name in (range(matrix.shape[0] if matrix.ndim else 0) if ids is None else ids)]

    def drafted(context: Context) -> Draft:
        draft = matrix_draft(matrix, "matrix", context, names)
        if p is not None:
            add_node_values(draft, {"p": _in_order(p, names)})
        return draft

    return _network(drafted, keywords)


def _in_order(p: Any, ids: list[str]) -> list[Any]:
    """A dict or a Series gives injections by id, and anything else in the order of the rows."""
    if not hasattr(p, "items"):
        values = np.asarray(p, dtype=object)
        if values.size != max(values.shape, default=1):
            raise InputError(f"p has the shape {values.shape}. Give one number for each node.")
        return list(values.ravel())
    by_id = {str(name): value for name, value in p.items()}
    for name in by_id.keys() - set(ids):
        raise InputError(
            f"p names the unknown node {quoted(name)}. Use the matrix's ids, or give a plain list."
        )
    return [by_id.get(name, 0.0) for name in ids]


def from_pandas(frames: Mapping[str, Any], keywords: Mapping[str, Any]) -> Network:
    """`frames` has the table of each kind, or None."""
    kinds = [kind for kind in (EDGES, NODES, GENERATORS, LOADS) if kind == EDGES or frames[kind] is not None]

    def drafted(context: Context) -> Draft:
        tables: dict[Found, str] = {_table(frames[kind], kind, context): kind for kind in kinds}
        add_tables(list(tables), draft := Draft(), context, tables)
        return draft

    return _network(drafted, keywords)


def _table(frame: Any, kind: str, context: Context) -> Table:
    if hasattr(frame, "to_frame") and kind != EDGES:
        frame = frame.to_frame("p" if frame.name is None else frame.name)
    if not hasattr(frame, "itertuples"):
        raise InputError(f"The {kind} are a {type(frame).__name__}. Give a pandas DataFrame.")
    check_extent(len(frame), frame.size)
    header = [str(name) for name in frame.columns]
    levels = ["" if name is None or name in header else str(name) for name in frame.index.names]
    if kind == NODES and not id_columns(header):
        levels[0] = levels[0] or "index"
    blank = frame.isna().to_numpy()
    rows = []
    for number, (index, *values) in enumerate(frame.itertuples(name=None)):
        cells = [
            "" if missing else _cell(value) for value, missing in zip(values, blank[number], strict=True)
        ]
        if any(cells):
            rows.append(
                Row(number + 1, trimmed([*map(_cell, index if len(levels) > 1 else [index]), *cells]))
            )
    sheet = Sheet(kind.capitalize(), rows, name=kind)
    return Table(kind, sheet, [*levels, *header], [], rows, label=context.new_label(kind))


def _cell(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return Stored(repr(float(value)).removesuffix(".0"))
    return Exact(str(value)[:MAX_CELL_LENGTH])
