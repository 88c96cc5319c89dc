"""Grid files, read without the tools that wrote them."""

import io
import re
import sys

import numpy as np
import pytest
from scipy.io import savemat

from tests.formats.samples import essence, opened, report
from tests.grids.support import DATA, linear_megawatts, network_of, pypower_case
from torusflow import InputError, LimitError, read
from torusflow.formats.reading import File, read_files
from torusflow.power.ac_flow import admittance_matrix
from torusflow.power.stored_case import restored

RAW = (DATA / "every_record.raw").read_text()
SOURCE = (DATA / "case_pypower.py.txt").read_text()
CDF = (DATA / "case_cdf.txt").read_text()


@pytest.mark.parametrize("name", ["pandapower.json", "pandapower.xlsx"])
def test_pandapower(name):
    network = read(DATA / name)
    assert [node.p * network.base_mva for node in network.nodes] == pytest.approx([20, 20, -30, -10])
    assert network.weights == pytest.approx([30.25, 15.125, 7.5625, 4]) and network.base_mva == 100
    assert [node.name for node in network.nodes] == ["Ash", "Birch", "Cedar", "Dale"]
    assert network.nodes[2].y < network.nodes[0].y and not network.doubts


@pytest.mark.parametrize("name", ["pypsa", "pypsa.xlsx"])
def test_pypsa(name):
    network = read(DATA / name)
    flows = linear_megawatts(network)
    assert [flows[edge.source, edge.target] for edge in network.edges] == pytest.approx(
        [400 / 3, 400 / 3, -500 / 3]
    )
    assert "L4" in report(network) and network.edges[0].rating == 9 and not network.doubts


def pypsa_folder(name, change):
    texts = {path.name: path.read_text() for path in (DATA / "pypsa").iterdir()}
    return read_files(
        [File(key, (change(text) if key == name else text).encode()) for key, text in texts.items()]
    )


def test_a_tools_table_may_have_been_touched_by_hand():
    plain = read(DATA / "pypsa")
    for change in (
        lambda text: "Buses of 2030\n\n" + text,
        lambda text: text.replace("name,v_nom", "Name,V Nom"),
    ):
        assert pypsa_folder("buses.csv", change).edges == plain.edges
    with pytest.raises(InputError, match="L1 has no x"):
        pypsa_folder("lines.csv", lambda text: text.replace("20.0", ""))


def test_the_small_cases():
    ring = {frozenset("12"): 10, frozenset("23"): 5, frozenset("13"): 4}
    assert essence(read(DATA / "case.raw")) == ({"1": 0.5, "2": 0, "3": -0.5}, pytest.approx(ring))
    for network in (read(DATA / "case_cdf.txt"), opened("case.py", SOURCE), opened("pasted", SOURCE)):
        assert essence(network) == ({"1": 0.5, "2": -0.5}, pytest.approx({frozenset("12"): 10}))
    assert read(DATA / "case_cdf.txt").nodes[1].name == "Birch"
    assert read(DATA / "case.mat").case and read(DATA / "case.mat").edges


@pytest.mark.parametrize("wrap", [lambda case: {"mpc": case}, lambda case: {"results": case, "n": 3}, dict])
def test_a_mat_file_gives_what_the_m_file_does(wrap):
    tables, data = pypower_case("case9"), io.BytesIO()
    names = np.array([[f"Bus {i}"] for i in range(9)], dtype=object)
    savemat(data, wrap(tables | {"bus_name": names}))
    network = opened("case.mat", data.getvalue())
    assert network.edges == network_of(tables).edges and network.nodes[8].name == "Bus 8"


def test_pypowers_own_files():
    import pypower.case30

    assert read(pypower.case30.__file__).edges == network_of(pypower_case("case30")).edges


@pytest.mark.parametrize(
    "line",
    [
        'ppc["bus"][:, 2] *= 2',
        'ppc["bus"][1, 2] = 7',
        'ppc["gen"] = load("gen")',
        "scale(ppc)",
        "x = scale(ppc)",
        'if True: ppc["baseMVA"] = 1',
        'open("ran", "w")',
        'ppc["bus"] = array([[1, 2], [3]])',
    ],
)
def test_python_is_never_run(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"Line 18: .* never run"):
        opened("case.py", SOURCE.replace("    return ppc", f"    {line}\n    return ppc"))
    assert not list(tmp_path.iterdir())


def test_every_record_of_a_raw_file():
    network = opened("case.raw", RAW)
    p, weights = essence(network)
    assert network.name == "every kind of record"
    # Bus 3 has a load of 56 MW and a shunt of 1; the DC line brings 20 MW from bus 1, less 8 kW.
    assert p == pytest.approx({"1": 0.3, "2": 0.4, "3": -0.37008, "4": -0.3, "5": -0.1, "star 1": 0})
    assert weights[frozenset("34")] == pytest.approx(1 / (0.12 / 0.6 * 0.98**2) / (1.05 / 0.98))
    legs = [weights[frozenset((bus, "star 1"))] for bus in "245"]
    assert legs == pytest.approx([1.01 / 0.15 / 1.03, 1 / 0.05 / 0.98, 1 / 0.25])
    assert sorted(round(np.degrees(edge.shift)) for edge in network.edges if edge.shift) == [5, 30]
    assert "vsc dc line" in network.doubts[0].text and "700 MW" in report(network)


def test_its_admittances_are_powerios():
    import powerio

    text = RAW.replace("2,-3", "2,3").replace("6,'FIR',20.0,4,1,1,1,1.0,0.0,1.1,0.9,1.1,0.9\n", "")
    theirs = powerio.parse(io.StringIO(text), format="psse", name="case").value.calc_admittance_matrix()
    ours = admittance_matrix(restored(opened("case.raw", text).case))
    # powerio keeps a load of constant admittance among the loads.
    assert ours.toarray() - np.diag([0, 0, 0.02 - 0.03j, 0, 0, 0]) == pytest.approx(theirs.toarray())


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r"(?m)^0 /.*", "0 /", RAW),
        re.sub(r"(?m)^0 /.*", " 0", RAW),
        re.sub(r"(?m)^0 /.*", "0 / end of this part", RAW),
        re.sub(", BEGIN.*", "", RAW).replace("\n", "\r\n"),
    ],
)
def test_raw_sections_need_no_comments(text):
    assert opened("pasted", text).nodes == opened("case.raw", RAW).nodes


@pytest.mark.parametrize("revision", ["34", "35"])
def test_later_raw_revisions(revision):
    import powerio

    module = powerio.parse(io.StringIO(RAW.replace("2,-3", "2,3")), format="psse", name="case")
    text = "@!IC,SBASE,REV\n" + re.sub(r"(?m)^0 /.*", "0 /", powerio.emit(module, f"psse{revision}").text)
    p, weights = essence(opened("case.raw", RAW))
    assert essence(opened("case.raw", text)) == (pytest.approx(p), pytest.approx(weights))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.raw", RAW.replace(" 33,", " 26,", 1), "revision 26.*psse2mpc"),
        ("a.raw", RAW.replace(" 33,", " 30,", 1), "fields of revision 33"),
        ("a.raw", RAW[: RAW.index("3,1,'2'")], "cut short"),
        ("a.raw", RAW.replace("0.02,0.2,", "0.02,x,"), "xpu of record at line 24"),
        ("a.txt", CDF[: CDF.rindex("-999")], "cut short"),
        ("a.json", '{"_class": "pandapowerNet", "_object": {"bus": 3}}', "damaged"),
        ("a.py", SOURCE.replace('ppc["gen"]', 'ppc["gem"]'), "no gen"),
    ],
)
def test_errors_name_the_cause(name, text, message):
    with pytest.raises(InputError, match=message):
        opened(name, text)


def test_the_limits_hold():
    bus = "1,'ASH',220.0,3,1,1,1,1.02,0.0,1.1,0.9,1.1,0.9\n"
    row = CDF.split("\n")[2] + "\n"
    for name, text in [
        ("a.raw", RAW.replace(bus, bus * 20_001)),
        ("a.txt", CDF.replace(row, row * 20_001)),
        ("a.py", SOURCE + "x = [" + "0," * 2_000_000 + "]"),
    ]:
        with pytest.raises(LimitError):
            opened(name, text)


def test_without_powerio_the_installed_app_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "powerio", None)
    with pytest.raises(InputError, match="installed torusflow app"):
        read(DATA / "case_cdf.txt")
    assert read(DATA / "case.raw").edges
