"""Sweeps of one kind each, as short calls of the general one."""

import numpy as np

from torusflow.analysis.what_if.following.diagram import Diagram, checked_values
from torusflow.analysis.what_if.following.edits import EdgeKey, widest_gamma
from torusflow.analysis.what_if.sweeps.axes import Axis
from torusflow.analysis.what_if.sweeps.counting import Staircase
from torusflow.analysis.what_if.sweeps.parameters import Gamma, Load, Parameter, Shift, Transfer, Weight
from torusflow.analysis.what_if.sweeps.sweep import GrowingSweep
from torusflow.model.angles import TURN
from torusflow.model.network import Network
from torusflow.progress import SEARCH_TIME_LIMIT, Table, last

STEPS, SHIFT_STEPS, LOAD_STEPS = 40, 48, 48


def weight_sweep(
    network: Network,
    edge: EdgeKey,
    low: float,
    high: float,
    *,
    steps: int = STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as one edge's weight goes from `low` to `high`.

    Parameters
    ----------
    network : Network
    edge : int or pair of node ids
        Its rating stays as it is, and its offsets go with its weight.
    low, high : float
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in weight_sweep(gallery.load("two-rings"), (1, 2), 0.5, 1.5, steps=2).counts]
    [5, 5, 4]
    """
    return _diagram(Weight(network, edge), low, high, steps, time_limit)


def shift_sweep(
    network: Network,
    edge: EdgeKey,
    low: float = -TURN,
    high: float = TURN,
    *,
    steps: int = SHIFT_STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as one edge's shift goes from `low` to `high`.

    The shift is not wrapped, so a state keeps its winding vector along its whole curve. A full turn
    further on, the same curve comes again under another winding vector.

    Parameters
    ----------
    network : Network
    edge : int or pair of node ids
        It must lie on a cycle.
    low, high : float
        In radians.
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in shift_sweep(gallery.load("triangle"), 0, 1, 3, steps=2).counts]
    [1, 2, 2]
    """
    return _diagram(Shift(network, edge), low, high, steps, time_limit)


def transfer_sweep(
    network: Network,
    source: str | int,
    target: str | int,
    low: float,
    high: float,
    *,
    steps: int = STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as an extra flow from `source` to `target` goes from `low` to `high`.

    Parameters
    ----------
    network : Network
    source, target : node id
    low, high : float
        The extra flow, which is added after the load scale.
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in transfer_sweep(gallery.load("pentagon"), 1, 3, 0, 2, steps=4).counts]
    [3, 1, 1, 1, 0]
    """
    return _diagram(Transfer(network, source, target), low, high, steps, time_limit)


def count_map(
    network: Network,
    low: float,
    high: float,
    highest: float | None = None,
    *,
    steps: int = LOAD_STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Table[Staircase]:
    """A staircase for each of `steps` + 1 loads from `low` to `high`.

    Parameters
    ----------
    network : Network
    low, high : float
        The first and the last load.
    highest : float, optional
        The γ at which each staircase ends; by default all that the edges allow.
    steps : int
    time_limit : float
        In seconds, for each load.

    Returns
    -------
    Table of Staircase

    Examples
    --------
    >>> from torusflow import gallery
    >>> [column.count(1.5) for column in count_map(gallery.load("two-rings"), 0, 4, steps=2)]
    [7, 2, 0]
    """
    top = network.checked_gamma(widest_gamma(network) if highest is None else highest)
    axes = (
        Axis(Load(network), checked_values(low, high, steps, "load")),
        Axis(Gamma(network), np.array([top])),
    )
    found = last(GrowingSweep(network, axes, search_limit=time_limit).reports())
    return Table(found.staircases, len(found.x))


def _diagram(parameter: Parameter, low: float, high: float, steps: int, time_limit: float) -> Diagram:
    axis = Axis(parameter, checked_values(low, high, steps, parameter.kind))
    found = last(GrowingSweep(parameter.network, [axis], search_limit=time_limit, folds=False).reports())
    assert found.diagram is not None
    return found.diagram
