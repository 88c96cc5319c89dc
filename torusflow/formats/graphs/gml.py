"""GML, with the repeated edges and missing or repeated labels that real files have."""

import html
import re
from collections import Counter
from typing import Any

from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Record
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_ELEMENTS, MAX_NESTING
from torusflow.model.network import check_size
from torusflow.model.text import listed, plural, quoted

Entries = list[tuple[str, Any]]

_GAP = r"(?:\s++|#[^\n]*+)*+"
_ENTRY = re.compile(
    rf'{_GAP}(?:(\])|([A-Za-z_][\w.-]*+){_GAP}(\[|"[^"]*+"|[^\s\[\]"]++)|(\Z)|(?=.))', re.DOTALL
)


def read_gml(text: str, context: Context) -> Draft:
    check_size(*(len(re.findall(rf"{word}\s*\[", text)) for word in ("node", "edge")))
    graphs = _lists(_parse(text), "graph")
    if not graphs:
        raise InputError("The GML has no graph [ … ]. Export the network again.")
    graph = graphs[0]
    if len(graphs) > 1:
        context.changes.append(f"Read the first of the file's {plural(len(graphs), 'graph')}.")
    nodes, edges = ([_values(item) for item in _lists(graph, kind)] for kind in ("node", "edge"))
    names = _names(nodes, context.assumptions)
    records = []
    for number, values in enumerate(edges, 1):
        ends = [_take(values, key, f"Edge {number}") for key in ("source", "target")]
        if unknown := [end for end in ends if end not in names]:
            raise InputError(f"Edge {number} names the unknown node {quoted(unknown[0])}. Correct the id.")
        values.pop("key", None)
        records.append(Record(tuple(names[end] for end in ends), values))
    settings = {key: value for key, value in graph if isinstance(value, str)}
    node_records = [Record((name,), values) for name, values in zip(names.values(), nodes, strict=True)]
    return Draft.of_graph(node_records, records, settings, context, directed=settings.get("directed") == "1")


def _parse(text: str) -> Entries:
    """Keys with their values, which are text or further entries."""
    open_lists: list[Entries] = [[]]
    for count, match in enumerate(_ENTRY.finditer(text)):
        closer, key, value, end = match.groups()
        if count > MAX_ELEMENTS or len(open_lists) > MAX_NESTING:
            raise LimitError(
                f"The GML has over {MAX_ELEMENTS:,} entries or {MAX_NESTING} levels. Use a part of it."
            )
        if value == "[":
            open_lists.append([])
            open_lists[-2].append((key.lower(), open_lists[-1]))
        elif key:
            open_lists[-1].append((key.lower(), _unquoted(value) if value[0] == '"' else value))
        elif closer and len(open_lists) > 1:
            open_lists.pop()
        elif end is None:
            line = text.count("\n", 0, match.end()) + 1
            raise InputError(
                f"The GML is broken at line {line}: a key and its value are expected. Mend it there."
            )
    if len(open_lists) > 1:
        raise InputError("The GML lacks a closing ]. Is the file cut short?")
    return open_lists[0]


def _unquoted(value: str) -> str:
    # Only whole references: "R&D" and "a&copy" are meant as they stand.
    return re.sub(r"&#?\w{1,10};", lambda found: html.unescape(found[0]), value[1:-1])


def _lists(entries: Entries, name: str) -> list[Entries]:
    return [value for key, value in entries if key == name and isinstance(value, list)]


def _values(entries: Entries) -> dict[str, Any]:
    values = {key: value for key, value in entries if isinstance(value, str)}
    for graphics in _lists(entries, "graphics"):
        values = {
            key: value for key, value in graphics if key in ("x", "y") and isinstance(value, str)
        } | values
    for function in _lists(entries, "function"):
        # networkx writes {"fourier": [1, 0.2]} as a repeated key, and marks a list of one.
        terms = [str(value) for _, value in function if value != "_networkx_list_start"]
        values["function"] = " ".join([key for key, _ in function[:1]] + terms)
    return values


def _take(values: dict[str, Any], key: str, owner: str) -> str:
    if key not in values:
        raise InputError(f"{owner} has no {key}. Add it.")
    return str(values.pop(key))


def _names(nodes: list[dict[str, Any]], notes: list[str]) -> dict[str, str]:
    """The name for each id: the node's label, where it has one of its own."""
    names: dict[str, str] = {}
    unlabelled = []
    for number, values in enumerate(nodes, 1):
        label = " ".join(values.pop("label", "").split())
        identity = _take(values, "id", f"Node {number}") if "id" in values or not label else label
        if identity in names:
            raise InputError(f"The node id {quoted(identity)} is repeated. Give each node its own id.")
        names[identity] = label or identity
        if not label:
            unlabelled.append(identity)
    if unlabelled:
        notes.append(f"Named nodes without a label by their ids: {listed(unlabelled)}.")
    counts = Counter(names.values())
    if repeated := [quoted(name) for name, count in counts.items() if count > 1]:
        notes.append(f"Added the id to each repeated label: {listed(repeated)}.")
    return {i: name if counts[name] == 1 else f"{name} ({i})" for i, name in names.items()}
