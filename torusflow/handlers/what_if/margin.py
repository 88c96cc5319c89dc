"""The handler for the margin: the γ at which a second solution appears."""

from collections.abc import Iterator

from torusflow.analysis.what_if.sweeps.margin import narrowing_margin
from torusflow.handlers.request import Reply, Request
from torusflow.handlers.what_if.comparing import state_data


def margin(request: Request) -> Iterator[Reply]:
    network, shown, state = request.network, None, {}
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
        end = found.highest if found.high is None else found.high
        yield state | {
            "low": found.low,
            "high": found.high,
            "highest": found.highest,
            "first": found.first and found.first.largest_angle,
            "complete": found.complete,
            "text": found.text,
            "reason": found.reason,
            "progress": 1 if found.complete else min(found.low / (end or 1), 0.99),
        }
