"""From files' bytes to a network, with its notes and doubts."""

import re
from collections.abc import Sequence
from typing import Any

from torusflow.formats.arrays.mat_check import MAT
from torusflow.formats.grid_sheets import grid_in_sheets
from torusflow.formats.importing import archives
from torusflow.formats.importing.archives import check_total
from torusflow.formats.importing.building import build
from torusflow.formats.importing.choices import Choices
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.draft import Draft
from torusflow.formats.importing.listing import located
from torusflow.formats.importing.source import Source
from torusflow.formats.network_file import File, check_choices, with_notes
from torusflow.formats.registry import READ_SUFFIXES, format_of, is_one_document
from torusflow.formats.tables.network import add_sheets, doubt_if_missed
from torusflow.formats.unread import refuse_unread
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_PACKED_FILES
from torusflow.model.network import Network

__all__ = ["File", "finished", "read_files"]


def read_files(
    files: Sequence[File],
    *,
    nodes: File | Sequence[File] | None = None,
    base: Network | None = None,
    balance: str | None = None,
    slack: str | Sequence[str] | None = None,
    context: Context | None = None,
    **choices: Any,
) -> Network:
    """One network from files that belong together, such as a table of edges and one of nodes.

    With a `base`, the files are tables of nodes for that network. A `context` holds the choices in place
    of the keywords, and afterwards shows how the tables were understood, also if reading failed.
    """
    context = context or Context(Choices.of(choices))
    node_files = [nodes] if isinstance(nodes, File) else list(nodes or ())
    drafts, sheets = [Draft(base=base)] if base else [], []
    empty: list[str] = []
    opened = _unpacked(
        [*((file, base is not None) for file in files), *((f, True) for f in node_files)], context
    )
    for file, holds_nodes in opened:
        title = file.name if len(opened) > 1 else ""
        # A folder that a program exported has an empty file for each kind of thing that it lacks.
        if len(opened) > 2 and not file.data.strip():
            empty.append(file.name)
            continue
        with located(title):
            source = Source(*file, context)
            content = format_of(source).read(source)
            if not isinstance(content, list):
                if drafts or holds_nodes:
                    raise InputError(
                        "It is a whole network, not a table of nodes. Open one network at a time."
                    )
                drafts.append(Draft(base=content) if isinstance(content, Network) else content)
                continue
        for sheet in content:
            sheet.title = ", ".join(filter(None, (title, sheet.title)))
            sheet.holds_nodes = holds_nodes
        sheets += content
    if not drafts and (
        network := grid_in_sheets([sheet for sheet in sheets if not sheet.holds_nodes], context)
    ):
        drafts, sheets = [Draft(base=network)], [sheet for sheet in sheets if sheet.holds_nodes]
    else:
        for name in empty:
            doubt_if_missed(name, context)
    draft = drafts[0] if drafts else Draft()
    if sheets or not drafts:
        add_sheets(sheets, draft, context)
    return finished(draft, context, balance=balance or ("slack" if slack else None), slack=slack)


def finished(draft: Draft, context: Context, **settings: Any) -> Network:
    """The draft's network, with these settings in place of its own, and its notes most serious first."""
    check_choices(context)
    network = draft.base if draft.base and not draft.nodes and not draft.settings else build(draft, context)
    return with_notes(network, context, **settings)


def _unpacked(files: list[tuple[File, bool]], context: Context) -> list[tuple[File, bool]]:
    check_total(sum(len(file.data) for file, _ in files), len(files))
    opened = []
    for file, holds_nodes in files:
        with located(file.name if len(files) > 1 else ""):
            opened += [(inner, holds_nodes) for inner in _inner_files(file, context)]
        check_total(sum(len(inner.data) for inner, _ in opened), len(opened), "The input unpacks to")
    if sum(file.data.startswith((archives.ZIP, MAT)) for file, _ in opened) > MAX_PACKED_FILES:
        raise LimitError(f"At most {MAX_PACKED_FILES} workbooks, .npz or .mat files can be opened together.")
    return opened


def _inner_files(file: File, context: Context) -> list[File]:
    """The files in a zip or a gzip, or else the file itself."""
    if file.data.startswith(archives.GZIP):
        refuse_unread(file.name, b"")
        return [File(re.sub(r"(?i)\.gz$", "", file.name), archives.gunzipped(file.data))]
    if not file.data.startswith(archives.ZIP):
        return [file]
    refuse_unread(file.name, file.data)
    source = Source(*file, context)
    if is_one_document(source):
        return [file]
    with archives.opened_zip(file.data) as archive:
        paths = archives.data_files(source.members, READ_SUFFIXES, context.remarks)
        return [File(*item) for item in archives.unzipped(archive, paths).items()]
