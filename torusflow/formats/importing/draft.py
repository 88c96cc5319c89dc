"""What an import has found in its files, before it is made into a network."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from torusflow.formats.document import parse_json
from torusflow.formats.importing.column_names import EDGES, NODES, folded
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.geography import plane_positions
from torusflow.formats.importing.listing import Listing, Record, is_blank, is_number, plain_number
from torusflow.model.fields import NETWORK_FIELDS, keys
from torusflow.model.network import Network, check_size
from torusflow.model.text import listed, quoted

NUMBER_SETTINGS = (*keys(NETWORK_FIELDS, "angle"), *keys(NETWORK_FIELDS, "number"))
GRAPH_SETTINGS = tuple(NETWORK_FIELDS)


@dataclass
class Draft:
    """Listings of edges and of nodes, generators and loads; or a `base` network and nodes to put on it.

    `order` has the nodes that a matrix or a graph declares, in its order.
    """

    edges: list[Listing] = field(default_factory=list)
    nodes: list[Listing] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    base: Network | None = None
    order: list[str] = field(default_factory=list)
    is_matrix: bool = False

    @classmethod
    def of_graph(
        cls,
        nodes: list[Record],
        edges: list[Record],
        settings: Mapping[str, Any],
        context: Context,
        *,
        directed: bool,
        noun: str = "attribute",
    ) -> "Draft":
        """`settings` are the graph's own attributes. Lists among them may come as JSON text."""
        check_size(len(nodes), len(edges))
        nodes = _with_layout_positions(nodes)
        draft = cls([_listing(EDGES, edges, context, noun)], [_listing(NODES, nodes, context, noun)])
        draft.order = [record.ids[0] for record in nodes]
        for key in GRAPH_SETTINGS:
            if is_blank(value := settings.get(key)):
                continue
            if key in NUMBER_SETTINGS:
                value = plain_number(value, f"The graph's {key}")
            elif key != "name" and isinstance(value, str) and value.startswith(("[", "{")):
                value = parse_json(value)
            # Other programs use these words for other things.
            if key not in ("doubts", "case", "faces") or isinstance(value, list | dict):
                draft.settings[key] = value
        if directed:
            context.remarks.append(
                "The graph is directed. An edge's direction only sets the sign of its flow."
            )
        return draft

    @property
    def is_own(self) -> bool:
        """Whether it gives γ and every function, as torusflow's own files do, and so stands as it is."""
        return "gamma" in self.settings and all("function" in r.values for e in self.edges for r in e.records)

    @property
    def ends(self) -> dict[str, None]:
        """The nodes that the edges name, as they first appear."""
        return dict.fromkeys(
            end for listing in self.edges for record in listing.records for end in record.ids
        )

    @property
    def known_ids(self) -> list[str]:
        """The nodes that are there without any table of nodes."""
        return list(self.base.ids) if self.base else list(dict.fromkeys(self.order) | self.ends)

    def merge_spellings(self, context: Context) -> None:
        """Take a table's ids that differ only in letter case for one node, unless it tells them apart."""
        declared = dict.fromkeys(self.base.ids if self.base else self.order)
        tabled = dict.fromkeys(
            r.ids[0] for listing in self.nodes if listing.noun == "column" for r in listing.records
        )
        # A node that is already there keeps its spelling.
        free = {folded(name): name for name in declared if name not in tabled}
        renamed = {
            name: free.pop(folded(name)) for name in tabled if name not in declared and folded(name) in free
        }
        if not declared:
            renamed |= self._misspelt_ends(tabled)
        if not renamed:
            return
        for listing in (*self.edges, *self.nodes):
            listing.records = [
                record._replace(ids=tuple(renamed.get(name, name) for name in record.ids))
                for record in listing.records
            ]
        pairs = (f"{quoted(old)} with {quoted(new)}" for old, new in renamed.items())
        context.changes.append(f"Merged ids that differ only in letter case: {listed(pairs)}.")

    def _misspelt_ends(self, tabled: Mapping[str, None]) -> dict[str, str]:
        spellings: dict[str, list[str]] = defaultdict(list)
        for name in {**tabled, **self.ends}:
            spellings[folded(name)].append(name)
        if all(len(names) == 1 for names in spellings.values()):
            return {}
        pairs = (record.ids for listing in self.edges for record in listing.records)
        joined = {
            folded(source)
            for source, target in pairs
            if source != target and folded(source) == folded(target)
        }
        renamed: dict[str, str] = {}
        for key, (first, *others) in spellings.items():
            # Short names such as a and A, or a1 and A1, are often meant to differ.
            is_plain_slip = first in tabled or sum(map(str.isalpha, key)) > 1
            if others and others[0] not in tabled and key not in joined and is_plain_slip:
                renamed |= dict.fromkeys(others, first)
        return renamed


def _listing(kind: str, records: list[Record], context: Context, noun: str) -> Listing:
    """The nodes or edges of a graph, whose ids are known."""
    names = list(dict.fromkeys(name for record in records for name in record.values))
    listing = Listing(kind, context.new_label(kind), names, [r.values for r in records], len(records), noun)
    listing.records = records
    context.listings.append(listing)
    context.apply_columns(listing, with_ids=False)
    listing.match()
    return listing


def _with_layout_positions(nodes: list[Record]) -> list[Record]:
    """networkx keeps a layout as pairs named pos, with y upward and at any scale."""
    pairs = [record.values.get("pos") for record in nodes]
    if not nodes or not all(
        isinstance(pair, list | tuple) or getattr(pair, "ndim", 0) == 1 for pair in pairs
    ):
        return nodes
    points = [list(pair) for pair in pairs if pair is not None]
    if not all(len(point) == 2 and all(map(is_number, point)) for point in points):
        return nodes
    xs, ys = plane_positions(
        *([plain_number(point[axis], "A node's pos") for point in points] for axis in (0, 1))
    )
    return [
        record._replace(
            values={"x": x, "y": y} | {key: v for key, v in record.values.items() if key != "pos"}
        )
        for record, x, y in zip(nodes, xs, ys, strict=True)
    ]
