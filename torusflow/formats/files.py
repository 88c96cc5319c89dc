"""Reading and writing networks by path."""

import os
from pathlib import Path

from torusflow.formats.document import dumps, from_document, parse_json
from torusflow.formats.matpower.case import read_matpower
from torusflow.formats.text import decode
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_FILE_BYTES
from torusflow.model.network import Network


def read(path: str | os.PathLike[str]) -> Network:
    """Read a network file."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Can't read {os.fspath(path)}: {error.strerror}. Check the path.") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"The file is over the limit of {MAX_FILE_BYTES // 10**6} MB. Use a part of it.")
    if Path(path).suffix.lower() == ".m":
        return read_matpower(decode(data, []))
    return from_document(parse_json(data))


def write(network: Network, path: str | os.PathLike[str]) -> None:
    """Write a network file."""
    Path(path).write_text(dumps(network), encoding="utf-8")
