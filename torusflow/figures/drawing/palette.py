"""The colours of the whole product. The browser gets these same tables.

Each means one thing: phase is cyclic, loading is sequential, and a cell's colour comes from
its winding vector alone, so it is the same in every panel.
"""

from collections.abc import Sequence

THEMES = {
    "light": {"ink": "#1c2333", "muted": "#586174", "grid": "#e4e6ec", "line": "#a9b0bf", "paper": "#ffffff"},
    "dark": {"ink": "#e9ecf4", "muted": "#a3acc0", "grid": "#2a3142", "line": "#5d677e", "paper": "#171c28"},
}

# Runs along the blue–yellow axis and in lightness, which both survive red–green colour blindness.
PHASE = ["#8fd3e8", "#b9e6b3", "#f3df7a", "#eda053", "#c4583f", "#83346f", "#4749a8", "#4a8fd6", "#8fd3e8"]
LOADING = {
    "light": ["#a4adbf", "#8b7fb8", "#93489c", "#8c1a63", "#5c0a2c"],
    "dark": ["#525c75", "#8069ad", "#c072b8", "#f59bab", "#ffe0c2"],
}
# The zero cell, then Okabe and Ito's colours and some of Paul Tol's.
ZERO_CELL = "#7f8ca6"
CELLS = [
    *("#e69f00", "#2b8fd6", "#d55e00", "#8a6fd1", "#009e73", "#cc79a7"),
    *("#a6a239", "#56c4e9", "#cc6677", "#44aa99", "#b07c4f", "#aa4499"),
]
DANGER = "#e5484d"


def cell_colour(winding: Sequence[int]) -> str:
    """A cell's colour. Opposite windings get neighbours in the list, which contrast.

    >>> cell_colour([0, 0]), cell_colour([1]), cell_colour([-1])
    ('#7f8ca6', '#e69f00', '#2b8fd6')
    """
    code = sum(u * (1 + 2 * position) for position, u in enumerate(winding))
    turning = [u for u in winding if u]
    if not turning:
        return ZERO_CELL
    code = code or 6 * (1 if turning[0] > 0 else -1)
    return CELLS[(2 * (abs(code) - 1) + (code < 0)) % len(CELLS)]


def colorscale(stops: list[str]) -> list[list[float | str]]:
    """Evenly spaced colours in Plotly's form."""
    return [[i / (len(stops) - 1), colour] for i, colour in enumerate(stops)]
