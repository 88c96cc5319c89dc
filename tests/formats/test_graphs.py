import json

import networkx as nx
import pytest

from tests.formats.samples import CLEAN, essence, graph_files, opened, report
from torusflow import InputError, Network
from torusflow.formats.document import dumps

FILES = graph_files()
FILES["own.json"] = dumps(opened("a.gml", FILES["a.gml"]))
SAVED = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "one line": lambda text: text.replace("\n", " ").encode(),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("variant", SAVED)
def test_saved_variants_give_the_clean_files_network(name, variant):
    for known_as in (name, name.upper(), "pasted"):
        assert essence(opened(known_as, SAVED[variant](FILES[name]))) == CLEAN


@pytest.mark.parametrize(
    "read",
    [
        Network.from_networkx,
        lambda graph: opened("a.graphml", "\n".join(nx.generate_graphml(graph))),
        lambda graph: opened("a.gml", "\n".join(nx.generate_gml(graph))),
        lambda graph: opened("a.json", json.dumps(nx.node_link_data(graph, edges="edges"))),
    ],
    ids=["networkx", "graphml", "gml", "node-link"],
)
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_multigraphs_keep_every_edge(read, kind):
    graph = kind(gamma=1.25)
    graph.add_weighted_edges_from([(1, 2, 0.5), (2, 1, 2.0), (1, 2, 1.0)])
    graph.add_edge(2, 3, function="linear")
    network = read(graph)
    assert essence(network)[1] == {frozenset("12"): 3.5, frozenset("23"): 1}
    assert [edge.function.name for edge in network.edges] == ["sin"] * 3 + [
        "linear"
    ] and network.gamma == 1.25


def test_gml_with_repeated_edges_and_missing_or_repeated_labels():
    network = opened(
        "a.gml",
        """Creator "x" # a comment
        graph [ node [ id 0 label "Hub" graphics [ x 3 y 4.5 ] ] node [ id 1 label "Hub" ] node [ id 2 ]
          node [ id 3 label "R&amp;D [1]" Country "?" ]
          edge [ source 0 target 1 value 2 ] edge [ source 1 target 0 value 1 ] edge [ source 2 target 2 ]
          edge [ source 2 target 3 function [ fourier 1 fourier 0.1 ] ] ]""",
    )
    assert network.ids == ("Hub (0)", "Hub (1)", "2", "R&D [1]")
    assert list(network.weights) == [2, 1, 1] and (network.nodes[0].x, network.nodes[0].y) == (3, 4.5)
    assert network.edges[2].function.coefficients == (1, 0.1)
    for words in ("parallel", "self-loops at '2'", "repeated label: 'Hub'", "without a label", "'country'"):
        assert words in report(network)


def test_graphml_defaults_declared_encoding_and_yed_drawings():
    def node(name, label):
        shape = f'<y:Geometry x="5" y="6"/><y:NodeLabel>{label}</y:NodeLabel>'
        return f'<node id="{name}"><data key="d1"><y:ShapeNode>{shape}</y:ShapeNode></data></node>'

    content = f"""<?xml version="1.0" encoding="windows-1251"?>
        <graphml xmlns:y="urn:y"><key id="d0" for="edge" attr.name="Weight"><default>2.5</default></key>
        <graph>{node("n0", "Омск")}{node("n1", "B")}<edge source="n0" target="n1"/></graph></graphml>"""
    network = opened("a.graphml", content.encode("cp1251"))
    assert (network.edges[0].name, network.edges[0].weight, network.nodes[1].y) == ("Омск–B", 2.5, 6)


def test_node_link_by_position_and_with_tuples():
    by_position = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 3}]}
    assert essence(opened("a.json", json.dumps(by_position)))[1] == {frozenset("ab"): 3}
    grid = nx.grid_2d_graph(2, 3)
    assert opened("a.json", json.dumps(nx.node_link_data(grid, edges="links"))) == Network.from_networkx(grid)


@pytest.mark.parametrize("size", [2, 5, 62, 63, 130])
@pytest.mark.parametrize("header", [False, True])
def test_graph6_agrees_with_networkx(size, header):
    graph = nx.gnp_random_graph(size, 0.2, seed=size)
    network = opened("a.g6", nx.to_graph6_bytes(graph, header=header).replace(b"\n", b"\r\n"))
    assert essence(network) == essence(Network.from_networkx(graph))


def test_values_nested_close_to_the_parsers_limit_are_clean_errors():
    for depth in range(850, 1000):
        with pytest.raises(InputError):
            opened("a.json", '{"links": [], "nodes": [{"id": %s}]}' % ("[" * depth + "]" * depth))


def test_the_network_file_reports_misspelt_and_repeated_keys():
    content = FILES["own.json"].replace('"weight": 1.5', '"wieght": 1.5').replace('"gamma"', '"gama"')
    network = opened("a.json", content.replace('"p": 0.5', '"p": 9, "p": 0.5'))
    assert network.notes == (
        "Took the last value of each repeated key: 'p'.",
        "Ignored the key 'gama' (did you mean 'gamma'?).",
        "Ignored the edge key 'wieght' (did you mean 'weight'?).",
    )
    assert opened("a.json", FILES["own.json"]).notes == ()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", "{\n,", "line 2"),
        ("a.json", "[1]", "no network"),
        ("a.json", "[" * 50_000, "nesting"),
        ("a.json", '{"format": "torusflow", "version": 4}', "version 4"),
        ("a.json", '{"nodes": ["a"], "links": [{"source": "a", "target": "b"}]}', "unknown node 'b'"),
        ("a.graphml", "<graphml>\n<graph></graphml>", "line 2"),
        ("a.graphml", "<svg/>", "not GraphML"),
        ("a.graphml", '<graphml><graph><edge source="a"/></graph></graphml>', 'no "target"'),
        ("a.gml", "graph [\nnode [ id ]", "line 2"),
        ("a.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "unknown node '2'"),
        ("a.gml", "graph [ node [ id 1 ] node [ id 1 ] ]", "'1' is repeated"),
        ("a.g6", "Dh", "5 nodes has 3 characters"),
        ("a.g6", ":Fa@x^", "sparse6"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_the_cause(name, content, message):
    with pytest.raises(InputError, match=message):
        opened(name, content)
