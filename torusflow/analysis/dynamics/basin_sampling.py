"""Basins of attraction: the share of uniformly random starts that ends in each solution."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.dynamics import ensemble
from torusflow.analysis.dynamics.motion import checked_network
from torusflow.analysis.dynamics.sampled_share import Frequency, checked_samples
from torusflow.analysis.dynamics.simulation import random_phases
from torusflow.analysis.stable.state import StableState, landing, resting_near
from torusflow.graph.winding import cycle_basis
from torusflow.model.checks import whole
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.progress import Budget, Reported, Shortfall, Status
from torusflow.solver import Result, search

DEFAULT_TIME_LIMIT = 600.0
# Up to this many solutions are listed even if no start reached them.
LIST_UNREACHED = 1_000
SEARCH_SECONDS = 10.0
MOST_NAMED = 200


@dataclass(frozen=True)
class Basin(Frequency):
    """The starts that ended in the solution with this winding vector."""

    winding: tuple[int, ...]


@dataclass(frozen=True)
class StableBasin(Frequency):
    """The starts that ended in this stable state beyond the limits."""

    state: StableState


@dataclass(frozen=True, eq=False, repr=False)
class Basins(Reported):
    """`basins`, largest first, and `other` share out the `samples` starts that were followed.

    `other` is made of `beyond` (at rest past a limit), `unlocked` (kept slipping) and `undecided` (neither
    within the step limit). Unless `complete`, `reason` says what is missing. `stable` tells the
    first 200 of the states beyond apart, largest basin first.
    """

    network: Network
    basins: tuple[Basin, ...]
    samples: int
    requested: int
    beyond: int
    unlocked: int
    undecided: int
    reason: str = ""
    status: Status = Status.COMPLETE
    stable: tuple[StableBasin, ...] = ()

    def __repr__(self) -> str:
        return f"<Basins: {plural(len(self.basins), 'solution')}, {plural(self.samples, 'start')}>"

    @property
    def other(self) -> Frequency:
        return Frequency(self.beyond + self.unlocked + self.undecided, self.samples)

    @property
    def other_text(self) -> str:
        """What became of the other starts."""
        beyond = "at rest beyond γ" if self.network.ideal else "at rest beyond the limits"
        fates = {beyond: self.beyond, "never locked": self.unlocked, "undecided": self.undecided}
        return ", ".join(f"{count:,} {fate}" for fate, count in fates.items() if count)

    @property
    def progress(self) -> float:
        return self.samples / self.requested

    @property
    def cycles(self) -> list[list[str]]:
        """The basis in which the winding vectors are given."""
        return cycle_basis(self.network)


def basins(
    network: Network, samples: int = 1000, seed: int = 0, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Basins:
    """Follow uniformly random starts under the first-order dynamics, and count where they end.

    Parameters
    ----------
    network
        Any network.
    samples
        The number of starts.
    seed
        The same seed gives the same counts.
    time_limit
        In seconds. Past it, the result holds the starts that were followed to their end.

    Returns
    -------
    Basins

    Examples
    --------
    >>> from torusflow import gallery
    >>> largest = basins(gallery.load("pentagon"), samples=200).basins[0]
    >>> largest.winding, largest.low > 0.8
    ((0,), True)
    """
    return deque(sample_basins(network, samples, seed, time_limit=time_limit), 1)[0]


def sample_basins(
    network: Network, samples: int = 1000, seed: int = 0, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Iterator[Basins]:
    """Like `basins`, but yield the counts so far several times a second; the last is the answer.

    Parameters
    ----------
    network, samples, seed, time_limit
        As for `basins`.

    Yields
    ------
    Basins

    Examples
    --------
    >>> from torusflow import gallery
    >>> list(sample_basins(gallery.load("pentagon"), samples=20))[-1].samples
    20
    """
    tally = _Tally(checked_network(network), checked_samples(samples))
    rng = np.random.default_rng(whole(seed, "The seed", 0))
    budget = Budget(time_limit, "The sampling")
    for result in search(network, time_limit=min(SEARCH_SECONDS, time_limit / 2)):
        if not result.complete and budget.due():
            yield tally.basins(Status.RUNNING, "The solutions are still being listed.")
    tally.list_solutions(result)
    follower = ensemble.Ensemble(network, result)
    while tally.samples < tally.requested:
        # Only whole batches count: the starts that settle first are no fair sample.
        size = min(follower.batch, tally.requested - tally.samples)
        for ends in follower.settle(random_phases(rng, (size, len(network.nodes)))):
            if ends:
                tally.add(*ends)
            elif budget.expired:
                yield tally.basins(budget.status, budget.reason)
                return
            elif budget.due():
                yield tally.basins(budget.status, budget.reason)
    yield tally.basins(*unsettled(tally.fates[ensemble.UNDECIDED]))


def unsettled(count: int) -> Shortfall:
    if not count:
        return Shortfall()
    return Shortfall(
        Status.UNDECIDED,
        f"{plural(count, 'start')} neither settled nor kept slipping in {ensemble.MAX_STEPS:,} steps.",
    )


class _Tally:
    def __init__(self, network: Network, requested: int) -> None:
        self.network, self.requested, self.samples = network, requested, 0
        self.reached: Counter[tuple[int, ...]] = Counter()
        self.fates: Counter[int] = Counter()
        self.beyond: Counter[bytes] = Counter()
        self.states: dict[bytes, StableState | None] = {}

    def list_solutions(self, result: Result) -> None:
        if result.count <= LIST_UNREACHED:
            self.reached.update({solution.winding: 0 for solution in result.solutions})

    def add(self, fates: np.ndarray, windings: np.ndarray, theta: np.ndarray) -> None:
        self.samples += len(fates)
        self.fates.update(fates.tolist())
        self.reached.update(map(tuple, windings[fates == ensemble.SOLUTION].tolist()))
        law, beyond = self.network.law, fates == ensemble.BEYOND
        for winding, phases in zip(windings[beyond], theta[beyond], strict=True):
            angles = law.angles(phases)
            past_peak = np.sign(angles) * (np.abs(angles) > law.function_limits)
            key = winding.tobytes() + past_peak.astype(np.int8).tobytes()
            if key not in self.states and len(self.states) < MOST_NAMED:
                # A start with no edge past its peak counts as caught long before it rests.
                far = None if past_peak.any() else landing(self.network, winding.tolist(), stay=True).state
                self.states[key] = far or resting_near(self.network, phases)
            if self.states.get(key):
                self.beyond[key] += 1

    def basins(self, status: Status, reason: str) -> Basins:
        found = tuple(Basin(count, self.samples, winding) for winding, count in self.reached.most_common())
        others = (self.fates[fate] for fate in (ensemble.BEYOND, ensemble.UNLOCKED, ensemble.UNDECIDED))
        beyond, unlocked, undecided = others
        stable = tuple(
            StableBasin(n, self.samples, state)
            for key, n in self.beyond.most_common()
            if (state := self.states[key])
        )
        return Basins(
            self.network,
            found,
            self.samples,
            self.requested,
            beyond,
            unlocked,
            undecided,
            reason,
            status,
            stable,
        )
