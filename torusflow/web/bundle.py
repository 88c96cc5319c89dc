"""All scripts as one file and all styles as another, joined at start-up with no build step."""

import hashlib
import json
from functools import cache
from typing import Any

from torusflow import gallery
from torusflow.analysis.what_if.sweeps.parameters import KINDS
from torusflow.figures.drawing import palette
from torusflow.formats.document import to_document
from torusflow.formats.registry import WRITTEN
from torusflow.model import limits
from torusflow.model.fields import plain_tables
from torusflow.web.folders import ASSETS
from torusflow.web.linker import link

# A first visit opens on a state with a loop flow, which is what the app is about.
FIRST_EXAMPLE, FIRST_WINDING = "two-rings", [0, 1]
# The folders of assets/js that pages share, lowest first. Each imports only from those before it.
SHARED_FOLDERS = ("core", "controls", "views", "files", "share", "talks")
# These are for the one-file export and the static site.
OTHER_FOLDERS = ("standalone", "site", "workers")
FIRST_STYLES = ("base.css", "controls.css", "views.css")


def _place(name: str, first: tuple[str, ...]) -> int:
    return first.index(name) if name in first else len(first)


def _constants(module: object) -> dict[str, object]:
    return {name: value for name, value in vars(module).items() if name.isupper()}


def app_folders() -> tuple[str, ...]:
    """The folders of assets/js that make the app, lowest first."""
    pages = {path.name for path in (ASSETS / "js").iterdir() if path.is_dir()} - {
        *SHARED_FOLDERS,
        "shell",
        *OTHER_FOLDERS,
    }
    return (*SHARED_FOLDERS, *sorted(pages), "shell")


def constants() -> dict[str, Any]:
    """The values that Python owns and the scripts read."""
    return {
        "palette": _constants(palette),
        "limits": _constants(limits),
        "fields": plain_tables(),
        "parameters": {name: {"title": kind.title, "of": kind.of} for name, kind in KINDS.items()},
        "savedFormats": [[row.title, suffix] for suffix, row in WRITTEN.items()],
        "firstWinding": FIRST_WINDING,
        "firstNetwork": to_document(gallery.load(FIRST_EXAMPLE)),
    }


@cache
def script(folders: tuple[str, ...] | None = None) -> str:
    """The app's modules, or those of some folders of assets/js with all that they import."""
    root = ASSETS / "js"
    folders = folders or app_folders()
    paths = [path for folder in folders for path in sorted((root / folder).rglob("*.js"))]
    modules = link(root, (path.relative_to(root).as_posix() for path in paths))
    return f"globalThis.torusflowConstants = {json.dumps(constants())};\n{modules}"


@cache
def stylesheet() -> str:
    """The styles under assets/css, after the palette's colours as variables."""
    themes = []
    for name, colours in palette.THEMES.items():
        variables = " ".join(f"--{key}: {value};" for key, value in colours.items())
        themes.append(f':root[data-theme="{name}"] {{ {variables} }}\n')
    paths = sorted((ASSETS / "css").rglob("*.css"), key=lambda path: (_place(path.name, FIRST_STYLES), path))
    return "".join(themes) + "".join(path.read_text(encoding="utf-8") for path in paths)


def version() -> str:
    """Changes with the content, so that browsers may cache the bundles for good."""
    return hashlib.sha256((script() + stylesheet()).encode()).hexdigest()[:12]
