import numpy as np
import pytest

from torusflow import gallery


@pytest.mark.parametrize(("buses", "edges"), [(14, 20), (30, 41), (39, 46), (57, 78), (118, 179)])
def test_no_edge_of_a_grid_runs_over_another_bus(buses, edges):
    network = gallery.load(f"ieee{buses}")
    assert (len(network.nodes), len(network.edges), network.base_mva) == (buses, edges, 100)
    points = np.array([complex(node.x, node.y) for node in network.nodes])
    for source, target in zip(network.sources, network.targets, strict=True):
        step, others = points[target] - points[source], np.delete(points, [source, target]) - points[source]
        assert abs(step) >= 80
        assert np.abs(others - step * np.clip((others / step).real, 0, 1)).min() >= 28
