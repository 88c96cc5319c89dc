"""Square matrices that share the places of their entries: dense when small, sparse when large."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from torusflow.graph.laplacian import DENSE_UP_TO
from torusflow.model.arrays import Floats, Ints

Solver = Callable[[Floats], Floats]
MANY = 4


class Pattern:
    """The rows and columns of the entries. Values that share a place add up."""

    def __init__(self, size: int, rows: Ints, columns: Ints) -> None:
        self.size, self.rows, self.columns = size, rows.astype(np.intp), columns.astype(np.intp)

    def is_dense(self, count: int = 1) -> bool:
        """Whether dense matrices are the quicker. A batch shares the set-up of one sparse factorisation."""
        return self.size <= (DENSE_UP_TO if count < MANY else DENSE_UP_TO // 2)

    def dense(self, values: Floats) -> Floats:
        """The matrix of these values, or one for each row of them."""
        sums = _added(self.rows * self.size + self.columns, values, self.size**2)
        return sums.reshape(*values.shape[:-1], self.size, self.size)

    def sparse(self, values: Floats) -> Any:
        """The matrix of these values. Those of several rows go along the diagonal of one."""
        from scipy import sparse

        places, rows, starts = self._compressed
        data = _added(places, values, len(rows))
        blocks = np.arange(len(values) if values.ndim > 1 else 1, dtype=np.int32)[:, None]
        starts = np.append(starts + len(rows) * blocks, np.int32(data.size))
        order = self.size * len(blocks)
        return sparse.csc_array((data.ravel(), (rows + self.size * blocks).ravel(), starts), (order, order))

    def matrix(self, values: Floats) -> Any:
        """One matrix, in whichever form is quicker for an integrator, which factors it again and again."""
        return self.dense(values) if self.is_dense(MANY) else self.sparse(values)

    @cached_property
    def _compressed(self) -> tuple[Ints, np.ndarray, np.ndarray]:
        """Each entry's position among the stored ones, their rows, and where each column begins."""
        stored, places = np.unique(self.columns.astype(np.int64) * self.size + self.rows, return_inverse=True)
        starts = np.searchsorted(stored // self.size, np.arange(self.size))
        return places, (stored % self.size).astype(np.int32), starts.astype(np.int32)

    def solver(self, values: Floats) -> Solver:
        """Solves with each row's matrix, for right sides of shape (rows, size, k). Singular ones give NaN."""
        if self.is_dense(len(values)):
            return partial(_solved_densely, self.dense(values))
        from scipy.sparse.linalg import splu

        try:
            # Networks are too sparse to gain from SuperLU's grouping of columns.
            factors = splu(self.sparse(values), relax=1, panel_size=1)
        except RuntimeError:
            if len(values) == 1:
                return lambda sides: np.full(sides.shape, np.nan)
            each = [self.solver(row[None]) for row in values]
            return lambda sides: np.vstack([solve(sides[[row]]) for row, solve in enumerate(each)])
        return lambda sides: factors.solve(sides.reshape(factors.shape[0], -1)).reshape(sides.shape)


def _added(places: Ints, values: Floats, length: int) -> Floats:
    """For each row of values, their sums at `length` places."""
    if values.ndim == 1 or len(values) == 1:
        return np.bincount(places, values.ravel(), length).astype(float, copy=False)
    spread = places + length * np.arange(len(values))[:, None]
    return np.bincount(spread.ravel(), values.ravel(), len(values) * length).astype(float, copy=False)


def _solved_densely(matrices: Floats, sides: Floats) -> Floats:
    try:
        return np.linalg.solve(matrices, sides).astype(float, copy=False)
    except np.linalg.LinAlgError:
        # One singular matrix spoils the batch, so the others are solved without it.
        regular, solved = np.linalg.slogdet(matrices)[0] != 0, np.full(sides.shape, np.nan)
        solved[regular] = np.linalg.solve(matrices[regular], sides[regular])
        return solved
