"""`torusflow serve` among slow, idle and oversized clients, and how it ends. All on loopback."""

import http.client
import json
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.support import ring
from torusflow.formats.document import to_document

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has one worker and no such signals")
ANSWER, PATIENCE = "/_channel/answer", 40


def wait_until(condition):
    deadline = time.monotonic() + 3 * PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return found


class Host:
    def __init__(self, process, folder):
        self.process, self.temporary, self.log = process, folder / "tmp", folder / "log"
        self.port = int(wait_until(lambda: re.search(r"127\.0\.0\.1:(\d+)/", self.log.read_text()))[1])

    def ask(self, path, body=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, response.read().decode()

    def count_of_a_pentagon(self):
        body = json.dumps({"network": to_document(ring(5))})
        return json.loads(self.ask(ANSWER, body)[1])["data"]["count"]

    @contextmanager
    def clients(self, count, sending=b""):
        """Connections that send this much and then neither send nor read."""
        with ExitStack() as stack:
            sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
            for client in sockets:
                client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
                client.settimeout(PATIENCE)
                client.connect(("127.0.0.1", self.port))
                client.sendall(sending)
            yield sockets


@contextmanager
def hosting(folder, workers):
    """A server under macOS's default limit on open files, which it may not raise."""
    (folder / "tmp").mkdir()
    script = 'ulimit -n 256; TMPDIR="$1" exec "$0" -m torusflow serve --no-browser --port 0 --workers "$2"'
    with (folder / "log").open("w") as log:
        process = psutil.Popen(
            ["sh", "-c", script, sys.executable, folder / "tmp", str(workers)],
            stdout=log,
            stderr=subprocess.STDOUT,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # The tests may run under nohup.
        )
    try:
        yield Host(process, folder)
    finally:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
            process.wait(PATIENCE)


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    with hosting(tmp_path_factory.mktemp("host"), 2) as running:
        assert running.count_of_a_pentagon() == "3"
        yield running


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_half_sent_uploads_hold_nobody_up_and_may_still_finish(host):
    body = json.dumps({"network": to_document(ring(5))}).encode()
    head = f"POST {ANSWER} HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n"
    start = f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body[:50]
    with host.clients(24, head.encode()), host.clients(48, start) as uploads:
        assert host.count_of_a_pentagon() == "3"
        uploads[0].sendall(body[50:])
        assert uploads[0].recv(12) == b"HTTP/1.1 200"


def test_clients_that_do_not_read_hold_nobody_up(host):
    script = "/_dash-component-suites/plotly/package_data/plotly.min.js"
    with host.clients(24, f"GET {script} HTTP/1.1\r\nHost: a\r\n\r\n".encode() * 6) as readers:
        assert all(reader.recv(12) == b"HTTP/1.1 200" for reader in readers)
        assert host.count_of_a_pentagon() == "3"


def test_workers_share_the_connections(host):
    def held():
        return [len(worker.net_connections()) - 1 for worker in host.process.children()]

    wait_until(lambda: sum(held()) == 0)
    with ExitStack() as stack:
        # A worker that is slow to look, as on a busy machine, is passed over and must catch up.
        for _ in range(70):
            (client,) = stack.enter_context(host.clients(1, b"GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n"))
            assert client.recv(12) == b"HTTP/1.1 200"
            if min(counts := held()) >= 15 and max(counts) - min(counts) <= 2:
                return
    pytest.fail(f"The workers hold {counts}.")


def test_idle_connections_past_the_open_files_neither_stall_nor_fill_the_log(tmp_path):
    with hosting(tmp_path, 1) as alone, alone.clients(300):
        assert alone.count_of_a_pentagon() == "3"
        assert len(alone.log.read_text().splitlines()) <= 3
        # One process clears up after its terminal too.
        alone.process.send_signal(signal.SIGHUP)
        assert alone.process.wait(PATIENCE) == 0 and not list(alone.temporary.iterdir())


@pytest.mark.parametrize(
    ("item", "words"),
    [("[]", "400,000 objects and lists"), ('"ab"', "1,500,000 keys and texts"), ("0.5", "3,000,000 values")],
)
def test_a_request_of_countless_small_things_is_refused_unparsed(host, item, words):
    items = f"{item}," * (31_000_000 // (len(item) + 1))
    body = json.dumps({"options": {"x": "ITEMS"}}).replace('"ITEMS"', f"[{items}0]")
    assert host.ask(ANSWER, body) == (413, f"A request may hold {words}.")
    if sys.platform == "linux":
        for worker in host.process.children():
            peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{worker.pid}/status").read_text())[1]
            assert int(peak) < 500_000


def test_brackets_and_commas_in_a_text_are_not_counted(host):
    text = '\\"[{,' * 500_000 + "\\"
    message = {"network": to_document(ring(5)), "leaving": True, "options": {"x": text, "y": "[" * 500_000}}
    assert host.ask(ANSWER, json.dumps(message))[0] == 200


def test_closing_the_terminal_ends_workers_and_runners(host):
    wait_until(lambda: len(host.process.children(recursive=True)) > 2)  # A runner starts in the first lull.
    family = host.process.children(recursive=True)
    host.process.send_signal(signal.SIGHUP)
    assert host.process.wait(PATIENCE) == 0
    wait_until(lambda: all(map(has_ended, family)))
    assert not list(host.temporary.iterdir()) and "Traceback" not in host.log.read_text()
