"""Nothing is guessed silently: an import asks or doubts, and what it offers settles the matter."""

import json
import math
import re
import shlex

import networkx as nx
import pytest

from tests.formats.samples import essence, opened, report
from torusflow import InputError, Network, solve
from torusflow.cli import main

RING = "1,2\n2,3\n3,1\n"


def pairs(network):
    return {"".join(sorted(pair)): pytest.approx(weight) for pair, weight in essence(network)[1].items()}


def injections(network):
    return [pytest.approx(node.p * (network.base_mva or 1)) for node in network.nodes]


@pytest.mark.parametrize(
    ("edges", "nodes", "words", "choices", "expected"),
    [
        (
            "eins,zwei,drei\n1,2,3\n",
            None,
            "no source",
            {"columns": {"zwei": "source", "drei": "to"}},
            {"23": 1},
        ),
        (
            "Ort,Ziel\na,b\nb,c\n",
            None,
            "may be a header",
            {"first_row": "data"},
            {"OrtZiel": 1, "ab": 1, "bc": 1},
        ),
        (
            "Ort,Ziel\na,b\nb,c\n",
            None,
            "header",
            {"columns": {"Ort": "from", "Ziel": "to"}},
            {"ab": 1, "bc": 1},
        ),
        ("3 2\n1 2\n1 3\n", None, "may count the nodes", {"first_row": "skip"}, {"12": 1, "13": 1}),
        ("1,2,0.1,0.5\n2,3,0.1,0.25\n", None, "4 cells", {"columns": {"4": "reactance"}}, {"12": 2, "23": 4}),
        ("from,to,x (mH)\n1,2,2\n", None, "unit of 'x", {"columns": {"x": "reactance:pu"}}, {"12": 0.5}),
        ("from,to,x_ohm_per_km,d\n1,2,2,2\n", None, "lengths", {"columns": {"d": "length"}}, {"12": 0.25}),
        ("from,to,w,shift\n1,2,3,30\n", None, "degrees", {"columns": {"shift": "shift:deg"}}, {"12": 3}),
        ("from,to,x\n1,2,20\n", "bus,p_mw\n1,5\n2,-5\n", "large for per unit", {"base_kv": 200}, {"12": 20}),
        ("from,to,w\n1,2,-2\n2,3,1\n", None, "shift of π", {"signed": True}, {"12": 2, "23": 1}),
        ("0 1\n3 0\n", None, "symmetric", {"both_ways": "mean"}, {"12": 2}),
        (
            RING,
            "bus,p\n1,2\n1,3\n",
            "repeated",
            {"tables": {"n.csv": "generators"}},
            {"12": 1, "23": 1, "13": 1},
        ),
    ],
)
def test_an_import_that_would_rest_on_a_guess_asks(edges, nodes, words, choices, expected):
    with pytest.raises(InputError, match=words):
        opened("e.csv", edges, nodes)
    assert pairs(opened("e.csv", edges, nodes, **choices)) == expected


DOUBTFUL = {
    "Every weight is 1, though the edges have numbers in 'synapses'": ("pre,post,synapses\na,b,4\n", None),
    "numbers in 'x'": ("Source,Target,Weight,x\n1,2,1,0.1\n", None),
    "Read 'weight' and not 'coupling'": ("u,v,weight,coupling\n1,2,3,4\n", None),
    "Read 'Load (2020)' and not 'Load (2030)'": (RING, "id,Gen,Load (2020),Load (2030)\n1,1,1,2\n"),
    "No injection was read from n.csv": (RING, "id,peak\n1,0.5\n"),
    "numbers in 'Pmax'": (RING, "gen_id,bus,Pmax\ng,1,0.5\n"),
    "Did not read 'wind'": (RING, "id,p,wind\n1,0.5,0.2\n2,-0.5,0\n"),
    "nothing is a demand": ("from,to,w (kW)\n1,2,900\n", "bus,P (kW)\n1,100\n2,90\n"),
    "Every 'Load' is negative": (RING, "bus,Load\n1,-0.1\n2,-0.2\n"),
    "units look mismatched": (RING, "id,p\n1,300\n2,-300\n"),
    "is in ohms": ("from,to,x_ohm\n1,2,0.5\n", "id,p\n1,1\n2,-1\n"),
    "also given in the other direction": ("1 2 3\n2 1 5\n", None),
    "looks like times": ("1 2 1082040961\n2 3 1082155839\n", None),
    "may shift or switch off": ("bus0,bus1,under_construction\n1,2,t\n", None),
    "long for km": ("from,to,x_ohmkm,length\n1,2,0.3,45000\n", None),
    "numbers in 'length'": ("# a b length\n1 2 30\n2 3 40\n", None),
    "may name it otherwise": ("# me you calls\n1 2 30\n2 3 40\n", None),
    "values in 'impedance'": ("from,to,impedance\n1,2,0.1+0.2j\n", None),
    "Did not read 'circuits'": ("from,to,x,circuits\n1,2,0.1,2\n", None),
    "numbers in 'frequency'": (RING, "node,frequency\n1,0.5\n2,-0.5\n"),
    "has more edges": (None, None),
}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_a_doubt_leads_the_notes_and_names_a_flag_that_settles_it(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edges, nodes = DOUBTFUL[words]
    (tmp_path / "in").mkdir()
    files = {"e.csv": edges} if edges else {"lines.csv": f"from,to\n{RING}", "links.csv": "from,to\n1,4\n"}
    for name, content in (files | ({"n.csv": nodes} if nodes else {})).items():
        (tmp_path / "in" / name).write_text(content)
    command = ["solve", "in", *["--nodes", "in/n.csv"] * bool(nodes), "--balance", "spread", "--json"]
    assert main(command) == 0
    out, err = capsys.readouterr()
    (doubt,) = [doubt["text"] for doubt in json.loads(out)["doubts"] if words in doubt["text"]]
    assert err.startswith(("Warning: ", "Caution: ")) and err.count(doubt) == 1
    flag = re.search(r"--[-a-z]+ ('[^']+'|\S+[^\s.,;])", doubt)[0].replace("ROLE", "ignore")
    assert main([*command, *shlex.split(flag)]) == 0
    assert words not in capsys.readouterr().err


@pytest.mark.parametrize(
    "command", [["capacity"], ["cells"], ["margin"], ["equilibria"], ["basins", "--samples", "5"]]
)
def test_every_command_keeps_the_doubts_in_its_json(command, tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("from,to,km\n1,2,5\n2,3,5\n3,1,5\n")
    assert main([*command, str(path), "--json"]) == 0
    assert "Every weight is 1" in json.loads(capsys.readouterr().out)["doubts"][0]["text"]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"columns": {"wieght": "weight"}}, "No column 'wieght'.*'from', 'to', 'w'"),
        ({"columns": {"w": "heft"}}, "can be read as 'heft'"),
        ({"columns": {"w": "weight:stone"}}, "unit 'stone'"),
        ({"columns": {"w": "weight", "to": "weight"}}, "Choose one"),
        ({"columns": ["w"]}, "Give a dict"),
        ({"tables": {"other": "nodes"}}, "no table 'other'"),
        ({"tables": {"e": "lines"}}, "Use one of edges"),
        ({"base_mva": 0}, "positive"),
        ({"snapshot": "noon"}, "has none"),
    ],
)
def test_a_choice_that_fits_nothing_is_an_error(choices, message):
    with pytest.raises(InputError, match=message):
        opened("e.csv", "from,to,w\n1,2,3\n", **choices)


def test_notes_come_most_serious_first():
    network = opened("e.csv", "from,to,colour,km\n1,1,red,2\n1,2,red,3\n")
    assert [note.split()[0] for note in network.notes] == [
        "Warning:",
        "Dropped",
        "Assumed",
        "Assumed",
        "Ignored",
    ]


def test_tables_graph_files_and_networkx_share_their_names_and_rules():
    edges = [(1, 2, 0.1, True), (2, 3, 0.2, True), (3, 1, 0.4, False), (3, 3, 0.5, True)]
    nodes = [(1, 50, 0), (2, 0, 20), (3, 0, 30)]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((i, {"gen_mw": supply, "load_mw": demand}) for i, supply, demand in nodes)
    graph.add_edges_from((s, t, {"x_pu": x, "in_service": on}) for s, t, x, on in edges)
    tables = [
        "\n".join([header, *(",".join(map(str, row)) for row in rows)])
        for header, rows in (("from,to,x_pu,in_service", edges), ("bus,gen_mw,load_mw", nodes))
    ]
    expected = opened("e.csv", *tables)
    assert pairs(expected) == {"12": 10, "23": 5} and injections(expected) == [50, -20, -30]
    assert Network.from_networkx(graph) == expected
    for generate in (nx.generate_graphml, nx.generate_gml, nx.generate_gexf):
        assert opened("pasted", "\n".join(generate(graph))) == expected


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ("% sym positive\n% 2 3 3\n1 2 4 1082040961\n2 3 5 1082155839\n", {"12": 4, "23": 5}),
        ("% bip unweighted\n1 1\n1 2\n", {"L1R1": 1, "L1R2": 1}),
        ("3 3 2\n1 2 4\n2 3 5\n", {"12": 4, "23": 5}),
        ("2 3\n1 2 4\n2 3 5\n", {"12": 4, "23": 5}),
        ("1 1 1\n1 1 0\n1 0 1\n", {"12": 1, "13": 1}),
        ("# a b x\n1 2 0.25\n2 3 0.5\n", {"12": 4, "23": 2}),
        ("pre_root_id,post_root_id,weight\n1,2,5\n", {"12": 5}),
        ("1 2 {'weight': np.float64(2.0), 'color': 'a, b'}\n2 3 {}\n", {"12": 2, "23": 1}),
        ("From,To,Impedance (p.u.),\n,,Resistance,Reactance\n1,2,0.1,0.25\n", {"12": 4}),
        (
            '{"nodes": [{"key": "a"}, {"key": "b"}], '
            '"edges": [{"source": "a", "target": "b", "data": {"w": 3}}]}',
            {"ab": 3},
        ),
        ("4 2\n0 1\n1 3\n", {"01": 1, "13": 1}),
        ('"from" "to" "weight"\n"1" "a" "b" 4\n"2" "b" "c" 5\n', {"ab": 4, "bc": 5}),
        ("from\tto\tweight\n1\ta\tb\t4\n2\tb\tc\t5\n", {"ab": 4, "bc": 5}),
        ("source,Station A,Station B\nOSM,a,b\n", {"ab": 1}),
        ("From,To,Resistance,Reactance,Susceptance\n1,2,0.1,0.25,0.02\n", {"12": 4}),
        ("from,to,b\n1,2,-4\n2,3,-5\n", {"12": 4, "23": 5}),
        ("3 -1 -2\n-1 5 -4\n-2 -4 6\n", {"12": 1, "13": 2, "23": 4}),
        ("1 0.5 0.2\n0.5 1 0\n0.2 0 1\n", {"12": 0.5, "13": 0.2}),
        ("nan,2,0,0\n2,nan,3,0\n0,3,nan,4\n0,0,4,nan\n", {"12": 2, "23": 3, "34": 4}),
        ("1,2,0\n2,3,4\n1,3,2\n3,4,0\n", {"23": 4, "13": 2}),
        ("from,to,x_ohm_per_km,length_km,parallel\n1,2,0.4,10,2\n", {"12": 0.5}),
        ("'from','to','w'\n'a,b','c','2'\n", {"a,bc": 2}),
    ],
)
def test_edge_lists_and_matrices_as_they_are_published(edges, expected):
    assert pairs(opened("e.txt", edges)) == expected


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        ("omega\n0.1\n0.2\n0.3\n", {"1": 0.1, "2": 0.2, "10": 0.3}),
        ("omega\nrad/s\n0.1\n(0.2)\n0.3\n", {"1": 0.1, "2": -0.2, "10": 0.3}),
        ("0.1 0.2 0.3\n", {"1": 0.1, "2": 0.2, "10": 0.3}),
        ("0,1\n-0,2\n0,3\n", {"1": 0.1, "2": -0.2, "10": 0.3}),
        ("0,1\n0,2\n0,3\n", {"1": 0.1, "2": 0.2, "10": 0.3}),
        ("id\n1\n2\n10\n", {"1": 0, "2": 0, "10": 0}),
        ("id,bus,p\n1,10,0.5\n2,1,-0.5\n", {"1": -0.5, "2": 0, "10": 0.5}),
        ("Ort,p\n10,0.5\n1,-0.5\n", {"1": -0.5, "2": 0, "10": 0.5}),
        ("bus,Gen (MW),Load (kW),Load (MVAr)\n1,0.5,-,9\n2,,500,9\n", {"1": 0.5, "2": -0.5, "10": 0}),
        ("# index, name\n1,a\n2,b\n", {"1": 0, "2": 0, "10": 0}),
        (
            "Bus,Generation,,Load,\n,MW,MVAr,MW,MVAr\n1,0.5,7,0,0\n2,0,0,0.5,9\n",
            {"1": 0.5, "2": -0.5, "10": 0},
        ),
        ("Loads\nbus,P\n1,0.5\n", {"1": -0.5, "2": 0, "10": 0}),
    ],
)
def test_nodes_as_they_are_published(nodes, expected):
    assert essence(opened("e.csv", "10,2\n2,1\n", nodes))[0] == pytest.approx(expected)


def test_a_vector_of_the_wrong_length_is_an_error():
    with pytest.raises(InputError, match=r"2 numbers.*3 nodes"):
        opened("e.csv", RING, "0.5\n-0.5\n")


def test_megawatts_are_converted_for_a_network_in_per_unit():
    base = json.dumps(
        {"format": "torusflow", "version": 1, "base_mva": 50, "nodes": [{"id": "a"}], "edges": []}
    )
    given = [opened("a.json", base, f"id,{row}\n") for row in ("p\na,2", "p\na,10", "p_mw\na,10")]
    assert [(network.nodes[0].p, "states no unit" in str(network.doubts)) for network in given] == [
        (2, True),
        (0.2, True),
        (0.2, False),
    ]


def test_the_fields_of_version_2_are_read_with_their_units():
    header = "from,to,weight,Phase shift (°),lag,rating,max angle [deg]"
    network = opened("e.csv", f"{header}\n1,2,2,90,0.1,3,30\n2,3,2,,,,\n\nsetting,value\nmax_loading,1.5\n")
    assert network.edges[0].options == pytest.approx(
        {"shift": math.pi / 2, "lag": 0.1, "rating": 3, "max_angle": math.pi / 6}
    )
    assert not network.edges[1].options and network.max_loading == 1.5 and "in radians" in report(network)


def test_a_shift_keeps_its_direction_or_is_doubted():
    graph = nx.Graph([(1, 2), (3, 1, {"shift": 0.5})])
    assert "a shift has a direction" in Network.from_networkx(graph).doubts[0].text
    directed = Network.from_networkx(nx.DiGraph([(1, 2), (3, 1, {"shift": 0.5})]))
    theta = dict(zip(directed.ids, solve(directed).solutions[0].theta, strict=True))
    assert theta["3"] - theta["1"] == pytest.approx(0.5) and not directed.doubts
