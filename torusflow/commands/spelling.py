"""Output to a stream whose code page lacks our symbols, as a pipe or a file on Windows does."""

import codecs
import io
import sys

HANDLER = "torusflow-spell"
WORDS = {
    "γ": "gamma",
    "δ": "delta",
    "θ": "theta",
    "π": "pi",
    "σ": "s",
    "−": "-",
    "–": "-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "²": "^2",
    "°": "deg",
    "…": "...",
}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    # Other letters are escaped, so that different names stay different.
    lacking = error.object[error.start : error.end]
    return "".join(WORDS.get(sign) or ascii(sign)[1:-1] for sign in lacking), error.end


def spell_out_missing_symbols() -> None:
    codecs.register_error(HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=HANDLER)
