"""The units of a table's columns: those that it states, and those that have to be inferred."""

import math
from collections.abc import Mapping
from statistics import median

from torusflow.formats.importing.column_names import EDGES, FIELDS, UNKNOWN_UNIT, plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import Listing, Record, located
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

Factors = Mapping[str, float]

USUAL_BASE_MVA = 100.0
MEGAWATTS = {"MW": 1.0, "MVA": 1.0, "MVAr": 1.0, "kW": 1e-3, "kVA": 1e-3, "kVAr": 1e-3, "GW": 1e3, "W": 1e-6}
OHMS = ("ohm", "ohm/km", "ohm/mile")
_KILOMETRES = {"km": 1.0, "m": 1e-3, "mile": 1.609344}
_RADIANS = {"rad": 1.0, "deg": math.pi / 180}


def check_known(listing: Listing, role: str, context: Context) -> None:
    """Refuse a unit that can't be converted, as it would scale the column by an unknown factor."""
    if listing.unit(role) == UNKNOWN_UNIT:
        name, units = listing.name(role), FIELDS[listing.kind][role].units
        raise InputError(
            f"The unit of {quoted(name)} is not one of {', '.join(units)}. Convert the {listing.noun}, or "
            f"name its unit with {context.how_to_map({name: f'{role}:{units[0]}'})}."
        )


def radians(listing: Listing, role: str, context: Context, *, is_own: bool = False) -> Factors:
    """Angles are in radians, but in degrees beside a reactance, as in every grid format."""
    check_known(listing, role, context)
    if role not in listing.columns or listing.unit(role) or is_own:
        return _RADIANS
    name, largest = listing.name(role), listing.largest(role)
    is_grid = "reactance" in listing.columns and role == "shift"
    too_large = {"shift": 2 * math.pi + 0.01, "lag": math.pi / 2}.get(role, math.pi + 0.01)
    unit, other = ("deg", "rad") if is_grid else ("rad", "deg")
    fix = context.how_to_map({name: f"{role}:{other}"})
    if not is_grid and (largest > too_large or (largest and plain(name) == "angle")):
        raise InputError(
            f"{quoted(name)} has no unit and reaches {largest:g}. If that is a {role.replace('_', ' ')} in "
            f"degrees, use {fix}; to leave it out, use {context.how_to_map({name: 'ignore'})}."
        )
    took = f"Took {quoted(name)} as the {role.replace('_', ' ')} in {'degrees' if is_grid else 'radians'}."
    if is_grid and 0 < largest <= math.pi:
        context.caution(f"{took} If it is in radians, use {fix}.")
    elif largest:
        context.assumptions.append(took)
    listing.inferred_units[role] = unit
    return {**_RADIANS, "": _RADIANS[unit]}


def impedance_unit(listing: Listing, context: Context) -> str:
    """The reactance's unit, or "" if nothing tells it."""
    check_known(listing, "reactance", context)
    if unit := listing.unit("reactance"):
        return unit
    if "source" in listing.columns and plain(listing.name("source")) == "bus0":
        # PyPSA's layout, which GridKit shares.
        return "own-pu" if any(word in listing.label.casefold() for word in ("transf", "trafo")) else "ohm"
    return "ohm" if context.choices.base_kv else ""


class Impedances:
    """A table's reactances and resistances, as totals for whole edges."""

    def __init__(self, listing: Listing, context: Context) -> None:
        self.listing, self.unit = listing, impedance_unit(listing, context)
        self.roles = ["reactance"]
        listing.inferred_units |= dict.fromkeys(("reactance", "resistance"), self.unit)
        self._kilometres = _KILOMETRES
        name = listing.name("reactance")
        if self.unit.startswith("own"):
            self.roles.append("rating")
            if "rating" not in listing.columns:
                raise InputError(
                    f"{quoted(name)} is relative to each edge's rating. Add a {listing.noun} 'rating'."
                )
        # A column "parallel" goes with values per length. With totals it counts only if the user says so.
        is_chosen = "circuits" in listing.columns and listing.name("circuits") in listing.chosen
        self.roles += ["circuits"] * (is_chosen or "/" in self.unit)
        if "/" in self.unit:
            self.roles.append("length")
            self._prepare_lengths(name, context)

    def _prepare_lengths(self, name: str, context: Context) -> None:
        listing = self.listing
        if "length" not in listing.columns:
            raise InputError(
                f"{quoted(name)} is per unit of length, and no {listing.noun} gives the lengths. Add one "
                f"named 'length', or use {context.how_to_map({'NAME': 'length:km'})}."
            )
        check_known(listing, "length", context)
        length, own = listing.name("length"), self.unit.partition("/")[2]
        self._kilometres = {**_KILOMETRES, "": _KILOMETRES[own]}
        circuits = f" / {quoted(listing.name('circuits'))}" if "circuits" in listing.columns else ""
        context.assumptions.append(
            f"Took x = {quoted(name)} × {quoted(length)}{circuits}, with lengths in "
            f"{listing.unit('length') or own}."
        )
        if not listing.unit("length") and (longest := listing.largest("length")) > 2000:
            context.warn(
                f"{quoted(length)} has no unit and reaches {longest:g}, which is long for {own}. If it is in "
                f"metres, use {context.how_to_map({length: 'length:m'})}."
            )

    def unit_of(self, role: str) -> str:
        """A resistance without a unit has that of the reactance, but is no value per length."""
        unit = self.listing.unit(role)
        if role == "reactance" or unit in ("", UNKNOWN_UNIT):
            return self.unit if role == "reactance" else self.unit.partition("/")[0]
        return unit

    def total(self, record: Record, role: str) -> float | None:
        """In ohms, or per unit on the system's base or on the edge's own rating."""
        value, unit = self.listing.value(record, role), self.unit_of(role)
        if value is None:
            return None
        circuits = self.listing.value(record, "circuits") if "circuits" in self.roles else None
        if circuits is not None and circuits <= 0:
            raise InputError(f"It has {circuits:g} circuits. Give more than 0, or remove the edge.")
        if "/" in unit:
            if (length := self.listing.value(record, "length", self._kilometres)) is None:
                raise InputError("It has no length. Fill it in, or remove the edge.")
            value *= length / _KILOMETRES[unit.partition("/")[2]]
        return value / (circuits or 1) / (100 if unit.endswith("percent") else 1)

    def missing(self, context: Context) -> InputError:
        """The error for an edge without a reactance. Open grid data often has only its length."""
        listing, other = self.listing, ""
        if "length" in listing.columns:
            fix = context.how_to_map({listing.name("length"): "reactance:pu"})
            other = f" To weigh every edge by 1/length instead, use {fix}."
        return InputError(f"The reactance is empty. Fill it in, or remove the edge.{other}")

    def typical(self) -> float:
        sizes = []
        for record in self.listing.records[:1000]:
            with located(self.listing.place(record)):
                sizes.append(abs(self.listing.value(record, "reactance") or 0))
        return median(sizes) if sizes else 0.0


def kilovolts(listing: Listing, record: Record) -> float | None:
    """No grid runs at 2,000 kV, so a larger number without a unit is in volts."""
    name = listing.name("voltage") if "voltage" in listing.columns else ""
    if isinstance(text := record.values.get(name), str) and ";" in text:
        # OpenStreetMap lists every voltage of a tower or a substation.
        if listing.kind != EDGES:
            return None
        raise InputError(f"It has several voltages, {quoted(text)}. Give each its own row, or keep one.")
    value = listing.value(record, "voltage", {"V": 1e-3})
    if value and value >= 2000 and listing.unit("voltage") != "V":
        value /= 1000
    return value if value and value > 0 else None
