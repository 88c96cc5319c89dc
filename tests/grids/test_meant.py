"""Grid files open as their owners mean them, and their own solutions check that."""

import io
import json
import re
import shutil

import h5py
import numpy as np
import pytest

from tests.cases import matpower_case
from tests.formats.samples import essence, opened, report
from tests.grids.support import (
    DATA,
    assert_same_angles,
    linear_megawatts,
    network_of,
    operating_solution,
    pypower_case,
    pypower_flow,
)
from torusflow import InputError, LimitError, Network, read, solve
from torusflow.grid import with_losses
from torusflow.power.ac_flow import admittance_matrix
from torusflow.power.stored_case import restored

FILES = DATA.parent / "misread" / "grids"
TRIANGLE = {frozenset("12"): 10, frozenset("23"): 5, frozenset("13"): 4}
EVERY_RECORD = (DATA / "every_record.raw").read_text()


def assert_triangle(network):
    assert essence(network) == (pytest.approx({"1": 1.2, "2": -0.5, "3": -0.7}), pytest.approx(TRIANGLE))
    assert not network.doubts


@pytest.mark.parametrize(
    "name",
    ["raw_rev30.raw", "raw_whole_case_ic1.raw", "raw_comment_at_end.raw", "case.rawx", "pypsa_network.nc"],
)
def test_ordinary_files_open(name):
    assert_triangle(read(FILES / name))
    assert_triangle(opened("pasted", (FILES / name).read_bytes()))


@pytest.mark.parametrize("header", ["0, 100.0", "0, 100.0 / PSS/E-29.0", "0 100.0 30"])
def test_old_revisions_with_any_header_and_blanks_for_commas(header):
    text = header + "\n" + (FILES / "raw_rev30.raw").read_text().partition("\n")[2]
    assert_triangle(opened("a.raw", text))
    assert_triangle(opened("a.raw", text.replace(",", " ").replace("\n", "\r\n")))


def test_revision_30_has_shunts_at_its_buses_and_before_the_later_sections():
    text = (FILES / "raw_rev30.raw").read_text().replace("2,'N2',220,1,0.0,0.0", "2,'N2',220,1,3.0,8.0")
    text = text.replace("0 / END OF SWITCHED", "3,1,1.05,0.95,0,100.0,' ',25.0,1,25.0\n0 / END OF SWITCHED")
    for version in (text, re.sub(r"(?m)^0 /.*", "0", text)):
        buses = restored(opened("a.raw", version).case).buses
        assert [(bus.conductance, bus.susceptance) for bus in buses] == [(0, 0), (3, 8), (0, 25)]


def test_revision_36_has_two_more_sections_and_a_load_may_have_its_own_generation():
    text = (FILES / "raw_whole_case_ic1.raw").read_text().replace("1, 100.00, 35", "0, 100.00, 36")
    text = re.sub(r"(?m)^0 / END OF (FIXED SHUNT|GENERATOR) DATA.*", "0\n0", text)
    assert_triangle(opened("a.raw", text))
    network = opened("a.raw", text.replace("1,1,0,0.000,0.000,0,' '", "1,1,0,20.0,0.000,1,' '", 1))
    assert network.nodes[1].p == pytest.approx(-0.3)


def test_changes_to_another_case_are_refused():
    text = (FILES / "raw_whole_case_ic1.raw").read_text()
    with pytest.raises(InputError, match="IC = 1"):
        opened("a.raw", text.replace("220,3,", "220,2,"))


@pytest.mark.parametrize("codes", ["1,1,1", "2,2,1", "3,3,1", "3,2,2", "1,3,2"])
def test_every_unit_of_a_transformer_is_read_as_powerio_does(codes):
    import powerio

    windings, impedance, magnetising = codes.split(",")
    text = (
        EVERY_RECORD.replace("2,-3", "2,3").replace("2.0,-3.0", "0,0").replace("'1',2,2,1,", f"'1',{codes},")
    )
    text = text.replace("6,'FIR',20.0,4,1,1,1,1.0,0.0,1.1,0.9,1.1,0.9\n", "")
    if windings != "2":
        text = text.replace("231.0,220.0", "1.05,220.0").replace("107.8,110.0", "0.98,110.0")
    text = text.replace("0.005,0.12", "300000,0.12") if impedance == "3" else text
    text = text.replace("0.002,-0.01", "50000,0.01") if magnetising == "2" else text
    theirs = powerio.parse(io.StringIO(text), format="psse", name="case").value.calc_admittance_matrix()
    assert admittance_matrix(restored(opened("a.raw", text).case)).toarray() == pytest.approx(
        theirs.toarray()
    )


@pytest.mark.parametrize(
    ("name", "degrees"),
    [
        ("raw_generator_fixed_q.raw", (0, -9.84298, -8.60724)),
        ("raw_impedance_load.raw", (0, -27.0595)),
        ("raw_dc_converter_vars.raw", (0, -5.59365, -2.78284)),
    ],
)
def test_a_raw_file_has_its_own_solution(name, degrees):
    network = read(FILES / name)
    assert_same_angles(
        operating_solution(with_losses(network)), dict(zip("123", degrees, strict=False)), 2e-6
    )
    assert "matches the file's own solution to 0.001°" in report(network) and not network.doubts


def test_the_lossless_values():
    assert read(FILES / "raw_generator_fixed_q.raw").weights == pytest.approx(
        [4.535, 3.9297, 3.0051], abs=1e-4
    )
    assert read(FILES / "raw_impedance_load.raw").nodes[1].p == pytest.approx(-1.4254)
    assert "60 MW at bus 2" in read(FILES / "raw_machine_on_load_bus.raw").doubts[0].text
    network = read(FILES / "matpower_dcline_setpoint.m")
    assert network.weights == pytest.approx([10.5, 6.9333, 5.46], abs=1e-4)
    assert 100 * operating_solution(with_losses(network)).losses == pytest.approx(1.8132, abs=1e-4)


def test_pypsas_years_and_optimised_shifts():
    early, late = (read(FILES / "pypsa_line_not_yet_built", snapshot=at) for at in (0, 1))
    assert (len(early.edges), solve(early).count, len(late.edges)) == (5, 1, 6)
    assert linear_megawatts(early)["S1", "S2"] == pytest.approx(120)
    shifted = read(FILES / "pypsa_optimised_shifter")
    assert linear_megawatts(shifted)["A", "C"] == pytest.approx(300)
    assert all(
        "own linear flows" in report(network) and not network.doubts for network in (early, late, shifted)
    )


def test_a_misread_shift_would_be_caught(tmp_path):
    shutil.copytree(FILES / "pypsa_optimised_shifter", folder := tmp_path / "grid")
    (folder / "transformers-phase_shift_opt.csv").unlink()
    assert "contradicts the file's own flows" in read(folder).doubts[0].text


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("simbench_tables", "SimBench.*csv2pp"),
        ("andes_case.xlsx", "ANDES.*system2mpc"),
        ("grid.xiidm", "XIIDM.*pypowsybl"),
    ],
)
def test_other_tools_files_are_named_with_a_way_to_convert_them(name, words):
    with pytest.raises(InputError, match=words):
        read(FILES / name)


def solved(name):
    return pypower_flow(pypower_case(name))


def test_a_solved_case_matches_and_a_wrong_line_is_named():
    tables = solved("case118")
    assert "matches the file's own solution to 0.001°" in report(network_of(tables))
    tables["branch"][np.flatnonzero(tables["branch"][:, 0] == 38)[-1], 3] *= 2
    assert "most at the line 38–65" in network_of(tables).doubts[0].text


@pytest.mark.parametrize("name", ["case9", "case14", "case30", "case39", "case57", "case118"])
def test_no_false_alarm_from_a_flat_stale_rounded_or_linear_solution(name):
    from pypower.ppoption import ppoption
    from pypower.rundcpf import rundcpf

    def changed(rows, columns, change):
        tables = solved(name)
        tables["bus"][rows, columns] = change(tables["bus"][rows, columns])
        return tables

    linear = rundcpf(pypower_case(name), ppoption(VERBOSE=0, OUT_ALL=0))[0]
    every = slice(None)
    cases = [
        pypower_case(name),
        linear,
        changed(every, 8, lambda angles: 0),
        changed(every, 2, lambda d: 1.1 * d),
    ]
    cases += [changed(4, 2, lambda demand: demand + 30), changed(every, slice(7, 9), lambda v: v.round(2))]
    for number, tables in enumerate(cases):
        assert "own solution" not in str(network_of(tables).doubts), number
    assert "linear (DC) solution" in report(network_of(linear))


@pytest.mark.parametrize("name", ["case1354pegase.m", "case1888rte.m", "case89pegase.m", "case_ACTIVSg200.m"])
def test_no_public_case_gets_the_doubt(name):
    assert "own solution" not in str(read(matpower_case(name)).doubts)


def test_the_shifter_that_pypowers_ieee_300_lacks_is_found():
    tables = pypower_case("case300")
    assert "most at the line 196–2040" in network_of(tables).doubts[0].text
    tables["branch"][(tables["branch"][:, :2] == (196, 2040)).all(axis=1), 9] = -11.4  # As PGLib has it.
    assert "196–2040" not in str(network_of(tables).doubts)


def test_an_unmodelled_device_is_found_by_the_stored_solution():
    text = (
        (FILES / "raw_dc_converter_vars.raw").read_text().replace("3,'1',1,1,1,130.000", "3,'1',1,1,1,90.000")
    )
    assert "most at bus 3, by 40 MW" in opened("a.raw", text).doubts[0].text


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"trafo_model": "pi"},
        {"calculate_voltage_angles": False},
        {"enforce_q_lims": True},
        {"consider_line_temperature": True},
    ],
    ids=str,
)
def test_pandapowers_own_options_are_obeyed(options, tmp_path):
    import pandapower
    from pandapower.networks import case14

    net = case14()
    net.trafo[["shift_degree", "i0_percent"]] = [4.0, 0.05]
    net.line["temperature_degree_celsius"], net.gen["max_q_mvar"] = 80.0, 15.0
    pandapower.set_user_pf_options(net, **options)
    pandapower.runpp(net, numba=False)
    pandapower.to_json(net, tmp_path / "net.json")
    network = read(tmp_path / "net.json")
    degrees = {str(bus): angle for bus, angle in net.res_bus.va_degree.items()}
    assert_same_angles(operating_solution(with_losses(network)), degrees, 1e-5)
    assert "matches the file's own solution" in report(network) and not network.doubts

    net.load.loc[2, "p_mw"] += 20
    assert not Network.from_pandapower(net).doubts
    pandapower.set_user_pf_options(net, distributed_slack=True)
    assert "distributed_slack" in Network.from_pandapower(net).doubts[0].text


def test_netcdf_gives_what_the_folder_does(tmp_path):
    import pandas as pd
    import pypsa

    n = pypsa.Network(DATA / "pypsa")
    n.set_snapshots(pd.date_range("2030-01-01", periods=3, freq="h"))
    n.loads_t.p_set = pd.DataFrame({n.loads.index[0]: [10.0, 20.0, 35.0]}, n.snapshots)
    n.pf()
    n.export_to_csv_folder(tmp_path / "folder")
    n.export_to_netcdf(tmp_path / "grid.nc", compression={"zlib": True})
    ours, theirs = (read(tmp_path / name, snapshot="2030-01-01 02:00") for name in ("grid.nc", "folder"))
    assert ours == theirs and "matches the file's own solution" in report(ours) and not ours.doubts

    pypsa.Network(FILES / "pypsa_line_not_yet_built").export_to_netcdf(tmp_path / "years.nc")
    assert [len(read(tmp_path / "years.nc", snapshot=at).edges) for at in (0, 1)] == [5, 6]


def test_the_new_readers_keep_the_limits_and_open_no_other_file(tmp_path):
    with h5py.File(tmp_path / "large.nc", "w") as file:
        file.create_dataset("buses_i", (10**9,), "f8", chunks=(1000,))
    with pytest.raises(LimitError):
        read(tmp_path / "large.nc")
    with h5py.File(tmp_path / "linked.nc", "w") as file:
        file["buses_i"] = h5py.ExternalLink(str(FILES / "pypsa_network.nc"), "buses_i")
    with pytest.raises(InputError, match="not PyPSA's"):
        read(tmp_path / "linked.nc")
    case = json.loads((FILES / "case.rawx").read_text())
    case["network"]["bus"]["data"] *= 7_000
    with pytest.raises(LimitError):
        opened("a.rawx", json.dumps(case))
