import subprocess
import sys

import pytest

from tests.formats.oversize import OVERSIZE, path, with_sheet
from tests.formats.samples import opened
from torusflow import LimitError


@pytest.mark.parametrize("name", OVERSIZE)
def test_input_past_a_limit_is_refused(name):
    make, words = OVERSIZE[name]
    with pytest.raises(LimitError, match=words):
        opened(name, make())


def test_a_network_at_the_limit_is_read():
    assert len(opened("a.csv", path(19_999)).nodes) == 20_000


def test_a_row_far_down_a_sheet_is_read():
    row = b'<row r="1048576"><c r="B1048576"><v>1</v></c><c r="C1048576"><v>2</v></c></row>'
    assert [edge.name for edge in opened("a.xlsx", with_sheet(row)).edges] == ["1–2"]


def test_importing_the_package_loads_no_library_of_a_format():
    code = "import sys, torusflow.gallery; print({'openpyxl', 'pypower'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
