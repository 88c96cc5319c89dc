"""The table of formats. A new format is a module that reads or writes it, and a row here."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from torusflow.formats.arrays import array_files
from torusflow.formats.arrays.mat_check import MAT
from torusflow.formats.document import dumps
from torusflow.formats.graphs import gml, graph6, graphml, networkx_graphs, node_link
from torusflow.formats.grids import common_data, pandapower_tables, pypsa_netcdf
from torusflow.formats.grids.matpower import case, mat_file, pypower_source
from torusflow.formats.grids.matpower import writing as matpower_writing
from torusflow.formats.grids.psse import raw_text, records
from torusflow.formats.grids.psse.case import psse_grid
from torusflow.formats.importing.source import Content, Source
from torusflow.formats.tables import network_writing, workbook
from torusflow.formats.tables.delimited import read_delimited
from torusflow.formats.unread import refuse_unread
from torusflow.formats.writing import checked_suffix
from torusflow.model.network import Network
from torusflow.power.own_solution import checked_grid_network

Test = Callable[[Source], object]


@dataclass(frozen=True)
class Format:
    """How a format is recognised, read and written.

    A file belongs to the first row whose `is_marked` holds; else to the one that is `by_suffix` and has its
    suffix; else to the first whose `is_likely` holds. A folder's files are opened if they have one of the
    `suffixes`. A row that can `write` does so under its first suffix, and is in the Save menu by its `title`;
    `left_out` says in a sentence what such a file can't hold of a network. A zip is unpacked unless it
    belongs to a row that `is_zip`.
    """

    title: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Content]
    is_marked: Test = lambda source: False
    is_zip: bool = False
    by_suffix: bool = False
    is_likely: Test = lambda source: False
    write: Callable[[Network], bytes] | None = None
    left_out: Callable[[Network], str] = lambda network: ""


def _begins(mark: bytes) -> Test:
    return lambda source: source.data.startswith(mark)


def _has(pattern: str) -> Test:
    return lambda source: re.search(pattern, source.start, re.MULTILINE)


_is_xml = _has(r"\A\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)")
_is_object = _has(r"\A\s*\{")


def _may_be_grid_text(source: Source) -> bool:
    return source.suffix != ".m" and not _is_object(source)


def _read_mat(source: Source) -> Content:
    """The variables are a grid case, or else arrays."""
    variables = array_files.mat_variables(source)
    grid = mat_file.mat_grid(variables)
    return checked_grid_network(grid) if grid else array_files.read_variables(variables, source)


def _read_delimited(source: Source) -> Content:
    return [read_delimited(source.text, source.name)]


# The binary formats come first, as the tests of the others decode the file.
FORMATS = (
    Format(
        "Excel workbook",
        (".xlsx",),
        workbook.read_workbook,
        is_marked=lambda source: {"[Content_Types].xml", "_rels/.rels"} & {*source.members},
        is_zip=True,
        write=network_writing.network_workbook,
        left_out=network_writing.left_out,
    ),
    Format(
        "numpy archive",
        (".npz",),
        array_files.read_npz,
        is_marked=lambda source: source.members and all(path.endswith(".npy") for path in source.members),
        is_zip=True,
    ),
    Format("numpy array", (".npy",), array_files.read_npy, is_marked=_begins(array_files.NPY)),
    Format("MATLAB file", (".mat",), _read_mat, is_marked=_begins(MAT)),
    Format(
        "PyPSA netCDF",
        (".nc",),
        lambda source: checked_grid_network(pypsa_netcdf.netcdf_grid(source.data, source.context)),
        is_marked=_begins(pypsa_netcdf.HDF5),
    ),
    Format(
        "Matrix Market",
        (".mtx",),
        array_files.read_matrix_market,
        is_marked=lambda source: array_files.MATRIX_MARKET.match(source.text),
    ),
    Format(
        "pandapower JSON",
        (".json",),
        lambda source: checked_grid_network(
            pandapower_tables.pandapower_grid(pandapower_tables.json_tables(source.text))
        ),
        is_marked=lambda source: (
            _is_object(source) and "pandapowerNet" in source.text[:1_000] + source.text[-1_000:]
        ),
    ),
    Format(
        "PSS/E RAWX",
        (".rawx",),
        lambda source: checked_grid_network(psse_grid(records.rawx_records(source.text))),
        is_marked=lambda source: _is_object(source) and records.is_rawx(source.start),
        by_suffix=True,
    ),
    Format(
        "IEEE Common Data Format",
        (".cdf",),
        lambda source: checked_grid_network(common_data.cdf_grid(source.text)),
        is_marked=lambda source: _may_be_grid_text(source) and common_data.is_cdf(source.text),
    ),
    Format(
        "PSS/E RAW",
        (".raw",),
        lambda source: checked_grid_network(psse_grid(raw_text.raw_records(source.text))),
        is_marked=lambda source: (
            _may_be_grid_text(source) and (source.suffix == ".raw" or raw_text.is_raw(source.text))
        ),
    ),
    Format(
        "PYPOWER case",
        (),
        lambda source: checked_grid_network(pypower_source.pypower_source_grid(source.text)),
        is_marked=lambda source: (
            _may_be_grid_text(source)
            and (
                pypower_source.is_pypower(source.text)
                or (source.suffix == ".py" and "baseMVA" in source.text)
            )
        ),
    ),
    Format(
        "GEXF",
        (".gexf",),
        lambda source: networkx_graphs.read_gexf(source.text, source.context),
        is_marked=lambda source: _is_xml(source) and "<gexf" in source.start[:2000],
        by_suffix=True,
    ),
    Format(
        "GraphML",
        (".graphml", ".xml"),
        lambda source: graphml.read_graphml(source.text, source.context),
        is_marked=_is_xml,
        by_suffix=True,
        write=lambda network: graphml.graphml_text(network).encode(),
    ),
    Format(
        "Pajek",
        (".net", ".paj"),
        lambda source: networkx_graphs.read_pajek(source.text, source.context),
        is_likely=lambda source: networkx_graphs.PAJEK.match(source.start),
    ),
    Format(
        "Network file (JSON)",
        (".json",),
        node_link.read_json,
        by_suffix=True,
        is_likely=_has(r'\A\s*\{\s*"'),
        write=lambda network: dumps(network).encode(),
    ),
    Format(
        "MATPOWER case",
        (".m",),
        lambda source: case.read_matpower(source.text),
        by_suffix=True,
        is_likely=_has(r"^[ \t]*(function\b.{0,200}=|(mpc\.\w+|baseMVA)[ \t]*=)"),
        write=lambda network: matpower_writing.matpower_text(network).encode(),
        left_out=matpower_writing.left_out,
    ),
    Format(
        "GML",
        (".gml",),
        lambda source: gml.read_gml(source.text, source.context),
        by_suffix=True,
        is_likely=_has(r"^[ \t]*graph\s*\["),
    ),
    Format(
        "graph6",
        (".g6", ".graph6"),
        lambda source: graph6.read_graph6(source.text),
        by_suffix=True,
        is_likely=lambda source: graph6.is_graph6(source.start),
    ),
    # Whatever text is left is a table, with any separator under any suffix.
    Format(
        "CSV tables",
        (".csv", ".txt", ".dat", ".edges", ".edgelist"),
        _read_delimited,
        is_likely=lambda source: True,
        write=lambda network: network_writing.network_text(network, ","),
        left_out=network_writing.left_out,
    ),
    Format(
        "Tab-separated tables",
        (".tsv",),
        _read_delimited,
        write=lambda network: network_writing.network_text(network, "\t"),
        left_out=network_writing.left_out,
    ),
)

READ_SUFFIXES = frozenset(suffix for row in FORMATS for suffix in row.suffixes)
# The network file, which holds everything, leads wherever they are listed.
WRITTEN = {
    row.suffixes[0]: row for row in sorted(FORMATS, key=lambda row: ".json" not in row.suffixes) if row.write
}
NETWORK_SUFFIXES = tuple(WRITTEN)


def format_of(source: Source) -> Format:
    refuse_unread(source.name, source.data)
    tests: tuple[Callable[[Format], object], ...] = (
        lambda row: row.is_marked(source),
        lambda row: row.by_suffix and source.suffix in row.suffixes,
        lambda row: row.is_likely(source),
    )
    return next(row for test in tests for row in FORMATS if test(row))


def is_one_document(source: Source) -> bool:
    """Whether a zip is a format of its own, such as a workbook, and not a bundle of files."""
    return any(row.is_marked(source) for row in FORMATS if row.is_zip)


def network_bytes(network: Network, suffix: str) -> bytes:
    """The network as a file that reads back unchanged, but for what `left_out` names."""
    write = _written(suffix).write
    assert write
    return write(network)


def left_out(network: Network, suffix: str) -> str:
    """What a format can't hold of a network, in a sentence, or ""."""
    return _written(suffix).left_out(network)


def _written(suffix: str) -> Format:
    return WRITTEN[checked_suffix(suffix or ".json", NETWORK_SUFFIXES)]
