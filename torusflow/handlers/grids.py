"""Handlers for a grid case. They are sent the whole document, as they need its case."""

from torusflow.analysis.grids.ac_verdict import AcCheck, verdict_document
from torusflow.analysis.grids.imbalance import shared_by_size, sharing_advice
from torusflow.formats.document import to_document
from torusflow.handlers.request import Reply, Request
from torusflow.layout.positions import with_layout
from torusflow.model.errors import InputError
from torusflow.power.attached_case import with_losses
from torusflow.solver import solve_cell


def losses(request: Request) -> Reply:
    return {"network": to_document(with_layout(with_losses(request.network, request.flag("losses"))))}


def share(request: Request) -> Reply:
    return {"network": to_document(with_layout(shared_by_size(request.network)))}


def advice(request: Request) -> Reply:
    return {"text": sharing_advice(request.network, time_limit=2)}


def verdict(request: Request) -> Reply:
    check = AcCheck(request.network)
    solution = solve_cell(request.network, request.integers("winding")).solution
    if solution is None:
        raise InputError("The chosen cell holds no solution any more. Choose one from the list.")
    return verdict_document(check.verdict(solution))
