"""The parts that many replies share. web/declarations.py turns each reply's type into one for the scripts."""

from typing import Any, TypedDict

# A network document, and a Plotly figure.
Document = dict[str, Any]
Plot = dict[str, Any]


class Drawn(TypedDict):
    figure: Plot


class WithNetwork(TypedDict):
    network: Document


class Growing(TypedDict, total=False):
    """progress: from 0 to 1. reason: why it is incomplete. sentence: what stands in for the result."""

    progress: float
    reason: str
    sentence: str


class Counted(TypedDict, total=False):
    """A count as a number to sort by, and as text that is exact where the number isn't."""

    count: float
    countText: str
