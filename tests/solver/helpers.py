"""What the tests of the search share."""

import itertools
import math
import time
from types import SimpleNamespace

import networkx as nx

from torusflow import Network, progress
from torusflow.solver.lossless import linear_model, tree
from torusflow.solver.scheduling import part


def endless():
    """A honeycomb with more solutions than any machine can list."""
    return Network.from_networkx(nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(9, 9)))


def tick(monkeypatch):
    """Give the search a clock that moves 4 ms whenever it is read, whatever the machine's speed."""
    clock = SimpleNamespace(monotonic=(step / 250 for step in itertools.count()).__next__, sleep=time.sleep)
    monkeypatch.setenv("TORUSFLOW_WORKERS", "1")
    for module in (progress, part):
        monkeypatch.setattr(module, "time", clock)


# Small networks are mostly solved outright, which would leave the pruning untested. Each of these
# forces one way of pruning on every box.
PRUNING = {
    "shaving alone": {"SHAVE_FROM": 0, "sieve": False},
    "the sieve at the root": {"SHAVE_FROM": math.inf, "SIEVE_BELOW": math.inf},
    "shaving, branching and small sieves": {"SHAVE_FROM": 0, "SIEVE_BELOW": 150},
}


def prune_everything(monkeypatch, way="shaving, branching and small sieves"):
    monkeypatch.setattr(part, "PRUNE_FROM", 0)
    for name, value in ({"SOLVE_BELOW": 0, "UNSHAVED_BELOW": 0} | PRUNING[way]).items():
        if name == "sieve":
            monkeypatch.setattr(linear_model, "MAX_LINKS", 0)
        else:
            monkeypatch.setattr(tree, name, value)
