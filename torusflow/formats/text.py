"""What every text format shares: decoding its bytes, and the note on names that were not read."""

import codecs
import difflib
import re
from collections.abc import Iterable

from torusflow.model.errors import InputError
from torusflow.model.text import listed, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,60}encoding\s*=\s*["']([\w.-]{1,30})["']""")


def decode(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    """Text with plain line ends. `encoding` is for bytes that aren't Unicode; a guess goes to `notes`."""
    marked = _marked_encoding(data)
    text = _decode_as(data, marked) if marked else _decode_unmarked(data, notes, encoding)
    # Ctrl-Z ends a file that went through DOS tools.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("The file is not text. Save it as CSV, xlsx, GraphML, JSON or a MATPOWER case.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows in the zero byte beside each digit and separator.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(min(len(data), 400) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"The encoding {quoted(encoding)} is unknown. Try utf-8, cp1252 or cp1251."
        ) from None
    except ValueError:
        raise InputError(f"The file is not valid {encoding} text. Save it again as UTF-8.") from None


def _decode_unmarked(data: bytes, notes: list[str], encoding: str | None) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if encoding:
        return _decode_as(data, encoding)
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_as(data, declared[1].decode())
    notes.append(
        f"Assumed the Windows-1252 encoding, as line {line} is not UTF-8. If names look wrong, "
        "save the file as UTF-8 or name its encoding (--encoding on the command line)."
    )
    # Byte by byte, as a file that two programs have edited may hold both encodings.
    return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def ignored_note(what: str, names: Iterable[str], known: Iterable[str]) -> list[str]:
    """A note that names what was not read, with a guess at each misspelling.

    >>> ignored_note("edge key", ["wieght"], ["weight"])
    ["Ignored the edge key 'wieght' (did you mean 'weight'?)."]
    """
    names, known = [name for name in names if name], list(known)
    for i, name in enumerate(names[:8]):
        close = difflib.get_close_matches(name[:80].casefold(), known, 1, 0.75)
        names[i] = quoted(name) + (f" (did you mean {close[0]!r}?)" if close and close[0] != name else "")
    return [f"Ignored the {what}{'s' * (len(names) > 1)} {listed(names, 8)}."] if names else []
