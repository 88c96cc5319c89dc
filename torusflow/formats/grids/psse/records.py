"""The records of a PSS/E case, under RAWX's names for tables and fields, and reading them from RAWX."""

from typing import Any, NamedTuple

from torusflow.formats.document import parse_json
from torusflow.formats.grids.frames import Row
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_ROWS

READ = ("bus", "load", "fixshunt", "generator", "acline", "sysswd", "transformer", "twotermdc", "swshunt")
# What changes a power flow and is not modelled, by RAWX's name.
UNREAD = {
    "vscdc": "vsc dc line",
    "impcor": "impedance correction",
    "ntermdc": "multi-terminal dc",
    "facts": "facts device",
    "gne": "gne device",
    "indmach": "induction machine",
}


class Records(NamedTuple):
    """is_change: marked as changes to another case. unread: the sections that were left out."""

    base_mva: float
    is_change: bool
    tables: dict[str, list[Row]]
    unread: list[str]
    title: str


def check_count(table: str, count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"The case has over {MAX_ROWS:,} {table} records, the limit. Use a part of it.")


def is_rawx(start: str) -> bool:
    return '"network"' in start and '"caseid"' in start


def rawx_records(text: str) -> Records:
    try:
        network = parse_json(text)["network"]
        case = Row(
            "case", "", dict(zip(network["caseid"]["fields"], network["caseid"]["data"], strict=False))
        )
        tables = {name: _rows(name, network[name]) if name in network else [] for name in READ}
        unread = [title for name, title in UNREAD.items() if network.get(name, {}).get("data")]
    except (AttributeError, LookupError, TypeError):
        raise InputError(
            "This RAWX file is damaged: it needs a network whose tables each have fields and data. "
            "Save it again."
        ) from None
    return Records(
        case.positive("sbase", 100), case.number("ic", 0) == 1, tables, unread, case.text("title1")
    )


def _rows(name: str, table: Any) -> list[Row]:
    fields = [field.lower() for field in table["fields"]]
    check_count(name, len(table["data"]))
    return [
        Row(f"{name} record", str(number), dict(zip(fields, cells, strict=False)))
        for number, cells in enumerate(table["data"], 1)
    ]
