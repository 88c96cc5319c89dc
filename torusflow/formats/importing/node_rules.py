"""What every import does with its nodes: one set of values for each, from any number of tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from torusflow.formats.importing.column_names import GENERATORS, NODES, POWER_ROLES
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.edge_rules import in_service
from torusflow.formats.importing.geography import map_positions
from torusflow.formats.importing.listing import Listing, Record, located
from torusflow.formats.importing.units import Factors
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_LABEL_LENGTH
from torusflow.model.network import check_size
from torusflow.model.text import listed, quoted

# Each node's values by role.
NodeValues = dict[str, dict[str, Any]]

PLACE_ROLES = ("x", "y", "latitude", "longitude")
_SUMMED = (*POWER_ROLES, "generator_size", "reactive_demand", "reactive_supply", "conductance", "susceptance")
_SCALED = ("supply", "demand", "reactive_demand", "reactive_supply")


def has_power(listing: Listing) -> bool:
    return any(role in listing.columns for role in POWER_ROLES)


def node_values(
    listings: Sequence[Listing],
    roles: Sequence[str],
    power: Factors,
    context: Context,
    extra: Callable[[Listing, Record], Mapping[str, Any]] = lambda listing, record: {},
) -> NodeValues:
    """The numbers of these roles, the name, the position and what `extra` reads.

    Powers are multiplied by `power`, and those of several generators or loads at a node add up.
    """
    nodes: NodeValues = {}
    givers: dict[tuple[str, str], Listing] = {}
    for listing in listings:
        check_size(len({record.ids[0] for record in listing.records}), 0)
        for record in listing.records:
            nodes.setdefault(record.ids[0], {})
        own = _read(listing, [role for role in roles if role in listing.columns], power, context, extra)
        clashes = {
            giver: None
            for name, values in own.items()
            for role in values.keys() & POWER_ROLES
            for other in (POWER_ROLES if role == "p" else ("p", role))
            if values[role] and (giver := givers.get((name, other)))
        }
        first = next(iter(clashes), None)
        # A second table of nodes is rather another case than more of the same.
        is_skipped = first is not None and listing.kind == first.kind == NODES
        if first is not None:
            outcome = "only the first was read" if is_skipped else "they were added up"
            context.warn(
                f"Both {first.label} and {listing.label} give power at the same nodes, and {outcome}. "
                f"To leave one out, use {context.how_to_map({first.label: 'ignore'}, 'tables')}."
            )
        for name, values in own.items():
            for role, value in values.items():
                if role not in _SUMMED:
                    nodes[name].setdefault(role, value)
                elif not is_skipped:
                    nodes[name][role] = nodes[name].get(role, 0) + value
                    if value:
                        givers.setdefault((name, role), listing)
        _note_power(listing, own, context)
    _place_on_map(nodes, listings, context)
    return nodes


def _read(
    listing: Listing,
    roles: Sequence[str],
    power: Factors,
    context: Context,
    extra: Callable[[Listing, Record], Mapping[str, Any]],
) -> NodeValues:
    roles = [*roles, *(role for role in PLACE_ROLES if role in listing.columns)]
    noun = "generator" if listing.kind == GENERATORS else "load"
    may_repeat = listing.kind != NODES or (has_power(listing) and "p" not in listing.columns)
    own: NodeValues = {}
    repeated, doubled = [], []
    for record in listing.records if listing.kind == NODES else in_service(listing, noun, context):
        name = record.ids[0]
        with located(record.where):
            if name in own and not may_repeat:
                fix = context.how_to_map({listing.label: GENERATORS}, "tables")
                other = f"; or, to add its rows up, use {fix}" if record.where and has_power(listing) else ""
                raise InputError(f"The node id {quoted(name)} is repeated. Give each node its own id{other}.")
            scaling = listing.value(record, "scaling")
            values: dict[str, Any] = {
                role: value * (scaling if scaling is not None and role in _SCALED else 1)
                for role in roles
                if (value := listing.value(record, role, power if role in _SUMMED else None)) is not None
            }
            values |= extra(listing, record)
        if (label := listing.text(record, "name")) is not None:
            text = str(label)[:MAX_LABEL_LENGTH]
            values["name"] = (
                text
                if text.isprintable()
                else "".join(c if c.isprintable() or c == "\xa0" else " " for c in text)
            )
        if name in own:
            repeated.append(quoted(name))
            is_twice = values.get("demand") and values["demand"] == own[name].get("demand")
            doubled += [quoted(name)] if is_twice and "supply" in listing.columns else []
            values |= own[name] | {r: v + own[name].get(r, 0) for r, v in values.items() if r in _SUMMED}
        own[name] = values
    if repeated and has_power(listing):
        context.changes.append(f"Added up the rows of {listing.label} at {listed(dict.fromkeys(repeated))}.")
    if doubled:
        context.warn(
            f"The same demand stands in several rows for {listed(dict.fromkeys(doubled))}, and was counted "
            "each time. If it is one load, leave it in one row only."
        )
    return own


def _note_power(listing: Listing, own: NodeValues, context: Context) -> None:
    supply, demand = (
        [quoted(column.name) for column in listing.columns.get(role, ())] for role in ("supply", "demand")
    )
    if supply and demand:
        context.assumptions.append(f"Took p = {' − '.join([' + '.join(supply), *demand])}.")
    elif supply or demand:
        what = "supply" if supply else "demand"
        context.assumptions.append(f"Took {' + '.join(supply or demand)} in {listing.label} as {what}.")
    demands = [values["demand"] for values in own.values() if values.get("demand")]
    if demands and max(demands) < 0:
        name = listing.name("demand")
        context.warn(
            f"Every {quoted(name)} is negative, so these nodes supply power. If the sign already marks them "
            f"as loads, use {context.how_to_map({name: 'supply'})}."
        )


def _place_on_map(nodes: NodeValues, listings: Sequence[Listing], context: Context) -> None:
    """Turn latitudes and longitudes into positions. In a table of buses, x and y may be those."""
    if any({"x", "y", "voltage"} <= listing.columns.keys() for listing in listings):
        placed = [values for values in nodes.values() if "x" in values and "y" in values]
        if all(abs(v["x"]) <= 180 and abs(v["y"]) <= 90 and "latitude" not in v for v in placed):
            for values in placed:
                values |= {"longitude": values.pop("x"), "latitude": values.pop("y")}
    placed = [values for values in nodes.values() if "latitude" in values and "longitude" in values]
    if not placed:
        return
    if any(abs(values["latitude"]) > 90 or abs(values["longitude"]) > 360 for values in placed):
        context.remarks.append("Left out the latitudes and longitudes, as some are no degrees on Earth.")
        return
    xs, ys = map_positions([v["latitude"] for v in placed], [v["longitude"] for v in placed])
    for values in nodes.values():
        values.pop("x", None), values.pop("y", None)
    for values, x, y in zip(placed, xs, ys, strict=True):
        values |= {"x": x, "y": y}
    context.remarks.append("Placed the nodes by latitude and longitude, with north up.")


def injection(values: Mapping[str, Any]) -> float | None:
    """A node's p, or None if no table gives it any power."""
    if not values.keys() & POWER_ROLES:
        return None
    return float(values.get("p", 0) + values.get("supply", 0) - values.get("demand", 0))


def signed_powers(nodes: NodeValues) -> list[float]:
    """Every injection and supply, and every demand as a negative number."""
    return [
        sign * v.get(role, 0)
        for v in nodes.values()
        for role, sign in zip(POWER_ROLES, (1, 1, -1), strict=True)
    ]
