"""`torusflow sweep`: the number of states as one or two parameters vary."""

import argparse
import csv
import io
import math
from typing import Any

from torusflow.analysis.what_if.sweeps.axes import axis_of
from torusflow.analysis.what_if.sweeps.parameters import NAMES
from torusflow.analysis.what_if.sweeps.sweep import GrowingSweep, Sweep
from torusflow.commands import common
from torusflow.commands.long_search import followed
from torusflow.formats.files import save
from torusflow.model.text import count_text, winding_text


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "sweep",
        help="count the states as one or two parameters vary",
        description=f"NAME is one of {NAMES}. Both ends are included, and :log at the end makes a log axis.",
    )
    common.add_network_arguments(parser)
    parser.add_argument("--x", required=True, metavar="NAME=LOW:HIGH:POINTS", help="as in load=0:2:41")
    parser.add_argument("--y", metavar="NAME=LOW:HIGH:POINTS", help="a second parameter, for a map")
    parser.add_argument("--stable", action="store_true", help="count all stable states, whatever γ is")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for the whole sweep")
    parser.add_argument("--workers", type=int, metavar="N", help="the most processes (default: the cores)")
    parser.add_argument("-o", "--output", metavar="FILE", help="write a row for each point to this .csv file")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    common.check_output(arguments, [".csv"])
    network = common.load_network(arguments)
    axes = [axis_of(network, text) for text in (arguments.x, arguments.y) if text is not None]
    limits = {"time_limit": arguments.time_limit, "workers": arguments.workers}
    work = GrowingSweep(network, axes, stable=arguments.stable, curves=False, **limits)
    found = followed(work.reports(), lambda found: f"{found.progress:.0%} of the points are done.")
    if arguments.output:
        save(_csv(found), arguments.output)
    if arguments.json:
        common.print_json(_document(found), network)
    elif not arguments.output:
        _print(found)
    if not found.complete:
        common.tell(f"Incomplete. {found.reason}")
    return common.COMPLETE if found.complete else common.CUT_SHORT


def _document(found: Sweep) -> dict[str, Any]:
    counts, energies = found.counts.astype(object), found.energies.astype(object)
    counts[~found.solved] = None
    energies[found.energies != found.energies] = None
    return {
        "complete": found.complete,
        "reason": found.reason,
        "stable": found.stable,
        "parameters": [axis.parameter.name for axis in found.axes],
        "x": found.x.tolist(),
        "y": None if found.y is None else found.y.tolist(),
        "counts": counts.tolist(),
        "sure": found.sure.tolist(),
        "least_energies": energies.tolist(),
    }


def _csv(found: Sweep) -> bytes:
    columns, text = found.columns(), io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return text.getvalue().encode()


def _print(found: Sweep) -> None:
    counted = "stable states" if found.stable else "solutions"
    names = [axis.parameter.name for axis in found.axes]
    print(
        f"The number of {counted} over {' and '.join(names)}; "
        f"{'complete' if found.complete else 'INCOMPLETE'}\n"
    )

    def count(*place: int) -> str:
        return (
            "≥" * (not found.sure[place]) + count_text(int(found.counts[place]))
            if found.solved[place]
            else "?"
        )

    if found.y is not None:
        rows = [[f"{y:.4g}", *(count(j, i) for i in range(len(found.x)))] for j, y in enumerate(found.y)]
        return common.print_table([f"{names[1]} \\ {names[0]}", *(f"{x:.4g}" for x in found.x)], rows)
    rows = [
        [
            f"{x:.6g}",
            count(i),
            "–" if math.isnan(energy) else f"{energy:.6g}",
            "–" if at < 0 else winding_text(found.windings[at]),
        ]
        for i, (x, energy, at) in enumerate(zip(found.x, found.energies, found.lowest, strict=True))
    ]
    common.print_table([names[0], counted, "least energy", "lowest state"], rows)
