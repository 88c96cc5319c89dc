"""Doubts about an import: signs that a column which was left out, or a unit, would change the answer."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from torusflow.formats.importing.column_names import (
    EDGES,
    GENERATORS,
    NODES,
    POWER_ROLES,
    folded,
    meaning,
    plain,
)
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import Listing, is_blank, is_number
from torusflow.formats.importing.node_rules import has_power
from torusflow.formats.importing.units import MEGAWATTS
from torusflow.formats.text import ignored_note
from torusflow.model.functions import SINE
from torusflow.model.network import Network
from torusflow.model.text import listed, quoted

_COUNTER = re.compile(
    r".*id|key|index|unnamed\d*|no|nr|.*number|(line|branch)no|row|line|branch|edge|link|ckt|circuit|column1"
)
_NOT_POWER = re.compile(
    r"area|zone|region|z|size|.*degree|.*class|.*centrality|community|cluster|group|club|colou?r|[rgb]|year"
    r"|internal|bipartite|subset|block|vm(in|ax)|.*kv|.*voltage|pagerank|label|name"
)
_POWER = re.compile(
    r"load|dem|cons|gen|suppl|prod|inj|power|[kmg]w(?!h)|wind|solar|omega|freq.*nat|^p[gdl]?\d*$"
)
_OTHER_QUANTITY = re.compile(r"var|^q|max|min|nom|cap|cost|price|ramp|factor|type|percent|sched|shunt|rate")
_CHANGES_EDGE = re.compile(
    r"shift|phase|lag|alpha|frustr|^tap|switch|open|outage$|outof|construction|planned|^(is|hv)?dc$|^sign"
)
_ELECTRICAL = re.compile(r"imped|admitt|resist|react|ohm|^z(pu)?$|stdtype|conductor|linecode")
_NO = {"", "false", "f", "no", "n", "none", "nan", "neutral"}


def check_edge_columns(
    listing: Listing, used: Sequence[str], weights: Sequence[float], context: Context
) -> None:
    """Report the columns that were not read. `weights` are those that the others gave."""
    unused = listing.unused(used)
    _note_unused(listing, "edge", unused, ["weight", "reactance", "function"], context)
    numeric = [name for name in unused if _is_quantity(listing, name)]
    rivals = [name for name in numeric if listing.rivals.get(name) in ("weight", "reactance")]
    is_settled = any(
        c.name in listing.chosen for role in ("weight", "reactance") for c in listing.columns.get(role, ())
    )
    is_unweighted = set(weights) == {1} and not is_settled and "reactance" not in listing.columns
    electrical = [name for name in unused if _ELECTRICAL.search(plain(name)) and _is_ever_set(listing, name)]
    if is_unweighted and electrical and not numeric:
        context.warn(
            f"Every weight is 1, though the edges have values in {listed(map(quoted, electrical))}. Add each "
            "one's reactance as a number; or, if none is meant, use "
            f"{context.how_to_map({electrical[0]: 'ignore'})}."
        )
    elif is_unweighted and numeric:
        # With nothing better, a line's reactance is in proportion to its length.
        lengths = [column.name for column in listing.columns.get("length", ()) if column.name in numeric]
        likeliest = (rivals or [name for name in numeric if not meaning(name, EDGES)] or lengths or numeric)[
            0
        ]
        role = listing.rivals.get(likeliest, "reactance" if likeliest in lengths else "weight")
        context.warn(
            f"Every weight is 1, though the edges have numbers in {listed(map(quoted, numeric))}. To read "
            f"one, use {context.how_to_map({likeliest: role})}; if none is meant, use "
            f"{context.how_to_map({likeliest: 'ignore'})}."
        )
    elif rivals:
        _doubt_rival(listing, rivals[0], "weight" if "weight" in listing.columns else "reactance", context)
    if telling := [
        name for name in unused if _CHANGES_EDGE.search(plain(name)) and _is_ever_set(listing, name)
    ]:
        context.caution(
            f"Did not read {listed(map(quoted, telling))}, which may shift or switch off some edges. To "
            f"give one a role, use {context.how_to_map({telling[0]: 'ROLE'})}."
        )
    # In PyPSA's layout, a line's x is already that of all its circuits together.
    is_total = (
        "length" not in used and "source" in listing.columns and plain(listing.name("source")) == "bus0"
    )
    for name in (name for name in unused if re.fullmatch("circuits|(num)?parallel", plain(name))):
        counts = {str(record.values.get(name) or 1).removesuffix(".0") for record in listing.records}
        if "reactance" in listing.columns and not is_total and counts - {"1"}:
            context.caution(
                f"Did not read {quoted(name)}, so each reactance stands for all of an edge's circuits. If it "
                f"is that of one, use {context.how_to_map({name: 'circuits'})}."
            )
    is_by_place = "weight" in listing.columns and listing.name("weight").startswith("column ")
    if is_by_place and not is_settled and weights and all(1e8 < w < 3e12 and not w % 1 for w in weights):
        fix = context.how_to_map({listing.name("weight"): "ignore"})
        context.warn(f"The third column was taken as the weight, but looks like times. If so, use {fix}.")


def check_node_columns(listing: Listing, used: Sequence[str], draft: Draft, context: Context) -> None:
    unused = listing.unused(used)
    _note_unused(listing, "node", unused, ["injection"], context)
    numeric = [name for name in unused if _is_quantity(listing, name)]
    for name in numeric:
        if listing.rivals.get(name) in POWER_ROLES:
            winner = listing.rivals[name] if listing.rivals[name] in listing.columns else "p"
            return _doubt_rival(listing, name, winner, context)
    unknown = [n for n in numeric if not meaning(n, listing.kind) and not _is_mains_frequency(listing, n)]
    suspects = [n for n in unknown if _POWER.search(plain(n)) and not _OTHER_QUANTITY.search(plain(n))]
    role = {NODES: "p", GENERATORS: "supply"}.get(listing.kind, "demand")
    if not has_power(listing) and (listing.kind != NODES or not any(map(has_power, draft.nodes))):
        sizes = [c.name for c in listing.columns.get("generator_size", ()) if not draft.is_own]
        suspects += [
            *sizes,
            *(n for n in unknown if n not in suspects and not _NOT_POWER.fullmatch(plain(n))),
        ]
        if suspects:
            context.warn(
                f"No injection was read from {listing.label}, though it has numbers in "
                f"{listed(map(quoted, suspects))}. To read one, use "
                f"{context.how_to_map({suspects[0]: role})}; if none is meant, use "
                f"{context.how_to_map({suspects[0]: 'ignore'})}."
            )
    elif suspects:
        role = "demand" if re.search("load|dem|cons", plain(suspects[0])) else "supply"
        context.warn(
            f"Did not read {listed(map(quoted, suspects))} in {listing.label}, which may be supply or "
            f"demand. To read one, use {context.how_to_map({suspects[0]: role})}."
        )
    if "status" in listing.columns and "status" not in used:
        name = listing.name("status")
        if not all(_is_set(record.values.get(name, 1)) for record in listing.records):
            context.caution(f"Kept every node, though {quoted(name)} marks some as off. Remove any that are.")
    return None


def _doubt_rival(listing: Listing, name: str, winner: str, context: Context) -> None:
    fix = context.how_to_map({name: listing.rivals[name]})
    context.warn(
        f"Read {quoted(listing.name(winner))} and not {quoted(name)}. To read that instead, use {fix}."
    )


def _note_unused(listing: Listing, owner: str, unused: list[str], known: list[str], context: Context) -> None:
    context.remarks += ignored_note(f"{owner} {listing.noun}", unused, known)


def _is_quantity(listing: Listing, name: str) -> bool:
    """Whether a column has numbers that are not all 0, and is no running number."""
    return not _COUNTER.fullmatch(plain(name)) and listing.has_numbers(name) and _is_ever_set(listing, name)


def _is_mains_frequency(listing: Listing, name: str) -> bool:
    values = (str(record.values.get(name) or 0) for record in listing.records)
    return plain(name) == "frequency" and all(re.match(r"([056]0?(\.0)?|16[.,]\d+)(;|$)", v) for v in values)


def _is_ever_set(listing: Listing, name: str) -> bool:
    return any(_is_set(record.values.get(name)) for record in listing.records)


def _is_set(value: object) -> bool:
    if is_number(value):
        return bool(re.search("[1-9]", str(value).casefold().partition("e")[0]))
    return not is_blank(value) and plain(str(value)) not in _NO


def check_network(network: Network, draft: Draft, context: Context, *, is_grid: bool = False) -> None:
    ends = {end for edge in network.edges for end in (edge.source, edge.target)}
    lone = [node for node in network.nodes if node.id not in ends]
    if lone:
        context.assumptions.append(f"No edge reaches {listed(quoted(node.id) for node in lone)}.")
    looks = [folded(name).strip(" .") for name in network.ids]
    counts = Counter(looks)
    if alike := [quoted(name) for name, look in zip(network.ids, looks, strict=True) if counts[look] > 1]:
        context.assumptions.append(
            f"Kept these as separate nodes, though their ids look alike: {listed(alike)}."
        )
    if draft.is_own or not network.edges:
        return
    tabled = {record.ids[0] for table in draft.nodes for record in table.records}
    if stranded := [
        quoted(node.id)
        for node in lone
        if node.id in tabled and (node.p or (draft.is_matrix and node.id not in draft.order))
    ]:
        context.warn(
            f"No edge reaches {listed(stranded)}, though a table lists it. Check that the nodes and the "
            "edges use the same ids."
        )
    fractions = [quoted(name) for name in network.ids if re.fullmatch(r"-\d+([.,]\d+)?|0[.,]\d+", name)]
    if fractions and not draft.order and not draft.base:
        context.warn(f"Some nodes are named {listed(fractions)}, which look like values. Check the columns.")
    if any(map(has_power, draft.nodes)):
        _check_injections(network, draft, context, is_grid)


def _check_injections(network: Network, draft: Draft, context: Context, is_grid: bool) -> None:
    p = np.array([node.p for node in network.nodes])
    columns = [c for table in draft.nodes for role in POWER_ROLES for c in table.columns.get(role, ())]
    is_power = is_grid or any(
        column.unit not in ("", "?") or _POWER.match(plain(column.name)) for column in columns
    )
    least = 0 if any(table.unit("p") in MEGAWATTS for table in draft.nodes) and not draft.base else 1
    is_frequency = any(re.search("omega|ω|freq", folded(column.name)) for column in columns)
    if is_power and not is_frequency and p.min() >= 0 and np.count_nonzero(p) > least:
        context.warn(
            "Every injection is a supply, and nothing is a demand. If these are loads, use "
            f"{context.how_to_map({columns[0].name: 'demand'})}."
        )
    if any(edge.function != SINE for edge in network.edges):
        return
    size = len(p)
    carried = np.bincount(network.sources, network.weights, size) + np.bincount(
        network.targets, network.weights, size
    )
    needed = np.abs(p - np.median(p))[carried > 0] * network.load / carried[carried > 0]
    # Someone who sets weights by hand may well ask for a little too much on purpose.
    is_physical = any("reactance" in table.columns for table in draft.edges) or any(c.unit for c in columns)
    if needed.max() > (1 if is_physical else 10):
        node = np.array(network.ids, dtype=object)[carried > 0][needed.argmax()]
        fix = (
            "Check the unit of each column"
            if is_grid
            else f"If p is in MW, use {context.how('base_mva', 100)}"
        )
        context.warn(
            f"The units look mismatched: node {quoted(node)} needs {needed.max():.3g} times what its edges "
            f"can carry. {fix}."
        )
