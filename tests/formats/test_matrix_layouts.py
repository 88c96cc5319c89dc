"""Spreadsheets are told apart by their whole shape, and what we export reopens or says what it is."""

import numpy as np
import pytest

from tests.formats.samples import essence, opened, report, text, workbook
from tests.grids.support import DATA
from torusflow import InputError, Network, gallery, read, solve, write
from torusflow.formats.reading import File, read_files

SHEETS = DATA.parent / "misread" / "sheets"


def ring_weights(network):
    weights, ids = essence(network)[1], network.ids
    assert len(weights) == len(ids) and not network.doubts
    return [weights[frozenset(pair)] for pair in zip(ids, (*ids[1:], ids[0]), strict=True)]


@pytest.mark.parametrize("name", ["upper.xlsx", "upper.csv", "lower.xlsx", "bus.xlsx", "total.xlsx"])
def test_the_ring_of_seven(name):
    assert ring_weights(read(SHEETS / f"r7_{name}")) == [1, 2, 3, 1, 2, 3, 1]


def test_the_other_sheets():
    assert (
        ring_weights(read(SHEETS / "matrix_pqrs.csv"))
        == ring_weights(read(SHEETS / "matrix_V.csv"))
        == [1, 3, 4, 2]
    )
    assert essence(read(SHEETS / "row_index_beside_ids"))[0] == {"1": 0.9, "2": -0.4, "3": -0.3, "4": -0.2}
    with pytest.raises(InputError, match="can mean 1100 or"):
        read(SHEETS / "thousands.csv")


def labelled(matrix, labels, corner="", extra=()):
    rows = [[corner, *labels], *([label, *row] for label, row in zip(labels, matrix.tolist(), strict=True))]
    return [[*row, *cell] for row, cell in zip(rows, extra or [()] * len(rows), strict=True)]


def masked(matrix, keep):
    return [
        [value if keep(i, j) else "" for j, value in enumerate(row)] for i, row in enumerate(matrix.tolist())
    ]


def with_totals(matrix, labels, word):
    sums = np.c_[np.r_[matrix, [matrix.sum(0)]], np.r_[matrix.sum(1), matrix.sum()]]
    return labelled(sums, [*labels, word])


def names(matrix, pattern):
    return [pattern.format(i + 1) for i in range(len(matrix))]


LAYOUTS = {
    "plain": lambda m: m.tolist(),
    "upper": lambda m: masked(m, lambda i, j: i < j),
    "lower": lambda m: masked(m, lambda i, j: i > j),
    "upper with its diagonal": lambda m: masked(m, lambda i, j: i <= j),
    "lower with its diagonal": lambda m: masked(m, lambda i, j: i >= j),
    "upper with blanks for zeros": lambda m: masked(m, lambda i, j: i < j and m[i, j]),
    "titled upper": lambda m: [["Couplings"], *masked(m, lambda i, j: i < j)],
    "buses": lambda m: labelled(m, names(m, "Bus {}")),
    "nodes": lambda m: labelled(m, names(m, "node{}"), "id"),
    "letters": lambda m: labelled(m, list("PQRSXYUVW"[: len(m)]), "Node"),
    "labelled upper": lambda m: labelled(
        np.array(masked(m, lambda i, j: i < j), dtype=object), names(m, "Bus {}")
    ),
    "total": lambda m: with_totals(m, names(m, "n{}"), "Total"),
    "margins": lambda m: with_totals(m, names(m, "n{}"), "All"),
    "remarks": lambda m: labelled(m, names(m, "n{}"), extra=[["Remarks"], *[["checked"]] * len(m)]),
    "R": lambda m: [["", *names(m, "V{}")], *labelled(m, names(m, "{}"))[1:]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_networks_read_back_from_every_layout(layout):
    rng = np.random.default_rng(7)
    for trial in range(24):
        size = int(rng.integers(4, 10))
        weights = np.ones((size, size)) if trial % 3 == 0 else rng.integers(1, 40, (size, size)) / 4
        upper = np.triu(weights * ((rng.random((size, size)) < 0.3) | np.eye(size, k=1, dtype=bool)), 1)
        upper[0, -1] = weights[0, -1]
        rows = LAYOUTS[layout](upper + upper.T)
        files = [
            ("a.csv", text(rows)),
            ("a.csv", text(rows, ";", ",").replace("\n", "\r\n").encode("utf-8-sig")),
            ("a.txt", text(rows, "\t").encode("utf-16")),
            ("a.xlsx", workbook(Sheet=[[cell if cell != "" else None for cell in row] for row in rows])),
        ]
        network = opened(*files[trial % 4])
        found = np.zeros((size, size))
        found[np.minimum(network.sources, network.targets), np.maximum(network.sources, network.targets)] = (
            network.weights
        )
        assert len(network.nodes) == size and (found == upper).all() and not network.doubts, trial


def test_a_triangle_that_could_be_either_is_a_question():
    with pytest.raises(InputError, match=r"3 nodes with .* or 4 nodes"):
        opened("a.csv", "1,2,3\n,4,5\n,,6\n")


def test_a_gap_or_a_bad_cell_does_not_hide_a_matrix():
    upper = (SHEETS / "r7_upper.csv").read_text()
    assert ring_weights(opened("a.csv", upper.replace(",,,3", "\n,,,3", 1))) == [1, 2, 3, 1, 2, 3, 1]
    for bad in (
        upper.replace(",1,", ",#REF!,", 1),
        (SHEETS / "matrix_V.csv").read_text().replace("0,1,0", "0,#REF!,0"),
    ):
        with pytest.raises(InputError, match="An entry is '#REF!'"):
            opened("a.csv", bad)


def test_columns_and_tables_beside_a_matrix():
    matrix = ",a,b,c,{}\na,0,1,2,0.5\nb,1,0,3,-0.5\nc,2,3,0,0\n"
    assert essence(opened("a.csv", matrix.format("p")))[0] == {"a": 0.5, "b": -0.5, "c": 0}
    assert "column 'd' beside the matrix" in opened("a.csv", matrix.format("d")).doubts[0].text
    both = [
        File("edges.csv", b"source,target\nP,Q\nQ,R\n"),
        File("m.csv", (SHEETS / "matrix_pqrs.csv").read_bytes()),
    ]
    assert "m.csv has an adjacency matrix, which was not read" in read_files(both).doubts[0].text


def test_a_bare_injection_on_a_grid_in_megawatts():
    network = read_files([File("p.csv", b"id,p\n2,50\n")], base=gallery.load("ieee14"))
    assert essence(network)[0]["2"] == 0.5 and "took it as MW" in str(network.doubts)


def test_the_studios_table_of_edges_has_no_shifts():
    header = "Source,Target,Weight,Function,Own angle limit (°),Angle (°),Flow,Loading (%)"
    network = opened("Edges.csv", f"{header}\n1,2,2,sin,90,14.5,0.5,25\n2,3,1,sin,,30,0.5,50\n")
    assert [(edge.shift, edge.max_angle) for edge in network.edges] == [(0, np.pi / 2), (0, None)]
    assert "table of results" in network.doubts[0].text


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_exported_solutions_say_what_they_are(suffix, tmp_path):
    write(solve(gallery.load("lossy-ring")), tmp_path / f"solutions{suffix}")
    with pytest.raises(InputError, match="solutions"):
        read(tmp_path / f"solutions{suffix}")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx", ".graphml"])
def test_a_field_is_kept_wherever_the_nodes_have_moved(suffix, tmp_path):
    array = gallery.load("square-array-3")
    tangled = array.replace(nodes=[array.nodes[0].replace(x=900, y=900), *array.nodes[1:]])
    write(tangled, tmp_path / f"array{suffix}")
    network = read(tmp_path / f"array{suffix}")
    assert network == tangled and solve(network).count == 10 and "Ignored" not in report(network)
    assert Network.from_networkx(tangled.to_networkx()) == tangled
