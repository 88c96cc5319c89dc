"""Telling an adjacency matrix by its whole shape, before any word of it is taken for a heading."""

import itertools
import math
import re
from typing import NamedTuple

from torusflow.formats.importing.cells import Row, Sheet, is_comment, is_total, read_id
from torusflow.formats.importing.column_names import NODES, POWER_ROLES, folded, meaning
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import NUMERIC
from torusflow.formats.tables.headless import NO_ENTRY, Block, Square
from torusflow.formats.tables.table import Table
from torusflow.model.errors import InputError
from torusflow.model.text import listed, quoted

# Titles may stand above a matrix.
_MOST_TITLES = 6


class FoundMatrix(NamedTuple):
    """nodes: a column of injections beside it. rest: the rows below it."""

    block: Block
    nodes: Table | None
    rest: list[Row]


def matrix_on(sheet: Sheet, context: Context) -> FoundMatrix | None:
    rows = [row for row in sheet.rows if not is_comment(row)]
    for start in range(min(_MOST_TITLES, len(rows) - 1)):
        if found := _labelled(sheet, rows, start, context) or _triangle(sheet, rows, start):
            return found
        if any(map(NUMERIC.fullmatch, rows[start].cells)):
            break
    return None


def _is_entry(cell: str) -> bool:
    return cell in NO_ENTRY or bool(NUMERIC.fullmatch(cell))


def _are_entries(cells: list[str]) -> bool:
    """A few may be something else, so that reading the matrix names them."""
    return 4 * sum(not _is_entry(cell) for cell in cells) <= len(cells)


def _is_total(label: str) -> bool:
    return is_total(folded(label))


def _value(sheet: Sheet, cell: str) -> float:
    return sheet.number(cell, "An entry") if NUMERIC.fullmatch(cell) else 0.0


def _labelled(sheet: Sheet, rows: list[Row], start: int, context: Context) -> FoundMatrix | None:
    """Rows whose first cells are the headings above them, in any order."""
    header, body = rows[start], rows[start + 1 :]
    margin = next(i for i, cell in enumerate(body[0].cells) if cell)
    if NUMERIC.fullmatch(header.get(margin)) or len(header.cells) < margin + 3:
        return None
    places = {folded(read_id(cell)): i for i, cell in enumerate(header.cells) if i > margin and cell}
    if folded(read_id(body[0].get(margin))) not in places:
        # R numbers the rows, and writes V or X before the columns' numbers.
        places = {re.sub(r"^[vx](?=\d+$)", "", label): i for label, i in places.items()}
    own: dict[int, Row] = {}
    for row in body:
        place = places.get(folded(read_id(row.get(margin))))
        if place is None or place in own:
            break
        own[place] = row
    below, skipped = body[len(own) :], []
    if len(own) < (3 if header.get(margin) else 2):
        return None
    last = max(own)
    if _is_total(header.cells[last]) or _sums_the_others(sheet, own, last):
        skipped.append(own.pop(last))
        header = Row(header.number, [cell * (i != last) for i, cell in enumerate(header.cells)])
    if not _are_entries([row.get(i) for place, row in own.items() for i in own if i != place]):
        return None
    while below and (_is_total(below[0].get(margin)) or below[0].filled == 1):
        skipped.append(below.pop(0))
    # Numbers right under it are the rows of a longer table.
    if below and any(map(NUMERIC.fullmatch, below[0].cells)):
        return None
    if any(len(row.cells) > len(header.cells) and NUMERIC.fullmatch(row.cells[-1]) for row in own.values()):
        return None
    columns, entries = sorted(own), list(own.values())
    square = Square(
        [read_id(row.cells[margin]) for row in entries],
        [read_id(own[i].cells[margin]) for i in columns],
        [Row(row.number, [row.get(i) for i in columns]) for row in entries],
    )
    block = Block(sheet, [*rows[:start], *skipped], [header, *entries], shape=square)
    return FoundMatrix(block, _beside(sheet, header, own, margin, context), below)


def _sums_the_others(sheet: Sheet, rows: dict[int, Row], last: int) -> bool:
    """Whether the last row holds each column's sum, and their sum too. A hub has nothing on the diagonal."""
    others = [row for place, row in rows.items() if place != last]
    return bool(_value(sheet, rows[last].get(last))) and all(
        math.isclose(_value(sheet, rows[last].get(i)), sum(_value(sheet, row.get(i)) for row in others))
        for i in rows
    )


def _beside(sheet: Sheet, header: Row, rows: dict[int, Row], margin: int, context: Context) -> Table | None:
    """The columns that have no row of their own: injections are read, and other numbers are a doubt."""
    others = [i for i, cell in enumerate(header.cells) if i > margin and cell and i not in rows]
    powers = [i for i in others if (found := meaning(header.cells[i], NODES)) and found.role in POWER_ROLES]
    for i in (i for i in others if i not in powers):
        cells = [row.get(i) for row in rows.values() if row.get(i)]
        text = f"Did not read the column {quoted(header.cells[i])} beside the matrix"
        if cells and all(map(NUMERIC.fullmatch, cells)) and not _is_total(header.cells[i]):
            context.warn(f"{text}. If it is a node, add its row; if it holds injections, call it p.")
        else:
            context.remarks.append(f"{text}.")
    kept = [Row(row.number, [row.get(i) for i in (margin, *powers)]) for row in rows.values()]
    return Table(NODES, sheet, ["id", *(header.cells[i] for i in powers)], [0], kept) if powers else None


def _triangle(sheet: Sheet, rows: list[Row], start: int) -> FoundMatrix | None:
    """Numbers on one side of a diagonal. If that is blank, so are a whole row and a whole column."""
    end = next((i for i in range(start, len(rows)) if not _are_entries(rows[i].cells)), len(rows))
    body = rows[start:end]
    if len(body) < 2 or len({(row.filled, len(row.cells)) for row in body}) == 1:
        return None
    top = rows[start - 1].number if start else 0
    # An empty row is that of a node without entries, or else only a gap.
    numberings = [row.number - 1 - top for row in body], range(body[0].number - 1 - top, body[-1].number)
    for lines, is_upper in itertools.product(numberings, (True, False)):
        cells = {
            (i, j): cell
            for i, row in zip(lines, body, strict=False)
            for j, cell in enumerate(row.cells)
            if cell
        }
        upper = cells if is_upper else {(j, i): cell for (i, j), cell in cells.items()}
        if entries := _above_diagonal(sheet, upper, is_upper):
            size = max(j for _, j in entries) + 1
            names = [str(i + 1) for i in range(size)]
            pairs = ([(i, j) if is_upper else (j, i) for j in range(size)] for i in range(size))
            filled = [
                Row(body[0].number + i, [entries.get(p, "") for p in line]) for i, line in enumerate(pairs)
            ]
            return FoundMatrix(
                Block(sheet, rows[:start], body, shape=Square(names, names, filled)), None, rows[end:]
            )
    return None


def _above_diagonal(
    sheet: Sheet, cells: dict[tuple[int, int], str], is_upper: bool
) -> dict[tuple[int, int], str] | None:
    """The cells by their places in the matrix, or None if they are no upper triangle."""
    top, left = (min(place[axis] for place in cells) for axis in (0, 1))
    boxed = {(i - top, j - left): cell for (i, j), cell in cells.items()}
    size = max(j for _, j in boxed) + 1
    is_whole = len(boxed) == size * (size + 1) // 2 and all(i <= j for i, j in boxed)
    if not is_whole:
        # With blanks for zeros, only the sheet's corner tells where the matrix begins.
        widths = {i for i, _ in cells}
        has_gaps = any((i, j - 1) not in cells for i, j in cells if j > i + 1 and (i, i + 1) in cells)
        is_sparse = top == 0 and all(i < j for i, j in cells) and len(widths) > 2 and size > 2
        return cells if is_sparse and (is_upper or has_gaps) and size <= 2_000 else None
    if size < (2 if is_upper else 3):
        return None
    diagonal = [_value(sheet, boxed[i, i]) for i in range(size)]
    is_laplacian = all(
        math.isclose(-value, sum(_value(sheet, boxed[min(i, j), max(i, j)]) for j in range(size) if j != i))
        for i, value in enumerate(diagonal)
    )
    is_even = len(set(diagonal)) == 1
    if not any(diagonal) or is_laplacian or (is_even and not left):
        return boxed
    if left > top or (left and not is_even):
        return {(i, j + 1): cell for (i, j), cell in boxed.items()}
    raise InputError(
        f"{sheet.title or 'The table'} is a triangle of a matrix, which may have {size} nodes with "
        f"{listed((f'{value:g}' for value in diagonal), 3)} on its diagonal, or {size + 1} nodes and no "
        "diagonal. Write the diagonal's zeros, or label the rows and columns."
    )
