"""`torusflow serve`: run the web app."""

import argparse
import webbrowser
from typing import Any

from torusflow.commands.common import COMPLETE, tell
from torusflow.model.errors import InputError


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("serve", help="run the web app (the default)")
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this machine only)"
    )
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free port")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from waitress import create_server

    from torusflow.web.factory import create_app

    try:
        server = create_server(create_app().server, host=arguments.host, port=arguments.port, threads=8)
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(
            f"Can't listen on {arguments.host}, port {arguments.port}: {error}. Try another --port or --host."
        ) from None
    address = f"http://{arguments.host}:{getattr(server, 'effective_port', arguments.port)}/"
    tell(f"torusflow is at {address} (Ctrl+C stops it)")
    if not arguments.no_browser:
        webbrowser.open(address)
    server.run()
    return COMPLETE
