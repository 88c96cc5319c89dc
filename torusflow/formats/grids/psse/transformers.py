"""PSS/E's transformers, whose values come in any of several units."""

import math
from typing import Any

from torusflow.formats.grids.builder import GridBuilder, Section
from torusflow.formats.grids.frames import Row
from torusflow.model.errors import InputError
from torusflow.power.grid import Bus

# The winding that each status of a three-winding transformer takes out.
_OPEN_WINDING = {2: 2, 3: 3, 4: 1}


def add_transformer(grid: GridBuilder, row: Row, buses: list[str], star: str) -> None:
    """star: the id for the point between three windings."""
    status = row.number("stat", 1)
    ratios = [_ratio(row, side, grid.buses[bus].base_kv) for side, bus in enumerate(buses, 1)]
    running = [status != 0 and _OPEN_WINDING.get(int(status)) != side for side in (1, 2, 3)]
    if len(buses) == 2:
        section = Section(_impedance(row, "1_2", grid.base_mva) * ratios[1] ** 2)
        grid.add_branch(
            buses[0], buses[1], section, tap=ratios[0] / ratios[1], in_service=status != 0, **_winding(row, 1)
        )
    elif not status:
        grid.notes.append(f"Dropped the three-winding transformer {'–'.join(buses)}, out of service.")
    else:
        voltage, angle = row.number("vmstar", 1) or 1.0, row.number("anstar", 0)
        grid.add_bus(Bus(star, name=row.text("name"), voltage=voltage, angle=angle))
        between = [_impedance(row, pair, grid.base_mva) for pair in ("1_2", "2_3", "3_1")]
        for side, bus in enumerate(buses, 1):
            section = Section(sum(between) / 2 - between[side % 3])
            grid.add_branch(
                bus, star, section, tap=ratios[side - 1], in_service=running[side - 1], **_winding(row, side)
            )
    if running[0]:
        grid.ground(buses[0], _magnetising(row, grid.base_mva, grid.buses[buses[0]].base_kv))


def _winding(row: Row, side: int) -> dict[str, Any]:
    return {"shift": row.number(f"ang{side}", 0), "rating": row.number(f"wdg{side}rate1", 0)}


def _code(row: Row, name: str, codes: tuple[int, ...]) -> int:
    if (code := row.number(name, 1)) not in codes:
        raise InputError(f"The {name.upper()} of the {row} is {code:g}. Give one of {codes}.")
    return int(code)


def _ratio(row: Row, side: int, bus_kv: float) -> float:
    """A winding's voltage, per unit of its bus's."""
    code, nominal = _code(row, "cw", (1, 2, 3)), row.number(f"nomv{side}", 0)
    if code == 1 or (code == 3 and not nominal):
        return row.positive(f"windv{side}", 1)
    if bus_kv <= 0:
        raise InputError(f"The {row} gives a winding in kV, but its bus has no base voltage. Give it one.")
    kilovolts = (
        row.positive(f"windv{side}", bus_kv) if code == 2 else row.positive(f"windv{side}", 1) * nominal
    )
    return kilovolts / bus_kv


def _impedance(row: Row, pair: str, base_mva: float) -> complex:
    code, real, second = _code(row, "cz", (1, 2, 3)), row.number(f"r{pair}", 0), row.number(f"x{pair}")
    if code == 1:
        return complex(real, second)
    size = row.number(f"sbase{pair}", 0) or base_mva
    if code == 3:  # The load loss in watts, and the impedance's magnitude.
        real /= 1e6 * size
        second = math.copysign(math.sqrt(max(second**2 - real**2, 0)), second)
    return complex(real, second) * base_mva / size


def _magnetising(row: Row, base_mva: float, bus_kv: float) -> complex:
    first, second = row.number("mag1", 0), row.number("mag2", 0)
    if _code(row, "cm", (1, 2)) == 1:
        return complex(first, second)
    # The no-load loss in watts, and the exciting current on the first winding's base.
    real, size = first / 1e6 / base_mva, second * (row.number("sbase1_2", 0) or base_mva) / base_mva
    nominal = row.number("nomv1", 0)
    return complex(real, -math.sqrt(max(size**2 - real**2, 0))) * (
        (bus_kv / nominal) ** 2 if nominal and bus_kv else 1
    )
