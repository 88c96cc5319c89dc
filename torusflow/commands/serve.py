"""`torusflow serve`: run the web app."""

import argparse
import os
import sys
import threading
import webbrowser
from typing import Any

from torusflow import settings
from torusflow.commands.common import COMPLETE, add_input_arguments, load_network, tell
from torusflow.model.errors import InputError

MAX_WORKERS = 64


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("serve", help="run the web app (the default), on a network if one is given")
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this machine only)"
    )
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free port")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="processes that answer; for a class, one a core"
    )
    parser.add_argument("--prefix", metavar="PATH", help="serve under this path, such as /torusflow")
    parser.add_argument(
        "--time-limit", metavar="SECONDS", help="for a search or other long job (default: 60)"
    )
    parser.add_argument("--jobs", metavar="N", help="long jobs at once (default: the cores, from 3 to 8)")
    parser.add_argument("--job-memory", metavar="MB", help="for each long job, on Linux (default: 2000)")
    parser.add_argument("--lessons", metavar="FOLDER", help="offer the lessons in this folder too")
    add_input_arguments(parser, is_optional=True)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.workers <= MAX_WORKERS:
        raise InputError(f"--workers is {arguments.workers}. Give a number from 1 to {MAX_WORKERS}.")
    given = {
        settings.PREFIX: arguments.prefix,
        settings.TIME_LIMIT: arguments.time_limit,
        settings.JOBS: arguments.jobs,
        settings.JOB_MEMORY: arguments.job_memory,
        settings.LESSONS: arguments.lessons,
    }
    os.environ.update({name: value for name, value in given.items() if value is not None})
    settings.check()

    from torusflow.web.factory import create_app
    from torusflow.web.jobs import folder
    from torusflow.web.server import servers

    if arguments.file is not None:
        _give_network(arguments)
    listener = servers.listen(arguments.host, arguments.port)
    servers.exit_on_signals()
    folder.path()  # Made now, so that all workers share it.
    app = create_app()
    address = _address(arguments.host, listener.getsockname()[1])
    tell(f"torusflow is at {address} (Ctrl+C stops it)")
    if not arguments.no_browser:
        # A browser in the terminal would never hand control back.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    if arguments.workers > 1 and sys.platform != "win32":
        servers.several_processes(app, listener, arguments.workers)
    else:
        if arguments.workers > 1:
            tell("On Windows one process answers, whatever --workers says. Long jobs still get their own.")
        servers.one_process(app, listener)
    return COMPLETE


def _give_network(arguments: argparse.Namespace) -> None:
    from torusflow.formats.document import dumps
    from torusflow.handlers.files import drawable, name_from
    from torusflow.web import given

    network = load_network(arguments)
    network = network.replace(name=network.name or name_from(arguments.file))
    given.give(dumps(drawable(network, [])), is_first=True)


def _address(host: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{name}]' if ':' in name else name}:{port}{settings.prefix()}"
