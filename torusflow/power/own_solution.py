"""Checking how a file was read against the solution that the file itself holds."""

import dataclasses
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.doubts import Doubt
from torusflow.model.network import Network
from torusflow.power.ac_flow import AcFlow, AcState
from torusflow.power.checking import running_part
from torusflow.power.conversion import grid_network
from torusflow.power.dc_flow import DcFlow
from torusflow.power.grid import PQ, Grid, OwnSolution

# Degrees across a branch: up to the first is a match, and past the second a difference that matters.
MATCH, MATTERS = 0.05, 0.25
# A misreading upsets the balance of a few buses. A solution of other data upsets more than this share.
MOST_UPSET = 0.1
# A mismatch counts from this share of the power through its bus, beyond what rounding explains.
LEAST_MISMATCH = 0.005
OUTDATED = "The file's stored solution does not fit its data, as after a change, so it checks nothing."


class Check(NamedTuple):
    note: str = ""
    doubt: Doubt | None = None


def checked_grid_network(grid: Grid) -> Network:
    """The network of a grid from a file or another tool, with what its own solution says of the reading."""
    network = grid_network(grid)
    with np.errstate(all="ignore"):
        note, doubt = check(running_part(grid))
    if doubt:
        return network.replace(doubts=(*network.doubts, doubt), notes=network.notes)
    return network.replace(notes=(note, *network.notes)) if note else network


def check(grid: Grid) -> Check:
    """`grid` is a running part. Without a solution of its own, its bus table may hold one."""
    own = grid.own_solution or OwnSolution.of_buses(grid.buses, is_plain=True)
    if own.is_outdated:
        return Check(OUTDATED)
    if not grid.branches:
        return Check()
    return _check_flows(grid, own) if own.flows else _Voltages(grid, own).check()


def _check_flows(grid: Grid, own: OwnSolution) -> Check:
    flow = DcFlow.of(grid, grid.references)
    reactances = np.array([branch.lossless_reactance or branch.reactance for branch in grid.branches])
    flow = dataclasses.replace(
        flow, susceptances=1 / np.where(reactances, reactances, 1e-9) / grid.on_branches("tap")
    )
    p = grid.injections() - grid.at_buses("conductance") / grid.base_mva
    ours: dict[tuple[str, str], float] = defaultdict(float)
    for branch, value in zip(grid.branches, flow.flows(flow.angles(p)).tolist(), strict=True):
        ours[branch.source, branch.target] += value * grid.base_mva
    largest = max(map(abs, own.flows.values()))
    # PyPSA leaves a series that is zero throughout out of its files.
    gaps = {ends: abs(ours[ends] - own.flows.get(ends, 0)) for ends in (*ours, *own.flows)}
    worst = max(gaps, key=gaps.__getitem__)
    if not largest or not np.isfinite(gaps[worst]):
        return Check()
    if gaps[worst] <= 0.01 * largest:
        return Check(f"This reading matches the file's own linear flows to {_rounded_up(gaps[worst])} MW.")
    return Check(
        doubt=Doubt(
            f"This reading contradicts the file's own flows, most on the line {'–'.join(worst)}: "
            f"{ours[worst]:.4g} MW for the file's {own.flows.get(worst, 0):.4g}. A line, "
            "a shift or a component "
            "may be read otherwise than it is meant, or was changed after the solve. Solve and save it again."
        )
    )


def _rounded_up(gap: float) -> str:
    """To one digit, and to no less than 0.001."""
    step = 10 ** np.floor(np.log10(max(gap, 0.001)))
    return f"{np.ceil(max(gap, 0.001) / step - 1e-9) * step:.1g}"


def _rounding(values: Floats) -> float:
    """Half a unit of the last decimal place that most of these values were written with."""
    uneven = values[values != np.round(values)]
    places = (d for d in range(1, 9) if np.mean(np.abs(uneven - uneven.round(d)) < 1e-11) >= 0.9)
    return 0.5 * 10.0 ** -next(places, 8) if len(uneven) else 0.0


class _Voltages:
    """A comparison with stored voltages. A magnitude or an angle that the file lacks is NaN."""

    def __init__(self, grid: Grid, own: OwnSolution) -> None:
        self.grid, self.own, self.held, self.p = grid, own, grid.held, grid.injections()
        stored = np.array([own.voltages.get(bus.id, (np.nan, np.nan)) for bus in grid.buses], dtype=float)
        self.magnitudes, self.degrees = stored.T
        self.shifts = np.radians(grid.on_branches("shift"))
        self.flow = DcFlow.of(grid, self.held)

    def check(self) -> Check:
        sources, targets = self.grid.ends
        across = np.nan_to_num(self.degrees[sources] - self.degrees[targets])
        free = np.setdiff1d(np.flatnonzero(np.isfinite(self.degrees)), self.held)
        if (
            not across.any()
            or len(set(self.degrees[free])) < min(2, len(free))
            or not self.degrees[free].any()
        ):
            return Check()
        drawn = self.grid.at_buses("conductance") / self.grid.base_mva
        start = np.radians(np.nan_to_num(self.degrees))
        linear = self.flow.angles(self.p - drawn, start[self.held])
        ours = self._ac_state(self.grid, linear)
        gap, linear_gap = self._gap(np.angle(ours.voltages)) if ours else np.inf, self._gap(linear)
        if min(gap, linear_gap) <= MATCH:
            kind = "solution" if gap <= linear_gap else "linear (DC) solution"
            return Check(
                f"This reading matches the file's own {kind} to {_rounded_up(min(gap, linear_gap))}°."
            )
        filled = np.angle(ours.voltages) if ours else linear
        angles = np.where(np.isfinite(self.degrees), start, filled)
        upset = self._upset_ac(angles, ours)
        upset_linear = self._upset(self.flow.outflow(angles) - self.p + drawn, angles, 0.0)
        if np.count_nonzero(upset_linear) < np.count_nonzero(upset) or np.isnan(self.magnitudes).all():
            return self._misfit(upset_linear, linear_gap) if upset_linear.any() else Check()
        return self._misfit(upset, gap) if upset.any() else self._other_set_points(gap, linear)

    def _ac_state(self, grid: Grid, linear: Floats) -> AcState | None:
        known = np.isfinite(self.degrees) & np.isfinite(self.magnitudes)
        flow = AcFlow(grid, self.p, self.held, None)
        # The stored state leads to its own cell, also if it winds.
        starts = [self.magnitudes * np.exp(1j * np.radians(self.degrees))] if known.all() else []
        starts.append(grid.set_voltages * np.exp(1j * linear))
        return next(filter(None, map(flow.solve, starts)), None)

    def _gap(self, angles: Floats) -> float:
        """The largest difference across a branch, in degrees. A solve may have left the shifts out."""
        sources, targets = self.grid.ends
        differences = np.radians(self.degrees) - angles
        across = differences[sources] - differences[targets]
        known = np.isfinite(self.degrees[sources] + self.degrees[targets])
        gaps = (np.abs(np.angle(np.exp(1j * (across + extra)[known]))).max() for extra in (0, self.shifts))
        return float(np.nan_to_num(np.degrees(min(gaps)), nan=np.inf))

    def _upset_ac(self, angles: Floats, ours: AcState | None) -> np.ndarray:
        filled = np.abs(ours.voltages) if ours else self.grid.set_voltages
        voltages = np.where(np.isfinite(self.magnitudes), self.magnitudes, filled) * np.exp(1j * angles)
        flow = AcFlow(self.grid, self.p, self.held, None)
        power = voltages * np.conj(flow.matrix @ voltages)
        reactive = np.where(self.grid.at_buses("kind") == PQ, power.imag - flow.q, 0)
        return self._upset(power.real - self.p + 1j * reactive, angles, _rounding(self.magnitudes))

    def _upset(self, mismatch: np.ndarray, angles: Floats, rounding: float) -> np.ndarray:
        """The mismatches that count, and zero at the other buses."""
        ends, size = np.concatenate(self.grid.ends), len(self.grid.buses)
        stiffness = np.bincount(ends, np.tile(np.abs(self.flow.susceptances), 2), size)
        across = np.angle(np.exp(1j * self.flow.flows(angles) / self.flow.susceptances))
        through = np.bincount(ends, np.tile(np.abs(self.flow.susceptances * across), 2), size)
        allowed = 2 * stiffness * (rounding + np.radians(_rounding(self.degrees))) + LEAST_MISMATCH * through
        counts = np.abs(mismatch) > allowed + 1e-4 * through.mean()
        counts[self.held] = False
        return np.where(counts, mismatch, 0)

    def _other_set_points(self, gap: float, linear: Floats) -> Check:
        """The stored state balances every bus, so it only differs in the voltages of generators."""
        grid = self.grid
        moved = np.nan_to_num(np.abs(self.magnitudes - grid.set_voltages)) * (grid.at_buses("kind") != PQ)
        if gap <= MATTERS or moved.max() < 1e-3:
            return Check("The file's own solution balances every bus of this reading.")
        worst = int(moved.argmax())
        text = (
            f"bus {grid.buses[worst].id} has {self.magnitudes[worst]:.4g} per unit there, "
            "and its set point of "
            f"{grid.set_voltages[worst]:.4g} here"
        )
        limited = self._ac_state(dataclasses.replace(grid, q_limits=True), linear)
        if limited and self._gap(np.angle(limited.voltages)) <= MATTERS:
            cause = "It was solved with the generators' reactive limits, and matches when they are applied"
        else:
            cause = "Its generators were at reactive limits, or their set points have changed since"
        size = f"by up to {gap:.2g}° across a branch" if np.isfinite(gap) else "from this reading"
        return Check(doubt=Doubt(f"The file's own solution differs {size}: {text}. {cause}.", "caution"))

    def _misfit(self, upset: np.ndarray, gap: float) -> Check:
        grid, count = self.grid, np.count_nonzero(upset)
        worst, checked = int(np.abs(upset).argmax()), len(grid.buses) - len(self.held)
        sources, targets = grid.ends
        # A wrong branch takes from one end what it gives to the other.
        pairs = np.flatnonzero(
            ((sources == worst) | (targets == worst))
            & (np.abs((upset[sources] + upset[targets]).real) < 0.3 * abs(upset[worst].real))
        )
        is_local = count <= max(2, MOST_UPSET * checked) and (count < checked or len(pairs) > 0)
        # A shifter's control moves it during a solve, and public cases store its angle from before.
        is_changed = not len(pairs) or self.shifts[pairs].any()
        if not is_local or (self.own.is_plain and is_changed):
            return Check(OUTDATED)
        if gap <= MATTERS:
            return Check(f"This reading is within {_rounded_up(gap)}° of the file's own solution.")
        power = upset[worst] * grid.base_mva
        amount = f"{abs(power.real):.4g} MW" + f" and {abs(power.imag):.4g} Mvar" * bool(power.imag)
        if len(pairs):
            where, cause = f"the line {grid.branches[pairs[0]].name}", "Its impedance, tap, shift or status"
        else:
            where, cause = f"bus {grid.buses[worst].id}", "A load, generator, shunt or converter there"
        return Check(
            doubt=Doubt(
                f"This reading contradicts the file's own solution, most at {where}, by {amount}. "
                f"{cause} may "
                "be read otherwise than it is meant, or was changed after the solve. Check it in the file."
            )
        )
