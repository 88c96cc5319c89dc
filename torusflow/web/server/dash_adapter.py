"""The server's uses of Dash's private parts. pyproject.toml bounds Dash to the versions that were tested."""

from typing import Any

import dash
from dash.fingerprint import check_fingerprint

CALLBACKS = "/_dash-update-component"
SCRIPTS = "/_dash-component-suites/"


def is_well_formed(app: dash.Dash, body: dict[str, Any]) -> bool:
    """Whether a request names a callback of the app, and gives its inputs."""
    try:
        fits = len(body["inputs"]) == len(app.callback_map[body["output"]]["inputs"]) and all(
            isinstance(part["id"], str) and isinstance(part["property"], str) for part in body["inputs"]
        )
    except (KeyError, TypeError, RecursionError):
        return False
    return fits and body.keys().isdisjoint(("streamDownlink", "streamCancel"))


def script_name(path: str) -> str:
    """The path of one of Dash's scripts without its fingerprint; "" for any other path."""
    return str(check_fingerprint(path)[0]) if path.startswith(SCRIPTS) else ""
