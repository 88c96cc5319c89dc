"""The text of a RAW file, revisions 29 to 36, as records."""

import re
from collections.abc import Iterator

from torusflow.formats.grids.frames import Row
from torusflow.formats.grids.psse.records import UNREAD, Records, check_count
from torusflow.model.errors import InputError
from torusflow.model.network import check_size

FIRST, LAST = 29, 36
# A line with its number in the file.
Line = tuple[int, str]

_TABLES = {
    "BUS": "bus",
    "LOAD": "load",
    "FIXED SHUNT": "fixshunt",
    "GENERATOR": "generator",
    "BRANCH": "acline",
    "SYSTEM SWITCHING DEVICE": "sysswd",
    "TRANSFORMER": "transformer",
    "TWO-TERMINAL DC": "twotermdc",
    "SWITCHED SHUNT": "swshunt",
}
_HEADER = re.compile(
    r"\s*([01])[\s,]+(\d+\.?\d*(?:[eE]\+?\d+)?)(?:[\s,]+(\d+)(?:\.0*)?)?(?:[\s,]+[\d.]+)*[\s,]*(/|$)"
)
_END = re.compile(r"\s*0[\s,]*(/|$)")
_FIELD = re.compile(r"""[ \t]*('[^']*'|"[^"]*"|[^\s,/]*)[ \t]*(,?)""")
_COMMENTS = ("@!", "/", "\x1a")
_MOST_FIELDS = 60


def is_raw(text: str) -> bool:
    lines = [line for line in text[:5_000].strip().split("\n") if not line.startswith("@!")]
    bus = re.compile(r"\s*\d+[\s,]+['\"][^\n]*['\"][\s,]+[\d.]+[\s,]")
    return bool(lines and _HEADER.match(lines[0]) and any(map(bus.match, lines[3:40])))


def raw_records(text: str) -> Records:
    skipped = text[: len(text) - len(text.lstrip())].count("\n")
    numbered = enumerate(text.lstrip().split("\n"), skipped + 1)
    lines = [(number, line.strip()) for number, line in numbered if not line.startswith("@!")]
    if not lines or not (header := _HEADER.match(lines[0][1])):
        raise InputError("The first line of a RAW file must hold IC, SBASE and REV, such as 0, 100.0, 33.")
    blocks = list(_blocks(lines[3:]))
    revision = _revision(header[3], lines[0][1], blocks)
    # From revision 34 on, a block of settings may come first. Its lines begin with a word.
    if revision >= 34 and blocks and not any(line[:1].isdigit() for _, line in blocks[0][0]):
        del blocks[0]
    sections = _named(blocks, _section_names(revision))
    if "BRANCH" not in sections:
        raise InputError("The RAW file ends before its branch data do. Is it cut short?")
    check_size(len(sections.get("BUS", ())), len(sections["BRANCH"]))
    tables = {
        table: list(_records(table, sections.get(name, []), revision)) for name, table in _TABLES.items()
    }
    unread = [name for name in UNREAD.values() if sections.get(name.upper())]
    return Records(float(header[2]), header[1] == "1", tables, unread, lines[1][1])


def _revision(stated: str | None, first_line: str, blocks: list[tuple[list[Line], str]]) -> int:
    """Before revision 31 it stands in a comment at most. Then the first records tell it."""
    bus = _fields(blocks[0][0][0][1]) if blocks and blocks[0][0] else []
    comment = re.search(r"(?i)PSS\S{0,5}E[- ]*(\d\d)\b|\bRAW(\d\d)\b", first_line)
    if said := stated or (comment and (comment[1] or comment[2])):
        revision = int(said[:9])
    else:
        # Only revisions 29 and 30 have a bus's shunt in its record, and only 33 and later its limits.
        revision = {11: 30, 9: 32, 13: 33}.get(len(bus), 0) if bus[1:2] and bus[1][:1] in "'\"" else 0
    if revision in (29, 30) and len(bus) == 13:
        raise InputError(
            f"The buses have the fields of revision 33, not {revision}. Correct it in the first line."
        )
    if not FIRST <= revision <= LAST:
        what = f"is PSS/E RAW revision {revision}" if said else "states no revision, and its buses fit none"
        raise InputError(
            f"This file {what}; revisions {FIRST} to {LAST} are read. Write the revision as the third "
            "number of its first line, or convert an older file with MATPOWER's psse2mpc and savecase."
        )
    return revision


def _section_names(revision: int) -> list[str]:
    old = revision <= 30
    return [
        *("BUS", "LOAD"),
        *["FIXED SHUNT"] * (not old),
        *["VOLTAGE DROOP CONTROL"] * (revision >= 36),
        "GENERATOR",
        *["SWITCHING DEVICE RATING SET"] * (revision >= 36),
        "BRANCH",
        *["SYSTEM SWITCHING DEVICE"] * (revision >= 34),
        *("TRANSFORMER", "AREA", "TWO-TERMINAL DC", "VSC DC LINE"),
        *["SWITCHED SHUNT"] * old,
        *("IMPEDANCE CORRECTION", "MULTI-TERMINAL DC", "MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER"),
        *("OWNER", "FACTS DEVICE"),
        *["SWITCHED SHUNT", "GNE DEVICE", "INDUCTION MACHINE"] * (not old),
    ]


def _blocks(lines: list[Line]) -> Iterator[tuple[list[Line], str]]:
    """Each section's lines, and the line that closes it."""
    block: list[Line] = []
    for number, line in lines:
        if line[:1].upper() == "Q" and line[1:2] in ("", " ", "/"):
            if block:
                yield block, ""
            return
        if _END.match(line):
            yield block, line
            block = []
        elif line and not line.startswith(_COMMENTS):
            block.append((number, line))
    # Words after the last section are a remark, and a record there means that the rest is missing.
    if any(line[:1].isdigit() or line[:1] in "'\"-" for _, line in block):
        raise InputError(f"The RAW file ends within a section, at {block[-1][1][:40]!r}. Is it cut short?")


def _named(blocks: list[tuple[list[Line], str]], names: list[str]) -> dict[str, list[Line]]:
    """Sections follow in a fixed order, but a closing comment that names another one is believed."""
    sections, position = {}, 0
    for block, end in blocks:
        said = re.search(r"END OF (.*?) DATA", end.upper())
        name = said[1].replace("NON-TRANSFORMER ", "") if said else ""
        if name in names[position:]:
            position = names.index(name)
        elif name in _TABLES and name not in sections:
            sections[name] = block
            continue
        if position < len(names):
            sections[names[position]] = block
        position += 1
    return sections


def _fields(line: str) -> list[str]:
    """Values are parted by a comma or by blanks, and a slash outside quotes begins a comment."""
    fields: list[str] = []
    for found in _FIELD.finditer(line):
        if not any(found.groups()) or len(fields) == _MOST_FIELDS:
            break
        fields.append(found[1])
    return fields


def _layout(table: str, revision: int, first: list[str]) -> list[str]:
    """The names of the fields on each line of a record. A dash is a field that is not used."""
    newer, newest = revision >= 34, revision >= 35
    ratings = "- " * (11 if newer else 2)
    if table == "bus":
        middle = "gl bl - -" if revision <= 30 else "- - -"
        return [f"ibus name baskv ide {middle} vm va" + " nvhi nvlo" * (revision >= 33)]
    if table == "load":
        return ["ibus - stat - - pl ql ip iq yp yq" + " - - - dgenp dgenq dgenm" * newer]
    if table == "fixshunt":
        return ["ibus - stat gl bl"]
    if table == "generator":
        extra = "- " * newest
        return [f"ibus - pg qg qt qb vs ireg {extra}{'- ' * 6}stat - pt pb {extra}{'- ' * 8}wmod"]
    if table == "acline":
        return [f"ibus jbus - rpu xpu bpu {'- ' * newer}rate1 {ratings}gi bi gj bj stat"]
    if table == "sysswd":
        has_rating_set = revision >= 36 and len(first) < 17
        return ["ibus jbus - xpu " + ("- stat" if has_rating_set else f"rate1 {ratings}stat")]
    if table == "twotermdc":
        ends = (f"ip{e} nb{e} anmx{e} anmn{e} rc{e} xc{e} ebas{e} tr{e} tap{e}" for e in "ri")
        return ["- mdc rdc setvl vschd - rcomp", *ends]
    if table == "swshunt":
        if revision >= 32:
            return [f"ibus {'- ' * (3 if newest else 2)}stat {'- ' * (6 if newest else 5)}binit"]
        # Revision 30 added a field before the remote device's name, which is in quotes.
        is_short = revision == 29 or (first[5:6] and first[5][:1] in ("'", '"'))
        return [f"ibus {'- ' * (5 if is_short else 6)}binit"]
    windings = "123" if first[2:3] and first[2].strip("0.") else "12"
    return [
        "ibus jbus kbus - cw cz cm mag1 mag2 - name stat",
        "r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 r3_1 x3_1 sbase3_1 vmstar anstar",
        *(f"windv{side} nomv{side} ang{side} wdg{side}rate1" for side in windings),
    ]


def _records(table: str, lines: list[Line], revision: int) -> Iterator[Row]:
    check_count(table, len(lines) // {"transformer": 4, "twotermdc": 3}.get(table, 1))
    position = 0
    while position < len(lines):
        number, first = lines[position][0], _fields(lines[position][1])
        layout = _layout(table, revision, first)
        rest = [_fields(line) for _, line in lines[position + 1 : position + len(layout)]]
        if len(rest) < len(layout) - 1:
            raise InputError(f"The record at line {number} needs {len(layout)} lines. Add those it lacks.")
        cells = {
            name: value.strip("'\"")
            for names, values in zip(layout, (first, *rest), strict=True)
            for name, value in zip(names.split(), values, strict=False)
        }
        yield Row("record at line", str(number), cells)
        position += len(layout)
