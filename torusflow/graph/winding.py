"""Winding numbers, vectors and their bound, for a network and any phases."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from torusflow.graph.basis import Basis, basis_of, checked_cycle
from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural, quoted

Phases = ArrayLike | Mapping[str, float]


def cycle_basis(network: Network) -> list[list[str]]:
    """The cycles along which winding vectors are counted.

    Parameters
    ----------
    network
        Its own `cycles` are checked and used. Without them the basis is a minimum one.
        In a magnetic field it is the faces.

    Returns
    -------
    list of list of str
        The node ids along each cycle, without the first again at the end.

    Examples
    --------
    >>> cycle_basis(Network("a b c".split(), [("a", "b"), ("b", "c"), ("c", "a")]))
    [['a', 'b', 'c']]
    """
    return basis_of(network).named(network)


def winding_number(network: Network, theta: Phases, cycle: Sequence[str | int]) -> int:
    """How often the phase turns round the circle along a cycle, the steps at its shifters included.

    Parameters
    ----------
    network
        Any network.
    theta
        Phases in radians, in node order or by id.
    cycle
        The node ids along any simple cycle of the network.

    Returns
    -------
    int

    Examples
    --------
    >>> triangle = Network("a b c".split(), [("a", "b"), ("b", "c"), ("c", "a")])
    >>> winding_number(triangle, [0, 2, 4], ["c", "b", "a"])
    -1
    """
    links = links_of(checked_network(network))
    basis = Basis(links.graph, [checked_cycle(network, cycle)])
    return int(links.winding(basis, links.angles(checked_phases(network, theta)))[0])


def winding_vector(network: Network, theta: Phases) -> tuple[int, ...]:
    """The winding map, u = C (δ + s) / 2π, which says in which cell some phases lie.

    Parameters
    ----------
    network
        Any network.
    theta
        Phases in radians, in node order or by id.

    Returns
    -------
    tuple of int
        The winding number of each cycle of `cycle_basis`.

    Examples
    --------
    >>> triangle = Network("a b c".split(), [("a", "b"), ("b", "c"), ("c", "a")])
    >>> winding_vector(triangle, [0, 2, 4])
    (1,)
    """
    basis, links = basis_of(network), links_of(network)
    return tuple(links.winding(basis, links.angles(checked_phases(network, theta))).tolist())


def solution_bound(network: Network, gamma: float | None = None) -> int:
    """The number of winding vectors that the limits allow, and so the most solutions that there can be.

    Parameters
    ----------
    network
        Any network.
    gamma
        The angle limit, if not the network's own.

    Returns
    -------
    int
        For an ideal network it is Π (2⌊γ·length/2π⌋ + 1) over the basis cycles.

    Examples
    --------
    >>> from torusflow import gallery
    >>> solution_bound(gallery.load("pentagon"))
    3
    """
    basis = basis_of(network)
    return links_of(network).bound(basis, network.checked_gamma(gamma))


def checked_phases(network: Network, theta: Phases) -> Floats:
    """Phases as an array in node order."""
    try:
        if isinstance(theta, Mapping):
            by_id = {str(name): value for name, value in theta.items()}
            theta = [by_id[name] for name in network.ids]
        values = np.asarray(theta, dtype=float)
    except KeyError as error:
        raise InputError(f"Node {quoted(error.args[0])} has no phase. Give one for every node.") from None
    except (TypeError, ValueError, OverflowError):
        raise InputError("The phases must be numbers, in radians.") from None
    if values.shape != (len(network.nodes),) or not np.isfinite(values).all():
        raise InputError(f"Give {plural(len(network.nodes), 'finite phase')}, one for each node.")
    return values


def checked_winding(network: Network, winding: Sequence[int]) -> tuple[int, ...]:
    """A winding vector with a whole number for each basis cycle."""
    size = len(basis_of(network).cycles)
    if not isinstance(winding, list | tuple | np.ndarray) or len(winding) != size:
        raise InputError(f"The winding vector is {quoted(winding)}. Give a list of {plural(size, 'number')}.")
    numbers = tuple(whole(u, "A winding number") for u in winding)
    if any(abs(u) > 10**9 for u in numbers):
        raise InputError("A winding number is far larger than any cycle allows. Give a smaller one.")
    return numbers
