"""JSON: our network file, or node-link data as networkx and D3 write it."""

from typing import Any

from torusflow.formats.document import parse_json
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Record
from torusflow.formats.importing.source import Content, Source
from torusflow.formats.network_file import TOO_DEEP, document_network
from torusflow.model.checks import label
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import check_size
from torusflow.model.text import quoted


def read_json(source: Source) -> Content:
    document = parse_json(source.text, source.context.changes)
    if isinstance(document, dict) and document.keys() & {"format", "version"} and "links" not in document:
        return document_network(document, source.context)
    try:
        return _read_node_link(document, source.context)
    except RecursionError:
        raise LimitError(TOO_DEEP) from None


def _read_node_link(document: Any, context: Context) -> Draft:
    lists = document if isinstance(document, dict) else {}
    nodes, edges = lists.get("nodes"), lists.get("edges") or lists.get("links", lists.get("edges"))
    if "solutions" in lists and nodes is None:
        raise InputError(
            "The JSON is no network, but lists the solutions of one. Open a file that was saved as a network."
        )
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise InputError(
            'The JSON is no network: it needs a list of "nodes" and a list of "edges" or "links".'
        )
    check_size(len(nodes), len(edges))
    node_records = [_node(position, node) for position, node in enumerate(nodes)]
    ids = [record.ids[0] for record in node_records]
    known = set(ids)
    pairs = [_ends(number, edge) for number, edge in enumerate(edges, 1)]
    ends = [end for pair in pairs for end in pair]
    # D3, and networkx before 2.0, give each end as a position in the list of nodes.
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in ends) and any(
        str(end) not in known for end in ends
    )
    if by_position:
        context.assumptions.append("Took each edge's source and target as positions in the list of nodes.")
    edge_records = []
    for number, (pair, edge) in enumerate(zip(pairs, edges, strict=True), 1):
        names = tuple(ids[end] if by_position else _id(end) for end in pair)
        if unknown := [name for name in names if name not in known]:
            raise InputError(
                f"Edge {number} names the unknown node {quoted(unknown[0])}. Add it, or correct the id."
            )
        edge_records.append(
            Record(names, {k: v for k, v in _flat(edge).items() if k not in ("source", "target", "key")})
        )
    settings = document | (document["graph"] if isinstance(document.get("graph"), dict) else {})
    directed = document.get("directed") is True
    return Draft.of_graph(node_records, edge_records, settings, context, directed=directed, noun="key")


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Some libraries keep an item's values one level down."""
    inner = [key for key in ("attributes", "data", "properties") if isinstance(item.get(key), dict)]
    outer = {key: value for key, value in item.items() if key not in inner}
    return {key: value for name in inner for key, value in item[name].items()} | outer


def _node(position: int, node: Any) -> Record:
    values = _flat(node) if isinstance(node, dict) else {"id": node}
    key = next((key for key in ("id", "name", "label", "key") if key in values), "id")
    name = _id(values.pop(key, position))
    return Record((name,), values)


def _ends(number: int, edge: Any) -> tuple[Any, Any]:
    if not isinstance(edge, dict) or "source" not in edge or "target" not in edge:
        raise InputError(f'Edge {number}, {quoted(edge)}, needs a "source" and a "target". Add them.')
    return edge["source"], edge["target"]


def _id(value: Any) -> str:
    """networkx names nodes by tuples and floats too, and a D3 simulation puts whole nodes in its links."""
    if isinstance(value, dict):
        value = value.get("id")
    if isinstance(value, float):
        value = int(value) if value.is_integer() else repr(value)
    return label(str(tuple(value)) if isinstance(value, list) else value, "A node's id")
