"""Marks and axes that the what-if figures share."""

import math
from typing import Any

from torusflow.figures.drawing.base import colours, plain

# Above this many solutions, a count is drawn by its logarithm.
LINEAR_UP_TO = 200
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def axis_title(text: str) -> dict[str, Any]:
    return {"text": plain(text), "font": {"size": 14}, "standoff": 10}


def now_line(value: float, theme: str) -> dict[str, Any]:
    """An upright line where the network stands."""
    line = {"color": colours(theme)["muted"], "width": 1.5, "dash": "dot"}
    return {"type": "line", "line": line, "x0": value, "x1": value, "yref": "paper", "y0": 0, "y1": 1}


def incomplete_note(text: str, theme: str) -> dict[str, Any]:
    c = colours(theme)
    place = {"xref": "paper", "yref": "paper", "x": 0.01, "y": 1, "xanchor": "left", "yanchor": "top"}
    box = {"bgcolor": c["paper"], "bordercolor": c["line"], "borderpad": 3, "font": {"size": 12}}
    return place | box | {"name": "incomplete", "text": text, "showarrow": False}


def count_height(count: int, most: int) -> float:
    """Where a count stands on `count_axis`. Counts can be too large for a float."""
    if most <= LINEAR_UP_TO or not count:
        return count
    return math.log10(count) + max(1.0, math.log10(most) / 6)


def count_ticks(most: int, about: int) -> dict[str, list[Any]]:
    if most <= LINEAR_UP_TO:
        step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if most <= step * about)
        ticks = {count: str(count) for count in range(0, max(most, 1) + 1, step)}
    else:
        top = int(math.log10(most))
        powers = range(0, top + 1, math.ceil(top / (about - 1)))
        ticks = {0: "0"} | {
            10**k: str(10**k) if k < 3 else f"10{str(k).translate(_SUPERSCRIPTS)}" for k in powers
        }
        if about < 4:
            del ticks[1]
    return {"tickvals": [count_height(count, most) for count in ticks], "ticktext": list(ticks.values())}


def count_axis(most: int, about: int) -> dict[str, Any]:
    """An axis for numbers of solutions up to `most`, with about this many ticks."""
    top = count_height(max(most, 1), most)
    return {"title": axis_title("Solutions"), "range": [-0.08 * top, 1.15 * top]} | count_ticks(most, about)


def at_least_trace(line: dict[str, Any], positions: list[int]) -> dict[str, Any]:
    """Hollow triangles on those points of a line whose count is only a lower bound."""
    picked = {key: [line[key][i] for i in positions] for key in ("x", "y", "text", "customdata")}
    marker = {"symbol": "triangle-up-open", "size": 11, "color": line["line"]["color"]}
    return line | picked | {"mode": "markers", "marker": marker, "meta": {"role": "incomplete"}}
