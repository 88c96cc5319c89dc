"""Reading the cells page's options. One that does not fit the network gives way to the default."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from torusflow.figures.cells.pieces import Look
from torusflow.figures.cells.subject import Subject
from torusflow.graph.winding import checked_winding
from torusflow.handlers.request import Request
from torusflow.model.errors import InputError

T = TypeVar("T")


def fitting(read: Callable[[], T], default: T) -> T:
    try:
        return read()
    except InputError:
        return default


def each(request: Request, name: str, read: Callable[[Any], T]) -> list[T]:
    """The entries of a list option that `read` accepts."""
    values, accepted = request.get(name), []
    for value in values if isinstance(values, list) else []:
        with suppress(InputError):
            accepted.append(read(value))
    return accepted


def subject_of(request: Request) -> Subject:
    """The network, with its solutions if it can be solved. The option `asked` marks a cell without one."""
    network = request.network
    subject = fitting(lambda: Subject.of(request.result, request.solution), Subject(network))
    return replace(
        subject, marked=fitting(lambda: checked_winding(network, request.get("asked")), subject.marked)
    )


def look_of(request: Request, apart: float) -> Look:
    """`apart` is the default for the option of that name, in per cent."""
    hidden = set(each(request, "hidden", lambda winding: checked_winding(request.network, winding)))
    return Look(request.theme, fitting(lambda: request.number("apart", apart, 0, 150), apart) / 100, hidden)


def nodes_of(request: Request, subject: Subject, default: list[int]) -> list[int]:
    """As many different nodes as `default` has: those of the option `nodes`, filled up from it."""
    return list(dict.fromkeys(each(request, "nodes", subject.node) + default))[: len(default)]


def cycle_of(request: Request, subject: Subject) -> int:
    return fitting(lambda: request.integer("cycle", 0, 0, len(subject.basis.cycles) - 1), 0)
