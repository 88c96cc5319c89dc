"""Figures of many runs: escape times against the noise, and synchrony against the coupling."""

import math
from typing import Any

import numpy as np

from torusflow.analysis.dynamics.escape import Escapes
from torusflow.analysis.dynamics.synchrony import Synchrony
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.marks import now_line
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.dynamics.runs import small_title


def escape_figure(found: Escapes, theme: str = "light") -> Figure:
    """The measured mean time to escape against the noise, beside the Eyring–Kramers prediction.

    Parameters
    ----------
    found
        The result of `escape_times`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> from torusflow.analysis import escape_times
    >>> found = escape_times(solve(gallery.load("pentagon")).solutions[1], [0.02], samples=20)
    >>> [trace["name"] for trace in escape_figure(found)["data"]]
    ['Eyring–Kramers', 'measured']
    """
    c = colours(theme)
    if found.passes is None or not found.levels:
        return sentence("The passes out of this solution are not known yet.", theme)
    noise = np.linspace(0.92 * found.levels[0], 1.05 * found.levels[-1], 40).tolist()
    colour = cell_colour(found.solution.winding)
    data: list[dict[str, Any]] = [
        {
            "x": noise,
            "y": [time if (time := found.predicted(level)) < math.inf else None for level in noise],
            "name": "Eyring–Kramers",
            "mode": "lines",
            "line": {"color": c["ink"], "width": 1.5, "dash": "dash"},
            "hovertemplate": "noise %{x:.3g}: %{y:.3g} predicted<extra></extra>",
        },
        {
            "x": [time.noise for time in found.times],
            "y": [time.mean for time in found.times],
            "customdata": [[time.escapes, time.mean / time.predicted] for time in found.times],
            "name": "measured",
            "mode": "markers",
            "marker": {"color": colour, "size": 9, "line": {"color": c["ink"], "width": 1}},
            "error_y": {
                "array": [time.high - time.mean for time in found.times],
                "arrayminus": [time.mean - time.low for time in found.times],
                "color": c["muted"],
                "thickness": 1.2,
                "width": 3,
            },
            "hovertemplate": "noise %{x:.3g}: %{y:.3g} from %{customdata[0]} escapes,<br>"
            "%{customdata[1]:.2f} times the prediction<extra></extra>",
        },
    ]
    layout = {
        "showlegend": True,
        "legend": {"x": 1, "xanchor": "right", "y": 1, "yanchor": "top", "bgcolor": c["paper"]},
        "xaxis": {"range": [noise[0], noise[-1]], **small_title("Steady noise T", found.complete)},
        "yaxis": {"type": "log", "dtick": 1, "exponentformat": "power", **small_title("Time to escape")},
    }
    return figure(data, layout, theme)


def synchrony_figure(found: Synchrony, theme: str = "light") -> Figure:
    """The order parameter against the coupling. A filled mark is a run that locked.

    Parameters
    ----------
    found
        The result of `synchrony`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import synchrony
    >>> drawn = synchrony_figure(synchrony(gallery.load("pentagon"), [1, 2]))
    >>> [trace["name"] for trace in drawn["data"]]
    ['random starts', 'start in phase']
    """
    c = colours(theme)
    if np.isnan(found.order).any():
        return sentence("The runs have not yet left their starts behind.", theme)

    def trace(columns: slice, name: str, mode: str, colour: str, size: int) -> dict[str, Any]:
        order, locked = found.order[:, columns], found.locked[:, columns].ravel().tolist()
        return {
            "x": found.couplings.repeat(order.shape[1]).tolist(),
            "y": order.ravel().round(4).tolist(),
            "text": ["locked" if one else "slipping" for one in locked],
            "name": name,
            "mode": mode,
            "line": {"color": colour, "width": 2},
            "marker": {
                "color": [colour if one else c["paper"] for one in locked],
                "size": size,
                "line": {"color": colour, "width": 1.3},
            },
            "hovertemplate": "K = %{x:.3g}: r = %{y:.2f}, %{text}<extra></extra>",
        }

    data = [
        trace(slice(1, None), "random starts", "markers", c["line"], 5),
        trace(slice(0, 1), "start in phase", "lines+markers", c["ink"], 7),
    ]
    layout = {
        "showlegend": True,
        "xaxis": {
            "rangemode": "tozero",
            **small_title("Coupling K, a factor on every weight", found.complete),
        },
        "yaxis": {"range": [-0.03, 1.06], "dtick": 0.5, **small_title("Order r")},
        "shapes": [now_line(1, theme)] if found.couplings.max() >= 1 else [],
    }
    return figure(data, layout, theme)
