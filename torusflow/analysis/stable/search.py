"""Every stable state of a network: found cell by cell, and proved to be all where that is in reach."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.landscape.equations import FLAT, PhaseEquations
from torusflow.analysis.landscape.search import MOST_LINKS, search_equilibria
from torusflow.analysis.stable.blocks import Block, Blocks
from torusflow.analysis.stable.listing import StateList
from torusflow.analysis.stable.proof import FallingProof
from torusflow.analysis.stable.state import Posed, StableState, landing
from torusflow.analysis.stable.walking import KnownStates, Walk
from torusflow.graph.basis import basis_of
from torusflow.graph.winding import cycle_basis
from torusflow.model.errors import InputError, LimitError
from torusflow.model.functions import SINE, Fourier, Linear
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural
from torusflow.progress import (
    DEFAULT_TIME_LIMIT,
    Budget,
    Reported,
    Shortfall,
    Status,
    Work,
    last,
    paced,
    quietly,
    shortfall,
)
from torusflow.solver import search

MAX_NODES = 4000
# The most cycles of a block that is walked, and of one for which a proof is tried.
MOST_WALKED, MOST_PROVED = 900, 24
# A proof ends at the first number of boxes; at the second if it has hardly begun; at the third if a state
# is marginal, since the boxes round such a state seldom end.
MOST_BOXES, FORECAST_AFTER, BOXES_IF_MARGINAL = 500_000, 60_000, 1200
# Where no proof can follow, the search within 90° gets this share of the time, and this many are kept.
HELPING_SHARE, MOST_TAKEN = 0.1, 20_000
LONGEST_SECONDS = 1e9
UNPROVED = "These are the states found so far, and more may exist."


@dataclass(frozen=True, eq=False, repr=False)
class StableStates(Reported):
    """What `stable_states` has found. It can be iterated over, as its `states` can.

    Attributes
    ----------
    states : sequence of StableState
        Lowest energy first, each made when it is asked for. `states.find(winding)` looks one up.
    marginal : tuple of StableState
        Some resting states in which a motion meets no force to first order. They are not counted.
    status, reason
        `complete` means that no other stable state exists, which is then proved.
    progress : float
        A guess at the share of the work that is done.
    """

    network: Network
    states: StateList
    marginal: tuple[StableState, ...]
    status: Status
    reason: str
    progress: float
    seconds: float

    @property
    def count(self) -> int:
        """How many stable states are listed."""
        return self.states.total

    @property
    def cycles(self) -> list[list[str]]:
        """The basis along which winding vectors are counted."""
        return cycle_basis(self.network)

    def __iter__(self) -> Iterator[StableState]:
        return iter(self.states)

    def __len__(self) -> int:
        return self.count

    def __repr__(self) -> str:
        return f"<StableStates: {self.count:,}, {'proved' if self.complete else 'NOT PROVED'}>"


class _BlockSearch:
    """`lack` is None while the work goes on, and then says why the list is not proved whole, if it isn't."""

    def __init__(self, block: Block, budget: Budget) -> None:
        self.block, self._network, self._budget = block, block.network, budget
        self.known = KnownStates(PhaseEquations(block.network))
        self.lack: Shortfall | None = None
        self.progress = 0.0

    def work(self) -> Work[None]:
        cycles = len(basis_of(self._network).cycles)
        walk = Walk(self.known) if 0 < cycles <= MOST_WALKED else None
        if walk:
            yield from walk.work()
        elif state := landing(self._network.replace(gamma=0), [0] * cycles).state:
            self.known.add(state.theta[None])
        self.progress = 0.1
        if walk and walk.cut_off and cycles > MOST_PROVED:
            lack = Shortfall(
                Status.WORK_LIMIT, "There are too many to list, so the lowest were sought first."
            )
        else:
            lack = yield from self._prove(cycles)
            if walk and lack.status is not Status.COMPLETE:
                yield from walk.work()
        self.lack, self.progress = lack, 1.0

    def _prove(self, cycles: int) -> Work[Shortfall]:
        network = self._network
        functions = [function for function, _ in network.functions.groups]
        simple = not network.lossy and len(network.edges) == len(self.block.links)
        all_rising = not network.shifted and all(isinstance(function, Linear) for function in functions)
        sines = simple and functions == [SINE] and cycles > 0
        provable = (all_rising and not network.lossy) or (sines and cycles <= MOST_PROVED)
        rising = yield from self._rising(1.0 if provable else HELPING_SHARE)
        if provable and rising.status is not Status.COMPLETE:
            return rising
        if provable:
            return (yield from self._falling()) if sines else rising
        if sines or len(self.block.links) > MOST_LINKS:
            return Shortfall(
                Status.WORK_LIMIT, f"A block of {plural(cycles, 'cycle')} is past the reach of a proof."
            )
        if odd := next((function for function in functions if not isinstance(function, Fourier)), None):
            return Shortfall(
                Status.UNDECIDED, f"There is no proof for a block with a {odd.name} edge among others."
            )
        return (yield from self._by_boxes_of_phases())

    def _rising(self, share: float) -> Work[Shortfall]:
        """The states with no edge past its peak, by the ordinary search."""
        network, seconds = (
            self._network,
            min(share * self._budget.time_limit, self._budget.left, LONGEST_SECONDS),
        )
        try:
            result = yield from quietly(
                search(network, network.gamma_limit, time_limit=max(seconds, 1e-3), workers=1)
            )
        except InputError as error:  # Parallel edges with different shifts may forbid so large a γ.
            return Shortfall(Status.UNDECIDED, str(error))
        for first in range(0, min(result.count, MOST_TAKEN), 500):
            self.known.add(np.array([solution.theta for solution in result.solutions[first : first + 500]]))
            yield
        if result.count > MOST_TAKEN:
            return Shortfall(Status.MEMORY_LIMIT, "There are more than can be kept.")
        return (
            Shortfall() if result.complete else Shortfall(result.status, "The search within 90° did not end.")
        )

    def _falling(self) -> Work[Shortfall]:
        proof = FallingProof(self.known)
        marginal = Shortfall(
            Status.UNDECIDED, "Some states are marginal, and round those nothing can be proved."
        )
        for _ in proof.work():
            self.progress = 0.1 + 0.9 * proof.progress
            if proof.progress < 1 and len(self.known.marginal) and proof.boxes > BOXES_IF_MARGINAL:
                return marginal
            if proof.boxes > MOST_BOXES or (proof.boxes > FORECAST_AFTER and proof.progress < 0.02):
                return Shortfall(Status.WORK_LIMIT, "A proof would take too long.")
            yield
        return marginal if proof.unsettled else Shortfall()

    def _by_boxes_of_phases(self) -> Work[Shortfall]:
        seconds = min(max(self._budget.left / 2, 1e-3), LONGEST_SECONDS)
        reports = search_equilibria(
            self._network, max_index=0, time_limit=seconds, max_boxes=200_000, samples=0
        )
        found = yield from quietly(reports)
        states = [*found.equilibria[:MOST_TAKEN], *(item.equilibrium for item in found.degenerate)]
        if states:
            self.known.add(np.array([state.theta for state in states]))
        return Shortfall(found.status, found.reason)


class _Search:
    def __init__(self, network: Network, budget: Budget) -> None:
        self._posed, self._budget, self._blocks = Posed.of(network), budget, Blocks(network)
        self._searches: list[_BlockSearch] = []
        self._begun = False

    def work(self) -> Iterator[bool | None]:
        if self._blocks.bridge_steps is None:
            return
        for block in self._blocks:
            self._searches.append(_BlockSearch(block, self._budget))
            yield None
        self._begun, announced = True, False
        # In turns, since nothing can be listed until every block has found something.
        turns = deque((own, own.work()) for own in self._searches)
        while turns:
            own, work = turns.popleft()
            if next(work, True) is None:
                turns.append((own, work))
            elif own.lack == Shortfall() and not len(own.known.stable) + len(own.known.marginal):
                return  # A block with none leaves none for the whole.
            ready = all(len(own.known.stable) for own in self._searches)
            yield ready and not announced and self._budget.seconds > 0.05
            announced = ready
        status, reason = shortfall(*(own.lack for own in self._searches if own.lack))
        if status is not Status.COMPLETE:
            self._budget.stop(status, reason)

    def snapshot(self) -> StableStates:
        budget, searches = self._budget, self._searches
        fixed = self._blocks.bridge_steps if self._begun else None
        states = StateList(self._posed, fixed, [(own.block, own.known.stable) for own in searches])
        marginal = self._marginal() if fixed is not None else []
        if self._blocks.bridge_at_peak(FLAT):
            states, marginal = StateList(self._posed, None, []), [*states[:50], *marginal]
        done = sum(own.progress for own in searches) / max(len(searches), 1)
        return StableStates(
            self._posed.network,
            states,
            tuple(marginal),
            budget.status,
            "" if budget.status is Status.COMPLETE else f"{budget.reason} {UNPROVED}",
            1.0 if budget.status.final else min(max(done, budget.seconds / budget.time_limit), 0.99),
            budget.seconds,
        )

    def _marginal(self) -> Sequence[StableState]:
        """Each block's marginal states, with the other blocks in one state of theirs."""
        firsts = [
            (own.block, np.concatenate([own.known.stable, own.known.marginal])[:1]) for own in self._searches
        ]
        found: list[StableState] = []
        for number, own in enumerate(self._searches):
            if len(own.known.marginal) and len(found) < 50:
                blocks = [*firsts[:number], (own.block, own.known.marginal), *firsts[number + 1 :]]
                found += StateList(self._posed, self._blocks.bridge_steps, blocks)
        return found


def search_stable_states(
    network: Network, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> Iterator[StableStates]:
    """`stable_states` with a report several times a second."""
    if len(checked_network(network).nodes) > MAX_NODES:
        raise LimitError(
            f"Stable states are listed for up to {MAX_NODES:,} nodes, and this network has "
            f"{len(network.nodes):,}. Use a part of it, or list the solutions within γ."
        )
    own = _Search(network, budget := Budget(time_limit, "The search for stable states"))
    return paced(budget.run(own.work()), own.snapshot)


def stable_states(network: Network, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> StableStates:
    """Every stable state of a network, at any angle.

    Each promising winding cell is tried, and then the neighbours of every state, one vortex away.
    A proof that there is no other follows where it is in reach.

    Parameters
    ----------
    network : Network
        Its γ, `max_angle` and ratings play no part, but each state says whether it is `within` them.
    time_limit : float or None
        In seconds.

    Returns
    -------
    StableStates
        Only if it is `complete` is the list proved to be whole.

    Examples
    --------
    >>> from torusflow import gallery
    >>> found = stable_states(gallery.load("beyond-90"))
    >>> found, [round(float(np.degrees(state.largest_angle)), 2) for state in found]
    (<StableStates: 3, proved>, [0.0, 102.86, 102.86])
    """
    return last(search_stable_states(network, time_limit))
