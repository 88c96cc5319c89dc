"""Rows of nodes or edges, from a table or a graph, with the role and unit of each column."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

from torusflow.formats.importing.column_names import (
    EDGES,
    FIELDS,
    IGNORE,
    Meaning,
    meaning,
    plain,
    unit_named,
)
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

# Turns a value into a number; its second argument names the value in an error.
Number = Callable[[Any, str], float]

ID_ROLES = ("source", "target", "id")
# Several columns may have these roles, and are added up.
ADDITIVE_ROLES = ("supply", "demand")

NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_NOTHING = {"-", "–", "—", "na", "n/a", "nan", "none", "null", "inf", "infinity"}
# In these roles a word for "no value" is an error, as there is no harmless default.
_ESSENTIAL = ("weight", "reactance", "p", "supply", "demand")
_SAMPLE_ROWS = 300


class Record(NamedTuple):
    """A node or an edge as the file has it. `where` places it for a message, if its ids don't."""

    ids: tuple[str, ...]
    values: Mapping[str, Any]
    where: str = ""


class Column(NamedTuple):
    name: str
    unit: str = ""


def plain_number(value: Any, what: str) -> float:
    """A number, also where the file stores it as text."""
    if isinstance(value, str):
        try:
            value = float(value.replace("−", "-"))
        except ValueError:
            raise InputError(f"{what} is {quoted(value)}. Give a number.") from None
    return finite(value, what)


def is_number(value: Any) -> bool:
    if isinstance(value, str):
        return bool(NUMERIC.fullmatch(value.strip()))
    return isinstance(value, Real) and not isinstance(value, bool)


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put the place in front of any input error."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{where}: {error}" if where else str(error)) from None


@dataclass(eq=False)
class Listing:
    """`label` is its name in choices, and `noun` the file's word for a named value.

    `sample` has the first rows by column, ids included, and is there even if the `records` can't be read.
    `chosen` are the columns that the user settled, and `rivals` those that lost a role to another.
    `is_asked` marks a table that was given as that of the nodes.
    """

    kind: str
    label: str
    names: list[str]
    sample: Sequence[Mapping[str, Any]]
    size: int
    noun: str = "column"
    number: Number = plain_number
    is_asked: bool = False
    records: list[Record] = field(default_factory=list)
    columns: dict[str, list[Column]] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)
    rivals: dict[str, str] = field(default_factory=dict)
    inferred_units: dict[str, str] = field(default_factory=dict)

    def match(self, by_place: Sequence[str] = ()) -> None:
        """Give the columns that are still free their roles: by their names, or as `by_place` lists them."""
        taken = self.chosen | {column.name for columns in self.columns.values() for column in columns}
        settled = set(self.columns)
        if settled & {"weight", "reactance"}:
            settled |= {"weight", "reactance"}
        if settled & {"p", "supply", "demand"}:
            settled |= {"p"} if "p" not in settled else {"supply", "demand"}
        for name, role in zip(self.names, by_place, strict=False):
            if name not in taken and role not in settled:
                self.columns[role] = [Column(name)]
                taken.add(name)
        found = {name: meaning(name, self.kind) for name in self.names if name not in taken}
        known = {n: m for n, m in found.items() if m and (not m.needs_numbers or self.has_numbers(n))}
        if self.kind == EDGES:
            known = self._beside_measure(known)
        for name, (role, unit, rank, _) in sorted(known.items(), key=lambda item: item[1].rank):
            if role in settled:
                continue
            if role not in self.columns:
                self.columns[role] = [Column(name, unit)]
                continue
            first = self.columns[role][0]
            is_other_unit = known[first.name].rank == rank and unit != first.unit
            if is_other_unit and "/" in first.unit:
                self.columns[role] = [Column(name, unit)]
            elif not (is_other_unit and (first.unit or "/" in unit)):
                self.rivals[name] = role
        for winner, losers in (("weight", ["reactance"]), ("p", ["supply", "demand"])):
            for role in losers if winner in self.columns else ():
                self.rivals |= {column.name: role for column in self.columns.pop(role, [])}

    def choose(self, name: str, text: str, *, with_ids: bool) -> bool:
        """Give a column the role that the user wrote, if this kind of table has it."""
        role, unit = _chosen_role(text, self.kind)
        if role is None or (role in ID_ROLES and not with_ids):
            return False
        if name not in self.chosen and role != IGNORE:
            if role in self.columns and role not in ADDITIVE_ROLES:
                raise InputError(
                    f"Both {quoted(self.name(role))} and {quoted(name)} are chosen as {role}. Choose one."
                )
            self.columns.setdefault(role, []).append(Column(name, unit or _unit_in(name, role, self.kind)))
        self.chosen.add(name)
        return True

    def _beside_measure(self, known: dict[str, Meaning]) -> dict[str, Meaning]:
        """Beside a reactance, a susceptance is the charging; and beside any weight, capacity is a rating."""
        has_reactance = "reactance" in self.columns or any(m.role == "reactance" for m in known.values())
        is_sure = "weight" in self.columns or any(
            m.role == "weight" and not m.needs_numbers for m in known.values()
        )
        changed = {}
        for name, found in known.items():
            word = plain(name)
            if found.role != "weight":
                changed[name] = found
            elif has_reactance and re.fullmatch("b|bpu|bij|susceptance.*", word):
                changed[name] = found._replace(role="charging", unit="pu" * (found.unit == "pu"))
            elif "capacity" in word and (has_reactance or is_sure):
                changed[name] = found._replace(role="rating", rank=99)
            elif not (found.needs_numbers and (has_reactance or is_sure)):
                changed[name] = found
        return changed

    def name(self, role: str) -> str:
        return self.columns[role][0].name

    def unit(self, role: str) -> str:
        return self.columns[role][0].unit if role in self.columns else ""

    def has_numbers(self, name: str) -> bool:
        """Whether most of a column's first values are numbers."""
        values = []
        for row in self.sample:
            if not is_blank(value := row.get(name)):
                values.append(is_number(value))
                if len(values) == _SAMPLE_ROWS:
                    break
        return 2 * sum(values) > len(values)

    def text(self, record: Record, role: str) -> Any:
        """A value as it stands, or None."""
        value = record.values.get(self.name(role)) if role in self.columns else None
        return None if is_blank(value) else value

    def value(self, record: Record, role: str, factors: Mapping[str, float] | None = None) -> float | None:
        """A role's number, times the factor for its column's unit, or None."""
        total = None
        for name, unit in self.columns.get(role, ()):
            value = record.values.get(name)
            if is_blank(value) or _stands_for_nothing(value, role):
                continue
            what = (
                f"The {role.replace('_', ' ')}"
                if self.kind == EDGES
                else f"The {quoted(name)} of node {quoted(record.ids[0])}"
            )
            number = self.number(value, what) * (factors.get(unit, factors.get("", 1.0)) if factors else 1)
            total = number if total is None else total + number
        return total

    def largest(self, role: str) -> float:
        """The largest size of a role's numbers, in the file's unit."""
        largest = 0.0
        for record in self.records if role in self.columns else ():
            with located(self.place(record)):
                largest = max(largest, abs(self.value(record, role) or 0))
        return largest

    def place(self, record: Record) -> str:
        """What an error about a record begins with."""
        edge = f"Edge {'–'.join(record.ids)[:120]}" if self.kind == EDGES else ""
        return ": ".join(filter(None, (record.where, edge)))

    def unused(self, roles: Sequence[str]) -> list[str]:
        """The columns that the user said nothing about, and that have none of these roles."""
        used = {column.name for role in (*ID_ROLES, *roles) for column in self.columns.get(role, ())}
        return [name for name in self.names if name not in used and name not in self.chosen]


def _stands_for_nothing(value: Any, role: str) -> bool:
    if isinstance(value, str):
        word = value.strip().casefold()
        return word in _NOTHING and (role not in _ESSENTIAL or (role in ADDITIVE_ROLES and len(word) == 1))
    return role not in _ESSENTIAL and isinstance(value, float) and not abs(value) < float("inf")


def _chosen_role(text: str, kind: str) -> tuple[str | None, str]:
    """The role and unit in a choice such as "demand:kW". The role is None if this kind has no such one."""
    word, _, unit_text = text.partition(":")
    word, fields = word.strip().casefold(), FIELDS.get(kind, {})
    role: str | None = {"from": "source", "to": "target", "bus": "id", "node": "id"}.get(word, word)
    unit = ""
    if role == IGNORE:
        return role, ""
    if role not in fields:
        role, unit = found[:2] if fields and (found := meaning(word, kind)) else (None, "")
    if role and unit_text:
        units = fields[role].units
        if not (unit := unit_named(unit_text, fields[role]) or ""):
            known = f"Use one of {', '.join(units)}." if units else "It takes no unit."
            raise InputError(f"The unit {quoted(unit_text)} is unknown for {role}. {known}")
    return role, unit


def _unit_in(name: str, role: str, kind: str) -> str:
    """A unit that ends a column's name, whatever else the name says."""
    if (found := meaning(name, kind)) and found.role == role:
        return found.unit
    words = re.findall(r"[^\W_]+", name[:80].replace("p.u.", "pu"))
    endings = ("".join(words[-count:]) for count in (3, 2, 1) if len(words) > count)
    return next(filter(None, (unit_named(end, FIELDS[kind][role]) for end in endings if len(end) > 1)), "")
