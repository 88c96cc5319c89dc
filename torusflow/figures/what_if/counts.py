"""The number of solutions against the angle limit, and over the angle limit and the load."""

import math
from typing import Any

import numpy as np

from torusflow.analysis.what_if.sweeps.counting import Staircase
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.marks import (
    at_least_trace,
    axis_title,
    count_axis,
    count_height,
    count_ticks,
    incomplete_note,
)
from torusflow.figures.drawing.palette import colorscale
from torusflow.model.text import count_text
from torusflow.progress import Table

# Teal, as phase, loading and the cells have the other scales. The first is for no solution.
COUNTS = {
    "light": ["#f3f4f7", "#c5e8df", "#79c6bd", "#35999f", "#1b6680", "#12395a"],
    "dark": ["#0e1119", "#1c4256", "#1f6f7f", "#3ba3a1", "#86d4bf", "#dcf7e3"],
}
MAP_ROWS = 120
# Up to this many different counts, each gets a colour of its own.
DISTINCT_COLOURS = 12


def _gamma_axis(highest: float, radians: bool, margin: float) -> tuple[dict[str, Any], float]:
    unit = 1.0 if radians else 180 / math.pi
    top = unit * highest or 1.0
    title = f"Angle limit γ ({'rad' if radians else '°'})"
    return {"title": axis_title(title), "range": [-margin * top, (1 + margin) * top], "zeroline": False}, unit


def staircase_figure(stairs: Staircase, *, radians: bool = False, theme: str = "light") -> Figure:
    """Draw the result of `staircase`. A dot marks each step; a hollow triangle, one that is a lower bound.

    Parameters
    ----------
    stairs : Staircase
    radians : bool
        Whether γ is shown in radians and not in degrees.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> staircase_figure(analysis.staircase(gallery.load("pentagon")))["layout"]["yaxis"]["title"]["text"]
    'Solutions'
    """
    ink = colours(theme)["ink"]
    axis, unit = _gamma_axis(stairs.highest, radians, 0.03)
    most = stairs.steps[-1][1] if stairs.steps else 0
    corners = [(0.0, 0), *stairs.steps, (stairs.highest, most)]
    line: dict[str, Any] = {
        "type": "scatter",
        "mode": "lines",
        "x": [unit * gamma for gamma, _ in corners],
        "y": [count_height(count, most) for _, count in corners],
        "customdata": [gamma for gamma, _ in corners],
        "text": [count_text(count) + " or more" * (not stairs.complete) for _, count in corners],
        "line": {"color": COUNTS[theme][3], "width": 3, "shape": "hv"},
        "hovertemplate": "Solutions from γ = %{x:.6g}: %{text}<extra></extra>",
    }
    steps = at_least_trace(line, list(range(1, len(corners) - 1)))
    layout = {"xaxis": axis, "yaxis": count_axis(most, 7), "showlegend": False, "meta": {"stretch": unit}}
    if stairs.complete:
        marker = {"size": 10 if len(corners) < 40 else 5, "color": ink}
        steps |= {"marker": marker, "meta": {"role": "step"}}
    else:
        line["line"] = line["line"] | {"dash": "dot"}
        layout["annotations"] = [incomplete_note("Incomplete: each count is a lower bound", theme)]
    return figure([line | {"hoverinfo": "skip", "hovertemplate": None}, steps], layout, theme)


def count_map_figure(table: Table[Staircase], *, radians: bool = False, theme: str = "light") -> Figure:
    """Draw the result of `count_map`. Loads whose search was cut short are hatched.

    Parameters
    ----------
    table : Table of Staircase
    radians : bool
        Whether γ is shown in radians and not in degrees.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> table = analysis.count_map(gallery.load("two-rings"), 0, 4, steps=2)
    >>> count_map_figure(table)["data"][0]["type"]
    'heatmap'
    """
    c = colours(theme)
    if not len(table):
        return sentence("No load has been searched so far.", theme)
    highest = table[0].highest
    axis, unit = _gamma_axis(highest, radians, 0)
    gammas = np.linspace(0, highest, MAP_ROWS + 1).tolist()
    counts = [[column.count(gamma) for column in table] for gamma in gammas]
    heights, scale = count_colours(sorted({0, *(count for row in counts for count in row)}), COUNTS[theme])
    words = {count: count_text(count) for count in heights}
    more = [" or more" * (not column.complete) for column in table]
    loads = [column.load for column in table]
    data: list[dict[str, Any]] = [
        {
            "type": "heatmap",
            "x": loads,
            "y": [unit * gamma for gamma in gammas],
            "z": [[heights[count] for count in row] for row in counts],
            "text": [[words[count] + end for count, end in zip(row, more, strict=True)] for row in counts],
            "hovertemplate": "Solutions at P = %{x:.4g}, γ = %{y:.4g}: %{text}<extra></extra>",
        }
        | scale
    ]
    layout: dict[str, Any] = {
        "xaxis": {"title": axis_title("Load P"), "showgrid": False, "zeroline": False},
        "yaxis": axis | {"showgrid": False},
        "showlegend": False,
        "meta": {"stretch": unit},
    }
    if len(loads) > 1:
        layout["xaxis"]["range"] = [loads[0], loads[-1]]
    if unsure := [i for i, column in enumerate(table) if not column.complete]:
        widths = np.gradient(loads) if len(loads) > 1 else np.ones(1)
        hatch = {"color": "rgba(0,0,0,0)", "pattern": {"shape": "/", "fgcolor": c["ink"], "solidity": 0.15}}
        bars = {
            "x": [loads[i] for i in unsure],
            "y": [unit * highest] * len(unsure),
            "width": widths[unsure].tolist(),
        }
        data.append(
            {"type": "bar", "marker": hatch, "hoverinfo": "skip", "meta": {"role": "incomplete"}} | bars
        )
    if not table.complete:
        done = f"{len(table)} of {table.size} loads are searched"
        note = "hatched counts are lower bounds" if unsure else done
        layout["annotations"] = [incomplete_note(f"Incomplete: {note}", theme)]
    return figure(data, layout, theme)


def count_colours(counts: list[int], stops: list[str]) -> tuple[dict[int, float], dict[str, Any]]:
    """Each count's place on the colour bar, and the heatmap's settings for that bar."""
    bar: dict[str, Any] = {
        "title": {"text": "Solutions", "font": {"size": 14}},
        "thickness": 14,
        "outlinewidth": 0,
    }
    if len(counts) > DISTINCT_COLOURS:
        heights = {count: count_height(count, counts[-1]) for count in counts}
        top = heights[counts[-1]]
        first = count_height(1, counts[-1]) / top
        ramp = [[first + (1 - first) * float(share), colour] for share, colour in colorscale(stops[1:])]
        scale = [[0, stops[0]], [0.99 * first, stops[0]], *ramp[:-1], [1, stops[-1]]]
        return heights, {
            "colorscale": scale,
            "zmin": 0,
            "zmax": top,
            "colorbar": bar | count_ticks(counts[-1], 7),
        }
    size = len(counts)
    shades = [stops[0], *(_blend(stops[1:], i / max(size - 2, 2)) for i in range(size - 1))]
    scale = [[(i + side) / size, shade] for i, shade in enumerate(shades) for side in (0, 1)]
    bar |= {"tickvals": list(range(size)), "ticktext": [count_text(count) for count in counts]}
    ranks = {count: float(rank) for rank, count in enumerate(counts)}
    return ranks, {"colorscale": scale, "zmin": -0.5, "zmax": size - 0.5, "colorbar": bar}


def _blend(stops: list[str], share: float) -> str:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    return "#" + bytes(round(np.interp(share, np.linspace(0, 1, len(stops)), c)) for c in channels).hex()
