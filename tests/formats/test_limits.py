import subprocess
import sys

import pytest

from tests.formats.oversize import OVERSIZE, path, sheet_rows, with_sheet
from tests.formats.samples import opened
from torusflow import LimitError


@pytest.mark.parametrize("name", OVERSIZE)
def test_input_past_a_limit_is_refused(name):
    make, words = OVERSIZE[name]
    with pytest.raises(LimitError, match=words):
        opened(name, make())


def test_a_network_at_the_limit_is_read():
    assert len(opened("a.csv", path(19_999)).nodes) == 20_000


def test_a_sheet_at_the_limit_is_read_with_its_total_and_footnote():
    rows = [("from", "to"), *((i, i + 1) for i in range(19_999)), (), ("Source: a survey",)]
    assert len(opened("a.xlsx", with_sheet(sheet_rows(rows))).nodes) == 20_000


def test_injections_below_the_edges_of_a_long_sheet_are_not_counted_as_nodes():
    size = 10_500
    edges, nodes = [(i, i + 1) for i in range(size - 1)], [(i, i + 0.5) for i in range(size)]
    rows = sheet_rows([("source", "target"), *edges, ("id", "p"), *nodes])
    assert len(opened("a.xlsx", with_sheet(rows)).nodes) == size


def test_a_row_far_down_a_sheet_is_read():
    row = b'<row r="1048576"><c r="B1048576"><v>1</v></c><c r="C1048576"><v>2</v></c></row>'
    assert [edge.name for edge in opened("a.xlsx", with_sheet(row)).edges] == ["1–2"]


def test_the_command_line_starts_without_the_libraries_that_few_runs_need():
    heavy = {"openpyxl", "pypower", "dash", "plotly", "numba", "scipy.optimize", "scipy.spatial"}
    code = f"import sys, torusflow.cli, torusflow.gallery; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
