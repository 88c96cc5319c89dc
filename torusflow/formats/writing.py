"""A result's solutions as the bytes of a file."""

import json
from collections.abc import Sequence

from torusflow.formats.exporting.solutions import long_table, result_document, solution_sheets, values_each
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_WRITTEN_VALUES, MAX_WRITTEN_XLSX_VALUES
from torusflow.model.text import quoted
from torusflow.solver import Result

SOLUTION_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def checked_suffix(suffix: str, known: Sequence[str]) -> str:
    if suffix.lower() not in known:
        raise InputError(
            f"The suffix {quoted(suffix)} names no format to write. Use one of {', '.join(known)}."
        )
    return suffix.lower()


def written_page(result: Result, suffix: str, page: range | None = None, most: int | None = None) -> range:
    """The start of `page`, or of all solutions, that fits in a file."""
    most = min(
        most or MAX_WRITTEN_VALUES,
        MAX_WRITTEN_XLSX_VALUES if suffix.lower() == ".xlsx" else MAX_WRITTEN_VALUES,
    )
    return (range(result.count) if page is None else page)[: max(1, most // values_each(result))]


def solutions_bytes(result: Result, suffix: str, page: range | None = None) -> bytes:
    """The solutions at the positions in `page`, or all of them, as far as they fit."""
    from torusflow.formats.tables.delimited import delimited_bytes
    from torusflow.formats.tables.workbook_writing import workbook_bytes

    suffix = checked_suffix(suffix, SOLUTION_SUFFIXES)
    page = written_page(result, suffix, page)
    if suffix == ".json":
        return (json.dumps(result_document(result, page), allow_nan=False) + "\n").encode()
    if suffix == ".xlsx":
        return workbook_bytes(solution_sheets(result, page))
    return delimited_bytes(long_table(result, page), _SEPARATORS[suffix])
