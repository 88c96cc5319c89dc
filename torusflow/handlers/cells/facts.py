"""Handlers for the words of the cells page: the list of cells, one cell's verdict and the basis."""

import math
from functools import lru_cache
from typing import Any, TypedDict

from torusflow.cells.cell_map import change_basis, deepest_point
from torusflow.cells.partition import Partition, partition_of
from torusflow.cells.shares import Share, factors_of, share_of
from torusflow.cells.walls import Walls
from torusflow.figures.cells.subject import Subject
from torusflow.graph.basis import basis_of
from torusflow.graph.basis_exchange import exchanges
from torusflow.handlers.cells.options import cycle_of, each, fitting, subject_of
from torusflow.handlers.request import Request
from torusflow.model.errors import InputError
from torusflow.model.text import count_text, winding_text
from torusflow.solver import solve_cell

# Fewer cells are listed when their winding vectors are long, to keep the reply small.
MOST_LISTED, MOST_NUMBERS = 80, 8_000


class ListedCell(TypedDict):
    winding: tuple[int, ...]
    label: str
    solved: bool | None
    fraction: float
    low: float
    high: float
    exact: bool


class CellList(TypedDict):
    count: str
    counted: bool
    complete: bool
    bound: str
    samples: int
    cells: list[ListedCell]


class CellVerdict(TypedDict, total=False):
    winding: tuple[int, ...]
    label: str
    title: str
    text: str


class Offer(TypedDict):
    cycle: list[str]
    terms: Any


class BasisOffers(TypedDict):
    cycles: list[list[str]]
    row: int
    offers: list[Offer]


class Relabelled(TypedDict):
    windings: list[tuple[int, ...] | None]


@lru_cache(maxsize=16)
def _partition(basis: Walls, ids: tuple[str, ...]) -> Partition:
    return partition_of(basis, ids, _room(basis))


def _room(basis: Walls) -> int:
    return max(3, min(MOST_LISTED, MOST_NUMBERS // max(1, len(basis.cycles))))


@lru_cache(maxsize=512)
def _share(basis: Walls, winding: tuple[int, ...]) -> Share:
    return share_of(factors_of(basis), winding)


def listing(request: Request) -> CellList:
    """The largest cells, after any smaller ones that hold a solution."""
    subject = subject_of(request)
    basis, result = subject.basis, subject.result
    partition = _partition(basis, subject.network.ids)
    shares = {cell.winding: cell.share for cell in partition.cells}
    if result and not partition.complete:
        first = [solution.winding for solution in result.solutions[: max(1, _room(basis) // 4)]]
        shares = {winding: _share(basis, winding) for winding in first} | shares
    return {
        "count": count_text(partition.count),
        "counted": partition.counted,
        "complete": partition.complete,
        "bound": count_text(partition.bound),
        "samples": partition.samples,
        "cells": [
            {
                "winding": u,
                "label": winding_text(u),
                "solved": subject.solved(u),
                "fraction": share.fraction,
                "low": share.low,
                "high": share.high,
                "exact": share.exact,
            }
            for u, share in shares.items()
        ],
    }


def verdict(request: Request) -> CellVerdict:
    """The marked cell's solution in a sentence, or why it has none."""
    subject = subject_of(request)
    if subject.marked is None:
        return {"text": "Click a cell to see its solution, or why it has none."}
    head: CellVerdict = {"winding": subject.marked, "label": winding_text(subject.marked)}
    return head | _verdict(request, subject, subject.marked)


def _verdict(request: Request, subject: Subject, winding: tuple[int, ...]) -> CellVerdict:
    gamma = f"γ\u00a0=\u00a0{_angle(request, subject.gamma)}"
    found = subject.result.solutions.find(winding) if subject.result else None
    if found is None:
        deepest = deepest_point(subject.basis, winding)
        if deepest is None:
            return {"title": "is empty", "text": "No phases have these winding numbers."}
        if deepest[0] > subject.gamma + 1e-8:
            least, reachable = _angle(request, deepest[0]), deepest[0] <= subject.network.gamma_limit + 1e-9
            advice = "No γ for these flow functions reaches that."
            if reachable:
                enough = "that far" if subject.network.ideal else "at least that far"
                advice = f"Raise γ {enough} to open its admissible part."
            text = f"Every point of it has an edge at {least} or more, beyond {gamma}. {advice}"
            return {"title": "has no solution", "text": text}
        try:
            cell = solve_cell(subject.network, winding)
        except InputError as error:
            return {"title": "can't be solved", "text": str(error)}
        if cell.status == "undecided":
            return {"title": "is undecided", "text": cell.reason}
        if (found := cell.solution) is None:
            text = f"It has an admissible part, but the flows balance nowhere in it. {cell.reason}"
            if not subject.network.ideal:
                text = f"Its flows balance nowhere within the limits. {cell.reason}"
            return {"title": "has no solution", "text": text}
    largest = _angle(request, found.largest_angle)
    text = f"Its largest angle is {largest}, within {gamma}. A cell never holds a second."
    return {"title": "has one solution", "text": text}


def _angle(request: Request, radians: float) -> str:
    return f"{radians:.4g} rad" if request.get("angleUnit") == "rad" else f"{math.degrees(radians):.4g}°"


def basis(request: Request) -> BasisOffers:
    """The basis, and the cycles that can take the place of the chosen one."""
    network = request.network
    own, row = basis_of(network), cycle_of(request, Subject(network))
    offers: list[Offer] = [
        {"cycle": [network.ids[node] for node in offer.cycle], "terms": offer.terms}
        for offer in (exchanges(own, row) if own.cycles else [])
    ]
    return {"cycles": own.named(network), "row": row, "offers": offers}


def relabel(request: Request) -> Relabelled:
    """Winding vectors in the basis `cycles`; null for one that names no cell."""
    network, cycles = request.network, request.get("cycles")
    basis_of(network.replace(cycles=cycles))

    def changed(winding: list[int]) -> tuple[int, ...] | None:
        return fitting(lambda: change_basis(network, winding, cycles), None)

    return {"windings": each(request, "windings", changed)}
