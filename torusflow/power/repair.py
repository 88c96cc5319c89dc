"""The least change that makes a negative or zero reactance an edge, and what it does to the flows."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.text import listed
from torusflow.power.checking import branch_count
from torusflow.power.dc_flow import TINY_REACTANCE, DcFlow
from torusflow.power.two_ports import TwoPort

# A shorted branch gets this share of the grid's median reactance, and an opened one this share of its weight.
SHORT, OPEN = 1e-4, 1e-3
# A change of more than this share of the largest flow is a doubt.
LARGE_CHANGE = 0.05
MOST_PROBES = 500


class Repair(NamedTuple):
    """susceptances: the new one of each repaired two-port, by position. large: whether flows moved far."""

    susceptances: dict[int, float]
    shorted: set[int]
    text: str
    large: bool


def repair(
    ports: list[TwoPort], unsound: list[int], index: dict[str, int], p: Floats, held: Ints, base_mva: float
) -> Repair:
    """Short each unsound two-port, or all but open it, whichever moves the linear flows less."""
    sources, targets = np.array([(index[a], index[b]) for a, b, *_ in ports], dtype=np.intp).T
    reactances = np.array([(1 / (port.series or 1e-12j)).imag for port in ports])
    reactances[np.abs(reactances) < TINY_REACTANCE] = TINY_REACTANCE
    exact = DcFlow(len(p), sources, targets, 1 / reactances, np.array([port.shift for port in ports]), held)
    flows = exact.flows(exact.angles(p))
    sound = np.delete(np.abs(reactances), unsound)
    short = 1 / (SHORT * (np.median(sound) if len(sound) else 0.1))
    weak = [i for i in unsound[:MOST_PROBES] if _is_weak(exact, i)]

    def trial(opened: list[int]) -> tuple[float, int, list[int], Floats]:
        susceptances = exact.susceptances.copy()
        susceptances[unsound] = short
        susceptances[opened] = np.maximum(OPEN / np.abs(reactances[opened]), 1e-12)
        changed = dataclasses.replace(exact, susceptances=susceptances)
        moves = np.nan_to_num(np.abs(changed.flows(changed.angles(p)) - flows), nan=math.inf, posinf=math.inf)
        return float(moves.max()), int(moves.argmax()), opened, susceptances

    change, worst, opened, susceptances = min(map(trial, ([], weak) if weak else ([],)), key=lambda t: t[0])
    shorted = set(unsound) - set(opened)
    actions = [
        f"{verb} {listed((ports[i].name for i in sorted(chosen)), 10)}"
        for verb, chosen in (("shorted", shorted), ("all but opened", opened))
        if chosen
    ]
    text = (
        f"Repaired {branch_count(len(unsound))} whose reactance is negative or zero: {'; '.join(actions)}. "
    )
    largest = float(np.abs(flows).max())
    if math.isinf(change):
        text += "The reactances as given cancel, so the change in the flows can't be measured."
    else:
        text += (
            f"That moves the linear (DC) flows by up to {_megawatts(change * base_mva)}, "
            f"on {ports[worst].name}; the largest flow is {_megawatts(largest * base_mva)}."
        )
    large = not change <= LARGE_CHANGE * largest + 1e-12
    return Repair({i: float(susceptances[i]) for i in unsound}, shorted, text, large)


def _is_weak(flow: DcFlow, position: int) -> bool:
    """Whether the rest of the grid joins the branch's ends more strongly than it does itself."""
    source, target, own = flow.sources[position], flow.targets[position], flow.susceptances[position]
    probe = np.zeros(flow.size)
    probe[source], probe[target] = 1, -1
    angles = flow.response(probe)
    together = angles[source] - angles[target]
    return bool(abs(1 - own * together) > abs(own * together))


def _megawatts(value: float) -> str:
    return f"{value:,.0f} MW" if value >= 100 else f"{round(value, 6):.3g} MW"
