"""An edited grid as a MATPOWER case."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.power.ac_flow import AcFlow, impedances
from torusflow.power.attached_case import bus_shares, present_conversion
from torusflow.power.conversion import Conversion
from torusflow.power.dc_flow import DcFlow
from torusflow.power.grid import PV, REFERENCE, UNLIMITED, Branch, Generator, Grid

# pandapower needs a voltage level, which changes no per-unit value.
USUAL_KV = 100.0
_HEADINGS = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
}


def left_out(network: Network) -> str:
    remarks = ["A MATPOWER case holds the grid alone: no drawing, γ, costs or choice of losses."]
    if network.flux is not None:
        remarks.append("It has no magnetic field.")
    if network.load != 1 or network.balance not in (None, "slack"):
        remarks.append("The load scale and the balance rule are worked into its generation and demand.")
    if (network.case or {}).keys() & {"pypower", "table_voltages"}:
        remarks.append("Its lossless weights will rest on the generators' set points, and differ a little.")
    return " ".join(remarks)


def matpower_text(network: Network) -> str:
    """The network's case with its edits. Its AC power flow is the one that torusflow has."""
    if not network.case:
        raise InputError("Only a network that was read from a grid case can be saved as one. Choose JSON.")
    conversion = present_conversion(network)
    grid, load = conversion.grid, network.load
    numbers = _bus_numbers(grid)
    generated = _generation(network, conversion)
    tables = {
        "bus": _bus_rows(conversion, numbers, load),
        "gen": [
            _generator_row(grid, numbers, g, output, load) for g, output in _outputs(grid, generated, load)
        ],
        "branch": [_branch_row(numbers, branch) for branch in (*_solvable(grid), *grid.open_branches)],
    }
    title = re.sub(r"[^A-Za-z0-9]+", "_", network.name).strip("_")[:50]
    lines = [f"function mpc = {title if title[:1].isalpha() else f'case_{title}'}", "% Written by torusflow."]
    lines += [f"% {doubt}" for doubt in network.doubts]
    lines += ["mpc.version = '2';", f"mpc.baseMVA = {_number(grid.base_mva)};"]
    for name, rows in tables.items():
        body = ("\t" + "\t".join(map(_number, row)) + ";" for row in rows)
        lines += ["", "%\t" + _HEADINGS[name].replace(" ", "\t"), f"mpc.{name} = [", *body, "];"]
    own = {node.id: node.name for node in network.nodes}
    names = [own.get(bus.id) or bus.name or bus.id * (bus.id != str(numbers[bus.id])) for bus in grid.buses]
    if any(names):
        lines += ["", "mpc.bus_name = {", *("\t'" + name.replace("'", "''") + "';" for name in names), "};"]
    return "\n".join(lines) + "\n"


def _number(value: float) -> str:
    return "Inf" if value >= UNLIMITED else "-Inf" if value <= -UNLIMITED else f"{value + 0.0:.15g}"


def _bus_numbers(grid: Grid) -> dict[str, int]:
    """Ids that are whole numbers stay, and the others are numbered on from them."""
    kept = {bus.id: int(bus.id) for bus in grid.buses if re.fullmatch("[1-9][0-9]{0,8}", bus.id)}
    others = [bus.id for bus in grid.buses if bus.id not in kept]
    return kept | {name: number for number, name in enumerate(others, max(kept.values(), default=0) + 1)}


def _generation(network: Network, conversion: Conversion) -> Floats:
    """What each bus must generate, in MW, for the reference buses alone to give the network's flow."""
    grid, p = conversion.grid, network.load * conversion.p
    if (shares := bus_shares(network, grid)) is not None:
        state = AcFlow(grid, p, grid.references, shares, network.load).operating_state()
        p = state.injections if state else p - np.bincount(grid.islands, p)[grid.islands] * shares
    return p * grid.base_mva + network.load * grid.at_buses("demand")


def _outputs(grid: Grid, generated: Floats, load: float) -> Iterable[tuple[Generator, float]]:
    """The first generator at a bus takes what the others leave. A bus with none gets one if it must give."""
    rest = generated - load * grid.generated("output")
    for generator in grid.generators:
        place = grid.index[generator.bus]
        yield generator, load * (generator.output or 0) + (rest[place] if abs(rest[place]) > 1e-9 else 0)
        rest[place] = 0
    needs_one = (np.abs(rest) > 1e-9) | np.isin(np.arange(len(rest)), grid.references)
    running = {generator.bus for generator in grid.generators}
    for place in np.flatnonzero(needs_one).tolist():
        if grid.buses[place].id not in running:
            yield Generator(grid.buses[place].id, min_reactive=0, max_reactive=0), rest[place]


def _bus_rows(conversion: Conversion, numbers: dict[str, int], load: float) -> list[Sequence[float]]:
    grid, (sources, targets) = conversion.grid, conversion.grid.ends
    # MATPOWER's branches have no conductance to ground, so it moves to their buses.
    half, size = grid.on_branches("conductance") * grid.base_mva / 2, len(grid.buses)
    moved = np.bincount(sources, half / grid.on_branches("tap") ** 2, size) + np.bincount(targets, half, size)
    # The linear flow's angles are a sound start after any edit, and pass for no solution.
    angles = np.degrees(
        DcFlow.of(grid, grid.references).angles(load * conversion.p, np.zeros(len(grid.references)))
    )
    kinds = np.minimum(grid.at_buses("kind"), PV)
    kinds[grid.references] = REFERENCE
    return [
        (
            *(numbers[bus.id], kind, load * bus.demand, load * bus.reactive_demand),
            *(bus.conductance + bus.loss_conductance + extra, bus.susceptance, 1, bus.voltage, angle),
            *(bus.base_kv or USUAL_KV, 1, bus.max_voltage or 0, bus.min_voltage or 0),
        )
        for bus, kind, extra, angle in zip(
            grid.buses, kinds, moved, np.nan_to_num(angles).round(6), strict=True
        )
    ]


def _generator_row(
    grid: Grid, numbers: dict[str, int], own: Generator, output: float, load: float
) -> Sequence[float]:
    place = grid.index[own.bus]
    most = UNLIMITED if own.max_reactive is None else own.max_reactive
    least = -UNLIMITED if own.min_reactive is None else own.min_reactive
    limits = most, least, grid.set_voltages[place], grid.base_mva, 1, own.size, own.min_output
    return numbers[own.bus], output, load * own.reactive_output, *limits


def _solvable(grid: Grid) -> Iterable[Branch]:
    for branch, z in zip(grid.branches, impedances(grid).tolist(), strict=True):
        yield branch._replace(resistance=z.real, reactance=z.imag)


def _branch_row(numbers: dict[str, int], b: Branch) -> Sequence[float]:
    ends, tap = (numbers[b.source], numbers[b.target]), b.tap if b.tap != 1 or b.shift else 0
    law = b.resistance, b.reactance, b.charging, b.rating, b.rating, b.rating, tap, b.shift
    return *ends, *law, b.in_service, b.angle_min, b.angle_max
