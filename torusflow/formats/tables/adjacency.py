"""An adjacency matrix on a sheet, with or without labels."""

from torusflow.formats.importing.cells import Row, read_id, skipped_note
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
    records = []
    for name, row in zip(names, rows, strict=True):
        records += _entries(block, name, row, columns)
        check_entries(len(names), len(records))
    context.remarks += skipped_note(block.sheet, block.titles)
    add_entries(draft, block.label, names, records, context)
    return True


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
