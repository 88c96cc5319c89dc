"""The one conversion from a grid to a network with fixed voltages."""

import cmath
import math
from collections import defaultdict
from typing import Any

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.doubts import Doubt
from torusflow.model.elements import Edge, Node
from torusflow.model.limits import MAX_LABEL_LENGTH
from torusflow.model.network import Network
from torusflow.model.text import listed
from torusflow.power.ac_flow import AcFlow, AcState
from torusflow.power.checking import branch_count, running_part
from torusflow.power.dc_flow import DcFlow
from torusflow.power.elimination import Circuit
from torusflow.power.grid import REFERENCE, Bus, Grid
from torusflow.power.repair import repair
from torusflow.power.stored_case import stored
from torusflow.power.two_ports import TwoPort, in_parallel, max_angle, two_ports


def grid_network(grid: Grid, case: dict[str, Any] | None = None) -> Network:
    """The lossless network of a grid. It keeps the grid's data, or else `case`, which names them."""
    grid = running_part(grid)
    conversion = Conversion(grid)
    nodes, edges = conversion.nodes, conversion.edges
    return Network(
        nodes,
        edges,
        name=grid.name,
        balance="slack",
        slack=conversion.slack,
        base_mva=grid.base_mva,
        notes=(*grid.notes, *conversion.notes),
        doubts=(*map(Doubt, grid.doubts), *conversion.doubts),
        case=case or stored(grid, {node.id for node in nodes}),
    )


class Conversion:
    """The nodes and edges of a grid's running part, and how they came about.

    shares: with losses, each bus's part of the imbalance; None leaves it to the reference buses.
    p: what each bus's generators and demand inject. voltages: the fixed ones. ports: one for each edge.
    """

    def __init__(self, grid: Grid, losses: bool = False, shares: Floats | None = None) -> None:
        self.grid, self.losses = grid, losses
        self.notes: list[str] = []
        self.doubts: list[Doubt] = []
        self._held = grid.held
        self.p = self._dispatch()
        self._state = self._operating_state(shares) if losses else None
        self.voltages = self._voltages()
        self.ports, self._shunts = self._reduced(self._merged(two_ports(grid, losses)))
        self.nodes = self._nodes()
        self.edges = self._edges()
        self.slack = tuple(grid.buses[i].id for i in self._held.tolist() if grid.buses[i].kind == REFERENCE)
        self._note_limits()

    def _dispatch(self) -> Floats:
        """Outputs as given, but for a reference bus that has none, or that shares its island with another."""
        grid = self.grid
        p = grid.injections()
        further = np.setdiff1d(self._held, grid.references)
        unstated = [grid.index[generator.bus] for generator in grid.generators if generator.output is None]
        drawn = grid.at_buses("conductance") * grid.set_voltages**2 / grid.base_mva
        if len(further):
            flow = DcFlow.of(grid, self._held)
            angles = flow.angles(p - drawn, np.radians(grid.at_buses("angle"))[self._held])
            if np.isfinite(angles).all():
                p[further] = (flow.outflow(angles) + drawn)[further]
            self.notes.append(
                "An island has several reference buses. The first is its slack, and each other one supplies "
                f"what holds it at its stated angle: {listed(grid.buses[i].id for i in further.tolist())}."
            )
        takers = np.intersect1d(grid.references, unstated).astype(np.intp)
        p[takers] -= np.bincount(grid.islands, p - drawn)[grid.islands[takers]]
        return p

    def _operating_state(self, shares: Floats | None) -> AcState | None:
        held = self._held if shares is None else self.grid.references
        state = AcFlow(self.grid, self.p, held, shares).operating_state()
        if state:
            further = np.setdiff1d(held, self.grid.references)
            self.p[further] = state.injections[further]
        return state

    def _voltages(self) -> Floats:
        grid = self.grid
        if self._state:
            self.notes.append(
                "Took the losses into account, with every voltage fixed at that of the case's AC power flow."
            )
            return np.abs(self._state.voltages)
        source = "the bus table" + ("" if grid.table_voltages else " and the generators' set points")
        if self.losses:
            text = (
                f"The case's AC power flow did not converge, so the losses rest on the voltages of {source}."
            )
            self.notes.append(text)
            self.doubts.append(Doubt(text, "caution"))
        else:
            self.notes.append(
                f"Assumed no losses and the voltages of {source}: weight = Vi·Vj/(x·tap), "
                f"p = (Pg − Pd − Gs·V²)/{grid.base_mva:g} MVA."
            )
        return grid.at_buses("voltage") if grid.table_voltages else grid.set_voltages

    def _merged(self, ports: list[TwoPort]) -> list[TwoPort]:
        groups = defaultdict(list)
        for port in ports:
            groups[port.key].append(port)
        if parallel := [group[0].name for group in groups.values() if len(group) > 1]:
            self.notes.append(f"Merged parallel branches by adding their weights: {listed(parallel, 10)}.")
        merged = [in_parallel(group) for group in groups.values()]
        pairs = zip(merged, groups.values(), strict=True)
        if outweighed := [port.name for port, group in pairs if port.sound > all(p.sound for p in group)]:
            self.notes.append(
                f"A parallel branch outweighs the negative reactance on {listed(outweighed, 10)}, "
                "so no flow changes."
            )
        return merged

    def _reduced(self, ports: list[TwoPort]) -> tuple[list[TwoPort], dict[str, complex]]:
        """The two-ports, and the admittance to ground of each bus that is left."""
        grid = self.grid
        shunts = grid.at_buses("conductance") + 0j
        if self.losses:
            # At a fixed voltage, a reactive demand is one more admittance.
            susceptances = grid.at_buses("susceptance") - grid.at_buses("reactive_demand") / self.voltages**2
            shunts += grid.at_buses("loss_conductance") + 1j * susceptances
        by_bus = dict(zip(grid.index, (shunts / grid.base_mva).tolist(), strict=True))
        if all(port.sound for port in ports):
            return ports, by_bus
        busy = {generator.bus for generator in grid.generators} | {grid.buses[i].id for i in self._held}
        circuit = Circuit(
            ports, by_bus, {b.id for b in grid.buses if not b.demand and not b.conductance} - busy
        )
        circuit.reduce()
        if circuit.steps:
            self.notes.append(
                "Merged each negative or zero reactance with its neighbours where that changes no flow: "
                f"{listed((step.text for step in circuit.steps), 10)}."
            )
        gone = {step.bus for step in circuit.steps}
        return circuit.ports, {bus: shunt for bus, shunt in circuit.shunts.items() if bus not in gone}

    def _nodes(self) -> tuple[Node, ...]:
        grid = self.grid
        sizes = grid.generated("size") / grid.base_mva
        return tuple(
            Node(
                bus.id,
                p - self._shunts[bus.id].real * voltage**2,
                *bus.place,
                name=_name(bus),
                generator_size=size,
            )
            for bus, p, voltage, size in zip(
                grid.buses, self.p.tolist(), self.voltages.tolist(), sizes.tolist(), strict=True
            )
            if bus.id in self._shunts
        )

    def _edges(self) -> tuple[Edge, ...]:
        unsound = [i for i, port in enumerate(self.ports) if not port.sound or self._is_past_its_peak(port)]
        if not unsound:
            return tuple(map(self._edge, self.ports))
        index = {node.id: position for position, node in enumerate(self.nodes)}
        held = np.array([index[self.grid.buses[i].id] for i in self.grid.references], dtype=np.intp)
        p = np.array([node.p for node in self.nodes])
        mended = repair(self.ports, unsound, index, p, held, self.grid.base_mva)
        text = mended.text + " Each is set to keep the angle and the flows of the AC state." * bool(
            self._state
        )
        if mended.large:
            text += " The solutions may be far from the real grid's."
            self.doubts.append(Doubt(text))
        self.notes.append(text)
        for i in unsound:
            self.ports[i] = self.ports[i]._replace(rows=())
        return tuple(
            self._stand_in(port, mended.susceptances[i], i in mended.shorted)
            if i in mended.susceptances
            else self._edge(port)
            for i, port in enumerate(self.ports)
        )

    def _ac_voltages(self, port: TwoPort, state: AcState) -> tuple[complex, complex]:
        source, target = (complex(state.voltages[self.grid.index[bus]]) for bus in port[:2])
        return source, target

    def _ac_angle(self, port: TwoPort, state: AcState) -> float:
        source, target = self._ac_voltages(port, state)
        return cmath.phase(source / target * cmath.exp(-1j * port.shift))

    def _is_past_its_peak(self, port: TwoPort) -> bool:
        """Whether a branch is so near to a pure resistance that the AC state lies beyond its reach."""
        reach = math.pi / 2 - abs(port.lag)
        return bool(self._state and reach < 0.1 and abs(self._ac_angle(port, self._state)) > 0.9 * reach)

    def _edge(self, port: TwoPort) -> Edge:
        source, target = (float(self.voltages[self.grid.index[bus]]) for bus in port[:2])
        weight = source * target * abs(port.series)
        if not self.losses:
            return _limited_edge(port, weight, shift=port.shift)
        constant = weight * math.sin(port.lag)
        offsets = (port.at_source.real * source**2 - constant, port.at_target.real * target**2 - constant)
        leaving, arriving = (offset if abs(offset) > 1e-15 * weight else 0.0 for offset in offsets)
        return _limited_edge(
            port, weight, shift=port.shift, lag=port.lag, source_offset=leaving, target_offset=arriving
        )

    def _stand_in(self, port: TwoPort, susceptance: float, shorted: bool) -> Edge:
        """The edge of a repaired two-port. Where the AC state is known, it remains a solution."""
        weight = susceptance * math.prod(float(self.voltages[self.grid.index[bus]]) for bus in port[:2])
        if not self._state:
            return _limited_edge(port, weight, shift=port.shift)
        angle = self._ac_angle(port, self._state)
        leaving, arriving = port.powers(*self._ac_voltages(port, self._state))
        flow = max(-weight / 2, min(weight / 2, leaving)) if shorted else weight * math.sin(angle)
        shift = port.shift + (angle - math.asin(flow / weight) if shorted else 0.0)
        return _limited_edge(
            port, weight, shift=shift, source_offset=leaving - flow, target_offset=arriving + flow
        )

    def _note_limits(self) -> None:
        if shifted := [f"{b.name} ({b.shift:g}°)" for b in self.grid.branches if b.shift]:
            self.notes.append(f"Kept the phase shift of {branch_count(len(shifted))}: {listed(shifted, 10)}.")
        limited = [branch for branch in self.grid.branches if max_angle(branch) < math.inf]
        if limited:
            least, most = (math.degrees(pick(map(max_angle, limited))) for pick in (min, max))
            span = f"{least:.3g}°" + (f" to {most:.3g}°" if most > 1.001 * least else "")
            self.notes.append(f"Kept the angle limits of {branch_count(len(limited))} ({span}), besides γ.")
        if uneven := [b.name for b in limited if abs(b.angle_min + b.angle_max - 2 * b.shift) > 1e-6]:
            self.notes.append(
                "Where an angle limit differs between the two directions, took the wider one for both: "
                f"{listed(uneven)}."
            )


def _name(bus: Bus) -> str:
    """Old formats pad a name with blanks or zero bytes."""
    words = "".join(letter if letter.isprintable() else " " for letter in bus.name).split()
    return "" if bus.name == bus.id else " ".join(words)[:MAX_LABEL_LENGTH]


def _limited_edge(port: TwoPort, weight: float, **fields: float) -> Edge:
    rating = port.rating if 0 < port.rating < 1e15 else None
    limit = port.max_angle if port.max_angle < math.pi / 2 else None
    return Edge(port.source, port.target, weight, rating=rating, max_angle=limit, **fields)
