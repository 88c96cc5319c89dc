"""Handlers that open and save files."""

from torusflow.formats.document import dumps, from_document, parse_json, to_document
from torusflow.geometry.layout import with_layout
from torusflow.web.channels import Reply
from torusflow.web.request import Request


def open_file(request: Request) -> Reply:
    return {"network": to_document(with_layout(from_document(parse_json(request.text("text")))))}


def save_file(request: Request) -> Reply:
    return {"text": dumps(request.network)}
