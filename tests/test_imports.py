"""What import-linter can't see. Its contracts, in pyproject.toml, hold the layers."""

import ast
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HANDLERS = sorted(path.relative_to(ROOT) for path in (ROOT / "torusflow" / "handlers").rglob("*.py"))
WEB = {"dash", "dash_cytoscape", "flask", "flask_compress", "gunicorn", "waitress", "werkzeug"}
FILE_CALLS = {"open", "read_text", "read_bytes", "write_text", "write_bytes", "glob", "iterdir", "stat"}


def nodes_of(path, kind):
    return [node for node in ast.walk(ast.parse((ROOT / path).read_bytes())) if isinstance(node, kind)]


def test_handlers_open_no_files():
    calls = [(path, ast.unparse(call.func)) for path in HANDLERS for call in nodes_of(path, ast.Call)]
    assert [f"{path} calls {name}" for path, name in calls if name.rpartition(".")[2] in FILE_CALLS] == []


def test_the_library_and_the_handlers_load_no_web_framework():
    modules = [".".join(path.with_suffix("").parts) for path in HANDLERS]
    names = ", ".join(["sys", "torusflow", *(name.removesuffix(".__init__") for name in modules)])
    loaded = subprocess.check_output([sys.executable, "-c", f"import {names}; print(*sys.modules)"], cwd=ROOT)
    assert WEB & set(loaded.decode().split()) == set()


def test_the_names_of_the_searches_parts_have_one_meaning():
    homes = {}
    for path in (ROOT / "torusflow").rglob("*.py"):
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes.setdefault(node.name, []).append(str(path.relative_to(ROOT)))
    assert [
        name for name in ("Pass", "Findings", "Tree", "Workers", "Equations") if len(homes.get(name, [])) > 1
    ] == []
