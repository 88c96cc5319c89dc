"""Solving with a weighted Laplacian: dense when small, sparse when large."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.progress import Work, finish

if TYPE_CHECKING:
    from scipy import sparse

# Up to this order a dense matrix is quicker to solve with than a sparse one.
DENSE_UP_TO = 120
# With this many cycles a factorisation may fill in. It does so on well-connected graphs, which
# are the ones that conjugate gradients solve in few steps.
ITERATE_FROM, MAX_ITERATIONS = 2000, 400
# A factorisation can't pause. It is quick if taking out nodes of low degree leaves no more than this,
# or if the matrix fits in a band a fifth as wide, as that of a flat mesh does.
LOW_DEGREE, MAX_CORE = 20, 2500

Solver = Callable[[Floats], Floats]


class Laplacian:
    """B diag(w) Bᵀ for fixed edges and changing w, with the phases of `grounded` held at 0."""

    def __init__(self, size: int, sources: Ints, targets: Ints, grounded: Ints) -> None:
        self.size = size
        free = np.ones(size, dtype=bool)
        free[grounded] = False
        self.free = np.flatnonzero(free)
        position = np.cumsum(free) - 1
        rows = np.concatenate([sources, targets, sources, targets])
        columns = np.concatenate([sources, targets, targets, sources])
        keep = free[rows] & free[columns]
        self._rows, self._columns = position[rows[keep]], position[columns[keep]]
        self._edges = np.tile(np.arange(len(sources)), 4)[keep]
        self._signs = np.repeat([1.0, -1.0], 2 * len(sources))[keep]
        self._iterate = len(sources) - size >= ITERATE_FROM and size >= ITERATE_FROM / 2
        self._quick_to_factor: bool | None = None

    def factor(self, weights: Floats) -> Solver:
        """A function from p to the x with L x = p. It or this raises LinAlgError if L is singular."""
        if self._iterate:
            return lambda p: finish(self.solve(weights, p))
        return self._direct(weights)

    def solve(self, weights: Floats, p: Floats) -> Work[Floats]:
        """The x with L x = p, with pauses if that takes long."""
        if self._iterate:
            matrix, x = self._matrix(weights), np.zeros(self.size)
            if not (diagonal := matrix.diagonal()).all():
                raise np.linalg.LinAlgError("singular Laplacian")
            found = None
            if self._quick_to_factor is None:
                found = yield from _iterated(matrix, p[self.free], lambda r: r / diagonal, MAX_ITERATIONS)
                if found is None:
                    self._quick_to_factor = (
                        _bandwidth(matrix) <= MAX_CORE / 5 or (yield from _core_size(matrix)) <= MAX_CORE
                    )
                    self._iterate = not self._quick_to_factor
            if self._iterate:
                if found is None:
                    found = yield from _iterated(matrix, p[self.free], _tree_solver(matrix), 2 * self.size)
                if found is None:
                    raise np.linalg.LinAlgError("conjugate gradients did not converge")
                x[self.free] = found
                return x
        return self._direct(weights)(p)

    def _matrix(self, weights: Floats) -> "sparse.csc_array":
        from scipy import sparse

        values, order = self._signs * weights[self._edges], len(self.free)
        return sparse.csc_array((values, (self._rows, self._columns)), (order, order))

    def _direct(self, weights: Floats) -> Solver:
        order = len(self.free)
        if order <= DENSE_UP_TO:
            values = self._signs * weights[self._edges]
            entries = np.bincount(self._rows * order + self._columns, values, order**2)
            solve = _dense(entries.astype(float, copy=False).reshape(order, order))
        else:
            solve = _factored(self._matrix(weights))

        def potentials(p: Floats) -> Floats:
            x = np.zeros(self.size)
            if order:
                x[self.free] = solve(p[self.free])
            return x

        return potentials


def _dense(matrix: Floats) -> Solver:
    """NumPy keeps no factors, but SciPy is slow to import; so it comes in only from the second call."""
    calls, factors = 0, None

    def solve(p: Floats) -> Floats:
        nonlocal calls, factors
        calls += 1
        if calls == 1:
            return np.asarray(np.linalg.solve(matrix, p), dtype=float)
        from scipy.linalg import lapack

        factors = factors or lapack.dgetrf(matrix)
        return lapack.dgetrs(factors[0], factors[1], p)[0]

    return solve


def _factored(matrix: "sparse.csc_array") -> Solver:
    from scipy.sparse.linalg import splu

    try:
        return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    except RuntimeError as error:
        raise np.linalg.LinAlgError("singular Laplacian") from error


def _iterated(matrix: "sparse.csc_array", p: Floats, roughly: Solver, most: int) -> Work[Floats | None]:
    """Conjugate gradients, with a rough solver as the preconditioner. None if they don't converge."""
    x, residual, direction, before = np.zeros(len(p)), p.copy(), np.zeros(len(p)), 1.0
    for step in range(most):
        if residual @ residual <= 1e-28 * (p @ p):
            return x
        guess = roughly(residual)
        now = float(residual @ guess)
        direction, before = guess + now / before * direction, now
        change = matrix @ direction
        if not (curvature := direction @ change) > 0:
            break
        x, residual = x + now / curvature * direction, residual - now / curvature * change
        if step % 10 == 9:
            yield
    return None


def _tree_solver(matrix: "sparse.csc_array") -> Solver:
    """The whole diagonal with only the heaviest spanning tree beside it, which factors without fill."""
    from scipy import sparse
    from scipy.sparse.csgraph import minimum_spanning_tree

    upper = sparse.triu(matrix, 1, "csr")
    upper.indices, upper.indptr = upper.indices.astype(np.int32), upper.indptr.astype(np.int32)
    tree = minimum_spanning_tree(upper)
    return _factored(sparse.csc_array(tree + tree.T + sparse.diags_array(matrix.diagonal())))


def _bandwidth(matrix: "sparse.csc_array") -> int:
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    matrix = matrix.copy()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    places, entries = np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True)), matrix.tocoo()
    return int(np.abs(places[entries.row] - places[entries.col]).max())


def _core_size(matrix: "sparse.csc_array") -> Work[int]:
    """How many nodes are left once those of low degree are eliminated, lowest first."""
    columns = np.split(matrix.indices, matrix.indptr[1:-1])
    near = {node: set(column.tolist()) - {node} for node, column in enumerate(columns)}
    for degree in range(1, LOW_DEGREE + 1):
        waiting = list(near)
        for count, node in enumerate(waiting):
            if len(near) <= MAX_CORE:
                return len(near)
            if node in near and len(near[node]) <= degree:
                others = near.pop(node)
                for other in others:
                    near[other] |= others
                    near[other] -= {node, other}
                waiting.extend(others)
            if count % 2000 == 0:
                yield
    return len(near)
