"""A network as columns by name, and those as a pandas DataFrame."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from torusflow.formats.exporting.attributes import (
    edge_attributes,
    edge_columns,
    node_attributes,
    node_columns,
)
from torusflow.model.elements import EDGE_OPTIONS, NODE_OPTIONS
from torusflow.model.frames import Columns, checked_table, data_frame, end_columns
from torusflow.model.network import Network


def _by_key(items: Iterable[Mapping[str, Any]], keys: Sequence[str], defaults: Mapping[str, Any]) -> Columns:
    rows = list(items)
    return {key: [row.get(key, defaults.get(key)) for row in rows] for key in keys}


def network_columns(network: Network, table: str) -> Columns:
    if checked_table(table, ("edges", "nodes")) == "edges":
        edges = _by_key(map(edge_attributes, network.edges), edge_columns(network), EDGE_OPTIONS)
        return end_columns(network) | edges
    nodes = _by_key(map(node_attributes, network.nodes), node_columns(network), NODE_OPTIONS)
    return {"id": network.ids} | nodes


def network_frame(network: Network, table: str) -> Any:
    return data_frame(network_columns(network, table), network, "id" * (table == "nodes"))
