"""From files' bytes to a network: telling the formats apart, and reporting the balance."""

import re
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from torusflow.formats.document import from_document, ignored_keys, parse_json
from torusflow.formats.draft import located
from torusflow.formats.gml import read_gml
from torusflow.formats.graph6 import HEADER, read_graph6
from torusflow.formats.graphml import read_graphml
from torusflow.formats.matpower.case import read_matpower
from torusflow.formats.node_link import read_node_link
from torusflow.formats.tables.cells import Sheet
from torusflow.formats.tables.delimited import read_delimited
from torusflow.formats.tables.network import read_sheets
from torusflow.formats.tables.workbook import ZIP, read_workbook
from torusflow.formats.text import decode
from torusflow.model.balance import imbalance, slack_nodes
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_FILE_BYTES
from torusflow.model.network import Network
from torusflow.model.text import listed, quoted

_PAJEK = "a Pajek network. Export it as GraphML or GML."
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as a plain xlsx.",
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
    b"MATLAB 5.0 MAT": "a MATLAB .mat file. Save the case as a .m file with MATPOWER's savecase.",
    b"%%MatrixMarket": "in Matrix Market format. Delete its lines down to the one with the sizes.",
    b"*Vertices": _PAJEK,
    b"*vertices": _PAJEK,
    b">>sparse6<<": "in sparse6 format. Save it as graph6.",
    b"%PDF": "a PDF. Copy its table into a spreadsheet.",
}


class File(NamedTuple):
    name: str
    data: bytes


def read_files(
    files: Sequence[File],
    *,
    nodes: File | None = None,
    base: Network | None = None,
    balance: str | None = None,
    slack: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Network:
    """One network from files that belong together, such as a table of edges and one of nodes.

    With a `base`, the files are tables of nodes for that network.
    """
    everything = [*files, nodes] if nodes else files
    if sum(len(file.data) for file in everything) > MAX_FILE_BYTES:
        raise LimitError(f"The input is over the limit of {MAX_FILE_BYTES // 10**6} MB. Use a part of it.")
    notes: list[str] = []
    networks = [base] if base else []
    sheets: list[Sheet] = []
    for file in everything:
        title = file.name if len(everything) > 1 else ""
        with located(title):
            content = _content(file, notes, encoding)
            if isinstance(content, Network):
                if networks or file is nodes:
                    raise InputError(
                        "It is a whole network, not a table of nodes. Open one network at a time."
                    )
                networks.append(content)
                continue
        for sheet in content:
            sheet.title = ", ".join(filter(None, (title, sheet.title)))
            sheet.holds_nodes = file is nodes or base is not None
        sheets += content
    base = networks[0] if networks else None
    if base and not sheets:
        network, notes = base, [*notes, *base.notes]
    else:
        network = read_sheets(sheets, notes, base)
        notes = list(network.notes)
    changes = {"balance": balance or ("slack" if slack else None), "slack": slack}
    if given := {name: value for name, value in changes.items() if value is not None}:
        network = network.replace(**given)
    notes += balance_notes(network)
    return network.replace(notes=tuple(dict.fromkeys(notes))) if notes else network


def _content(file: File, notes: list[str], encoding: str | None) -> Network | list[Sheet]:
    if file.data.startswith(ZIP):
        return read_workbook(file.data, notes)
    for mark, what in _UNREAD.items():
        if file.data.startswith(mark):
            raise InputError(f"The file is {what}")
    text = decode(file.data, notes, encoding)
    if not text.strip():
        raise InputError("The file is empty. Save or export it again.")
    # The fence that comes along when text is copied from a chat or a README.
    if text.startswith("```"):
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    reader = _reader(PurePath(file.name).suffix.lower(), text)
    return reader(text) if reader else [read_delimited(text)]


def _reader(suffix: str, text: str) -> Callable[[str], Network] | None:
    """The reader that the suffix names, else the one that the text looks fit for. None is for a table."""
    if suffix in _READERS:
        return _READERS[suffix] if suffix != ".gml" or not text.lstrip().startswith("<") else read_graphml
    start = text[:50_000]
    if re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml)", start):
        return read_graphml
    if re.match(r'\s*\{\s*"', start):
        return _read_json
    if re.search(r"^[ \t]*(function\b.{0,200}=|(mpc\.\w+|baseMVA)[ \t]*=)", start, re.MULTILINE):
        return read_matpower
    if re.search(r"^[ \t]*graph\s*\[", start, re.MULTILINE):
        return read_gml
    # A line of graph6 has no separator and no digit; a plain word is rather a mistake.
    is_graph6 = re.fullmatch(r"[?-~]+\s*", start) and not re.fullmatch(r".[a-z|]*\s*", start)
    return read_graph6 if is_graph6 or start.startswith(HEADER) else None


def _read_json(text: str) -> Network:
    notes: list[str] = []
    document = parse_json(text, notes)
    try:
        if isinstance(document, dict) and document.keys() & {"format", "version"} and "links" not in document:
            network = from_document(document)
            notes += ignored_keys(document)
        else:
            network = read_node_link(document)
    except RecursionError:
        raise LimitError("The JSON holds a value that is nested too deeply. Remove it.") from None
    return network.replace(notes=(*notes, *network.notes)) if notes else network


_READERS = {
    ".json": _read_json,
    ".m": read_matpower,
    ".graphml": read_graphml,
    ".xml": read_graphml,
    ".gml": read_gml,
    ".g6": read_graph6,
    ".graph6": read_graph6,
}


def balance_notes(network: Network) -> list[str]:
    """What the network's rule does with injections that don't sum to zero, part by part."""
    if not network.nodes:
        return []
    p, parts = np.array([node.p for node in network.nodes]), network.parts
    excess, sizes = imbalance(p, parts), np.bincount(parts)
    takers = slack_nodes(p, parts, [network.index[name] for name in network.slack])
    unit, scale = (" MW", network.base_mva) if network.base_mva else ("", 1.0)
    notes, steps = [], []
    if len(sizes) > 1:
        counts = listed(f"{size:,}" for size in sizes.tolist())
        notes.append(
            f"The network has {len(sizes):,} islands (nodes in each: {counts}). Each must balance by itself."
        )
    for part in np.flatnonzero(excess).tolist():
        amount, taker = f"{-excess[part] * scale:+.6g}{unit}", network.ids[takers[part]]
        if network.balance == "spread":
            island = f" on the island of node {quoted(taker)}" if len(sizes) > 1 else ""
            steps.append(f"{amount} spread evenly over the nodes{island}")
        elif taker in network.slack:
            steps.append(f"{amount} at the slack node {quoted(taker)}")
        else:
            steps.append(
                f"{amount} at node {quoted(taker)} (the largest supplier where no slack node is named)"
            )
    if steps and network.balance:
        notes.append(f"Balanced the injections with {listed(steps)}.")
    return notes
