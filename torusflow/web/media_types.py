"""The types of the app's files. A computer's own table can be wrong, as a Windows registry often is."""

import mimetypes

_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".html": "text/html",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".woff2": "font/woff2",
    ".wasm": "application/wasm",
}


def install() -> None:
    """Dash, Flask and Python's own file server all ask `mimetypes`."""
    for suffix, name in _TYPES.items():
        mimetypes.add_type(name, suffix)
