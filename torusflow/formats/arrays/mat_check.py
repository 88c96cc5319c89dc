"""Checking a MATLAB file before scipy reads it.

scipy trusts the sizes and type codes in the file: it inflates without limit, and a wrong code can crash it.
"""

import math
import struct
import zlib

from torusflow.formats.importing.context import Context
from torusflow.model.errors import LimitError
from torusflow.model.limits import MAX_ELEMENTS, MAX_NESTING, MAX_UNZIPPED_BYTES

MAT = b"MATLAB 5.0 MAT"

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMBERS = 1, 2, 4, 5, range(6, 16)


class _Objects(Exception):
    """A variable holds MATLAB objects, such as strings, tables or graphs."""


def checked_mat(data: bytes, context: Context) -> bytes:
    """The file inflated, with only its plain variables. A damaged one raises `ValueError`."""
    walk = _Walk("<" if data[126:128] == b"IM" else ">")
    kept, room = [data[:116] + bytes(8) + data[124:_HEADER_BYTES]], MAX_UNZIPPED_BYTES
    for kind, body in walk.elements(memoryview(data)[_HEADER_BYTES:], padded=False):
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(body, room + 1)
            if (room := room - len(inflated)) < 0:
                raise LimitError(
                    f"The file inflates to over {MAX_UNZIPPED_BYTES // 10**6} MB, the limit. Save only the "
                    "network."
                )
            ((kind, body),) = walk.elements(memoryview(inflated))
        try:
            walk.check(kind, body, 0)
        except _Objects:
            context.remarks.append(
                "Skipped the variables that hold MATLAB objects. Save those as plain arrays."
            )
        else:
            kept.append(struct.pack(f"{walk.order}II", kind, len(body)) + body)
    return b"".join(kept)


class _Walk:
    def __init__(self, order: str) -> None:
        self.order, self._count = order, 0

    def elements(self, data: memoryview, padded: bool = True) -> list[tuple[int, memoryview]]:
        found, at = [], 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self.order}II", data, at)
            start, step = at + 8, 8 + size + (-size % 8 if padded else 0)
            if kind >> 16:  # A small element shares its eight bytes with its tag.
                kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
            if start + size > min(len(data), at + step) or (
                kind == _MATRIX and (size % 8 or start != at + 8)
            ):
                raise ValueError("an element has the wrong size")
            found.append((kind, data[start : start + size]))
            at += step
            if (count := self._count + 1) > MAX_ELEMENTS:
                raise LimitError(
                    f"The file has over {MAX_ELEMENTS:,} elements, the limit. Save only the network."
                )
            self._count = count
        return found

    def check(self, kind: int, body: memoryview, depth: int) -> None:
        """Whether an array has just the parts that scipy will read for its class."""
        if kind != _MATRIX or depth > MAX_NESTING:
            raise ValueError("an array is expected")
        if not len(body) and depth:
            return
        parts = self.elements(body)
        flags, _ = struct.unpack(f"{self.order}II", parts[0][1])
        form, is_complex = flags & 0xFF, bool(flags & 0x800)
        if form not in (_CELL, _STRUCT, _CHAR, _SPARSE, *_NUMBERS):
            raise _Objects
        shape = struct.unpack(f"{self.order}{len(parts[1][1]) // 4}i", parts[1][1])
        plain = {_CELL: 3, _STRUCT: 5, _CHAR: 4, _SPARSE: 6 + is_complex}.get(form, 4 + is_complex)
        children = math.prod(shape) if form in (_CELL, _STRUCT) else 0
        if form == _STRUCT:
            children *= len(parts[4][1]) // struct.unpack(f"{self.order}i", parts[3][1])[0]
        is_sized = len(shape) > 1 and min(shape) >= 0 and (form == _SPARSE or math.prod(shape) <= len(body))
        if (
            not is_sized
            or len(parts) != plain + children
            or any(k not in _DATA_TYPES for k, _ in parts[:plain])
        ):
            raise ValueError("an array has the wrong parts")
        for child in parts[plain:]:
            self.check(*child, depth + 1)
