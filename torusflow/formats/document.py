"""The network file: JSON, and the same document as Python objects."""

import json
from collections import Counter
from dataclasses import asdict
from typing import Any

from torusflow.formats.text import decode, ignored_note
from torusflow.model.doubts import MAX_DOUBTS, Doubt, checked_doubts
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError, LimitError
from torusflow.model.fields import EDGE_FIELDS, NETWORK_FIELDS, NEWEST_VERSION, NODE_FIELDS, TABLES
from torusflow.model.functions import function_spec
from torusflow.model.limits import MAX_JSON_CONTAINERS
from torusflow.model.network import Network, check_size
from torusflow.model.text import listed, quoted

# For each version, the keys of the network, of a node and of an edge.
_KEYS = {
    version: [tuple(key for key in table if table[key].version <= version) for table in TABLES.values()]
    for version in range(1, NEWEST_VERSION + 1)
}


def from_document(document: Any) -> Network:
    """Check a parsed network file and build its network."""
    if not isinstance(document, dict) or document.get("format") != "torusflow":
        raise InputError('This is not a torusflow network: it needs "format": "torusflow" at its top level.')
    version: Any = document.get("version")
    if type(version) in (int, float) and version > NEWEST_VERSION:
        raise InputError(
            f"The file has version {quoted(version)}, and this torusflow reads up to version "
            f"{NEWEST_VERSION}. Upgrade torusflow to open it."
        )
    if type(version) not in (int, float) or version not in _KEYS:
        known = ", ".join(map(str, range(1, NEWEST_VERSION))) + f" or {NEWEST_VERSION}"
        raise InputError(f'The file\'s "version" is {quoted(version)}. Write "version": {known}.')
    nodes, edges = _items(document, "nodes", ("id",)), _items(document, "edges", ("source", "target"))
    check_size(len(nodes), len(edges))
    setting_keys, node_keys, edge_keys = _KEYS[version]
    settings = {key: document[key] for key in setting_keys if document.get(key) is not None}
    if doubts := _doubts_about_new_keys(document):
        settings["doubts"] = [*checked_doubts(settings.get("doubts", ())), *doubts][-MAX_DOUBTS:]
    return Network(_built(Node, nodes, node_keys), _built(Edge, edges, edge_keys), **settings)


def _built(kind: type, items: list[dict[str, Any]], keys: tuple[str, ...]) -> tuple[Any, ...]:
    known = frozenset(keys)
    return tuple(
        kind(**(item if item.keys() <= known else {key: item[key] for key in known & item.keys()}))
        for item in items
    )


def _doubts_about_new_keys(document: dict[str, Any]) -> list[Doubt]:
    """An older file keeps its meaning, but whoever added a shift to one must hear that it has none."""
    version = int(document["version"])
    used = set().union(document, *document["edges"])
    unread = [
        field
        for table, items in ((EDGE_FIELDS, document["edges"]), (NETWORK_FIELDS, [document]))
        for key, field in table.items()
        if field.version > version
        and field.is_number
        and key in used
        and any(item.get(key) for item in items)
    ]
    if not unread:
        return []
    return [
        Doubt(
            f"The file has version {version}, which has no {' or '.join(field.key for field in unread)}, "
            f'so that was left out. Write "version": {max(field.version for field in unread)} in the file '
            "to have it count."
        )
    ]


def _items(document: dict[str, Any], key: str, required: tuple[str, ...]) -> list[dict[str, Any]]:
    items = document.get(key)
    if not isinstance(items, list):
        raise InputError(f'The file needs a list named "{key}". Add it, even if it is empty.')
    for number, item in enumerate(items, 1):
        for name in required:
            if not isinstance(item, dict) or name not in item:
                raise InputError(f'Item {number} of "{key}", {quoted(item)}, has no "{name}". Add it.')
    return items


def to_document(network: Network) -> dict[str, Any]:
    """The network as the file's objects, in the lowest version that holds it.

    Optional settings at their defaults are left out.
    """
    document: dict[str, Any] = {
        "format": "torusflow",
        "version": 1,
        "name": network.name,
        "gamma": network.gamma,
    }
    for key, field in NETWORK_FIELDS.items():
        if (
            key not in (*document, "cycles", "faces", "doubts", "case")
            and (value := getattr(network, key)) != field.default
        ):
            document[key] = list(value) if isinstance(value, tuple) else value
    if network.doubts:
        document["doubts"] = [asdict(doubt) for doubt in network.doubts]
    document["nodes"] = [
        {key: value for key in _KEYS[1][1] if (value := getattr(node, key)) is not None} | node.options
        for node in network.nodes
    ]
    document["edges"] = [
        {"source": e.source, "target": e.target, "weight": e.weight, "function": function_spec(e.function)}
        | e.options
        for e in network.edges
    ]
    for key in ("cycles", "faces"):
        if (lists := getattr(network, key)) is not None:
            document[key] = [list(ids) for ids in lists]
    if network.case:
        document["case"] = dict(network.case)
    return document | {"version": _lowest_version(document)}


def _lowest_version(document: dict[str, Any]) -> int:
    tables = (
        (NETWORK_FIELDS, [document]),
        (NODE_FIELDS, document["nodes"]),
        (EDGE_FIELDS, document["edges"]),
    )
    used = [table[key].version for table, items in tables for key in table.keys() & set().union(*items)]
    return max(*used, 2 if document.get("balance") == "generators" else 1)


def ignored_keys(document: dict[str, Any]) -> list[str]:
    """Notes on the keys of a valid network file that mean nothing, as a misspelt one doesn't."""
    notes = []
    setting_keys, node_keys, edge_keys = _KEYS[document["version"]]
    for what, items, known in (
        ("key", [document], ("format", "version", "nodes", "edges", *setting_keys)),
        ("node key", document["nodes"], node_keys),
        ("edge key", document["edges"], edge_keys),
    ):
        notes += ignored_note(
            what, dict.fromkeys(key for item in items for key in item if key not in known), known
        )
    return notes


def parse_json(data: str | bytes, notes: list[str] | None = None) -> Any:
    """Parse JSON, with an error that says where it is broken. Repeated keys are added to `notes`."""
    text = data if isinstance(data, str) else decode(data, [] if notes is None else notes)
    if text.count("{") + text.count("[") > MAX_JSON_CONTAINERS:
        raise LimitError(
            f"The JSON has over {MAX_JSON_CONTAINERS:,} objects and lists, the limit. Use a part of it."
        )
    repeated: list[str] = []

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            repeated.extend(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        return found

    try:
        document = json.loads(
            text.removeprefix("\ufeff"), object_pairs_hook=None if notes is None else as_dict
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is broken at line {error.lineno}, column {error.colno}: {error.msg}. Mend it there."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("The JSON can't be read: check its encoding, nesting and numbers.") from None
    if notes is not None and repeated:
        notes.append(
            f"Took the last value of each repeated key: {listed(map(quoted, dict.fromkeys(repeated)))}."
        )
    return document


def dumps(network: Network) -> str:
    """The file's text, with a line for each node, edge and cycle."""

    def field(key: str, value: Any) -> str:
        if key in ("nodes", "edges", "cycles", "faces", "doubts") and value:
            rows = ",\n".join(f"  {json.dumps(item, ensure_ascii=False)}" for item in value)
            return f' "{key}": [\n{rows}\n ]'
        separators = (",", ":") if key == "case" else None
        return f' "{key}": {json.dumps(value, ensure_ascii=False, separators=separators)}'

    return "{\n" + ",\n".join(field(*item) for item in to_document(network).items()) + "\n}\n"
