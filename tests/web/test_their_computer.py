"""Starting on other people's machines: wrong types, proxies, full disks."""

import errno
import mimetypes
import re
import sys
import threading
import time
import types
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.browser.harness import serving
from tests.web.client import Channel
from torusflow import gallery, show
from torusflow.commands.notebook_frame import show_frame
from torusflow.web import channels
from torusflow.web.site.preview import preview_server

fetch = build_opener(ProxyHandler({})).open
WRONG_TYPES = (
    "import mimetypes, sys; mimetypes.add_type('text/plain', '.js'); from torusflow.cli import main; "
    "sys.exit(main())"
)


def test_scripts_are_scripts_whatever_the_registry_says_and_a_prefix_may_name_a_user():
    with serving("--prefix", "/user/a@b.example/proxy/8050", command=(sys.executable, "-c", WRONG_TYPES)) as (
        url,
        _,
    ):
        sources = re.findall(
            r'<script src="/user/a@b.example/proxy/8050(/[^"]+)"', fetch(f"{url}/").read().decode()
        )
        assert len(sources) > 3
        assert {fetch(url + source).headers.get_content_type() for source in sources} <= {
            "text/javascript",
            "application/javascript",
        }


def test_the_preview_of_a_site_too(tmp_path, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    (tmp_path / "app.js").write_text("")
    with preview_server(tmp_path, 0) as server:
        threading.Thread(target=server.handle_request).start()
        assert (
            fetch(f"http://127.0.0.1:{server.server_port}/app.js").headers.get_content_type()
            == "text/javascript"
        )


def test_on_a_hub_the_frame_goes_through_its_proxy(monkeypatch):
    shown = []
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/a@b.example/")
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle["text/html"]))
    studio = show(gallery.load("pentagon"), where="nowhere")
    try:
        show_frame(studio.url, 500)
        port, query = re.search(r'<iframe src="/user/a@b.example/proxy/(\d+)/(\?[^"]+)"', shown[0]).groups()
        # The hub's proxy takes its own part off the path.
        page = fetch(f"http://127.0.0.1:{port}/{query}").read().decode()
        assert (
            f'src="/user/a@b.example/proxy/{port}/bundle/app.js' in page
            and "jupyter-server-proxy" in shown[0]
        )
    finally:
        studio.close()


def test_on_colab_its_own_call_shows_the_frame(monkeypatch):
    calls, colab = [], types.ModuleType("google.colab")
    colab.output = types.SimpleNamespace(
        serve_kernel_port_as_iframe=lambda port, **more: calls.append((port, more))
    )
    monkeypatch.setitem(sys.modules, "google.colab", colab)
    show_frame("http://127.0.0.1:4100/cells?network=abc", 500)
    assert calls == [(4100, {"path": "/cells?network=abc", "height": "500"})]


def test_a_full_disk_is_named():
    assert "disk is full" in channels.failure("any", OSError(errno.ENOSPC, "No space"))["error"]


@pytest.mark.parametrize("pause", [0, 0.5, 1.5])
def test_stopping_during_a_job_leaves_no_folder(pause, tmp_path):
    with serving(env={"TORUSFLOW_JOB_FOLDER": str(tmp_path), "TORUSFLOW_JOB_SUBFOLDER": ""}) as (url, _):
        client = (
            Channel(url, "outages").send(gallery.load("grid-12")).until(lambda c: "job" in (c.ticket or {}))
        )
        assert list(tmp_path.iterdir())
        time.sleep(pause)
        client.connection.close()
    assert not list(tmp_path.iterdir())
