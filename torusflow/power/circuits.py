"""The single circuits of a grid's lines, which an edge adds up: listing them, and changing one."""

import dataclasses
from dataclasses import dataclass

from torusflow.model.checks import finite, label, whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.power.attached_case import case_of, converted
from torusflow.power.checking import running_part
from torusflow.power.edits import USUAL_RATIO
from torusflow.power.grid import Branch, Grid


@dataclass(frozen=True)
class Circuit:
    """One branch of the case. `r` and `x` are per unit, and `rating` is in MW, or None.

    number: its place among the branches between its two buses, from 0, those in service first.
    """

    source: str
    target: str
    number: int
    r: float
    x: float
    rating: float | None
    in_service: bool


def circuits(network: Network) -> list[Circuit]:
    """The branches of a network's grid case, with its edits. Those out of service come last.

    Parameters
    ----------
    network : Network
        One that was read from a grid case.

    Returns
    -------
    list of Circuit

    Examples
    --------
    >>> from torusflow import gallery
    >>> [one.x for one in circuits(gallery.load("ieee118")) if (one.source, one.target) == ("89", "90")]
    [0.188, 0.0997]
    """
    return circuits_of(case_of(network).grid)


def circuits_of(grid: Grid) -> list[Circuit]:
    counts: dict[frozenset[str], int] = {}
    found = []
    for b in (*grid.branches, *grid.open_branches):
        number = counts[frozenset(b[:2])] = counts.get(frozenset(b[:2]), -1) + 1
        found.append(
            Circuit(b.source, b.target, number, b.resistance, b.reactance, b.rating or None, b.in_service)
        )
    return found


def with_circuit(
    network: Network,
    source: str | int,
    target: str | int,
    number: int | None = None,
    *,
    r: float | None = None,
    x: float | None = None,
    rating: float | None = None,
    in_service: bool | None = None,
) -> Network:
    """A grid's network with one circuit changed, or with a new one. With losses, the voltages follow.

    Parameters
    ----------
    network : Network
        One that was read from a grid case.
    source, target : node id
    number : int, optional
        Which of the `circuits` between them. Without it a new one is added, which needs `x`.
    r, x : float, optional
        Per unit. A new circuit's r is a tenth of its x unless it is given.
    rating : float, optional
        In MW; 0 is none.
    in_service : bool, optional

    Returns
    -------
    Network

    Examples
    --------
    >>> from torusflow import gallery, grid, solve
    >>> wider = with_circuit(grid.with_losses(gallery.load("ieee118")), 10, 69, r=0.01, x=0.1)
    >>> round(100 * solve(wider, 0.6).solutions[0].losses, 3)
    134.076
    """
    old, grid, _ = case_of(network)
    ends = label(source, "A bus"), label(target, "A bus")
    given = {"resistance": r, "reactance": x, "rating": rating}
    changes: dict[str, float] = {key: finite(v, f"The {key}") for key, v in given.items() if v is not None}
    if changes.get("reactance", 1) <= 0:
        raise InputError(f"The reactance is {x:g}. Give a positive one, per unit.")
    changes |= {} if in_service is None else {"in_service": bool(in_service)}
    branches = [*grid.branches, *grid.open_branches]
    rows = [row for row, branch in enumerate(branches) if set(branch[:2]) == set(ends)]
    if number is None:
        if "reactance" not in changes or ends[0] == ends[1]:
            raise InputError("A new circuit needs two different buses and its reactance x, per unit.")
        rows, number = [len(branches)], 0
        branches.append(Branch(*ends, changes["reactance"], USUAL_RATIO * changes["reactance"]))
    if whole(number, "The circuit's number", 0) >= len(rows):
        have = plural(len(rows), "circuit")
        raise InputError(
            f"Buses {ends[0]} and {ends[1]} have {have} between them, counted from 0, and no {number}."
        )
    own = {"lossless_reactance": None} if "reactance" in changes else {}
    branches[rows[number]] = branches[rows[number]]._replace(**changes, **own)  # type: ignore[arg-type]
    changed = dataclasses.replace(grid, branches=tuple(branches), open_branches=(), notes=(), doubts=())
    return converted(network, old, running_part(changed), old.losses)
