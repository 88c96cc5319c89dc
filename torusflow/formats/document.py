"""The network file, version 1: JSON, and the same document as Python objects."""

import json
from collections import Counter
from typing import Any

from torusflow.formats.fields import ignored_note
from torusflow.formats.text import decode
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError, LimitError
from torusflow.model.functions import SINE, function_spec
from torusflow.model.limits import MAX_JSON_CONTAINERS
from torusflow.model.network import SETTINGS, Network, check_size
from torusflow.model.text import listed, quoted

VERSION = 1


def from_document(document: Any) -> Network:
    """Check a parsed network file and build its network."""
    if not isinstance(document, dict) or document.get("format") != "torusflow":
        raise InputError('This is not a torusflow network: it needs "format": "torusflow" at its top level.')
    version: Any = document.get("version")
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f'The file\'s "version" is {quoted(version)}. Write "version": {VERSION}.')
    if version > VERSION:
        raise InputError(
            f"The file has version {quoted(version)}, and this torusflow reads up to version {VERSION}. "
            "Upgrade torusflow to open it."
        )
    nodes, edges = _items(document, "nodes", ("id",)), _items(document, "edges", ("source", "target"))
    check_size(len(nodes), len(edges))
    return Network(
        tuple(Node(n["id"], n.get("p", 0.0), n.get("x"), n.get("y")) for n in nodes),
        tuple(Edge(e["source"], e["target"], e.get("weight", 1.0), e.get("function", SINE)) for e in edges),
        **{key: document[key] for key in SETTINGS if document.get(key) is not None},
    )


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
    """The network as the file's objects. Optional settings at their defaults are left out."""
    document: dict[str, Any] = {
        "format": "torusflow",
        "version": VERSION,
        "name": network.name,
        "gamma": network.gamma,
    }
    if network.load != 1:
        document["load"] = network.load
    optional = {"balance": network.balance, "slack": list(network.slack), "base_mva": network.base_mva}
    document |= {key: value for key, value in optional.items() if value}
    document["nodes"] = [
        {key: value for key, value in vars(node).items() if value is not None} for node in network.nodes
    ]
    document["edges"] = [
        {"source": e.source, "target": e.target, "weight": e.weight, "function": function_spec(e.function)}
        for e in network.edges
    ]
    if network.cycles is not None:
        document["cycles"] = [list(cycle) for cycle in network.cycles]
    return document


def ignored_keys(document: dict[str, Any]) -> list[str]:
    """Notes on the keys of a valid network file that mean nothing, as a misspelt one doesn't."""
    notes = []
    for what, items, known in (
        ("key", [document], ("format", "version", "nodes", "edges", *SETTINGS)),
        ("node key", document["nodes"], ("id", "p", "x", "y")),
        ("edge key", document["edges"], ("source", "target", "weight", "function")),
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
        if key in ("nodes", "edges", "cycles") and value:
            rows = ",\n".join(f"  {json.dumps(item, ensure_ascii=False)}" for item in value)
            return f' "{key}": [\n{rows}\n ]'
        return f' "{key}": {json.dumps(value, ensure_ascii=False)}'

    return "{\n" + ",\n".join(field(*item) for item in to_document(network).items()) + "\n}\n"
