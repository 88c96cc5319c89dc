"""What each edit of a network means for the grid case that it was made from."""

import cmath
import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from torusflow.model.elements import Edge, turned_round
from torusflow.model.errors import InputError
from torusflow.model.functions import SINE
from torusflow.model.network import Network
from torusflow.model.text import listed
from torusflow.power.checking import running_part
from torusflow.power.conversion import Conversion
from torusflow.power.grid import Branch, Bus, Grid
from torusflow.power.two_ports import TwoPort

# A new line that is given no lag has this resistance for its reactance, as is usual at high voltage.
USUAL_RATIO = 0.1
_OFFSETS = ("source_offset", "target_offset")


def same(a: float | None, b: float | None) -> bool:
    return math.isclose(a or 0, b or 0, rel_tol=1e-9, abs_tol=1e-10)


def paired(old: tuple[Edge, ...], new: tuple[Edge, ...]) -> Iterator[tuple[int | None, Edge | None]]:
    """Each old edge's position with what it has become, turned its way; then the new edges, with None."""
    waiting = defaultdict(list)
    for edge in new:
        waiting[frozenset((edge.source, edge.target))].append(edge)
    found: dict[int, Edge] = {}
    # Parallel edges differ in their shifts, so those that have kept theirs are paired first.
    for exact in (True, False):
        for position, edge in enumerate(old):
            rivals = waiting[frozenset((edge.source, edge.target))]
            turned = [own if own.source == edge.source else turned_round(own) for own in rivals]
            fitting = [i for i, own in enumerate(turned) if not exact or same(own.shift, edge.shift)]
            if fitting and position not in found:
                best = min(fitting, key=lambda i: abs(turned[i].weight - edge.weight))
                found[position] = turned[best]
                del rivals[best]
    yield from ((position, found.get(position)) for position in range(len(old)))
    yield from ((None, edge) for rivals in waiting.values() for edge in rivals)


class Edits:
    """The case as it stands once a network's differences from its `conversion` are made in it.

    meanings: each of them in words.
    """

    def __init__(self, network: Network, conversion: Conversion) -> None:
        self._conversion, self._old = conversion, conversion.grid
        self._buses, self._generators = {bus.id: bus for bus in self._old.buses}, list(self._old.generators)
        self._branches = [*self._old.branches, *self._old.open_branches]
        self._voltages = dict(zip(self._buses, conversion.voltages.tolist(), strict=True))
        self.meanings: list[str] = []
        self._faults: list[str] = ["a grid has no magnetic field"] if network.flux else []
        self._edit_nodes(network)
        for position, edge in paired(conversion.edges, network.edges):
            if edge is not None and edge.function != SINE:
                self._faults.append(f"edge {edge.name} is no sine, as every branch is")
            elif position is not None:
                self._edit_edge(conversion.edges[position], conversion.ports[position], edge)
            elif edge is not None:
                self._add_edge(edge)
        if self._faults:
            raise InputError(
                f"This edit has no meaning in the grid's case: {listed(self._faults, 3)}. "
                "Undo it to use the case's AC model again."
            )

    @property
    def grid(self) -> Grid:
        old, buses = self._old, self._buses
        branches = tuple(b for b in self._branches if b.source in buses and b.target in buses)
        if not self.meanings and branches == (*old.branches, *old.open_branches):
            return old
        generators = tuple(generator for generator in self._generators if generator.bus in buses)
        parts = {"buses": tuple(buses.values()), "generators": generators, "branches": branches}
        return running_part(dataclasses.replace(old, **parts, open_branches=(), notes=(), doubts=()))  # type: ignore[arg-type]

    def _edit_nodes(self, network: Network) -> None:
        base, given = self._old.base_mva, {node.id: node for node in self._conversion.nodes}
        for name in given.keys() - network.index.keys():
            del self._buses[name]
            self.meanings.append(f"Bus {name} is removed, with all that is attached.")
        for node in network.nodes:
            if node.id in given:
                if not same(node.p, given[node.id].p):
                    self._redispatch(node.id, base * (node.p - given[node.id].p))
            elif node.id in self._buses:
                self._faults.append(f"the id {node.id} is that of a bus which Kron reduction has hidden")
            else:
                limits = {name: self._usual(name) for name in ("min_voltage", "max_voltage")}
                self._buses[node.id] = Bus(
                    node.id, -base * node.p, base_kv=self._usual("base_kv") or 0.0
                )._replace(**limits)  # type: ignore[arg-type]
                self._voltages[node.id] = 1.0
                self.meanings.append(f"Bus {node.id} is a new load bus.")

    def _usual(self, field: str) -> float | None:
        known = sorted(value for bus in self._old.buses if (value := getattr(bus, field)) is not None)
        return known[len(known) // 2] if known else None

    def _redispatch(self, bus: str, change: float) -> None:
        """Its generators share the change by their size. Without any, it goes to the demand."""
        rows = [row for row, generator in enumerate(self._generators) if generator.bus == bus]
        own = self._buses[bus]
        if not rows:
            self._buses[bus] = own._replace(demand=own.demand - change)
            self.meanings.append(f"The demand at bus {bus} is now {own.demand - change:.6g} MW.")
            return
        total = self._conversion.p[self._old.index[bus]] * self._old.base_mva + own.demand
        unstated = total - sum(self._generators[row].output or 0 for row in rows)
        sizes = np.array([self._generators[row].size for row in rows])
        shares = sizes / sizes.sum() if sizes.any() else np.full(len(rows), 1 / len(rows))
        for row, share in zip(rows, shares.tolist(), strict=True):
            output = (self._generators[row].output or 0) + share * (change + float(unstated))
            self._generators[row] = self._generators[row]._replace(output=output)
        self.meanings.append(f"The generation at bus {bus} is now {total + change:.6g} MW.")

    def _edit_edge(self, old: Edge, port: TwoPort, new: Edge | None) -> None:
        if new is None and not port.rows:
            self._faults.append(f"edge {old.name} stands for a reduced or repaired part, and can't be opened")
        elif new is None:
            self._change(port, in_service=False)
            self.meanings.append(f"Line {old.name} is out of service.")
        elif not all(
            same(getattr(old, key), getattr(new, key)) for key in ("weight", "lag", "shift", *_OFFSETS)
        ):
            self._edit_law(old, port, new)
        if new is not None and port.rows:
            self._edit_limits(old, port, new)

    def _change(self, port: TwoPort, **fields: object) -> None:
        for row, _ in port.rows:
            self._branches[row] = self._branches[row]._replace(**fields)  # type: ignore[arg-type]

    def _edit_law(self, old: Edge, port: TwoPort, new: Edge) -> None:
        factor = old.weight / new.weight
        # `replace` leaves the offsets as they were, and the editor scales them with the weight.
        offsets = [(getattr(old, key), getattr(new, key)) for key in _OFFSETS]
        if not port.rows:
            self._faults.append(
                f"edge {old.name} stands for a reduced or repaired part, and has no one branch"
            )
        elif not all(same(before, after) or same(before, after * factor) for before, after in offsets):
            self._faults.append(f"the offsets of edge {old.name} follow from its voltages")
        for row, sign in port.rows:
            branch = self._branches[row]
            z = complex(branch.resistance, branch.reactance)
            if not same(old.lag, new.lag):
                z = (z if self._conversion.losses else 1j * z.imag) * cmath.exp(1j * (old.lag - new.lag))
            own = branch.lossless_reactance and factor * branch.lossless_reactance
            branch = branch._replace(
                resistance=factor * z.real, reactance=factor * z.imag, lossless_reactance=own
            )
            if not same(old.shift, new.shift):
                branch = branch._replace(shift=sign * math.degrees(new.shift))
            self._branches[row] = branch
            self.meanings.append(f"Line {branch.name} now has {_impedance(branch)}.")

    def _edit_limits(self, old: Edge, port: TwoPort, new: Edge) -> None:
        for row, _ in port.rows:
            branch = self._branches[row]
            if not same(old.rating, new.rating):
                # Parallel circuits share a rating as they share the flow.
                give = [1 / abs(self._old.branches[other].reactance or 1e-9) for other, _ in port.rows]
                share = 1 / abs(self._old.branches[row].reactance or 1e-9) / sum(give)
                branch = branch._replace(rating=(new.rating or 0) * self._old.base_mva * share)
            if not same(old.max_angle, new.max_angle):
                branch = _with_angle_limit(branch, new.max_angle)
            self._branches[row] = branch

    def _add_edge(self, edge: Edge) -> None:
        ends = {edge.source, edge.target}
        rows = [
            row for row, b in enumerate(self._branches) if not b.in_service and {b.source, b.target} == ends
        ]
        for row in rows:
            self._branches[row] = self._branches[row]._replace(in_service=True)
        if rows:
            self.meanings.append(f"Line {edge.name} is closed again, with its own data.")
            return
        size = self._voltages[edge.source] * self._voltages[edge.target] / edge.weight
        r, x = (
            (size * math.sin(edge.lag), size * math.cos(edge.lag)) if edge.lag else (USUAL_RATIO * size, size)
        )
        rating = (edge.rating or 0) * self._old.base_mva
        branch = Branch(edge.source, edge.target, x, r, shift=math.degrees(edge.shift), rating=rating)
        self._branches.append(_with_angle_limit(branch, edge.max_angle))
        self.meanings.append(f"Line {edge.name} is new, with {_impedance(branch)}.")


def _with_angle_limit(branch: Branch, limit: float | None) -> Branch:
    if limit is None:
        return branch._replace(angle_min=-360.0, angle_max=360.0)
    return branch._replace(
        angle_min=branch.shift - math.degrees(limit), angle_max=branch.shift + math.degrees(limit)
    )


def _impedance(branch: Branch) -> str:
    shift = f", and a shift of {branch.shift:.4g}°" if branch.shift else ""
    return f"r = {branch.resistance:.4g} and x = {branch.reactance:.4g} per unit{shift}"
