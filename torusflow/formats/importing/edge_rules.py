"""What every import does with its edges, whether they come from a table, a matrix or a graph."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from torusflow.formats.importing.column_names import plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import Listing, Record, is_number
from torusflow.model.errors import InputError
from torusflow.model.text import listed, plural, quoted

# Two numbers that differ by less than this share are one number, rounded twice.
ROUNDING = 1e-3

_OFF = {"false", "f", "no", "n", "off", "open", "out", "outofservice", "inactive", "disabled", "disconnected"}
_ON = {"true", "t", "yes", "y", "on", "closed", "in", "inservice", "active", "enabled", "connected", "online"}


@dataclass
class EdgeRow:
    """An edge's values by role. `place` is what an error about it begins with."""

    source: str
    target: str
    values: dict[str, Any]
    where: str = ""

    @property
    def name(self) -> str:
        return f"{self.source}–{self.target}"

    @property
    def place(self) -> str:
        return ": ".join(filter(None, (self.where, f"Edge {self.name[:120]}")))


def in_service(listing: Listing, noun: str, context: Context) -> list[Record]:
    """The records that are not switched off."""
    if "status" not in listing.columns:
        return listing.records
    kept, off = [], []
    unknown: dict[str, None] = {}
    for record in listing.records:
        value = listing.text(record, "status")
        word = "on" if value is None else plain(str(value))
        if is_number(value):
            word = "on" if listing.number(value, f"{listing.place(record)}: The status") > 0 else "off"
        if word in _OFF or word == "offline":
            off.append("–".join(record.ids))
            continue
        if word not in _ON:
            unknown[quoted(value, 30)] = None
        kept.append(record)
    if off:
        context.changes.append(f"Dropped {plural(len(off), noun)} out of service: {listed(off)}.")
    if unknown:
        context.warn(
            f"Kept every {noun} whose {quoted(listing.name('status'))} is {listed(unknown)}. "
            "Write 0 there for any that is out of service."
        )
    return kept


def live_edges(listing: Listing, context: Context) -> Iterator[Record]:
    """The records in service that join two nodes, each turned to leave the node that it says it leaves."""
    loops = []
    for record in in_service(listing, "edge", context):
        source, target = record.ids
        if source == target:
            loops.append(quoted(source))
        elif str(listing.text(record, "leaves")) == target:
            yield record._replace(ids=(target, source))
        else:
            yield record
    if loops:
        context.changes.append(
            f"Dropped the self-loops at {listed(dict.fromkeys(loops))}, which can carry no flow."
        )


def without_mirrors(rows: list[EdgeRow], measure: str, context: Context, *, is_matrix: bool) -> list[EdgeRow]:
    """One edge for each that the file gives in both directions. `measure` is the role that sizes an edge."""
    by_ends: dict[tuple[str, str], list[EdgeRow]] = defaultdict(list)
    for row in rows:
        by_ends[row.source, row.target].append(row)
    pairs: list[tuple[EdgeRow, EdgeRow]] = []
    seen = set()
    for (source, target), group in by_ends.items():
        seen.add((source, target))
        if (target, source) not in seen:
            mirrors = by_ends.get((target, source), [])
            pairs += zip(_by_size(group, measure), _by_size(mirrors, measure), strict=False)
    if not pairs:
        return rows
    rule = context.choices.both_ways
    context.offered.add("both_ways")
    if rule == "sum":
        return rows
    largest = max(abs(row.values.get(measure, 1)) for row in rows) if is_matrix else 0
    unequal = [(row, mirror) for row, mirror in pairs if not _is_mirror(row, mirror, measure, largest)]
    if rule is None and is_matrix and unequal:
        row, mirror = unequal[0]
        there = mirror.where[:1].lower() + mirror.where[1:] if mirror.where else f"the entry {mirror.name}"
        raise InputError(
            f"{row.where or 'It is not symmetric'}: the matrix gives edge {row.name} the weight "
            f"{row.values[measure]:g}, but {there} gives {mirror.values[measure]:g}. Make it symmetric, fill "
            f"in one triangle only, or average the two with {context.how('both_ways', 'mean')}."
        )
    if rule is None and not is_matrix and (unequal or 2 * len(pairs) < len(rows)):
        # Parallel lines of a grid are often entered from either end, but not most of them.
        if 4 * len(pairs) >= len(rows):
            context.warn(
                f"{len(pairs):,} of the edges are also given in the other direction, such as "
                f"{pairs[0][0].name}. Each direction was kept as an edge, so their weights add up. To make "
                f"one edge of each pair, use {context.how('both_ways', 'mean')}."
            )
        return rows
    differing = [(a, b) for a, b in pairs if a.values.get(measure, 1) != b.values.get(measure, 1)]
    for row, mirror in differing:
        row.values[measure] = (row.values.get(measure, 1) + mirror.values.get(measure, 1)) / 2
    if differing:
        cause = "" if unequal else ", which differ only by rounding"
        context.changes.append(
            f"Averaged the two directions of {listed(a.name for a, _ in differing)}{cause}."
        )
    if not is_matrix:
        context.changes.append(
            f"Made one edge of each of the {plural(len(pairs), 'pair')} that the file gives in both "
            f"directions. To add the two up instead, use {context.how('both_ways', 'sum')}."
        )
    dropped = {id(mirror) for _, mirror in pairs}
    return [row for row in rows if id(row) not in dropped]


def _by_size(rows: list[EdgeRow], measure: str) -> list[EdgeRow]:
    return sorted(rows, key=lambda row: row.values.get(measure, 1)) if len(rows) > 1 else rows


def _is_mirror(row: EdgeRow, mirror: EdgeRow, measure: str, largest: float) -> bool:
    sizes = row.values.get(measure, 1), mirror.values.get(measure, 1)
    return (
        math.isclose(*sizes, rel_tol=ROUNDING, abs_tol=1e-6 * largest)
        and math.isclose(row.values.get("shift", 0), -mirror.values.get("shift", 0), rel_tol=ROUNDING)
        and all(row.values.get(role) == mirror.values.get(role) for role in ("function", "lag", "rating"))
    )


def check_one_sided(records: Sequence[Record], order: Sequence[str], context: Context) -> None:
    """One filled triangle is a way to write a symmetric matrix. Any other lone entry makes it directed."""
    place = {name: i for i, name in enumerate(order)}
    ends = {record.ids for record in records}
    lone = [record.ids for record in records if record.ids[::-1] not in ends]
    if not lone:
        return
    text = (
        f"Took entries on one side of the diagonal as whole edges: {listed('–'.join(ids) for ids in lone)}."
    )
    sides = {place[source] < place[target] for source, target in ends if source != target}
    if len(sides) > 1 and context.choices.both_ways is None:
        context.warn(f"The matrix is not symmetric, and a flow network has no one-way edges. {text}")
    else:
        context.assumptions.append(text)


def is_negated(listing: Listing, context: Context) -> bool:
    """Whether the weights are those of a Laplacian, or susceptances written as −1/x: all below zero."""
    if "weight" not in listing.columns or context.choices.signed:
        return False
    name = listing.name("weight")
    diagonal: dict[str, float] = defaultdict(float)
    sums: dict[str, float] = defaultdict(float)
    ends = set()
    for record in listing.records:
        value = listing.text(record, "weight")
        weight = listing.number(value, f"{listing.place(record)}: The weight") if is_number(value) else 1.0
        if record.ids[0] == record.ids[1]:
            diagonal[record.ids[0]] += weight
        elif weight > 0:
            return False
        elif weight and record.ids[::-1] not in ends:
            ends.add(record.ids)
            for end in record.ids:
                sums[end] -= weight
    # Shunts and taps keep the rows of a grid's matrix from summing to zero exactly.
    fitting = sum(abs(diagonal[node] - total) <= 0.1 * total for node, total in sums.items())
    if sums and fitting >= 0.75 * len(sums):
        context.assumptions.append(
            "Read a Laplacian: each weight is minus its entry, and the diagonal their sum."
        )
        return True
    if sums and (plain(name).startswith("susceptance") or plain(name) in ("b", "bpu", "bij")):
        context.assumptions.append(
            f"Every {quoted(name)} is negative, as −1/x is. Took its size as the weight."
        )
        return True
    return False


def note_parallel(rows: Sequence[EdgeRow], context: Context) -> None:
    pairs = Counter(frozenset((row.source, row.target)) for row in rows)
    if repeated := [row.name for row in rows if pairs.pop(frozenset((row.source, row.target)), 1) > 1]:
        context.assumptions.append(
            f"Kept repeated edges as parallel ones, whose weights add up: {listed(repeated)}."
        )
