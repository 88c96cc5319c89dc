"""Tables without a known header: edge lists, lists of injections and adjacency matrices."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from torusflow.formats.importing.cells import Row, Sheet, is_comment, read_id, skipped_note
from torusflow.formats.importing.column_names import EDGES, ID_WORDS, NODES, end_words, is_heading, plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import NUMERIC
from torusflow.formats.tables.table import Table
from torusflow.model.text import quoted

_COLUMNS = {EDGES: ["source", "target", "weight", "function"], NODES: ["id", "p", "x", "y"]}
NO_ENTRY = ("", "0", "0.0", "-", "–", "NA")
# The first line of a file from the KONECT collection.
_KONECT = re.compile(r"%\W*(a?sym|bip)\W+\w+")


class Square(NamedTuple):
    """A matrix: the names of its rows and of its columns, and the rows of entries."""

    names: list[str]
    columns: list[str]
    rows: list[Row]


@dataclass(eq=False)
class Block:
    """A sheet's rows from the first with two cells on, without the empty columns to their left."""

    sheet: Sheet
    titles: list[Row]
    rows: list[Row]
    label: str = ""
    shape: Square | None = None

    @classmethod
    def of(cls, sheet: Sheet, rows: list[Row], context: Context) -> "Block":
        rows = [row for row in rows if not is_comment(row)]
        start = next((i for i, row in enumerate(rows) if row.filled > 1), len(rows))
        # A title of several words, in a file that spaces separate, has a gap below it.
        for i in range(start + 1, min(len(rows), start + 6)):
            if rows[i].number > rows[i - 1].number + 1:
                if _is_prose(rows[start:i], rows[i:]):
                    start = i
                break
        for i, row in enumerate(rows[:20]):
            words = [cell for cell in row.cells if cell and not NUMERIC.fullmatch(cell)]
            if len(words) > 1 and context.chosen_roles(sheet.name, "", words):
                start = i
                break
        body = rows[start:]
        margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in body), default=0)
        return cls(
            sheet, rows[:start], [Row(row.number, row.cells[margin:]) for row in body] if margin else body
        )

    @property
    def is_like_nodes(self) -> bool:
        """Whether it has a row a name, with numbers beside them that can't all be names too."""
        body = self.rows[1:] if self.rows and not NUMERIC.fullmatch(self.rows[0].get(1)) else self.rows
        names, values = {row.cells[0] for row in body}, [row.get(1) for row in body]
        return (
            len(names) == len(body)
            and all(len(row.cells) in (2, 4) and NUMERIC.fullmatch(row.get(1)) for row in body)
            and any(not read_id(value).isdigit() or (value == "0" and "0" not in names) for value in values)
        )

    @property
    def is_list_of_injections(self) -> bool:
        """Whether it is surely no list of edges: its second column has a negative number or a fraction."""
        values = (row.get(1) for row in self.rows[1:] or self.rows)
        is_pairs = all(len(row.cells) == 2 for row in self.rows) and self.is_like_nodes
        return is_pairs and any(not read_id(value).isdigit() for value in values) and not self.square()

    def table(self, kind: str, context: Context) -> Table:
        """The block as a list of edges or nodes. Only columns without a name are taken by their place."""
        roles, keys = _COLUMNS[kind], [0, 1] if kind == EDGES else [0]
        first, *rest = self.rows
        context.remarks += skipped_note(self.sheet, self.titles)
        context.offered.add("first_row")
        choice, problem = context.choices.first_row if kind == EDGES else None, ""
        words = [cell for cell in first.cells if cell and not NUMERIC.fullmatch(cell)]
        if choice is None and (
            _is_header(first, rest, keys) or context.chosen_roles(self.label, kind, words)
        ):
            choice = "header"
        elif choice is None and kind == EDGES:
            choice, problem = self._judge_first_row(context)
        if choice == "header":
            return Table(kind, self.sheet, list(first.cells), [], rest, label=self.label)
        rows = rest if choice == "skip" and rest else self.rows
        widest = max(rows, key=lambda row: len(row.cells))
        width = len(widest.cells)
        konect = _KONECT.fullmatch(" ".join(self.sheet.rows[0].cells)) if kind == EDGES else None
        if konect:
            roles, rows = roles[:3], _two_sided(rows, context) if konect[1] == "bip" else rows
        elif len(names := self._comment_above()) == width and any(map(_is_telling, names)):
            return Table(
                kind, self.sheet, names, keys, rows, roles[: len(keys)], label=self.label, problem=problem
            )
        elif width > 4 or (NUMERIC.fullmatch(widest.get(3)) if kind == EDGES else width == 3):
            fix = context.how_to_map({f"column {len(keys) + 1}": roles[len(keys)]})
            if not context.chosen_roles(self.label, kind, [f"column {i + 1}" for i in range(width)]):
                problem = (
                    f"{self.sheet.where(widest)} has {width} cells, and no header names them. Add a header "
                    f"such as {','.join(roles[: len(keys) + 1])}, or give columns their roles, as with "
                    f"{fix}.{' An adjacency matrix must be square.' * (kind == EDGES)}"
                )
            roles = roles[: len(keys)]
        if not context.chosen_roles(self.label, kind, [f"column {i + 1}" for i in range(width)]):
            context.assumptions.append(
                f"Found no header, and took the columns as {', '.join(roles[:width])}."
            )
            if not konect and len(self._comment_above()) == width == len(roles[:width]) > len(keys):
                column = f"column {len(keys) + 1}"
                context.caution(
                    f"Took {column} as {roles[len(keys)]}, though the comment above it may name it "
                    f"otherwise. To leave it out, use {context.how_to_map({column: 'ignore'})}."
                )
        return Table(kind, self.sheet, [], keys, rows, roles, label=self.label, problem=problem)

    def _comment_above(self) -> list[str]:
        """The words of a comment right above the rows, which is where numpy and others put a header."""
        row = next((row for row in self.sheet.rows[:200] if row.number == self.rows[0].number - 1), None)
        if row is None or not is_comment(row):
            return []
        words = [word for word in (row.cells[0].lstrip("#%/ "), *row.cells[1:]) if word]
        return [] if any(map(NUMERIC.fullmatch, words)) else words

    def _judge_first_row(self, context: Context) -> tuple[str, str]:
        """Whether the first row is "data" or one to "skip"; and the question, if it could be either."""
        first, *rest = self.rows
        later = {read_id(cell) for row in rest for cell in row.cells[:2]}
        text = f"{self.sheet.where(first)}, {quoted(' '.join(first.cells))},"
        as_edge = context.how("first_row", "data")
        if _are_counts(first, rest, later):
            is_edge_too = (
                first.filled == rest[0].filled
                and first.get(0) != first.get(1)
                and {*first.cells[:2]} <= later
            )
            if is_edge_too:
                skip = context.how("first_row", "skip")
                return (
                    "data",
                    f"{text} may count the nodes and edges. If so, use {skip}; if it is an edge, {as_edge}.",
                )
            context.changes.append(
                f"{text} counts the nodes and edges, and was skipped. If it is an edge, use {as_edge}."
            )
            return "skip", ""
        is_stranger = (
            not any(map(NUMERIC.fullmatch, first.cells)) and not {*map(read_id, first.cells[:2])} & later
        )
        if is_stranger and 2 < len(later) < 2 * len(rest):
            ends = context.how_to_map(dict(zip(first.cells, ("source", "target"), strict=False)))
            return (
                "data",
                f"{text} may be a header, as no other row names these nodes. If so, use {ends}; if it is an "
                f"edge, {as_edge}.",
            )
        return "data", ""

    def square(self, *, is_sure: bool = False) -> tuple[list[str], list[str], list[Row]] | None:
        if self.shape:
            return self.shape
        first, *rest = self.rows
        if len(first.cells) - len(rest) in (0, 1):
            columns = [read_id(cell) for cell in first.cells[len(first.cells) - len(rest) :]]
            names = [read_id(row.cells[0]) for row in rest]
            if set(columns) != set(names):
                spellings = {name.casefold(): name for name in names}
                columns = [spellings.get(name.casefold(), name) for name in columns]
            distinct = len(set(columns) - {""}) == len(rest) > 1
            # Three numbers a row are rather an edge list.
            plausible = is_sure or len(rest) > 3 or not NUMERIC.fullmatch(first.cells[0])
            # A symmetric matrix's first row is its first column too, so numbers label it only if they rise.
            if NUMERIC.fullmatch(first.cells[0]) and len(first.cells) > len(rest):
                plausible &= all(map(str.isdecimal, names)) and names == sorted(
                    names, key=lambda n: (len(n), n)
                )
            if distinct and plausible and set(names) == set(columns):
                labelled = len(first.cells) > len(rest) or any(len(row.cells) > len(rest) for row in rest)
                if labelled:
                    return names, columns, [Row(row.number, row.cells[1:]) for row in rest]
            if distinct and len(first.cells) == len(rest) and self._is_matrix(rest, is_sure):
                return columns, columns, rest
        if self._is_matrix(self.rows, is_sure):
            names = [str(i + 1) for i in range(len(self.rows))]
            return names, names, self.rows
        return None

    @staticmethod
    def _is_matrix(rows: list[Row], is_sure: bool) -> bool:
        if max(len(row.cells) for row in rows) != len(rows):
            return False
        corner = [cell for i, row in enumerate(rows[:4]) for j, cell in enumerate(row.cells) if i != j]
        if not all(cell in NO_ENTRY or NUMERIC.fullmatch(cell) for cell in corner):
            return False
        if is_sure or len(rows) > 3:
            return True
        diagonal = [row.get(i) for i, row in enumerate(rows)]
        is_hollow = not any(cell.partition("e")[0].strip("0.,-") for cell in diagonal)
        is_symmetric = all(row.get(j) == rows[j].get(i) for i, row in enumerate(rows) for j in range(i))
        has_values = not all(read_id(cell).isdigit() for row in rows for cell in row.cells[:2])
        has_loop = any(row.get(0) == row.get(1) for row in rows)
        return is_hollow or (len(rows) == 3 and is_symmetric and (has_values or has_loop))


def _is_telling(word: str) -> bool:
    """Whether a word of a comment names a column. Short ones such as "a" and "to" also occur in sentences."""
    return is_heading(word) and (len(word) > 2 or word in ("x", "w", "p", "id"))


def _are_counts(first: Row, rest: list[Row], ids: set[str]) -> bool:
    """Whether a row is "nodes edges", or "rows columns entries", and the rows below bear it out."""
    if (
        len(rest) < 2
        or first.filled not in (2, 3)
        or not all(re.fullmatch("[0-9]{1,9}", c) for c in first.cells)
    ):
        return False
    nodes, *middle, edges = map(int, first.cells)
    if first.filled < rest[0].filled and nodes == len(rest) != edges:
        nodes, edges = edges, nodes
    if middle != [nodes] * len(middle) or len(rest) not in (
        edges,
        2 * edges * (first.filled != rest[0].filled),
    ):
        return False
    numbers = [int(name) for name in ids if re.fullmatch("[0-9]{1,9}", name)]
    return len(ids) <= nodes and (
        first.filled != rest[0].filled or nodes - 1 <= max(numbers, default=nodes) <= nodes
    )


def _two_sided(rows: list[Row], context: Context) -> list[Row]:
    context.changes.append(
        "The graph is bipartite, and numbers each side from 1. Named the nodes L1, … and R1, …."
    )
    return [Row(row.number, [f"L{row.get(0)}", f"R{row.get(1)}", *row.cells[2:]]) for row in rows]


def _is_prose(above: list[Row], below: list[Row]) -> bool:
    """Whether rows above a gap are words that have nothing to do with the rows below it."""
    words = {cell for row in above for cell in row.cells[:2]} - {""}
    later = {cell for row in below for cell in row.cells[:2]}
    numbers = any(NUMERIC.fullmatch(cell) for cell in words) or any(
        NUMERIC.fullmatch(row.get(2)) for row in above
    )
    other_shape = all(map(NUMERIC.fullmatch, below[-1].cells[:2])) or above[0].filled != below[-1].filled
    return not numbers and not words & later and other_shape


def _is_header(first: Row, rest: list[Row], keys: list[int]) -> bool:
    """Whether the first row has words where the rows below have numbers."""
    if rest and not first.cells[0] and all(row.cells[0] for row in rest):
        return True
    if not rest or any(map(NUMERIC.fullmatch, first.cells)):
        return False
    if {first.get(i) for i in keys} & {row.get(i) for row in rest for i in keys}:
        return False
    word = plain(first.cells[0])
    familiar = len(word) > 1 and (word in ID_WORDS or word in end_words()[0])
    familiar |= any(len(cell) > 3 and is_heading(cell) for cell in first.cells[2:])
    return familiar or any(
        all(NUMERIC.fullmatch(row.get(i)) for row in rest[:20]) for i in range(len(first.cells))
    )
