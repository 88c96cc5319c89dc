import dataclasses
import json

import numpy as np
import pytest

from torusflow import Network, Node, gallery, solve
from torusflow.solver.results.result import Effort
from torusflow.solver.snapshots import restore, snapshot


def carried(result):
    return restore(result.network, json.loads(json.dumps(snapshot(result))))


@pytest.mark.parametrize(
    "network",
    [
        gallery.load("pentagon-chain-4"),
        gallery.load("k4-subdivided"),
        Network([Node("a", 0.5), Node("b", -0.5)], [("a", "b")]),
        Network([Node("a", 2), Node("b", -2)], [("a", "b")]),
    ],
)
def test_a_result_survives_json(network):
    result = solve(network)
    copy = carried(result)
    assert (copy.count, copy.complete, copy.effort) == (result.count, result.complete, result.effort)
    for ours, theirs in zip(copy.solutions, result.solutions, strict=True):
        assert ours.winding == theirs.winding
        assert np.allclose(ours.angles, theirs.angles)


def test_an_incomplete_result_with_a_huge_box_survives_json():
    result = solve(gallery.load("pentagon"), max_cells=1)
    copy = carried(dataclasses.replace(result, effort=Effort(3**20_000)))
    assert (copy.complete, copy.reason, copy.effort.candidates) == (False, result.reason, 3**20_000)
