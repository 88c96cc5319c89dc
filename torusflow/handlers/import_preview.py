"""What the page shows of an import before it replaces anything."""

from typing import Any, TypedDict

from torusflow.formats.exporting.attributes import (
    edge_attributes,
    edge_columns,
    node_attributes,
    node_columns,
)
from torusflow.formats.importing.column_names import ARRAYS, EDGES, FIELDS, KINDS, NODES
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import ID_ROLES, Listing
from torusflow.model.network import Network
from torusflow.power.stored_case import restored

ROWS, COLUMNS, TABLES, CELL_LENGTH = 4, 60, 30, 40


class ShownTable(TypedDict):
    label: str
    kind: str
    size: int
    isTable: bool
    columns: list[dict[str, str]]
    rows: list[list[str]]


class Role(TypedDict):
    role: str
    title: str
    units: tuple[str, ...]


class Totals(TypedDict):
    nodes: int
    edges: int
    supply: float
    demand: float
    unit: str
    weights: list[float] | None


class Preview(TypedDict, total=False):
    tables: list[ShownTable]
    roles: dict[str, list[Role]]
    offered: list[str]
    snapshots: list[str]
    totals: Totals | None


def preview(context: Context, network: Network | None) -> Preview:
    """The tables as they were understood, the choices on offer, and the network's totals if there is one."""
    listings = sorted(context.listings, key=lambda listing: [ARRAYS, "matrix", *KINDS].index(listing.kind))
    tables = [_table(listing) for listing in listings[:TABLES] if listing.size]
    offered = context.offered | ({"snapshot"} if len(context.snapshots) > 1 else set())
    return {
        "tables": tables or (_network_tables(network) if network else []),
        "roles": {
            kind: [
                {"role": role, "title": field.title, "units": field.units}
                for role, field in FIELDS[kind].items()
            ]
            for kind in {table["kind"] for table in tables} & FIELDS.keys()
        },
        "offered": sorted(offered),
        "snapshots": context.snapshots[:2000],
        "totals": _totals(network, context) if network else None,
    }


def _table(listing: Listing) -> ShownTable:
    roles = {name: (role, unit) for role, columns in listing.columns.items() for name, unit in columns}
    # The columns that were read come first, as a wide table has them scattered.
    names = sorted(listing.names, key=lambda name: name not in roles)[:COLUMNS]
    is_mapped = listing.kind in FIELDS
    columns = [
        {"name": name}
        | (dict(zip(("role", "unit"), roles.get(name, ("ignore", "")), strict=True)) if is_mapped else {})
        for name in names
    ]
    for column in columns:
        column["inferred"] = listing.inferred_units.get(column.get("role", ""), "")
    rows = [[_cell(values.get(name)) for name in names] for values in listing.sample[:ROWS]]
    has_ids = listing.noun in ("column", "array")
    if not has_ids:
        headings = ID_ROLES[:2] if listing.kind == EDGES else ID_ROLES[2:]
        columns = [*({"name": name} for name in headings), *columns]
        rows = [[*map(_cell, record.ids), *row] for record, row in zip(listing.records, rows, strict=False)]
    return {
        "label": listing.label,
        "kind": listing.kind,
        "size": listing.size,
        "isTable": listing.noun == "column",
        "columns": columns,
        "rows": rows,
    }


def _network_tables(network: Network) -> list[ShownTable]:
    """The first rows of what came of a format whose columns are fixed."""
    parts: list[tuple[str, list[str], int, list[dict[str, Any]]]] = [
        (
            EDGES,
            ["source", "target", *edge_columns(network)],
            len(network.edges),
            [vars(edge) | edge_attributes(edge) for edge in network.edges[:ROWS]],
        ),
        (
            NODES,
            ["id", *node_columns(network)],
            len(network.nodes),
            [vars(node) | node_attributes(node) for node in network.nodes[:ROWS]],
        ),
    ]
    unit = f", per unit on {network.base_mva:g} MVA" if network.base_mva else ""
    return [
        {
            "label": f"{kind.capitalize()}{unit}",
            "kind": kind,
            "size": size,
            "isTable": False,
            "columns": [{"name": name} for name in names],
            "rows": [[_cell(values.get(name)) for name in names] for values in items],
        }
        for kind, names, size, items in parts
    ]


def _cell(value: Any) -> str:
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= CELL_LENGTH else f"{text[: CELL_LENGTH - 1]}…"


def _totals(network: Network, context: Context) -> Totals:
    """Supply and demand as the files give them, before any balancing, and not netted at each node."""
    scale, powers = network.base_mva or 1, context.powers or [node.p for node in network.nodes]
    if network.case and not context.listings:
        grid = restored(network.case)
        # A slack generator that states no output supplies whatever is left.
        if all(generator.output is not None for generator in grid.generators):
            scale = 1
            powers = [*(unit.output or 0 for unit in grid.generators), *(-bus.demand for bus in grid.buses)]
    weights = [edge.weight for edge in network.edges]
    return {
        "nodes": len(network.nodes),
        "edges": len(network.edges),
        "supply": scale * sum(value for value in powers if value > 0),
        "demand": scale * sum(-value for value in powers if value < 0),
        "unit": "MW" if network.base_mva else "",
        "weights": [min(weights), max(weights)] if weights else None,
    }
