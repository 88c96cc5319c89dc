"""What goes into a site, and writing it over an earlier one."""

import ast
import json
import sys
from pathlib import Path

import pytest

import torusflow
from torusflow import InputError
from torusflow.web.site import packages
from torusflow.web.site.contents import RECORD, Contents
from torusflow.web.site.lessons import own_files
from torusflow.web.site.talk import read_deck

DECK = Path(__file__).parents[1] / "data" / "v1" / "deck.json"
# The server's, the compiled ones, and those that only a notebook needs.
NOT_IN_A_SITE = {
    "msgspec",
    *("dash", "dash_cytoscape", "filelock", "flask", "flask_compress", "waitress", "werkzeug"),
    *("google", "h5py", "llvmlite", "numba", "powerio", "threadpoolctl"),
    *("IPython", "dask", "distributed", "kaleido", "pandapower", "pandas", "plotly", "pypsa"),
}


def names_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_a_rebuild_replaces_our_files_and_no_others(tmp_path):
    (tmp_path / "CNAME").write_text("mine")
    for text in ("old", "new"):
        site = Contents({"index.html": text.encode()})
        script = site.add_lasting("app.js", text)
        site.write(tmp_path)
    assert names_in(tmp_path) == {"CNAME", "index.html", script, RECORD}
    assert (tmp_path / "index.html").read_text() == "new"


def test_someone_elses_page_is_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match=r"index\.html is not from torusflow"):
        Contents({"index.html": b""}).write(tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"


def test_a_record_cannot_name_a_file_outside_the_site(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "notes.txt").touch()
    (tmp_path / "site" / RECORD).write_text(json.dumps({"files": ["../notes.txt"]}))
    Contents().write(tmp_path / "site")
    assert (tmp_path / "notes.txt").exists()


def test_only_lessons_and_the_files_that_they_name_are_published(tmp_path):
    for name, text in {"a.md": 'file = "ring.csv"', "ring.csv": "", "marks.csv": "", "README.md": ""}.items():
        (tmp_path / name).write_text(text)
    assert set(own_files(tmp_path)) == {"a.md", "ring.csv"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"torusflow-deck"', '"torusflow"', "is not a deck"),
        ('"version": 1,\n', '"version": 99,\n', "Upgrade"),
        ('"scenes": [', '"scenes": [[', "not JSON"),
        ('"source": "9"', '"source": "nine"', "scene 2: .*nine"),
    ],
)
def test_a_bad_deck_stops_the_build(tmp_path, old, new, message):
    (tmp_path / "deck.json").write_text(DECK.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_deck(tmp_path / "deck.json")


def test_every_library_that_we_import_is_carried_or_known_to_be_absent():
    imported = set()
    for path in Path(torusflow.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}" for alias in node.names}
    libraries = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    assert libraries - NOT_IN_A_SITE - {"torusflow", "numpy", "scipy"} <= set(packages.PURE)
    assert not {".".join(name.split(".")[:2]) for name in imported} & packages.UNUSED
