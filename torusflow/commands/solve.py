"""`torusflow solve`: list the solutions of a network."""

import argparse
import math
import sys
from typing import TYPE_CHECKING, Any

from torusflow.commands import common
from torusflow.commands.long_search import watched
from torusflow.formats.exporting.solutions import json_count, measures, result_document
from torusflow.formats.writing import SOLUTION_SUFFIXES
from torusflow.model.checks import whole
from torusflow.model.text import angle_text, count_text, listed, plural, quoted, winding_text
from torusflow.progress import DEFAULT_TIME_LIMIT
from torusflow.solver import Result, Solution, search, worker_count

# The analyses are imported only where they are needed, as that takes longer than a small search.
if TYPE_CHECKING:
    from torusflow.analysis.grids.ac_verdict import AcCheck, AcVerdict

LIST_ALL_UP_TO = 10_000
PAGE = 100
# So many solutions get a line on their overloads and on what the balance rule took.
DETAILED = 5


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("solve", help="list every solution within the angle limit")
    common.add_network_arguments(parser)
    parser.add_argument("--method", choices=["newton", "projection"], default="newton")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="stop then, and list what was found (default: %(default)g)",
    )
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="processes for a long search (default: one for each core)"
    )
    parser.add_argument("--offset", type=int, default=0, help="skip this many solutions")
    parser.add_argument(
        "--limit", type=int, help=f"list this many (default: all, or {PAGE} if over {LIST_ALL_UP_TO:,})"
    )
    parser.add_argument("--output", metavar="FILE", help="also write the solutions as .csv, .xlsx or .json")
    parser.add_argument(
        "--ac", action="store_true", help="for a grid case: run its AC power flow from each listed solution"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    common.check_output(arguments, SOLUTION_SUFFIXES)
    offset = whole(arguments.offset, "--offset", 0)
    limit = None if arguments.limit is None else whole(arguments.limit, "--limit", 0)
    network = common.load_network(arguments)
    ac = None
    if arguments.ac:
        from torusflow.analysis.grids.ac_verdict import AcCheck

        ac = AcCheck(network)
    workers = worker_count(arguments.jobs, "--jobs")
    results = search(network, method=arguments.method, time_limit=arguments.time_limit, workers=workers)
    return _report(watched(results), arguments, offset, limit, ac)


def _report(
    result: Result, arguments: argparse.Namespace, offset: int, limit: int | None, ac: "AcCheck | None"
) -> int:
    if limit is None:
        limit = result.count if result.count <= LIST_ALL_UP_TO else PAGE
    page = range(result.count)[offset : offset + limit]
    if arguments.output:
        common.write_solutions(result, page, arguments.output)
    verdicts = [ac.verdict(result.solutions[position]) for position in page] if ac else []
    if arguments.json:
        document = result_document(result, page) | _counts(result)
        for solution, verdict in zip(document["solutions"], verdicts, strict=False):
            from torusflow.analysis.grids.ac_verdict import verdict_document

            solution["ac"] = verdict_document(verdict)
        if ac:
            document["reactive_bound"] = vars(ac.budget.bound())
        common.print_json(document)
    else:
        _print(result, page)
        _print_verdicts(verdicts, page, arguments.q_limits)
        if ac:
            print(ac.budget.bound().text)
    if result.complete and not result.count:
        from torusflow.analysis.grids.imbalance import sharing_advice

        if advice := sharing_advice(result.network):
            (common.tell if arguments.json else print)(f"{advice} Try --balance generators.")
    if len(page) < result.count:
        common.tell(f"Listed {len(page):,} of {count_text(result.count)}; page with --offset and --limit.")
    if not result.complete:
        common.tell(f"Incomplete: more solutions may exist. {result.reason}")
    return common.COMPLETE if result.complete else common.CUT_SHORT


def _counts(result: Result) -> dict[str, Any]:
    names = ("candidates", "ruled_out", "solved", "undecided")
    effort = {name: json_count(getattr(result.effort, name)) for name in names}
    return {
        "status": result.status.value,
        "complete_up_to": result.complete_up_to,
        "effort": effort | {"seconds": result.effort.seconds},
    }


def _print_verdicts(verdicts: "list[AcVerdict]", page: range, q_limits: bool) -> None:
    if verdicts:
        held = "within their reactive limits" if q_limits else "at their set points"
        print(f"\nThe AC power flow from each solution, with the generators {held}:")
    for position, verdict in zip(page, verdicts, strict=False):
        print(f"{position + 1}: {verdict.text}")


def _print(result: Result, page: range) -> None:
    status = "complete" if result.complete else "INCOMPLETE: more may exist"
    network, limits = result.network, f"γ = {angle_text(result.gamma)}"
    if network.max_loading and network.rated:
        limits += f" and {100 * network.max_loading:g}% of each rating"
    print(f"{plural(result.count, 'solution')} within {limits}; {status}")
    if not result.complete:
        print(f"{result.reason}{' The least stressed come first.' * (result.count > 1)}")
    # A warning must stay with the table when that alone is kept.
    if not sys.stdout.isatty():
        for doubt in network.doubts:
            print(doubt)
    if result.effort.candidates:
        print(f"{result.effort.text}, in {result.effort.seconds:.3g} s")
    if result.complete and not result.count:
        from torusflow.analysis.what_if.diagnosis import diagnose

        print(diagnose(result).text)
    common.print_cycles(result.cycles)
    if page:
        solutions, names = [result.solutions[position] for position in page], measures(network)
        rows = [
            [str(position + 1), winding_text(solution.winding), *(_measure(solution, name) for name in names)]
            for position, solution in zip(page, solutions, strict=True)
        ]
        print()
        common.print_table(["#", "winding", *(name.replace("_", " ") for name in names)], rows)
        for position, solution in zip(page[:DETAILED], solutions, strict=False):
            for sentence in filter(None, (_balancing_text(solution), _overloads_text(solution))):
                print(f"#{position + 1}: {sentence}")


def _measure(solution: Solution, name: str) -> str:
    value = getattr(solution, name)
    if name == "largest_angle":
        return f"{math.degrees(value):.2f}°"
    if name == "losses":
        return _power(solution, value)
    return format(value, {"congestion": ".4f", "worst_loading": ".1%", "residual": ".1e"}.get(name, ".6g"))


def _power(solution: Solution, value: float) -> str:
    base = solution.network.base_mva
    return f"{value * base:,.3f} MW" if base else f"{value:.6g}"


def _balancing_text(solution: Solution) -> str:
    network = solution.network
    if not network.lossy:
        return ""
    nodes = [quoted(name) for name, share in zip(network.ids, network.shares, strict=True) if share]
    where = f"at node {nodes[0]}" if len(nodes) == 1 else f"over {len(nodes):,} nodes"
    return f"the balance rule adds {_power(solution, float(solution.balancing.sum()))} {where}."


def _overloads_text(solution: Solution) -> str:
    edges, loadings = solution.network.edges, solution.loadings
    names = [f"{edges[edge].name} ({loadings[edge]:.0%})" for edge in solution.overloaded]
    return f"overloads {listed(names)}." if names else ""
