"""Telling the formats apart, and handing a file to its reader."""

import re
from collections.abc import Callable
from pathlib import PurePath

from torusflow.formats.arrays import array_files
from torusflow.formats.arrays.mat_check import MAT
from torusflow.formats.document import parse_json
from torusflow.formats.graphs.gml import read_gml
from torusflow.formats.graphs.graph6 import HEADER, read_graph6
from torusflow.formats.graphs.graphml import read_graphml
from torusflow.formats.graphs.networkx_graphs import PAJEK, read_gexf, read_pajek
from torusflow.formats.graphs.node_link import read_node_link
from torusflow.formats.grids.matpower.case import read_matpower
from torusflow.formats.grids.readers import read_grid_text
from torusflow.formats.importing import archives
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.network_file import TOO_DEEP, File, document_network
from torusflow.formats.tables.cells import Sheet
from torusflow.formats.tables.delimited import read_delimited
from torusflow.formats.tables.workbook import read_workbook
from torusflow.formats.text import decode
from torusflow.formats.unread import refuse_unread
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network

Content = Network | Draft | list[Sheet]
TextReader = Callable[[str, Context], Content]


def unpacked(file: File, context: Context) -> list[File]:
    """The files in a zip or a gzip, or else the file itself."""
    if file.data.startswith(archives.GZIP):
        refuse_unread(file.name, b"")
        return [File(re.sub(r"(?i)\.gz$", "", file.name), archives.gunzipped(file.data))]
    if not file.data.startswith(archives.ZIP):
        return [file]
    refuse_unread(file.name, file.data)
    with archives.opened_zip(file.data) as archive:
        paths = archive.namelist()
        if _is_one_document(paths):
            return [file]
        return [
            File(*item)
            for item in archives.unzipped(archive, archives.data_files(paths, context.remarks)).items()
        ]


def _is_one_document(paths: list[str]) -> bool:
    """A workbook and numpy's .npz are zips too."""
    return "[Content_Types].xml" in paths or "_rels/.rels" in paths or all(p.endswith(".npy") for p in paths)


def content_of(file: File, context: Context) -> Content:
    name, data = file
    refuse_unread(name, data)
    if data.startswith(archives.ZIP):
        with archives.opened_zip(data) as archive:
            paths = archive.namelist()
            if not _is_one_document(paths):
                raise InputError("It is a zip inside another. Unpack it first.")
            if not all(path.endswith(".npy") for path in paths):
                return read_workbook(archive, context.remarks)
            members = archives.unzipped(archive, paths)
        return array_files.read_npz(members, name, context)
    if data.startswith(array_files.NPY):
        return array_files.read_npy(data, name, context)
    if data.startswith(MAT):
        return array_files.read_mat(data, name, context)
    text = decode(data, context.assumptions, context.choices.encoding)
    if not text.strip():
        raise InputError("The file is empty. Save or export it again.")
    # The fence that comes along when text is copied from a chat or a README.
    if text.startswith("```"):
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    if array_files.MATRIX_MARKET.match(text):
        return array_files.read_matrix_market(text, name, context)
    if network := read_grid_text(name, text):
        return network
    reader = _reader(PurePath(name).suffix.lower(), text)
    return reader(text, context) if reader else [read_delimited(text, name)]


def _reader(suffix: str, text: str) -> TextReader | None:
    """The reader that the suffix names, else the one that the text looks fit for. None is for a table."""
    start = text[:50_000]
    if re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)", start):
        return read_gexf if "<gexf" in start[:2000] else read_graphml
    if suffix in _READERS:
        return _READERS[suffix]
    if PAJEK.match(start):
        return read_pajek
    if re.match(r'\s*\{\s*"', start):
        return _read_json
    if re.search(r"^[ \t]*(function\b.{0,200}=|(mpc\.\w+|baseMVA)[ \t]*=)", start, re.MULTILINE):
        return _READERS[".m"]
    if re.search(r"^[ \t]*graph\s*\[", start, re.MULTILINE):
        return read_gml
    # A line of graph6 has no separator and no digit; a plain word is rather a mistake.
    is_graph6 = re.fullmatch(r"[?-~]+\s*", start) and not re.fullmatch(r".[a-z|]*\s*", start)
    return _READERS[".g6"] if is_graph6 or start.startswith(HEADER) else None


def _read_json(text: str, context: Context) -> Network | Draft:
    document = parse_json(text, context.changes)
    try:
        if (
            not isinstance(document, dict)
            or not document.keys() & {"format", "version"}
            or "links" in document
        ):
            return read_node_link(document, context)
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    return document_network(document, context)


_READERS: dict[str, TextReader] = {
    ".json": _read_json,
    ".m": lambda text, context: read_matpower(text),
    ".graphml": read_graphml,
    ".xml": read_graphml,
    ".gml": read_gml,
    ".gexf": read_gexf,
    ".g6": lambda text, context: read_graph6(text),
    ".graph6": lambda text, context: read_graph6(text),
}
