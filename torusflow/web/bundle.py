"""All scripts as one file and all styles as another, joined at start-up with no build step."""

import hashlib
import json
from functools import cache
from pathlib import Path

from torusflow import gallery
from torusflow.figures import palette
from torusflow.formats.document import to_document
from torusflow.model import limits
from torusflow.web.folders import ASSETS

FIRST_EXAMPLE = "two-rings"
# These load first, in this order; the others may use them at once, and each other only when mounted.
FIRST_FOLDERS = ("core", "controls", "views")
FIRST_STYLES = ("base.css", "controls.css", "views.css")


def _place(name: str, first: tuple[str, ...]) -> int:
    return first.index(name) if name in first else len(first)


def _constants(module: object) -> dict[str, object]:
    return {name: value for name, value in vars(module).items() if name.isupper()}


@cache
def script(folders: tuple[str, ...] | None = None) -> str:
    """The scripts under assets/js, or those of some folders. Each has a scope of its own."""
    root = ASSETS / "js"

    def order(path: Path) -> tuple[int, Path]:
        return _place(path.relative_to(root).parts[0], FIRST_FOLDERS), path

    shared = {
        "palette": _constants(palette),
        "limits": _constants(limits),
        "firstNetwork": to_document(gallery.load(FIRST_EXAMPLE)),
    }
    paths = [p for p in root.rglob("*.js") if folders is None or p.relative_to(root).parts[0] in folders]
    pieces = (
        f"// {path.relative_to(root).as_posix()}\n(() => {{\n{path.read_text(encoding='utf-8')}}})();\n"
        for path in sorted(paths, key=order)
    )
    return f'"use strict";\nwindow.tf = {json.dumps(shared)};\n' + "".join(pieces)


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
