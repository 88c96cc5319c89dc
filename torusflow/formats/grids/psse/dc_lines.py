"""A two-terminal DC line's powers, by the equations of a six-pulse bridge."""

import math
from typing import NamedTuple

from torusflow.formats.grids.frames import Row
from torusflow.model.errors import InputError


class Terminal(NamedTuple):
    """The direct voltage in kV and the current in kA at one converter."""

    voltage: float
    current: float

    @property
    def power(self) -> float:
        return self.voltage * self.current


def terminals(row: Row) -> tuple[Terminal, Terminal]:
    """The rectifier and the inverter. The scheduled voltage holds at RCOMP ohms before the inverter."""
    wanted, voltage = row.number("setvl"), row.positive("vschd")
    resistance, compounding = row.number("rdc", 0), row.number("rcomp", 0)
    if row.number("mdc") == 2:
        current = abs(wanted) / 1000
    else:  # A positive power is the rectifier's, and a negative one the inverter's.
        square = voltage**2 + 4 * (resistance * (wanted > 0) - compounding) * abs(wanted)
        if square < 0:
            raise InputError(f"The DC line of the {row} can't carry its SETVL at its VSCHD. Check both.")
        current = 2 * abs(wanted) / (voltage + math.sqrt(square))
    inverter = voltage - compounding * current
    return Terminal(inverter + resistance * current, current), Terminal(inverter, current)


def converter_power(row: Row, end: str, terminal: Terminal, bus_voltage: float) -> complex:
    """The size of the active power on a converter's AC side, and the Mvar that it draws. `end` is r or i."""
    bridges, current = row.number(f"nb{end}", 1) or 1, terminal.current
    drop = 2 * bridges * row.number(f"rc{end}", 0) * current * (1 if end == "r" else -1)
    commutation = 3 / math.pi * bridges * row.number(f"xc{end}", 0) * current
    valves = row.number(f"ebas{end}", 0) * row.number(f"tr{end}", 1) / (row.number(f"tap{end}", 1) or 1)
    ideal = 3 * math.sqrt(2) / math.pi * bridges * valves * bus_voltage
    behind = terminal.voltage + drop + commutation
    # Where the saved tap doesn't fit the saved voltage, the tap would move until the angle is in its range.
    least, most = (math.radians(row.number(f"{name}{end}", d)) for name, d in (("anmn", 0), ("anmx", 90)))
    angle = math.acos(max(-1.0, min(1.0, behind / ideal))) if ideal > 0 else least
    angle = min(max(angle, least), max(least, most), math.radians(89))
    active = (terminal.voltage + drop) * current
    if behind <= 0:
        return complex(active)
    ended = math.acos(max(-1.0, min(1.0, math.cos(angle) * (1 - 2 * commutation / behind))))
    if ended - angle < 1e-6:
        return complex(active, active * math.tan(angle))
    lag = 2 * (ended - angle) + math.sin(2 * angle) - math.sin(2 * ended)
    return complex(active, active * lag / (math.cos(2 * angle) - math.cos(2 * ended)))
