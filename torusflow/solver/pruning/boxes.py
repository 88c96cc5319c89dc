"""Boxes of winding vectors round the zero cell, which is always dealt with apart."""

import itertools
import math

import numpy as np

from torusflow.model.arrays import Ints


def box_size(low: Ints, high: Ints) -> int:
    """The number of winding vectors in a box, the zero vector aside."""
    if (low > high).any():
        return 0
    size = math.prod((values + 1) ** count for values, count in enumerate(np.bincount(high - low).tolist()))
    return size - bool(low.max(initial=0) <= 0 <= high.min(initial=0))


def box_cells(low: Ints, high: Ints) -> Ints:
    """Those winding vectors, least winding first."""
    if (low > high).any():
        return np.zeros((0, len(low)), dtype=np.intp)
    ranges = (range(last, first - 1, -1) for first, last in zip(low.tolist(), high.tolist(), strict=True))
    cells = sorted(filter(any, itertools.product(*ranges)), key=lambda cell: sum(map(abs, cell)))
    return np.array(cells, dtype=np.intp).reshape(len(cells), len(low))


def cell_key(cell: Ints) -> bytes:
    """A short name for a cell, which winds on few of a large network's cycles."""
    wound = np.flatnonzero(cell)
    return np.array([wound, cell[wound]], dtype=np.int32).tobytes()
