"""Carries the channels over HTTP: POST a message to /_channel/NAME, and the response is the reply.

The route is private to the page and the server of one version; see docs/channels.md.
"""

import zlib
from typing import Any

import msgspec

from torusflow.web import channels
from torusflow.web.replies import plain, to_json
from torusflow.web.server import warming

ROUTE = "/_channel/"
# A smaller reply fits in one packet as it is.
COMPRESS_FROM = 500
GZIP_FORMAT = 31


def answer(name: str, message: dict[str, Any], accepted_encodings: str) -> tuple[bytes, dict[str, str]]:
    """The body of the response, and the headers that describe it."""
    data = _encoded(channels.respond(name, message))
    warming.note_answer()
    headers = {"Content-Type": "application/json"}
    if len(data) < COMPRESS_FROM or "gzip" not in accepted_encodings:
        return data, headers
    # A reply is read once, so the quickest level is best.
    return zlib.compress(data, 1, GZIP_FORMAT), headers | {"Content-Encoding": "gzip"}


def _encoded(response: Any) -> bytes:
    """As `to_json`, in a fraction of its time."""
    try:
        return msgspec.json.encode(response, enc_hook=plain)
    except (TypeError, ValueError):  # Such as half of a surrogate pair in a user's text.
        return to_json(response).encode()
