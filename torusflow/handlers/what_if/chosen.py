"""Handlers that follow the chosen solution: as the load rises, as edges fail, and as a shifter turns."""

from collections.abc import Iterator
from dataclasses import asdict

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE
from torusflow.analysis.what_if.changes.outage import fullest
from torusflow.analysis.what_if.changes.overloads import finding_overloads, growing_solution_outages
from torusflow.analysis.what_if.following.extremes import loadings
from torusflow.analysis.what_if.sweeps.shifter import Setting, Shifter
from torusflow.analysis.what_if.sweeps.shifter_turn import turning
from torusflow.figures.what_if.branch import slip_arrows
from torusflow.handlers.request import Reply, Request
from torusflow.handlers.what_if.common import NO_CHOSEN, chosen_solution, cycle_through, shown_quantity
from torusflow.progress import Work, paced


def _growing(work: Work[None], reply: Reply) -> Iterator[Reply]:
    """The reply that the work fills in, as it grows."""
    return paced(work, reply.copy)


def overloads(request: Request) -> Iterator[Reply]:
    solution = chosen_solution(request)
    reply: Reply = {"sentence": "Working…"}
    if solution is None or not request.network.replace(load=1.0).injections.any():
        yield {"sentence": NOTHING_TO_SCALE if solution else NO_CHOSEN, "progress": 1}
        return

    def work() -> Work[None]:
        reply.update(asdict((yield from finding_overloads(solution))), sentence="", progress=1)

    yield from _growing(work(), reply)


def outages(request: Request) -> Iterator[Reply]:
    if (solution := chosen_solution(request)) is None or not request.network.edges:
        yield {"rows": [], "progress": 1}
        return
    intact = {
        "loading": fullest(loadings(solution, request.network.gamma))[0],
        "rated_loading": solution.worst_loading if request.network.rated else None,
    }
    for table in growing_solution_outages(solution):
        # The page needs only the number of overloads, and each list may be as long as the table.
        rows = [vars(row) | {"overloaded": len(row.overloaded)} for row in table]
        yield {"intact": intact, "rows": rows, "progress": table.progress}


def shifter(request: Request) -> Iterator[Reply]:
    network, solution = request.network, chosen_solution(request)
    if solution is None or not network.edges:
        yield {"sentence": NO_CHOSEN, "progress": 1}
        return
    quantity, edge, cycle = shown_quantity(request, network)
    cycle = cycle_through(network, edge) if cycle is None else cycle
    follower = Shifter(solution, edge)
    reply: Reply = {"cycle": cycle, "turns": [], "arrows": [], "progress": 0.1}

    def work() -> Work[None]:
        reply["least"] = _setting((yield from follower.least_loading()))
        if solution.winding:
            reply["cancelling"] = _setting((yield from follower.cancelling(cycle)))
        for done, direction in enumerate((1, -1), 1):
            turn = yield from turning(solution, edge, direction)
            path = [(stage.shift, stage.winding) for stage in turn.stages[2::2] if stage.admissible]
            entry = {
                "direction": direction,
                "text": turn.text,
                "end": turn.end and turn.winding,
                "path": path,
            }
            arrows = slip_arrows(network, turn.slips, quantity, edge, cycle, request.theme)
            reply.update(turns=[*reply["turns"], entry], arrows=reply["arrows"] + arrows, progress=done / 2)

    yield from _growing(work(), reply)


def _setting(setting: Setting | None) -> Reply | None:
    return {"shift": setting.shift, "loading": setting.loading} if setting else None
