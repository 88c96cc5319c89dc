"""The faces of a drawing without crossings, and the shifts that put a flux through each of them."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np

from torusflow.model.arrays import Floats, Ints, frozen
from torusflow.model.errors import InputError

# Node positions round a face, counterclockwise as it is seen.
Face = tuple[int, ...]
DENSE_FACES = 200


def drawn_faces(points: Floats, sources: Ints, targets: Ints, name: Callable[[int], str]) -> list[Face]:
    """The bounded faces, from top to bottom and left to right. `points` has y downward.

    name: an edge's, by its position, for the errors.
    """
    pairs, edges = np.unique(np.sort([sources, targets], axis=0), axis=1, return_index=True)
    if (crossing := _crossing(points[pairs[0]], points[pairs[1]], pairs)) is not None:
        first, second = (name(int(edges[link])) for link in sorted(crossing, key=edges.__getitem__))
        raise InputError(
            f"Edges {first} and {second} cross or touch, so the drawing has no faces. "
            "Move their nodes apart, or remove one of them."
        )
    faces: list[Face] = []
    outlines: list[Face] = []
    for walk in _walks(points, pairs):
        cycles = _simple_cycles(walk)
        inner = [cycle for cycle in cycles if _area(points, cycle) > 0]
        if inner and len(cycles) > 1:
            raise InputError(_NESTED)
        faces += inner
        outlines += [] if inner else cycles[:1]
    if len(outlines) > 1 and any(_holds(points, face, ring[0]) for ring in outlines for face in faces):
        raise InputError(_NESTED)
    # The order depends on the drawing alone, so that the order of the nodes never shows.
    places = [tuple(row) for row in points[:, ::-1].tolist()]
    starts = (face.index(min(face, key=places.__getitem__)) for face in faces)
    faces = [face[start:] + face[:start] for face, start in zip(faces, starts, strict=True)]
    return sorted(faces, key=lambda face: (places[face[0]], places[face[1]][::-1]))


_NESTED = (
    "One loop of the drawing lies inside a face of another, and shares no edge with it. Move it outside."
)


def _crossing(starts: Floats, ends: Floats, pairs: Ints) -> tuple[int, int] | None:
    """Two links without a common node that meet. Each is compared with those that overlap it in x."""
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    order = np.argsort(low[:, 0], kind="stable")
    reach = np.searchsorted(low[order, 0], high[order, 0], side="right")
    active, step = np.arange(len(order)), 1
    while len(active := active[active + step < reach[active]]):
        a, b = order[active], order[active + step]
        near = (low[a, 1] <= high[b, 1]) & (low[b, 1] <= high[a, 1])
        a, b = a[near], b[near]
        apart = (pairs[:, None, a] != pairs[None, :, b]).all(axis=(0, 1))
        a, b = a[apart], b[apart]
        meet = _straddles(starts[a], ends[a], starts[b], ends[b])
        meet &= _straddles(starts[b], ends[b], starts[a], ends[a])
        if meet.any():
            return int(a[meet][0]), int(b[meet][0])
        step += 1
    return None


def _straddles(start: Floats, end: Floats, first: Floats, second: Floats) -> np.ndarray:
    """Whether two points are not both on one side of a line."""
    along = end - start
    a, b = (along[:, 0] * (p - start)[:, 1] - along[:, 1] * (p - start)[:, 0] for p in (first, second))
    return np.sign(a) * np.sign(b) <= 0


def _walks(points: Floats, pairs: Ints) -> list[list[int]]:
    """The closed walk round every region, with the region on its left."""
    tails, heads = np.concatenate([pairs, pairs[::-1]], axis=1)
    steps = points[heads] - points[tails]
    order = np.lexsort((np.arctan2(steps[:, 1], steps[:, 0]), tails))
    ranked = tails[order]
    after = np.arange(1, len(order) + 1)
    last = after == np.searchsorted(ranked, ranked, side="right")
    after[last] = np.searchsorted(ranked, ranked[last])
    turned = np.empty(len(order), dtype=np.intp)
    turned[order] = order[after]
    following, nodes = np.roll(turned, pairs.shape[1]).tolist(), tails.tolist()
    walks = []
    for step in range(len(nodes)):
        walk = []
        while following[step] >= 0:
            walk.append(nodes[step])
            following[step], step = -1, following[step]
        if walk:
            walks.append(walk)
    return walks


def _simple_cycles(walk: list[int]) -> list[Face]:
    """What is left of a closed walk without the edges that it takes there and back."""
    cycles, path = [], dict[int, None]()
    for node in (*walk, walk[0]):
        if node in path:
            cycle = []
            while (last := path.popitem()[0]) != node:
                cycle.append(last)
            if len(cycle) > 1:
                cycles.append((node, *reversed(cycle)))
        path[node] = None
    return cycles


def _area(points: Floats, cycle: Face) -> float:
    corners = points[list(cycle)].tolist()
    return sum(a[1] * b[0] - a[0] * b[1] for a, b in zip(corners, corners[1:] + corners[:1], strict=True))


def _holds(points: Floats, face: Face, node: int) -> bool:
    if node in face:
        return False
    seen = (points[list(face)] - points[node]) @ np.array([1, 1j])
    return abs(np.angle(np.roll(seen, -1) * seen.conj()).sum()) > math.pi


def unit_gauge(faces: Sequence[Face], size: int, sources: Ints, targets: Ints) -> Floats | None:
    """The least shifts that add up to a whole turn round each face. None if these are not independent faces.

    Being the least, they don't depend on the order of the nodes.
    """
    return _unit_gauge(tuple(faces), size, *(ends.astype(np.int64).tobytes() for ends in (sources, targets)))


@lru_cache(maxsize=16)
def _unit_gauge(
    faces: tuple[Face, ...], size: int, source_bytes: bytes, target_bytes: bytes
) -> Floats | None:
    sources, targets = np.frombuffer(source_bytes, np.int64), np.frombuffer(target_bytes, np.int64)
    if not faces:
        return frozen(np.zeros(len(sources)))
    keys = np.minimum(sources, targets) * size + np.maximum(sources, targets)
    keys, edge_links = np.unique(keys, return_inverse=True)
    lengths = np.array([len(face) for face in faces])
    tails = np.fromiter(chain.from_iterable(faces), np.int64)
    heads = np.roll(tails, -1)
    heads[np.cumsum(lengths) - 1] = tails[np.cumsum(lengths) - lengths]
    walked = np.minimum(tails, heads) * size + np.maximum(tails, heads)
    links = np.searchsorted(keys, walked).clip(max=len(keys) - 1)
    # Faces that are all walked the same way take no edge twice in one direction.
    if (keys[links] != walked).any() or len(np.unique(tails * size + heads)) < len(tails):
        return None
    rows, signs = np.repeat(np.arange(len(faces)), lengths), np.sign(tails - heads).astype(float)
    shifts = _least_shifts(rows, links, signs, len(keys))
    if shifts is None or not np.allclose(np.bincount(rows, signs * shifts[links]), math.tau, 0, 1e-8):
        return None
    return frozen(shifts[edge_links] * np.sign(targets - sources))


def _least_shifts(rows: Ints, links: Ints, signs: Floats, count: int) -> Floats | None:
    turns = np.full(rows[-1] + 1, math.tau)
    try:
        if len(turns) <= DENSE_FACES:
            matrix = np.zeros((len(turns), count))
            matrix[rows, links] = signs
            return matrix.T @ np.linalg.solve(matrix @ matrix.T, turns)
        from scipy import sparse
        from scipy.sparse.linalg import splu

        cycles = sparse.csr_array((signs, (rows.astype(np.intp), links)), (len(turns), count))
        options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        return cycles.T @ splu(sparse.csc_array(cycles @ cycles.T), "MMD_AT_PLUS_A", **options).solve(turns)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
