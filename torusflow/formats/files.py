"""Reading and writing by path."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from torusflow.formats.importing.choices import Choices
from torusflow.formats.importing.context import Context
from torusflow.formats.importing.listing import located
from torusflow.formats.network_file import File, check_choices, plain_network_file, with_notes
from torusflow.formats.writing import solutions_bytes
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_FILE_BYTES
from torusflow.model.network import Network, checked_network
from torusflow.solver import Result

PathLike = str | os.PathLike[str]
Source = PathLike | IO[Any] | Sequence[PathLike | IO[Any]]


def read(
    path: Source,
    *,
    nodes: Source | None = None,
    balance: str | None = None,
    slack: str | Sequence[str] | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    tables: Mapping[str, str] | None = None,
    first_row: str | None = None,
    both_ways: str | None = None,
    signed: bool = False,
    base_mva: float | None = None,
    base_kv: float | None = None,
    snapshot: str | int | None = None,
) -> Network:
    """Read a network from tables, a matrix, a graph file, a grid case or a network file.

    The format is recognised by the content. Where the files leave something open, the error or a
    doubt names the keyword that settles it.

    Parameters
    ----------
    path
        A path, a folder, a zip or an open file; or a list of those that belong together.
    nodes
        Tables of nodes, generators or loads, or a bare vector of injections.
    balance, slack
        These replace the file's rule for injections that don't sum to zero.
    encoding
        That of text files which are not Unicode.
    columns
        What a column holds, such as ``{"Pd": "demand:kW", "vn_kv": "ignore"}``. A key such as
        ``"bus.csv:Pd"`` holds for one table, and ``"3"`` is the third column of a table without a header.
    tables
        What a file or sheet holds: "edges", "nodes", "generators", "loads", "matrix" or "ignore".
    first_row
        What the first row of an edge list is: "header", "data", or one to "skip".
    both_ways
        For edges that are given in both directions: "mean" makes one of each pair, and "sum" keeps both.
    signed
        Take a negative weight as a positive one with a shift of π.
    base_mva
        The base of per-unit values. Powers without a unit are then in MW.
    base_kv
        The voltage for reactances in ohms, where the tables give none.
    snapshot
        Which of a PyPSA network's snapshots to read, by its label or position.

    Returns
    -------
    Network
        Its `notes` say what was changed or assumed, the most serious first. Its `doubts` are those
        that could change the answer.

    Examples
    --------
    >>> import io
    >>> lines = io.StringIO("here,there,strength_2020\\na,b,2\\nb,c,3\\n")
    >>> read(lines, columns={"here": "source", "there": "target", "strength_2020": "weight"}).weights
    array([2., 3.])
    """
    choices = {"columns": columns, "tables": tables, "first_row": first_row, "both_ways": both_ways}
    choices |= {"signed": signed, "base_mva": base_mva, "base_kv": base_kv, "snapshot": snapshot}  # type: ignore[dict-item]
    return read_sources(path, nodes, Context(Choices.of(choices | {"encoding": encoding})), balance, slack)


def read_sources(
    source: Source,
    nodes: Source | None,
    context: Context,
    balance: str | None,
    slack: str | Sequence[str] | None,
) -> Network:
    files, node_files = _files(source, context), [] if nodes is None else _files(nodes, context)
    if not files:
        raise InputError("The list of files is empty. Name at least one.")
    if len(files) == 1 and not node_files and (network := plain_network_file(files[0], context)):
        check_choices(context)
        return with_notes(network, context, balance=balance or ("slack" if slack else None), slack=slack)
    from torusflow.formats.reading import read_files

    # A folder may hold the file that is named as that of the nodes.
    files = [file for file in files if file not in node_files] or files
    return read_files(files, nodes=node_files, balance=balance, slack=slack, context=context)


def write(content: Network | Result, path: PathLike) -> None:
    """Write a network, or a result's solutions.

    Parameters
    ----------
    content
        A network, or the result of `solve`.
    path
        Its suffix names the format: .json, .xlsx, .csv or .tsv, and for a network also .graphml.
        A warning says so if the format can't hold all of the network.

    Examples
    --------
    >>> import tempfile
    >>> network = Network(["a", "b"], [("a", "b", 2.5)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(network, f"{folder}/line.csv")
    ...     read(f"{folder}/line.csv") == network
    True
    """
    suffix = Path(path).suffix
    if isinstance(content, Result):
        return save(solutions_bytes(content, suffix), path)
    from torusflow.formats.registry import left_out, network_bytes

    save(network_bytes(checked_network(content), suffix), path)
    if remark := left_out(content, suffix):
        warnings.warn(remark, stacklevel=2)
    return None


def save(data: bytes, path: PathLike) -> None:
    try:
        Path(path).write_bytes(data)
    except (OSError, ValueError) as error:
        raise _failure("write", path, error) from None


def _files(source: Any, context: Context) -> list[File]:
    from torusflow.formats.importing.archives import check_total, data_files

    if isinstance(source, list | tuple):
        check_total(0, len(source))
        return [file for item in source for file in _files(item, context)]
    if hasattr(source, "read"):
        return [_from_open_file(source)]
    if not isinstance(source, str | bytes | os.PathLike):
        raise InputError(
            f"read takes a path or an open file, not a {type(source).__name__}. See Network.from_matrix, "
            "from_pandas and from_networkx."
        )
    try:
        path = Path(os.fsdecode(source))
        if not path.is_dir():
            return [_load(path)]
        from torusflow.formats.registry import READ_SUFFIXES

        with located(f"Can't read the folder {path}"):
            names = [entry.name for entry in os.scandir(path) if entry.is_file()]
            names = data_files(names, READ_SUFFIXES, context.remarks)
        check_total(sum((path / name).stat().st_size for name in names), len(names), "The folder is")
        return [_load(path / name) for name in names]
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _failure("read", os.fsdecode(source), error) from None


def _load(path: Path) -> File:
    with open(path, "rb") as file:
        return File(path.name, file.read(MAX_FILE_BYTES + 1))


def _from_open_file(file: Any) -> File:
    name = getattr(file, "name", None)
    name = Path(name).name if isinstance(name, str | os.PathLike) else "table"
    try:
        data = file.read(MAX_FILE_BYTES + 1)
    except UnicodeDecodeError:
        raise InputError(
            f"Can't read {name} as text. Open it with the mode 'rb', or give its path."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"Can't read {name}: {error}. Give a file that is open for reading.") from None
    return File(name, data.encode(errors="replace") if isinstance(data, str) else bytes(data))


def _failure(verb: str, path: PathLike, error: Exception) -> InputError:
    return InputError(
        f"Can't {verb} {os.fspath(path)[:300]}: {getattr(error, 'strerror', error)}. Check the path."
    )
