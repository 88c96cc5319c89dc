"""The `torusflow` command: it picks a subcommand and turns errors into exit codes."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from torusflow import __version__
from torusflow.commands.common import BAD_INPUT, CUT_SHORT, tell
from torusflow.commands.spelling import spell_out_missing_symbols
from torusflow.model.errors import InputError, TorusflowError

# Each is a module of torusflow.commands, imported only if it is the one that was asked for.
COMMANDS = [
    "serve",
    "solve",
    "convert",
    "sweep",
    "switching",
    "capacity",
    "margin",
    "cells",
    "basins",
    "equilibria",
    "lessons",
    "mark",
    "site",
]


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_missing_symbols()
    parser = argparse.ArgumentParser(
        prog="torusflow", description="Every solution of a network on the torus. With no command: serve."
    )
    parser.add_argument("--version", action="version", version=f"torusflow {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    for name in words[:1] if words[0] in COMMANDS else COMMANDS:
        importlib.import_module(f"torusflow.commands.{name}").add_parser(commands)
    arguments = parser.parse_args(words)
    try:
        return int(arguments.run(arguments))
    except TorusflowError as error:
        tell(f"torusflow: {error}")
        return BAD_INPUT if isinstance(error, InputError) else CUT_SHORT
    except KeyboardInterrupt:
        tell("torusflow: interrupted.")
        return CUT_SHORT
    except BrokenPipeError:
        # The reader, such as `head`, has enough; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
