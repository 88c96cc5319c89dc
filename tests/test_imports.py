"""Python imports point one way, and the handlers need nothing that a browser's Python lacks."""

import ast
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]

# A part of the package may import only from itself and from the rows above its own.
LAYERS = [
    ["model"],
    ["progress", "caching", "settings", "lessons"],
    ["graph"],
    ["cells", "solver", "layout", "power"],
    ["formats"],
    ["analysis", "gallery"],
    ["figures", "geometry", "grid", "result_cache"],
    ["teaching"],
    ["handlers", "manual"],
    ["web"],
    ["pages", "commands"],
    ["cli"],
    ["__main__"],
]
RANK = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}
WEB = {"dash", "dash_cytoscape", "flask", "flask_compress", "gunicorn", "waitress", "werkzeug"}
SYSTEM = {
    *("_thread", "asyncio", "concurrent", "multiprocessing", "signal", "socket", "subprocess", "threading"),
    *("filelock", "glob", "os", "shutil", "tempfile"),
}
FILE_CALLS = {"open", "read_text", "read_bytes", "write_text", "write_bytes", "glob", "iterdir", "stat"}


@cache
def sources():
    """Each source file's part, path and syntax tree."""
    paths = [*(ROOT / "torusflow").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    found = []
    for path in (path.relative_to(ROOT) for path in paths):
        part = "pages" if path.parts[0] == "pages" else path.parts[1].removesuffix(".py")
        found.append((part, path, ast.parse((ROOT / path).read_bytes())))
    return found


def imports(node, *, deferred=True):
    """The dotted names that are imported; with `deferred`, also inside functions and for type checkers."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "Write imports in full."
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif deferred or not (
        isinstance(node, ast.FunctionDef)
        or (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test))
    ):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, deferred=deferred)


def test_every_part_has_a_layer():
    assert {part for part, _, _ in sources()} - {"__init__"} - set(RANK) == set()


def test_imports_point_one_way():
    upward = []
    for part, path, tree in sources():
        # The classes that users hold offer shortcuts, such as Network.from_matrix and a result's picture.
        # Such a method may fetch its work from above when it is called, but never from the app.
        at_load = set(imports(tree, deferred=False))
        for name in imports(tree):
            package, target, *_ = [*name.split("."), ""]
            if package != "torusflow" or part not in RANK or target not in RANK or target == part:
                continue
            shortcut = name not in at_load and name in _in_methods(tree) and RANK[target] < RANK["handlers"]
            if RANK[target] >= RANK[part] and not shortcut:
                upward.append(f"{path} imports {name}")
    assert upward == []


def _in_methods(tree):
    return {name for node in tree.body if isinstance(node, ast.ClassDef) for name in imports(node)}


def test_only_the_app_imports_a_web_framework():
    found = [
        f"{path} imports {name}"
        for part, path, tree in sources()
        for name in imports(tree)
        if name.split(".")[0] in WEB and RANK.get(part, 0) < RANK["web"]
    ]
    assert found == []


def test_handlers_use_no_files_threads_or_processes():
    found = []
    for path, tree in ((path, tree) for part, path, tree in sources() if part == "handlers"):
        found += [f"{path} imports {name}" for name in imports(tree) if name.split(".")[0] in SYSTEM]
        called = (ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call))
        found += [f"{path} calls {name}" for name in called if name.rpartition(".")[2] in FILE_CALLS]
    assert found == []


def test_the_library_and_the_handlers_load_no_web_framework():
    modules = [".".join(path.with_suffix("").parts) for part, path, _ in sources() if part == "handlers"]
    names = ", ".join(["sys", "torusflow", *(name.removesuffix(".__init__") for name in modules)])
    loaded = subprocess.check_output([sys.executable, "-c", f"import {names}; print(*sys.modules)"], cwd=ROOT)
    assert WEB & set(loaded.decode().split()) == set()
