"""Listening, and serving the app in one process or several until the host ends it."""

import gc
import signal
import socket
import sys
from typing import Any

from torusflow.model.errors import InputError
from torusflow.web.server.connections import CONNECTIONS, Server
from torusflow.web.server.shortcut import with_shortcut
from torusflow.web.server.workers import Workers

# Ctrl+C, `kill`, and a terminal that closes, which is SIGBREAK on Windows.
ENDINGS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=CONNECTIONS)
    except (OSError, ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"Can't listen on {host}, port {port}: {error}. Try another --port or --host."
        ) from None


def exit_on_signals() -> None:
    """Leave through Python's exit handlers, which end the runners and remove the job folder."""

    def leave(*_: object) -> None:
        for ending in ENDINGS:  # A second signal must not cut the clearing up short.
            signal.signal(ending, lambda *_: None)
        sys.exit()

    for ending in ENDINGS:
        if signal.getsignal(ending) != signal.SIG_IGN:  # As under nohup.
            signal.signal(ending, leave)


def _loaded(app: Any) -> Any:
    server = with_shortcut(app)
    gc.freeze()  # Otherwise each full collection walks all that was imported, and holds up every request.
    return server


def one_process(app: Any, listener: socket.socket) -> None:
    exit_on_signals()
    Server(_loaded(app), listener).serve()


def several_processes(app: Any, listener: socket.socket, workers: int) -> None:
    exit_on_signals()
    Workers(_loaded(app), listener, workers).serve()
