import csv
import json
import random

import networkx as nx
import openpyxl
import pytest

from tests.formats.samples import CASE, CLEAN, EDGE_ROWS, NODE_ROWS, essence, opened, text
from tests.support import MIXED, random_network, with_new_fields
from torusflow import Edge, InputError, Network, Node, gallery, grid, read, solve, write
from torusflow.cli import main
from torusflow.formats.registry import NETWORK_SUFFIXES, network_bytes

NAMES = [
    *(
        "=1+1",
        "<b>x</b>",
        "-3",
        "+a",
        "@b",
        "'=c",
        "''",
        "'s",
        "# d",
        "%",
        "//",
        "1.0",
        "007",
        "1e5",
        " e ",
        "f  g",
    ),
    *(
        'h,"i";j',
        "Łódź 東京",
        "e\u0301",
        "source",
        "target",
        "id",
        "p",
        "_x0041_",
        "&amp;",
        "1,5",
        "#N/A",
        "Total",
    ),
]
AWKWARD = Network(
    [Node(name, 0.1 * (-1) ** i, x=i / 3, y=-i) for i, name in enumerate(NAMES)],
    [Edge(*pair, 1.234) for pair in nx.utils.pairwise(NAMES, cyclic=True)],
    name="=A1 & <i>",
    gamma=0.5,
    cycles=[NAMES],
    load=0.75,
    balance="slack",
    slack=NAMES[:2],
    base_mva=50,
)


@pytest.mark.parametrize("suffix", [suffix for suffix in NETWORK_SUFFIXES if suffix != ".m"])
@pytest.mark.parametrize(
    "network",
    [
        AWKWARD,
        gallery.load("rts24-modified"),
        random_network(1, functions=MIXED),
        Network(["b", "a", "lone"], [("a", "b"), ("b", "a", 2)]),
        Network(["lone"], [], cycles=[]),
        Network([], []),
        Network(["n0", "n1"], [("n0", "n1"), ("n1", "n0")]).replace(
            nodes=[Node("n0", name="=a"), Node("n1", name="7.0")]
        ),
        with_new_fields(random_network(2), 2, shifts=True, lags=True, limits=True),
        Network(
            ["a", "b"],
            [Edge("b", "a", shift=7, source_offset=0.1)],
            balance="generators",
            doubts=["- Odd, no?"],
        ),
    ],
    ids=[
        "awkward",
        "rts24",
        "random",
        "parallel",
        "no edges",
        "empty",
        "mirrored",
        "version 2",
        "turned and doubted",
    ],
)
def test_a_network_reads_back_unchanged(network, suffix, tmp_path):
    write(network, tmp_path / f"a{suffix}")
    again = read(tmp_path / f"a{suffix}")
    assert again == network and again.doubts == network.doubts


def test_a_grids_case_is_kept_or_its_loss_is_told(tmp_path):
    network = grid.with_losses(gallery.load("ieee30"))
    write(network, tmp_path / "a.graphml")
    assert grid.with_losses(read(tmp_path / "a.graphml"), False) == grid.with_losses(network, False)
    with pytest.warns(UserWarning, match="not the grid case"):
        write(network, tmp_path / "a.csv")
    assert read(tmp_path / "a.csv") == network


@pytest.mark.parametrize("suffix", [suffix for suffix in NETWORK_SUFFIXES if suffix != ".m"])
def test_random_names_read_back_unchanged(suffix):
    rng = random.Random(0)
    pieces = [*"'\"=-#%/,;| .01u\\<&()\xa0", "Total", "from", "to", "n", "e+00", "_x005F_"]
    for _ in range(15 if suffix == ".xlsx" else 150):
        drawn = ("".join(rng.choices(pieces, k=rng.randint(1, 3))) for _ in range(6))
        names = list(dict.fromkeys(name for name in drawn if name.strip()))
        network = Network(names, list(nx.utils.pairwise(names)), name=names[0], slack=names[-1:])
        assert opened(f"a{suffix}", network_bytes(network, suffix)) == network, names


def test_networkx_reads_the_graphml(tmp_path):
    write(AWKWARD, tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert list(graph) == NAMES and graph.nodes["=1+1"]["p"] == 0.1 and graph.graph["gamma"] == 0.5
    assert graph.edges["=1+1", "<b>x</b>"]["weight"] == 1.234


@pytest.mark.parametrize("content", [AWKWARD, solve(AWKWARD)], ids=["network", "solutions"])
def test_no_name_becomes_a_formula(content, tmp_path):
    write(content, tmp_path / "a.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet.rows for cell in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "<b>x</b>"} <= {cell.value for cell in cells}
    write(content, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", encoding="utf-8-sig", newline="") as file:
        fields = {field for row in csv.reader(file) for field in row}
    assert {"'=1+1", "<b>x</b>"} <= fields and not any(field.startswith(tuple("=+@")) for field in fields)


def written(path):
    """The summary, and each phase by solution and node."""
    if path.suffix == ".json":
        document = json.loads(path.read_text())
        phases = {(i, n): v for i, s in enumerate(document["solutions"], 1) for n, v in s["theta"].items()}
        return (document["complete"], document["count"], document["listed"]), phases
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        summary, phases = (
            dict(book["Summary"].values),
            {row[:2]: row[2] for row in list(book["Phases"].values)[1:]},
        )
    else:
        rows = list(csv.DictReader(path.read_text().splitlines()))
        summary = {row["quantity"]: row["value"] for row in rows if not row["solution"]}
        phases = {
            (int(r["solution"]), r["node"]): float(r["value"]) for r in rows if r["quantity"] == "theta"
        }
    return (summary["complete"] == "yes", int(summary["count"]), int(summary["listed"])), phases


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_solutions_say_how_complete_they_are(suffix, tmp_path, monkeypatch):
    path, result = tmp_path / f"a{suffix}", solve(gallery.load("pentagon"))
    write(result, path)
    phases = {
        (i, node): theta
        for i, solution in enumerate(result.solutions, 1)
        for node, theta in zip(result.network.ids, solution.theta, strict=True)
    }
    assert written(path) == ((True, 3, 3), phases)
    write(solve(Network([Node("a", 2), Node("b", -2)], [("a", "b")])), path)
    assert written(path) == ((True, 0, 0), {})
    write(cut := solve(gallery.load("honeycomb-3x3"), max_cells=2), path)
    assert written(path)[0] == (False, cut.count, cut.count)
    monkeypatch.setattr("torusflow.formats.writing.MAX_WRITTEN_VALUES", 1000)
    write(solve(gallery.load("pentagon-chain-20")), path)
    assert written(path)[0] == (True, 3**20, 4)


def test_the_command_line_converts_and_writes_solutions(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in {"e.csv": text(EDGE_ROWS), "n.csv": text(NODE_ROWS), "c.m": CASE}.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert main(["convert", "e.csv", "all.xlsx", "--nodes", "n.csv", "--gamma", "1"]) == 0
    assert essence(read("all.xlsx")) == CLEAN and read("all.xlsx").gamma == 1
    assert main(["solve", "c.m", "--balance", "spread", "--output", "out.csv", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["count"] == 1 and "spread evenly" in err and "slack" not in err
    assert written(tmp_path / "out.csv")[0] == (True, 1, 1)
    for output in ("e.csv", "out.pdf", "missing/out.csv"):
        assert main(["solve", "e.csv", "--output", output]) == 2
    assert (tmp_path / "e.csv").read_text(encoding="utf-8") == text(EDGE_ROWS)


def test_paths_that_fail_give_clean_errors(tmp_path):
    with pytest.raises(InputError, match="Can't read"):
        read(tmp_path)
    with pytest.raises(InputError, match="Can't write"):
        write(AWKWARD, tmp_path / "missing" / "a.json")
