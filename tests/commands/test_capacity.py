"""`torusflow capacity`."""

import json

import pytest

from torusflow import gallery, write
from torusflow.cli import main


@pytest.fixture
def capacity(tmp_path, capsys):
    def run(key, *words):
        write(gallery.load(key), tmp_path / "network.json")
        return main(["capacity", str(tmp_path / "network.json"), *words]), *capsys.readouterr()

    return run


def test_json(capacity):
    code, out, _ = capacity("ring12-asymmetric", "--gamma", "pi/2", "--json")
    document = json.loads(out)
    assert (code, document["complete"], len(document["cycles"]), document["count"]) == (0, True, 1, 7)
    assert document["cells"][0] | {"binding": None} == {
        "winding": [1],
        "ranges": [[0, pytest.approx(1.939693, abs=1e-6)]],
        "capacity": pytest.approx(1.939693, abs=1e-6),
        "binding": None,
    }
    assert {"source": "1", "target": "2"} in document["cells"][0]["binding"]


def test_table(capacity):
    code, out, _ = capacity("rts24-modified")
    assert code == 0 and "2 cells" in out and "0.9467 to 1.676" in out and "3–24" in out


def test_nothing_to_scale(capacity):
    assert "nothing to scale" in capacity("pentagon")[1]
    code, out, error = capacity("pentagon", "--json")
    assert (code, json.loads(out)["cells"], json.loads(out)["scalable"]) == (0, [], False)
    assert "nothing to scale" in error


def test_a_short_list_a_short_search_and_bad_input(capacity):
    assert "Listed 2 of 5 cells" in capacity("ring12-asymmetric", "--limit", "2")[2]
    code, out, error = capacity("rts24-modified", "--time-limit", "1e-9", "--json")
    assert (code, json.loads(out)["complete"]) == (3, False) and "Incomplete" in error
    code, _, error = capacity("pentagon", "--gamma", "2")
    assert code == 2 and "too large" in error
