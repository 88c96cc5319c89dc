"""Branch and prune over the winding vectors of a network with losses."""

import copy
import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from torusflow.graph.basis import Basis
from torusflow.model.arrays import Floats, Ints
from torusflow.progress import Work
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.ends import Bounds
from torusflow.solver.lossy.tightening import Tightening
from torusflow.solver.pruning.boxes import cell_key

# These only trade effort for effect. Boxes are tightened together up to this many angles in all,
# until a sweep gains less than this many radians, or for this many sweeps.
BATCH_ANGLES, LEAST_GAIN, MOST_SWEEPS = 18_000, 0.05, 30
# Shaving tries this outer part of each angle's interval that is wider than NARROW. It goes on while a
# lap leaves no more than WORTHWHILE of the angles' widths, or lowers the number of cells.
SHAVED_PART, NARROW, WORTHWHILE = 0.15, 0.2, 0.95
# A box with so few cells, or with no more than it has links, has each tested by itself.
FEW_CELLS = 800

# Yields winding vectors that may hold a solution, or None for a pause.
Cells = Generator[Ints | None, None, None]


class LossyTree:
    """The candidates that are still open, as boxes that are taken depth first, those near `home` first."""

    def __init__(
        self, problem: LossyProblem, basis: Basis, home: Ints, injections: tuple[Floats, Floats]
    ) -> None:
        self._rules, self._home = Tightening(problem, basis, injections), home
        self._batch = max(8, BATCH_ANGLES // problem.graph.link_count)
        # Each with the share of the whole work that it is guessed to be. The last is being worked on.
        self._stack = [(self._rules.whole_box(), 1.0)]
        self._whole = True
        self._steps: Cells | None = None
        # A box that starts afresh names its cells again.
        self._named = {cell_key(0 * home)}

    @property
    def begun(self) -> bool:
        return self._steps is not None

    @property
    def open(self) -> int:
        # A box that is being refuted may have no cells left, but it is open until it is dropped.
        return sum(max(1, self._size(box) - self._holds_home(box)) for box, _ in self._stack)

    @property
    def share(self) -> float:
        return sum(share for _, share in self._stack)

    def advance(self) -> Ints | None:
        """Prune for a moment. Returns the cells, counted from `home`, that it leaves to be solved."""
        self._steps = self._steps or self._next_box()
        try:
            windings = next(self._steps)
        except StopIteration:
            self._steps = windings = None
        if windings is None:
            return None
        cells = windings - self._home
        keys = list(map(cell_key, cells))
        new = np.array([key not in self._named for key in keys], dtype=bool)
        self._named.update(keys)
        return cells[new]

    def _next_box(self) -> Cells:
        """Refute, test or split the newest box."""
        box, share = self._stack[-1]
        possible = (yield from self._tighten(box))[0]
        if possible and self._whole and not self._is_small(box):
            # A search that will be cut short should have the likeliest solutions by then.
            yield from self._tested(box, self._single_turns(box))
        self._whole = False
        possible = possible and (yield from self._shave(box))
        parts = self._split(box) if possible and not self._is_small(box) else []
        if possible and not parts:
            ranges = (range(least, greatest + 1) for least, greatest in zip(*self._turns(box), strict=True))
            yield from self._tested(box, itertools.product(*ranges))
        self._stack[-1:] = [(part, share / len(parts)) for part in parts]

    def copy(self) -> "LossyTree":
        """A tree that can be run without changing this one."""
        other = copy.copy(self)
        other._stack = [(box.copy(), share) for box, share in self._stack]
        other._steps, other._named = None, set(self._named)
        return other

    def split(self) -> "LossyTree | None":
        """Hand over the oldest waiting box, which is likely the largest, as a tree of its own."""
        if len(self._stack) < 2:
            return None
        other = copy.copy(self)
        other._stack = [self._stack.pop(0)]
        other._steps, other._named = None, set(self._named)
        return other

    def _turns(self, box: Bounds) -> tuple[list[int], list[int]]:
        greatest, least = box[:, self._rules.turns, 0].astype(np.int64)
        return (-least).tolist(), greatest.tolist()

    def _size(self, box: Bounds) -> int:
        counts = box[:, self._rules.turns, 0].sum(axis=0).astype(np.int64) + 1
        return math.prod(np.maximum(counts[counts != 1], 0).tolist())

    def _holds_home(self, box: Bounds) -> bool:
        greatest, least = box[:, self._rules.turns, 0]
        return bool((-least <= self._home).all() and (self._home <= greatest).all())

    def _is_small(self, box: Bounds) -> bool:
        return self._size(box) <= max(FEW_CELLS, self._rules.angles.stop)

    def _single_turns(self, box: Bounds) -> Iterator[tuple[int, ...]]:
        least, greatest = self._turns(box)
        home = np.clip(self._home, least, greatest).tolist()
        for cycle, here in enumerate(home):
            for turns in (here + 1, here - 1):
                if least[cycle] <= turns <= greatest[cycle]:
                    yield *home[:cycle], turns, *home[cycle + 1 :]

    def _tested(self, box: Bounds, windings: Iterator[tuple[int, ...]]) -> Cells:
        """Those of these cells of a box that survive tightening."""
        while len(cells := np.array(list(itertools.islice(windings, self._batch)), dtype=np.int64)):
            boxes = np.repeat(box, len(cells), axis=-1)
            boxes[:, self._rules.turns] = cells.T, -cells.T
            yield cells[(yield from self._tighten(boxes))]

    def _tighten(self, boxes: Bounds) -> Work[np.ndarray]:
        """Sweep each box, in place, until it gains little. Returns which may still hold a solution."""
        angles = self._rules.angles
        possible, places, active = np.ones(boxes.shape[-1], dtype=bool), np.arange(boxes.shape[-1]), boxes
        for _ in range(MOST_SWEEPS):
            yield
            before = active[:, angles].sum(axis=(0, 1))
            possible[places] = alive = self._rules.sweep(active)
            going = alive & (before - active[:, angles].sum(axis=(0, 1)) > LEAST_GAIN)
            if not going.all():
                boxes[..., places[~going]] = active[..., ~going]
                active, places = np.compress(going, active, axis=-1), places[going]
            if not len(places):
                break
        boxes[..., places] = active
        return possible

    def _shave(self, box: Bounds) -> Work[bool]:
        """Drop the outer parts of intervals that lead to a contradiction. False if nothing is left."""
        rules, quantities = self._rules, np.arange(box.shape[1])
        # One long cycle's range would only have its ends trimmed.
        while not self._is_small(box) and np.count_nonzero(box[:, rules.turns].sum(axis=0)) > 1:
            size, width = self._size(box), box[:, rules.angles].sum()
            for some in np.array_split(quantities, math.ceil(2 * len(quantities) / self._batch)):
                if not (yield from self._probe(box, some)):
                    return False
                if self._is_small(box):
                    return True
            if self._size(box) == size and box[:, rules.angles].sum() > WORTHWHILE * width:
                break
        return True

    def _probe(self, box: Bounds, quantities: np.ndarray) -> Work[bool]:
        """Suppose of each quantity that it lies at one end of its interval, then at the other."""
        rules, widths = self._rules, box[..., 0].sum(axis=0)
        quantities = quantities[widths[quantities] > np.where(quantities < rules.losses.start, NARROW, 1e-3)]
        if not len(quantities):
            return True
        signs, quantities = np.repeat([0, 1], len(quantities)), np.tile(quantities, 2)
        whole = (quantities >= rules.turns.start) & (quantities < rules.turns.stop)
        cuts = box[signs, quantities, 0] - np.where(whole, 0, SHAVED_PART * widths[quantities])
        trials = np.repeat(box, len(cuts), axis=-1)
        trials[1 - signs, quantities, np.arange(len(cuts))] = -cuts
        refuted = ~(yield from self._tighten(trials))
        box[signs[refuted], quantities[refuted], 0] = (cuts - whole)[refuted]
        return not refuted.any() or bool((yield from self._tighten(box))[0])

    def _split(self, box: Bounds) -> list[Bounds]:
        """Two or three parts, the one nearest to home last."""
        rules = self._rules
        if (part := rules.vague_losses(box)) is not None:
            row, (greatest, least) = rules.losses.start + part, box[:, rules.losses.start + part, 0] * [1, -1]
            middle = least + (greatest - least) / 3
            ranges = [(middle, greatest), (least, middle)]
        else:
            # The cycle whose sum is best known has the turns that are quickest to refute.
            unfixed = np.flatnonzero(box[:, rules.turns, 0].sum(axis=0))
            cycle = int(unfixed[rules.cycle_widths(box)[unfixed, 0].argmin()])
            row, (least, greatest) = rules.turns.start + cycle, (ends[cycle] for ends in self._turns(box))
            home = min(max(int(self._home[cycle]), least), greatest)
            ranges = [(least, home - 1), (home + 1, greatest), (home, home)]
        parts = []
        for first, last in ranges:
            if first <= last:
                parts.append(box.copy())
                parts[-1][:, row, 0] = last, -first
        return parts
