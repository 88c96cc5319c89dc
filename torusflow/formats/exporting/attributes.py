"""A network's nodes and edges as plain values by name, for every writer."""

import json
from typing import Any

from torusflow.formats.document import to_document
from torusflow.formats.importing.draft import GRAPH_SETTINGS
from torusflow.formats.importing.function_text import function_text
from torusflow.model.elements import EDGE_OPTIONS, NODE_OPTIONS, Edge, Node
from torusflow.model.network import Network


def node_attributes(node: Node) -> dict[str, Any]:
    """All but the id, and what is at its default."""
    position = {axis: value for axis in "xy" if (value := getattr(node, axis)) is not None}
    return {"p": node.p, **position, **node.options}


def edge_attributes(edge: Edge) -> dict[str, Any]:
    """All but the ends, and the options at their defaults."""
    # Programs that take the graph as undirected forget which end is the source, and these three depend on it.
    leaves = {"leaves": edge.source} if edge.shift or edge.source_offset or edge.target_offset else {}
    return {"weight": edge.weight, "function": function_text(edge.function), **edge.options} | leaves


def graph_attributes(network: Network) -> dict[str, Any]:
    """The settings, with lists and objects as JSON text, as graph files need them."""
    # A function from Python has no place in a document.
    document = to_document(network.replace(edges=[edge.replace(function="sin") for edge in network.edges]))
    given = {key: value for key in GRAPH_SETTINGS if (value := document.get(key)) not in (None, "")}
    return {
        key: value if isinstance(value, str | float) else json.dumps(value) for key, value in given.items()
    }


def node_columns(network: Network) -> list[str]:
    """The attributes that some node has."""
    is_placed = any(node.x is not None or node.y is not None for node in network.nodes)
    used = {key for node in network.nodes for key in node.options}
    return ["p", *("xy" if is_placed else ()), *(key for key in NODE_OPTIONS if key in used)]


def edge_columns(network: Network) -> list[str]:
    used = {key for edge in network.edges for key in edge.options}
    return ["weight", "function", *(key for key in EDGE_OPTIONS if key in used)]
