"""Handlers for the gallery and for tidying a drawing."""

from dataclasses import asdict
from functools import cache
from typing import TypedDict, cast

from torusflow import gallery
from torusflow.formats.document import to_document
from torusflow.gallery.catalog import entries
from torusflow.handlers.replies import WithNetwork
from torusflow.handlers.request import Request
from torusflow.layout.positions import with_layout
from torusflow.model.network import Network


class Thumbnail(TypedDict):
    points: list[tuple[float | None, float | None, float]]
    lines: list[tuple[int, int]]


class Card(Thumbnail):
    key: str
    title: str
    caption: str
    group: str
    sizes: tuple[int, int, int] | None


class Cards(TypedDict):
    entries: list[Card]


class Positions(TypedDict):
    positions: list[tuple[str, float | None, float | None]]


def listing(request: Request) -> Cards:
    return {"entries": _cards()}


@cache
def _cards() -> list[Card]:
    return [
        cast(Card, {**asdict(entry), **thumbnail(with_layout(gallery.load(entry.key)))})
        for entry in entries()
    ]


def thumbnail(network: Network) -> Thumbnail:
    return {
        "points": [(node.x, node.y, node.p) for node in network.nodes],
        "lines": list(zip(network.sources.tolist(), network.targets.tolist(), strict=True)),
    }


def example(request: Request) -> WithNetwork:
    return {"network": to_document(with_layout(gallery.load(request.text("key"))))}


def tidy(request: Request) -> Positions:
    return {"positions": [(n.id, n.x, n.y) for n in with_layout(request.network, force=True).nodes]}
