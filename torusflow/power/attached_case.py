"""A network and the grid case that it carries."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.elements import Edge
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.power.checking import UNSUPPLIED
from torusflow.power.conversion import Conversion
from torusflow.power.edits import Edits, paired, same
from torusflow.power.grid import Grid
from torusflow.power.stored_case import restored, stored

NO_CASE = (
    "This network holds no grid data. Open a grid case, such as a MATPOWER file or the example ieee14, "
    "and keep it as torusflow JSON: other formats and long links leave the grid's data out."
)


class AttachedCase(NamedTuple):
    """conversion: what the stored case gives. grid: the case with the network's edits, and these in words."""

    conversion: Conversion
    grid: Grid
    edits: Sequence[str]


def case_of(network: Network) -> AttachedCase:
    case = checked_network(network).case
    if not case:
        raise InputError(NO_CASE)
    grid, losses = restored(case), case.get("losses")
    conversion = Conversion(grid, bool(losses), _stored_shares(grid, losses))
    edits = Edits(network, conversion)
    return AttachedCase(conversion, edits.grid, edits.meanings)


def present_conversion(network: Network) -> Conversion:
    """That of the edited case, with or without losses as the network is."""
    old, grid, _ = case_of(network)
    return old if grid is old.grid else Conversion(grid, old.losses, bus_shares(network, grid))


def bus_shares(network: Network, grid: Grid) -> Floats | None:
    """Each bus's part of the imbalance under the network's rule, or None if the reference buses take it."""
    if network.balance in (None, "slack"):
        named = {
            grid.islands[i]: i for name in reversed(network.slack) if (i := grid.index.get(name)) is not None
        }
        takers = [named.get(island, own) for island, own in enumerate(grid.references.tolist())]
        shares = np.bincount(takers, minlength=len(grid.buses)).astype(float)
    else:
        shares = np.array(
            [network.shares[network.index[b.id]] if b.id in network.index else 0 for b in grid.buses]
        )
        totals = np.bincount(grid.islands, shares)
        shares[grid.references[totals == 0]] = 1
        shares /= np.bincount(grid.islands, shares)[grid.islands]
    return None if (shares[grid.references] == 1).all() else shares


def _stored_shares(grid: Grid, losses: Any) -> Floats | None:
    if not isinstance(losses, list):
        return None
    if len(losses) != len(grid.buses) or not all(type(share) in (int, float) for share in losses):
        raise InputError("The network's grid data are damaged. Open the grid's file again.")
    return np.array(losses, dtype=float)


def with_losses(network: Network, losses: bool = True, *, q_limits: bool | None = None) -> Network:
    """A grid's network with its losses, or without them.

    With losses, every voltage is fixed at that of the case's AC power flow under the network's balance
    rule, so the operating solution has the AC angles and end flows. If that flow doesn't converge, the
    voltages of the case's tables are used, and `doubts` says so.

    Parameters
    ----------
    network : Network
        One that was read from a grid case, and perhaps edited since. Its edits are made in the case, as
        "Grid cases" in the manual lists them. Its settings and its drawing are kept.
    losses : bool
        False gives the lossless network back.
    q_limits : bool, optional
        Whether a generator at a reactive limit lets its voltage go. The network keeps this choice.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the network holds no grid data, or has an edit with no meaning in them.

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
    attached = case_of(network)
    grid = attached.grid if q_limits is None else dataclasses.replace(attached.grid, q_limits=q_limits)
    return converted(network, attached.conversion, grid, losses)


def converted(network: Network, old: Conversion, grid: Grid, losses: bool) -> Network:
    """The network of another state of its grid, with its own settings and drawing."""
    if losses and network.balance is None:
        network = network.replace(balance="slack")
    shares = bus_shares(network, grid) if losses else None
    new = Conversion(grid, losses, shares)
    drawn = {node.id: node for node in network.nodes}
    nodes = [drawn[node.id].replace(p=node.p) if node.id in drawn else node for node in new.nodes]
    kept = {node.id for node in nodes}
    unchanged = dataclasses.replace(grid, q_limits=old.grid.q_limits) == old.grid and kept == set(drawn)
    case = dict(network.case or {}) if unchanged else stored(grid, kept & set(drawn))
    case = {key: value for key, value in case.items() if key not in ("losses", "q_limits")}
    case |= {"losses": True if shares is None else shares.tolist()} if losses else {}
    case |= {"q_limits": True} if grid.q_limits else {}
    edges = tuple(_in_order(new, old.edges, network.edges))
    slack = [name for name in network.slack if name in kept]
    islands = {grid.islands[grid.index[name]] for name in slack}
    slack += [grid.buses[i].id for i in grid.references.tolist() if grid.islands[i] not in islands and losses]
    outdated = {*old.doubts, *(d for d in network.doubts if d.text.startswith(UNSUPPLIED))}
    return network.replace(
        nodes=tuple(nodes),
        edges=edges,
        slack=tuple(slack),
        cycles=network.cycles if _links(edges) == _links(network.edges) else None,
        notes=(*(note for note in network.notes if not _is_outdated(note, old)), *new.notes),
        doubts=(*(doubt for doubt in network.doubts if doubt not in outdated), *grid.doubts, *new.doubts),
        case=case,
    )


def _links(edges: Sequence[Edge]) -> set[frozenset[str]]:
    return {frozenset((edge.source, edge.target)) for edge in edges}


def _is_outdated(note: str, old: Conversion) -> bool:
    # With losses, what the slack takes is known only from a solution.
    return note in old.notes or note in map(str, old.doubts) or note.startswith("Balanced the injections")


def _in_order(new: Conversion, old: tuple[Edge, ...], edited: tuple[Edge, ...]) -> Iterator[Edge]:
    """The new edges in the order of the edited ones, so that the cycle basis stays.

    An edge that has no one branch to hold its edited limits keeps them itself.
    """
    places = {frozenset((edge.source, edge.target)): i for i, edge in reversed(list(enumerate(edited)))}
    before = {position: edge for position, edge in paired(new.edges, old) if position is not None}
    now = {position: edge for position, edge in paired(new.edges, edited) if position is not None}
    for at in sorted(
        range(len(new.edges)), key=lambda i: places.get(frozenset(new.ports[i][:2]), len(edited))
    ):
        was, edge = before[at], now[at]
        names = ("rating", "max_angle") if was and edge and not new.ports[at].rows else ()
        changes = {
            key: getattr(edge, key) for key in names if not same(getattr(edge, key), getattr(was, key))
        }
        yield new.edges[at].replace(**changes) if changes else new.edges[at]
