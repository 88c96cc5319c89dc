"""Handlers that open and save files. Bytes travel as base64."""

import base64
import dataclasses
from itertools import accumulate, pairwise
from pathlib import PurePath
from typing import TypedDict

import numpy as np

from torusflow.formats.document import to_document
from torusflow.formats.importing.archives import check_total, data_files
from torusflow.formats.importing.balance_notes import balance_notes
from torusflow.formats.importing.choices import Choices
from torusflow.formats.importing.context import Context
from torusflow.formats.reading import File, read_files
from torusflow.formats.registry import NETWORK_SUFFIXES, READ_SUFFIXES, left_out, network_bytes
from torusflow.formats.tables.network import OnlyNodesError
from torusflow.formats.writing import SOLUTION_SUFFIXES, solutions_bytes, written_page
from torusflow.handlers.import_preview import Preview, preview
from torusflow.handlers.replies import Document
from torusflow.handlers.request import Request
from torusflow.layout.positions import SPACING, with_layout
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_DOWNLOADED_VALUES
from torusflow.model.network import Network
from torusflow.model.text import listed, plural, quoted


class Opened(Preview, total=False):
    network: Document
    notes: list[str]
    doubts: int
    problem: str
    onlyNodes: bool


class Download(TypedDict):
    data: str
    remark: str


def open_file(request: Request) -> Opened:
    """The network in the files, read with the option `choices`.

    With the option `preview`, the reply shows how they were understood, and holds the `problem` in place of
    raising it. For a table of nodes alone, the browser asks again with its own network and the option `onto`.
    """
    files, given = _files(request), request.get("choices", {})
    if not isinstance(given, dict):
        raise InputError(f"The option choices is {quoted(given)}. Give an object.")
    context = Context(Choices.of(given), "page")
    try:
        network = _read(request, files, context)
    except OnlyNodesError:
        return {"onlyNodes": True}
    except InputError as error:
        # Without a table or a choice to show, there is nothing that the preview could mend.
        if not request.flag("preview") or not (context.listings or context.offered or given):
            raise
        return {"problem": str(error), "notes": [], "doubts": 0, **preview(context, None)}
    notes = list(network.notes)
    if network.balance is None:
        # The page always has a rule, so the report must say what it does.
        notes += balance_notes(network.replace(balance="spread"))
        if network.lossy:
            lossy = network.edges[int(network.law.having["losses"].argmax())].name
            notes.append(
                f"Edge {lossy} has losses, and the file has no balance rule to say who makes up for them. "
                "They are spread evenly over the nodes, unless you choose another rule."
            )
    if request.flag("preview") and not (context.is_network_file and len(files) == 1):
        return {
            "notes": list(dict.fromkeys(notes)),
            "doubts": len(network.doubts),
            **preview(context, network),
        }
    name = network.name or name_from(files[0].name)
    network = drawable(network.replace(name=name), notes)
    return {"network": to_document(network), "notes": list(dict.fromkeys(notes))}


def _read(request: Request, files: list[File], context: Context) -> Network:
    if len(files) > 1 and request.flag("folder"):
        kept = data_files([file.name for file in files], READ_SUFFIXES, context.remarks)
        files[:] = [file for name in kept for file in files if file.name == name]
    if not request.flag("onto"):
        return read_files(files, context=context)
    network = read_files(files, base=request.network, context=context)
    if strangers := [quoted(name) for name in network.ids if name not in request.network.index]:
        raise InputError(
            f"This is a table of nodes, and the open network has no {listed(strangers)}. "
            "Open it together with its table of edges."
        )
    return network


def _files(request: Request) -> list[File]:
    """The options `names` and `sizes` cut `data` into files."""
    names, sizes = request.get("names"), request.integers("sizes")
    check_total(0, len(sizes))
    try:
        data = base64.b64decode(request.text("data"), validate=True)
        spans = pairwise(accumulate(sizes, initial=0))
        files = [File(name[:200], data[start:end]) for name, (start, end) in zip(names, spans, strict=True)]
    except (TypeError, ValueError, KeyError):
        files = []
    if not files or sum(sizes) != len(data) or not all(isinstance(file.name, str) for file in files):
        raise InputError("The upload did not arrive whole. Open the file again.")
    return files


def name_from(path: str) -> str:
    return " ".join(PurePath(path).stem.split())[:100]


def drawable(network: Network, notes: list[str]) -> Network:
    """The network with a position for every node, at the drawing's scale."""
    return with_layout(_to_scale(network, notes))


def _to_scale(network: Network, notes: list[str]) -> Network:
    """Positions in degrees or metres, brought to the size at which nodes are drawn."""
    points = np.array([np.nan if n.x is None or n.y is None else complex(n.x, n.y) for n in network.nodes])
    lengths = np.abs(points[network.sources] - points[network.targets])
    lengths = lengths[np.isfinite(lengths)]
    if not len(lengths) or SPACING / 5 <= (usual := float(np.median(lengths))) <= SPACING * 50:
        return network
    if usual <= 1e-9 * np.nanmax(np.abs(points)):
        notes.append("Laid the network out anew, as its nodes lay on top of each other.")
        return with_layout(network, force=True)
    notes.append("Scaled the positions to fit the drawing.")
    nodes = (
        node if np.isnan(z) else dataclasses.replace(node, x=round(z.real, 1), y=round(z.imag, 1))
        for node, z in zip(network.nodes, (points * SPACING / usual).tolist(), strict=True)
    )
    return network.replace(nodes=tuple(nodes))


def save_file(request: Request) -> Download:
    """The network or, with the option `solutions`, what the search has found so far."""
    if not request.flag("solutions"):
        suffix = request.choice("suffix", NETWORK_SUFFIXES)
        return _download(network_bytes(request.network, suffix), left_out(request.network, suffix))
    suffix, result = request.choice("suffix", SOLUTION_SUFFIXES), request.result
    result = dataclasses.replace(result, network=result.network.replace(name=request.text("name")))
    page = written_page(result, suffix, most=MAX_DOWNLOADED_VALUES)
    remarks = []
    if len(page) < result.count:
        remarks.append(f"The file lists the first {len(page):,} of {plural(result.count, 'solution')}.")
    if not result.complete:
        remarks.append(f"More solutions may exist, and the file says so. {result.reason}")
    return _download(solutions_bytes(result, suffix, page), " ".join(remarks))


def _download(data: bytes, remark: str) -> Download:
    return {"data": base64.b64encode(data).decode(), "remark": remark}
