"""From a draft to a network: as a grid if it has a grid's units, else with its numbers as they stand."""

import math
from typing import Any

from torusflow.formats.importing import plausibility
from torusflow.formats.importing.column_names import POWER_ROLES, plain
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.edge_rules import (
    EdgeRow,
    check_one_sided,
    is_negated,
    live_edges,
    note_parallel,
    without_mirrors,
)
from torusflow.formats.importing.function_text import read_function
from torusflow.formats.importing.grid_building import grid_of, is_grid
from torusflow.formats.importing.listing import Listing, Record, located
from torusflow.formats.importing.node_rules import (
    PLACE_ROLES,
    has_power,
    injection,
    node_values,
    signed_powers,
)
from torusflow.formats.importing.units import (
    MEGAWATTS,
    OHMS,
    USUAL_BASE_MVA,
    Factors,
    Impedances,
    impedance_unit,
    radians,
)
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.fields import EDGE_FIELDS, keys
from torusflow.model.functions import SINE
from torusflow.model.network import Network, check_size
from torusflow.model.text import listed, plural, quoted

_ANGLES, _NUMBERS = keys(EDGE_FIELDS, "angle"), keys(EDGE_FIELDS, "number")
_FLOWS = tuple(key for key in keys(EDGE_FIELDS, "flow") if key != "weight")
_NODE_NUMBERS = (*POWER_ROLES, "generator_size")


def build(draft: Draft, context: Context) -> Network:
    draft.merge_spellings(context)
    check_size(len(draft.ends), sum(len(listing.records) for listing in draft.edges) * (not draft.is_matrix))
    if is_grid(draft, context):
        return grid_of(draft, context)
    power, weights = _factors(draft, context)
    rows = [row for listing in draft.edges for row in _edge_rows(listing, draft, power, weights, context)]
    if not draft.is_own:
        rows = without_mirrors(rows, "weight", context, is_matrix=draft.is_matrix)
    check_size(0, len(rows))
    if draft.edges and not (rows or draft.nodes or draft.order):
        raise InputError(
            "The table of edges has no rows in use. Add a row for each edge: one that is in service and "
            "no self-loop."
        )
    note_parallel(rows, context)
    edges = _edges(rows, context)
    nodes = _nodes(draft, power, context)
    if draft.base:
        network = draft.base.replace(nodes=nodes, **draft.settings)
    else:
        network = Network(nodes, edges, **draft.settings)
    plausibility.check_network(network, draft, context)
    return network


def _factors(draft: Draft, context: Context) -> tuple[Factors, Factors]:
    """What brings powers, and weights, to one unit: per unit if a base is known, else the first stated."""
    columns = [c for table in draft.nodes for role in POWER_ROLES for c in table.columns.get(role, ())]
    stated = [column for column in columns if column.unit in MEGAWATTS]
    measures = [table.unit("weight") or table.unit("reactance") for table in draft.edges]
    units = [
        *measures,
        *(column.unit for column in columns),
        *(table.unit("rating") for table in draft.edges),
    ]
    watts = [unit for unit in units if unit in MEGAWATTS]
    chosen = context.choices.base_mva
    base = chosen or draft.settings.get("base_mva") or (draft.base and draft.base.base_mva)
    if watts and "pu" in units and not base:
        base = draft.settings["base_mva"] = USUAL_BASE_MVA
        context.caution(
            f"Some columns are per unit and others in {watts[0]}. Assumed a base of {base:g} MVA; for "
            f"another, use {context.how('base_mva', 100)}."
        )
    if chosen:
        draft.settings["base_mva"] = chosen
    if stated and not base and not any(measures):
        context.caution(
            f"{quoted(stated[0].name)} is in {stated[0].unit}, and the weights state no unit, so they were "
            f"taken to be in {stated[0].unit} too. If they are per unit, use {context.how('base_mva', 100)}."
        )
    unit = base if base and base > 0 else MEGAWATTS[watts[0]] if watts else 1.0
    weights = {name: megawatts / unit for name, megawatts in MEGAWATTS.items()} | {"pu": 1.0}
    return weights | {"": 1 / chosen if chosen else _bare_power(draft, context)}, weights


def _bare_power(draft: Draft, context: Context) -> float:
    """The factor for injections without a unit. On a network that is shown in MW, their size decides."""
    bare = [(t, role) for t in draft.nodes for role in POWER_ROLES if role in t.columns and not t.unit(role)]
    largest = max((table.largest(role) for table, role in bare), default=0)
    if not (draft.base and draft.base.base_mva and largest):
        return 1.0
    is_per_unit = largest <= 3 * (max((abs(node.p) for node in draft.base.nodes), default=0) or 1)
    table, role = bare[0]
    taken, other = ("per unit", "MW") if is_per_unit else ("MW", "pu")
    context.caution(
        f"{quoted(table.name(role))} states no unit, and the network is shown in MW. By its size, took it as "
        f"{taken}. If not, use {context.how_to_map({table.name(role): f'{role}:{other}'})}."
    )
    return 1.0 if is_per_unit else 1 / draft.base.base_mva


def _edge_rows(
    listing: Listing, draft: Draft, power: Factors, weights: Factors, context: Context
) -> list[EdgeRow]:
    impedances = Impedances(listing, context) if "reactance" in listing.columns else None
    factors = {role: radians(listing, role, context, is_own=draft.is_own) for role in _ANGLES}
    # The weights that come of ohms without a voltage have no unit that a rating could share.
    factors |= dict.fromkeys(() if impedances and impedances.unit in OHMS else _FLOWS, power)
    factors |= {role: {} for role in _NUMBERS}
    factors = {role: factor for role, factor in factors.items() if role in listing.columns}
    sign = -1 if not draft.is_own and is_negated(listing, context) else 1
    if draft.is_matrix:
        check_one_sided(listing.records, draft.order, context)
    all_rows = []
    for record in live_edges(listing, context):
        row = EdgeRow(record.ids[0], record.ids[1], {}, record.where)
        with located(row.place):
            values: dict[str, Any] = {
                role: listing.value(record, role, factor) for role, factor in factors.items()
            }
            if impedances:
                values["weight"] = _from_reactance(impedances, record, context)
                values["rating"] = values.get("rating") or None
            elif (weight := listing.value(record, "weight", weights)) is not None:
                values["weight"] = sign * weight
            if (function := listing.text(record, "function")) is not None:
                values["function"] = read_function(function)
        row.values = {role: value for role, value in values.items() if value is not None}
        all_rows.append(row)
    rows = [row for row in all_rows if row.values.get("weight") != 0]
    blank = [row.name for row in rows if "weight" not in row.values]
    if zero := [row for row in all_rows if row.values.get("weight") == 0]:
        context.changes.append(
            f"Dropped {plural(len(zero), 'edge')} of weight 0: {listed(r.name for r in zero)}."
        )
    _note_weights(listing, blank, draft, context)
    used = [
        *factors,
        "weight",
        "function",
        "status",
        "leaves",
        *([*impedances.roles, "tap"] if impedances else ()),
    ]
    plausibility.check_edge_columns(listing, used, [row.values.get("weight", 1) for row in rows], context)
    return rows


def _from_reactance(impedances: Impedances, record: Record, context: Context) -> float:
    reactance, tap = impedances.total(record, "reactance"), impedances.listing.value(record, "tap")
    if reactance is None:
        raise impedances.missing(context)
    if reactance <= 0:
        raise InputError(
            f"The reactance is {reactance:g}. Give a positive one, or remove the edge. To read the tables "
            f"as a grid in MW and have it repaired, use {context.how('base_mva', 100)}."
        )
    if tap is not None and tap < 0:
        raise InputError(f"The tap ratio is {tap:g}. Give a positive ratio, or 0 for a line.")
    return 1 / reactance / (tap or 1.0)


def _note_weights(listing: Listing, blank: list[str], draft: Draft, context: Context) -> None:
    if "reactance" in listing.columns:
        name, rule = listing.name("reactance"), "1/(x·tap)" if "tap" in listing.columns else "1/x"
        context.assumptions.append(f"Took {quoted(name)} as a reactance: weight = {rule}.")
        if impedance_unit(listing, context) in OHMS and any(map(has_power, draft.nodes)):
            context.warn(
                f"{quoted(name)} is in ohms, and without a voltage 1/x is not in the unit of the injections. "
                f"Add the buses' voltages, or use {context.how('base_kv', 380)}."
            )
    elif "weight" not in listing.columns:
        context.assumptions += ["Assumed the weight 1 on every edge."] if blank else []
    else:
        name = listing.name("weight")
        if plain(name) != "weight" and not name.startswith("column "):
            context.assumptions.append(f"Took {quoted(name)} as the weight.")
        if blank:
            context.caution(f"Assumed the weight 1 on {listed(blank)}, though the other edges have a weight.")


def _edges(rows: list[EdgeRow], context: Context) -> tuple[Edge, ...]:
    edges, turned = [], []
    for row in rows:
        values: dict[str, Any] = row.values
        if values.get("weight", 1) < 0:
            fix = context.how("signed")
            if not context.choices.signed or values.get("function", SINE) != SINE:
                raise InputError(
                    f"{row.place}: The weight is {values['weight']:g}. Give a positive weight; or, for a "
                    f"sine that repels, use {fix}, which makes it a positive weight with a shift of π."
                )
            shift = values.get("shift", 0)
            values |= {"weight": -values["weight"], "shift": shift + (math.pi if shift <= 0 else -math.pi)}
            turned.append(row.name)
        with located(row.where):
            edges.append(Edge(row.source, row.target, **values))
    if turned:
        context.changes.append(f"Made each negative weight positive, with a shift of π: {listed(turned)}.")
    return tuple(edges)


def _nodes(draft: Draft, power: Factors, context: Context) -> tuple[Node, ...]:
    """Those of the tables come first. A table's values replace those of a graph or of the base network."""
    nodes = {node.id: node for node in draft.base.nodes} if draft.base else {}
    tables = [listing for listing in draft.nodes if listing.noun == "column"]
    graphs = [listing for listing in draft.nodes if listing not in tables]
    blank: dict[str, None] = {}
    for listings in filter(None, (graphs, tables)):
        made = {}
        given = node_values(listings, _NODE_NUMBERS, power, context)
        context.powers = [] if nodes else signed_powers(given)
        for name, values in given.items():
            changes: dict[str, Any] = {
                role: values[role] for role in ("x", "y", "name", "generator_size") if role in values
            }
            if (p := injection(values)) is not None or any(map(has_power, listings)):
                changes["p"] = p or 0.0
            if p is not None:
                blank.pop(name, None)
            elif "p" in changes or name not in nodes:
                blank[name] = None
            made[name] = (nodes.get(name) or Node(name)).replace(**changes)
        nodes = made | {name: node for name, node in nodes.items() if name not in made}
    for listing in draft.nodes:
        used = [
            *_NODE_NUMBERS,
            *PLACE_ROLES,
            "name",
            "scaling",
            *(["status"] if listing.kind != "nodes" else ()),
        ]
        plausibility.check_node_columns(listing, used, draft, context)
    unlisted = [name for name in draft.known_ids if name not in nodes]
    if blank:
        everywhere = len(blank) == len(nodes) and not unlisted
        context.assumptions.append(
            f"Assumed p = 0 at {'every node' if everywhere else listed(map(quoted, blank))}."
        )
    if unlisted and nodes:
        context.assumptions.append(
            f"Assumed p = 0 at {listed(map(quoted, unlisted))}, which only the edges name."
        )
    elif unlisted:
        context.assumptions.append("Assumed p = 0 at every node, as there is no table of nodes (id, p).")
    return (*nodes.values(), *map(Node, unlisted))
