"""One import while it runs: the user's choices, and all that it has to report."""

import shlex
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Literal

from torusflow.formats.importing.choices import Choices
from torusflow.formats.importing.column_names import folded
from torusflow.formats.importing.listing import Listing
from torusflow.model.doubts import Doubt
from torusflow.model.errors import InputError
from torusflow.model.text import listed, quoted

_PAGE_CONTROLS = {
    "first_row": "First row",
    "both_ways": "Edges given both ways",
    "signed": "Negative weights",
    "base_mva": "Base power",
    "base_kv": "Voltage",
    "snapshot": "Snapshot",
}


@dataclass
class Context:
    """`caller` decides whether a message names a flag, a keyword or a control of the page.

    The notes are kept by how much they matter: `changes` to the data, then `assumptions`, then `remarks`.
    `listings` are the tables as they were understood, and `offered` the choices that would make a difference.
    `powers` are the tables' supplies and, negative, their demands, before they are netted at the nodes.
    """

    choices: Choices = field(default_factory=Choices)
    caller: Literal["python", "command", "page"] = "python"
    doubts: list[Doubt] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    offered: set[str] = field(default_factory=set)
    snapshots: list[str] = field(default_factory=list)
    powers: list[float] = field(default_factory=list)
    is_network_file: bool = False
    _labels: set[str] = field(default_factory=set)
    _applied: set[tuple[str, str]] = field(default_factory=set)

    def warn(self, text: str) -> None:
        self.doubts.append(Doubt(text))

    def caution(self, text: str) -> None:
        self.doubts.append(Doubt(text, "caution"))

    def how(self, choice: str, value: object = True) -> str:
        """The words for making a choice, to follow "use".

        >>> Context(caller="command").how("base_kv", 380), Context().how("base_kv", 380)
        ('--base-kv 380', 'base_kv=380')
        """
        self.offered.add(choice)
        if self.caller == "page":
            return f"“{_PAGE_CONTROLS[choice]}” in the import preview"
        if self.caller == "python":
            return f"{choice}={value!r}"
        return f"--{choice.replace('_', '-')}" + ("" if value is True else f" {value}")

    def how_to_map(self, mapping: dict[str, str], choice: str = "columns") -> str:
        """The words for giving columns their roles, or tables their kinds, to follow "use"."""
        mapping = {name[:60]: role for name, role in mapping.items()}
        if self.caller == "page":
            return f"the menu of {' and '.join(map(quoted, mapping))} in the import preview"
        if self.caller == "python":
            return f"{choice}={mapping!r}"
        return " ".join(f"--{choice[:-1]} {shlex.quote(f'{name}={role}')}" for name, role in mapping.items())

    def new_label(self, name: str) -> str:
        """A name by which choices can tell a table from the others."""
        label, count = name, 1
        while label in self._labels:
            label = f"{name} #{(count := count + 1)}"
        self._labels.add(label)
        return label

    def chosen_kind(self, label: str) -> str | None:
        for key, kind in self.choices.tables.items():
            if folded(key) in _spellings(label):
                self._applied.add(("tables", key))
                return kind
        return None

    def chosen_roles(self, label: str, kind: str, names: list[str]) -> list[tuple[str, str, str]]:
        """Each choice that names one of a table's columns: its key, the column and the role as written."""
        if not self.choices.columns:
            return []
        keys = {folded(key.strip()): key for key in self.choices.columns}
        prefixes = [f"{table}:" for table in (*_spellings(label), kind)] + [""]
        exact = {folded(name) for name in names}
        found = []
        for name in names:
            short = folded(name).removeprefix("column ").partition(" (")[0]
            spellings = [folded(name), *([] if short in exact else [short])]
            keyed = (keys.get(prefix + spelling) for prefix in prefixes for spelling in spellings)
            if key := next(filter(None, keyed), None):
                found.append((key, name, self.choices.columns[key].strip()))
        return found

    def apply_columns(self, listing: Listing, *, with_ids: bool = True) -> None:
        """Give a listing's columns the roles that the user chose."""
        for key, name, text in self.chosen_roles(listing.label, listing.kind, listing.names):
            if listing.choose(name, text, with_ids=with_ids):
                self._applied.add(("columns", key))

    def check_choices(self) -> None:
        """A choice that fits nothing is a slip, and would leave in place what it was meant to correct."""
        for key, role in self.choices.columns.items():
            if ("columns", key) not in self._applied:
                names = dict.fromkeys(quoted(name, 30) for table in self.listings for name in table.names)
                there = f"The columns are {listed(names, 20)}." if names else "This format has fixed columns."
                raise InputError(f"No column {quoted(key)} can be read as {quoted(role)}. {there}")
        for key in self.choices.tables:
            if ("tables", key) not in self._applied:
                labels = [quoted(table.label, 40) for table in self.listings]
                there = f"The tables are {listed(labels, 12)}." if labels else "This format has fixed tables."
                raise InputError(f"There is no table {quoted(key)}. {there}")


def _spellings(label: str) -> list[str]:
    return [folded(label), *([] if "#" in label else [folded(PurePath(label).stem)])]
