"""“Complete” means proved, also where a network barely has its solution."""

from pathlib import Path

import numpy as np
import pytest

from tests.support import random_network, with_injections
from torusflow import analysis, gallery, read, solve

FILES = Path(__file__).parents[1] / "data" / "numerics"


def test_a_narrow_range_of_loads_is_found():
    assert analysis.capacities(read(FILES / "narrow_range.json")).capacity == pytest.approx(1.004, abs=1e-3)


@pytest.mark.parametrize("name", ["wide_weights", "lossy_at_reach"])
def test_the_one_solution_is_listed_and_can_be_read(name):
    result = solve(read(FILES / f"{name}.json"))
    assert result.complete and [len(solution.theta) for solution in result.solutions] == [
        len(result.network.nodes)
    ]


def test_a_cell_that_is_hard_to_converge_in_is_decided():
    assert solve(read(FILES / "lossy_undecided.json")).complete


@pytest.mark.parametrize("kind", ["ratings", "weights", "lags"])
def test_drawn_phases_are_found_or_the_result_says_that_it_is_incomplete(kind):
    complete = 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        network = gallery.load("honeycomb-2x2") if kind == "weights" else random_network(seed)
        size, count = len(network.nodes), len(network.edges)
        theta = rng.uniform(-0.3, 0.3, size)
        angles = theta[network.sources] - theta[network.targets]
        weights = 10 ** rng.uniform(-6, 6, count) if kind == "weights" else network.weights
        lags = rng.uniform(0, 0.95, count) if kind == "lags" else np.zeros(count)
        leaving, arriving = (weights * (np.sin(sign * angles - lags) + np.sin(lags)) for sign in (1, -1))
        ratings = np.abs(leaving) * (1 + 1e-9) if kind == "ratings" else [None] * count
        edges = [
            edge.replace(weight=w, lag=lag, rating=r)
            for edge, w, lag, r in zip(network.edges, weights, lags, ratings, strict=True)
        ]
        p = np.bincount(network.sources, leaving, size) + np.bincount(network.targets, arriving, size)
        posed = with_injections(
            network.replace(edges=edges, balance="slack", max_loading=1 if kind == "ratings" else None),
            dict(zip(network.ids, p, strict=True)),
        )
        result = solve(posed)
        windings = [solution.winding for solution in result.solutions if solution.theta.size]
        assert not result.complete or (0,) * len(result.cycles) in windings, seed
        complete += result.complete
    assert complete >= 20
