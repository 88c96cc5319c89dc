"""Finding the tables on a sheet by their headers, among titles, comments and totals."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from torusflow.formats.draft import Record
from torusflow.formats.fields import (
    EDGE_FIELDS,
    ENDS,
    ENDS_FROM_ZERO,
    ID,
    NODE_FIELDS,
    SETTING_FIELDS,
    plain,
    roles,
)
from torusflow.formats.tables.cells import NUMERIC, TOTALS, Row, Sheet, read_id
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed, quoted

EDGES, NODES, SETTINGS = "edges", "nodes", "settings"

_KEY_WORDS = {word for words in (ENDS["source"], ID["id"], SETTING_FIELDS["setting"]) for word in words}
_HEADINGS = {
    word
    for kind in (ENDS, ID, EDGE_FIELDS, NODE_FIELDS, SETTING_FIELDS)
    for words in kind.values()
    for word in words
}
_COMMENT = re.compile(r"(?:#+|%+|//)(?:\s|$)")
_UNIT = re.compile(r"|-+|[(\[].*[)\]]|p\.?u\.?|units?|[kM]?W|ohms?|Ω|text|#", re.IGNORECASE)
_MAX_HEADINGS = 500


@dataclass
class Table:
    """`keys` are the columns of the ids: two for edges, one otherwise."""

    kind: str
    sheet: Sheet
    header: list[str]
    keys: list[int]
    rows: list[Row]

    def records(self, notes: list[str]) -> list[Record]:
        rows = self.body(notes)
        check_size(len(rows) * (self.kind == NODES), len(rows) * (self.kind == EDGES))
        spelled = {cell: read_id(cell) for cell in {row.get(i) for row in rows for i in self.keys} if cell}
        check_size(len(set(spelled.values())), 0)
        if numbers := sorted(c for c, name in spelled.items() if c != name and NUMERIC.fullmatch(c)):
            pairs = listed((f"{quoted(cell)} as {quoted(spelled[cell])}" for cell in numbers), 3)
            notes.append(f"Read ids as whole numbers: {pairs}.")
        columns: dict[str, int] = {}
        for i, name in enumerate(self.header):
            if name in columns:
                notes.append(f"Read only the first column named {quoted(name)}.")
            elif name and i not in self.keys:
                columns[name] = i
        records = []
        for row in rows:
            where = self.sheet.where(row)
            if len(row.cells) > len(self.header) and self.sheet.separator in (",", " "):
                raise InputError(
                    f"{where} has more cells than the table has columns. Put quotes round any name or "
                    "number that holds the separator, or give the column a heading."
                )
            for i in self.keys:
                if not row.get(i):
                    raise InputError(
                        f"{where} has no {quoted(self.header[i])}. Fill it in, or remove the row."
                    )
            ids = tuple(spelled[row.cells[i]] for i in self.keys)
            values = {
                name: cell
                for i, cell in enumerate(row.cells[: len(self.header)])
                if columns.get(name := self.header[i]) == i
            }
            records.append(Record(ids, values, where))
        named = {i for i, name in enumerate(self.header) if name}
        if stray := [row for row in rows if any(cell and i not in named for i, cell in enumerate(row.cells))]:
            notes.append(f"Ignored cells under no heading, first in {lowered(self.sheet.where(stray[0]))}.")
        return records

    def body(self, notes: list[str]) -> list[Row]:
        """The rows without comments, a row of units above them, and a total or footnotes below."""
        rows = [row for row in self.rows if not is_comment(row)]
        if self.kind == SETTINGS:
            return rows
        skipped = []
        if rows and self._is_units(rows[0]):
            skipped.append(rows.pop(0))
        end = len(rows)
        while end and rows[end - 1].filled == 1:
            end -= 1
        # A lone cell right under the data is a row that lacks something; after a gap it is a footnote.
        while 0 < end < len(rows) and rows[end].number == rows[end - 1].number + 1:
            end += 1
        if end and self.kind == EDGES:
            skipped += rows[end:]
            del rows[end:]
        if len(rows) > 1 and self._is_total(rows[-1]):
            skipped.append(rows.pop())
        notes += skipped_note(self.sheet, skipped)
        return rows

    def _is_units(self, row: Row) -> bool:
        if any(NUMERIC.fullmatch(cell) for cell in row.cells):
            return False
        others = any(cell for i, cell in enumerate(row.cells) if i not in self.keys)
        return others and all(_UNIT.fullmatch(row.get(i)) for i in self.keys)

    def _is_total(self, row: Row) -> bool:
        if next(cell for cell in row.cells if cell).casefold().rstrip(":") not in TOTALS:
            return False
        # It has no target, or the sum of the targets' numbers.
        ends = [row.get(i) for i in self.keys]
        if self.kind != EDGES or all(end and not NUMERIC.fullmatch(end) for end in ends):
            return False
        others = {other.get(i) for other in self.rows if other is not row for i in self.keys}
        return not all(ends) or not others.intersection(ends)


def is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first[:1] in ("#", "%", "/") and bool(
        _COMMENT.match(first) or (row.filled == 1 and first[0] == "#")
    )


def lowered(place: str) -> str:
    return re.sub("^(Row|Sheet) ", lambda found: found[0].lower(), place)


def skipped_note(sheet: Sheet, rows: list[Row]) -> list[str]:
    texts = [
        f"{quoted(' '.join(filter(None, row.cells[:6])), 40)} ({lowered(sheet.where(row))})" for row in rows
    ]
    return [f"Skipped {listed(texts, 3)}."] if rows else []


def find_tables(sheet: Sheet) -> tuple[list[Row], list[Table]]:
    """The rows above the first header, and the tables: one below another, or side by side."""
    rows = sheet.rows
    headers = {i: found for i, row in enumerate(rows) if (found := _headed(sheet, row))}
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
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        body = rows[start + 1 : end]
        if (
            end < len(rows)
            and len(body) > 1
            and body[-1].filled == 1
            and body[-1].number > body[-2].number + 1
        ):
            body.pop()  # The next table's title.
        for table in headers[start]:
            table.rows = body if len(headers[start]) == 1 else list(_beside(table, body))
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


def is_heading(cell: str) -> bool:
    return not cell.isdigit() and plain(cell) in _HEADINGS


def _beside(table: Table, rows: list[Row]) -> Iterator[Row]:
    """The rows with only this table's columns."""
    for row in rows:
        cells = [cell if name else "" for name, cell in zip(table.header, row.cells, strict=False)]
        if any(cells):
            yield Row(row.number, cells)


def _headed(sheet: Sheet, row: Row) -> list[Table]:
    """The empty tables that this row is the header of."""
    cells = row.cells
    if not 2 <= len(cells) <= _MAX_HEADINGS or any(map(NUMERIC.fullmatch, cells)):
        return []
    if not any(plain(cell) in _KEY_WORDS for cell in cells):
        return []
    if len(cells) >= 10 and max(map(len, cells)) == 1:
        return []  # A matrix whose nodes are a, b, c and so on past i and j.
    if sheet.separator == " " and cells[0] in ("#", "%"):
        cells = cells[1:]
    groups = [list(group) for filled, group in groupby(range(len(cells)), lambda i: bool(cells[i])) if filled]
    apart = [_table(sheet, [""] * group[0] + [cells[i] for i in group]) for group in groups[:8]]
    tables = [table for table in apart if table]
    return tables if len(tables) > 1 else [table] if (table := _table(sheet, cells)) else []


def _table(sheet: Sheet, header: list[str]) -> Table | None:
    if len(ends := roles(header, ENDS_FROM_ZERO)) == 2 or len(ends := roles(header, ENDS)) == 2:
        return Table(EDGES, sheet, header, [header.index(name) for name in ends.values()], [])
    if len(setting := roles(header, SETTING_FIELDS)) == 2:
        return Table(SETTINGS, sheet, header, [header.index(setting["setting"])], [])
    name, fields = roles(header, ID).get("id"), roles(header, NODE_FIELDS).keys()
    if name and (fields - {"x", "y"} or fields == {"x", "y"}):
        return Table(NODES, sheet, header, [header.index(name)], [])
    return None
