"""The job folder touches only what it made, and a job's memory is capped."""

import os
import subprocess
import sys

import pytest

from tests.web import handlers
from tests.web.client import Client
from torusflow import settings
from torusflow.web.job_interface import LONG, key_of
from torusflow.web.jobs import folder, store

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions or limits")
USER = "from torusflow.web.jobs import folder; print(folder.path(), flush=True); input()"


@pytest.fixture(autouse=True)
def named_folder(tmp_path, monkeypatch):
    tmp_path.chmod(0o755)
    monkeypatch.setenv(settings.FOLDER, str(tmp_path))


def test_the_sweep_leaves_the_hosts_files(tmp_path):
    names = "my-notes.txt", f"{key_of(LONG, 'theirs')}.out"
    files = [*(tmp_path / name for name in names), folder.path() / names[0]]
    for file in files:
        file.write_text("mine")
        os.utime(file, (0, 0))
    store.sweep()
    assert [file.read_text() for file in files] == ["mine"] * 3


def test_no_other_user_can_read_a_job(tmp_path):
    key = key_of(LONG, "secret")
    store.post(key, "{}")
    store.publish(key, "{}")
    store.close(key)
    made = list(tmp_path.rglob("*"))
    assert len(made) >= 3 and not any(path.stat().st_mode & 0o077 for path in made)


def test_the_next_server_clears_a_killed_one_and_spares_a_live_one(tmp_path):
    def start():
        variables = {name: value for name, value in os.environ.items() if name != folder.NAME}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        process = subprocess.Popen([sys.executable, "-c", USER], env=variables, text=True, **pipes)
        return process, process.stdout.readline().strip()

    (tmp_path / "torusflow-jobs-of-mine").mkdir()
    own = folder.path()  # Else a runner's thread from an earlier test may enter, and clear up, at any time.
    (killed, left), (live, kept) = start(), start()
    killed.kill()
    killed.communicate()
    assert os.path.isdir(left)
    following, _ = start()
    assert not os.path.exists(left) and os.path.isdir(kept)
    for process in (live, following):
        process.communicate("\n")
    assert {path.name for path in tmp_path.iterdir()} == {"torusflow-jobs-of-mine", own.name}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_job_past_the_memory_cap_ends_with_a_message():
    reply = Client(handlers.greedy).send(server=os.getpid(), megabytes=settings.job_memory()).finish().reply
    assert "more memory" in reply["error"]
