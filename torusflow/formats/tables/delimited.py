"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from torusflow.formats.importing.cells import Row, Sheet, check_extent, guarded, trimmed
from torusflow.formats.importing.column_names import is_heading
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_CELL_LENGTH, MAX_LINES

# Commas come late, because they also stand inside numbers and names.
SEPARATORS = ("\t", ";", "|", ",", " ")

_QUOTED = re.compile(r'"[^"]*"')
# Numbers lined up with spaces, and perhaps tabs as well: a comma among them is a decimal comma.
_SPACED_NUMBERS = re.compile(r"\d+ +-?\d+(?:[.,]\d+)?(?:[ \t]+-?\d+(?:[.,]\d+)?)*|\d+\t[-\d.,\t]+")
_BRACKETED = re.compile(r"\s*+[(\[]++[^()\[\]]++[)\]]++,?\s*+")
_ARROW = re.compile(r"\s*+([^\s,;|]++) ++(?:<?--?>?|[→–]) ++([^\s,;|]++(?: ++[\d.]++)?);?\s*+")
# The third column of networkx's write_edgelist, with at most a weight; and with any attributes.
_ATTRIBUTES = re.compile(r"(?<=[\t;|, ])\{(?:'weight': ([-+.\de]{1,40}))?\} ?$", re.MULTILINE)
_ATTRIBUTED = re.compile(r"([^{\t]+?)[\t;|, ]([^{\t;|, ]+)[\t;|, ]\{(.*)\}\s*")
_ATTRIBUTE = re.compile(r"'(\w+)': (?:np\.\w+\()?('[^'\t]*'|[^,()\t]*)")


def read_delimited(text: str, name: str = "") -> Sheet:
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"The table has over {MAX_LINES:,} lines, the limit. Use a part of it.")
    text = _without_code_marks(text)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared and declared[1] in SEPARATORS else _separator(text)
    # A run of spaces is one separator.
    check_extent(0, text.count(separator) - (2 * text.count("  ") if separator == " " else 0))
    rows, cells = [], 0
    for number, raw in _records(text, separator, _quote(text, separator)):
        if any(raw) and (row := trimmed(raw)):
            if max(map(len, row)) > MAX_CELL_LENGTH:
                row = [cell[:MAX_CELL_LENGTH] for cell in row]
            rows.append(Row(number, row))
            cells += len(row)
            check_extent(len(rows), cells)
    return Sheet("", rows, separator, name=name)


def _without_code_marks(text: str) -> str:
    """Plain rows from what programs print: a list or tuple on every line, or an arrow in each.

    >>> _without_code_marks("[(1, 2),\\n (2, 3)]"), _without_code_marks("a -> b")
    ('1, 2\\n2, 3', 'a b')
    """
    lines = text.split("\n")
    if all(not line or line.isspace() or _BRACKETED.fullmatch(line) for line in lines):
        return "\n".join(line.strip(" \t()[],").replace("'", '"') for line in lines)
    if all(not line or line.isspace() or _ARROW.fullmatch(line) for line in lines):
        return "\n".join(_ARROW.sub(r"\1 \2", line) for line in lines)
    if "': " in _ATTRIBUTES.sub("", text[:200_000]):
        return _attributes_as_columns(lines) or text
    return text


def _attributes_as_columns(lines: list[str]) -> str:
    """A table from the lines of networkx's write_edgelist, or "" if they are something else."""
    rows = []
    for line in (line for line in lines if line.strip() and not line.startswith("#")):
        if not (found := _ATTRIBUTED.fullmatch(line[:MAX_CELL_LENGTH])):
            return ""
        values = {key: value.strip("'") for key, value in _ATTRIBUTE.findall(found[3])}
        rows.append(values | {"source": found[1], "target": found[2]})
        check_extent(len(rows), 0)
    names = list(dict.fromkeys(["source", "target", *(key for row in rows for key in row)]))
    check_extent(0, len(names) * len(rows))
    return "\n".join("\t".join(row) for row in (names, *([row.get(n, "") for n in names] for row in rows)))


def _quote(text: str, separator: str) -> str:
    """A single quote, if that gives every row the header's width and a double quote doesn't."""
    if not re.search(rf"(?m)(?:^|{re.escape(separator)}) ?'", text):
        return '"'
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith(("#", "%"))]
    if all(re.fullmatch(r"'[^']+'", cell.strip()) for line in lines[:1] for cell in line.split(separator)):
        return "'"
    try:
        rows = [
            csv.reader(lines, delimiter=separator, quotechar=mark, skipinitialspace=True) for mark in "\"'"
        ]
        double, single = ([len(row) for row in reader] for reader in rows)
    except csv.Error:
        return '"'
    return "'" if len(single) == len(lines) and len(set(single)) == 1 and max(double) > double[0] else '"'


def _records(text: str, separator: str, quote: str) -> Iterator[tuple[int, list[str]]]:
    lines: Iterable[str] = io.StringIO(_ATTRIBUTES.sub(r"\1", text) if "}" in text else text)
    if separator == " ":
        lines = (line.strip().replace("\t", " ").replace("\xa0", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, quotechar=quote, skipinitialspace=True)
    start = 1
    try:
        for record in reader:
            if reader.line_num > start and any(cell.count("\n") > 1 and separator in cell for cell in record):
                raise csv.Error
            yield start, record
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {start} has a quote that is not closed, or a huge cell. Mend that row."
        ) from None


def _separator(text: str) -> str:
    """The header's separator; else the first that most lines hold, which outvotes titles and comments."""
    sample = (_QUOTED.sub("q", line).strip() for line in text[:200_000].splitlines()[:400])
    lines = [line for line in sample if line and not line.startswith(("#", "%"))]
    if all(_SPACED_NUMBERS.fullmatch(line) for line in lines[1:] or lines) and any(
        " " in line for line in lines[1:]
    ):
        return " "
    for number, line in enumerate(lines[:5]):
        marks = [separator for separator in SEPARATORS[:-1] if separator in line]
        cells = line.split(marks[0]) if len(marks) == 1 else []
        below = [other.count(marks[0]) for other in lines[number + 1 :]] if cells else []
        is_known = sum(map(is_heading, cells)) > 1 and 2 * sum(map(bool, below)) > len(below)
        if is_known or (not number and len(cells) > 2 and set(below) == {len(cells) - 1}):
            return marks[0]
    counts = Counter(separator for line in lines for separator in SEPARATORS if separator in line)
    most = max(counts[separator] for separator in SEPARATORS[:-1])
    if not most or (2 * most < counts[" "] and not re.search("[\t;|,]", lines[-1])):
        return " "
    return next(separator for separator in SEPARATORS if 3 * counts[separator] >= 2 * most)


def delimited_bytes(rows: Iterable[Sequence[object]], separator: str = ",") -> bytes:
    """UTF-8 text in which no name can act as a formula."""
    buffer = io.StringIO()
    for row in rows:
        buffer.write(separator.join(map(_field, row)) + "\r\n")
    text = buffer.getvalue()
    # Excel needs the mark to see UTF-8, and some programs trip over it: so only where it matters.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _field(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else repr(value)
    text = guarded(value, formulas=True)
    # Any separator is quoted, as a spreadsheet in another locale splits at another one.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|\t\n]', text) else text
