"""Damaged files give a network or an InputError, and nothing else."""

import io
import random
import re
import zipfile

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from tests.formats.samples import CASE, EDGE_ROWS, NODE_ROWS, graph_files, opened, saved, text, workbook
from torusflow import InputError, gallery
from torusflow.formats.registry import network_bytes

ROUNDS = 250
OWN = gallery.load("square-diagonal").replace(cycles=[["1", "2", "3"]], slack=["1"], balance="slack")
SAMPLES = {name: content.encode() for name, content in graph_files().items()} | {
    "a.m": (
        CASE + "z = mpc.bus(1, BASE_KV)^2;\nmpc.branch(:, [3 BR_X]) = mpc.branch(:, [3 4]) / z;"
    ).encode(),
    "a.csv": text([("Title",), *EDGE_ROWS, (), *NODE_ROWS], ";", ",").encode(),
    "list.txt": b"1 2 0.5\n2 3 1\n3 1 2\n",
    "matrix.csv": b",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
    "a.mtx": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 2\n",
    "a.net": b'*Vertices 3\n1 "a b" 0.1 0.2 box p 1\n*Edges\n1 2 2\n*Arcslist\n3 1 2\n',
    "a.gexf": "\n".join(nx.generate_gexf(OWN.replace(cycles=None).to_networkx())).encode(),
    "a.npy": saved(np.save, 1 - np.eye(3)),
    "a.mat": saved(savemat, {"s": {"A": sparse.csc_array(1 - np.eye(3)), "omega": [1.0, 0, -1]}}),
    "grid.csv": b"from,to,x_ohmkm,length,kV,shift,rateA\n1,2,0.4,9,110,5,90\n2,3,0.4,7,110,0,0\n\n"
    b"bus,type,Load MW,lat,lon\n1,3,0,50,8\n2,1,20,51,9\n\nGenerators\nbus,Pg,Vg\n1,20,1.02\n",
    "a.g6": b"IheA@GUAo\n",
    "a.xlsx": workbook(Edges=EDGE_ROWS, Nodes=NODE_ROWS),
    **{f"own{suffix}": network_bytes(OWN, suffix) for suffix in (".json", ".csv", ".graphml")},
}
TOKENS = [
    *(
        b"",
        b"0",
        b"-1",
        b"1e999",
        b"1e-320",
        b"NaN",
        b"9" * 400,
        b"null",
        b"true",
        b"[]",
        b"{}",
        b'""',
        b"[[1]]",
    ),
    *(b"\n", b"\0", b"\xff", b"\\ud800", b"...", b"end", b"source", b"id", b"&#0;", "²".encode()),
    *(bytes([mark]) for mark in b"\"',;:\t ()[]{}<>%#=/^.-"),
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        pieces = rng.choice([re.findall(rb"[\w.]+|\"\w*\"|\W", data), data.splitlines(True)]) or [b""]
        i, j = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        match rng.randrange(8):
            case 0:
                del pieces[i:]
            case 1:
                del pieces[i]
            case 2:
                pieces.insert(i, pieces[j])
            case 3:
                pieces[i] = pieces[j]
            case 4:
                pieces.insert(i, rng.choice(TOKENS))
            case _:
                pieces[i] = rng.choice(TOKENS)
        data = b"".join(pieces)
    return data


def mutated_inside(data, rng):
    """A sound zip with one damaged part."""
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        victim = rng.choice([name for name in old.namelist() if re.search("sheet|book|rels|Strings", name)])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), rng) if name == victim else old.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("name", SAMPLES)
def test_mutated_files_yield_only_clean_errors(name):
    rng, refused = random.Random(name), 0
    for turn in range(ROUNDS):
        data = (mutated_inside if name == "a.xlsx" and turn % 3 else mutated)(SAMPLES[name], rng)
        try:
            if name == "a.csv" and turn % 2:
                network = opened("edges.csv", text(EDGE_ROWS), data)
            else:
                network = opened(name, data)
        except InputError as error:
            refused += 1
            assert 15 < len(str(error).encode()) < 800, data
        else:
            assert all(note.encode() for note in network.notes)
            assert opened("again.json", network_bytes(network, ".json")) == network
    assert 0 < refused < ROUNDS
