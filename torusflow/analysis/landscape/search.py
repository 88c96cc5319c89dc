"""Every equilibrium of a network: a proof for each piece where one is in reach, and else a sample."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.findings import FoundEquilibria
from torusflow.analysis.landscape.listing import Listing, joined
from torusflow.analysis.landscape.pieces import Piece, pieces_of
from torusflow.analysis.landscape.proof import Proof
from torusflow.analysis.landscape.sampling import Sampling
from torusflow.graph.winding import cycle_basis
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import whole
from torusflow.model.errors import LimitError
from torusflow.model.functions import Fourier
from torusflow.model.network import Network, checked_network
from torusflow.model.text import count_text
from torusflow.progress import DEFAULT_TIME_LIMIT, Budget, Reported, Status, Work, last, paced

# No proof is tried on a piece with more links, and none goes on past this share of the time limit.
MOST_LINKS, PROOF_SHARE = 40, 0.75
# After this many boxes, a proof that would need this many times the time limit gives way to sampling.
FORECAST_AFTER, HOPELESS = 150_000, 30
DEFAULT_SAMPLES = 100_000
MAX_NODES = 2000


@dataclass(frozen=True, eq=False)
class Degeneracy:
    """A degenerate equilibrium. `continuum` says that more were found right beside it."""

    equilibrium: Equilibrium
    continuum: bool


@dataclass(frozen=True, eq=False, repr=False)
class Equilibria(Reported):
    """What `equilibria` has found.

    Attributes
    ----------
    equilibria
        The isolated, regular ones, in order of index. `equilibria.of_index(0)` are the stable states.
    status, reason
        Whether intervals have shown that each one is isolated and that there is no other, and if not, why.
    sampled
        Whether a part of the list comes from random starts.
    max_index
        The highest index that was asked for, or None for all.
    progress, boxes, starts, seconds
        The share of the work that is done, and its cost so far.

    Examples
    --------
    >>> from torusflow import gallery
    >>> found = equilibria(gallery.load("square"))
    >>> found.complete, found.degenerate[0].continuum
    (False, True)
    """

    network: Network
    equilibria: Listing
    status: Status
    reason: str
    sampled: bool
    max_index: int | None
    progress: float
    boxes: int
    starts: int
    seconds: float
    _degenerate: list[tuple[list[Floats], bool]] = field(default_factory=list)
    _pieces: list[Piece] = field(default_factory=list)

    @property
    def count(self) -> int:
        """How many are listed. Degenerate ones are not."""
        return self.equilibria.total

    @property
    def counts(self) -> tuple[int, ...]:
        """How many have index 0, 1, 2, …"""
        return self.equilibria.counts

    @property
    def alternating_sum(self) -> int:
        """Σ (−1)^index. It is 0 for a whole list of a lossless network with smooth edges."""
        return sum(self.counts[::2]) - sum(self.counts[1::2])

    @property
    def cycles(self) -> list[list[str]]:
        """The basis along which winding vectors are counted."""
        return cycle_basis(self.network)

    @cached_property
    def degenerate(self) -> tuple[Degeneracy, ...]:
        """Some of the degenerate equilibria, lowest index first: single points, and points of continua."""
        equations = PhaseEquations(self.network)
        found = (Degeneracy(joined(equations, self._pieces, rows), flag) for rows, flag in self._degenerate)
        return tuple(sorted(found, key=lambda item: item.equilibrium.index))

    def __repr__(self) -> str:
        state = "complete" if self.complete else "SAMPLED" if self.sampled else "INCOMPLETE"
        return f"<Equilibria: {count_text(self.count)}, {state}>"


class _PieceSearch:
    """`lack` is None while the work goes on, and then why the list is not proved whole, if it isn't."""

    def __init__(self, piece: Piece, max_index: int | None, seed: int, samples: int) -> None:
        self.piece, self.findings = piece, FoundEquilibria(piece.equations, max_index)
        self.proof: Proof | None = None
        self.sampling = Sampling(self.findings, seed, samples)
        self.sampled, self.why_sampled = False, ""
        self.lack: tuple[Status, str] | None = None

    @property
    def progress(self) -> float:
        if self.lack:
            return 1.0
        return self.sampling.progress if self.sampled else self.proof.progress if self.proof else 0.0

    def work(self, budget: Budget, max_boxes: int | None, samples: int) -> Work[None]:
        lack = yield from self._prove(budget, max_boxes, samples)
        if lack[0] is not Status.COMPLETE and samples:
            self.sampled, self.why_sampled = True, lack[1]
            yield from self.sampling.work(self.proof.starts if self.proof else self.findings.degenerate)
        self.lack = lack

    def _prove(self, budget: Budget, max_boxes: int | None, samples: int) -> Work[tuple[Status, str]]:
        edges, links = self.piece.equations.network.edges, len(self.piece.links)
        if odd := next((edge for edge in edges if not isinstance(edge.function, Fourier)), None):
            return Status.UNDECIDED, (
                f"A proof needs sine or Fourier edges, and edge {odd.name} is {odd.function.name}."
            )
        too_large = Status.WORK_LIMIT, f"A block of {links:,} links is past the reach of a proof."
        if links > MOST_LINKS:
            return too_large
        if max_boxes == 0:
            return Status.WORK_LIMIT, "No proof was tried."
        proof = self.proof = Proof(self.piece, self.findings)
        for _ in proof.work():
            if proof.progress < 1:
                if self.findings.full:
                    return Status.MEMORY_LIMIT, "There are more equilibria than can be kept."
                if max_boxes is not None and proof.boxes >= max_boxes:
                    return Status.WORK_LIMIT, f"The proof stopped at its limit of {max_boxes:,} boxes."
                allowed = budget.time_limit
                slow = proof.boxes > FORECAST_AFTER and budget.seconds > HOPELESS * allowed * proof.progress
                if samples and (slow or budget.seconds > PROOF_SHARE * allowed):
                    return Status.TIME_LIMIT, f"A proof would take more than the time limit of {allowed:g} s."
            yield
        if proof.open_boxes or len(self.findings.degenerate):
            return Status.UNDECIDED, ""
        return Status.COMPLETE, ""


class _Search:
    def __init__(self, network: Network, max_index: int | None, budget: Budget) -> None:
        self.equations, self.max_index, self.budget = PhaseEquations(network), max_index, budget
        self.searches: list[_PieceSearch] = []
        self.all_begun = False

    def work(self, max_boxes: int | None, seed: int, samples: int) -> Work[None]:
        for piece in pieces_of(self.equations.network):
            self.searches.append(_PieceSearch(piece, self.max_index, seed, samples))
            yield
        self.all_begun = True
        # In turns, since nothing can be listed until every piece has found something.
        turns = deque((search, search.work(self.budget, max_boxes, samples)) for search in self.searches)
        while turns:
            search, work = turns.popleft()
            if next(work, True) is None:
                turns.append((search, work))
            elif search.lack == (Status.COMPLETE, "") and not len(search.findings.listed()[1]):
                return  # A piece with none leaves none for the whole.
            search.findings.continua()
            yield
        for search in self.searches:
            if search.lack and search.lack[0] is not Status.COMPLETE:
                self.budget.stop(search.lack[0], search.lack[1] or self._trouble())

    def _trouble(self) -> str:
        flags = [flag for search in self.searches for flag in search.findings.continua()]
        if any(flags):
            return "The network has a continuum of equilibria, so no list can hold them all."
        if flags:
            return "The network has a degenerate equilibrium, round which intervals can prove nothing."
        return "Some equilibria are too nearly degenerate, or the weights too unequal, for a proof."

    def snapshot(self) -> Equilibria:
        searches, budget = self.searches, self.budget
        lists = [search.findings.listed() for search in searches]
        if not self.all_begun:
            lists = [(theta[:0], indices[:0]) for theta, indices in lists]
        highest = self.equations.size if self.max_index is None else self.max_index
        pieces = [search.piece for search in searches]
        sampled = [search for search in searches if search.sampled and budget.status is not Status.COMPLETE]
        sentences = [budget.reason]
        degenerate = self._degenerate(lists) if budget.status is not Status.COMPLETE else []
        if sampled and not budget.status.final:
            sentences.append(sampled[0].why_sampled)
        if degenerate:
            sentences.append(self._trouble())
        if sampled:
            sentences.append("The list is sampled, and may miss some.")
        costs = np.array([2.0 ** min(len(piece.links), MOST_LINKS) for piece in pieces])
        done = costs @ [search.progress for search in searches] / costs.sum() if searches else 0.0
        return Equilibria(
            self.equations.network,
            Listing(self.equations, pieces, lists, range(highest + 1)),
            budget.status,
            " ".join(dict.fromkeys(filter(None, sentences))),
            bool(sampled),
            self.max_index,
            1.0 if budget.status.final else min(max(float(done), budget.seconds / budget.time_limit), 0.99),
            sum(search.proof.boxes for search in searches if search.proof),
            sum(search.sampling.starts for search in searches),
            budget.seconds,
            degenerate,
            pieces,
        )

    def _degenerate(self, lists: list[tuple[Floats, Ints]]) -> list[tuple[list[Floats], bool]]:
        """Each piece's degenerate rows, with the other pieces in their lowest equilibria."""
        lowest = [
            theta if len(theta) else search.findings.degenerate
            for search, (theta, _) in zip(self.searches, lists, strict=True)
        ]
        if not all(map(len, lowest)):
            return []
        rest = [theta[0] for theta in lowest]
        return [
            ([*rest[:number], theta, *rest[number + 1 :]], flag)
            for number, search in enumerate(self.searches)
            for theta, flag in zip(search.findings.degenerate, search.findings.continua(), strict=True)
        ]


def search_equilibria(
    network: Network,
    *,
    max_index: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    max_boxes: int | None = None,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
) -> Iterator[Equilibria]:
    """`equilibria` with a report several times a second. Leave the loop to stop it.

    Parameters
    ----------
    network, max_index, time_limit, max_boxes, samples, seed
        As for `equilibria`.

    Yields
    ------
    Equilibria
        All that is known so far. Only the last can be complete.

    Examples
    --------
    >>> from torusflow import gallery
    >>> [found for found in search_equilibria(gallery.load("triangle"))][-1]
    <Equilibria: 6, complete>
    """
    if len(checked_network(network).nodes) > MAX_NODES:
        raise LimitError(
            f"Equilibria are listed for up to {MAX_NODES:,} nodes, and this network has "
            f"{len(network.nodes):,}. Ask for the passes out of one state, or use a part of it."
        )
    max_index = None if max_index is None else whole(max_index, "The highest index", 0)
    max_boxes = None if max_boxes is None else whole(max_boxes, "The limit on boxes", 0)
    seed, samples = whole(seed, "The seed", 0), whole(samples, "The number of samples", 0)
    search = _Search(network, max_index, Budget(time_limit, "The search for equilibria"))
    return paced(search.budget.run(search.work(max_boxes, seed, samples)), search.snapshot)


def equilibria(
    network: Network,
    *,
    max_index: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    max_boxes: int | None = None,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
) -> Equilibria:
    """Every equilibrium of a network, stable or not, at any angle.

    Boxes of angles are narrowed with interval bounds until each is empty or passes Krawczyk's test
    (Neumaier, "Interval Methods for Systems of Equations", 1990). Where that is out of reach, Newton's
    method from random starts fills the list, which is then marked `sampled`.

    Parameters
    ----------
    network
        Any network. Its γ, `max_angle` and ratings play no part.
    max_index
        List only those up to this index, which is quicker. 0 gives the stable states.
    time_limit
        In seconds, or None for no limit.
    max_boxes
        The most boxes for the proof in each block. 0 goes straight to sampling.
    samples
        The most random starts in each block that has no proof. 0 allows none.
    seed
        For the random starts.

    Returns
    -------
    Equilibria

    Examples
    --------
    >>> from torusflow import gallery
    >>> found = equilibria(gallery.load("pentagon"))
    >>> found.complete, found.counts, found.alternating_sum
    (True, (3, 10, 10, 5, 2), 0)
    """
    reports = search_equilibria(
        network, max_index=max_index, time_limit=time_limit, max_boxes=max_boxes, samples=samples, seed=seed
    )
    return last(reports)
