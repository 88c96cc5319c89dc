import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from torusflow import InputError, gallery, solve
from torusflow.gallery.catalog import FOLDER, entries
from torusflow.layout.stress import clashes

DRAWN = [entry.key for entry in entries() if not entry.key.startswith("ieee")]
CROSSINGS = {
    "neighbour-ring": 40,
    "petersen": 5,
    "complete": 5,
    "kuramoto": 1836,
    "rts24-nominal": 1,
    "rts24-modified": 1,
    "bipartite": 9,
}


def test_every_file_is_listed_once():
    assert len(set(gallery.keys())) == len(entries())
    assert {path.stem for path in FOLDER.glob("*.json")} <= set(gallery.keys())


@pytest.mark.parametrize("key", [*DRAWN, "pentagon-chain-20", "honeycomb-4"])
def test_an_example_is_drawn_cleanly_and_has_a_solution(key):
    network = gallery.load(key)
    plane = np.array([(node.x, node.y) for node in network.nodes])
    assert pdist(plane).min() > 50
    assert clashes(plane @ [1, 1j] / 90, network.sources, network.targets) <= CROSSINGS.get(key, 0)
    assert solve(network, max_cells=30).count > 0


@pytest.mark.parametrize("entry", [entry for entry in entries() if entry.sizes], ids=lambda entry: entry.key)
def test_a_generator_covers_its_sizes_and_no_more(entry):
    least, default, most = entry.sizes
    assert gallery.load(entry.key) == gallery.load(f"{entry.key}-{default}")
    for size in (least, most):
        assert pdist([(node.x, node.y) for node in gallery.load(f"{entry.key}-{size}").nodes]).min() > 50
    for size in (least - 1, most + 1, 10**15):
        with pytest.raises(InputError, match=f"from {least} to {most}"):
            gallery.load(f"{entry.key}-{size}")


@pytest.mark.parametrize(
    ("key", "graph"),
    [
        ("ring-7", nx.cycle_graph(7)),
        ("grid-4", nx.grid_2d_graph(4, 4)),
        ("complete-6", nx.complete_graph(6)),
        ("bipartite-4", nx.complete_bipartite_graph(4, 4)),
        ("honeycomb-3", nx.hexagonal_lattice_graph(3, 3)),
    ],
)
def test_a_generator_builds_its_graph(key, graph):
    assert nx.is_isomorphic(nx.Graph((edge.source, edge.target) for edge in gallery.load(key).edges), graph)


def test_the_first_screen_has_five_solutions_and_flow_on_every_edge():
    result = solve(gallery.load("two-rings"))
    assert result.count == 5
    assert np.abs(result.solutions[0].flows).min() > 0.05


@pytest.mark.parametrize("key", ["nothing", "pentagon-5", "ring-", "ring-2.5", None])
def test_an_unknown_key_lists_the_known_ones(key):
    with pytest.raises(InputError, match=r"Choose one of: .*ring-SIZE"):
        gallery.load(key)
