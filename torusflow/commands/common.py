"""What the subcommands share: the network's arguments, tables, messages and exit codes."""

import argparse
import json
import math
import re
import sys
from collections.abc import Sequence
from typing import Any

from torusflow.formats.files import read
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted

COMPLETE, BAD_INPUT, CUT_SHORT = 0, 2, 3

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"


def parse_angle(text: str) -> float:
    """Radians from forms such as 1.5, 80deg, pi/2 or 2pi/5.

    >>> parse_angle("90deg") == parse_angle("pi/2")
    True
    """
    compact = text.lower().replace(" ", "").replace("π", "pi")
    if match := re.fullmatch(rf"(-?{_NUMBER})(deg|°|rad)?", compact):
        return math.radians(float(match[1])) if match[2] in ("deg", "°") else float(match[1])
    match = re.fullmatch(rf"(?:({_NUMBER})\*?)?pi(?:/({_NUMBER}))?", compact)
    if match and float(match[2] or 1):
        return float(match[1] or 1) * math.pi / float(match[2] or 1)
    raise InputError(f"The angle {quoted(text)} can't be read. Write radians (1.5), 80deg or pi/2.")


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the network")
    parser.add_argument("--gamma", help="angle limit: 1.5, 80deg or pi/2 (default: the file's, else 1.5)")
    parser.add_argument("--load", type=float, help="a factor on every injection")
    parser.add_argument("--balance", choices=["spread", "slack"], help="rule for unbalanced injections")
    parser.add_argument("--slack", action="append", metavar="ID", help="the node that takes the imbalance")
    parser.add_argument("--json", action="store_true", help="print JSON for programs")


def load_network(arguments: argparse.Namespace) -> Network:
    """The network with the command line's settings in place of the file's."""
    network = read(arguments.file)
    for note in network.notes:
        tell(note)
    changes = {
        "gamma": None if arguments.gamma is None else parse_angle(arguments.gamma),
        "load": arguments.load,
        "balance": arguments.balance or ("slack" if arguments.slack else None),
        "slack": arguments.slack,
    }
    return network.replace(**{name: value for name, value in changes.items() if value is not None})


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))


def print_cycles(cycles: Sequence[Sequence[str]], most: int = 20) -> None:
    for number, cycle in enumerate(cycles[:most], 1):
        print(f"σ{number}: {' → '.join(cycle[:30])}{' → …' * (len(cycle) > 30)}")
    if len(cycles) > most:
        print(f"… and {len(cycles) - most:,} more cycles; --json lists them all.")
