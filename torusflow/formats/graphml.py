"""GraphML, as networkx, igraph, Gephi and yEd write it."""

import json
import re
from collections import defaultdict
from html import escape
from typing import Any
from xml.etree.ElementTree import Element

from torusflow.formats.document import to_document
from torusflow.formats.draft import Draft, Record, function_text
from torusflow.formats.fields import EDGE_FIELDS, NODE_FIELDS, roles
from torusflow.formats.safe_xml import check_writable, local_name, parse_xml
from torusflow.model.errors import InputError
from torusflow.model.network import SETTINGS, Network, check_size
from torusflow.model.text import plural, quoted

_TYPES = {
    "graph": {"name": "string", "gamma": "double", "load": "double", "balance": "string"}
    | {"slack": "string", "base_mva": "double", "cycles": "string"},
    "node": {"p": "double", "x": "double", "y": "double"},
    "edge": {"weight": "double", "function": "string"},
}


def read_graphml(text: str) -> Network:
    # Counting tags refuses a graph that is too large before its tree is built.
    check_size(text.count("<node "), text.count("<edge "))
    root = parse_xml(text)
    graphs = root.findall("{*}graph")
    if local_name(root) != "graphml" or not graphs:
        raise InputError("The XML is not GraphML: it needs a <graph> inside <graphml>. Export it as GraphML.")
    graph, keys, draft = graphs[0], _Keys(root), Draft()
    if len(graphs) > 1:
        draft.notes.append(f"Read the first of the file's {plural(len(graphs), 'graph')}.")
    if graph.find(".//{*}hyperedge") is not None:
        raise InputError("The graph has hyperedges. Replace each with edges between two nodes.")
    nodes = [Record(_ids(node, "id"), keys.values(node)) for node in graph.iterfind(".//{*}node")]
    edges = [Record(_ids(e, "source", "target"), keys.values(e)) for e in graph.iterfind(".//{*}edge")]
    if names := _shown_names(nodes):
        draft.notes.append("Named the nodes by their labels, in place of n0, n1 and so on.")
        nodes, edges = (
            [Record(tuple(names.get(i, i) for i in ids), values) for ids, values, _ in records]
            for records in (nodes, edges)
        )
    draft.add_settings(keys.values(graph))
    draft.add_graph(nodes, edges, graph.get("edgedefault") == "directed")
    return draft.network()


class _Keys:
    """The declared attributes: their names and defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        defaults: dict[str, dict[str, str]] = defaultdict(dict)
        for key in root.findall("{*}key"):
            name = self._names[key.get("id", "")] = key.get("attr.name", key.get("id", ""))
            if default := key.findtext("{*}default"):
                defaults[key.get("for", "all")][name] = default
        # Only the defaults that are read, as each is copied to every node or edge.
        self._defaults = {}
        for owner, fields in (
            ("node", NODE_FIELDS),
            ("edge", EDGE_FIELDS),
            ("graph", {s: [s] for s in SETTINGS}),
        ):
            given = defaults["all"] | defaults[owner]
            self._defaults[owner] = {name: given[name][:1000] for name in roles(given, fields).values()}

    def values(self, element: Element) -> dict[str, Any]:
        values = dict(self._defaults[local_name(element)])
        for data in element:
            if local_name(data) != "data":
                continue
            if len(data):
                values |= _drawn(data)
            elif data.text and data.text.strip():
                values[self._names.get(data.get("key", ""), data.get("key", ""))] = data.text
        return values


def _drawn(data: Element) -> dict[str, str]:
    """The place and label in yEd's drawing of a node."""
    geometry = data.find("*/{*}Geometry")
    values = {} if geometry is None else {axis: geometry.get(axis, "") for axis in "xy"}
    label = data.findtext("*/{*}NodeLabel")
    return values | {"label": label} if label else values


def _ids(element: Element, *names: str) -> tuple[str, ...]:
    for name in names:
        if name not in element.attrib:
            raise InputError(f'A <{local_name(element)}>, {quoted(element.attrib)}, has no "{name}". Add it.')
    return tuple(element.attrib[name] for name in names)


def _shown_names(nodes: list[Record]) -> dict[str, str]:
    """Each node's label, taken out of its values, where the ids are a program's and the labels differ."""
    if all(re.fullmatch(r"n\d+", node.ids[0]) for node in nodes):
        for key in ("name", "label"):
            names = {node.ids[0]: " ".join(node.values.get(key, "").split()) for node in nodes}
            if len(set(names.values()) - {""}) == len(nodes):
                for node in nodes:
                    del node.values[key]  # type: ignore[attr-defined]
                return names
    return {}


def graphml_text(network: Network) -> str:
    document = to_document(network)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for owner, types in _TYPES.items():
        lines += [
            f' <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
            for name, kind in types.items()
        ]
    lines += [' <graph edgedefault="undirected">', f"  {_data('graph', document)}"]
    lines += [f'  <node id="{escape(n["id"])}">{_data("node", n)}</node>' for n in document["nodes"]]
    for edge in network.edges:
        data = _data("edge", {"weight": edge.weight, "function": function_text(edge.function)})
        lines.append(f'  <edge source="{escape(edge.source)}" target="{escape(edge.target)}">{data}</edge>')
    return check_writable("\n".join([*lines, " </graph>", "</graphml>", ""]))


def _data(owner: str, values: dict[str, Any]) -> str:
    given = {name: values[name] for name in _TYPES[owner] if values.get(name, "") != ""}
    texts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in given.items()}
    return "".join(f'<data key="{name}">{escape(text, quote=False)}</data>' for name, text in texts.items())
