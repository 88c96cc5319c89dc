"""A network and the grid case that it carries."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.elements import Edge
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import listed
from torusflow.power.conversion import Conversion
from torusflow.power.grid import Grid
from torusflow.power.stored_case import restored, stored

NO_CASE = (
    "This network holds no grid data. Open a grid case, such as a MATPOWER file or the example ieee14, "
    "and keep it as torusflow JSON: other formats and long links leave the grid's data out."
)
_LAW = ("weight", "lag", "source_offset", "target_offset")


class Tie(NamedTuple):
    """conversion: what the case gives. grid: the case, with the shifts that the network now has."""

    conversion: Conversion
    grid: Grid


def tie_of(network: Network) -> Tie:
    """Convert the network's case again, and refuse if an edit has made the two differ."""
    case = checked_network(network).case
    if not case:
        raise InputError(NO_CASE)
    grid = restored(case)
    losses = case.get("losses")
    conversion = Conversion(grid, bool(losses), _stored_shares(grid, losses))
    if edits := list(_edits(network, conversion)):
        raise InputError(
            f"An edit has cut the tie to the case's data: {listed(edits, 3)}. "
            "Undo it, or open the case again."
        )
    branches, now = list(grid.branches), _by_ends(network.edges)
    for (ends, edge), port in zip(_by_ends(conversion.edges).items(), conversion.ports, strict=True):
        for row, sign in () if _same(now[ends].shift, edge.shift) else port.rows:
            branches[row] = branches[row]._replace(shift=sign * math.degrees(now[ends].shift))
    unchanged = tuple(branches) == grid.branches
    return Tie(conversion, grid if unchanged else dataclasses.replace(grid, branches=tuple(branches)))


def bus_shares(network: Network, grid: Grid) -> Floats | None:
    """Each bus's part of the imbalance under the network's rule, or None if the reference buses take it."""
    shares = np.zeros(len(grid.buses))
    shares[[grid.index[name] for name in network.ids]] = network.shares
    return None if (shares[grid.references] == 1).all() else shares


def _stored_shares(grid: Grid, losses: Any) -> Floats | None:
    if not isinstance(losses, list):
        return None
    if len(losses) != len(grid.buses) or not all(type(share) in (int, float) for share in losses):
        raise InputError("The network's grid data are damaged. Open the grid's file again.")
    return np.array(losses, dtype=float)


def _by_ends(edges: Sequence[Edge]) -> dict[tuple[str, str, int], Edge]:
    seen: Counter[tuple[str, str]] = Counter()
    found = {}
    for edge in edges:
        seen[edge.source, edge.target] += 1
        found[edge.source, edge.target, seen[edge.source, edge.target]] = edge
    return found


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-7)


def _edits(network: Network, conversion: Conversion) -> Iterator[str]:
    given = {node.id: node for node in conversion.nodes}
    yield from (f"node {name} was removed" for name in given if name not in network.index)
    for node in network.nodes:
        if node.id not in given:
            yield f"node {node.id} was added"
        elif not _same(node.p, given[node.id].p):
            yield f"the injection at {node.id} was changed"
    before, now = _by_ends(conversion.edges), _by_ends(network.edges)
    yield from (f"edge {edge.name} was added" for ends, edge in now.items() if ends not in before)
    for (ends, edge), port in zip(before.items(), conversion.ports, strict=True):
        fields = _LAW if port.rows else (*_LAW, "shift")
        if ends not in now:
            yield f"edge {edge.name} was removed"
        elif now[ends].function != edge.function:
            yield f"the function of edge {edge.name} was changed"
        elif changed := [name for name in fields if not _same(getattr(now[ends], name), getattr(edge, name))]:
            yield f"the {changed[0].replace('_', ' ')} of edge {edge.name} was changed"


def with_losses(network: Network, losses: bool = True) -> Network:
    """A grid's network with its losses, or without them.

    With losses, every voltage is fixed at that of the case's AC power flow under the network's balance
    rule, so the operating solution has the AC angles and end flows. If that flow doesn't converge, the
    voltages of the case's tables are used, and `doubts` says so.

    Parameters
    ----------
    network : Network
        One that was read from a grid case. Its settings, drawing, shifts and limits are kept.
    losses : bool
        False gives the lossless network back.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the network holds no grid data, or an edit has cut its tie to them.

    References
    ----------
    Delabays, Jafarpour and Bullo, "Multistability and anomalies in oscillator models of lossy power
    grids" (2022), for the model.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> lossy = with_losses(gallery.load("ieee14"))
    >>> round(solve(lossy).solutions[0].losses * lossy.base_mva, 3)
    13.393
    """
    if losses and checked_network(network).lossy and not network.case:
        return network
    old, grid = tie_of(network)
    if losses and network.balance is None:
        network = network.replace(balance="slack")
    shares = bus_shares(network, grid) if losses else None
    new = Conversion(grid, losses, shares)
    drawn = {node.id: node for node in network.nodes}
    nodes = [drawn[node.id].replace(p=node.p) if node.id in drawn else node for node in new.nodes]
    kept = {node.id for node in nodes}
    unchanged = grid is old.grid and kept == set(drawn)
    case = dict(network.case or {}) if unchanged else stored(grid, kept & set(drawn))
    case.pop("losses", None)
    if losses:
        case["losses"] = True if shares is None else shares.tolist()
    return network.replace(
        nodes=tuple(nodes),
        edges=tuple(_with_edited_limits(new.edges, old.edges, network.edges)),
        slack=tuple(name for name in network.slack if name in kept),
        cycles=network.cycles if _by_ends(new.edges).keys() == _by_ends(old.edges).keys() else None,
        notes=(*(note for note in network.notes if not _is_outdated(note, old)), *new.notes),
        doubts=(*(doubt for doubt in network.doubts if doubt not in old.doubts), *new.doubts),
        case=case,
    )


def _is_outdated(note: str, old: Conversion) -> bool:
    # With losses, what the slack takes is known only from a solution.
    return note in old.notes or note in map(str, old.doubts) or note.startswith("Balanced the injections")


def _with_edited_limits(new: Sequence[Edge], old: Sequence[Edge], edited: Sequence[Edge]) -> Iterator[Edge]:
    before, now = _by_ends(old), _by_ends(edited)
    for ends, edge in _by_ends(new).items():
        fields = ("rating", "max_angle") if ends in now else ()
        values = {name: getattr(now[ends], name) for name in fields}
        changes = {k: v for k, v in values.items() if not _same(v or 0, getattr(before[ends], k) or 0)}
        yield edge.replace(**changes) if changes else edge
