"""A bare column or row of numbers: an injection for each node, in the nodes' order."""

import re
from dataclasses import dataclass

from torusflow.formats.importing.cells import Row, Sheet, guarded, is_comment, read_id, skipped_note
from torusflow.formats.importing.column_names import NODES, folded, id_columns, meaning
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import NUMERIC
from torusflow.formats.tables.headless import Block
from torusflow.formats.tables.table import Table
from torusflow.model.errors import InputError
from torusflow.model.text import listed, plural, quoted


@dataclass(eq=False)
class Vector:
    """`titles` are the rows of words above the numbers; the last of them is the heading."""

    sheet: Sheet
    titles: list[Row]
    cells: list[Row]
    label: str = ""

    @classmethod
    def of(cls, sheet: Sheet) -> "Vector | None":
        rows = [row for row in sheet.rows if not is_comment(row)]
        start = next((i for i, row in enumerate(rows) if _is_number(row.cells[-1])), len(rows))
        titles, body = rows[:start], rows[start:]
        if len(body) == 1 and not titles and len(body[0].cells) > 1:
            cells = [Row(body[0].number, [cell]) for cell in body[0].cells]
        elif sheet.separator == "," and _has_decimal_commas(titles, body):
            cells = [Row(row.number, [".".join(row.cells)]) for row in body]
        elif len(body) > 1 and all(row.filled == 1 for row in (*titles[-1:], *body)):
            cells = [Row(row.number, row.cells[-1:]) for row in body]
        else:
            return None
        numbers = sum(_is_number(row.cells[0]) for row in cells)
        return (
            cls(sheet, titles, cells)
            if numbers == len(cells) or (len(body) > 1 and 2 * numbers > len(cells))
            else None
        )

    def as_edge(self) -> Block | None:
        """A single short row may as well be one edge, or one node with its injection."""
        rows = [row for row in self.sheet.rows if not is_comment(row)]
        is_edge = (
            len(rows) == 1 and len(self.cells) <= 3 and all(read_id(c).isdigit() for c in rows[0].cells[:2])
        )
        return Block(self.sheet, [], rows, self.label) if is_edge else None

    def table(self, ids: list[str], is_ordered: bool, context: Context, *, is_wanted: bool) -> Table | None:
        """The numbers beside the ids. `is_ordered` says that a matrix or a graph fixed their order."""
        *above, heading = ["", *(row.cells[-1] for row in self.titles)]
        if above and meaning(above[-1], NODES) and (found := meaning(f"{above[-1]} ({heading})", NODES)):
            heading = f"{above[-1]} ({heading})" if found.unit else above[-1]
        if id_columns([heading]):
            return Table(NODES, self.sheet, [heading], [0], self.cells, label=self.label)
        is_row = self.cells[0].number == self.cells[-1].number
        if is_row and len(self.cells) == 2 and read_id(self.cells[0].cells[0]) in ids:
            return Block(self.sheet, [], self.sheet.rows[-1:], self.label).table(NODES, context)
        if len(self.cells) != len(ids):
            if not is_wanted:
                return None
            raise InputError(
                f"{self.label} has {plural(len(self.cells), 'number')} and no ids, and the network has "
                f"{plural(len(ids), 'node')}. Give one number for each node, or add a column of ids."
            )
        is_numbered = all(name.isdecimal() for name in ids)
        if not is_ordered and is_numbered:
            ids = sorted(ids, key=int)
        text = f"Gave the numbers of {self.label} to the nodes in the order {listed(map(quoted, ids))}."
        if is_ordered or is_numbered:
            context.assumptions.append(text)
        else:
            context.caution(f"{text} That is how the edges first name them. To be sure, add a column of ids.")
        context.remarks += skipped_note(self.sheet, self.titles[:-1])
        rows = [
            Row(row.number, [guarded(name, formulas=False), *row.cells])
            for name, row in zip(ids, self.cells, strict=True)
        ]
        header, by_place = (["node", heading], ()) if heading else (["node", "value"], ("id", "p"))
        return Table(NODES, self.sheet, header, [0], rows, by_place, label=self.label)


def _is_number(cell: str) -> bool:
    """Also as accountants write a negative one, and in full-width digits."""
    return bool(NUMERIC.fullmatch(folded(cell).strip("()").rstrip("-")))


def _has_decimal_commas(titles: list[Row], body: list[Row]) -> bool:
    """Whether rows such as -0,25 are single numbers: their first halves can't be the ids of a table."""
    if len(body) < 2 or any(row.filled > 1 for row in titles[-1:]):
        return False
    if not all(re.fullmatch(r"[-+−]?\d+(,\d+)?", ",".join(row.cells)) for row in body):
        return False
    halves = [row.cells[0].replace("−", "-") for row in body]
    return "-0" in halves or halves.count("0") > 1
