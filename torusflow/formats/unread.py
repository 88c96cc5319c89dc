"""Formats that are recognised and not read, each with a way to convert it."""

import re
from collections.abc import Set
from pathlib import PurePath

from torusflow.model.errors import InputError

_TO_GRAPHML = "networkx.write_graphml(networkx.{}(path), 'network.graphml')"
_TO_CSV = "Convert it in Python with pandas.{}(path).to_csv('table.csv', index=False)."
_TO_RAW = "Export it from {} as PSS/E RAW, version 33."
_BY_POWSYBL = (
    "Convert it in Python with pypowsybl.network.load(path).save('grid.mat', format='MATPOWER'), "
    "and open grid.mat."
)
_BY_ANDES = (
    "Convert it in Python with scipy.io.savemat('grid.mat', andes.io.matpower.system2mpc(andes.load(path))), "
    "and open grid.mat."
)
_BY_SIMBENCH = (
    "Convert its whole folder in Python with pandapower.to_json(simbench.csv2pp(folder), 'grid.json'), "
    "and open grid.json."
)
_RESULT_TABLES = ({"solution", "quantity", "value"}, {"solution", "source", "target", "flow", "angle"})
# Tools that keep a grid in several tables: the headings that only their table of lines has.
_TABLE_SETS = (
    ({"idx", "u", "bus1", "bus2", "x"}, "an ANDES case", _BY_ANDES),
    ({"idx", "bus1", "bus2", "Vn1"}, "an ANDES case", _BY_ANDES),
    ({"nodeA", "nodeB", "voltLvl"}, "a SimBench grid", _BY_SIMBENCH),
    ({"nodeA", "nodeB", "loadingMax"}, "a SimBench grid", _BY_SIMBENCH),
)

# Each format's suffixes, how its bytes begin, what it is, and what to do.
_FORMATS: list[tuple[str, bytes, str, str]] = [
    ("", rb"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password", "Save it as a plain xlsx."),
    (
        ".ods .numbers .xlsb",
        rb"(?s)PK.{28}mimetypeapplication/vnd\.oasis",
        "a spreadsheet in another format",
        "Save it as xlsx or CSV.",
    ),
    ("", rb"%PDF", "a PDF", "Copy its table into a spreadsheet."),
    ("", rb"MATLAB 7\.3", "a MATLAB file of version 7.3", "Save it again with save(name, '-v7')."),
    (
        "",
        rb"CDF[\x01\x02\x05]",
        "in the classic netCDF format",
        "If it is PyPSA's, save it again with pypsa.Network(path).export_to_netcdf('grid.nc').",
    ),
    (
        ".p .pkl .pickle .gpickle",
        rb"\x80[\x02-\x05]",
        "a Python pickle, which is never loaded, as it can run code",
        "If you trust it, load it yourself and save it with pandapower.to_json, networkx.write_graphml or "
        "numpy.save.",
    ),
    (".parquet", rb"PAR1[\x00-\x1f]", "a Parquet table", _TO_CSV.format("read_parquet")),
    (".feather .arrow", rb"ARROW1\x00", "an Arrow table", _TO_CSV.format("read_feather")),
    (
        ".rds .rda .rdata",
        b"",
        "an R data file",
        "Save it in R with write.csv, or igraph's write_graph as GraphML.",
    ),
    (
        ".gpkg",
        rb"SQLite format 3",
        "an SQLite database or a GeoPackage",
        "Export its tables of lines and buses as CSV.",
    ),
    (
        ".shp .geojson .kml",
        rb'(?s)\s*\{.{0,200}"FeatureCollection"',
        "a map layer",
        "Export its attribute table as CSV, with columns for each line's two ends.",
    ),
    (
        ".tar .tgz",
        rb"(?s)BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar",
        "an archive other than zip or gzip",
        "Unpack it first.",
    ),
    (
        ".dot .gv",
        rb"(?s)(\s|//[^\n]*\n|/\*.*?\*/)*+(strict\s+)?(di)?graph\b[^\[\n,;]{0,80}\s*\{",
        "a Graphviz DOT graph",
        "Convert it with Graphviz: gv2gml graph.dot > graph.gml.",
    ),
    (".s6", rb">>sparse6<<", "in sparse6 format", f"Convert it with {_TO_GRAPHML.format('read_sparse6')}."),
    (".adjlist", b"", "an adjacency list", f"Convert it with {_TO_GRAPHML.format('read_adjlist')}."),
    (".gw .lgr", rb"LEDA\.GRAPH", "a LEDA graph", f"Convert it with {_TO_GRAPHML.format('read_leda')}."),
    (
        ".col .clq .dimacs",
        rb"(c\b[^\n]*\n\s*)*+p (edge|col|sp|max) +\d+ +\d+",
        "a DIMACS graph",
        "Keep its lines of edges, without their first letter.",
    ),
    (
        ".metis .graph",
        b"",
        "a METIS graph, with a line of neighbours for each node",
        "Write it as a list of edges, one a line.",
    ),
    (
        ".dl .tgf .gdf .tlp .vna",
        rb"(?i)dl\s+n ?= ?\d|nodedef>",
        "a graph in a format that Gephi reads",
        "Open it there, and export it as GraphML.",
    ),
    (".sif .cyjs .xgmml .cys", b"", "a Cytoscape network", "Export it from Cytoscape as GraphML."),
    (".pwb .aux", b"", "a PowerWorld case", _TO_RAW.format("PowerWorld")),
    (".epc", b"", "a PSLF case", _TO_RAW.format("PSLF")),
    (".sav", b"", "a PSS/E case in its binary format", _TO_RAW.format("PSS/E")),
    (".pfd .dgs", b"", "a PowerFactory project", _TO_RAW.format("PowerFactory")),
    (".uct .ucte", rb"##C ?\d{4}\.|##N\s+##Z", "a UCTE-DEF grid", _BY_POWSYBL),
    (".rdf", rb"(?s).{0,3000}<rdf:RDF", "a CIM or CGMES model", f"Zip its parts together. {_BY_POWSYBL}"),
    (
        ".xiidm .iidm .jiidm .biidm",
        rb'(?s).{0,3000}(/schema/iidm/|"forecastDistance"\s*:)',
        "a PowSyBl grid (XIIDM)",
        _BY_POWSYBL,
    ),
    ("", rb'(?s)\s*\{.{0,3000}"Bus"\s*:\s*\[\s*\{\s*"idx"', "an ANDES case", _BY_ANDES),
    (
        ".dss .glm",
        b"",
        "a three-phase distribution model",
        "Export its lines and loads as tables, for one balanced phase.",
    ),
]


def refuse_unread(name: str, data: bytes) -> None:
    suffix, start = PurePath(name).suffix.lower(), data[:4000].removeprefix(b"\xef\xbb\xbf")
    for suffixes, pattern, what, remedy in _FORMATS:
        if suffix in suffixes.split() or (pattern and re.match(pattern, start)):
            raise InputError(f"The file is {what}. {remedy}")


def refuse_unread_table(headings: Set[str]) -> None:
    """As plain tables, these tools' grids would lose their impedances or their supply."""
    if any(marks <= headings for marks in _RESULT_TABLES):
        raise InputError(
            "The table lists the solutions of a network, and not the network. Open a file that was saved "
            "as a network."
        )
    for marks, what, remedy in _TABLE_SETS:
        if marks <= headings:
            raise InputError(f"The tables are {what}, which is not read as plain tables. {remedy}")
