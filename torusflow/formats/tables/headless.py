"""Tables without a known header: edge lists, lists of injections and adjacency matrices."""

from dataclasses import dataclass

from torusflow.formats.draft import Record, located
from torusflow.formats.fields import EDGE_FIELDS, ENDS, ID, NODE_FIELDS, plain, roles
from torusflow.formats.tables.cells import NUMERIC, Row, Sheet, read_id
from torusflow.formats.tables.sections import EDGES, NODES, Table, is_comment, lowered, skipped_note
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_EDGES
from torusflow.model.text import listed, quoted

_COLUMNS = {EDGES: ["source", "target", "weight", "function"], NODES: ["id", "p", "x", "y"]}
_EMPTY = ("", "0", "0.0", "-")


@dataclass
class Block:
    """A sheet's rows from the first with two cells on, without the empty columns to their left."""

    sheet: Sheet
    titles: list[Row]
    rows: list[Row]

    @classmethod
    def of(cls, sheet: Sheet, rows: list[Row]) -> "Block":
        rows = [row for row in rows if not is_comment(row)]
        start = next((i for i, row in enumerate(rows) if row.filled > 1), len(rows))
        # A title of several words, in a file that spaces separate, has a gap below it.
        for i in range(start + 1, min(len(rows), start + 6)):
            if rows[i].number > rows[i - 1].number + 1:
                if _is_prose(rows[start:i], rows[i:]):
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
        return is_pairs and any(not read_id(value).isdigit() for value in values) and not self._square()

    def table(self, kind: str, notes: list[str]) -> Table:
        """The block as a list of edges or nodes, with its columns taken in order."""
        names, keys = _COLUMNS[kind], [0, 1] if kind == EDGES else [0]
        first, *rest = self.rows
        notes += skipped_note(self.sheet, self.titles)
        if _is_header(first, rest, keys):
            header = list(first.cells)
            ends = [first.get(i) for i in keys]
            if kind == EDGES and (not all(ends) or roles(ends, {"weight": EDGE_FIELDS["weight"]})):
                raise InputError(
                    f"{self.sheet.where(first)} names no source and target. Head two columns so; or, for an "
                    "adjacency matrix, give the rows and the columns the same names."
                )
            known = roles(header[len(keys) :], EDGE_FIELDS if kind == EDGES else NODE_FIELDS)
            if not known and len(header) == len(keys) + 1:
                header[-1] = names[len(keys)]
            changed = [*keys, *(i for i, name in enumerate(header) if name != first.cells[i])]
            taken = (f"{quoted(first.get(i))} as the {names[i]}" for i in changed)
            notes.append(f"Took the column {listed(taken)}.")
            return Table(kind, self.sheet, header, keys, rest)
        widest = max(self.rows, key=lambda row: len(row.cells))
        if (
            len(widest.cells) > 4
            or (kind == EDGES and NUMERIC.fullmatch(widest.get(3)))
            or (kind == NODES and len(widest.cells) == 3)
        ):
            raise InputError(
                f"{self.sheet.where(widest)} has {len(widest.cells)} cells, and no header names them. "
                f"Add a header such as {','.join(names[: len(keys) + 1])}"
                f"{', or make the adjacency matrix square' * (kind == EDGES)}."
            )
        header = names[: len(widest.cells)]
        notes.append(f"Found no header, and took the columns as {', '.join(header)}.")
        return Table(kind, self.sheet, header, keys, self.rows)

    def matrix(self, notes: list[str]) -> tuple[list[str], list[Record]] | None:
        """The node names and edges, if the block is an adjacency matrix."""
        if not (shape := self._square()):
            return None
        names, columns, rows = shape
        entries: dict[tuple[str, str], tuple[float, str]] = {}
        for name, row in zip(names, rows, strict=True):
            where = self.sheet.where(row)
            with located(where):
                if len(row.cells) > len(columns):
                    raise InputError("It is longer than the matrix is wide. Remove the extra cells.")
                for other, cell in zip(columns, row.cells, strict=False):
                    if cell not in _EMPTY and (weight := self.sheet.number(cell, "An entry")):
                        entries[name, other] = weight, where
            if len(entries) > 2 * MAX_EDGES + len(names):
                raise LimitError(f"The matrix has over {MAX_EDGES:,} edges, the limit. Use a part of it.")
        notes += [
            *skipped_note(self.sheet, self.titles),
            "Read an adjacency matrix, with its entries as weights.",
        ]
        return names, _matrix_edges(entries, notes)

    def _square(self) -> tuple[list[str], list[str], list[Row]] | None:
        """The names of the rows and of the columns, and the rows of entries."""
        first, *rest = self.rows
        if len(first.cells) - len(rest) in (0, 1):
            columns = [read_id(cell) for cell in first.cells[len(first.cells) - len(rest) :]]
            names = [read_id(row.cells[0]) for row in rest]
            if set(columns) != set(names):
                spellings = {name.casefold(): name for name in names}
                columns = [spellings.get(name.casefold(), name) for name in columns]
            distinct = len(set(columns) - {""}) == len(rest) > 1
            # Three numbers a row are rather an edge list.
            plausible = len(rest) > 3 or not NUMERIC.fullmatch(first.cells[0])
            if distinct and plausible and set(names) == set(columns):
                labelled = len(first.cells) > len(rest) or any(len(row.cells) > len(rest) for row in rest)
                if labelled:
                    return names, columns, [Row(row.number, row.cells[1:]) for row in rest]
            if distinct and len(first.cells) == len(rest) and self._is_matrix(rest):
                return columns, columns, rest
        if self._is_matrix(self.rows):
            names = [str(i + 1) for i in range(len(self.rows))]
            return names, names, self.rows
        return None

    @staticmethod
    def _is_matrix(rows: list[Row]) -> bool:
        if max(len(row.cells) for row in rows) != len(rows):
            return False
        if not all(cell in _EMPTY or NUMERIC.fullmatch(cell) for row in rows[:4] for cell in row.cells):
            return False
        return len(rows) > 3 or not any(
            row.get(i).partition("e")[0].strip("0.,-") for i, row in enumerate(rows)
        )


def _matrix_edges(entries: dict[tuple[str, str], tuple[float, str]], notes: list[str]) -> list[Record]:
    edges: dict[tuple[str, str], Record] = {}
    loops, one_sided = [], []
    for (source, target), (weight, where) in entries.items():
        mirror = entries.get((target, source))
        if source == target:
            loops.append(quoted(source))
        elif mirror and abs(mirror[0] - weight) > 1e-9 * abs(weight):
            raise InputError(
                f"{where}: the matrix gives edge {source}–{target} the weight {weight:g}, but "
                f"{lowered(mirror[1])} gives {mirror[0]:g}. Make it symmetric, or fill in one triangle only."
            )
        elif (target, source) not in edges:
            edges[source, target] = Record((source, target), {"weight": weight}, where)
            if not mirror:
                one_sided.append(f"{source}–{target}")
    if loops:
        notes.append(f"Dropped the diagonal entries of {listed(loops)}: a self-loop can carry no flow.")
    if one_sided:
        notes.append(f"Took entries on one side of the diagonal as whole edges: {listed(one_sided)}.")
    return list(edges.values())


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
    if not rest or any(map(NUMERIC.fullmatch, first.cells)):
        return False
    if {first.get(i) for i in keys} & {row.get(i) for row in rest for i in keys}:
        return False
    familiar = plain(first.cells[0]) in (*ENDS["source"], *ID["id"]) and len(first.cells[0]) > 1
    return familiar or any(
        all(NUMERIC.fullmatch(row.get(i)) for row in rest[:20]) for i in range(len(first.cells))
    )
