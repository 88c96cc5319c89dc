"""A network as three tables."""

from collections.abc import Sequence
from typing import Any

from torusflow.formats.exporting.attributes import (
    edge_attributes,
    edge_columns,
    node_attributes,
    node_columns,
)
from torusflow.formats.tables.delimited import delimited_bytes
from torusflow.formats.tables.settings import setting_rows
from torusflow.formats.tables.workbook_writing import workbook_bytes
from torusflow.model.network import Network


def network_workbook(network: Network) -> bytes:
    return workbook_bytes(_tables(network))


def network_text(network: Network, separator: str) -> bytes:
    """The tables one below another, with an empty row between them."""
    stacked = [row for table in _tables(network).values() for row in ((), *table)]
    return delimited_bytes(stacked[1:], separator)


def left_out(network: Network) -> str:
    if not network.case:
        return ""
    return (
        "Tables hold the network, but not the grid case that it came from. To keep the losses switch and the "
        "AC verdict, save it as JSON or GraphML."
    )


def _tables(network: Network) -> dict[str, list[Sequence[Any]]]:
    """The edges, nodes and settings, each under its header."""
    edge_keys, node_keys = edge_columns(network), node_columns(network)
    headings = [f"{key} (rad)" if key in ("shift", "lag", "max_angle") else key for key in edge_keys]
    return {
        "Edges": [
            ("source", "target", *headings),
            *((e.source, e.target, *map(edge_attributes(e).get, edge_keys)) for e in network.edges),
        ],
        "Nodes": [
            ("id", *node_keys),
            *((n.id, *map(node_attributes(n).get, node_keys)) for n in network.nodes),
        ],
        "Settings": [("setting", "value"), *setting_rows(network)],
    }
