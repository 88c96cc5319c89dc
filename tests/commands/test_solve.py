import json
import math
import os
import subprocess
import sys

import pytest

from torusflow import gallery, write
from torusflow.cli import main
from torusflow.formats.document import to_document


@pytest.fixture
def solve(tmp_path, capsys):
    """Run `torusflow solve` on an example, or on text, and return the exit code, output and messages."""

    def run(source, *flags):
        path = tmp_path / "network.json"
        if source.startswith("{"):
            path.write_text(source)
        else:
            write(gallery.load(source), path)
        return main(["solve", str(path), *flags]), *capsys.readouterr()

    return run


def pentagon(**changes):
    return json.dumps(to_document(gallery.load("pentagon")) | changes)


def test_json_has_the_fixed_fields(solve):
    code, output, messages = solve("pentagon", "--json")
    answer = json.loads(output)
    assert (code, messages, answer["complete"], answer["count"]) == (0, "", True, 3)
    assert answer["cycles"] == [list("12345")]
    splay, step = next(s for s in answer["solutions"] if s["winding"] == [1]), 2 * math.pi / 5
    assert splay["theta"]["2"] - splay["theta"]["1"] == pytest.approx(step)
    assert splay["flows"][0] == {"source": "1", "target": "2", "flow": pytest.approx(-math.sin(step))}
    assert splay["loop_flows"] == pytest.approx([5 * math.sin(step)])


def test_the_table_is_for_people(solve):
    code, output, _ = solve("rts24-modified")
    assert code == 0
    assert output.startswith("2 solutions within γ")
    assert "−1 on σ11" in output


@pytest.mark.parametrize(
    ("gamma", "count"), [("70deg", 1), ("72deg", 3), ("2pi/5", 3), ("pi/2", 3), ("0", 1)]
)
def test_gamma_in_any_form(solve, gamma, count):
    assert json.loads(solve("pentagon", "--json", "--gamma", gamma)[1])["count"] == count


def test_no_solution_is_a_complete_answer(solve):
    code, output, _ = solve("two-rings", "--json", "--load", "10")
    assert (code, json.loads(output)["solutions"]) == (0, [])


def test_an_answer_cut_short_exits_with_3(solve):
    code, output, messages = solve("honeycomb-6", "--json", "--time-limit", "0.001", "--limit", "1")
    assert (code, json.loads(output)["complete"]) == (3, False)
    assert "Incomplete" in messages


def test_a_huge_count_is_paged(solve):
    code, output, messages = solve("pentagon-chain-20", "--json", "--offset", str(3**20 - 2), "--limit", "5")
    answer = json.loads(output)
    assert (code, answer["count"], len(answer["solutions"])) == (0, 3**20, 2)
    assert "--offset" in messages


@pytest.mark.parametrize("flags", [["--balance", "spread"], ["--balance", "slack"], ["--slack", "3"]])
def test_an_imbalance_needs_a_rule(solve, flags):
    text = pentagon(nodes=[{"id": i, "p": 0.01 * i} for i in range(1, 6)])
    code, _, messages = solve(text)
    assert code == 2
    assert "unbalanced" in messages
    assert solve(text, *flags)[0] == 0


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ('{"format": ', [], "line 1, column 12"),
        (pentagon(version=4), [], "version 4"),
        (pentagon(nodes=[{"id": "a", "p": math.nan}]), [], "Node 'a'"),
        (pentagon(nodes=[{"id": "a"}, {"id": "a"}]), [], "'a' is repeated"),
        (pentagon(edges=[{"source": 1, "target": 2, "weight": 0}]), [], "Edge 1–2"),
        (pentagon(edges=[{"source": 1, "target": 2, "weight": -1}]), [], "Edge 1–2"),
        (pentagon(edges=[{"source": 1, "target": 1}]), [], "self-loop"),
        (pentagon(edges=[{"source": 1, "target": 9}]), [], "unknown node '9'"),
        ("pentagon", ["--gamma", "100deg"], "1.57079633"),
        ("pentagon", ["--gamma", "wide"], "'wide'"),
        ("pentagon", ["--load", "nan"], "NaN"),
        ("pentagon", ["--limit", "-1"], "--limit"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_bad_input_exits_with_2_and_one_line(solve, text, flags, words):
    code, output, messages = solve(text, *flags)
    assert (code, output, messages.count("\n")) == (2, "", 1)
    assert words in messages


def test_as_a_program_it_loads_no_dash_and_prints_no_traceback(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "torusflow", "solve", tmp_path / "missing.json"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert run.returncode == 2
    assert "missing.json" in run.stderr
    assert "Traceback" not in run.stderr
    assert "dash" not in run.stderr.split()


def test_a_windows_code_page_keeps_signs_and_names(tmp_path):
    path = tmp_path / "ring.csv"
    path.write_text("source,target\nKöln,Łódź\nŁódź,c\nc,d\nd,e\ne,Köln\n", encoding="utf-8")
    command = [sys.executable, "-m", "torusflow", "solve", str(path)]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode(
        "cp1252"
    )
    assert "within gamma = 1.5 rad (85.944°)" in output and "s1: Köln -> \\u0141ód\\u017a -> c" in output
    assert {line.split()[1] for line in output.splitlines()[-3:]} == {"0", "+1", "-1"}
