import json
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import binomtest

from tests.support import ring
from torusflow import InputError, LimitError, Network, Node, gallery, solve, winding_vector, write
from torusflow.analysis import basins, corrupt, recall, sample_basins, simulate
from torusflow.analysis.dynamics import ensemble
from torusflow.analysis.dynamics.sampled_share import Frequency
from torusflow.cli import main
from torusflow.graph.shape import outflow
from torusflow.model.angles import wrap


def test_opposite_windings_have_equal_basins_on_a_ring():
    found = basins(ring(12), samples=10_000)
    by_winding = {basin.winding[0]: basin for basin in found.basins}
    assert sorted(by_winding) == [-2, -1, 0, 1, 2]
    for u in (1, 2):
        assert by_winding[u].low <= by_winding[-u].high and by_winding[-u].low <= by_winding[u].high
    assert by_winding[0].low > by_winding[1].high > by_winding[1].low > by_winding[2].high
    assert found.complete and sum(basin.count for basin in found.basins) == 10_000


def test_mirrored_starts_end_in_opposite_windings():
    starts = np.random.default_rng(0).uniform(-math.pi, math.pi, (300, 12))
    *_, (_, windings, _) = ensemble.Ensemble(ring(12)).settle(np.concatenate([starts, -starts]))
    assert windings.any() and (windings[:300] == -windings[300:]).all()


def test_linear_basins_are_the_cells_in_closed_form():
    # Without injections a linear edge of a ring never slips, so a start stays in its cell.
    triangle = Network(range(3), [(i, (i + 1) % 3, 1, "linear") for i in range(3)], gamma=3)
    for basin in basins(triangle, samples=3000).basins:
        assert basin.fraction == pytest.approx(3 / 4 if basin.winding == (0,) else 1 / 8, abs=0.02)


@pytest.mark.parametrize(("key", "end"), [("two-rings", 60), ("mixed-functions", 60), ("rts24-modified", 5)])
def test_each_start_ends_where_scipy_takes_it(key, end):
    network = gallery.load(key)
    size, sources, targets = len(network.nodes), network.sources, network.targets

    def kuramoto(_, theta):
        flows = network.functions.flow(wrap(theta[sources] - theta[targets]))
        return network.injections - outflow(size, sources, targets, flows)

    starts = np.random.default_rng(2).uniform(-math.pi, math.pi, (20, size))
    *_, (_, windings, _) = ensemble.Ensemble(network).settle(starts)
    ends = [solve_ivp(kuramoto, (0, end), start, "LSODA", rtol=1e-6).y[:, -1] for start in starts]
    assert list(map(tuple, windings.tolist())) == [winding_vector(network, theta) for theta in ends]


def test_starts_that_rest_beyond_gamma_are_other():
    wide, narrow = basins(ring(5), 500), basins(ring(5, gamma=1.2), 500)
    assert narrow.beyond == narrow.other.count == sum(basin.count for basin in wide.basins[1:]) > 0
    assert [basin.winding for basin in narrow.basins] == [(0,)]


def test_starts_that_never_lock_are_other():
    found = basins(Network([Node("a", 2), Node("b", -2)], [("a", "b")]), 20)
    assert (found.basins, found.unlocked, found.other.fraction, found.complete) == ((), 20, 1, True)


def test_the_seed_fixes_the_answer():
    first, again, other = (basins(ring(9), 300, seed).basins for seed in (4, 4, 5))
    assert first == again != other


def test_sampling_that_is_cut_short_says_so(monkeypatch):
    assert "time limit" in basins(ring(12), time_limit=1e-9).reason
    monkeypatch.setattr("torusflow.progress.REPORT_EVERY", 0)
    monkeypatch.setattr(ensemble, "MAX_STEPS", 5)
    *partial, found = sample_basins(ring(12), 50)
    assert partial and not any(part.complete for part in partial)
    assert found.undecided and "neither settled" in found.reason


@pytest.mark.parametrize("count", [0, 1, 17, 40])
def test_intervals_are_wilsons(count):
    share = Frequency(count, 40)
    assert (share.low, share.high) == pytest.approx(binomtest(count, 40).proportion_ci(method="wilson"))


def test_recall_falls_from_one_to_the_basin_as_noise_grows():
    chain = gallery.load("pentagon-chain-2")
    pattern = solve(chain).solutions.find([0, 1])
    clean, noisy, lost = recall(pattern, [0, 0.5, 20], samples=1000).rates
    basin = next(basin for basin in basins(chain, 1000).basins if basin.winding == pattern.winding)
    assert clean.fraction == clean.digits == 1 > noisy.high > noisy.low > lost.high
    assert lost.low <= basin.high and basin.low <= lost.high
    assert noisy.digits > noisy.fraction
    assert simulate(chain, corrupt(pattern, 0.1, seed=3)).outcome.solution.winding == pattern.winding


def test_bad_sampling_parameters_get_a_message():
    pattern = solve(ring(5)).solutions[0]
    with pytest.raises(LimitError, match="1,000,000"):
        basins(ring(5), 10**7)
    with pytest.raises(InputError, match="noise is -1"):
        recall(pattern, [-1])
    with pytest.raises(InputError, match="one of the solutions"):
        recall([0, 1])


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "ring.json")
    write(ring(5), path)
    assert main(["basins", path, "--samples", "400", "--seed", "3", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["cycles"] == [["1", "2", "3", "4", "5"]] and answer["other"] == 0
    assert [b["fraction"] for b in answer["basins"]] == [b.fraction for b in basins(ring(5), 400, 3).basins]
    assert all(b["low"] < b["fraction"] < b["high"] and len(b["winding"]) == 1 for b in answer["basins"])
    assert main(["basins", path, "--gamma", "70deg"]) == 0
    assert "at rest beyond γ" in capsys.readouterr().out
    assert main(["basins", path, "--samples", "0"]) == 2
    assert main(["basins", path, "--time-limit", "1e-9"]) == 3
