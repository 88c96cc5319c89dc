"""A second solver that shares no code with the first: `fsolve` in every cell of a fundamental basis."""

import itertools

import networkx as nx
import numpy as np
from scipy.optimize import fsolve


def formula(function):
    """h written out afresh, or a Python callable as it was given."""
    if hasattr(function, "coefficients"):
        return lambda x: sum(b * np.sin(k * x) for k, b in enumerate(function.coefficients, 1))
    return np.vectorize(function.function) if hasattr(function, "function") else lambda x: x


def incidence(network):
    matrix = np.zeros((len(network.nodes), len(network.edges)))
    for column, edge in enumerate(network.edges):
        matrix[network.index[edge.source], column], matrix[network.index[edge.target], column] = 1, -1
    return matrix


def edge_angles(network, theta):
    return np.angle(np.exp(1j * (np.asarray(theta) @ incidence(network))))


def flow_law(network):
    """The function from the edges' angles to their flows."""
    kinds = {edge.function for edge in network.edges}
    laws = [(formula(h), np.array([e.weight * (e.function == h) for e in network.edges])) for h in kinds]
    return lambda delta: sum(weights * h(delta) for h, weights in laws)


def turns(network, theta, cycle):
    phases = np.array([theta[network.index[node]] for node in cycle])
    return np.angle(np.exp(1j * (np.roll(phases, -1) - phases))).sum() / (2 * np.pi)


def brute_force(network):
    """The edge angles of every solution of a connected network."""
    matrix, gamma, flows = incidence(network), network.gamma, flow_law(network)
    graph = nx.MultiGraph()
    graph.add_edges_from((edge.source, edge.target, i, {}) for i, edge in enumerate(network.edges))
    tree = nx.minimum_spanning_tree(graph)
    kept = {i for _, _, i in tree.edges}
    chords = {i: nx.shortest_path_length(tree, a, b) + 1 for a, b, i in graph.edges if i not in kept}
    reach = [int(length * gamma / (2 * np.pi) + 1e-9) for length in chords.values()]
    found = []
    for whole_turns in itertools.product(*(range(-r, r + 1) for r in reach)):
        offset = np.zeros(len(network.edges))
        offset[list(chords)] = 2 * np.pi * np.array(whole_turns)

        def mismatch(theta, offset=offset):
            delta = theta @ matrix[1:] + offset
            inside = np.clip(delta, -gamma, gamma)
            return matrix[1:] @ (flows(inside) + network.weights * (delta - inside)) - network.injections[1:]

        theta = _root(mismatch, np.linalg.lstsq(matrix[1:].T, -offset)[0])
        delta = theta @ matrix[1:] + offset
        if np.abs(delta).max() <= gamma + 1e-9:
            found.append(delta)
    return found


def _root(mismatch, start):
    """`fsolve` can stall where a function is flat, so it gets several tries."""
    rng = np.random.default_rng(0)
    for _ in range(20):
        theta = fsolve(mismatch, start + 0.1 * rng.normal(size=len(start)), xtol=1e-13, full_output=True)[0]
        if np.abs(mismatch(theta)).max() < 1e-10:
            return theta
    raise AssertionError("the reference solver did not converge")


def assert_solves(result):
    """Check every solution from its phases alone: balance, limit and winding vector."""
    network = result.network
    for solution in result.solutions:
        delta = edge_angles(network, solution.theta)
        assert np.abs(delta).max() <= result.gamma + 1e-8
        np.testing.assert_allclose(
            incidence(network) @ flow_law(network)(delta), network.injections, atol=1e-7
        )
        windings = [turns(network, solution.theta, cycle) for cycle in result.cycles]
        np.testing.assert_allclose(windings, solution.winding, atol=1e-9)


def assert_same_solutions(result, angles):
    assert result.complete
    assert result.count == len(angles)
    for delta in angles:
        assert min(np.abs(solution.angles - delta).max() for solution in result.solutions) < 1e-6
