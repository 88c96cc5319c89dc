"""pandapower's transformers as branches, by its T or its π model."""

import cmath
import math
from typing import NamedTuple

from torusflow.formats.grids.builder import Section
from torusflow.formats.grids.frames import Row
from torusflow.model.errors import InputError

SIDES = ("hv", "mv", "lv")


class Winding(NamedTuple):
    """A two-winding transformer. Its impedance and magnetising admittance are per unit on `size`.

    The phase of a rated voltage is the shift that its side gives.
    """

    size: float
    high: complex
    low: complex
    impedance: complex
    magnetising: complex
    leakage: complex = 0.5 + 0.5j

    def branch(
        self, high_kv: float, low_kv: float, base_mva: float, is_tee: bool
    ) -> tuple[Section, dict[str, float]]:
        """Its section and its tap and shift, between buses of these nominal voltages."""
        scale = (abs(self.low) / low_kv) ** 2 * base_mva / self.size
        z = self.impedance * scale
        first = complex(z.real * self.leakage.real, z.imag * self.leakage.imag)
        ratio = self.high / self.low * low_kv / high_kv
        shift = round(math.degrees(cmath.phase(ratio)), 12) + 0.0
        middle = self.magnetising / scale
        section = Section.of_tee(first, z - first, middle) if is_tee else Section(z, middle / 2, middle / 2)
        return section, {"tap": abs(ratio), "shift": shift}


def two_windings(row: Row) -> Winding:
    size = row.positive("sn_mva")
    voltages = {"hv": row.positive("vn_hv_kv") * _turned(row.number("shift_degree", 0))}
    voltages["lv"] = complex(row.positive("vn_lv_kv"))
    for changer in ("tap", "tap2"):
        if (side := row.text(f"{changer}_side")) in voltages:
            voltages[side] *= _tap(row, changer)
    shares = (row.number(f"leakage_{kind}_ratio_hv", 0.5) for kind in ("resistance", "reactance"))
    parts = (_impedance(row, ""), _magnetising(row, size), complex(*shares))
    return Winding(size * row.positive("parallel", 1), voltages["hv"], voltages["lv"], *parts)


def three_windings(row: Row) -> dict[str, Winding]:
    """The legs of its star. The star point stands at the high voltage, and only that leg points to it."""
    sizes = {side: row.positive(f"sn_{side}_mva") for side in SIDES}
    # Each short-circuit voltage is measured from its side to the next, on the smaller of their sizes.
    pairs = zip(SIDES, (*SIDES[1:], SIDES[0]), strict=True)
    between = {a: _impedance(row, f"_{a}") / min(sizes[a], sizes[b]) for a, b in pairs}
    legs = {}
    for side, opposite in zip(SIDES, ("mv", "lv", "hv"), strict=True):
        star, outer = complex(row.positive("vn_hv_kv")), complex(row.positive(f"vn_{side}_kv"))
        if row.text("tap_side") == side and row.flag("tap_at_star_point", False):
            star /= _tap(row, "tap")
        elif row.text("tap_side") == side:
            outer *= _tap(row, "tap")
        high, low = (outer, star) if side == "hv" else (star, outer)
        impedance = (sum(between.values()) / 2 - between[opposite]) * sizes[side]
        magnetising = _magnetising(row, sizes[side]) if side == row.text("loss_side", "hv") else 0j
        shift = _turned(row.number(f"shift_{side}_degree", 0))
        legs[side] = Winding(sizes[side], high * shift, low, impedance, magnetising)
    return legs


def _turned(degrees: float) -> complex:
    return cmath.exp(1j * math.radians(degrees))


def _tap(row: Row, changer: str) -> complex:
    """The factor by which a tap changer multiplies the voltage of its side."""
    if not row.has(f"{changer}_pos") or not row.has(f"{changer}_neutral"):
        return 1
    steps = row.number(f"{changer}_pos") - row.number(f"{changer}_neutral")
    step, degrees = row.number(f"{changer}_step_percent", 0) / 100, row.number(f"{changer}_step_degree", 0)
    kind = row.text(f"{changer}_changer_type")
    if f"{changer}_changer_type" not in row.cells:  # Before pandapower 3.
        kind = "Ideal" if row.flag(f"{changer}_phase_shifter", False) else "Ratio"
    if kind == "Ideal":
        return _turned(steps * degrees) if degrees else cmath.exp(2j * cmath.asin(steps * step / 2))
    return 1 + steps * step * _turned(degrees) if kind in ("Ratio", "Symmetrical") else 1


def _impedance(row: Row, side: str) -> complex:
    size, real = row.number(f"vk{side}_percent"), row.number(f"vkr{side}_percent", 0)
    if abs(real) > abs(size):
        raise InputError(
            f"The vkr{side}_percent of {row} is above its vk{side}_percent. Correct one of them."
        )
    return complex(real, math.copysign(math.sqrt(size**2 - real**2), size)) / 100


def _magnetising(row: Row, size: float) -> complex:
    iron, current = row.number("pfe_kw", 0) / 1000 / size, row.number("i0_percent", 0) / 100
    return complex(iron, -math.sqrt(max(current**2 - iron**2, 0)))
