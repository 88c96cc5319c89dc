"""Reading and writing by path."""

import os
from collections.abc import Sequence
from pathlib import Path

from torusflow.formats.reading import File, read_files
from torusflow.formats.writing import network_bytes, solutions_bytes
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_FILE_BYTES
from torusflow.model.network import Network
from torusflow.solver.result import Result

PathLike = str | os.PathLike[str]


def read(
    path: PathLike,
    *,
    nodes: PathLike | None = None,
    balance: str | None = None,
    slack: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network file, table, graph file or MATPOWER case. Its `notes` say what was changed or assumed.

    nodes: a table of injections (id, p). balance, slack: these replace the file's rule for injections
    that don't sum to zero. encoding: that of text files which are not Unicode.
    """
    node_file = None if nodes is None else _load(nodes)
    return read_files([_load(path)], nodes=node_file, balance=balance, slack=slack, encoding=encoding)


def write(content: Network | Result, path: PathLike) -> None:
    """Write a network, or a result's solutions, in the format that the path's suffix names."""
    suffix = Path(path).suffix
    save(
        solutions_bytes(content, suffix) if isinstance(content, Result) else network_bytes(content, suffix),
        path,
    )


def save(data: bytes, path: PathLike) -> None:
    try:
        Path(path).write_bytes(data)
    except (OSError, ValueError) as error:
        raise _failure("write", path, error) from None


def _load(path: PathLike) -> File:
    try:
        with open(path, "rb") as file:
            return File(Path(path).name, file.read(MAX_FILE_BYTES + 1))
    except (OSError, ValueError) as error:
        raise _failure("read", path, error) from None


def _failure(verb: str, path: PathLike, error: Exception) -> InputError:
    return InputError(f"Can't {verb} {os.fspath(path)}: {getattr(error, 'strerror', error)}. Check the path.")
