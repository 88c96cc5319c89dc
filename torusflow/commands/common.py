"""What the subcommands share: the network's arguments, tables, messages and exit codes."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from torusflow.commands.reading_flags import FILE_HELP, add_reading_flags, read_network
from torusflow.formats.files import save
from torusflow.formats.writing import checked_suffix, solutions_bytes, written_page
from torusflow.graph.winding import cycle_basis
from torusflow.model.balance import RULES
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import parse_angle, parse_fraction, plural, quoted
from torusflow.solver import Result

COMPLETE, BAD_INPUT, CUT_SHORT = 0, 2, 3


def add_input_arguments(parser: argparse.ArgumentParser, *, is_optional: bool = False) -> None:
    """The arguments that `load_network` reads."""
    parser.add_argument("file", metavar="FILE", nargs="?" if is_optional else None, help=FILE_HELP)
    add_reading_flags(parser)
    parser.add_argument("--gamma", help="angle limit: 1.5, 80deg or pi/2 (default: the file's, else 1.5)")
    parser.add_argument("--load", type=float, help="a factor on every injection")
    parser.add_argument("--flux", metavar="F", help="a magnetic field: flux quanta through each face, as 1/3")
    parser.add_argument("--balance", choices=RULES, help="who makes up for an imbalance and for losses")
    parser.add_argument(
        "--max-loading", type=float, metavar="X", help="admit no flow above X times its edge's rating"
    )
    parser.add_argument("--slack", action="append", metavar="ID", help="the node that takes the imbalance")
    parser.add_argument(
        "--losses", action="store_true", help="for a grid case: with its losses, at its AC voltages"
    )
    parser.add_argument(
        "--q-limits",
        action="store_true",
        help="in a grid's AC flow, hold generators to their reactive limits",
    )


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON for programs")


def load_network(arguments: argparse.Namespace) -> Network:
    """The network with the command line's settings in place of the file's."""
    network = read_network(arguments)
    was_lossy = bool((network.case or {}).get("losses"))
    # A lossy grid's voltages depend on who takes the imbalance.
    if arguments.losses or arguments.q_limits or (was_lossy and (arguments.balance or arguments.slack)):
        from torusflow.power.attached_case import with_losses

        network = with_losses(network, arguments.losses or was_lossy, q_limits=arguments.q_limits or None)
    for line in dict.fromkeys([*map(str, network.doubts), *network.notes]):
        tell(line)
    changes = {
        "gamma": None if arguments.gamma is None else parse_angle(arguments.gamma),
        "load": arguments.load,
        "max_loading": arguments.max_loading,
        "flux": None if arguments.flux is None else parse_fraction(arguments.flux, "--flux"),
    }
    if arguments.max_loading is not None and not network.rated:
        tell("No edge has a rating, so --max-loading limits nothing.")
    return network.replace(**{name: value for name, value in changes.items() if value is not None})


def parse_winding(text: str, flag: str, network: Network) -> list[int]:
    """No text stands for the cell without winding."""
    try:
        winding = [int(part) for part in text.replace("−", "-").strip("() ").split(",") if part]
    except ValueError:
        raise InputError(f"{flag} is {quoted(text)}. Write it as {flag}=-1,0.") from None
    return winding or [0] * len(cycle_basis(network))


def check_output(arguments: argparse.Namespace, suffixes: Sequence[str]) -> None:
    """Refuse an output file before any long work is done, and never write over the input."""
    if arguments.output is None:
        return
    output = Path(arguments.output)
    checked_suffix(output.suffix, suffixes)
    if not os.path.isdir(output.parent):
        raise InputError(f"Can't write {output}: its folder does not exist. Check the path.")
    for source in (arguments.file, *(arguments.nodes or ())):
        if os.path.exists(output) and os.path.exists(source) and output.samefile(source):
            raise InputError(f"{output} is the input, and would be lost. Choose another name.")


def write_solutions(result: Result, page: range, path: str) -> None:
    suffix = Path(path).suffix
    page = written_page(result, suffix, page)
    save(solutions_bytes(result, suffix, page), path)
    tell(f"Wrote {len(page):,} of {plural(result.count, 'solution')} to {path}.")


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(document: dict[str, Any], network: Network | None = None) -> None:
    """An answer about a network carries its doubts."""
    if network and network.doubts:
        document = document | {"doubts": [asdict(doubt) for doubt in network.doubts]}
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
