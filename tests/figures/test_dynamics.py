import pytest

from tests.support import ring
from torusflow import Network, solve
from torusflow.analysis import basins, recall, simulate
from torusflow.figures import basins_figure, paths_figure, recall_figure, trajectory_figure


def test_the_trajectory_figure_marks_each_slip():
    run = simulate(ring(12), seed=5)
    marks = trajectory_figure(run).to_plotly().data[-1]
    assert list(marks.x) == [slip.time for slip in run.slips] != []


def test_paths_end_at_the_agents_and_names_stay_text():
    run = simulate(Network(["<b>", "c"], [("<b>", "c")]), [0, 0])
    agents = paths_figure(run, duration=3, theme="dark").to_plotly().data[-1]
    assert agents.x == pytest.approx((3, 3)) and agents.text[0] == "&lt;b&gt;"


def test_basin_bars_add_up_and_stand_beside_their_cells():
    bars, cells = basins_figure(basins(ring(5), 100)).to_plotly().data
    assert sum(bars.x) == pytest.approx(1) and bars.y[-1] == "other"
    assert (cells.y[0], cells.x[0]) == ("0", pytest.approx(115 / 192))


def test_the_recall_figure_is_in_degrees():
    curve = recall_figure(recall(solve(ring(5)).solutions[1], samples=10)).to_plotly().data[0]
    assert curve.x[-1] == pytest.approx(120) and curve.y[0] == 1
