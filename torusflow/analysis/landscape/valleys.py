"""A map of the stable states round one of them: few enough to draw, each at a definite height.

With injections the energy is tilted, so a state has no height of its own. Each valley here takes its
height from the one pass by which it was reached.
"""

from dataclasses import dataclass
from itertools import pairwise

from torusflow.analysis.landscape.crossing import Pass
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.passes import Survey

MOST_WAYS_OUT = 48
# Passes that lead back to the same state get valleys of their own until there are this many.
FILL_UP_TO = 5


@dataclass(frozen=True, eq=False)
class Valley:
    """`repeat`: it is the first valley's state again, a turn on. `state` is None where nothing rests."""

    state: Equilibrium | None
    height: float
    repeat: bool = False


@dataclass(frozen=True, eq=False)
class Way:
    """A pass between the valleys at two positions; `end` is None if it leaves the map.

    `main` marks the one pass by which its end was reached.
    """

    over: Pass
    start: int
    end: int | None
    main: bool


@dataclass(frozen=True, eq=False)
class ValleyMap:
    """The first valley is the chosen state, and the first ways are those out of it, lowest first.

    `order` lists the valleys from left to right, and `known` counts the stable states that were met.
    Unless `proved`, lower passes may exist.
    """

    valleys: list[Valley]
    ways: list[Way]
    order: list[int]
    known: int
    proved: bool


def valley_map(survey: Survey, root: Equilibrium, most: int = 7) -> ValleyMap:
    """Flood the landscape from `root`: each next valley is the one behind the lowest pass so far."""
    valleys, places = [Valley(root, 0.0)], {survey.number(root): 0}
    own = survey.passes_from(root)[:MOST_WAYS_OUT]
    main: dict[Pass, tuple[int, int]] = {}
    frontier = [(0, way) for way in own]
    scale = survey.equations.strengths.sum()

    def reach(start: int, way: Pass, repeat: bool) -> None:
        # A fall without end is drawn as deep as its pass is high.
        fall = -way.barrier if way.end is None else float(way.energies[-1])
        main[way] = start, len(valleys)
        valleys.append(Valley(way.end, valleys[start].height + fall, repeat))

    looping = [way for way in own if way.end is None or way.returns]
    room = most - bool(looping and looping[0] is own[0])
    while len(valleys) < room:
        frontier = [(at, way) for at, way in frontier if way.end and survey.number(way.end) not in places]
        if not frontier:
            break
        start, way = min(
            frontier, key=lambda item: round((valleys[item[0]].height + item[1].barrier) / scale, 10)
        )
        assert way.end
        places[survey.number(way.end)] = len(valleys)
        frontier += [(len(valleys), onward) for onward in survey.passes_from(way.end)]
        reach(start, way, False)
    for number, way in enumerate(looping):
        new_height = not number or way.barrier - looping[number - 1].barrier > 1e-9 * scale
        wanted = len(valleys) < 3 or (new_height and len(valleys) < min(FILL_UP_TO, most) and len(places) < 3)
        if way is own[0] or wanted:
            reach(0, way, way.returns)

    def end_of(way: Pass) -> int | None:
        if way in main:
            return main[way][1]
        if way.end and not way.returns:
            return places.get(survey.number(way.end))
        twins = (
            other for other in main if other in looping and abs(other.barrier - way.barrier) < 1e-9 * scale
        )
        return next((main[other][1] for other in twins), None)

    ways = [Way(way, 0, end_of(way), way in main) for way in own]
    ways += [Way(way, start, end, True) for way, (start, end) in main.items() if start]
    joined = [main[way] for way in sorted(main, key=lambda way: round(way.barrier / scale, 10))]
    lowest = min(valleys[place].height for place in places.values())
    valleys = [Valley(valley.state, valley.height - lowest, valley.repeat) for valley in valleys]
    return ValleyMap(valleys, ways, _order(valleys, joined), len(survey.states), survey.complete)


def _order(valleys: list[Valley], joined: list[tuple[int, int]]) -> list[int]:
    """An order in which joined valleys stand close, the first pairs most, and windings tend to rise."""
    windings = [valley.state.winding if valley.state else () for valley in valleys]
    order = sorted(range(len(valleys)), key=lambda i: (sum(windings[i]), windings[i]))
    rank = {valley: place for place, valley in enumerate(order)}

    def cost(candidate: list[int]) -> tuple[int, int, int]:
        lengths = [abs(candidate.index(a) - candidate.index(b)) for a, b in joined]
        lateness = sum(length * (len(joined) - number) for number, length in enumerate(lengths))
        return sum(n * n for n in lengths), lateness, sum(rank[a] > rank[b] for a, b in pairwise(candidate))

    while True:
        moves = [order[::-1]]
        for place, valley in enumerate(order):
            rest = order[:place] + order[place + 1 :]
            moves += [[*rest[:to], valley, *rest[to:]] for to in range(len(order))]
            moves += [
                [valley if v == other else other if v == valley else v for v in order] for other in rest
            ]
        if cost(best := min(moves, key=cost)) >= cost(order):
            return order
        order = best
