"""Sheets, and what one cell's text means as an id or a number."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from torusflow.formats.importing.listing import NUMERIC
from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_CELLS, MAX_ROWS
from torusflow.model.text import listed, quoted

TOTALS = ("total", "totals", "sum", "grand total")

_COMMENT = re.compile(r"(?:#+|%+|//)(?:\s|$)")
# A number that can be read in only one way.
_PLAIN = re.compile(r"-?[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_WHOLE = re.compile(r"(\d+)[.,]0{1,2}|(\d+)\.0{4,}")
_SCIENTIFIC = re.compile(r"\d\.\d+[eE]\+\d\d")
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
# A number whose thousands are set off by the key.
_GROUPED = {
    mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d+)?")
    for mark, other in (",.", ".,")
}


class Stored(str):
    """The text of a cell that a workbook stores as a number, so that its point is a decimal point."""


class Exact(str):
    """Text from Python, and not typed into a sheet: it is no comment, and as an id it stands as it is."""


class Row(NamedTuple):
    """A row with something in it. Its cells are trimmed, and the last is not empty."""

    number: int
    cells: list[str]

    def get(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


def trimmed(cells: list[str]) -> list[str]:
    """The cells as a `Row` holds them."""
    cells = [cell if type(cell) is not str or cell[:1] == "'" else cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def check_extent(rows: int, cells: int) -> None:
    for count, most, noun in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > most:
            raise LimitError(f"The table has over {most:,} {noun}, the limit. Use a part of it.")


@dataclass
class Sheet:
    """`title` names it in messages, and may be empty. `separator` is that of the text it came from.

    `name` is that of the workbook's sheet, or else of the file.
    """

    title: str
    rows: list[Row]
    separator: str = ""
    holds_nodes: bool = False
    name: str = ""

    def where(self, row: Row) -> str:
        return f"{self.title}, row {row.number}" if self.title else f"Row {row.number}"

    def number(self, cell: str, what: str) -> float:
        """The cell's value. Other cells of the sheet settle whether 1,234 is above 1,000.

        >>> Sheet("", [], ";").number("1 234,5", "It"), Sheet("", [], ";").number("−0,25", "It")
        (1234.5, -0.25)
        """
        text = cell if type(cell) is Stored or _PLAIN.fullmatch(cell) else self._with_point(cell, what)
        try:
            value = float(text.replace("_", "?"))
        except ValueError:
            hint = "Give a plain number, without a unit."
            if cell.startswith("="):
                hint = (
                    "Formulas are not worked out: save the file from a spreadsheet program, or give a number."
                )
            raise InputError(f"{what} is {quoted(cell) if cell else 'empty'}. {hint}") from None
        return finite(value, what)

    def _with_point(self, cell: str, what: str) -> str:
        text = cell if cell.isascii() else re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))
        if signed := re.fullmatch(r"\(([\d.,' ]+)\)|([\d.,' ]+)-", text):
            text = f"-{signed[1] or signed[2]}"
        if _SPACED.fullmatch(text):
            return re.sub("[ '’]", "", text).replace(",", ".")
        for mark in ",.":
            if _GROUPED[mark].fullmatch(text) and self._groups_thousands(text, mark, what):
                return text.replace(mark, "").replace(",", ".")
        return text.replace(",", ".")

    def _groups_thousands(self, text: str, mark: str, what: str) -> bool:
        if text.count(",") + text.count(".") > 1:
            return True
        seen = self._decimal_marks
        may_group = not seen and self.separator != "," and self._mixes_sizes
        if mark == "." and not may_group and ("," not in seen or ("." in seen and self.separator != ";")):
            return False
        if mark == "," and (seen == {","} or (not seen and self.separator == ";")):
            return False
        if seen == {"," if mark == "." else "."} and (self.separator == ";") == (mark == "."):
            return True
        raise InputError(
            f"{what} is {quoted(text)}, which can mean {text.replace(mark, '')} or {text.replace(',', '.')}. "
            f"Write {text.replace(mark, '')} or {text}0."
        )

    @cached_property
    def _mixes_sizes(self) -> bool:
        """Whether a column has both numbers such as 1.250 and numbers such as 800, or such as 40."""
        cells = [(i, cell) for row in self.rows for i, cell in enumerate(row.cells) if type(cell) is str]
        grouped = {i for i, cell in cells if "." in cell and _GROUPED["."].fullmatch(cell)}
        return any(i in grouped and re.fullmatch(r"[-+−]?[1-9]\d\d?", cell) for i, cell in cells)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some cell can only mean as its decimal mark."""
        marks = set()
        for row in self.rows:
            for cell in row.cells:
                if ("," in cell or "." in cell) and type(cell) is not Stored and NUMERIC.fullmatch(cell):
                    mark = max(",.", key=cell.rfind)
                    if cell.count(mark) == 1 and not _GROUPED[mark].fullmatch(cell):
                        marks.add(mark)
        return marks


def is_total(cell: str) -> bool:
    """Whether a cell labels a row or a column of sums."""
    return cell.casefold().rstrip(":") in TOTALS


def is_comment(row: Row) -> bool:
    first = row.cells[0]
    return (
        first[:1] in ("#", "%", "/")
        and type(first) is str
        and bool(_COMMENT.match(first) or (row.filled == 1 and first[0] == "#"))
    )


def _lowered(place: str) -> str:
    return re.sub("^(Row|Sheet) ", lambda found: found[0].lower(), place)


def skipped_note(sheet: Sheet, rows: list[Row]) -> list[str]:
    texts = [
        f"{quoted(' '.join(filter(None, row.cells[:6])), 40)} ({_lowered(sheet.where(row))})" for row in rows
    ]
    return [f"Skipped {listed(texts, 3)}."] if rows else []


def read_id(cell: str) -> str:
    """A node's id, so that one node is not split in two by how its cells were typed or saved.

    >>> read_id("7.0"), read_id("North\\N{NO-BREAK SPACE}gate"), read_id("'=1+1"), read_id("'s-Gravenhage")
    ('7', 'North gate', '=1+1', "'s-Gravenhage")
    """
    if type(cell) is Exact or (cell.isascii() and cell.isalnum()):
        return str(cell)
    if cell.startswith("'") and _needs_guard(cell.lstrip("'")):
        return cell[1:]
    return _tidy(cell)


def guarded(text: str, *, formulas: bool) -> str:
    """Text as a cell that `read_id` gives back. With `formulas`, no spreadsheet takes it for one.

    >>> guarded("=1+1", formulas=True), guarded("=1+1", formulas=False), guarded("7.0", formulas=False)
    ("'=1+1", '=1+1', "'7.0")
    """
    harmless = not formulas and text.startswith(tuple("=+-@")) and _tidy(text) == text
    return f"'{text}" if _needs_guard(text.lstrip("'")) and not harmless else text


def _needs_guard(text: str) -> bool:
    return text.startswith((*"=+-@#%", "//")) or text.casefold() in TOTALS or _tidy(text) != text


def _tidy(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if whole := _WHOLE.fullmatch(text):
        return whole[1] or whole[2]
    # numpy.savetxt writes the ids of an edge list in this way.
    return str(int(float(text))) if _SCIENTIFIC.fullmatch(text) and float(text).is_integer() else text
