"""`torusflow capacity`: the loads that each winding cell can carry."""

import argparse
import sys
from dataclasses import replace
from typing import Any

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE, Capacities, growing_capacities
from torusflow.commands import common
from torusflow.model.text import angle_text, count_text, inward, listed, plural, winding_text
from torusflow.progress import DEFAULT_TIME_LIMIT

LISTED, QUICK_EDGES = 10_000, 500


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("capacity", help="find the range of loads that each winding cell can carry")
    common.add_network_arguments(parser)
    parser.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS")
    parser.add_argument("--limit", type=int, default=LISTED, help=f"list this many cells (default: {LISTED})")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    network = common.load_network(arguments)
    found, interrupted = None, False
    try:
        for found in growing_capacities(network, limit=arguments.limit, time_limit=arguments.time_limit):
            if sys.stderr.isatty():
                line = f"{found.progress:.0%}, {plural(found.count, 'cell')} so far" * (found.progress < 1)
                print(f"\r{line:<60}\r", end="", file=sys.stderr)
    except KeyboardInterrupt:
        if found is None:
            raise
        interrupted = True
    assert found is not None
    if interrupted and len(network.edges) > QUICK_EDGES:
        found = replace(found, cells=found.cells[:1])  # Each cell's binding edges take a solve.
    if arguments.json:
        common.print_json(_document(found), network)
    elif found.scalable:
        _print(found)
    if not found.scalable:
        print(NOTHING_TO_SCALE, file=sys.stderr if arguments.json else sys.stdout)
    elif network.load != 1:
        common.tell(f"P multiplies the injections at load 1. The network stands at P = {network.load:g}.")
    if len(found.cells) < found.count:
        common.tell(f"Listed {len(found.cells):,} of {count_text(found.count)} cells; --limit lists more.")
    if not found.complete:
        common.tell(f"Incomplete: more cells may exist. {found.reason}")
    return common.COMPLETE if found.complete else common.CUT_SHORT


def _document(found: Capacities) -> dict[str, Any]:
    edges = found.network.edges
    cells = [
        {
            "winding": cell.winding,
            "ranges": cell.ranges,
            "capacity": cell.capacity,
            "binding": [{"source": edges[e].source, "target": edges[e].target} for e in cell.binding],
        }
        for cell in found.cells
    ]
    summary: dict[str, Any] = {"complete": found.complete, "scalable": found.scalable, "count": found.count}
    summary |= {"caveat": found.caveat} if found.caveat else {}
    return summary | {"cycles": found.cycles, "cells": cells}


def _print(found: Capacities) -> None:
    network, status = found.network, "complete" if found.complete else "INCOMPLETE: more may exist"
    status += f", but not proved\n{found.caveat}" if found.complete and found.caveat else ""
    gamma = angle_text(network.gamma)
    print(f"{plural(found.count, 'cell')} with a solution at some load P, within γ = {gamma}; {status}")
    common.print_cycles(found.cycles)
    rows = [
        [
            winding_text(cell.winding),
            inward(*cell.ranges[-1])[1],
            ", ".join(" to ".join(inward(*ends)) for ends in cell.ranges),
            listed((network.edges[edge].name for edge in cell.binding), 3),
        ]
        for cell in found.cells
    ]
    if rows:
        print()
        common.print_table(["winding", "capacity", "has a solution for P", "edges at the limit"], rows)
