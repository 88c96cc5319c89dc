"""What a user can settle about an import, where the files leave it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from torusflow.formats.importing.column_names import KINDS
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

FIRST_ROWS = ("header", "data", "skip")
BOTH_WAYS = ("mean", "sum")


@dataclass(frozen=True)
class Choices:
    """The keywords of `torusflow.read`, which describes them."""

    columns: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)
    first_row: str | None = None
    both_ways: str | None = None
    signed: bool = False
    base_mva: float | None = None
    base_kv: float | None = None
    snapshot: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Choices":
        """Checked choices. None stands for one that was not made."""
        known = [item.name for item in fields(cls)]
        for name in given.keys() - known:
            raise InputError(f"There is no choice named {quoted(name)}. Use one of {', '.join(known)}.")
        made = {name: value for name, value in given.items() if value is not None}
        for name in made.keys() & {"columns", "tables"}:
            if not isinstance(made[name], Mapping) or not all(
                isinstance(v, str) for v in made[name].values()
            ):
                raise InputError(f"{name} is {quoted(made[name])}. Give a dict from names to what they hold.")
            made[name] = {str(key): value for key, value in made[name].items()}
        for name in made.keys() & {"base_mva", "base_kv"}:
            made[name] = finite(made[name], name)
            if made[name] < 1e-9:
                raise InputError(f"{name} is {made[name]:g}. Give a positive number.")
        for name in made.keys() & {"snapshot", "encoding"}:
            made[name] = str(made[name])
        for name, value, options in (
            ("first_row", made.get("first_row"), FIRST_ROWS),
            ("both_ways", made.get("both_ways"), BOTH_WAYS),
            *((f"The table {quoted(label)}", kind, KINDS) for label, kind in made.get("tables", {}).items()),
        ):
            if value is not None and value not in options:
                raise InputError(f"{name} is given as {quoted(value)}. Use one of {', '.join(options)}.")
        return cls(**made)
