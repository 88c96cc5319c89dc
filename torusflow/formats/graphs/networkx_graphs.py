"""networkx graphs, and the file formats that networkx reads for us: GEXF and Pajek."""

import io
import math
import re
import shlex
from collections import Counter
from typing import Any
from xml.etree import ElementTree

from torusflow.formats.exporting.attributes import edge_attributes, graph_attributes, node_attributes
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Record, is_number
from torusflow.formats.importing.safe_xml import local_name, parse_xml
from torusflow.model.errors import InputError
from torusflow.model.functions import Custom
from torusflow.model.network import Network, check_size
from torusflow.model.text import listed, quoted

PAJEK = re.compile(r"(?:\s|%[^\n]*)*+\*(?:network|vertices)\b", re.IGNORECASE)

_GEXF = "http://www.gexf.net/1.2draft"


def graph_draft(graph: Any, context: Context, *, directed: bool | None = None) -> Draft:
    check_size(graph.number_of_nodes(), graph.number_of_edges())
    nodes = [Record((str(name),), _named(values)) for name, values in graph.nodes(data=True)]
    edges = [Record((str(s), str(t)), _named(values)) for s, t, values in graph.edges(data=True)]
    directed = graph.is_directed() if directed is None else directed
    draft = Draft.of_graph(nodes, edges, graph.graph, context, directed=directed)
    listing = draft.edges[0]
    if not graph.is_directed() and "shift" in listing.columns:
        shifted = [
            r for r in edges if is_number(s := listing.text(r, "shift")) and abs(math.sin(float(s))) > 1e-9
        ]
        if unsure := ["–".join(record.ids) for record in shifted if listing.text(record, "leaves") is None]:
            context.caution(
                f"The graph is undirected, and a shift has a direction. Took it along {listed(unsure)}. "
                "To set it, use a directed graph."
            )
    return draft


def _named(values: Any) -> dict[str, Any]:
    return {str(key): value for key, value in values.items()}


def to_networkx(network: Network) -> Any:
    import networkx as nx

    is_simple = len({frozenset((edge.source, edge.target)) for edge in network.edges}) == len(network.edges)
    graph = nx.Graph() if is_simple else nx.MultiGraph()
    graph.graph.update(graph_attributes(network))
    graph.add_nodes_from((node.id, node_attributes(node)) for node in network.nodes)
    for edge in network.edges:
        is_custom = isinstance(edge.function, Custom)
        values = edge_attributes(edge.replace(function="sin") if is_custom else edge) | {
            "leaves": edge.source
        }
        graph.add_edge(
            edge.source, edge.target, **values | ({"function": edge.function} if is_custom else {})
        )
    return graph


def read_gexf(text: str, context: Context) -> Draft:
    import networkx as nx

    check_size(text.count("<node "), text.count("<edge "))
    root = parse_xml(text)
    top = root.find("{*}graph")
    if local_name(root) != "gexf" or top is None:
        raise InputError("The XML is not GEXF: it needs a <graph> inside <gexf>. Export it again.")
    directed = top.get("defaultedgetype") == "directed"
    # networkx knows few versions, refuses mixed directions, and forgets which way an undirected edge runs.
    top.set("defaultedgetype", "directed")
    ids = Counter(node.get("id") for node in top.iterfind(".//{*}node"))
    for name in (name for name, count in ids.items() if count > 1 or name is None):
        raise InputError(f"The node id {quoted(name)} is repeated or missing. Give each node its own id.")
    for element in root.iter():
        space = f"{_GEXF}/viz" if "viz}" in element.tag else _GEXF
        element.tag = f"{{{space}}}{local_name(element)}"
        if local_name(element) == "edge":
            element.attrib = {
                key: element.attrib[key] for key in ("source", "target", "weight") if key in element.attrib
            }
            if len(element.attrib.keys() - {"weight"}) < 2:
                raise InputError("An <edge> lacks its source or its target. Add it.")
        elif local_name(element) == "attribute":
            element.set("type", "string")
    try:
        graph = nx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    except (nx.NetworkXError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(
            f"The GEXF can't be read: {quoted(str(error), 100)}. Export it again from Gephi."
        ) from None
    if top.get("mode") == "dynamic":
        context.caution("The graph changes over time. Took every node and edge that it ever has.")
    _apply_defaults(graph)
    for name, values in graph.nodes(data=True):
        place = values.pop("viz", {}).get("position")
        values.update({"x": place["x"], "y": -place["y"] + 0.0} | values if place else {})
        if values.get("label") in (None, name):
            values.pop("label", None)
    return graph_draft(graph, context, directed=directed)


def _apply_defaults(graph: Any) -> None:
    items = {"node": (v for _, v in graph.nodes(data=True)), "edge": (v for *_, v in graph.edges(data=True))}
    for owner, all_values in items.items():
        defaults = dict(list(graph.graph.get(f"{owner}_default", {}).items())[:30])
        for values in all_values:
            values.update(defaults | values)
            values.pop("networkx_key", None)


def read_pajek(text: str, context: Context) -> Draft:
    """networkx parses it, once it is in the plain form in which networkx skips and merges nothing."""
    import networkx as nx

    sections = re.split(r"^[ \t]*\*(\w+)([^\n]*)", text, flags=re.MULTILINE)[1:]
    vertices: dict[str, list[str]] = {}
    arcs: list[list[str]] = []
    name, directed = "", False
    for word, rest, body in zip(map(str.lower, sections[::3]), sections[1::3], sections[2::3], strict=True):
        lines = [line for line in map(str.strip, body.split("\n")) if line and not line.startswith("%")]
        check_size(0, len(arcs) + len(lines))
        if vertices and word in ("network", "partition", "vector", "vertices", "permutation", "cluster"):
            context.caution(f"Read the file's first network, and nothing from its *{word.capitalize()} on.")
            break
        if word == "network":
            name = " ".join(rest.split())[:100]
        elif word == "vertices" and (count := re.match(r"\s+([0-9]{1,9})\b", rest)):
            check_size(int(count[1]), 0)
            vertices = {str(i + 1): [] for i in range(int(count[1]))}
            given = [_pajek_words(line) for line in lines]
            start = 0 if any(words[0] == "0" for words in given) else 1
            vertices = {str(i + start): [] for i in range(int(count[1]))} | {w[0]: w[1:] for w in given}
        elif word in ("edges", "arcs", "edgeslist", "arcslist", "matrix"):
            arcs += _pajek_arcs(word, lines, list(vertices))
            directed |= word.startswith("arcs") and bool(lines)
        else:
            raise InputError(
                f"The Pajek section {quoted('*' + word + rest)} is not known. Remove or correct it."
            )
    check_size(len(vertices), len(arcs))
    for arc in arcs:
        if (
            len(arc) < 2
            or not {*arc[:2]} <= vertices.keys()
            or not all(re.fullmatch(r"[-+.\deE]+", w) and is_number(w) for w in arc[2:3])
        ):
            raise InputError(
                f"The Pajek edge {quoted(' '.join(arc))} needs two listed vertices, then its weight."
            )
    labels = {i: " ".join(words[0].split()) if words else "" for i, words in vertices.items()}
    labels = {i: label or i for i, label in labels.items()}
    counts = Counter(labels.values())
    lines = [f"*vertices {len(vertices)}"]
    for i, words in vertices.items():
        is_placed = len(words) > 2 and is_number(words[1]) and is_number(words[2])
        label = labels[i] if counts[labels[i]] == 1 else f"{labels[i]} ({i})"
        # networkx writes attributes as pairs of words after a shape, and 0 0 where it has no position.
        pairs = words[4:] if is_placed and len(words) % 2 == 0 else []
        lines.append(shlex.join([i, label, *(words[1:3] if is_placed else ["-", "-"]), "-", *pairs]))
    graph = nx.parse_pajek([*lines, "*arcs", *map(shlex.join, arcs)])
    graph.graph["name"] = name
    for _, values in graph.nodes(data=True):
        values.pop("id", None), values.pop("shape", None)
    return graph_draft(graph, context, directed=directed)


def _pajek_words(line: str) -> list[str]:
    return [quoted_word or word for quoted_word, word in re.findall(r'"([^"]*)"|(\S+)', line[:2000])]


def _pajek_arcs(section: str, lines: list[str], ids: list[str]) -> list[list[str]]:
    if section in ("edges", "arcs"):
        return [_pajek_words(line) for line in lines]
    check_size(0, sum(line.count(" ") for line in lines) * (section != "matrix"))
    arcs = []
    for number, (first, *others) in enumerate(map(str.split, lines)):
        if section != "matrix":
            arcs += [[first, other] for other in others]
        elif len(others) + 1 != len(ids) or len(lines) != len(ids):
            raise InputError("The Pajek matrix needs a row and a column for each vertex. Complete it.")
        else:
            arcs += [[ids[number], i, w] for i, w in zip(ids, (first, *others), strict=True) if w.strip("0.")]
        check_size(0, len(arcs))
    return arcs
