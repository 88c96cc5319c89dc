"""Finding the tables on a sheet by their headers, among titles, comments and totals."""

from collections.abc import Iterator
from itertools import groupby

from torusflow.formats.importing.cells import TOTALS, Row, Sheet, read_id
from torusflow.formats.importing.column_names import (
    EDGES,
    ID_WORDS,
    NODES,
    POWER_ROLES,
    end_columns,
    end_words,
    id_columns,
    meaning,
    plain,
)
from torusflow.formats.importing.listing import NUMERIC
from torusflow.formats.tables.table import SETTINGS, Table

_MAX_HEADINGS = 500


def find_tables(sheet: Sheet) -> tuple[list[Row], list[Table]]:
    """The rows above the first header, and the tables: one below another, or side by side."""
    rows = sheet.rows
    headers: dict[int, list[Table]] = {}
    for i, row in enumerate(rows):
        # Below another table, an id's name is enough to head one of nodes.
        is_apart = bool(headers) and row.number > rows[i - 1].number + 1
        if found := _headed(
            sheet, row, is_apart and i + 1 < len(rows) and rows[i + 1].number == row.number + 1
        ):
            headers[i] = found
    if any(
        len(table.header[key]) == 1 for found in headers.values() for table in found for key in table.keys
    ):
        # Letters such as u and v head columns, unless they also name nodes.
        names = {
            cell for i, row in enumerate(rows) if i not in headers for cell in row.cells if len(cell) == 1
        }
        headers = {i: f for i, f in headers.items() if not names & {t.header[k] for t in f for k in t.keys}}
    starts: list[int] = []
    for i, found in headers.items():
        before = headers[starts[-1]][0].kind if starts else ""
        after_gap = i == 0 or rows[i].number > rows[i - 1].number + 1
        # Nodes may be called source and sink.
        is_data = before == SETTINGS or (before == found[0].kind and rows[i].filled == 2)
        if after_gap or not is_data:
            starts.append(i)
    tables = []
    caption = (
        " ".join(rows[starts[0] - 1].cells)
        if starts and starts[0] and rows[starts[0] - 1].filled == 1
        else ""
    )
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        body, own_caption, caption = rows[start + 1 : end], caption, ""
        if (
            end < len(rows)
            and len(body) > 1
            and body[-1].filled == 1
            and body[-1].number > body[-2].number + 1
        ):
            caption = body.pop().cells[-1]  # The next table's title.
        for table in headers[start]:
            table.rows = body if len(headers[start]) == 1 else list(_beside(table, body))
            # A long title is a sentence about the whole sheet.
            table.caption = own_caption if len(own_caption.split()) <= 2 else ""
            tables.append(table)
    return rows[: starts[0]] if starts else rows, tables


def long_table(ends: Sheet, top: int) -> tuple[list[int], set[str]]:
    """The columns of ids of the table that runs from a sheet's `top` rows to its last, and the ids seen.

    `ends` holds only those first and last rows. Without a header no ids are given.
    """
    _, tables = find_tables(ends)
    if not tables:
        filled = [i for row in ends.rows[-1:] for i, cell in enumerate(row.cells) if cell]
        return filled[:2] if len(filled) in (2, 3) else [], set()
    for table in reversed(tables):
        if table.kind != SETTINGS and len(rows := table.body([])) > top:
            cells = {row.get(i) for row in rows for i in table.keys}
            return table.keys, {read_id(cell) for cell in cells if cell and cell.casefold() not in TOTALS}
    return [], set()


def _beside(table: Table, rows: list[Row]) -> Iterator[Row]:
    """The rows with only this table's columns."""
    for row in rows:
        cells = [cell if name else "" for name, cell in zip(table.header, row.cells, strict=False)]
        if any(cells):
            yield Row(row.number, cells)


def _headed(sheet: Sheet, row: Row, is_apart: bool) -> list[Table]:
    """The empty tables that this row is the header of."""
    cells = row.cells
    if not 2 <= len(cells) <= _MAX_HEADINGS or any(map(NUMERIC.fullmatch, cells)):
        return []
    if not any((word := plain(cell)) in end_words()[0] or word in (*ID_WORDS, "setting") for cell in cells):
        return []
    if len(cells) >= 10 and max(map(len, cells)) == 1:
        return []  # A matrix whose nodes are a, b, c and so on past i and j.
    if sheet.separator == " " and cells[0] in ("#", "%"):
        cells = cells[1:]
    groups = [list(group) for filled, group in groupby(range(len(cells)), lambda i: bool(cells[i])) if filled]
    apart = [_table(sheet, [""] * group[0] + [cells[i] for i in group]) for group in groups[:8]]
    tables = [table for table in apart if table]
    return tables if len(tables) > 1 else [table] if (table := _table(sheet, cells, is_apart)) else []


def _table(sheet: Sheet, header: list[str], is_apart: bool = False) -> Table | None:
    if ends := end_columns(header):
        return Table(EDGES, sheet, header, [header.index(name) for name in ends], [])
    words = [plain(name) for name in header]
    if "setting" in words and "value" in words:
        return Table(SETTINGS, sheet, header, [words.index("setting")], [])
    ids = id_columns(header)
    roles = {found.role for name in header if (found := meaning(name, NODES))}
    is_placed = {"x", "y"} <= roles or {"latitude", "longitude"} <= roles
    # A table of lines under unknown names has a voltage too, and a length or a reactance beside it.
    edge_roles = {found.role for name in header if (found := meaning(name, EDGES))}
    has_voltage = "voltage" in roles and not edge_roles & {"length", "reactance"}
    if ids and (is_placed or has_voltage or is_apart or roles & {*POWER_ROLES, "generator_size"}):
        return Table(NODES, sheet, header, [header.index(ids[0])], [])
    return None
