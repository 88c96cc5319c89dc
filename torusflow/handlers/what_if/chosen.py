"""Handlers that follow the chosen state: as the load rises, as edges fail or are switched, and as a
shifter turns.
"""

from collections.abc import Iterator
from typing import TypedDict

from torusflow.analysis.stable.state import StableState
from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE
from torusflow.analysis.what_if.changes.outage import fullest
from torusflow.analysis.what_if.changes.overloads import finding_overloads, growing_solution_outages
from torusflow.analysis.what_if.changes.switching import Effect, growing_switching
from torusflow.analysis.what_if.following.extremes import loadings
from torusflow.analysis.what_if.sweeps.shifter import Setting, Shifter
from torusflow.analysis.what_if.sweeps.shifter_turn import turning
from torusflow.figures.what_if.branch import slip_arrows
from torusflow.handlers.replies import Growing, Plot
from torusflow.handlers.request import Request
from torusflow.handlers.what_if.common import NO_CHOSEN, cycle_through, shown_quantity
from torusflow.model.text import winding_text
from torusflow.progress import Work, paced
from torusflow.solver import Solution

BEYOND = "The chosen state is beyond the limits already. Raise γ, or choose another."


class OverloadRow(TypedDict):
    edge: int
    loading: float
    load: float | None


class Overloads(Growing, total=False):
    byAngle: float
    binding: int
    byRating: float | None
    edges: list[OverloadRow]


class Loadings(TypedDict):
    loading: float | None
    ratedLoading: float | None


class OwnOutage(Loadings):
    """overloaded: the number of edges past their ratings."""

    edge: int
    status: str
    worstEdge: int | None
    ratedEdge: int | None
    overloaded: int


class OwnOutages(Growing, total=False):
    intact: Loadings
    rows: list[OwnOutage]


class SwitchRow(TypedDict):
    edge: int
    effect: Effect
    winding: tuple[int, ...] | None
    label: str
    criticalTime: float | None
    openTime: float | None


class Switches(Growing):
    rows: list[SwitchRow]


class ShiftSetting(TypedDict):
    shift: float
    loading: float


class Turn(TypedDict):
    """end: the winding of the solution in which it ends."""

    direction: int
    text: str
    end: tuple[int, ...] | None
    path: list[tuple[float, tuple[int, ...]]]


class ShifterAnswers(Growing, total=False):
    cycle: int
    least: ShiftSetting | None
    cancelling: ShiftSetting | None
    turns: list[Turn]
    arrows: list[Plot]


def _within(request: Request) -> tuple[Solution | None, str]:
    """The chosen state if it is within the limits, and else why there is none."""
    state = request.chosen
    return (None, BEYOND) if isinstance(state, StableState) and not state.within else (state, NO_CHOSEN)


def overloads(request: Request) -> Iterator[Overloads]:
    solution, absence = _within(request)
    reply: Overloads = {"sentence": "Working…"}
    if solution is None or not request.network.replace(load=1.0).injections.any():
        yield {"sentence": NOTHING_TO_SCALE if solution else absence, "progress": 1}
        return

    def work() -> Work[None]:
        found = yield from finding_overloads(solution)
        reply["edges"] = [{"edge": row.edge, "loading": row.loading, "load": row.load} for row in found.edges]
        reply.update({"byAngle": found.by_angle, "binding": found.binding, "byRating": found.by_rating})
        reply.update({"sentence": "", "progress": 1})

    yield from paced(work(), reply.copy)


def outages(request: Request) -> Iterator[OwnOutages]:
    if (solution := _within(request)[0]) is None or not request.network.edges:
        yield {"rows": [], "progress": 1}
        return
    intact: Loadings = {
        "loading": fullest(loadings(solution, request.network.gamma))[0],
        "ratedLoading": solution.worst_loading if request.network.rated else None,
    }
    for table in growing_solution_outages(solution):
        rows: list[OwnOutage] = [
            {
                "edge": row.edge,
                "status": row.status,
                "loading": row.loading,
                "worstEdge": row.worst_edge,
                "ratedLoading": row.rated_loading,
                "ratedEdge": row.rated_edge,
                "overloaded": len(row.overloaded),
            }
            for row in table
        ]
        yield {"intact": intact, "rows": rows, "progress": table.progress}


def switching(request: Request) -> Iterator[Switches]:
    if (solution := request.chosen) is None or not request.network.edges:
        yield {"rows": [], "progress": 1}
        return
    opened = (
        None
        if request.get("openTime") is None
        else request.number("openTime", 1, 0, 1e9, "The outage's time")
    )
    inertia = request.number("inertia", 0, 0, 5, "The inertia")
    for table in growing_switching(solution, opened, inertia, 1.0, True, request.time_limit):
        rows: list[SwitchRow] = [
            {
                "edge": row.edge,
                "effect": row.effect,
                "winding": row.winding,
                "label": winding_text(row.winding or ()),
                "criticalTime": row.critical_time,
                "openTime": row.open_time,
            }
            for row in table
        ]
        yield {"rows": rows, "reason": table.reason, "progress": table.progress}


def shifter(request: Request) -> Iterator[ShifterAnswers]:
    network, (solution, absence) = request.network, _within(request)
    if solution is None or not network.edges:
        yield {"sentence": absence, "progress": 1}
        return
    quantity, edge, cycle = shown_quantity(request, network)
    cycle = cycle_through(network, edge) if cycle is None else cycle
    follower = Shifter(solution, edge)
    reply: ShifterAnswers = {"cycle": cycle, "turns": [], "arrows": [], "progress": 0.1}

    def work() -> Work[None]:
        reply["least"] = _setting((yield from follower.least_loading()))
        if solution.winding:
            reply["cancelling"] = _setting((yield from follower.cancelling(cycle)))
        for done, direction in enumerate((1, -1), 1):
            turn = yield from turning(solution, edge, direction)
            path = [(stage.shift, stage.winding) for stage in turn.stages[2::2] if stage.admissible]
            entry = Turn(
                direction=direction, text=turn.text, end=turn.winding if turn.end else None, path=path
            )
            arrows = slip_arrows(network, turn.slips, quantity, edge, cycle, request.theme)
            reply.update(
                {"turns": [*reply["turns"], entry], "arrows": reply["arrows"] + arrows, "progress": done / 2}
            )

    yield from paced(work(), reply.copy)


def _setting(setting: Setting | None) -> ShiftSetting | None:
    return {"shift": setting.shift, "loading": setting.loading} if setting else None
