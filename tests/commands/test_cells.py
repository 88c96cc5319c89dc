"""`torusflow cells`."""

import json

import pytest

from torusflow import Node, gallery, write
from torusflow.cli import main


@pytest.fixture
def cells(tmp_path, capsys):
    def run(network, *words):
        write(network, tmp_path / "network.json")
        return main(["cells", str(tmp_path / "network.json"), *words]), *capsys.readouterr()

    return run


def test_json_whatever_gamma_and_the_injections_are(cells):
    triangle = gallery.load("triangle")
    unbalanced = triangle.replace(nodes=(Node(triangle.ids[0], 3.0), *triangle.nodes[1:]))
    code, out, _ = cells(unbalanced, "--json", "--gamma", "3")
    document = json.loads(out)
    assert (code, document["exact"], document["cycles"]) == (0, True, [list(triangle.ids)])
    assert [(c["winding"], c["fraction"]) for c in document["cells"]] == [
        ([0], 0.75),
        ([1], 0.125),
        ([-1], 0.125),
    ]


def test_a_table_says_that_it_is_sampled_and_cut_short(cells):
    code, out, err = cells(gallery.load("two-rings"), "--limit", "3", "--samples", "1000")
    assert code == 3 and "Incomplete" in err
    assert "sampled from 1,000 points" in out and "95% interval" in out


def test_a_bad_limit_is_bad_input(cells):
    code, _, err = cells(gallery.load("triangle"), "--limit", "-1")
    assert code == 2 and "0 or more" in err
