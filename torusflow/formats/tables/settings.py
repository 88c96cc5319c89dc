"""The table of settings: a row for each, and one for each slack node, node of a cycle or a face, and
doubt.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from torusflow.formats.importing.cells import read_id
from torusflow.formats.importing.column_names import plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import NUMBER_SETTINGS
from torusflow.formats.importing.listing import located
from torusflow.formats.tables.table import Table
from torusflow.formats.text import ignored_note
from torusflow.model.doubts import LEVELS, Doubt
from torusflow.model.network import SETTINGS, Network


def read_settings(table: Table, context: Context) -> dict[str, Any]:
    column = [plain(name) for name in table.header].index("value")
    known = {plain(name): name for name in (*SETTINGS, *LEVELS)}
    settings: dict[str, Any] = {}
    walks: dict[str, dict[str, list[str]]] = {"cycle": defaultdict(list), "face": defaultdict(list)}
    unknown = []
    for row in table.rows:
        name, cell = row.get(table.keys[0]), row.get(column)
        key = known.get(plain(name))
        if key == "cycles" and not cell:
            settings["cycles"] = []
        elif walk := re.fullmatch(r"(cycle|face)(\d+)", plain(name)):
            walks[walk[1]][walk[2]].append(read_id(cell))
        elif key is None or key == "cycles":
            unknown.append(name)
        elif not cell:
            continue
        elif key == "slack":
            settings.setdefault("slack", []).append(read_id(cell))
        elif key in LEVELS:
            settings.setdefault("doubts", []).append(Doubt(read_id(cell), key))
        elif key in NUMBER_SETTINGS:
            with located(table.sheet.where(row)):
                settings[key] = table.sheet.number(cell, f"The setting {key}")
        else:
            settings[key] = read_id(cell) if key == "name" else cell.casefold()
    context.remarks += ignored_note("setting", unknown, SETTINGS)
    return settings | {f"{kind}s": list(found.values()) for kind, found in walks.items() if found}


def setting_rows(network: Network) -> list[Sequence[Any]]:
    rows: list[Sequence[Any]] = [
        (key, value)
        for key in SETTINGS
        if key not in ("slack", "cycles") and (value := getattr(network, key)) not in (None, "")
    ]
    rows += [("slack", name) for name in network.slack]
    for kind, walks in (("cycle", network.cycles), ("face", network.faces)):
        rows += [(f"{kind} {i}", name) for i, walk in enumerate(walks or (), 1) for name in walk]
    if network.cycles == ():
        rows.append(("cycles", None))
    return [*rows, *((doubt.level, doubt.text) for doubt in network.doubts)]
