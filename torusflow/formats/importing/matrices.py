"""Adjacency matrices, from a sheet, a file of arrays or Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from torusflow.formats.importing.column_names import EDGES, MATRIX, NODES
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Column, Listing, Record
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_EDGES
from torusflow.model.network import check_size
from torusflow.model.text import plural

_SHOWN_COLUMNS = 8


def check_entries(size: int, entries: int) -> None:
    check_size(size, 0)
    if entries > 2 * MAX_EDGES + size:
        raise LimitError(f"The matrix has over {MAX_EDGES:,} edges, the limit. Use a part of it.")


def show_matrix(
    label: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], size: int, context: Context
) -> None:
    """Put the matrix's top left corner in the preview."""
    names = list(columns[:_SHOWN_COLUMNS])
    context.listings.append(
        Listing(MATRIX, label, names, [dict(zip(names, row, strict=False)) for row in rows], size)
    )


def add_entries(draft: Draft, label: str, ids: list[str], entries: list[Record], context: Context) -> None:
    listing = Listing(EDGES, label, ["weight"], [], len(entries), records=entries)
    listing.columns["weight"] = [Column("weight")]
    draft.edges, draft.order, draft.is_matrix = [listing], ids, True
    context.assumptions.append("Read an adjacency matrix, with its entries as weights.")


def matrix_draft(matrix: Any, label: str, context: Context, ids: list[str] | None = None) -> Draft:
    """The draft of a square numpy array or scipy matrix. Without `ids` the nodes count from 1."""
    from scipy import sparse

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " × ".join(map(str, matrix.shape)) or "a single number"
        raise InputError(f"The matrix is {shape}. Give a square one, with a row and a column for each node.")
    check_real(matrix)
    size = matrix.shape[0]
    check_entries(size, matrix.nnz if sparse.issparse(matrix) else int(np.count_nonzero(matrix)))
    ids = [str(i + 1) for i in range(size)] if ids is None else ids
    if len(ids) != size or len(set(ids)) != size:
        raise InputError(
            f"The matrix has {plural(size, 'row')}. Give as many different ids, not {len(set(ids))}."
        )
    rows = sparse.csr_array(matrix.astype(float))
    corner = rows[:5, :_SHOWN_COLUMNS].toarray().tolist() if size else []
    show_matrix(label, ids, corner, size, context)
    entries = rows.tocoo()
    records = [
        Record((ids[i], ids[j]), {"weight": weight})
        for i, j, weight in zip(
            entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
        )
        if weight and (i != j or np.isfinite(weight))
    ]
    draft = Draft()
    add_entries(draft, label, ids, records, context)
    return draft


def check_real(array: Any) -> None:
    if array.dtype.kind == "c":
        raise InputError("The array is complex. Of a bus admittance matrix, give the imaginary part.")
    if array.dtype.kind not in "biuf":
        raise InputError(f"The array holds {array.dtype.name} values. Give numbers.")


def add_node_values(draft: Draft, values: dict[str, Sequence[Any]]) -> None:
    """Give a matrix's nodes values by role, in their order."""
    for role, column in values.items():
        if len(column) != len(draft.order):
            raise InputError(
                f"{role} has {plural(len(column), 'value')}, and the matrix "
                f"{plural(len(draft.order), 'row')}. Give one value for each node."
            )
    records = [
        Record((name,), {r: column[i] for r, column in values.items()}) for i, name in enumerate(draft.order)
    ]
    listing = Listing(NODES, NODES, list(values), [], len(records), "array", records=records)
    listing.columns = {role: [Column(role)] for role in values}
    draft.nodes.append(listing)
