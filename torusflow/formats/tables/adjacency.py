"""An adjacency matrix on a sheet, with or without labels."""

from torusflow.formats.importing.cells import Row, is_total, read_id, skipped_note
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import NUMERIC, Record, located
from torusflow.formats.importing.matrices import add_entries, check_entries, show_matrix
from torusflow.formats.tables.headless import NO_ENTRY, Block
from torusflow.model.errors import InputError


def add_adjacency(block: Block, draft: Draft, context: Context, *, is_sure: bool) -> bool:
    """Give the draft the block's entries as its edges, if it is a matrix."""
    shape = block.square(is_sure=is_sure)
    if shape or is_sure:
        width = max(len(row.cells) for row in block.rows)
        names, columns, rows = shape or ([], [str(i + 1) for i in range(width)], block.rows)
        show_matrix(block.label, columns, [row.cells for row in rows[:5]], len(rows), context)
    if not shape:
        if is_sure:
            raise InputError(
                f"{block.label} is no adjacency matrix. Make it square, with the same labels twice."
            )
        return False
    if len(block.rows) > len(rows) and block.rows[0].cells == ["0", *columns]:
        context.caution(
            f"Took the first row and column of {block.label} as labels, as they rise. If they are weights, "
            "add a row and a column of labels."
        )
    if not block.shape and names[-1] == columns[-1] and is_total(names[-1]):
        context.remarks += skipped_note(block.sheet, rows[-1:])
        names, columns = names[:-1], columns[:-1]
        rows = [Row(row.number, row.cells[: len(columns)]) for row in rows[:-1]]
    if not block.shape and len(rows) == len(block.rows) and _may_be_shifted(rows):
        context.warn(
            f"{block.label} has blanks, and numbers on its diagonal, which were dropped. "
            "If its first column or "
            "row is blank, label the rows and columns, or write the zeros."
        )
    records = []
    for name, row in zip(names, rows, strict=True):
        records += _entries(block, name, row, columns)
        check_entries(len(names), len(records))
    context.remarks += skipped_note(block.sheet, block.titles)
    add_entries(draft, block.label, names, records, context)
    return True


def _may_be_shifted(rows: list[Row]) -> bool:
    diagonal = {row.get(i) for i, row in enumerate(rows)}
    return len(diagonal) > 1 and bool(diagonal - {*NO_ENTRY}) and any(row.filled < len(rows) for row in rows)


def _entries(block: Block, name: str, row: Row, columns: list[str]) -> list[Record]:
    where = block.sheet.where(row)
    with located(where):
        if len(row.cells) > len(columns):
            raise InputError("It is longer than the matrix is wide. Remove the extra cells.")
        return [
            Record((name, other), {"weight": weight}, where)
            for other, cell in zip(columns, row.cells, strict=False)
            # Correlation matrices often have NaN on the diagonal, which is dropped anyway.
            if cell not in NO_ENTRY
            and (other != name or NUMERIC.fullmatch(read_id(cell)))
            and (weight := block.sheet.number(cell, "An entry"))
        ]
