"""What becomes of a state when its network changes.

A state is known by its edges' angles, and not by its winding vector, which depends on the basis. The angles
of the edges that stay are carried over, each less the change of its shift. They lie in one cell of the
changed network, and that cell holds one solution at most.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from torusflow.analysis.what_if.following.blend import Blend
from torusflow.analysis.what_if.following.equations import MAX_NODES, network_of
from torusflow.analysis.what_if.following.folds import Continuation
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats
from torusflow.model.elements import turned_round
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import winding_text
from torusflow.progress import finish
from torusflow.solver import Solution, solve_cell

Kind = Literal["kept", "merges", "limit", "fold", "lost", "unknown"]


@dataclass(frozen=True, eq=False, repr=False)
class Fate:
    """What becomes of a state under a change.

    Attributes
    ----------
    before : Solution
        The state as it was.
    network : Network
        The changed network.
    winding : tuple of int or None
        The cell of that network to which the state is carried. None if the two share no node.
    solution : Solution or None
        The state there, if it is still a solution.
    kind : str
        "kept"; "merges" if it becomes the same solution as `other` does; "limit" if it passes a limit;
        "fold" if it then vanishes altogether before the change is complete; "lost" if it has no solution
        after a change that can't be made gradually, such as an outage; "unknown" if the method did not
        converge.
    other : Solution or None
        For a state that merges, the one to which `solution` returns when the change is undone.
    text : str
        The same in words.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> ring = gallery.load("pentagon")
    >>> follow(solve(ring).solutions.find([1]), ring.replace(edges=ring.edges[1:]))
    <Fate: It merges with the state with winding 0.>
    """

    before: Solution
    network: Network
    winding: tuple[int, ...] | None
    solution: Solution | None = None
    _why: str = ""
    _known: Kind | None = None

    @cached_property
    def other(self) -> Solution | None:
        if self.solution is None:
            return None
        origin = network_of(self.before)
        winding = carried_winding(self.network, self.solution.theta, origin)
        if winding is None or winding == self.before.winding:
            return None
        other = solve_cell(origin, winding).solution
        return other if other and carried_winding(origin, other.theta, self.network) == self.winding else None

    @cached_property
    def kind(self) -> Kind:
        if self._known or self.solution:
            return self._known or ("merges" if self.other else "kept")
        if (aligned := _aligned(self.before, self.network)) is None:
            return "lost"
        origin, delta = aligned
        if len(origin.nodes) > MAX_NODES:
            return "limit"
        fold = finish(Continuation(Blend(origin, self.network), -1e-9, 1.0, 1.0).fold(delta, 0.0))
        return "limit" if fold is None else "fold"

    @property
    def text(self) -> str:
        if self.other:
            return f"It merges with the state with winding {winding_text(self.other.winding)}."
        words = {
            "kept": "It is kept.",
            "limit": "It ends at a limit.",
            "fold": "It passes a limit, and then vanishes at a fold.",
            "lost": "It is lost.",
            "unknown": "What becomes of it is not known.",
        }
        return f"{words[self.kind]} {self._why}".strip()

    def __repr__(self) -> str:
        return f"<Fate: {self.text}>"


def follow(solution: Solution, network: Network) -> Fate:
    """Say what becomes of a state when its network is changed into another.

    Nodes are matched by their ids, and edges by their ends. Shifts are not wrapped, so a state keeps its
    winding vector as long as the edges and the basis stay. This is the slow change of a resting state:
    whether the swing after a sudden one ends there too is a question for `simulate`.

    Parameters
    ----------
    solution : Solution
    network : Network
        The network after the change.

    Returns
    -------
    Fate

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> ring = gallery.load("ring12-symmetric")
    >>> state = solve(ring).solutions.find([0])
    >>> [follow(state, ring.replace(load=load)).kind for load in (1.9, 1.998, 2.1)]
    ['kept', 'limit', 'fold']
    """
    winding = carried_winding(network_of(solution), solution.theta, checked_network(network))
    if winding is None:
        return Fate(solution, network, None, None, "The two networks share no node.", "lost")
    network.checked_gamma()
    try:
        _ = network.injections
    except InputError as error:
        return Fate(solution, network, winding, None, str(error), "lost")
    cell = solve_cell(network, winding)
    known: Kind | None = "unknown" if cell.status == "undecided" else None
    return Fate(solution, network, winding, cell.solution, cell.reason, known)


def carried_winding(before: Network, theta: Floats, after: Network) -> tuple[int, ...] | None:
    """The cell of `after` to which any phases of `before` are carried; None if the two share no node."""
    if not before.index.keys() & after.index.keys():
        return None
    links, law = links_of(after), after.law
    # The step of the phase along each edge, with the whole turns that its shift gives it.
    steps, old_steps = law.angles(_carried_phases(before, theta, after)) + law.shifts, _steps(before, theta)
    on_links = steps[links.first_edges]
    if pairs := [pair for pair in paired_edges(before, after) if None not in pair]:
        old, new = np.array(pairs, dtype=np.intp).T
        same_way = [before.edges[i].source == after.edges[j].source for i, j in zip(old, new, strict=True)]
        steps = np.where(same_way, 1, -1) * old_steps[old]
        # Of parallel edges the first that stays decides, as an angle of its link.
        graph = links.graph
        owners, first = np.unique(graph.edge_link[new], return_index=True)
        delta = graph.edge_sign[new] * (steps - law.shifts[new] - links.edge_offsets[new])
        on_links[owners] = delta[first] + links.shifts[owners]
    return tuple(basis_of(after).winding(on_links).tolist())


def _steps(network: Network, theta: Floats) -> Floats:
    return network.law.angles(np.asarray(theta, dtype=float)) + network.law.shifts


def _carried_phases(before: Network, theta: Floats, after: Network) -> Floats:
    """New nodes take the mean phase of their neighbours, ring by ring."""
    index = before.index
    phasors = np.array([np.exp(1j * theta[index[i]]) if i in index else 0j for i in after.ids])
    near, far = np.append(after.sources, after.targets), np.append(after.targets, after.sources)
    while (reached := (phasors[near] != 0) & (phasors[far] == 0)).any():
        np.add.at(phasors, far[reached], np.exp(1j * np.angle(phasors[near[reached]])))
        phasors[far[reached]] += 1e-12  # Opposite phases must not cancel to "not reached".
    return np.angle(phasors)


def _aligned(solution: Solution, after: Network) -> tuple[Network, Floats] | None:
    """The state's network and angles in the order of `after`, if only numbers differ between the two."""
    before = network_of(solution)
    pairs = paired_edges(before, after)
    order = [old for old, new in pairs if old is not None and new is not None]
    if len(order) < len(pairs) or before.index.keys() != after.index.keys():
        return None
    edges, signs = [], []
    for old, edge in zip(order, after.edges, strict=True):
        if before.edges[old].function != edge.function:
            return None
        signs.append(1 if before.edges[old].source == edge.source else -1)
        edges.append(before.edges[old] if signs[-1] > 0 else turned_round(before.edges[old]))
    nodes = [before.nodes[before.index[name]] for name in after.ids]
    return before.replace(nodes=nodes, edges=edges), signs * solution.angles[order]


def paired_edges(before: Network, after: Network) -> list[tuple[int | None, int | None]]:
    """Each edge's position before and after, matched by its ends. None marks an added or a removed one."""
    waiting: dict[frozenset[str], list[int]] = {}
    for position, edge in enumerate(before.edges):
        waiting.setdefault(frozenset((edge.source, edge.target)), []).append(position)
    partners: list[int | None] = [None] * len(after.edges)
    # Of parallel edges, the unchanged ones are paired first.
    for exact in (True, False):
        for position, edge in enumerate(after.edges):
            rivals = waiting.get(frozenset((edge.source, edge.target)), [])
            fitting = [old for old in rivals if not exact or before.edges[old] == edge]
            if partners[position] is None and fitting:
                partners[position] = fitting[0]
                rivals.remove(fitting[0])
    removed = sorted(position for rivals in waiting.values() for position in rivals)
    return [*((old, new) for new, old in enumerate(partners)), *((old, None) for old in removed)]
