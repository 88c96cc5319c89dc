"""Files of arrays: numpy's .npy and .npz, MATLAB's .mat and Matrix Market. Nothing in them is unpickled."""

import io
import math
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from torusflow.formats.arrays.mat_check import checked_mat
from torusflow.formats.importing import archives
from torusflow.formats.importing.cells import Row, Sheet, Stored, check_extent
from torusflow.formats.importing.column_names import ARRAYS
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Column, Listing
from torusflow.formats.importing.matrices import add_node_values, check_entries, check_real, matrix_draft
from torusflow.formats.importing.source import Source
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed, quoted

NPY = b"\x93NUMPY"
MATRIX_MARKET = re.compile(r"\s*%+ ?MatrixMarket[^\S\n]+([^\n]*)", re.IGNORECASE)


@contextmanager
def _damage(what: str) -> Iterator[None]:
    """The libraries raise all kinds of errors for a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = quoted(" ".join(str(error).split()) or type(error).__name__, 120)
        raise InputError(f"The {what} is damaged: {cause}. Save it again.") from None


def read_npy(source: Source) -> Draft | list[Sheet]:
    return _content(_npy_array(source.data), source.name, source.context)


def _npy_array(data: bytes) -> Any:
    with _damage("numpy file"):
        file = io.BytesIO(data)
        read_header = np.lib.format.read_array_header_1_0
        if np.lib.format.read_magic(file) != (1, 0):
            read_header = np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError(
                "The array holds Python objects, which are never loaded, as they can run code. Save plain "
                "numbers with numpy.save, or a sparse matrix with scipy.sparse.save_npz."
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
            raise InputError("The numpy file is cut short. Save it again.")
        return np.load(io.BytesIO(data), allow_pickle=False)


def read_npz(source: Source) -> Draft | list[Sheet]:
    """Several named arrays, or the parts of one sparse matrix."""
    name, context = source.name, source.context
    with archives.opened_zip(source.data) as archive:
        members = archives.unzipped(archive, source.members)
    arrays = {key.removesuffix(".npy"): _npy_array(data) for key, data in members.items()}
    if not {"format", "shape", "data"} <= arrays.keys():
        return _named_arrays(arrays, name, context)
    from scipy import sparse

    with _damage("sparse matrix"):
        check_entries(int(arrays["shape"].max()), arrays["data"].size)
        np.savez(file := io.BytesIO(), **arrays)
        matrix = sparse.load_npz(io.BytesIO(file.getvalue()))
        return _content(_checked_sparse(matrix), name, context)


def _checked_sparse(matrix: Any) -> Any:
    """scipy trusts the indexes of a compressed matrix, and would read past its arrays."""
    check_size(max(matrix.shape), 0)
    if hasattr(matrix, "check_format"):
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its index pointers decrease")
        matrix.check_format(full_check=True)
    return matrix


def mat_variables(source: Source) -> dict[str, Any]:
    from scipy.io import loadmat

    with _damage("MATLAB file"):
        variables = loadmat(io.BytesIO(checked_mat(source.data, source.context)))
    return {key: value for key, value in variables.items() if not key.startswith("__")}


def read_variables(variables: Mapping[str, Any], source: Source) -> Draft | list[Sheet]:
    from scipy.sparse import issparse

    with _damage("MATLAB file"):
        arrays = {
            key: _checked_sparse(value) if issparse(value) else value for key, value in _flat(variables)
        }
    return _named_arrays(arrays, source.name, source.context)


def _flat(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The variables, with a struct's fields in its place, and a cell array of words as an array of text."""
    for key, value in variables.items():
        if value.dtype.names and value.size == 1:
            fields = {name: value.flat[0][name] for name in value.dtype.names}
            yield from ((f"{key}.{name}" if len(variables) > 1 else name, v) for name, v in _flat(fields))
        elif value.dtype.hasobject and all(getattr(v, "dtype", value.dtype).kind == "U" for v in value.flat):
            yield key, np.array(["".join(word.flat) for word in value.flat], dtype=str)
        else:
            yield key, value


def read_matrix_market(source: Source) -> Draft | list[Sheet]:
    from scipy.io import mmread

    if sys.platform == "emscripten":  # A browser's Python has no threads.
        vars(sys.modules[mmread.__module__])["PARALLELISM"] = 1
    text = source.text
    banner = MATRIX_MARKET.match(text)
    assert banner
    lines = [" ".join(line.split()) for line in text[banner.end() :].split("\n", 200_000)]
    lines = [line for line in lines if line and not line.startswith("%")]
    kind = banner[1].lower().split()
    sizes = lines[0].split() if lines else []
    if len(sizes) != (2 if "array" in kind else 3) or not all(
        s.isascii() and s.isdigit() and len(s) < 19 for s in sizes
    ):
        raise InputError("The Matrix Market file lacks its line of sizes: rows, columns and entries. Add it.")
    rows, columns, *entries = map(int, sizes)
    check_entries(max(rows, columns), sum(entries))
    check_extent(0, 0 if entries else rows * columns)
    if rows != columns and "general" not in kind:
        raise InputError(f"The matrix is {rows} × {columns}, and can't be symmetric. Correct its sizes.")
    # scipy reads as much of a line as makes sense: 2,5 would be 2, and so would 2.5 in a matrix of integers.
    values = 0 if "pattern" in kind else 2 if "complex" in kind else 1
    line_form = re.compile(
        r"(\d+ \d+ ?)" * bool(entries) + r"(?: ?[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S))" * values,
        re.ASCII,
    )
    for line in lines[1:200_000]:
        if not line_form.fullmatch(line):
            raise InputError(
                f"The entry {quoted(line)} doesn't fit the banner, {quoted(banner[1])}. Mend one of them."
            )
    banner_line = f"%%MatrixMarket {' '.join(kind)}".replace("integer", "real")
    body = "\n".join(lines[:-1] + (lines[-1].split() if not entries and len(lines) > 1 else lines[-1:]))
    with _damage("Matrix Market file"):
        matrix = mmread(io.BytesIO(f"{banner_line}\n{body.replace(' +', ' ')}\n".encode()))
    if (
        entries
        and "general" not in kind
        and len({*zip(matrix.row.tolist(), matrix.col.tolist(), strict=True)}) < matrix.nnz
    ):
        raise InputError(
            "The matrix is marked symmetric, but lists an entry twice. Keep one triangle, or write general."
        )
    return _content(matrix, source.name, source.context)


def _content(array: Any, name: str, context: Context) -> Draft | list[Sheet]:
    """A square array is a matrix. Any other is a vector or an edge list, and is read as a table."""
    check_real(array)
    if array.ndim != 1 and not (array.ndim == 2 and min(array.shape) in (1, 2, 3) and not _is_square(array)):
        return matrix_draft(array, context.new_label(name), context)
    check_extent(max(array.shape), 0)
    table = np.atleast_2d(array.toarray() if hasattr(array, "toarray") else array).astype(float)
    table = table.T if len(table) == 1 or len(table) <= 3 < table.shape[1] else table
    rows = [
        Row(i, [Stored(repr(v).removesuffix(".0")) for v in row]) for i, row in enumerate(table.tolist(), 1)
    ]
    return [Sheet("", rows, name=name)]


def _is_square(array: Any) -> bool:
    return bool(array.ndim == 2 and array.shape[0] == array.shape[1] > 1)


def _named_arrays(arrays: dict[str, Any], name: str, context: Context) -> Draft | list[Sheet]:
    """The matrix among several arrays, with the injections and names that lie beside it."""
    if len(arrays) == 1 and not context.choices.columns:
        return _content(next(iter(arrays.values())), name, context)
    shapes = {key: " × ".join(map(str, array.shape)) or "1" for key, array in arrays.items()}
    listing = Listing(ARRAYS, context.new_label(name), list(arrays), [shapes], 1, "array")
    context.listings.append(listing)
    context.apply_columns(listing)
    squares = [key for key, array in arrays.items() if _is_square(array)]
    listing.match()
    if "weight" in listing.columns and listing.name("weight") not in (*squares, *listing.chosen):
        del listing.columns["weight"]
    free = [key for key in squares if key not in listing.chosen]
    if "weight" not in listing.columns and len(free) == 1:
        listing.columns["weight"] = [Column(free[0])]
    is_contested = any(listing.rivals.get(key) == "weight" for key in free)
    if "weight" not in listing.columns or is_contested:
        fix = f"Say which has the weights, as with {context.how_to_map({free[0]: 'weight'})}." if free else ""
        what = "several square matrices" if free else "no square matrix"
        found = (
            listed((f"{quoted(key, 30)} ({shape})" for key, shape in shapes.items()), 8) or "its variables"
        )
        raise InputError(f"The file has {what} among {found}. {fix or 'Save the weights as one.'}")
    draft = matrix_draft(arrays[listing.name("weight")], context.new_label(listing.name("weight")), context)
    context.assumptions.append(f"Took {quoted(listing.name('weight'))} as the weights.")
    size = len(draft.order)
    vectors = {
        key: a.ravel().tolist() for key, a in arrays.items() if isinstance(a, np.ndarray) and a.size == size
    }
    roles = [role for role in ("p", "name") if role in listing.columns and listing.name(role) in vectors]
    if "p" in listing.columns and "p" not in roles and listing.name("p") in listing.chosen:
        raise InputError(
            f"{quoted(listing.name('p'))} is {shapes[listing.name('p')]}. Give {size} injections."
        )
    if roles:
        add_node_values(draft, {role: vectors[listing.name(role)] for role in roles})
    unused = listing.unused(["weight", *roles])
    context.remarks += [f"Ignored the arrays {listed(map(quoted, unused), 8)}."] if unused else []
    numeric = [
        key for key in unused if key in vectors and arrays[key].dtype.kind in "iuf" and arrays[key].any()
    ]
    if numeric and "p" not in roles:
        context.warn(
            f"No injection was read, though {listed(map(quoted, numeric))} has a number for each node. To "
            f"read it, use {context.how_to_map({numeric[0]: 'p'})}."
        )
    if others := [key for key in unused if shapes[key] == shapes[listing.name("weight")]]:
        context.caution(
            f"Read the matrix {quoted(listing.name('weight'))}, and not {listed(map(quoted, others))}. For "
            f"another, use {context.how_to_map({others[0]: 'weight'})}."
        )
    return draft
