"""Files of arrays, GEXF and Pajek, as numpy, scipy and networkx write them."""

import io
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from tests.formats.samples import CLEAN, EDGES, NODES, essence, opened, report, saved
from torusflow import InputError

GRAPH = nx.Graph()
GRAPH.add_weighted_edges_from([(1, 2, 1.5), (2, 3, 2.5), (3, 4, 3.5), (4, 1, 4.5), (1, 3, 5.5)])
MATRIX = nx.to_numpy_array(GRAPH)
WEIGHTS = {frozenset((str(a), str(b))): weight for a, b, weight in GRAPH.edges(data="weight")}
OMEGA = np.array([0.5, 0, -0.25, -0.25])
FORMS = {
    "npy": saved(np.save, MATRIX),
    "npy in fortran order and half precision": saved(np.save, np.asfortranarray(MATRIX, dtype=np.float16)),
    "npy edge list": saved(np.save, np.array(list(GRAPH.edges(data="weight")))),
    "npy laplacian": saved(np.save, np.diag(MATRIX.sum(1)) - MATRIX),
    "npz": saved(np.savez_compressed, MATRIX),
    "npz with other arrays": saved(np.savez, weights=MATRIX, tract_lengths=MATRIX * 2, note="made up"),
    "sparse npz": saved(sparse.save_npz, sparse.csr_array(MATRIX)),
    "mat": saved(scipy.io.savemat, {"anything": MATRIX}),
    "sparse mat": saved(
        scipy.io.savemat, {"Problem": {"A": sparse.csc_array(MATRIX), "id": 7}}, do_compression=True
    ),
    "symmetric mtx": saved(scipy.io.mmwrite, sparse.coo_array(MATRIX)),
    "general mtx": saved(scipy.io.mmwrite, sparse.coo_array(MATRIX), symmetry="general"),
    "dense mtx": saved(scipy.io.mmwrite, MATRIX),
    "mtx that calls itself integer": saved(scipy.io.mmwrite, sparse.coo_array(MATRIX)).replace(
        b"real", b"integer"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_matrix_takes_every_form_of_a_vector(form):
    for vector in (saved(np.save, OMEGA), saved(np.savetxt, OMEGA), saved(scipy.io.savemat, {"w": OMEGA})):
        assert essence(opened("a", FORMS[form], vector)) == (dict(zip("1234", OMEGA, strict=True)), WEIGHTS)


def test_arrays_are_told_apart_by_their_names_or_by_a_mapping():
    labels = np.array(["a", "b", "c", "d"], dtype=object)
    network = opened("a.mat", saved(scipy.io.savemat, {"K": MATRIX, "omega": OMEGA, "labels": labels}))
    assert [(node.name, node.p) for node in network.nodes] == list(zip(labels, OMEGA, strict=True))
    content = saved(np.savez, left=MATRIX, right=2 * MATRIX, drive=OMEGA)
    with pytest.raises(InputError, match=r"several square matrices.*'left' \(4 × 4\)"):
        opened("a.npz", content)
    assert "'drive' has a number for each node" in report(
        opened("a.npz", content, columns={"right": "weight"})
    )
    network = opened("a.npz", content, columns={"right": "weight", "drive": "p", "left": "ignore"})
    assert network.weights[0] == 3 and network.nodes[0].p == 0.5 and not network.doubts


def test_ids_from_zero_beside_a_matrix_that_counts_from_one_are_doubted():
    assert "No edge reaches '0'" in opened("a.npy", FORMS["npy"], "id,p\n0,0\n1,1\n2,-1\n").doubts[0].text


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_nothing_is_unpickled(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")], dtype=object)
    for content in (saved(np.save, trap), saved(np.savez, A=MATRIX, b=trap), pickle.dumps(trap)):
        with pytest.raises(InputError, match="never loaded"):
            opened("a.npy", content)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npy", saved(np.save, np.ones((2, 3, 3))), "2 × 3 × 3"),
        ("a.npy", saved(np.save, np.ones((5, 6))), "5 × 6"),
        ("a.npy", FORMS["npy"][:-9], "damaged"),
        ("a.mat", saved(scipy.io.savemat, {"Ybus": MATRIX * 1j}), "imaginary part"),
        ("a.mat", FORMS["mat"][:-8], "damaged"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 2,5\n", "'1 2 2,5'"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 2\n", "damaged"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 2\n2 1 2\n", "twice"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", "two listed vertices"),
        ("a.net", "*Vertices 2\n*Edges\n1 2 1,5\n", "its weight"),
        ("a.gexf", '<gexf><graph><edges><edge source="a"/></edges></graph></gexf>', "its target"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "-v7"),
        ("a.nc", b"\x89HDF\r\n", "netCDF file is damaged"),
        ("a", b"PAR1\x15\x04", "read_parquet"),
        ("out.tar.bz2", b"BZh91AY&SY", "Unpack"),
        ("a", "c made up\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("a.adjlist", "1 2 3\n2 3\n", "read_adjlist"),
        ("a.aux", "DATA (Bus)", "PSS/E RAW"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_errors_name_the_cause_or_the_format(name, content, message):
    with pytest.raises(InputError, match=message):
        opened(name, content)


def test_gexf_and_pajek_as_networkx_writes_them():
    graph = nx.Graph()
    graph.add_nodes_from((name, {"p": str(p)}) for name, p in NODES)
    graph.add_weighted_edges_from(EDGES)
    for generate in (nx.generate_gexf, nx.generate_pajek):
        assert essence(opened("pasted", "\n".join(generate(graph)))) == CLEAN
    nx.write_gexf(graph, file := io.BytesIO(), version="1.1draft")
    assert essence(opened("a.gexf", file.getvalue())) == CLEAN


def test_gexf_as_gephi_writes_it():
    network = opened(
        "a.gexf",
        """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz"><graph>
        <attributes class="node">
        <attribute id="0" title="omega" type="float"><default>0.5</default></attribute>
        </attributes><nodes><node id="a" label="Ash"><viz:position x="1" y="2"/></node>
        <node id="b"><attvalues><attvalue for="0" value="-0.5"/></attvalues></node></nodes>
        <edges><edge id="0" source="b" target="a" weight="2" type="directed"/>
        <edge id="0" source="b" target="a" type="undirected" weight="3"/></edges></graph></gexf>""",
    )
    assert [(n.p, n.name, n.y) for n in network.nodes] == [(0.5, "Ash", -2), (-0.5, "", None)]
    assert [(edge.name, edge.weight) for edge in network.edges] == [("b–a", 2), ("b–a", 3)]


@pytest.mark.parametrize(
    "body",
    [
        "*Arcs\n*Edges\n1 2\n2 3",
        '*Arcs :1 "likes"\n1 2 1 c Red\n\n*Edges\n2 3',
        "*Edgeslist\n2 1 3",
        "*Matrix\n0 1 0\n1 0 1.0\n0 1 0",
    ],
)
def test_pajek_in_its_several_forms(body):
    network = opened("a.net", f'*Vertices 3\n1 "O\'Hare" 0.1 0.2\n2 "O\'Hare"\n{body}\n')
    one, two, three = network.ids
    assert network.ids == ("O'Hare (1)", "O'Hare (2)", "3") and network.nodes[0].y == 0.2
    assert essence(network)[1] == {frozenset((one, two)): 1, frozenset((two, three)): 1}
