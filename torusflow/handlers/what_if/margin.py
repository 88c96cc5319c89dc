"""The handler for the margin: the γ at which a second solution appears."""

from collections.abc import Iterator
from typing import TypedDict

from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.analysis.what_if.sweeps.margin import narrowing_margin
from torusflow.handlers.replies import Growing
from torusflow.handlers.request import Request
from torusflow.handlers.what_if.comparing import LoadedState, state_data
from torusflow.solver import solve


class Wound(TypedDict):
    index: int
    nodes: list[str]
    turns: int


class Second(TypedDict, total=False):
    second: LoadedState | None
    injections: list[float]
    wound: list[Wound]


class Margin(Growing, Second):
    """first: the largest angle of the first solution. advice: what to try where there is none."""

    low: float
    high: float | None
    highest: float
    first: float | None
    complete: bool
    text: str
    advice: str


def margin(request: Request) -> Iterator[Margin]:
    network, shown, state = request.network, None, Second()
    for found in narrowing_margin(network, time_limit=request.time_limit):
        if found.second is not shown:
            shown, cycles = found.second, found.cycles
            state = {
                "second": state_data(found.second, found.highest),
                "injections": network.injections.tolist(),
                "wound": [
                    {"index": i, "nodes": cycles[i], "turns": turns} for i, turns in found.wound.items()
                ],
            }
        end, empty = found.highest if found.high is None else found.high, found.complete and not found.first
        yield {
            **state,
            "low": found.low,
            "high": found.high,
            "highest": found.highest,
            "first": found.first.largest_angle if found.first else None,
            "complete": found.complete,
            "text": found.text,
            "advice": diagnose(solve(network, found.highest, time_limit=2)).text if empty else "",
            "reason": found.reason,
            "progress": 1 if found.complete else min(found.low / (end or 1), 0.99),
        }
