"""The passes out of a stable state: by pushing at any size, and from a proved list where that is in reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from torusflow.analysis.landscape.crossing import Pass
from torusflow.analysis.landscape.descent import descents
from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import SAME, Equilibrium, distinct
from torusflow.analysis.landscape.saddles import Pushes, saddles_by_pushing
from torusflow.analysis.landscape.search import search_equilibria
from torusflow.graph.shape import graph_of
from torusflow.graph.winding import Phases, checked_phases
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural
from torusflow.progress import DEFAULT_TIME_LIMIT, Budget, Reported, Status, Work, last, paced, quietly
from torusflow.solver import Solution

DEFAULT_MOST = 24
# The saddles are proved complete only within these: links of a block, boxes in a block, saddles in all.
PROVED_LINKS, PROVED_BOXES, PROVED_SADDLES = 14, 200_000, 600
CAVEAT = "Lower passes may exist: these were found by pushing the network, not from a complete list."


@dataclass(frozen=True, eq=False, repr=False)
class Passes(Reported):
    """The ways out of one stable state.

    Attributes
    ----------
    state
        Where they start.
    passes
        Lowest barrier first. A saddle that leads back to the state gives two, one for each direction.
    complete
        Whether they come from a proved list of all saddles of index 1, so that none is missing.
    status, reason, progress
        Whether the work ran to its end, and if not why. That alone doesn't make the list complete.

    Examples
    --------
    >>> from torusflow import gallery
    >>> passes(gallery.load("triangle"), [0, 0, 0])
    <Passes: 6, lowest barrier 4, complete>
    """

    state: Equilibrium
    passes: tuple[Pass, ...]
    complete: bool = field()
    status: Status
    reason: str
    progress: float

    def __post_init__(self) -> None:
        # Pushing may run to its end and still miss a pass, so here `complete` says more than `status`.
        pass

    @property
    def caveat(self) -> str:
        """The sentence to show beside the result, or "" if it is complete."""
        return "" if self.complete else f"{self.reason} {CAVEAT}".strip()

    def escape_time(self, noise: float, *, inertia: float = 0.0, damping: float = 1.0) -> float:
        """The mean time until noise takes the network over any of the passes; see `Pass.rate`."""
        rate = sum(way.rate(noise, inertia=inertia, damping=damping) for way in self.passes)
        return 1 / rate if rate > 1e-300 else math.inf

    def __repr__(self) -> str:
        lowest = f", lowest barrier {self.passes[0].barrier:.6g}" if self.passes else ""
        return (
            f"<Passes: {len(self.passes)}{lowest}, {'complete' if self.complete else 'lower ones may exist'}>"
        )


class Survey:
    """The stable states of one network that have been met, each with the passes that are known out of it."""

    def __init__(self, network: Network) -> None:
        checked_network(network).refuse("A pass, being a matter of energy,", "losses")
        self.equations = equations = PhaseEquations(network)
        jumps = np.abs(network.functions.flow(np.full(len(network.edges), math.pi))) / equations.strengths
        if (jumps > 1e-6).any():
            edge = network.edges[int(jumps.argmax())]
            raise InputError(
                f"Edge {edge.name} is {edge.function.name}, and its flow jumps at 180°, so the way out of a "
                "state may be a sharp ridge and no saddle. Use sine or Fourier edges to see passes."
            )
        self.states: list[Equilibrium] = []
        self.ways_out: list[list[Pass]] = []
        self.complete, self.progress = False, 0.0
        self._lost_a_way = False
        self._angles = np.zeros((0, len(network.edges)))
        self._followed = np.zeros((0, len(network.edges)))

    def number(self, state: Equilibrium) -> int:
        """The state's position in `states`, to which it is added if it is new."""
        for near in np.flatnonzero((np.cos(self._angles - state.angles) > 0.999).all(axis=1)).tolist():
            if self.states[near].same_as(state):
                return near
        self.states.append(state)
        self.ways_out.append([])
        self._angles = np.concatenate([self._angles, state.angles[None]])
        return len(self.states) - 1

    def passes_from(self, state: Equilibrium) -> list[Pass]:
        scale = self.equations.strengths.sum()
        return sorted(self.ways_out[self.number(state)], key=lambda w: (round(w.barrier / scale, 11), w.edge))

    def _unfollowed(self, saddles: Floats) -> np.ndarray:
        known = len(self._followed)
        kept = distinct(np.concatenate([self._followed, self.equations.law.angles(saddles)]), 10 * SAME)
        return kept[kept >= known] - known

    def follow(self, saddles: Floats) -> Work[None]:
        """Go down both sides of each saddle that is new and has index 1, and note a pass at each end."""
        saddles = saddles[self._unfollowed(saddles)]
        self._followed = np.concatenate([self._followed, self.equations.law.angles(saddles)])
        indices, flat = self.equations.classify(saddles)
        if not len(saddles := saddles[(indices == 1) & ~flat]):
            return
        for sides in (yield from descents(self.equations, saddles)):
            for side in (0, 1):
                self._lost_a_way |= sides[side].unfinished
                if sides[side].rests:
                    way = Pass(self.equations, sides[side], sides[1 - side], side)
                    self.ways_out[self.number(way.start)].append(way)

    def push(self, state: Equilibrium, most: int) -> Work[None]:
        """Look for the `most` lowest passes out of a state."""
        equations, pushes = self.equations, Pushes(self.equations, state.theta)
        waiting, done, next_look = np.zeros((0, equations.size)), 0, 8
        for batch in pushes.batches():
            waiting = np.concatenate(
                [waiting, (yield from saddles_by_pushing(equations, state.theta, batch))]
            )
            done += len(batch)
            self.progress = 0.9 * done / pushes.count
            if next_look <= done < pushes.count:  # So that a long search has something to show.
                next_look = 3 * done
                waiting = yield from self._follow_lowest(state, waiting, max(most // 4, 1))
        yield from self._follow_lowest(state, waiting, most)

    def _follow_lowest(self, state: Equilibrium, saddles: Floats, most: int) -> Work[Floats]:
        """Follow saddles until the rest, which are returned, are too high to be among the `most` lowest."""
        equations = self.equations
        heights = equations.energy(saddles) - equations.energy(state.theta)
        order = np.argsort(heights, kind="stable")
        order = order[heights[order] > 0]
        order = order[self._unfollowed(saddles[order])][: 20 * most]
        while len(order):
            known = self.passes_from(state)
            if len(known) >= most and heights[order[0]] > known[most - 1].barrier * (1 - 1e-9):
                break
            count = min(max(most - len(known), 4), max(equations.batch // 2, 1))
            yield from self.follow(saddles[order[:count]])
            order = order[count:]
        return saddles[order]

    def prove(self) -> Work[None]:
        """On a small network, follow every saddle of index 1 from a proved list."""
        network = self.equations.network
        graph = graph_of(network)
        if graph.link_count > 8 * PROVED_LINKS or any(len(b.links) > PROVED_LINKS for b in graph.blocks):
            return
        reports = search_equilibria(network, max_index=1, time_limit=None, max_boxes=PROVED_BOXES, samples=0)
        found = yield from quietly(reports)
        saddles = found.equilibria.of_index(1)
        if saddles.total <= PROVED_SADDLES:
            phases = np.array([saddle.theta for saddle in saddles]).reshape(saddles.total, len(network.nodes))
            for first in range(0, len(phases), self.equations.batch):
                yield from self.follow(phases[first : first + self.equations.batch])
            self.complete = found.complete and not self._lost_a_way


def stable_state(equations: PhaseEquations, state: Solution | Equilibrium | Phases) -> Equilibrium:
    """The stable equilibrium at these phases, or an error that says why there is none."""
    theta = checked_phases(
        equations.network, state.theta if isinstance(state, Solution | Equilibrium) else state
    )
    ends, converged = equations.newton(theta[None], longest=0.1)
    if not converged[0] or equations.reach(ends[0] - theta) > 0.05:
        raise InputError("These phases are no equilibrium of this network. Give one of its solutions.")
    found = Equilibrium(equations, ends[0])
    if found.index:
        raise InputError(
            f"This state is unstable in {plural(found.index, 'direction')}, so it needs no pass to leave. "
            "Give a stable one."
        )
    if found.degenerate:
        raise InputError(
            "This state is only marginal: no barrier can be measured out of it. Give a stable one."
        )
    return found


def passes_progressively(
    network: Network,
    state: Solution | Equilibrium | Phases,
    *,
    most: int = DEFAULT_MOST,
    prove: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Iterator[Passes]:
    """`passes` with a report several times a second. Leave the loop to stop it.

    Parameters
    ----------
    network, state, most, prove, time_limit
        As for `passes`.

    Yields
    ------
    Passes
        Those that are known so far.

    Examples
    --------
    >>> from torusflow import gallery
    >>> list(passes_progressively(gallery.load("triangle"), [0, 0, 0]))[-1].complete
    True
    """
    survey, most = Survey(network), whole(most, "The number of passes", 1)
    start, budget = stable_state(survey.equations, state), Budget(time_limit, "The search for passes")

    def work() -> Work[None]:
        if network.edges:
            yield from survey.push(start, most)
        if prove:
            yield from survey.prove()

    def snapshot() -> Passes:
        found = survey.passes_from(start)[: None if survey.complete else most]
        progress = 1.0 if budget.status.final else survey.progress
        return Passes(start, tuple(found), survey.complete, budget.status, budget.reason, progress)

    return paced(budget.run(work()), snapshot)


def passes(
    network: Network,
    state: Solution | Equilibrium | Phases,
    *,
    most: int = DEFAULT_MOST,
    prove: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Passes:
    """The saddles of index 1 on the way out of a stable state, each followed downhill both ways.

    The network is pushed along each edge, node and soft mode until it gives way, on the Newton
    trajectories of Branin (1972). That works at any size, but may miss a pass.

    Parameters
    ----------
    network
        One without losses, since a barrier is an energy.
    state
        A stable solution or equilibrium, or its phases.
    most
        How many of the lowest passes to give. A complete list is given whole.
    prove
        Whether to make the list complete if the network is small, which can take a second or two.
    time_limit
        In seconds, or None for no limit.

    Returns
    -------
    Passes

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> pentagon = gallery.load("pentagon")
    >>> passes(pentagon, solve(pentagon).solutions.find([1]))
    <Passes: 5, lowest barrier 0.045085, complete>
    """
    return last(passes_progressively(network, state, most=most, prove=prove, time_limit=time_limit))
