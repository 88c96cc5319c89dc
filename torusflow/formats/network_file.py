"""Our own network files, apart from the other readers, whose import takes longer than a small search."""

import re
from typing import Any, NamedTuple

from torusflow.formats.document import from_document, ignored_keys, parse_json
from torusflow.formats.importing.balance_notes import balance_notes
from torusflow.formats.importing.context import Context
from torusflow.formats.text import decode
from torusflow.model.doubts import MAX_DOUBTS, Doubt
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_FILE_BYTES
from torusflow.model.network import Network

TOO_DEEP = "The JSON holds a value that is nested too deeply. Remove it."


class File(NamedTuple):
    name: str
    data: bytes


def plain_network_file(file: File, context: Context) -> Network | None:
    """The network, if the file begins as ours are written. Any other file is for `read_files`."""
    begins_so = re.match(rb'\s*\{\s*"format"\s*:\s*"torusflow', file.data)
    if not (begins_so and file.name.lower().endswith(".json") and len(file.data) <= MAX_FILE_BYTES):
        return None
    document = parse_json(decode(file.data, context.assumptions, context.choices.encoding), context.changes)
    return None if "links" in document else document_network(document, context)


def document_network(document: dict[str, Any], context: Context) -> Network:
    try:
        network = from_document(document)
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    context.is_network_file = True
    for note in ignored_keys(document):
        context.remarks.append(note)
        # Only a misspelt key is likely to have been meant, and `ignored_note` offers its correction.
        if "(did you mean" in note:
            context.warn(note)
    return network


def check_choices(context: Context) -> None:
    """Refuse a choice that nothing in the files took up."""
    if context.choices.snapshot is not None and not context.snapshots:
        raise InputError("A snapshot was chosen, but this network has none. Leave the choice out.")
    context.check_choices()


def with_notes(network: Network, context: Context, **settings: Any) -> Network:
    """The network with these settings in place of its own, and its notes most serious first."""
    if given := {name: value for name, value in settings.items() if value is not None}:
        network = network.replace(**given)
    doubts: list[Doubt] = sorted(
        dict.fromkeys((*network.doubts, *context.doubts)), key=lambda d: d.level != "warning"
    )
    doubts = doubts[:MAX_DOUBTS]
    texts = {doubt.text for doubt in doubts}
    notes = [
        *(str(doubt) for doubt in doubts if doubt.text not in context.remarks),
        *context.changes,
        *(note for note in network.notes if note not in texts),
        *context.assumptions,
        *balance_notes(network),
        *context.remarks,
    ]
    return network.replace(notes=tuple(dict.fromkeys(notes)), doubts=tuple(doubts)) if notes else network
