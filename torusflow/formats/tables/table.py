"""A table on a sheet: its header and rows, and how they become a listing."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from torusflow.formats.importing.cells import Row, Sheet, is_comment, is_total, read_id, skipped_note
from torusflow.formats.importing.column_names import (
    EDGES,
    FIELDS,
    end_columns,
    folded,
    id_columns,
    meaning,
    plain,
)
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import NUMERIC, Column, Listing, Record
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.model.text import listed, quoted

SETTINGS = "settings"

_UNIT = re.compile(r"|-+|[(\[].*[)\]]|p\.?u\.?|units?|[kM]?W|ohms?|Ω|text|#|no\.?", re.IGNORECASE)
_RESULTS = ("angle", "flow", "loading", "leavessource", "reachestarget", "loss")
_SAMPLE_ROWS = 300
_MAX_COLUMNS = 500


@dataclass(eq=False)
class Table:
    """`keys` are the columns of the ids, as far as they are known: two for edges, one otherwise.

    Without a header, `by_place` has the roles of the columns in order. `caption` is a title above it.
    A `problem` is raised only when the rows are read, so that a preview can show the table first.
    """

    kind: str
    sheet: Sheet
    header: list[str]
    keys: list[int]
    rows: list[Row]
    by_place: Sequence[str] = ()
    caption: str = ""
    label: str = ""
    problem: str = ""

    @cached_property
    def names(self) -> dict[int, str]:
        """A name of its own for each column that is in use, with what a second row of headings adds."""
        rows = [row for row in self.rows if not is_comment(row)]
        header = self.header
        # R writes no heading over its row numbers.
        shapes = ((row.cells[0], len(row.cells) - len(header)) for row in rows[:_SAMPLE_ROWS])
        if header and rows[1:] and all(shape == (str(i), 1) for i, shape in enumerate(shapes, 1)):
            header = self.header = ["", *header]
        units = rows[0] if rows and header and self._is_units(rows[0]) else Row(0, [])
        names: dict[int, str] = {}
        width = max(len(header), max((len(row.cells) for row in rows), default=0))
        counts: Counter[str] = Counter()
        for i in range(min(width, _MAX_COLUMNS)):
            name = header[i] if i < len(header) else ""
            if i not in self.keys and (below := units.get(i).strip("()[]-#")):
                # A heading that spans several columns stands only in the first.
                name = _joined(next(filter(None, reversed(header[: i + 1])), ""), below, self.kind)
            counts[name] += 1
            if name or any(row.get(i) for row in rows[:_SAMPLE_ROWS]):
                place = f"column {i + 1}"
                names[i] = place if not name else name if counts[name] == 1 else f"{name} ({place})"
        return names

    def listing(self, context: Context, known: Collection[str] = ()) -> Listing:
        """The table with the roles of its columns, and no records yet. `known` are the edges' nodes."""
        rows = [row for row in self.rows if not is_comment(row)]
        sample = [self.values(row) for row in rows[:_SAMPLE_ROWS]]
        listing = Listing(self.kind, self.label, list(self.names.values()), sample, len(rows))
        listing.number, listing.is_asked = self.sheet.number, self.sheet.holds_nodes
        context.listings.append(listing)
        context.apply_columns(listing)
        if self.kind not in FIELDS:
            return listing
        free = [name for name in listing.names if name not in listing.chosen]
        if self.by_place:
            found = {}
        elif self.kind == EDGES:
            found = dict(zip(("source", "target"), end_columns(listing.names) or (), strict=False))
        else:
            found = {"id": self._id_column(free, known, context) if "id" not in listing.columns else ""}
        for role, name in found.items():
            if name in free:
                listing.columns.setdefault(role, [Column(name)])
        if self.kind == EDGES:
            _set_results_aside(listing, context)
        listing.match(self.by_place)
        return listing

    def values(self, row: Row) -> dict[str, str]:
        return {name: row.cells[i] for i, name in self.names.items() if i < len(row.cells)}

    def _id_column(self, free: list[str], known: Collection[str], context: Context) -> str:
        """The column whose name says that it holds the ids, unless another holds more of the edges' nodes."""
        named = id_columns(free)
        folded_ids = {folded(name) for name in known}
        places = {name: i for i, name in self.names.items()}

        def share(name: str) -> float:
            cells = {folded(read_id(row.get(places[name]))) for row in self.rows[:2000]} - {""}
            return len(cells & folded_ids) / max(len(cells), 1)

        first = (named or free or [""])[0]
        rivals = (
            [n for n in free if n != first and (n in named or not meaning(n, self.kind))] if known else []
        )
        if rivals and self._counts_rows(places[first]):
            is_unnamed = first.startswith("column ") or plain(first) in ("index", "unnamed0")
            for name in (name for name in rivals if share(name) == 1 and self._is_distinct(places[name])):
                if share(first) < 1 or (is_unnamed and name in named):
                    context.assumptions.append(
                        f"Took {quoted(name)} as the node id, as it holds the nodes of the edges, and "
                        f"{quoted(first)} only counts the rows."
                    )
                    return name
                if is_unnamed and any(row.get(places[name]) != row.get(places[first]) for row in self.rows):
                    context.warn(
                        f"Both {quoted(first)} and {quoted(name)} hold the nodes of the edges. "
                        f"Took {quoted(name)}, "
                        "as the other may only count the rows. If not, "
                        f"use {context.how_to_map({first: 'id'})}."
                    )
                    return name
        if named and (not known or (plain(named[0]) not in ("name", "label") and share(named[0]))):
            return named[0]
        best = max(
            [*named, *(name for name in free[:1] if not meaning(name, self.kind))], key=share, default=""
        )
        if best and best not in named[:1] and share(best) >= 0.5:
            context.assumptions.append(
                f"Took {quoted(best)} as the node id, as it holds the nodes of the edges."
            )
            return best
        return named[0] if named else ""

    def _counts_rows(self, place: int) -> bool:
        cells = [read_id(row.get(place)) for row in self.rows]
        return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))

    def _is_distinct(self, place: int) -> bool:
        return len({row.get(place) for row in self.rows} - {""}) == len(self.rows)

    def fill(self, listing: Listing, context: Context) -> None:
        """Read the rows into the listing's records."""
        if self.problem:
            raise InputError(self.problem)
        roles = ("source", "target") if self.kind == EDGES else ("id",)
        if missing := [role for role in roles if role not in listing.columns]:
            raise self._lacks_ids(listing, missing, context)
        places = {name: i for i, name in self.names.items()}
        self.keys = [places[listing.name(role)] for role in roles]
        rows = self.body(context.remarks)
        check_size(0, len(rows))
        spelled = {cell: read_id(cell) for cell in {row.get(i) for row in rows for i in self.keys} if cell}
        check_size(len(set(spelled.values())), 0)
        if numbers := sorted(c for c, name in spelled.items() if c != name and NUMERIC.fullmatch(c)):
            pairs = listed((f"{quoted(cell)} as {quoted(spelled[cell])}" for cell in numbers), 3)
            context.remarks.append(f"Read ids as whole numbers: {pairs}.")
        texts = [listing.name(role) for role in ("name", "leaves") if role in listing.columns]
        width = max([len(self.header), *(i + 1 for i, n in self.names.items() if n != f"column {i + 1}")])
        is_shifted = len(rows) > 1 and all(len(row.cells) > width for row in rows)
        for row in rows:
            where = self.sheet.where(row)
            if self.header and len(row.cells) > width and self.sheet.separator in (",", " "):
                raise InputError(
                    f"{where} has more cells than the table has columns. Put quotes round any name or "
                    "number that holds the separator, or give the column a heading."
                )
            for role, i in zip(roles, self.keys, strict=True):
                if not row.get(i):
                    name = role if self.by_place else self.names[i]
                    raise InputError(f"{where} has no {quoted(name)}. Fill it in, or remove the row.")
            values = self.values(row)
            values |= {name: read_id(values[name]) for name in texts if name in values}
            listing.records.append(Record(tuple(spelled[row.cells[i]] for i in self.keys), values, where))
        listing.sample, listing.size = [record.values for record in listing.records], len(rows)
        if is_shifted and self.header:
            context.caution(
                f"Every row of {self.label} is longer than its header. Check that the two line up."
            )

    def _lacks_ids(self, listing: Listing, missing: list[str], context: Context) -> InputError:
        place = self.sheet.where(Row(max(self.rows[0].number - 1, 1) if self.rows else 1, []))
        free = [name for name in listing.unused(list(listing.columns)) if not name.startswith("column ")]
        example = dict(zip([*free, "NAME", "OTHER"], missing, strict=False))
        what = "source and target" if self.kind == EDGES else "column of node ids"
        matrix = " For an adjacency matrix, give the rows and the columns the same names." * (
            self.kind == EDGES
        )
        return InputError(
            f"{place} names no {what} among {listed((quoted(name, 30) for name in listing.names), 8)}. "
            f"Say which to take, as with {context.how_to_map(example)}.{matrix}"
        )

    def body(self, notes: list[str]) -> list[Row]:
        """The rows without comments, a row of units above them, and a total or footnotes below."""
        rows = [row for row in self.rows if not is_comment(row)]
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
        if not self.keys or any(NUMERIC.fullmatch(cell) for cell in row.cells):
            return False
        others = any(cell for i, cell in enumerate(row.cells) if i not in self.keys)
        return others and all(_UNIT.fullmatch(row.get(i)) for i in self.keys)

    def _is_total(self, row: Row) -> bool:
        if not is_total(next(cell for cell in row.cells if cell)):
            return False
        ends = [row.get(i) for i in self.keys]
        if self.kind != EDGES:
            return not all(ends)
        # It has no target, or the sum of the targets' numbers.
        if all(end and not NUMERIC.fullmatch(end) for end in ends):
            return False
        others = {other.get(i) for other in self.rows if other is not row for i in self.keys}
        return not all(ends) or not others.intersection(ends)


def _set_results_aside(listing: Listing, context: Context) -> None:
    """Beside flows and loadings, an angle is a result too, and no phase shift."""
    words = {plain(name): name for name in listing.names if name not in listing.chosen}
    if "angle" not in words or not words.keys() & {"flow", "loading", "leavessource"}:
        return
    results = [name for word, name in words.items() if word in _RESULTS]
    listing.chosen |= set(results)
    context.caution(
        f"{listing.label} is a table of results, such as the studio downloads. Read its edges, and not "
        f"{listed(map(quoted, results))}. It holds no γ, load, balance rule or field: to keep a whole "
        "network, use the Save menu."
    )


def _joined(above: str, below: str, kind: str) -> str:
    """One name from two rows of headings: a quantity over its unit, or a group over its member."""
    if meaning(above, kind) or not meaning(below, kind):
        return above if "(" in above else f"{above} ({below})"
    return below + ("" if "(" in below or "(" not in above else above[above.index("(") - 1 :])
