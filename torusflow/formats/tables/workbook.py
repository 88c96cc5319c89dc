"""Reading xlsx workbooks.

They are read straight from their XML, so that every size is checked before the work is done:
a small file can hold a huge sheet, or one cell a million rows down.
"""

import posixpath
import re
import zipfile
from functools import cache
from xml.etree.ElementTree import Element

from torusflow.formats.importing.archives import member_bytes, opened_zip
from torusflow.formats.importing.cells import Row, Sheet, Stored, check_extent, read_id, trimmed
from torusflow.formats.importing.column_names import is_heading
from torusflow.formats.importing.safe_xml import element_count, parse_xml
from torusflow.formats.importing.source import Source
from torusflow.formats.tables.sections import long_table
from torusflow.formats.text import decode
from torusflow.model.errors import LimitError
from torusflow.model.limits import (
    MAX_CELL_LENGTH,
    MAX_EDGES,
    MAX_ELEMENTS,
    MAX_NODES,
    MAX_SHEETS,
    MAX_UNZIPPED_BYTES,
)
from torusflow.model.text import quoted

ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_END_ROWS = 30


def read_workbook(source: Source) -> list[Sheet]:
    """The sheets that are shown, with the values that the spreadsheet program last worked out."""
    with opened_zip(source.data) as archive:
        return _Workbook(archive).sheets(source.context.remarks)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._bytes = self._elements = self._rows = self._cells = 0
        self._strings: list[str] = []

    def _text(self, name: str) -> str:
        part = self._archive.getinfo(name)
        self._bytes += part.file_size
        if self._bytes > MAX_UNZIPPED_BYTES:
            raise LimitError(
                f"The workbook unzips to over {MAX_UNZIPPED_BYTES // 10**6} MB, the limit. Use a part of it."
            )
        text = decode(member_bytes(self._archive, part), [])
        self._elements += element_count(text)
        if self._elements > MAX_ELEMENTS:
            raise LimitError(
                f"The workbook has over {MAX_ELEMENTS:,} XML elements, the limit. Use a part of it."
            )
        return text

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Each relationship of a part: its kind and the part that it leads to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in parse_xml(self._text(posixpath.join(folder, "_rels", f"{name}.rels")))
        }

    def sheets(self, notes: list[str]) -> list[Sheet]:
        book = dict(self._links("").values())["officeDocument"]
        links = self._links(book)
        entries = parse_xml(self._text(book)).findall("{*}sheets/{*}sheet")
        if len(entries) > MAX_SHEETS:
            raise LimitError(f"The workbook has over {MAX_SHEETS} sheets. Copy the tables to a new one.")
        texts, names = [], {}
        for entry in entries:
            title = f"Sheet {quoted(entry.get('name', ''))}"
            kind, part = links[{key.rpartition("}")[2]: value for key, value in entry.items()}["id"]]
            if entry.get("state", "visible") != "visible":
                notes.append(f"{title} is hidden, and was not read.")
            elif kind == "worksheet":
                texts.append((title, self._text(part)))
                names[title] = entry.get("name", "")[:100]
                _check_rows(*texts[-1])
        if part := dict(links.values()).get("sharedStrings", ""):
            self._strings = [_string(item) for item in parse_xml(self._text(part))]
        for title, text in texts:
            self._check_nodes(title, text, alone=len(texts) == 1)
        return [Sheet(title, self._read_rows(parse_xml(text)), name=names[title]) for title, text in texts]

    def _check_nodes(self, title: str, text: str, *, alone: bool) -> None:
        """Refuse a long sheet with too many nodes. Only its first and last rows and its ids are parsed."""
        rows = text.split("</row>")
        if len(rows) <= MAX_NODES // 2:
            return
        counted = self._rows, self._cells
        ends = self._read_rows(parse_xml("</row>".join(rows[:_END_ROWS] + rows[-_END_ROWS:])))
        self._rows, self._cells = counted
        keys, ids = long_table(Sheet(title, ends), _END_ROWS)
        letters = "|".join(chr(ord("A") + key) for key in keys if key < 26)
        # An atomic group, as Python before 3.11.5 gets a possessive one with a lookahead wrong.
        pattern = rf'<c r="(?:{letters})\d+"([^<>]*+(?<!/)>(?>(?:[^<]++|<(?!/?c\b))*)</c>)'
        cells = re.findall(pattern, "".join(rows[_END_ROWS:-_END_ROWS]))
        distinct = list(dict.fromkeys(cells))[: MAX_NODES + 1000]
        # Without a header, a shorter table may be one of ids and injections.
        is_sure = bool(ids) or (alone and len(cells) > 2 * MAX_NODES)
        if not is_sure or len(distinct) + len(ids) <= MAX_NODES:
            return
        values = {self._value(cell, "").strip() for cell in parse_xml(f"<row><c{'<c'.join(distinct)}</row>")}
        ids |= {read_id(value) for value in values if value[:1].isalnum()}
        # Under a later header the same columns may hold other things.
        if len(ids) > MAX_NODES and not any(map(is_heading, values)):
            raise LimitError(f"{title} has over {MAX_NODES:,} nodes, the limit. Use a part of it.")

    def _read_rows(self, sheet: Element) -> list[Row]:
        space = sheet.tag.removesuffix("worksheet")
        rows, number = [], 0
        for row in sheet.iterfind(f"{space}sheetData/{space}row"):
            number = int(row.get("r", number + 1))
            cells: list[str] = []
            column = -1
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column(letters[:4]) if letters else column + 1
                if len(cell) and (value := self._value(cell, space)):
                    if column > len(cells):
                        check_extent(0, self._cells + column)
                        cells += [""] * (column - len(cells))
                    cells[column : column + 1] = [value]
            self._cells += len(cells)
            if cells := trimmed(cells):
                rows.append(Row(number, cells))
                self._rows += 1
            check_extent(self._rows, self._cells)
        return rows

    def _value(self, cell: Element, space: str) -> str:
        kind, value = cell.get("t", "n"), cell.findtext(f"{space}v")
        if kind == "inlineStr":
            return "".join(map(_string, cell))
        if not value:
            formula = cell.findtext(f"{space}f")
            return "" if formula is None or kind == "str" else f"={formula}"[:MAX_CELL_LENGTH]
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value == "0" else "TRUE"
        return Stored(repr(float(value)).removesuffix(".0")) if kind == "n" else value[:MAX_CELL_LENGTH]


def _check_rows(title: str, text: str) -> None:
    """Refuse a long sheet before its tree is built. Rows that hold only formatting don't count."""
    most = MAX_EDGES + 100  # Titles and the header.
    if (
        text.count("</row>") > most
        and sum("</v>" in row or "</is>" in row for row in text.split("</row>")) > most
    ):
        raise LimitError(f"{title} has over {MAX_EDGES:,} rows, the limit. Use a part of it.")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _string(item: Element) -> str:
    """Plain or rich text, without the phonetic guides that may come with it."""
    parts = [part for run in item for part in (run if run.tag.rpartition("}")[2] == "r" else [run])]
    text = "".join(part.text or "" for part in parts if part.tag.rpartition("}")[2] == "t")[:MAX_CELL_LENGTH]
    return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
