"""How long noise takes to knock a network out of a state, measured and predicted."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.dynamics.langevin import Walkers, checked_noise, step_size
from torusflow.analysis.dynamics.motion import Coupling, Motion, checked_coefficients, checked_network
from torusflow.analysis.dynamics.sampled_share import checked_samples
from torusflow.analysis.landscape.passes import Passes, passes_progressively
from torusflow.cells.shares import Z_95
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.text import quoted
from torusflow.progress import DEFAULT_TIME_LIMIT, Budget, Reported, Status, Work, last, paced, quietly
from torusflow.solver import Solution

# Unless the levels of noise are given, the lowest barrier is so many times each.
BARRIER_RATIOS = (6.0, 5.0, 4.0, 3.0, 2.5, 2.0)
MAX_LEVELS, MAX_ANGLES = 50, 5_000_000
# A level ends once this share of its copies has escaped, and is reported from so many escapes on.
ESCAPED_SHARE, FEWEST_ESCAPES = 0.8, 5
# A slip that lasts for so many time scales is an escape, wherever it leads.
HOLD = 3.0
STEPS_A_LOOK = 4
# Proving that no pass is missing takes longer than the measurement on a larger network.
PROVED_EDGES = 8
NO_BARRIER = "A network with losses has no energy, and so no barrier from which to predict an escape."


@dataclass(frozen=True)
class EscapeTime:
    """At one level of `noise`: the measured `mean` time with its 95% interval, and the `predicted` one."""

    noise: float
    mean: float
    low: float
    high: float
    escapes: int
    predicted: float


@dataclass(frozen=True, eq=False, repr=False)
class Escapes(Reported):
    """The times to escape from one solution.

    Attributes
    ----------
    times : tuple of EscapeTime
        By rising noise. A level at which too few copies have escaped so far is left out.
    levels : tuple of float
        All the levels of noise.
    passes : Passes or None
        The ways out from which the prediction comes, once they are known. See their `caveat`.
    inertia, damping : float
        As given.
    status, reason, progress
        Whether the measurement ran to its end, and if not, why.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> twisted = solve(gallery.load("pentagon")).solutions.find([1])
    >>> escape_times(twisted, [0.02], samples=20)
    <Escapes: 1 of 1 levels>
    """

    solution: Solution
    times: tuple[EscapeTime, ...]
    levels: tuple[float, ...]
    passes: Passes | None
    inertia: float
    damping: float
    status: Status
    reason: str
    progress: float

    def predicted(self, noise: float) -> float:
        """The Eyring–Kramers time at any noise, over all the passes that were found."""
        if self.passes is None:
            return math.nan
        return self.passes.escape_time(noise, inertia=self.inertia, damping=self.damping)

    def __repr__(self) -> str:
        ending = "" if self.complete else ", INCOMPLETE"
        return f"<Escapes: {len(self.times)} of {len(self.levels)} levels{ending}>"


def escape_times(
    solution: Solution,
    noise: Iterable[float] | None = None,
    samples: int = 100,
    seed: int = 0,
    *,
    inertia: float = 0.0,
    damping: float = 1.0,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Escapes:
    """Measure the mean time until noise takes the network out of a solution, and predict it.

    A copy has escaped once an edge has slipped and the network has either settled in another valley or
    stayed slipped for a while. The prediction is the law of Eyring and Kramers, summed over the passes.

    Parameters
    ----------
    solution
        A stable solution of a network without losses.
    noise
        Levels of noise, in the unit of energy. By default they are from a sixth to half of the barrier.
    samples
        The copies that start at each level.
    seed
        The same seed gives the same times.
    inertia, damping
        One number each, for all nodes.
    time_limit
        In seconds. Past it, the result holds the levels that have been measured.

    Returns
    -------
    Escapes

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> twisted = solve(gallery.load("pentagon")).solutions.find([1])
    >>> (time,) = escape_times(twisted, [0.015]).times
    >>> 0.5 < time.mean / time.predicted < 2
    True
    """
    return last(sample_escapes(solution, noise, samples, seed, inertia, damping, time_limit))


def sample_escapes(
    solution: Solution,
    noise: Iterable[float] | None,
    samples: int,
    seed: int,
    inertia: float,
    damping: float,
    time_limit: float,
) -> Iterator[Escapes]:
    """`escape_times` with a report several times a second."""
    if not isinstance(solution, Solution):
        raise InputError(f"The state is {quoted(solution)}. Give one of the solutions that solve lists.")
    network, budget = checked_network(solution.network), Budget(time_limit, "The sampling")
    if network.lossy:
        raise InputError(NO_BARRIER)
    if finite(damping, "The damping") <= 0:
        raise InputError("Noise enters through the damping, so with none nothing escapes. Raise the damping.")
    motion = Motion(
        Coupling(network), *checked_coefficients(network, finite(inertia, "The inertia"), damping)
    )
    levels = [] if noise is None else _checked_levels(noise)
    copies = checked_samples(samples, len(levels or BARRIER_RATIOS))
    if copies * len(levels or BARRIER_RATIOS) * len(network.edges) > MAX_ANGLES:
        raise LimitError(f"The copies may have {MAX_ANGLES:,} edges between them. Ask for fewer samples.")
    rng = np.random.default_rng(whole(seed, "The seed", 0))
    found: Passes | None = None
    tally: _Tally | None = None

    def work() -> Work[None]:
        nonlocal found, tally
        prove = len(network.edges) <= PROVED_EDGES
        found = yield from quietly(
            passes_progressively(network, solution, prove=prove, time_limit=time_limit / 2)
        )
        if not found.passes and found.status is not Status.COMPLETE:
            budget.stop(found.status, found.reason)
            return
        if not found.passes:
            raise InputError("No pass was found out of this solution, so there is no barrier to escape over.")
        levels[:] = levels or [found.passes[0].barrier / ratio for ratio in BARRIER_RATIOS]
        tally = _Tally(motion, solution.theta, np.array(levels), copies, rng)
        yield from tally.follow()

    def snapshot() -> Escapes:
        times = []
        for level, mean, count in tally.means() if tally else ():
            assert found is not None
            spread, predicted = (
                math.exp(Z_95 / count**0.5),
                found.escape_time(level, inertia=inertia, damping=damping),
            )
            times.append(EscapeTime(level, mean, mean / spread, mean * spread, count, predicted))
        progress = tally.progress if tally else 0.0
        return Escapes(
            solution,
            tuple(times),
            tuple(levels),
            found,
            inertia,
            damping,
            budget.status,
            budget.reason,
            progress,
        )

    return paced(budget.run(work()), snapshot)


def _checked_levels(noise: Iterable[float]) -> list[float]:
    levels = sorted({checked_noise(level) for level in (noise if isinstance(noise, Iterable) else [noise])})
    if not 1 <= len(levels) <= MAX_LEVELS or not levels[0]:
        raise InputError(f"Give 1 to {MAX_LEVELS} levels of noise, each of them above 0.")
    return levels


class _Tally:
    """Copies of one state at each level of noise: how long each has been followed, and which have escaped."""

    def __init__(
        self, motion: Motion, theta: Floats, levels: Floats, copies: int, rng: np.random.Generator
    ) -> None:
        self._motion, self._levels, self._enough = motion, levels, math.ceil(ESCAPED_SHARE * copies)
        self._level = np.arange(len(levels)).repeat(copies)
        self._times, self._escaped = np.zeros(len(self._level)), np.zeros(len(levels), dtype=np.intp)
        state = np.concatenate([theta, np.zeros(len(motion.heavy))])
        steps = np.array([step_size(motion, level) for level in levels])[self._level]
        self._walkers = Walkers(motion, np.tile(state[:, None], len(steps)), levels[self._level], steps, rng)
        self._turns = np.rint(motion.coupling.law.unwrapped(theta) / TURN)

    @property
    def progress(self) -> float:
        return float(np.minimum(self._escaped / self._enough, 1).min())

    def means(self) -> list[tuple[float, float, int]]:
        """(noise, mean, escapes). Escape is exponential, so copies still inside add only their time."""
        totals = np.bincount(self._level, self._times)
        rows = zip(self._levels.tolist(), totals.tolist(), self._escaped.tolist(), strict=True)
        return [
            (level, total / count, count)
            for level, total, count in rows
            if count >= min(FEWEST_ESCAPES, self._enough)
        ]

    def follow(self) -> Work[None]:
        walkers, law = self._walkers, self._motion.coupling.law
        active, slipped_for = np.arange(len(self._level)), np.zeros(len(self._level))
        while len(active):
            yield
            walkers.advance(STEPS_A_LOOK)
            self._times[active] += STEPS_A_LOOK * walkers.step
            delta = law.unwrapped(walkers.theta.T)
            turns = np.rint(delta / TURN)
            slipped_for = (slipped_for + STEPS_A_LOOK * walkers.step) * (turns != self._turns).any(axis=1)
            # Where every flow still rises with its angle, a cell has one valley and no pass.
            settled = (np.abs(delta - TURN * turns) < law.function_limits).all(axis=1)
            gone = (slipped_for > HOLD * self._motion.time_scale) | (settled & (slipped_for > 0))
            if gone.any():
                self._times[active[gone]] -= np.maximum(slipped_for - STEPS_A_LOOK * walkers.step, 0)[gone]
                np.add.at(self._escaped, self._level[active[gone]], 1)
                going = ~gone & (self._escaped < self._enough)[self._level[active]]
                walkers.keep(going)
                active, slipped_for = active[going], slipped_for[going]
