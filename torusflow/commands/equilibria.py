"""`torusflow equilibria`: every equilibrium at any angle, or the passes out of one solution."""

import argparse
import math
from typing import TYPE_CHECKING, Any

from torusflow.commands import common
from torusflow.commands.long_search import followed
from torusflow.model.checks import whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import count_text, plural, winding_text
from torusflow.progress import DEFAULT_TIME_LIMIT, Status

if TYPE_CHECKING:
    from torusflow.analysis.landscape.equations import PhaseEquations
    from torusflow.analysis.landscape.equilibrium import Equilibrium
    from torusflow.analysis.landscape.passes import Passes
    from torusflow.analysis.landscape.search import Equilibria

TABLE_ROWS, JSON_ROWS, JSON_NUMBERS = 30, 20_000, 2_000_000
COLUMNS = ["index", "winding", "largest angle", "energy", "least eigenvalue", ""]


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("equilibria", help="every equilibrium, stable or not, at any angle")
    common.add_network_arguments(parser)
    parser.add_argument("--max-index", type=int, metavar="K", help="list up to this index; 0 is stable")
    parser.add_argument(
        "--passes",
        nargs="?",
        const="",
        metavar="WINDING",
        help="list the passes out of the solution with this winding vector instead, as in --passes=-1,0",
    )
    parser.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="for sampling (default: 0)")
    parser.add_argument("--offset", type=int, default=0, metavar="N", help="skip this many")
    parser.add_argument(
        "--limit", type=int, metavar="N", help=f"list this many (default: {TABLE_ROWS}; {JSON_ROWS} in JSON)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from torusflow.analysis.landscape.search import search_equilibria

    offset = whole(arguments.offset, "--offset", 0)
    network = common.load_network(arguments)
    in_json = min(JSON_ROWS, JSON_NUMBERS // (2 * len(network.nodes) + len(network.edges) + 1))
    usual = in_json if arguments.json else TABLE_ROWS
    page = slice(
        offset, offset + (usual if arguments.limit is None else whole(arguments.limit, "--limit", 0))
    )
    if arguments.passes is not None:
        return _run_passes(network, arguments, page)
    if arguments.max_index == 0:
        return _run_stable(network, arguments, page)
    reports = search_equilibria(
        network, max_index=arguments.max_index, time_limit=arguments.time_limit, seed=arguments.seed
    )
    found = followed(reports, lambda found: f"{count_text(found.count)} so far, {found.progress:.0%} done.")
    listed = found.equilibria[page]
    if arguments.json:
        common.print_json(_document(found, listed, offset), network)
    else:
        _print(found, listed)
    if len(listed) < found.count:
        common.tell(f"Listed {len(listed):,} of {count_text(found.count)}. --offset and --limit give others.")
    if not found.complete:
        common.tell(f"Incomplete. {found.reason}")
    return common.COMPLETE if found.complete else common.CUT_SHORT


def _run_stable(network: Network, arguments: argparse.Namespace, page: slice) -> int:
    """The list of `analysis.stable_states`, in the form of the others."""
    from torusflow.analysis.landscape.equations import PhaseEquations
    from torusflow.analysis.landscape.equilibrium import Equilibrium
    from torusflow.analysis.stable.search import search_stable_states

    reports = search_stable_states(network.replace(gamma=0), arguments.time_limit)
    found = followed(reports, lambda found: f"{count_text(found.count)} so far, {found.progress:.0%} done.")
    equations = PhaseEquations(network)
    listed, marginal = (
        [Equilibrium(equations, s.theta) for s in some] for some in (found.states[page], found.marginal)
    )
    if arguments.json:
        facts = {"complete": found.complete, "sampled": not found.complete, "reason": found.reason}
        counts = {"count": found.count, "counts": [found.count] * bool(found.count), "max_index": 0}
        lists = {
            "equilibria": list(map(_entry, listed)),
            "degenerate": [
                _entry(state) | {"continuum": _on_continuum(equations, state)} for state in marginal
            ],
        }
        others = {"alternating_sum": found.count, "cycles": found.cycles, "offset": page.start}
        common.print_json(facts | counts | others | lists, network)
    else:
        print(f"{plural(found.count, 'stable state')}; {'complete' if found.complete else 'NOT PROVED'}")
        common.print_cycles(found.cycles)
        if rows := [_row(state, "stable") for state in listed] + [_row(s, "marginal") for s in marginal[:5]]:
            print()
            common.print_table(COLUMNS, rows)
    if len(listed) < found.count:
        common.tell(f"Listed {len(listed):,} of {count_text(found.count)}. --offset and --limit give others.")
    if not found.complete:
        common.tell(f"Incomplete. {found.reason}")
    return common.COMPLETE if found.complete else common.CUT_SHORT


def _on_continuum(equations: "PhaseEquations", state: "Equilibrium") -> bool:
    from torusflow.analysis.landscape.findings import FoundEquilibria

    findings = FoundEquilibria(equations, None)
    findings.add(state.theta[None])
    return any(findings.continua())


def _entry(state: "Equilibrium", *, eigenvalues: bool = True) -> dict[str, Any]:
    network = state.network
    entry = {
        "theta": dict(zip(network.ids, state.theta.tolist(), strict=True)),
        "index": state.index,
        "winding": state.winding,
        "energy": state.energy,
        "largest_angle": state.largest_angle,
        "flows": [
            {"source": edge.source, "target": edge.target, "flow": flow}
            for edge, flow in zip(network.edges, state.flows.tolist(), strict=True)
        ],
    }
    if eigenvalues:
        entry["eigenvalues"] = state.eigenvalues.real.tolist()
        if network.lossy:
            entry["eigenvalues_imaginary"] = state.eigenvalues.imag.tolist()
    return entry


def _document(found: "Equilibria", listed: list["Equilibrium"], offset: int) -> dict[str, Any]:
    return {
        "complete": found.complete,
        "sampled": found.sampled,
        "reason": found.reason,
        "count": found.count,
        "counts": found.counts,
        "max_index": found.max_index,
        "alternating_sum": found.alternating_sum,
        "cycles": found.cycles,
        "offset": offset,
        "equilibria": list(map(_entry, listed)),
        "degenerate": [_entry(item.equilibrium) | {"continuum": item.continuum} for item in found.degenerate],
    }


def _print(found: "Equilibria", listed: list["Equilibrium"]) -> None:
    from torusflow.analysis.landscape.listing import equilibria_text

    scope = "" if found.max_index is None else f" up to index {found.max_index}"
    state = "complete" if found.complete else "SAMPLED" if found.sampled else "INCOMPLETE"
    print(f"{equilibria_text(found.count)}{scope}; {state}")
    if found.count:
        checked = found.max_index is None and not found.network.lossy
        counts = ", ".join(map(count_text, found.counts))
        print(f"By index 0, 1, …: {counts}" + checked * f"; alternating sum {found.alternating_sum}")
    common.print_cycles(found.cycles)
    rows = [_row(state, "stable" if state.stable else "") for state in listed]
    for kind, flag in (("degenerate", False), ("on a continuum", True)):
        rows += [_row(item.equilibrium, kind) for item in found.degenerate if item.continuum is flag][:5]
    if rows:
        print()
        common.print_table(COLUMNS, rows)


def _row(state: "Equilibrium", kind: str) -> list[str]:
    energy = "–" if state.energy is None else f"{round(state.energy, 10) + 0.0:.6g}"
    least = f"{round(state.eigenvalues[0].real, 9) + 0.0:.4g}" if len(state.eigenvalues) else "–"
    angle = f"{math.degrees(state.largest_angle):.2f}°"
    return [str(state.index), winding_text(state.winding), angle, energy, least, kind]


def _run_passes(network: Network, arguments: argparse.Namespace, page: slice) -> int:
    from torusflow.analysis.landscape.passes import DEFAULT_MOST, passes_progressively
    from torusflow.solver import solve_cell

    winding = common.parse_winding(arguments.passes, "--passes", network)
    solution = solve_cell(network, winding).solution
    if solution is None:
        raise InputError(
            f"No solution within γ has the winding {winding_text(winding)}. `torusflow solve` lists them."
        )
    most = DEFAULT_MOST if arguments.limit is None else max(page.stop, 1)
    reports = passes_progressively(network, solution, most=most, time_limit=arguments.time_limit)
    found = followed(reports, lambda found: f"{len(found.passes)} so far, {found.progress:.0%} done.")
    (_print_passes_json if arguments.json else _print_passes)(found, page)
    if found.caveat:
        common.tell(found.caveat)
    return common.COMPLETE if found.status is Status.COMPLETE else common.CUT_SHORT


def _print_passes_json(found: "Passes", page: slice) -> None:
    edges = found.state.network.edges
    ways = [
        {
            "barrier": way.barrier,
            "return_barrier": way.return_barrier,
            "edges": [{"source": edges[edge].source, "target": edges[edge].target} for edge in way.edges],
            "returns": way.returns,
            "saddle": _entry(way.saddle, eigenvalues=False),
            "end": way.end and _entry(way.end, eigenvalues=False),
        }
        for way in found.passes[page]
    ]
    state = _entry(found.state, eigenvalues=False)
    facts = {"complete": found.complete, "reason": found.caveat, "count": len(found.passes)}
    common.print_json(facts | {"state": state, "passes": ways}, found.state.network)


def _print_passes(found: "Passes", page: slice) -> None:
    edges, count = found.state.network.edges, plural(len(found.passes), "way")
    state = "complete" if found.complete else "lower ones may exist"
    print(f"{count} out of winding {winding_text(found.state.winding)}; {state}\n")
    rows = [
        [
            f"{way.barrier:.6g}",
            edges[way.edge].name + (f" and {len(way.edges) - 1} more" if len(way.edges) > 1 else ""),
            "no rest" if way.end is None else "itself" if way.returns else winding_text(way.end.winding),
            "–" if way.return_barrier is None else f"{way.return_barrier:.6g}",
        ]
        for way in found.passes[page]
    ]
    common.print_table(["barrier", "slips", "leads to", "barrier back"], rows)
