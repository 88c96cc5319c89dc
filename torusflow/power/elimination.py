"""Removing negative and zero reactances exactly, by Kron reduction of buses without injection."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from torusflow.power.two_ports import TwoPort, in_parallel

Key = tuple[str, str, float]

MOST_NEIGHBOURS = 4
MOST_BUSES_AT_ONCE = 3
# Bounds the work on a file that is all negative reactances. What is left is then repaired inexactly.
MOST_TRIALS = 30_000


class _Step(NamedTuple):
    bus: str
    removed: list[TwoPort]
    added: list[TwoPort]
    grounded: dict[str, complex]
    text: str


class Circuit:
    """Two-ports, and each bus's admittance to ground. `empty` holds the buses that may be eliminated."""

    def __init__(self, ports: list[TwoPort], shunts: dict[str, complex], empty: Collection[str]) -> None:
        self.shunts, self.steps = dict(shunts), list[_Step]()
        self._empty, self._trials = empty, 0
        self._ports = {port.key: port for port in ports}
        self._places = {key: place for place, key in enumerate(self._ports)}
        self._at: dict[str, set[Key]] = defaultdict(set)
        for key in self._ports:
            self._at[key[0]].add(key)
            self._at[key[1]].add(key)

    @property
    def ports(self) -> list[TwoPort]:
        return [self._ports[key] for key in sorted(self._ports, key=self._places.__getitem__)]

    def reduce(self) -> None:
        """Eliminate buses wherever that leaves fewer unsound two-ports, as few as will do each time."""
        waiting = [key for key, port in self._ports.items() if not port.sound]
        for key in waiting:
            done = len(self.steps)
            if key in self._ports and not self._ports[key].sound:
                any(self._mend([self._ports[key]], depth, 0) for depth in range(1, MOST_BUSES_AT_ONCE + 1))
            waiting += [port.key for step in self.steps[done:] for port in step.added if not port.sound]

    def _mend(self, unsound: list[TwoPort], depth: int, change: int) -> bool:
        """Search `depth` eliminations deep, undoing what leads nowhere. `change` counts unsound ports."""
        for bus in self._candidates(unsound):
            self._trials += 1
            step = self._elimination(bus) if self._trials <= MOST_TRIALS else None
            if step is None:
                continue
            self._apply(step.removed, step.added, step.grounded, 1)
            self.steps.append(step)
            now = change + sum(not p.sound for p in step.added) - sum(not p.sound for p in step.removed)
            left = [port for port in unsound + step.added if not port.sound and port not in step.removed]
            if now < 0 or (depth > 1 and self._mend(left, depth - 1, now)):
                return True
            self._apply(step.added, step.removed, step.grounded, -1)
            self.steps.pop()
        return False

    def _candidates(self, unsound: list[TwoPort]) -> list[str]:
        """Their empty ends and the empty dead ends beside those, such as a transformer's idle winding."""
        ends = [bus for port in unsound for bus in port[:2] if self._may_go(bus)]
        beside = [port.target for bus in ends for port in self._around(bus)]
        dead_ends = [bus for bus in beside if self._may_go(bus) and len(self._at[bus]) == 1]
        return sorted(dict.fromkeys(ends + dead_ends), key=lambda bus: len(self._at[bus]))

    def _may_go(self, bus: str) -> bool:
        return bus in self._empty and 0 < len(self._at[bus]) <= MOST_NEIGHBOURS

    def _around(self, bus: str) -> list[TwoPort]:
        keys = sorted(self._at[bus], key=self._places.__getitem__)
        return [self._ports[key].starting_at(bus) for key in keys]

    def _elimination(self, bus: str) -> _Step | None:
        legs = self._around(bus)
        pivot = self.shunts[bus] + sum(leg.at_source for leg in legs)
        if len({leg.target for leg in legs}) < len(legs) or abs(pivot) < 1e-9 * abs(legs[0].series) + 1e-300:
            return None
        own = {leg.target: leg.at_target - leg.series**2 / pivot for leg in legs}
        removed = [self._ports[leg.key] for leg in legs]
        names = [port.name for port in sorted(removed, key=lambda port: port.sound)]
        added = []
        for port in _mesh(legs, pivot, own):
            self._places.setdefault(port.key, self._places[legs[0].key])
            if beside := self._ports.get(port.key):
                removed.append(beside)
            added.append(in_parallel([beside, port]) if beside else port)
        text = f"{' with '.join(names)} (bus {bus} is dropped)"
        return _Step(bus, removed, added, own if len(legs) == 1 else {}, text)

    def _apply(self, old: list[TwoPort], new: list[TwoPort], grounded: dict[str, complex], sign: int) -> None:
        for port in old:
            del self._ports[port.key]
            for bus in port[:2]:
                self._at[bus].remove(port.key)
        for port in new:
            self._ports[port.key] = port
            for bus in port[:2]:
                self._at[bus].add(port.key)
        for bus, admittance in grounded.items():
            self.shunts[bus] += sign * admittance


def _mesh(legs: list[TwoPort], pivot: complex, own: dict[str, complex]) -> Iterator[TwoPort]:
    """The star–mesh transform. Only a pair in series carries one flow, and so keeps its limits."""
    series = {(a.target, b.target): a.series * b.series / pivot for a, b in combinations(legs, 2)}
    rest = {bus: total - sum(y for pair, y in series.items() if bus in pair) for bus, total in own.items()}
    for a, b in combinations(legs, 2):
        y, pair = series[a.target, b.target], len(legs) == 2
        at_a, at_b = (y + rest[leg.target] / (len(legs) - 1) for leg in (a, b))
        port = TwoPort(a.target, b.target, y, b.shift - a.shift, at_a, at_b)
        yield port._replace(
            rating=min(a.rating, b.rating) if pair else math.inf,
            max_angle=a.max_angle + b.max_angle if pair else math.inf,
            zero=a.zero and b.zero,
        )
