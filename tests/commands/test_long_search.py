import dataclasses
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.solver.helpers import endless, tick
from tests.support import ring
from torusflow import Network, Node, gallery, solve, write
from torusflow.cli import main
from torusflow.commands import long_search
from torusflow.commands import solve as command
from torusflow.solver.pruning import compiled
from torusflow.solver.results.result import Effort

ENDLESS = endless()


@pytest.fixture
def saved(tmp_path):
    def save(network):
        write(network, tmp_path / "network.json")
        return str(tmp_path / "network.json")

    return save


def test_the_effort_is_in_the_table_and_the_json(saved, capsys):
    path = saved(gallery.load("rts24-modified"))
    assert main(["solve", path, "--json"]) == 0
    effort = json.loads(capsys.readouterr().out)["effort"]
    assert effort["ruled_out"] + effort["solved"] == effort["candidates"] == 729
    assert main(["solve", path]) == 0
    assert f"729 candidate cells: {effort['ruled_out']} ruled out" in capsys.readouterr().out


def test_a_count_too_long_for_json_is_rounded_text(saved, capsys, monkeypatch):
    result = dataclasses.replace(solve(ring(5)), effort=Effort(10**5000, 10**5000 - 3, 3))
    monkeypatch.setattr(command, "watched", lambda results: result)
    assert main(["solve", saved(ring(5)), "--json"]) == 0
    effort = json.loads(capsys.readouterr().out)["effort"]
    assert (effort["candidates"], effort["solved"]) == ("1.00e5000", 3)


def test_no_solution_comes_with_its_cause(saved, capsys):
    assert main(["solve", saved(Network([Node("a", 2), Node("b", -2)], [("a", "b")]))]) == 0
    assert "would pass γ" in capsys.readouterr().out


def test_the_time_limit_shows_progress_and_exits_with_3(saved, capsys, monkeypatch):
    assert compiled.warm_up()
    monkeypatch.setattr(long_search, "QUIET_SECONDS", 0)
    tick(monkeypatch)
    assert main(["solve", saved(ENDLESS), "--time-limit", "0.5", "--json", "--limit", "1"]) == 3
    printed = capsys.readouterr()
    assert json.loads(printed.out)["solutions"] and not json.loads(printed.out)["complete"]
    assert all(text in printed.err for text in ("First solution", "Searching", "time limit of 0.5 s"))


@pytest.mark.parametrize("jobs", ["0", "1000"])
def test_a_wrong_number_of_jobs_is_refused(jobs, saved, capsys):
    assert main(["solve", saved(ring(5)), "--jobs", jobs]) == 2
    assert "--jobs" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="It signals a process group, as a terminal does.")
def test_ctrl_c_prints_what_was_found_also_with_workers(saved):
    words = [
        sys.executable,
        "-m",
        "torusflow",
        "solve",
        saved(ENDLESS),
        "--json",
        "--limit",
        "1",
        "--jobs",
        "2",
    ]
    with subprocess.Popen(
        words,
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job starts with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "First solution" in line)
        os.killpg(process.pid, signal.SIGINT)
        out, errors = process.communicate(timeout=60)
    answer = json.loads(out)
    assert process.returncode == 3 and "Traceback" not in errors
    assert answer["solutions"] and not answer["complete"] and "interrupted" in answer["reason"]
