"""Handlers for links and decks. They keep nothing."""

from typing import TypedDict

from torusflow.formats.document import to_document
from torusflow.handlers.replies import WithNetwork
from torusflow.handlers.request import Request
from torusflow.layout.positions import with_layout
from torusflow.teaching import tour

# What the largest QR code holds.
MAX_QR_BYTES = 2953


class QrCode(TypedDict):
    rows: list[str] | None


def ready_talk(request: Request) -> tour.Deck:
    return tour.tour()


def check_network(request: Request) -> WithNetwork:
    """A stranger's document as we would write it, with a position for every node."""
    return {"network": to_document(with_layout(request.network))}


def qr_code(request: Request) -> QrCode:
    """The code's rows as 0 and 1, or None for an address that no code can hold."""
    import segno

    address = request.text("address")
    if len(address.encode()) > MAX_QR_BYTES:
        return {"rows": None}
    # A screen gets no stains, so the least correction, and the coarsest code, is best.
    return {"rows": ["".join(map(str, row)) for row in segno.make_qr(address, error="L").matrix]}
