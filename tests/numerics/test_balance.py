"""The balance equations against sums taken edge by edge, and their Jacobian against differences."""

import math

import numpy as np
import pytest

import torusflow as tf
from torusflow.numerics import matrices
from torusflow.numerics.balance import BalanceEquations

PAIRS = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 0), (1, 0), (4, 5), (5, 6), (6, 4)]


def two_parts(lossy, balance="spread"):
    rng = np.random.default_rng(1)
    edges = [
        tf.Edge(str(a), str(b), rng.uniform(1, 3), shift=rng.uniform(-1, 1), lag=0.3 * rng.random() * lossy)
        for a, b in PAIRS
    ]
    nodes = [tf.Node(str(i), p) for i, p in enumerate([0.5, -0.25, 0, -0.25, 0.25, 0, -0.25, 0])]
    return tf.Network(nodes, edges, gamma=1.0, balance=balance)


NETWORKS = pytest.mark.parametrize("network", [two_parts(False, None), two_parts(False), two_parts(True)])
PHASES = np.random.default_rng(2).uniform(-3, 3, (5, 8))


@NETWORKS
@pytest.mark.parametrize("opened", [None, 3])
def test_the_mismatch_is_the_injection_and_the_share_of_the_losses_less_the_outflow(network, opened):
    equations = BalanceEquations(network)
    if opened is not None:
        equations = equations.with_closed(np.arange(len(PAIRS)) != opened)
    delta = network.law.angles(PHASES)
    for angles, found in zip(delta, equations.mismatch(delta), strict=True):
        outflow = np.zeros(8)
        for position, (edge, (a, b)) in enumerate(zip(network.edges, PAIRS, strict=True)):
            for node, angle in ((a, angles[position]), (b, -angles[position])):
                flow = edge.weight * (math.sin(angle - edge.lag) + math.sin(edge.lag))
                outflow[node] += flow * (position != opened)
        shared = np.repeat([outflow[:4].mean(), outflow[4:7].mean(), 0], [4, 3, 1])
        assert found == pytest.approx(network.injections + shared - outflow)
        assert equations.mismatch(angles) == pytest.approx(found)
    assert pytest.approx(equations.mismatch(delta)) == equations.mismatch_columns(delta).T


@NETWORKS
@pytest.mark.parametrize("continued", [False, True])
def test_the_jacobian_is_the_derivative_of_the_mismatch(network, continued):
    equations = BalanceEquations(network, reach=network.law.reach(1.0) if continued else None)
    delta, nudges = network.law.angles(PHASES[0]), 1e-6 * network.law.across(np.eye(8))
    differences = (equations.mismatch(delta - nudges) - equations.mismatch(delta + nudges)).T / 2e-6
    slopes = equations.slopes(delta)
    assert equations.shared_jacobian(slopes) == pytest.approx(differences, abs=1e-7)
    assert equations.sparse_jacobian(slopes).toarray() == pytest.approx(equations.jacobian(slopes))


@NETWORKS
@pytest.mark.parametrize("dense_up_to", [0, 100])
def test_a_step_takes_up_the_mismatch_and_holds_each_root(network, dense_up_to, monkeypatch):
    monkeypatch.setattr(matrices, "DENSE_UP_TO", dense_up_to)
    equations, delta = BalanceEquations(network), network.law.angles(PHASES)
    slopes, mismatch = equations.slopes(delta), equations.mismatch(delta)
    steps = equations.phase_step(slopes, mismatch)
    assert (equations.shared_jacobian(slopes) @ steps[..., None])[..., 0] == pytest.approx(mismatch)
    assert not steps[:, [0, 4, 7]].any()
    assert equations.phase_step(equations.slopes(delta[1]), mismatch)[1] == pytest.approx(steps[1])
    free = equations.free_solver(slopes, np.full(8, 9.0))(mismatch[..., None])
    assert ((equations.jacobian(slopes) + 9 * np.eye(8)) @ free)[..., 0] == pytest.approx(mismatch)


@pytest.mark.parametrize("dense_up_to", [0, 100])
def test_a_singular_state_spoils_only_its_own_step(dense_up_to, monkeypatch):
    monkeypatch.setattr(matrices, "DENSE_UP_TO", dense_up_to)
    equations, slopes = BalanceEquations(two_parts(False)), np.array([np.ones(9), np.zeros(9)])
    steps = equations.phase_step((slopes, slopes), np.tile(equations.p, (2, 1)))
    assert np.isfinite(steps[0]).all()
    assert np.isnan(steps[1, 1])
