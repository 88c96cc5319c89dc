"""Handlers for a grid case. They are sent the network with its case."""

from collections.abc import Iterator
from typing import Any, TypedDict

from torusflow.analysis.grids.ac_verdict import AcCheck
from torusflow.analysis.grids.imbalance import shared_by_size, sharing_advice
from torusflow.formats.document import to_document
from torusflow.handlers.replies import Growing, WithNetwork
from torusflow.handlers.request import Request
from torusflow.layout.positions import with_layout
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.power.attached_case import case_of, with_losses
from torusflow.power.circuits import circuits_of, with_circuit
from torusflow.progress import Work, paced

MOST_MARKED = 24


class Text(TypedDict):
    text: str


class Verdict(TypedDict):
    text: str
    operable: bool | None
    voltages: list[float] | None


class Operable(Growing, total=False):
    """marks: for each listed state, whether it can be operated, as far as is known."""

    text: str
    marks: list[bool | None]


class Followed(TypedDict, total=False):
    """What the latest edits mean in the case, and with losses the network at its new voltages."""

    meanings: list[str]
    network: dict[str, Any]


class Circuit(TypedDict):
    source: str
    target: str
    number: int
    r: float
    x: float
    rating: float | None
    inService: bool


class Circuits(TypedDict):
    circuits: list[Circuit]


def _sent(network: Network) -> WithNetwork:
    return {"network": to_document(with_layout(network))}


def losses(request: Request) -> WithNetwork:
    limits = None if request.get("qLimits") is None else request.flag("qLimits")
    return _sent(with_losses(request.network, request.flag("losses"), q_limits=limits))


def follow(request: Request) -> Followed:
    network = request.network
    attached = case_of(network)
    if not attached.conversion.losses:
        return {"meanings": list(attached.edits)}
    return {"meanings": list(attached.edits), **_sent(with_losses(network))}


def share(request: Request) -> WithNetwork:
    return _sent(shared_by_size(request.network))


def advice(request: Request) -> Text:
    return {"text": sharing_advice(request.network, time_limit=2)}


def verdict(request: Request) -> Verdict:
    check = AcCheck(request.network)
    if (solution := request.chosen) is None:
        raise InputError("The chosen cell holds no solution any more. Choose one from the list.")
    found = check.verdict(solution)
    voltages = (
        found.voltages.round(4).tolist() if found.status == "holds" and found.voltages is not None else None
    )
    return {"text": found.text, "operable": found.operable, "voltages": voltages}


def operable(request: Request) -> Iterator[Operable]:
    """The bound on all loop flows, and a mark for each state whose phases are in the option `listed`."""
    check, marks = AcCheck(request.network), list[bool | None]()
    rows = request.get("listed")
    rows, text = rows[:MOST_MARKED] if isinstance(rows, list) else [], check.budget.bound().text

    def work() -> Work[None]:
        for row in rows:
            state = request.state_at(Options({"theta": row}).numbers("theta"))
            marks.append(check.operable(state) if state else None)
            yield

    def snapshot() -> Operable:
        return {"text": text, "marks": marks.copy(), "progress": (len(marks) + 1) / (len(rows) + 1)}

    yield from paced(work(), snapshot)


def circuits(request: Request) -> Circuits:
    """Those between the two nodes in the option `ends`, and without it all that are out of service."""
    ends = request.get("ends")
    listed = [
        one
        for one in circuits_of(case_of(request.network).grid)
        if (ends in ([one.source, one.target], [one.target, one.source]) if ends else not one.in_service)
    ]
    return {
        "circuits": [
            Circuit(
                source=c.source,
                target=c.target,
                number=c.number,
                r=c.r,
                x=c.x,
                rating=c.rating,
                inService=c.in_service,
            )
            for c in listed
        ]
    }


def change_circuit(request: Request) -> WithNetwork:
    values = {key: request.get(key) for key in ("r", "x", "rating")}
    service = None if request.get("inService") is None else request.flag("inService")
    ends = request.text("source"), request.text("target")
    return _sent(with_circuit(request.network, *ends, request.get("number"), **values, in_service=service))
