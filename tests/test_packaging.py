"""The pinned requirements, and the wheel as someone outside the checkout gets it."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.browser.harness import ROOT, serving
from tests.support import ring
from tests.web.client import Channel
from torusflow.formats.document import dumps

fetch = build_opener(ProxyHandler({})).open


def test_requirements_pin_every_dependency():
    text = (ROOT / "requirements.txt").read_text()
    assert "://" not in text and "--" not in text
    pins = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in pins)
    for wanted in map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        found = [pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name)]
        assert found, f"{wanted} has no pin: run make requirements"
        assert all(str(pin.specifier)[2:] in wanted.specifier for pin in found), "run make requirements"
    assert not next(pin for pin in pins if pin.name == "gunicorn").marker.evaluate({"sys_platform": "win32"})


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A wheel, built from the source archive: its command, a folder to run it in, and its environment."""
    home = tmp_path_factory.mktemp("wheel")
    run = {"check": True, "capture_output": True, "cwd": home}
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", home, ROOT], **run)
    site = home / "site"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-compile",
        "--target",
        site,
    ]
    subprocess.run([*pip, *home.glob("*.whl")], **run)
    return next(site.glob("*/torusflow*.exe"), site / "bin" / "torusflow"), home, {"PYTHONPATH": str(site)}


def test_the_wheel_holds_every_file_that_the_app_reads(installed):
    package = installed[1] / "site" / "torusflow"
    for folder, place in (("torusflow", "."), ("assets", "_web/assets"), ("pages", "_web/pages")):
        files = [
            p.relative_to(ROOT / folder) for p in (ROOT / folder).rglob("*.*") if "__pycache__" not in p.parts
        ]
        assert files and [name for name in files if not (package / place / name).exists()] == []


def test_the_wheel_solves(installed, monkeypatch):
    command, home, env = installed
    monkeypatch.setenv("PYTHONPATH", env["PYTHONPATH"])
    (home / "pentagon.json").write_text(dumps(ring(5)))
    output = subprocess.check_output([command, "solve", "pentagon.json", "--json"], cwd=home)
    assert json.loads(output)["count"] == 3


def test_the_wheel_serves(installed):
    command, home, env = installed
    # Only the wheel's own copy has this file, so the app can't be coming from the checkout.
    Path(home, "site/torusflow/_web/assets/mark.txt").write_text("from the wheel")
    with serving(command=[command], cwd=home, env=env) as (address, _):
        assert fetch(f"{address}/assets/mark.txt").read() == b"from the wheel"
        assert b"class Workspace" in fetch(f"{address}/bundle/app.js").read()
        assert b"Your own grid" in fetch(f"{address}/help/index.html").read()
        assert b"Studio" in fetch(f"{address}/_dash-layout").read()
        rts24 = Channel(address, "example").send(key="rts24-modified").finish().data["network"]
        assert Channel(address, "answer").send(rts24).finish().data["count"] == "2"
        # This one is large enough for a runner.
        assert Channel(address, "answer").send(ring(301, gamma=0.05)).finish().data["count"] == "5"


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("system", ["apple-darwin", "pc-windows-msvc", "manylinux_2_28"])
@pytest.mark.parametrize("processor", ["x86_64", "aarch64"])
def test_the_pins_have_wheels_for_every_common_computer(processor, system, python):
    # dash-cytoscape has only a source archive, which is plain Python.
    flags = ["--only-binary", ":all:", "--no-binary", "dash-cytoscape", "--python-version", python]
    command = [sys.executable, "-m", "uv", "pip", "compile", "--no-deps", "requirements.txt", *flags]
    done = subprocess.run(
        [*command, "--python-platform", f"{processor}-{system}"],
        cwd=ROOT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
