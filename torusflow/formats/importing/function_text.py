"""A flow function as one cell or attribute holds it."""

import re
from functools import lru_cache
from typing import Any

from torusflow.formats.importing.column_names import plain
from torusflow.formats.importing.listing import plain_number
from torusflow.model.functions import FlowFunction, as_function, function_spec


def function_text(function: FlowFunction) -> str:
    spec = function_spec(function)
    return spec if isinstance(spec, str) else " ".join(["fourier", *map(repr, spec["fourier"])])


def read_function(value: Any) -> FlowFunction:
    """The function that text names, or anything else that `Edge` takes.

    >>> read_function("Sine").name, read_function("fourier 1 0.2") == read_function('{"fourier": [1, 0.2]}')
    ('sin', True)
    """
    return _from_text(value.strip().casefold()) if isinstance(value, str) else as_function(value)


@lru_cache(maxsize=256)
def _from_text(text: str) -> FlowFunction:
    words = re.findall(r"""[^\s,;:()\[\]{}"']+""", text)
    if words[:1] == ["fourier"] and not re.search(r"\d,\d+\s+[-\d]|\s[-\d]+\s+-?\d+,\d", text):
        return as_function({"fourier": [plain_number(word, "A Fourier coefficient") for word in words[1:]]})
    names = {"sin": "sin", "sine": "sin", "linear": "linear"}
    return as_function(names.get(plain(text) if "(" not in text else text, text))
