"""Solutions as stored patterns: corrupt one, and see how often the dynamics recall it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.dynamics import ensemble
from torusflow.analysis.dynamics.basin_sampling import DEFAULT_TIME_LIMIT, unsettled
from torusflow.analysis.dynamics.motion import checked_network
from torusflow.analysis.dynamics.sampled_share import Frequency, checked_samples
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.text import quoted
from torusflow.progress import Budget, Reported, Status
from torusflow.solver import Solution, search

DEFAULT_NOISE = tuple(np.radians(np.arange(0, 121, 10)).tolist())
MAX_LEVELS = 200
MAX_NOISE = 100.0


@dataclass(frozen=True)
class RecallRate(Frequency):
    """How many starts came back at one level of noise. `digits` is the share of right winding numbers."""

    noise: float
    digits: float


@dataclass(frozen=True, eq=False)
class Recall(Reported):
    """The recall rate of the pattern with this winding vector. Unless `complete`, `reason` says why."""

    winding: tuple[int, ...]
    rates: tuple[RecallRate, ...]
    progress: float = 1.0
    reason: str = ""
    status: Status = Status.COMPLETE


def corrupt(pattern: Solution, noise: float, seed: int = 0) -> Floats:
    """The pattern's phases, each moved by Gaussian noise with this standard deviation in radians.

    Parameters
    ----------
    pattern
        A solution.
    noise
        The standard deviation.
    seed
        The same seed gives the same phases.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> corrupt(solve(gallery.load("pentagon")).solutions[0], 0.1).round(2)
    array([ 0.01, -0.01,  0.06,  0.01, -0.05])
    """
    rng = np.random.default_rng(whole(seed, "The seed", 0))
    return _checked(pattern).theta + _level(noise) * rng.normal(size=len(pattern.theta))


def recall(
    pattern: Solution,
    noise: Iterable[float] = DEFAULT_NOISE,
    samples: int = 200,
    seed: int = 0,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Recall:
    """At each level of noise, the share of corrupted copies that the first-order dynamics bring back.

    Parameters
    ----------
    pattern
        A solution, whose winding numbers are the stored digits.
    noise
        Standard deviations in radians, by which each phase is moved at the start.
    samples
        The copies at each level.
    seed
        The same seed gives the same rates.
    time_limit
        In seconds.

    Returns
    -------
    Recall

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> splay = solve(gallery.load("pentagon")).solutions.find([1])
    >>> [rate.fraction > 0.5 for rate in recall(splay, noise=[0.1, 2.0]).rates]
    [True, False]
    """
    return deque(sample_recall(pattern, noise, samples, seed, time_limit=time_limit), 1)[0]


def sample_recall(
    pattern: Solution,
    noise: Iterable[float] = DEFAULT_NOISE,
    samples: int = 200,
    seed: int = 0,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Iterator[Recall]:
    """Like `recall`, but yield the rates so far several times a second; the last is the answer.

    Parameters
    ----------
    pattern, noise, samples, seed, time_limit
        As for `recall`.

    Yields
    ------
    Recall

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> splay = solve(gallery.load("pentagon")).solutions.find([1])
    >>> list(sample_recall(splay, noise=[0.01], samples=10))[-1].rates[0].fraction
    1.0
    """
    network, levels = _checked(pattern).network, _levels(noise)
    total = len(levels) * checked_samples(samples, len(levels))
    rng, budget = np.random.default_rng(whole(seed, "The seed", 0)), Budget(time_limit, "The sampling")
    # The pattern may have been found at a wider γ than the network's own.
    network = checked_network(network).replace(
        gamma=min(max(network.gamma, pattern.largest_angle), network.gamma_limit)
    )
    follower = ensemble.Ensemble(network, next(search(network)))
    tried, recalled, digits = np.zeros((3, len(levels)))
    undecided = 0

    def so_far(status: Status, reason: str) -> Recall:
        rates = (
            RecallRate(int(recalled[i]), int(tried[i]), float(levels[i]), float(digits[i] / tried[i]))
            for i in np.flatnonzero(tried)
        )
        return Recall(pattern.winding, tuple(rates), float(tried.sum() / total), reason, status)

    for first in range(0, total, follower.batch):
        # The levels take turns, so that the whole curve appears at once and then sharpens.
        level = np.arange(first, min(first + follower.batch, total)) % len(levels)
        starts = pattern.theta + levels[level, None] * rng.normal(size=(len(level), len(pattern.theta)))
        for ends in follower.settle(starts):
            if ends:
                fates, right = ends[0], ends[1] == pattern.winding
                back = (fates == ensemble.SOLUTION) & right.all(axis=1)
                np.add.at(tried, level, 1)
                np.add.at(recalled, level, back)
                np.add.at(digits, level, right.mean(axis=1) if pattern.winding else back)
                undecided += int((fates == ensemble.UNDECIDED).sum())
            elif budget.expired:
                yield so_far(budget.status, budget.reason)
                return
            elif budget.due():
                yield so_far(budget.status, budget.reason)
    yield so_far(*unsettled(undecided))


def _checked(pattern: Solution) -> Solution:
    if not isinstance(pattern, Solution):
        raise InputError(f"The pattern is {quoted(pattern)}. Give one of the solutions that solve lists.")
    return pattern


def _levels(noise: Iterable[float]) -> Floats:
    levels = [_level(level) for level in (noise if isinstance(noise, Iterable) else [noise])]
    if not 1 <= len(levels) <= MAX_LEVELS:
        raise LimitError(f"There are {len(levels):,} levels of noise. Give 1 to {MAX_LEVELS}.")
    return np.array(levels)


def _level(noise: float) -> float:
    if not 0 <= finite(noise, "The noise") <= MAX_NOISE:
        raise InputError(
            f"The noise is {noise:g}. Give a standard deviation from 0 to {MAX_NOISE:g} radians."
        )
    return float(noise)
