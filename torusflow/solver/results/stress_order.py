"""The order of a product of blocks' solutions by their largest angle, without listing the product."""

from bisect import bisect_left, bisect_right
from functools import cached_property


class StressOrder:
    """Maps positions in that order to indexes of the product, in which the first block counts fastest.

    All blocks' options are ranked together. The combinations whose worst option has a given rank are
    those that take any option of a lower rank from each other block, so they can be counted.
    """

    def __init__(self, angles: list[list[float]]) -> None:
        self._angles = angles

    @cached_property
    def _tables(self) -> tuple[list[int], list[int], list[list[int]], list[list[int]]]:
        """For each rank its block and the combinations before it; for each block its ranks and options."""
        options = [
            (round(a, 10), block, i) for block, row in enumerate(self._angles) for i, a in enumerate(row)
        ]
        owners, before = [], [0]
        ranks: list[list[int]] = [[] for _ in self._angles]
        chosen: list[list[int]] = [[] for _ in self._angles]
        product, missing = 1, len(self._angles)
        for rank, (_, block, option) in enumerate(sorted(options)):
            if count := len(ranks[block]):
                product = product // count * (count + 1)
            else:
                missing -= 1
            owners.append(block)
            ranks[block].append(rank)
            chosen[block].append(option)
            before.append(0 if missing else product)
        return owners, before, ranks, chosen

    def __getitem__(self, position: int) -> int:
        owners, before, ranks, chosen = self._tables
        worst = bisect_right(before, position) - 1
        rest, index, stride = position - before[worst], 0, 1
        for block, options in enumerate(chosen):
            place = bisect_left(ranks[block], worst)
            if block != owners[worst]:
                rest, place = divmod(rest, place)
            index, stride = index + options[place] * stride, stride * len(options)
        return index

    def position(self, index: int) -> int:
        """The inverse of indexing."""
        owners, before, ranks, chosen = self._tables
        places = []
        for options in chosen:
            index, option = divmod(index, len(options))
            places.append(options.index(option))
        worst = max(ranks[block][place] for block, place in enumerate(places))
        position, stride = before[worst], 1
        for block, place in enumerate(places):
            if block != owners[worst]:
                position, stride = position + place * stride, stride * bisect_left(ranks[block], worst)
        return position
