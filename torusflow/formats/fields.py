"""The names that people give to columns and attributes, and what each means."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from torusflow.model.text import listed, quoted

Vocabulary = Mapping[str, Sequence[str]]

_THINGS = ("", "node", "bus", "id", "nodeid", "busid", "busno", "busnumber", "vertex", "name")


def _end(words: str, others: str) -> list[str]:
    """Names for one end of an edge, such as from, from_bus and BusFrom."""
    joined = (name for word in words.split() for thing in _THINGS for name in (word + thing, thing + word))
    return [*dict.fromkeys(joined), *others.split()]


def _words(text: str) -> list[str]:
    return text.split()


# Within a role, an earlier name wins.
ENDS: Vocabulary = {
    "source": _end(
        "source from src start origin sending",
        "fbus node1 bus1 vertex1 id1 end1 nodea busa nodei busi tail von de desde origen u i",
    ),
    "target": _end(
        "target to dst dest destination end receiving",
        "tbus tgt sink node2 bus2 vertex2 id2 end2 nodeb busb nodej busj head nach vers hasta destino v j",
    ),
}
# As in PyPSA. Beside bus0, bus1 is the target.
ENDS_FROM_ZERO: Vocabulary = {"source": ["bus0", "node0"], "target": ["bus1", "node1"]}
EDGE_FIELDS: Vocabulary = {
    "weight": _words("weight weights edgeweight w wt coupling stiffness susceptance gewicht poids peso"),
    "reactance": _words("reactance x xpu brx reactancex xreactance reactancepu xohm reaktanz"),
    # These stand for the weight only where neither of the above is given.
    "strength": _words("capacity strength admittance conductance value k a b"),
    "tap": _words("tap ratio tapratio trratio"),
    "function": _words("function flowfunction"),
    "status": _words("status inservice brstatus"),
}
ID: Vocabulary = {
    "id": _words("id node bus nodeid busid busi busno busnumber nodename busname vertex knoten name label")
}
NODE_FIELDS: Vocabulary = {
    "p": _words("p injection injections netinjection injectionp power netpower torque pmw ppu pinj omega"),
    "supply": _words("pg pgen generation gen supply pgmw generationmw"),
    "demand": _words("pd pload load demand pdmw loadmw demandmw"),
    "x": ["x"],
    "y": ["y"],
}
SETTING_FIELDS: Vocabulary = {"setting": ["setting"], "value": ["value"]}


def folded(text: str) -> str:
    """Text without its letter case, and with full-width letters as plain ones."""
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without its letter case, punctuation and unit.

    >>> plain("From bus"), plain("X (p.u.)")
    ('frombus', 'x')
    """
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", folded(name[:80]))


def roles(names: Iterable[str], vocabulary: Vocabulary) -> dict[str, str]:
    """For each role that one of the names has, that name."""
    by_plain = {plain(name): name for name in reversed(list(names))}
    return {
        role: by_plain[known]
        for role, words in vocabulary.items()
        if (known := next((word for word in words if word in by_plain), None))
    }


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
