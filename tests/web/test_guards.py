"""The HTTP layer: limits, headers, compression and settings."""

import gzip
import json
import os
import re
import socket
import sys

import flask_compress.flask_compress
import numpy as np
import pytest
from werkzeug.test import Client

from tests.support import ring
from torusflow import InputError, settings
from torusflow.cli import main
from torusflow.formats.document import to_document
from torusflow.model.limits import MAX_FILE_BYTES, MAX_NODES, MAX_REQUEST_BYTES
from torusflow.web import channels
from torusflow.web.factory import create_app
from torusflow.web.jobs import folder
from torusflow.web.server.dash_adapter import CALLBACKS
from torusflow.web.server.shortcut import with_shortcut

RING = to_document(ring(5))
ANSWER = "/_channel/answer"


@pytest.fixture(scope="module")
def http():
    return create_app().server.test_client()


def ask(http, channel, **message):
    response = http.post(f"/_channel/{channel}", json=message)
    return json.loads(response.text, parse_constant=pytest.fail)


def test_pages_may_be_framed_and_load_nothing_from_elsewhere(http):
    response = http.get("/?embed=1")
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "frame-ancestors" not in policy
    assert "X-Frame-Options" not in response.headers and "Set-Cookie" not in response.headers
    assert not re.search(r'(src|href)="(https?:)?//', response.text)
    assert json.loads(re.search(r'id="_dash-config"[^>]*>(.*?)</script>', response.text)[1])["ui"] is False
    assert http.get("/healthz").status_code == 200


def test_static_files_are_compressed_once_and_replies_are_never_shared(http, monkeypatch):
    script = re.search(r'src="(/_dash-component-suites/[^"]*react-dom[^"]*)"', http.get("/").text)[1]
    zipped = {"Accept-Encoding": "gzip"}
    for url in (script, "/bundle/app.js"):
        first = http.get(url, headers=zipped).data
        assert gzip.decompress(first) == http.get(url).data
        with monkeypatch.context() as patch:
            library = flask_compress.flask_compress
            is_old = not hasattr(library, "_compress_data")
            patch.setattr(*((library.Compress, "compress") if is_old else (library, "_compress_data")), None)
            assert http.get(url, headers=zipped).data == first
    for size, count in ((5, "3"), (9, "5")):
        body = {"network": to_document(ring(size))}
        reply = json.loads(gzip.decompress(http.post(ANSWER, json=body, headers=zipped).data))
        assert reply["data"]["count"] == count


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_our_own_server_answers_as_flask_does_and_only_flask_runs_a_hosts_hooks(encoding, monkeypatch):
    app, seen = create_app(), []
    hooks = app.server.before_request_funcs
    monkeypatch.setitem(hooks, None, [*hooks[None], lambda: seen.append(True)])
    request = {"json": {"network": RING}, "headers": {"Accept-Encoding": encoding}}
    short = Client(with_shortcut(app)).post(ANSWER, **request)
    assert not seen
    long = app.server.test_client().post(ANSWER, **request)
    assert seen and (short.status_code, short.data) == (200, long.data)
    assert set(long.headers) - set(short.headers) <= {("Vary", "Accept-Encoding")}
    assert Client(with_shortcut(app)).post(ANSWER, json=[]).status_code == 400
    assert Client(with_shortcut(app)).post("/_channel/none", json={}).status_code == 404


@pytest.mark.parametrize("route", [ANSWER, CALLBACKS])
def test_a_request_past_the_limit_is_refused_unread(http, route):
    assert MAX_REQUEST_BYTES > MAX_FILE_BYTES * 4 / 3 + 1_000_000
    claim = {"CONTENT_LENGTH": str(MAX_REQUEST_BYTES + 1)}
    response = http.post(route, data="{}", content_type="application/json", environ_overrides=claim)
    assert (response.status_code, response.text) == (413, "A request may hold 32 MB.")
    assert http.post(route, json={}, headers={"Content-Encoding": "gzip"}).status_code == 415


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[]",
        "null",
        "[" * 100_000,
        '{"output": "x.data"}',
        '{"output": "answer-reply.data", "inputs": [3]}',
    ],
    ids=range(6),
)
def test_a_malformed_request_is_refused(http, body):
    assert http.post(CALLBACKS, data=body, content_type="application/json").status_code == 400
    if "output" not in body:
        assert http.post(ANSWER, data=body, content_type="application/json").status_code == 400


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (None, "not a torusflow network"),
        (RING | {"version": 4}, "version 4"),
        (RING | {"gamma": float("nan")}, "angle limit"),
        (RING | {"edges": [{"source": "1", "target": "9"}]}, "unknown node"),
        (RING | {"edges": [{"source": "1", "target": "2", "weight": -1}]}, "weight"),
    ],
)
def test_every_document_is_checked(http, network, words):
    for channel in ("answer", "cell", "tidy"):
        assert words in ask(http, channel, network=network)["error"]


def test_a_document_past_the_limits_opens_no_job(http):
    reply = ask(http, "answer", network=RING | {"nodes": [{"id": "a"}] * (MAX_NODES + 1)})
    assert "the limit is 20,000" in reply["error"]


def test_replies_are_strict_json_and_a_bug_shows_no_traceback(http, monkeypatch):
    monkeypatch.setitem(channels.HANDLERS, "answer", lambda request: {"odd": [float("nan"), float("inf")]})
    assert ask(http, "answer")["data"] == {"odd": [None, None]}
    odd = {"huge": 10**30, "arrays": np.array([[1.5, np.nan]]), 3: np.float64(2), "text": "γ"}
    for text in ("γ", "half a pair: \ud800"):
        monkeypatch.setitem(channels.HANDLERS, "answer", lambda request, text=text: odd | {"text": text})
        assert ask(http, "answer")["data"] == {"huge": 10**30, "arrays": [[1.5, None]], "3": 2, "text": text}
    monkeypatch.setitem(channels.HANDLERS, "answer", lambda request: 1 / 0)
    assert ask(http, "answer")["error"].startswith("torusflow failed on this request.")


@pytest.mark.parametrize(("given", "prefix"), [("", "/"), ("/", "/"), ("a", "/a/"), ("/~a/b.c/", "/~a/b.c/")])
def test_a_prefix_needs_no_exact_slashes(given, prefix, monkeypatch):
    monkeypatch.setenv(settings.PREFIX, given)
    assert settings.prefix() == prefix


@pytest.mark.parametrize(
    "flags",
    ["--workers 0", "--prefix /a/../b", '--prefix "><b>', "--time-limit nan", "--jobs 0", "--port 70000"],
)
def test_a_bad_flag_is_named(flags, monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert main(["serve", "--no-browser", *flags.split()]) == 2
    assert flags.split()[0].lstrip("-") in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Try another --port" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_a_job_folder_that_others_can_write_to_is_refused(tmp_path, monkeypatch):
    tmp_path.chmod(0o777)
    monkeypatch.setenv(settings.FOLDER, str(tmp_path))
    with pytest.raises(InputError, match="Others can write"):
        folder.path()
