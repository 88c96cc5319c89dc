"""A minimum cycle basis, the same on every run.

Horton's candidates are tried in order of length and kept while they are independent modulo 2.
Each root searches only among later roots, because every cycle is found from its first one.
"""

from collections.abc import Iterator

from torusflow.geometry.graph import Block, Graph

Cycle = tuple[int, ...]


def minimum_cycles(graph: Graph) -> list[Cycle]:
    """Each cycle starts at its first node and heads for the earlier of its two neighbours."""
    return sorted(_canonical(cycle) for block in graph.blocks for cycle in _block_cycles(block))


def _canonical(cycle: list[int]) -> Cycle:
    start = cycle.index(min(cycle))
    first, *rest = cycle[start:] + cycle[:start]
    return (first, *(rest if rest[0] < rest[-1] else reversed(rest)))


def _block_cycles(block: Block) -> Iterator[list[int]]:
    local = block.graph
    names = block.nodes.tolist()
    roots = [node for node in range(local.size) if len(local.neighbours[node]) > 2] or [0]
    rank = [len(roots)] * local.size
    for position, root in enumerate(roots):
        rank[root] = position
    # A cycle is known by its chords, so they alone get a bit.
    bits = {link: 1 << i for i, link in enumerate(local.chords.tolist())}
    searches = [_candidates(local, root, rank, bits) for root in roots]
    pivots: dict[int, int] = {}
    while True:
        for search in searches:
            for mask, parents, a, b in next(search):
                while mask and (top := mask.bit_length()) in pivots:
                    mask ^= pivots[top]
                if mask:
                    pivots[top] = mask
                    yield [names[node] for node in _path(parents, a)[::-1] + _path(parents, b)[:-1]]
                    if len(pivots) == len(bits):
                        return


def _candidates(
    graph: Graph, root: int, rank: list[int], bits: dict[int, int]
) -> Iterator[list[tuple[int, dict[int, int], int, int]]]:
    """For each length 1, 2, 3, …, the closed walks through `root`: (chord mask, tree, both ends)."""
    parents = {root: root}
    level = {root: 0}  # The newest nodes, each with the chord mask of its path.
    while True:
        odd, even = [], []
        following: dict[int, int] = {}
        for a, mask in level.items():
            for b, link in graph.neighbours[a].items():
                step = mask ^ bits.get(link, 0)
                if b in level:
                    if a < b:
                        odd.append((step ^ level[b], parents, a, b))
                elif b in following:
                    even.append((step ^ following[b], parents, a, b))
                elif b not in parents and rank[b] > rank[root]:
                    parents[b], following[b] = a, step
        yield odd
        yield even
        level = following


def _path(parents: dict[int, int], node: int) -> list[int]:
    path = [node]
    while parents[path[-1]] != path[-1]:
        path.append(parents[path[-1]])
    return path
