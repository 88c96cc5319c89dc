"""What a search gives before it is done: the least stressed solutions, and the γ up to which they are all."""

import itertools
import json
import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.solver.helpers import endless, tick
from tests.support import ring
from torusflow import Status, gallery, search, solve
from torusflow.progress import last
from torusflow.solver import BlockCells, Problem
from torusflow.solver.lossless import tree
from torusflow.solver.lossless.space import BlockSpace
from torusflow.solver.lossy import tree as lossy_tree
from torusflow.solver.pruning import compiled
from torusflow.solver.results.stress_order import StressOrder
from torusflow.solver.scheduling import ladder, part, schedule, walk
from torusflow.solver.scheduling.space import Settled
from torusflow.solver.searching import least_stressed
from torusflow.solver.snapshots import restore, snapshot


@pytest.fixture
def slow(monkeypatch):
    """By this clock even a small search is long, so that it climbs and walks."""
    assert compiled.warm_up()
    tick(monkeypatch)
    monkeypatch.setattr(tree, "SIEVE_BELOW", 2000)
    monkeypatch.setattr(part, "PRUNE_FROM", 0)
    monkeypatch.setattr(lossy_tree.LossyTree, "_is_small", lambda self, box: self._size(box) <= 1)
    monkeypatch.setattr(schedule, "LONG_SECONDS", 0)
    monkeypatch.setattr(schedule, "FAIR_TRY_SECONDS", 0)
    monkeypatch.setattr(schedule, "SECONDS_TO_GO", 0)
    monkeypatch.setattr(schedule, "WILL_FINISH", schedule.MAY_FINISH)


def stresses(result):
    return {solution.winding: solution.largest_angle for solution in result.solutions}


def shifted():
    network = gallery.load("honeycomb-3x3")
    edges, nodes = list(network.edges), list(network.nodes)
    edges[3], edges[20] = edges[3].replace(shift=2.5), edges[20].replace(shift=-7, max_angle=1.2)
    edges.append(edges[10].replace(shift=0.3, weight=0.4))
    nodes[0], nodes[9] = nodes[0].replace(p=0.1), nodes[9].replace(p=-0.1)
    return network.replace(nodes=nodes, edges=edges)


def lossy():
    network = gallery.load("honeycomb-2x2")
    return network.replace(edges=[edge.replace(lag=0.02) for edge in network.edges], balance="spread")


@pytest.mark.parametrize(
    "network", [gallery.load("honeycomb-3x3"), shifted(), lossy()], ids=["ideal", "shifted", "lossy"]
)
def test_every_report_is_complete_as_far_as_it_says(network, slow):
    *reports, answer = search(network, time_limit=1e6)
    everything = stresses(answer)
    assert answer.complete and answer.complete_up_to == answer.gamma and len(everything) == answer.count
    assert answer.effort.ruled_out + answer.effort.solved == answer.effort.candidates
    by_claim = {report.complete_up_to: report for report in reversed(reports) if report.complete_up_to}
    assert len(by_claim) > 3 and max(by_claim) > sorted(everything.values())[1]
    for up_to, report in by_claim.items():
        found = stresses(report)
        assert {u for u, angle in everything.items() if angle <= up_to} <= set(found) <= set(everything)
        assert all(a <= b + 1e-9 for a, b in itertools.pairwise(found.values()))
        assert f"complete up to γ = {math.floor(10 * math.degrees(up_to)) / 10:g}°" in report.reason


def test_a_search_that_is_cut_short_keeps_its_claim_through_a_snapshot_and_a_stop(slow):
    running = next(
        report for report in search(endless(), time_limit=1e6) if report.complete_up_to and report.count > 2
    )
    copy = restore(running.network, json.loads(json.dumps(snapshot(running))))
    assert copy.complete_up_to == running.complete_up_to and list(stresses(copy)) == list(stresses(running))
    assert "Stop. The list is complete up to γ" in copy.ended(Status.STOPPED, "Stop.").reason
    assert copy.solutions.position(copy.solutions[2].winding) == 2
    assert replace(solve(ring(5)), complete=False).complete_up_to is None


def test_a_rung_with_an_undecided_cell_proves_nothing(slow, monkeypatch):
    enter = ladder.Rung._enter
    monkeypatch.setattr(
        ladder.Rung, "_enter", lambda rung, number, _, *rest: enter(rung, number, Settled(undecided=1), *rest)
    )
    assert solve(endless(), time_limit=2).complete_up_to is None


@pytest.mark.parametrize("count", [1, 2, 20])
def test_the_least_stressed_are_those_of_the_whole_list(count, slow):
    network = shifted()
    expected = sorted(stresses(solve(network, time_limit=1e6)).values())[:count]
    result = last(least_stressed(network, count, time_limit=1e6))
    assert result.status is Status.WORK_LIMIT and result.complete_up_to >= expected[-1] - 1e-9
    assert [solution.largest_angle for solution in result.solutions[:count]] == pytest.approx(expected)


def test_with_losses_a_long_search_finds_what_a_plain_one_does(slow):
    # A budget of cells turns the ladder, the walk and the executor off.
    plain = stresses(solve(lossy(), time_limit=1e6, max_cells=10**6))
    assert len(plain) > 10 and list(stresses(solve(lossy(), time_limit=1e6))) == list(plain)
    with ThreadPoolExecutor(1) as pool:
        shared = solve(lossy(), time_limit=1e6, executor=pool)
    assert shared.complete and list(stresses(shared)) == list(plain)
    first, second, *_ = last(least_stressed(lossy(), 2, time_limit=1e6)).solutions
    assert [first.largest_angle, second.largest_angle] == pytest.approx(sorted(plain.values())[:2])


def neighbours(solution):
    """The windings that a walk finds from this solution alone."""
    problem, settled = Problem(solution.network), Settled()
    steps = walk.Walk(BlockSpace(BlockCells.of(problem, 0), "newton"))
    steps.visit(problem.links.angles(solution.theta)[problem.graph.blocks[0].links])
    while steps:
        list(steps.step(settled))
    return [found.winding for found in settled.found]


def test_the_walk_finds_the_solutions_one_move_away():
    result = solve(gallery.load("honeycomb-3x3"))
    turns = [sum(map(abs, winding)) for winding in neighbours(result.solutions[0])]
    single = [u for u in stresses(result) if sum(map(abs, u)) == 1]
    assert turns.count(1) == len(single) > 0 and set(turns) <= {1, 2}
    assert set(neighbours(solve(ring(12)).solutions.find([1]))) == {(0,), (2,)}


def test_the_order_by_stress_is_that_of_sorting_the_whole_product():
    rng = random.Random(0)
    angles = [[rng.choice([0.5, 1.0, rng.random()]) for _ in range(size)] for size in (3, 1, 4, 2)]
    worst = [max(choice) for choice in itertools.product(*reversed(angles))]
    order = StressOrder(angles)
    assert sorted(order[i] for i in range(24)) == list(range(24))
    assert [worst[order[i]] for i in range(24)] == sorted(worst)
    assert [order.position(order[i]) for i in range(24)] == list(range(24))
