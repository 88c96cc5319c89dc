"""The Python that a site needs, as archives that the browser fetches when a module is first imported."""

import io
import json
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from torusflow.web.folders import ASSETS
from torusflow.web.site import runtime

Files = dict[str, bytes]

# Pure Python, so the installed copies serve. Each name is a module and its distribution.
PURE = {
    "et_xmlfile": "et-xmlfile",
    "latex2mathml": "latex2mathml",
    "lazy_loader": "lazy-loader",
    "markdown_it": "markdown-it-py",
    "mdurl": "mdurl",
    "networkx": "networkx",
    "openpyxl": "openpyxl",
    "pypower": "pypower",
    "segno": "segno",
}
# Nothing that we import needs these, and they would add 3 MB.
UNUSED = {
    *(f"scipy.{name}" for name in ("cluster", "datasets", "fftpack", "ndimage", "odr", "signal", "stats")),
    "numpy._pyinstaller",
    "numpy.doc",
}
# Large subpackages that each get an archive.
APART = {
    *(f"scipy.{n}" for n in ("fft", "integrate", "interpolate", "io", "linalg", "optimize")),
    *(f"scipy.{n}" for n in ("sparse", "spatial", "special")),
    *(f"numpy.{n}" for n in ("f2py", "fft", "ma", "polynomial", "random", "testing")),
}
NOT_NEEDED = (".pyc", ".pxd", ".h", ".a", ".typed")
# The folder, beside the packages, that holds a teacher's lessons.
OWN_LESSONS = "own_lessons"


def archives(pyodide: runtime.Runtime, lessons: Files) -> dict[str, bytes]:
    """An archive for each module that has one. All unpack into site-packages."""
    groups: dict[str, Files] = defaultdict(dict)
    for wheel in (runtime.NUMPY, runtime.SCIPY):
        for path, data in unpacked(pyodide[wheel]).items():
            if _is_needed(path) and not path.endswith(".pyi") and (module := _module_of(path)):
                groups[module][path] = data
    for module in (*PURE, "torusflow"):
        groups[module] = dict(_installed(module))
    # Some ask for their own version as they are imported.
    for module, name in PURE.items():
        version = metadata.version(name)
        about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        groups[module][f"{name.replace('-', '_')}-{version}.dist-info/METADATA"] = about.encode()
    groups["torusflow"] |= {f"{OWN_LESSONS}/{name}": data for name, data in lessons.items()}
    # Only the one-file export reads the app's own scripts and styles.
    groups["torusflow.web.bundle"] = {
        f"assets/{path}": data for path, data in files_under(ASSETS) if not path.startswith("help/")
    }
    return {module: _zipped(files) for module, files in groups.items()}


def standard_library(pyodide: runtime.Runtime) -> bytes:
    """Compressed JSON, for the worker to unpack: from a zip, Python compiles each module twice."""
    texts = {path: data.decode() for path, data in unpacked(pyodide["python_stdlib.zip"]).items()}
    return zlib.compress(json.dumps(texts).encode())


def unpacked(archive: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        return {name: files.read(name) for name in files.namelist() if not name.endswith("/")}


def files_under(folder: Path) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and _is_needed(name := path.relative_to(folder).as_posix()):
            yield name, path.read_bytes()


def _is_needed(path: str) -> bool:
    return not path.endswith(NOT_NEEDED) and {"tests", "__pycache__", "_web"}.isdisjoint(path.split("/"))


def _module_of(path: str) -> str | None:
    top, second = path.split("/")[:2]
    if top == "scipy.libs":  # OpenBLAS, which several subpackages link to.
        return "scipy"
    if top.endswith(".dist-info") or f"{top}.{second}" in UNUSED:
        return None
    return f"{top}.{second}" if f"{top}.{second}" in APART else top


def _installed(module: str) -> Iterator[tuple[str, bytes]]:
    spec = find_spec(module)
    assert spec and spec.origin, f"torusflow depends on {module}."
    return ((f"{module}/{path}", data) for path, data in files_under(Path(spec.origin).parent))


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes, so a rebuilt site's visitors fetch only what has changed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path in sorted(files):
            archive.writestr(zipfile.ZipInfo(path), files[path], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
