"""What a run on a page and a lesson's question about it share, so that both work out the same run."""

from typing import Any

from torusflow.analysis.dynamics.events import Close, Event, Kick, Trip
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

MAX_STEPS = 5_000
MAX_SEED = 10**9


def events_of(given: object) -> list[Event]:
    if not isinstance(given, list):
        raise InputError(f"The events are {quoted(given)}. Give a list.")
    return [_event(item) for item in given]


def _event(item: Any) -> Event:
    match item:
        case {"kind": "kick", "time": time, "node": node, "angle": angle}:
            return Kick(time, node, angle)
        case {"kind": "trip", "time": time, "edge": edge}:
            return Trip(time, edge)
        case {"kind": "close", "time": time, "edge": edge}:
            return Close(time, edge)
    raise InputError(f"The event {quoted(item)} is no kick, trip or close. Clear the events.")
