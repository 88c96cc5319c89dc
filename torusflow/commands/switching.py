"""`torusflow switching`: what opening and closing each line does to one state."""

import argparse
from typing import Any

from torusflow.analysis.stable.state import landing
from torusflow.analysis.what_if.changes.switching import growing_switching
from torusflow.commands import common
from torusflow.commands.long_search import followed
from torusflow.graph.winding import cycle_basis
from torusflow.model.errors import InputError
from torusflow.model.text import winding_text
from torusflow.solver import solve_cell

KEYS = ("source", "target", "effect", "winding", "critical_time")


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("switching", help="open and close each line, and follow one state")
    common.add_network_arguments(parser)
    parser.add_argument("--winding", default="", help="the state, as in --winding=1,0 (default: all 0)")
    parser.add_argument(
        "--open", type=float, metavar="TIME", help="the outage (default: until the grid rests)"
    )
    parser.add_argument("--inertia", type=float, default=0.0, metavar="M", help="of every node (default: 0)")
    parser.add_argument("--damping", type=float, default=1.0, metavar="D", help="of every node (default: 1)")
    parser.add_argument(
        "--no-critical-times", action="store_true", help="leave them out, which is far quicker"
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    network = common.load_network(arguments)
    winding = common.parse_winding(arguments.winding, "--winding", network)
    state = solve_cell(network, winding).solution or landing(network, winding, stay=True).state
    if state is None:
        raise InputError(
            f"No state has the winding {winding_text(winding)}. `torusflow solve` lists them; name one with "
            "--winding."
        )
    model = arguments.open, arguments.inertia, arguments.damping
    reports = growing_switching(state, *model, not arguments.no_critical_times, arguments.time_limit)
    table = followed(reports, lambda table: f"{table.progress:.0%} done.")
    if arguments.json:
        rows = [{key: getattr(row, key) for key in KEYS} for row in table]
        facts = {"complete": table.complete, "reason": table.reason, "cycles": cycle_basis(network)}
        common.print_json(facts | {"winding": state.winding, "rows": rows}, network)
    else:
        print(
            f"From winding {winding_text(state.winding)}; {'complete' if table.complete else 'INCOMPLETE'}\n"
        )
        lines = [
            [
                f"{row.source}–{row.target}",
                row.effect,
                "–" if row.winding is None else winding_text(row.winding),
                "–" if row.critical_time is None else f"{row.critical_time:.4g}",
            ]
            for row in table
        ]
        common.print_table(["line", "effect", "winding after", "critical time"], lines)
    if not table.complete:
        common.tell(f"Incomplete. {table.reason}")
    return common.COMPLETE if table.complete else common.CUT_SHORT
