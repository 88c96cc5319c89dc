"""GraphML, as networkx, igraph, Gephi and yEd write it."""

import re
from collections import defaultdict
from html import escape
from typing import Any
from xml.etree.ElementTree import Element

from torusflow.formats.exporting.attributes import edge_attributes, graph_attributes, node_attributes
from torusflow.formats.importing.column_names import EDGES, NODES, meaning
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Record
from torusflow.formats.importing.safe_xml import check_writable, local_name, parse_xml
from torusflow.model.errors import InputError
from torusflow.model.network import SETTINGS, Network, check_size
from torusflow.model.text import plural, quoted

_MAX_DEFAULTS = 30


def read_graphml(text: str, context: Context) -> Draft:
    # Counting tags refuses a graph that is too large before its tree is built.
    check_size(text.count("<node "), text.count("<edge "))
    root = parse_xml(text)
    graphs = root.findall("{*}graph")
    if local_name(root) != "graphml" or not graphs:
        raise InputError("The XML is not GraphML: it needs a <graph> inside <graphml>. Export it as GraphML.")
    graph, keys = graphs[0], _Keys(root)
    if len(graphs) > 1:
        context.changes.append(f"Read the first of the file's {plural(len(graphs), 'graph')}.")
    if graph.find(".//{*}hyperedge") is not None:
        raise InputError("The graph has hyperedges. Replace each with edges between two nodes.")
    nodes = [Record(_ids(node, "id"), keys.values(node)) for node in graph.iterfind(".//{*}node")]
    edges = [Record(_ids(e, "source", "target"), keys.values(e)) for e in graph.iterfind(".//{*}edge")]
    settings = keys.values(graph)
    # torusflow's own files give γ, and their ids stand as they are.
    if "gamma" not in settings and (names := _shown_names(nodes)):
        context.assumptions.append("Named the nodes by their labels, in place of n0, n1 and so on.")
        nodes, edges = (
            [Record(tuple(names.get(i, i) for i in ids), values) for ids, values, _ in records]
            for records in (nodes, edges)
        )
    return Draft.of_graph(nodes, edges, settings, context, directed=graph.get("edgedefault") == "directed")


class _Keys:
    """The declared attributes: their names and defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        defaults: dict[str, dict[str, str]] = defaultdict(dict)
        for key in root.findall("{*}key"):
            name = self._names[key.get("id", "")] = key.get("attr.name", key.get("id", ""))
            if default := key.findtext("{*}default"):
                defaults[key.get("for", "all")][name] = default
        # Only a few defaults, the known ones first, as each is copied to every node or edge.
        self._defaults = {}
        for owner, kind in (("node", NODES), ("edge", EDGES), ("graph", "")):
            given = defaults["all"] | defaults[owner]
            names = sorted(given, key=lambda name: not (meaning(name, kind) if kind else name in SETTINGS))
            self._defaults[owner] = {name: given[name][:1000] for name in names[:_MAX_DEFAULTS]}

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
    items = {
        "graph": [graph_attributes(network)],
        "node": [node_attributes(node) for node in network.nodes],
        "edge": [edge_attributes(edge) for edge in network.edges],
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for owner, all_values in items.items():
        types = {
            name: "string" if isinstance(v, str) else "double"
            for item in all_values
            for name, v in item.items()
        }
        lines += [
            f' <key id="{_key(owner, name)}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
            for name, kind in types.items()
        ]
    lines += [' <graph edgedefault="undirected">', f"  {_data('graph', items['graph'][0])}"]
    for node, values in zip(network.nodes, items["node"], strict=True):
        lines.append(f'  <node id="{escape(node.id)}">{_data("node", values)}</node>')
    for edge, values in zip(network.edges, items["edge"], strict=True):
        ends = f'source="{escape(edge.source)}" target="{escape(edge.target)}"'
        lines.append(f"  <edge {ends}>{_data('edge', values)}</edge>")
    return check_writable("\n".join([*lines, " </graph>", "</graphml>", ""]))


def _key(owner: str, name: str) -> str:
    """Both the graph and a node have a name, and a key's id must be its own."""
    return "node_name" if (owner, name) == ("node", "name") else name


def _data(owner: str, values: dict[str, Any]) -> str:
    return "".join(
        f'<data key="{_key(owner, name)}">{escape(str(value), quote=False)}</data>'
        for name, value in values.items()
    )
