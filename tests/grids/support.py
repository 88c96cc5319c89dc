"""Cases as text, and the flows that other tools find."""

import importlib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from pypower.ppoption import ppoption
from pypower.runpf import runpf

from torusflow import search
from torusflow.formats.grids.matpower.case import read_matpower

DATA = Path(__file__).parents[1] / "data" / "grids"


def pypower_case(name):
    tables = getattr(importlib.import_module(f"pypower.{name}"), name)()
    return {"baseMVA": tables["baseMVA"], "version": "2"} | {
        key: tables[key].astype(float) for key in ("bus", "gen", "branch")
    }


def case_text(tables):
    blocks = (
        f"mpc.{name} = [\n"
        + "".join(" ".join(map(repr, row)) + ";\n" for row in tables[name].tolist())
        + "];\n"
        for name in ("bus", "gen", "branch")
    )
    return f"mpc.baseMVA = {tables['baseMVA']};\n" + "".join(blocks)


def network_of(tables):
    return read_matpower(case_text(tables))


def pypower_flow(tables):
    flow, converged = runpf(tables, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-9, PF_MAX_IT=30))
    assert converged
    return flow


def operating_solution(network):
    """The first that the search finds, which winds least."""
    return next(result for result in search(network) if result.count).solutions[0]


def end_flows(rows):
    """What leaves for each neighbour, from rows of source, target and what leaves each of them."""
    flows = Counter()
    for source, target, first, second in rows:
        flows[str(source), str(target)] += first
        flows[str(target), str(source)] += second
    return dict(flows)


def megawatts(solution):
    network = solution.network
    ends = zip(network.edges, solution.flows, solution.target_flows, strict=True)
    return end_flows((e.source, e.target, a * network.base_mva, b * network.base_mva) for e, a, b in ends)


def linear_megawatts(network):
    """The flows in the linear limit, at a voltage of 1 if the network has no other."""
    edges = [edge.replace(function="linear", max_angle=None) for edge in network.edges]
    return megawatts(operating_solution(network.replace(edges=edges)))


def assert_same_angles(solution, degrees, tolerance=1e-6):
    """`degrees` is by id, and may lack some nodes."""
    pairs = [
        (theta, degrees[name])
        for name, theta in zip(solution.network.ids, solution.theta, strict=True)
        if name in degrees
    ]
    turns = np.exp(1j * np.array([ours - np.radians(theirs) for ours, theirs in pairs]))
    assert len(pairs) > 1 and np.angle(turns / turns[0]) == pytest.approx(0, abs=tolerance)
