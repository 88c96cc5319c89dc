"""Figures that the lessons state, against the solver. Each is looked up in the lesson's text too."""

import math

import networkx as nx
import pytest

from tests.lesson_answers import WOUND_GRID
from torusflow import Network, analysis, gallery, geometry, solve
from torusflow.teaching import catalog
from torusflow.teaching.lesson import key_of
from torusflow.teaching.measures import Probe
from torusflow.teaching.scenes import State


class Text:
    def __init__(self, key):
        self.lesson = catalog.find(key)
        path = next(path for path in catalog.files() if key_of(path) == key)
        self.words = " ".join(path.read_text(encoding="utf-8").split())

    def says(self, *phrases):
        for phrase in phrases:
            assert phrase in self.words

    def network(self, step):
        return self.lesson.steps[step - 1].scene.state.network


def degrees(solution):
    return math.degrees(solution.largest_angle)


def ranges(network):
    return {cell.winding: cell.ranges[0] for cell in Probe(State(network, {})).capacities.cells}


def test_phases_and_trees():
    text = Text("phases-and-flows")
    weak, strong = solve(text.network(2)).solutions[0].angles
    assert strong < weak / 2
    text = Text("trees")
    tree = text.network(2)
    text.says(f"1 / 0.9 ≈ {ranges(tree)[()][1]:.2f}")
    assert [tree.edges[edge].name for edge in analysis.capacities(tree).cells[0].binding] == ["A–B"]
    text.says(f"five gaps of {degrees(solve(text.network(3)).solutions[1]):.0f}°")


def test_winding_and_cells():
    assert [solve(gallery.load(f"ring-{n}"), math.radians(89.9)).count for n in (3, 4, 5)] == [1, 1, 3]
    text = Text("cells")
    assert [cell.share.fraction for cell in geometry.winding_cells(text.network(2)).cells] == [
        0.75,
        1 / 8,
        1 / 8,
    ]
    found = geometry.winding_cells(text.network(3))
    assert (found.bound, found.count) == (9, 7)
    text.says("Each corner takes 1/8", "nine vectors", "only seven cells")
    text = Text("one-solution-a-cell")
    assert solve(text.network(1)).count == 5
    text.says("the five solutions", f"all {len(text.network(1).edges)} flows")


def test_loop_flows():
    text = Text("loop-flows")
    wound = solve(text.network(1)).solutions.find([1])
    text.says(f"an angle of {degrees(wound):.0f}° and carries sin 30° = {-wound.flows[0]:.1f}")
    wound = solve(text.network(2)).solutions.find([1])
    assert abs(wound.cut_flows) == pytest.approx(0.5)
    text.says(f"0.5 + {abs(wound.cycle_flows[0]):.2f}")
    loops = [solve(text.network(3)).solutions.find([u]).loop_flows[0] for u in (1, 2, 3)]
    text.says("The loop flows are {:.0f}, {:.1f} and {:.0f}".format(*loops))


def test_finding_them_all():
    text = Text("finding-them-all")
    result = solve(text.network(1))
    assert [len(cycle) for cycle in result.cycles] == [7, 7]
    low, high = (degrees(result.solutions.find([u, 0])) for u in (-1, 1))
    text.says(f"3 × 3 = {result.bound}", f"about {low:.0f}° and {high:.0f}°", "one angle at 120°")
    step = text.lesson.steps[2]
    lane = Probe(step.scene.state).newton_raphson
    assert (lane.windings[0].tolist(), lane.winding, lane.outcome) == ([0], (1,), "unstable")
    assert step.question.claims[2].reading.take(step.scene.state) == pytest.approx(120)


def test_capacity():
    text = Text("capacity")
    even, uneven = ranges(text.network(1)), ranges(text.network(2))
    text.says(f"Cells ±1 manage only {even[1,][1]:.1f}, and cells ±2 only {even[-2,][1]:.1f}")
    text.says(f"Between {uneven[0,][1]:.1f} and {uneven[1,][1]:.2f}, the only solution")
    assert sorted(high for _, high in uneven.values())[-2] == pytest.approx(1.5)
    full = solve(text.network(2).replace(load=1.5 - 1e-9)).solutions.find([0])
    assert sorted(abs(full.flows)) == pytest.approx([0.5] * 9 + [1] * 3, abs=1e-4)


def test_rts24():
    text = Text("rts24")
    nominal, modified = solve(text.network(1)), solve(text.network(2))
    assert (nominal.count, modified.count) == (1, 2)
    grid = nominal.network
    text.says(
        f"{len(grid.nodes)} buses and {len(grid.edges)} connections, which make {len(nominal.cycles)} basis",
        f"one of {nominal.bound:,} candidates",
        "from {:.0f}° to {:.0f}°".format(*map(degrees, modified.solutions)),
    )
    found = ranges(text.network(3))
    text.says("from P = {:.2f} to {:.2f}".format(*found[tuple(WOUND_GRID)]))
    text.says("lasts from {:.0f} to {:.2f}".format(*found[(0,) * 11]))


def test_exponentially_many():
    text = Text("exponentially-many")
    chain, grid = solve(text.network(2)), solve(text.network(3))
    assert (len(chain.network.nodes), grid.bound) == (4 * 20 + 1, 1)
    text.says(f"3 × 3 = {solve(text.network(1)).count}", f"have {chain.count:,}", f"{len(grid.cycles)} basis")


def test_springs_and_swarms():
    text = Text("springs-and-swarms")
    rests = solve(text.network(1)).solutions
    assert analysis.simulate(text.network(1), seed=1, inertia=1, damping=0.5).outcome.solution.winding == (1,)
    text.says(
        f"from {rests.find([1]).energy:.2f} to {rests.find([0]).energy:.2f}", "two random starts in three"
    )
    flock = analysis.basins(text.network(2), samples=300, seed=0).basins[0]
    assert flock.winding == (0,) and flock.low < 2 / 3 < flock.high


def test_challenges():
    text = Text("challenges")
    assert [solve(gallery.load(f"ring-{n}"), math.pi / 2).count for n in (8, 11, 12)] == [5, 5, 7]
    shared = Network.from_networkx(nx.Graph([*nx.cycle_graph(9).edges, (0, 4)]), gamma=math.pi / 2)
    petersen = solve(gallery.load("petersen"))
    text.says(
        f"needs {max(map(degrees, solve(shared).solutions)):.2f}°",
        f"has {petersen.bound} of them",
        f"give {solve(gallery.load('pentagon-chain-3')).count * 5} at 90°",
    )
