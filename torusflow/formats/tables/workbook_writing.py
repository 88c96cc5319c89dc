"""Writing xlsx workbooks in which every name stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from torusflow.formats.importing.cells import guarded
from torusflow.formats.importing.safe_xml import check_writable
from torusflow.formats.tables.workbook import ESCAPE


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """A workbook with a sheet for each table, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    def cell(sheet: Any, value: object) -> Any:
        if value is None:
            return None
        # Given a float, openpyxl would round it to 16 digits; given "=1+1", it would write a formula.
        text = (
            ESCAPE.sub(r"_x005F\g<0>", guarded(value, formulas=False))
            if isinstance(value, str)
            else repr(value)
        )
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s" if isinstance(value, str) else "n"
        if isinstance(value, str) and text.startswith(tuple("=+-@")):
            made.quotePrefix = True
        return made

    tables = {title: list(rows) for title, rows in sheets.items()}
    check_writable("".join(v for rows in tables.values() for row in rows for v in row if isinstance(v, str)))
    book, buffer = Workbook(write_only=True), io.BytesIO()
    for title, (header, *rows) in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJ"[: len(header)]:
            sheet.column_dimensions[letter].width = 16
        headings = [cell(sheet, name) for name in header]
        for heading in headings:
            heading.font = Font(bold=True)
        sheet.append(headings)
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    book.save(buffer)
    return buffer.getvalue()
