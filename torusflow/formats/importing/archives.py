"""The files in a zip, a gzip or a folder, within the limits on size."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import contextmanager
from pathlib import PurePosixPath

from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_FILE_BYTES, MAX_FILES
from torusflow.model.text import listed, quoted

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"

_MAX_PARTS = 5_000
_TABLES = {".csv", ".tsv", ".xlsx"}
_PROSE = re.compile(
    r"[.~]|(readme|licen[cs]e|copying|notice|change(s|log)|citation|info|meta)(?![a-z])", re.I
)
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    """The archive, with one error for any damage that shows while it is open."""
    if data.count(b"PK\x01\x02") > _MAX_PARTS:
        raise LimitError(f"The workbook or zip has over {_MAX_PARTS:,} parts. Copy the tables to a new one.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    except _DAMAGED:
        raise InputError("The file is a damaged workbook or zip, or has a password. Save it again.") from None


def member_bytes(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(part) as file:
        # Asking for the declared size keeps a part that understates it from being inflated.
        return file.read(part.file_size)


def unzipped(archive: zipfile.ZipFile, paths: Sequence[str]) -> dict[str, bytes]:
    """These members by their names, without their folders."""
    check_total(sum(archive.getinfo(path).file_size for path in paths), len(paths), "The zip unpacks to")
    names = [PurePosixPath(path).name for path in paths]
    if repeated := [quoted(name) for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The zip has {listed(repeated)} in several folders. Zip one network at a time.")
    return {
        name: member_bytes(archive, archive.getinfo(path)) for name, path in zip(names, paths, strict=True)
    }


def gunzipped(data: bytes) -> bytes:
    import gzip

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except _DAMAGED:
        raise InputError("The gzip file is damaged. Download or pack it again.") from None
    check_total(len(content), 1, "The file unpacks to")
    return content


def check_total(size: int, count: int, subject: str = "The input is") -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"{subject} over the limit of {MAX_FILE_BYTES // 10**6} MB. Use a part of it.")
    if count > MAX_FILES:
        raise LimitError(
            f"At most {MAX_FILES} files can be opened together. Take out those that aren't needed."
        )


def data_files(paths: Sequence[str], known: Set[str], remarks: list[str]) -> list[str]:
    """Those files of a folder or a zip that may hold a network, sorted. `known` are the formats' suffixes.

    >>> paths = ["grid/bus.csv", "grid/README.txt", "grid/crs.json", "__MACOSX/grid/._bus.csv"]
    >>> data_files(paths, {".csv", ".txt", ".json"}, [])
    ['grid/bus.csv']
    """
    visible = sorted(
        path for path in paths if not path.endswith("/") and not _PROSE.match(PurePosixPath(path).name)
    )
    suffixes = {path: PurePosixPath(path).suffix.lower() for path in visible}
    # Beside tables, JSON describes them; and so does XML beside anything.
    wanted = known - ({".json", ".xml"} if _TABLES & {*suffixes.values()} else {".xml"})
    chosen = [path for path in visible if suffixes[path] in wanted] or visible
    if not chosen:
        raise InputError("It holds no data files. Choose the folder in which the tables are.")
    if others := [quoted(PurePosixPath(path).name) for path in visible if path not in chosen]:
        remarks.append(f"Did not open {listed(others)}.")
    return chosen
