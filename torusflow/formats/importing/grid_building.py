"""Tables of buses, branches, generators and loads, as a grid for the one grid conversion."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

from torusflow.formats.importing import plausibility
from torusflow.formats.importing.column_names import FIELDS, GENERATORS, NODES, POWER_ROLES, plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.edge_rules import EdgeRow, in_service, live_edges, without_mirrors
from torusflow.formats.importing.listing import Listing, Record, is_number, located
from torusflow.formats.importing.node_rules import NodeValues, has_power, node_values, signed_powers
from torusflow.formats.importing.units import (
    MEGAWATTS,
    OHMS,
    USUAL_BASE_MVA,
    Factors,
    Impedances,
    impedance_unit,
    kilovolts,
    radians,
)
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import listed, quoted
from torusflow.power.conversion import grid_network
from torusflow.power.grid import ISOLATED, PQ, PV, REFERENCE, Branch, Bus, Generator, Grid

# A power without a unit that is larger than this is in MW, and not per unit.
_MOST_PER_UNIT = 10
_BUS_TYPES = {
    "pq": PQ,
    "pv": PV,
    "ref": REFERENCE,
    "reference": REFERENCE,
    "slack": REFERENCE,
    "swing": REFERENCE,
}
_BUS_NUMBERS = (
    *POWER_ROLES,
    "generator_size",
    "reactive_demand",
    "reactive_supply",
    "conductance",
    "susceptance",
    "magnitude",
)
_ANGLES = ("shift", "max_angle", "angle_min", "angle_max")


def is_grid(draft: Draft, context: Context) -> bool:
    """Whether the draft has reactances, and something that ties them to megawatts."""
    if draft.base or draft.is_own or not draft.edges:
        return False
    if any(
        "reactance" not in table.columns or table.columns.keys() & {"function", "lag"}
        for table in draft.edges
    ):
        return False
    context.offered |= {"base_mva"}
    units = {impedance_unit(table, context) for table in draft.edges}
    is_in_watts = any(table.unit(role) in MEGAWATTS for table in draft.nodes for role in POWER_ROLES)
    if context.choices.base_mva or is_in_watts or any(table.kind != NODES for table in draft.nodes):
        return True
    if units & {*OHMS}:
        context.offered.add("base_kv")
        return bool(context.choices.base_kv) or any(
            "voltage" in t.columns for t in (*draft.edges, *draft.nodes)
        )
    if any(unit.startswith("own") for unit in units):
        return True
    if not any(map(has_power, draft.nodes)):
        return any(t.unit("rating") in MEGAWATTS or t.largest("rating") > _MOST_PER_UNIT for t in draft.edges)
    return any(
        table.columns.keys() & {"reactive_demand", "voltage"}
        or any(not table.unit(role) and table.largest(role) > _MOST_PER_UNIT for role in ("supply", "demand"))
        for table in draft.nodes
    )


def grid_of(draft: Draft, context: Context) -> Network:
    stated = context.choices.base_mva or draft.settings.pop("base_mva", None)
    base = stated or USUAL_BASE_MVA
    assumed: list[str] = []
    power = _megawatts(draft.nodes, POWER_ROLES, base, assumed, context)
    needs_voltage = any(impedance_unit(table, context) in OHMS for table in draft.edges)
    nodes = node_values(
        draft.nodes, _BUS_NUMBERS, power, context, lambda t, r: _bus_facts(t, r, needs_voltage)
    )
    context.powers = [megawatts / base for megawatts in signed_powers(nodes)]
    if unlisted := [name for name in draft.known_ids if name not in nodes]:
        where = listed(map(quoted, unlisted)) if nodes else "every node, as there is no table of buses"
        context.assumptions.append(f"Assumed p = 0 at {where}.")
        nodes |= {name: {} for name in unlisted}
    rows = [row for table in draft.edges for row in _branch_rows(table, nodes, base, assumed, context)]
    rows = without_mirrors(rows, "reactance", context, is_matrix=False)
    for table in draft.nodes:
        plausibility.check_node_columns(table, list(FIELDS[table.kind]), draft, context)
    per_unit = [t for t in draft.edges if impedance_unit(t, context) in ("", "pu", "percent")]
    if not stated and (
        per_unit or power[""] != 1 or any(t.unit(r) == "pu" for t in draft.nodes for r in POWER_ROLES)
    ):
        assumed.append(f"the base as {base:g} MVA (for another, use {context.how('base_mva', 100)})")
    if assumed:
        context.caution(f"The tables don't state all their units. Took {'; '.join(assumed)}.")
    grid = Grid(
        tuple(_buses(nodes, draft, context)),
        tuple(_generators(nodes)),
        tuple(Branch(row.source, row.target, **row.values) for row in rows),
        base_mva=base,
    )
    draft.settings.pop("base_mva", None)
    network = grid_network(grid).replace(**draft.settings)
    plausibility.check_network(network, draft, context, is_grid=True)
    return network


def _megawatts(
    tables: list[Listing], roles: tuple[str, ...], base: float, assumed: list[str], context: Context
) -> Factors:
    """Factors to MW. Numbers without a unit are in MW, unless they are all as small as per-unit ones."""
    bare = [(t, role) for t in tables for role in roles if role in t.columns and t.unit(role) in ("", "?")]
    largest = max((table.largest(role) for table, role in bare), default=0)
    is_case = any("voltage" in table.columns for table in tables)
    is_per_unit = 0 < largest <= _MOST_PER_UNIT and not is_case and not context.choices.base_mva
    if largest and not context.choices.base_mva and (is_per_unit or roles == POWER_ROLES):
        names = " and ".join(dict.fromkeys(quoted(table.name(role)) for table, role in bare[:4]))
        other = {bare[0][0].name(bare[0][1]): f"{bare[0][1]}:{'MW' if is_per_unit else 'pu'}"}
        assumed.append(
            f"{names} as {'per unit' if is_per_unit else 'MW'} (if not, use {context.how_to_map(other)})"
        )
    for table, role in bare:
        table.inferred_units[role] = "pu" if is_per_unit else "MW"
    return {**MEGAWATTS, "pu": base, "": base if is_per_unit else 1.0}


def _bus_facts(table: Listing, record: Record, needs_voltage: bool) -> Mapping[str, Any]:
    facts: dict[str, Any] = {
        "voltage": kilovolts(table, record) if needs_voltage else None,
        "angle": table.value(record, "angle", {"rad": 180 / math.pi}),
        "type": table.text(record, "type"),
        "has_generator": table.kind == GENERATORS or None,
    }
    if table.kind == GENERATORS:
        facts["set_point"] = table.value(record, "magnitude")
        facts["control"] = facts.pop("type")
    return {role: value for role, value in facts.items() if value is not None}


def _branch_rows(
    table: Listing, nodes: NodeValues, base: float, assumed: list[str], context: Context
) -> list[EdgeRow]:
    impedances = Impedances(table, context)
    name = table.name("reactance")
    table.inferred_units |= dict.fromkeys(("reactance", "resistance"), impedances.unit or "pu")
    if not impedances.unit and not context.choices.base_mva:
        if (typical := impedances.typical()) > 1:
            raise InputError(
                f"{quoted(name)} has no unit, and its values near {typical:g} are large for per unit. If "
                f"they are ohms, use {context.how_to_map({name: 'reactance:ohm'})}; if not, "
                f"{context.how_to_map({name: 'reactance:pu'})}."
            )
        assumed.append(
            f"{quoted(name)} as per unit (if not, use {context.how_to_map({name: 'reactance:ohm'})})"
        )
    elif impedances.unit and not table.unit("reactance"):
        words = "in ohms" if impedances.unit == "ohm" else "per unit on each transformer's rating"
        context.assumptions.append(f"Took {quoted(name)} in {table.label} as {words}.")
    ratings = _megawatts([table], ("rating",), base, assumed, context)
    angles = {role: radians(table, role, context) for role in _ANGLES if role in table.columns}
    rows = []
    for record in live_edges(table, context):
        row = EdgeRow(record.ids[0], record.ids[1], {}, record.where)
        with located(row.place):
            values = {role: table.value(record, role, factors) for role, factors in angles.items()}
            values = {role: None if angle is None else math.degrees(angle) for role, angle in values.items()}
            if (most := values.pop("max_angle", None)) is not None:
                values |= {"angle_min": -most, "angle_max": most}
            values |= {"rating": table.value(record, "rating", ratings), "tap": table.value(record, "tap")}
            values |= _per_unit(impedances, record, nodes, values["rating"], base, context)
        row.values = {role: value for role, value in values.items() if value is not None}
        rows.append(row)
    used = [
        *impedances.roles,
        *angles,
        "resistance",
        "charging",
        "tap",
        "rating",
        "status",
        "voltage",
        "leaves",
    ]
    plausibility.check_edge_columns(table, used, [], context)
    return rows


def _per_unit(
    impedances: Impedances,
    record: Record,
    nodes: NodeValues,
    rating: float | None,
    base: float,
    context: Context,
) -> dict[str, float | None]:
    table = impedances.listing

    def base_impedance(unit: str) -> float:
        if unit.startswith("own"):
            if not rating:
                raise InputError("Its reactance is relative to its rating, which is missing. Fill it in.")
            return rating / base
        if unit not in OHMS:
            return 1.0
        at_ends = (nodes[end].get("voltage") for end in record.ids)
        voltage = kilovolts(table, record) or next(filter(None, at_ends), context.choices.base_kv)
        if not voltage:
            raise InputError(
                f"{quoted(table.name('reactance'))} is in ohms, and needs a voltage before it can be set "
                f"against MW. Add the buses' voltages in kV, or use {context.how('base_kv', 380)}."
            )
        return voltage * voltage / base

    values: dict[str, float | None] = {}
    for role in ("reactance", "resistance"):
        total = impedances.total(record, role)
        values[role] = total and total / base_impedance(impedances.unit_of(role))
    if values["reactance"] is None:
        raise impedances.missing(context)
    if charging := table.value(record, "charging", {"half": 2}):
        is_siemens = table.unit("charging") == "S" or (
            table.unit("charging") != "pu" and impedances.unit in OHMS
        )
        values["charging"] = charging * base_impedance("ohm" if is_siemens else "pu")
    return values


def _buses(nodes: NodeValues, draft: Draft, context: Context) -> list[Bus]:
    off: set[str] = set()
    for table in (table for table in draft.nodes if table.kind == NODES):
        off |= {r.ids[0] for r in table.records} - {r.ids[0] for r in in_service(table, "node", context)}
    codes = Counter(str(v["type"]).removesuffix(".0") for v in nodes.values() if is_number(v.get("type")))
    # Textbooks also number the types in other ways, in which 3 is the common kind of bus.
    is_matpower = codes.keys() <= {*"1234"} and 0 < codes["3"] <= max(1, codes.total() // 4)
    if codes and not is_matpower:
        context.assumptions.append(
            "Left out the bus types, whose numbers are not MATPOWER's (3 for the slack)."
        )
    buses = []
    for name, values in nodes.items():
        kind = _BUS_TYPES.get(plain(str(values.get("type"))), PV if _supply(values) is not None else PQ)
        if is_matpower and is_number(values.get("type")):
            kind = int(str(values["type"])[0])
        if plain(str(values.get("control"))) == "slack":
            kind = REFERENCE
        if kind == REFERENCE:
            values["has_generator"] = values.get("has_generator") or not any(
                t.kind == GENERATORS for t in draft.nodes
            )
        same = ("reactive_demand", "conductance", "susceptance", "angle", "name", "x", "y")
        buses.append(
            Bus(
                name,
                demand=values.get("demand", 0) - min(values.get("p", 0), 0),
                voltage=values.get("magnitude") or 1.0,
                kind=ISOLATED if name in off else kind,
                **{role: values[role] for role in same if role in values},
            )
        )
    return buses


def _supply(values: Mapping[str, Any]) -> float | None:
    """What a bus generates, or None if it has no generator."""
    output = values.get("supply", 0) + max(values.get("p", 0), 0)
    return output if output or values.get("has_generator") or values.get("generator_size") else None


def _generators(nodes: NodeValues) -> list[Generator]:
    return [
        Generator(
            name,
            output,
            reactive_output=values.get("reactive_supply", 0),
            voltage=values.get("set_point") or None,
            size=values.get("generator_size", 0),
        )
        for name, values in nodes.items()
        if (output := _supply(values)) is not None
    ]
