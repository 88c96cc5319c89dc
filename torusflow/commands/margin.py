"""`torusflow margin`: the angle limit γ at which a second solution appears."""

import argparse
import math
import sys
from typing import Any

from torusflow.analysis.what_if.sweeps.margin import Margin, narrowing_margin
from torusflow.commands import common
from torusflow.model.text import inward
from torusflow.progress import DEFAULT_TIME_LIMIT
from torusflow.solver import Solution


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "margin",
        help="bracket the γ at which a second solution appears",
        description="It looks up to --gamma, and by default as far as the edges' functions allow.",
    )
    common.add_network_arguments(parser)
    parser.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    network, found, told = common.load_network(arguments), None, ""
    highest = None if arguments.gamma is None else network.gamma
    try:
        for found in narrowing_margin(network, highest, time_limit=arguments.time_limit):
            if not found.status.final and found.low and found.text != told:
                print(told := found.text, file=sys.stderr)
    except KeyboardInterrupt:
        if found is None:
            raise
    assert found is not None
    if arguments.json:
        common.print_json(_document(found), network)
    else:
        _print(found)
    if not found.complete:
        common.tell(f"Incomplete: the bracket is still open. {found.reason}")
    return common.COMPLETE if found.complete else common.CUT_SHORT


def _document(found: Margin) -> dict[str, Any]:
    def state(solution: Solution | None) -> dict[str, Any] | None:
        if solution is None:
            return None
        return {
            "winding": solution.winding,
            "largest_angle": solution.largest_angle,
            "theta": dict(zip(found.network.ids, solution.theta.tolist(), strict=True)),
        }

    cycles = found.cycles
    return {
        "complete": found.complete,
        "low": found.low,
        "high": found.high,
        "highest": found.highest,
        "cycles": cycles,
        "first": state(found.first),
        "second": state(found.second),
        "wound": [{"cycle": cycles[cycle], "turns": turns} for cycle, turns in found.wound.items()],
    }


def _angle(radians: float, up: bool) -> str:
    """Rounded to the side on which the statement holds."""
    first, second = (inward(x, 360)[0] if up else inward(0, x)[1] for x in (radians, math.degrees(radians)))
    return f"{first} rad ({second}°)"


def _print(found: Margin) -> None:
    print(found.text)
    rows = [["at most one solution below", _angle(found.low, up=False)]]
    rows += [["a first solution from", _angle(found.first.largest_angle, up=True)]] if found.first else []
    rows += [["a second solution from", _angle(found.high, up=True)]] if found.high is not None else []
    print()
    common.print_table(["", "γ"], rows)
    cycles = found.cycles
    for cycle, turns in found.wound.items():
        print(f"\nThe second winds σ{cycle + 1} by {turns:+} against the first:")
        print("  " + " → ".join(cycles[cycle]))
