import numpy as np
import pytest

from torusflow import Edge, Network
from torusflow.solver.lossless.block_cells import local_bases
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.rules import block_rules


@pytest.mark.parametrize("gamma", [1e-3, 0.7, None])
@pytest.mark.parametrize("function", ["sin", "linear", {"fourier": [1, -0.5]}, np.cbrt, lambda x: x**3])
def test_the_tables_enclose_each_flow_function_closely(function, gamma):
    edges = [
        Edge(0, 1, 1e-3, function),
        Edge(1, 2, 50, function),
        Edge(2, 0, 2, function),
        Edge(0, 2, 1, "linear"),
    ]
    network = Network(range(3), edges)
    problem = Problem(network, gamma or network.gamma_limit)
    block = problem.blocks[0]
    rules, bound = block_rules(block, local_bases(problem.basis)[0])
    delta = (problem.gamma + 1e-9) * np.linspace(-1, 1, 20_011)[:, None].repeat(3, axis=1)
    flow = block.functions.flow(delta)
    for q, given, wanted in (([0, 2, 4], delta, flow), ([6, 8, 10], flow, delta)):
        assert (np.abs(given) <= bound[q]).all()
        above = rules.table[(given * rules.table_scale[q] + rules.table_centre[q]).astype(int)]
        excess = above - wanted / rules.table_unit[q]
        assert excess.min() >= 0 and np.median(excess) < 0.005
