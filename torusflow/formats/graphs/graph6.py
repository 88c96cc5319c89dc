"""graph6: a graph's size and the upper triangle of its adjacency matrix, six bits a character."""

import re

import numpy as np

from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.network import Network, check_size

HEADER = ">>graph6<<"


def is_graph6(text: str) -> bool:
    """A line of graph6 has no separator and no digit; a plain word is rather a mistake."""
    is_code = re.fullmatch(r"[?-~]+\s*", text) and not re.fullmatch(r".[a-z|]*\s*", text)
    return bool(is_code) or text.startswith(HEADER)


def read_graph6(text: str) -> Network:
    """The first graph, with nodes named from 0.

    >>> [edge.name for edge in read_graph6("Bw").edges]
    ['0–1', '0–2', '1–2']
    """
    line, *rest = text.strip().removeprefix(HEADER).split(maxsplit=1) or [""]
    digits = np.frombuffer(line.encode(errors="replace") if line.isascii() else b"", np.uint8) - np.uint8(63)
    if not len(digits) or digits.max() > 63:
        raise InputError(
            "The file is not graph6, which has only the characters ? to ~. Convert sparse6 or digraph6 first."
        )
    start, end = (0, 1) if digits[0] < 63 else (2, 8) if line.startswith("~~") else (1, 4)
    size = sum(digit << 6 * place for place, digit in enumerate(digits[start:end][::-1].tolist()))
    check_size(size, 0)
    pairs, digits = size * (size - 1) // 2, digits[end:]
    if len(line) != (needed := end + -(-pairs // 6)):
        raise InputError(
            f"A graph6 line for {size:,} nodes has {needed:,} characters, and this one has {len(line):,}. "
            "Copy the whole line again."
        )
    check_size(size, int(np.bitwise_count(digits).sum()))
    filled = np.flatnonzero(digits)
    rows, bits = np.nonzero(np.unpackbits(digits[filled, None], axis=1)[:, 2:])
    places = 6 * filled[rows] + bits
    places = places[places < pairs]
    column_starts = np.arange(size) * (np.arange(size) - 1) // 2
    targets = np.searchsorted(column_starts, places, side="right") - 1
    notes = ["graph6 holds no values: assumed the weight 1 on every edge and p = 0 at every node."]
    if rest:
        notes.append("Read the first of the file's graphs.")
    edges = map(Edge, (places - column_starts[targets]).tolist(), targets.tolist())
    return Network(tuple(Node(str(i)) for i in range(size)), tuple(edges), notes=tuple(notes))
