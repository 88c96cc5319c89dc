"""Which table of the sheets is which: the edges, nodes, generators, loads and settings."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from torusflow.formats.importing.cells import Row, Sheet, is_comment, is_total, read_id, skipped_note
from torusflow.formats.importing.column_names import (
    EDGES,
    GENERATORS,
    IGNORE,
    LOADS,
    MATRIX,
    NODES,
    POWER_ROLES,
    folded,
    id_columns,
    meaning,
    plain,
)
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import NUMERIC, Listing
from torusflow.formats.importing.node_rules import has_power
from torusflow.formats.tables.adjacency import add_adjacency
from torusflow.formats.tables.headless import Block
from torusflow.formats.tables.matrix_shapes import matrix_on
from torusflow.formats.tables.sections import find_tables
from torusflow.formats.tables.settings import read_settings
from torusflow.formats.tables.table import SETTINGS, Table
from torusflow.formats.tables.vectors import Vector
from torusflow.model.errors import InputError

Found = Table | Block | Vector


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


_NODE_TITLE = re.compile(r"node|bus|inject|vertices")
_EDGE_TITLE = re.compile(r"edge|branch|line|weight|adjacency")
_MORE_EDGES_TITLE = re.compile(r"transformer|trafo|xfmr|cable")
_DC_TITLE = _words("dc|hvdc|dclines?|converters?")
_GENERATOR_TITLE = _words("s?gens?|generators?|generation|(power)?plants?|machines")
_LOAD_TITLE = _words(r"loads?(?![\W_]*flow)|demands?|consumers?|consumption")


class OnlyNodesError(InputError):
    """The sheets hold nodes and no edges, so they may be meant for a network that is already there."""


def add_sheets(sheets: Sequence[Sheet], draft: Draft, context: Context) -> None:
    """Add what the sheets hold to the draft, which may have its edges or a base network already."""
    found = [item for sheet in sheets for item in _found_on(sheet, context)]
    for table in [item for item in found if isinstance(item, Table) and item.kind == SETTINGS]:
        found.remove(table)
        draft.settings = read_settings(table, context) | draft.settings
    add_tables(found, draft, context, {item: kind for item in found if (kind := _chosen_kind(item, context))})
    _prefer_asked_nodes(draft, sheets, context)


def add_tables(found: list[Found], draft: Draft, context: Context, kinds: dict[Found, str]) -> None:
    """`kinds` are those that are settled. Every table is matched before any is read, so all are previewed."""
    edges = [] if draft.base or draft.edges else _edge_items(found, kinds)
    tables = [table for item in edges if (table := _edge_table(item, kinds.get(item), draft, context))]
    edge_listings = {table: table.listing(context) for table in tables}
    failure = None
    try:
        for table, listing in edge_listings.items():
            table.fill(listing, context)
            draft.edges.append(listing)
    except InputError as error:
        failure = error
    known = dict.fromkeys(draft.known_ids)
    node_listings = {}
    for item in (item for item in found if item not in edges):
        try:
            if nodes := _node_table(item, kinds.get(item), known, draft, context):
                node_listings[nodes] = nodes.listing(context, known)
        except InputError as error:
            failure = failure or error
    if failure:
        raise failure
    for table, listing in node_listings.items():
        table.fill(listing, context)
        _drop_total(table, listing, known, context)
        if listing.is_asked and not listing.records:
            raise InputError(f"{listing.label} has a header and no rows. Save or export it again.")
        if not listing.records and any(edges.records for edges in draft.edges):
            doubt_if_missed(listing.label, context, is_sure=has_power(listing))
        draft.nodes.append(listing)


def doubt_if_missed(name: str, context: Context, *, is_sure: bool = False) -> None:
    """A failed export leaves an empty table, without which the rest still makes a network."""
    if is_sure or _names_a_part(folded(name)):
        context.warn(
            f"{name} has no rows, so nothing was read from it. If it should have some, export it again."
        )


def _names_a_part(title: str) -> bool:
    return any(kind.search(title) for kind in (_GENERATOR_TITLE, _LOAD_TITLE, _NODE_TITLE, _MORE_EDGES_TITLE))


def _found_on(sheet: Sheet, context: Context) -> list[Found]:
    """The tables with a known header, and what stands on the sheet without one."""
    is_mapped = context.chosen_kind(sheet.name) not in (None, MATRIX) or context.choices.first_row
    matrix = None if sheet.holds_nodes or is_mapped else matrix_on(sheet, context)
    above, tables = find_tables(replace(sheet, rows=matrix.rest) if matrix else sheet)
    found: list[Found] = list(tables)
    block = Block.of(sheet, above, context)
    is_title = tables and (tables[0].kind == EDGES or sheet.holds_nodes or len(block.rows) < 2)
    if matrix:
        found = [
            matrix.block,
            *filter(None, [matrix.nodes]),
            *[block] * bool(block.rows and not is_title),
            *found,
        ]
    elif not tables and (vector := Vector.of(sheet)):
        found = [vector]
    elif block.rows and not is_title:
        found.insert(0, block)
    else:
        context.remarks += skipped_note(sheet, [row for row in above if not is_comment(row)])
    for item in found:
        if not (isinstance(item, Table) and item.kind == SETTINGS):
            item.label = context.new_label(sheet.name or "table")
    return found


def _title(item: Found) -> str:
    return folded(f"{item.label} {item.caption if isinstance(item, Table) else ''}")


def _chosen_kind(item: Found, context: Context) -> str | None:
    """The kind that the user chose for a table, or implied by choosing its source and target."""
    if kind := context.chosen_kind(item.label):
        return kind
    header = item.header if isinstance(item, Table) else item.rows[0].cells if isinstance(item, Block) else []
    roles = {role.casefold() for _, _, role in context.chosen_roles(item.label, EDGES, header)}
    return EDGES if roles & {"source", "target", "from", "to"} else None


def _edge_items(found: list[Found], kinds: dict[Found, str]) -> list[Found]:
    """The main table of edges, those on its sheet, those of transformers, and any that the user chose."""
    chosen = [item for item in found if kinds.get(item) in (EDGES, MATRIX)]
    free = [item for item in found if item not in kinds and not item.sheet.holds_nodes]
    if headed := [item for item in free if isinstance(item, Table) and item.kind == EDGES]:
        main = min(
            headed,
            key=lambda table: (
                bool(_DC_TITLE.search(_title(table)) or _MORE_EDGES_TITLE.search(_title(table))),
                not _EDGE_TITLE.search(_title(table)),
            ),
        )
        more = [t for t in headed if t.sheet is main.sheet or _MORE_EDGES_TITLE.search(_title(t))]
        return [main, *(table for table in more if table is not main), *chosen]
    if chosen:
        return chosen
    blocks = [item for item in free if isinstance(item, Block)]
    if all(block.is_list_of_injections for block in blocks):
        # A row of two or three numbers, alone, is an edge.
        if (
            len(found) == 1
            and isinstance(found[0], Vector)
            and found[0] in free
            and (edge := found[0].as_edge())
        ):
            found[0] = edge
            return [edge]
        if any(kinds.get(item) != IGNORE for item in found):
            raise OnlyNodesError(
                "There is a table of nodes, but none of edges. Open it together with one that has the "
                "columns source and target."
            )
        raise InputError("Found no table of edges. Give the columns source, target and, if you like, weight.")

    def unlikeliness(block: Block) -> tuple[bool, bool, bool, bool, int]:
        title = _title(block)
        return (
            not block.shape,
            block.is_like_nodes,
            bool(_NODE_TITLE.search(title)),
            not _EDGE_TITLE.search(title),
            -len(block.rows),
        )

    return [min(blocks, key=unlikeliness)]


def _edge_table(item: Found, kind: str | None, draft: Draft, context: Context) -> Table | None:
    """The item as a table of edges. A matrix goes straight into the draft."""
    if isinstance(item, Vector):
        item = item.as_edge() or Block(item.sheet, [], item.sheet.rows, item.label)
    if isinstance(item, Table) and kind != MATRIX:
        item.kind = EDGES
        return item
    if isinstance(item, Table):
        item = Block(item.sheet, [], [Row(0, item.header), *item.rows], item.label)
    if kind != EDGES and not draft.edges and add_adjacency(item, draft, context, is_sure=kind == MATRIX):
        return None
    return item.table(EDGES, context)


def _node_table(
    item: Found, kind: str | None, known: Collection[str], draft: Draft, context: Context
) -> Table | None:
    """The item as a table of nodes, generators or loads; or None, with a word on why it is not read."""
    is_wanted = kind in (NODES, GENERATORS, LOADS) or (kind is None and item.sheet.holds_nodes)
    table: Table | None = None
    if kind == IGNORE:
        pass
    elif isinstance(item, Vector):
        table = item.table(list(known), bool(draft.base or draft.order), context, is_wanted=is_wanted)
    elif isinstance(item, Table):
        table = item if item.kind == NODES or kind in (NODES, GENERATORS, LOADS) else None
    elif is_wanted or (not _is_matrix(item) and _looks_like_nodes(item, known)):
        table = item.table(NODES, context)
    if table is None:
        _leave_out(item, kind == IGNORE, context)
        return None
    table.kind = kind or _node_kind(table, context)
    if table.kind != NODES:
        power = "supply" if table.kind == GENERATORS else "demand"
        table.by_place = [power if role == "p" else role for role in table.by_place]
    return table


def _is_matrix(item: Found) -> bool:
    return isinstance(item, Block) and bool(item.shape or (len(item.rows) > 2 and item.square()))


def _looks_like_nodes(block: Block, known: Collection[str]) -> bool:
    title, first = _title(block), block.rows[0]
    places = [first.cells.index(name) for name in id_columns(first.cells)] or [0]
    ids = [{read_id(row.get(place)) for row in block.rows[1:300]} for place in places]
    is_keyed = any(2 * len(cells.intersection(known)) > len(cells) for cells in ids)
    is_titled = _NODE_TITLE.search(title) or _GENERATOR_TITLE.search(title) or _LOAD_TITLE.search(title)
    is_headed = not any(map(NUMERIC.fullmatch, first.cells))
    return block.is_like_nodes or bool(is_keyed and (is_titled or is_headed))


def _node_kind(table: Table, context: Context) -> str:
    """A table's title or columns tell whether its powers are injections, supply or demand."""
    names = list(table.names.values())
    roles = {found.role: name for name in reversed(names) if (found := meaning(name, NODES))}
    if table.by_place and len(names) > 1:
        roles["p"] = names[1]
    chosen = {role.partition(":")[0] for _, _, role in context.chosen_roles(table.label, NODES, names)}
    title, words = _title(table), " ".join(map(plain, names))
    if "p" in chosen or {"supply", "demand"} <= roles.keys() | chosen:
        return NODES
    if _GENERATOR_TITLE.search(title) or re.search(r"\b(gen|generator|plant)(u?id|name|no)\b", words):
        return NODES if "demand" in roles.keys() | chosen else GENERATORS
    if "supply" in roles.keys() | chosen or not (
        _LOAD_TITLE.search(title) or re.search(r"\bload(id|name)\b", words)
    ):
        return NODES
    cells = [table.values(row).get(roles.get("p", ""), "") for row in table.rows]
    values = [table.sheet.number(cell, "A load") for cell in cells if NUMERIC.fullmatch(cell)]
    supplied, drawn = sum(v for v in values if v > 0), -sum(v for v in values if v < 0)
    # A few loads may be negative. If many are, the signs are those of injections.
    return LOADS if drawn <= 0.25 * supplied else NODES


def _leave_out(item: Found, is_chosen: bool, context: Context) -> None:
    if isinstance(item, Table):
        shown, is_edges = item, item.kind == EDGES
    else:
        rows = item.rows if isinstance(item, Block) else item.sheet.rows
        is_headed = not any(map(NUMERIC.fullmatch, rows[0].cells))
        shown = Table(IGNORE, item.sheet, rows[0].cells * is_headed, [], rows[is_headed:], label=item.label)
        is_edges = False
    shown.kind = IGNORE
    listing = shown.listing(context)
    if is_chosen:
        return
    if _is_matrix(item):
        fix = context.how_to_map({item.label: MATRIX}, "tables")
        context.warn(
            f"{item.sheet.title or 'The file'} has an adjacency matrix, which was not read, "
            "as the edges come "
            f"from another table. Open it alone; or, to add its edges, use {fix}."
        )
        return
    what = "more edges" if is_edges else "rows under no known header"
    text = f"{item.sheet.title or 'The file'} has {what}, which were not read."
    may_count = (
        not shown.header
        or _names_a_part(_title(item))
        or any(m and m.role in POWER_ROLES for m in (meaning(n, NODES) for n in listing.names))
    )
    if (is_edges and not item.sheet.holds_nodes) or (
        may_count and any(map(listing.has_numbers, listing.names))
    ):
        fix = context.how_to_map({item.label: EDGES if is_edges else NODES}, "tables")
        context.warn(f"{text} To read them, use {fix}.")
    else:
        context.remarks.append(text)


def _drop_total(table: Table, listing: Listing, known: Collection[str], context: Context) -> None:
    if listing.records:
        last = table.rows[-1].get(table.keys[0])
        if is_total(last) and last not in known:
            context.remarks += skipped_note(table.sheet, table.rows[-1:])
            listing.records.pop()


def _prefer_asked_nodes(draft: Draft, sheets: Sequence[Sheet], context: Context) -> None:
    """Injections that were given in a file of their own replace those beside the edges."""
    asked = [listing for listing in draft.nodes if listing.is_asked]
    if not asked and any(sheet.holds_nodes for sheet in sheets):
        raise InputError("The file of nodes has no table of nodes. Give it the columns id and p.")
    others = [listing for listing in draft.nodes if not listing.is_asked]
    for listing in others if any("p" in table.columns for table in asked) else ():
        if listing.noun == "column" and has_power(listing):
            listing.chosen |= {
                column.name for role in POWER_ROLES for column in listing.columns.pop(role, ())
            }
            context.changes.append(
                f"Took the injections from {asked[0].label}, and not from {listing.label}."
            )
    # Buses come before the generators and loads on them, and set the order of the nodes.
    draft.nodes = sorted([*asked, *others], key=lambda listing: listing.kind != NODES)
