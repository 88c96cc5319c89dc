"""`torusflow site`: write the whole app as static files."""

import argparse
import os
from pathlib import Path
from typing import Any

from torusflow import settings
from torusflow.commands.common import COMPLETE, tell


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("site", help="write the app as static files that any web host can serve")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new folder, or an earlier site's")
    parser.add_argument(
        "--runtime", type=Path, metavar="FOLDER", help="a local copy of Pyodide (default: fetch it once)"
    )
    parser.add_argument(
        "--deck", type=Path, metavar="FILE", help="open on this talk; the name tour gives the ready one"
    )
    parser.add_argument("--lessons", metavar="FOLDER", help="offer the lessons in this folder too")
    parser.add_argument(
        "--preview", nargs="?", type=int, const=8000, metavar="PORT", help="then serve it on this machine"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from torusflow.web.site import runtime
    from torusflow.web.site.build import build
    from torusflow.web.site.preview import preview

    if arguments.lessons is not None:
        os.environ[settings.LESSONS] = arguments.lessons
    settings.check()
    pyodide = runtime.from_folder(arguments.runtime) if arguments.runtime else runtime.fetched(tell)
    tell("Packing Python and solving the opening figures")
    site = build(pyodide, arguments.deck)
    site.write(arguments.folder)
    megabytes = sum(map(len, site.values())) / 1e6
    tell(f"Wrote {len(site)} files ({megabytes:.0f} MB) to {arguments.folder}. Copy them to any web host.")
    if arguments.preview is None:
        tell("To try the site here, run the same command with --preview.")
    else:
        preview(arguments.folder, arguments.preview, tell)
    return COMPLETE
