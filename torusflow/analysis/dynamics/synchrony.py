"""Kuramoto's order parameter against the strength of the coupling."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.dynamics.langevin import Walkers, checked_noise, step_size
from torusflow.analysis.dynamics.motion import Coupling, Motion, checked_coefficients, checked_network
from torusflow.analysis.dynamics.simulation import random_phases
from torusflow.analysis.dynamics.trajectory import order_parameter
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.progress import DEFAULT_TIME_LIMIT, Budget, Reported, Status, Work, last, paced

MAX_COUPLINGS, MAX_ANGLES = 200, 5_000_000
# The default couplings, as multiples of the one at which locking is expected.
USUAL_COUPLINGS = np.linspace(0.1, 2.5, 25)
# A run lasts so many time scales and at least so many steps. Its second half is averaged.
TIME_SCALES, FEWEST_STEPS = 40, 1_500
# A run is locked if no edge has turned further than this in that half.
LOCKED_WITHIN = np.pi


@dataclass(frozen=True, eq=False, repr=False)
class Synchrony(Reported):
    """The order parameter r, averaged over time, for each factor on the weights.

    Attributes
    ----------
    couplings : ndarray
        The factors K.
    order : ndarray
        A row for each K. Its first column is of the run that starts with all phases equal, and the
        others are of random starts. It is NaN until the first half of the runs is over.
    locked : ndarray
        Likewise, whether the run's phases kept together with no edge slipping.
    noise : float
        As given.
    status, reason, progress
        Whether the runs came to their end, and if not, why.

    Examples
    --------
    >>> from torusflow import gallery
    >>> synchrony(gallery.load("two-rings"), [1, 2], starts=3).order.shape
    (2, 4)
    """

    couplings: Floats
    order: Floats
    locked: np.ndarray
    noise: float
    status: Status
    reason: str
    progress: float

    def __repr__(self) -> str:
        return f"<Synchrony: {len(self.couplings)} couplings{'' if self.complete else ', INCOMPLETE'}>"


def synchrony(
    network: Network,
    couplings: Iterable[float] | None = None,
    *,
    noise: float = 0.0,
    starts: int = 4,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Synchrony:
    """The order parameter r = |mean of exp(iθ)| under θ′ = p − K·B A h(δ), for several K.

    The injections are the natural frequencies of Kuramoto's model, and K multiplies every weight.

    Parameters
    ----------
    network
        Any network.
    couplings
        Positive factors K. By default they span the change from drifting to locked.
    noise
        Steady noise, as for `simulate`.
    starts
        The number of random starts at each K, besides the one with all phases equal.
    seed
        For the starts and the noise.
    time_limit
        In seconds.

    Returns
    -------
    Synchrony

    Examples
    --------
    Two oscillators lock from K = 1 on, and at K = 2 they are 30° apart, so that r = cos 15°.

    >>> from torusflow import Node
    >>> pair = Network([Node("a", 1), Node("b", -1)], [("a", "b")])
    >>> found = synchrony(pair, [0.5, 2])
    >>> found.locked[:, 0].tolist(), round(float(found.order[1, 0]), 3)
    ([False, True], 0.966)
    """
    return last(sample_synchrony(network, couplings, noise, starts, seed, time_limit))


def sample_synchrony(
    network: Network,
    couplings: Iterable[float] | None,
    noise: float,
    starts: int,
    seed: int,
    time_limit: float,
) -> Iterator[Synchrony]:
    """`synchrony` with a report several times a second."""
    motion = Motion(Coupling(checked_network(network)), *checked_coefficients(network, 0, 1))
    noise, budget = checked_noise(noise), Budget(time_limit, "The sampling")
    factors = _expected_onset(motion, noise) * USUAL_COUPLINGS if couplings is None else _checked(couplings)
    shape = len(factors), 1 + whole(starts, "The number of starts", 0)
    if shape[0] * shape[1] * max(len(network.edges), motion.size) > MAX_ANGLES:
        raise LimitError(f"The runs may have {MAX_ANGLES:,} edges between them. Ask for fewer starts.")
    rng = np.random.default_rng(whole(seed, "The seed", 0))
    # Each K gets the same starts. On a clock that runs K times as fast, K only divides p and the noise.
    phases = np.column_stack([np.zeros(motion.size), random_phases(rng, (motion.size, shape[1] - 1))])
    steps = np.array([step_size(motion, noise / factor, 1 / factor) for factor in factors])
    loads = 1 / factors.repeat(shape[1])
    walkers = Walkers(motion, np.tile(phases, shape[0]), noise * loads, steps.repeat(shape[1]), rng)
    walkers.load = loads
    half = int(max(FEWEST_STEPS, TIME_SCALES * motion.time_scale / steps.max()) / 2)
    total, halfway, taken = np.zeros(len(loads)), walkers.theta.copy(), 0

    def work() -> Work[None]:
        nonlocal taken
        while taken < 2 * half:
            yield
            walkers.advance(1)
            taken += 1
            if taken == half:
                halfway[:] = walkers.theta
            elif taken > half:
                total[:] += order_parameter(walkers.theta.T)

    def snapshot() -> Synchrony:
        order = total / (taken - half) if taken > half else np.full(len(total), np.nan)
        turned = np.abs(network.law.across((walkers.theta - halfway).T)).max(axis=1, initial=0)
        locked = (turned < LOCKED_WITHIN) & (taken > half)
        facts = noise, budget.status, budget.reason, taken / (2 * half)
        return Synchrony(factors, order.reshape(shape), locked.reshape(shape), *facts)

    return paced(budget.run(work()), snapshot)


def _expected_onset(motion: Motion, noise: float) -> float:
    """About the K at which the edges can just carry the injections, or hold against the noise."""
    coupling = motion.coupling
    return coupling.give(coupling.p) + 2 * noise / coupling.slowest_rate or 1.0


def _checked(couplings: Iterable[float]) -> Floats:
    factors = [
        finite(factor, "A coupling") for factor in (couplings if isinstance(couplings, Iterable) else ())
    ]
    if not 1 <= len(factors) <= MAX_COUPLINGS or min(factors) <= 0:
        raise InputError(f"Give a list of 1 to {MAX_COUPLINGS} couplings, each of them above 0.")
    return np.array(factors)
