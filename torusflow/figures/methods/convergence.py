"""How fast the methods converge."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from torusflow.analysis.methods.convergence import ProjectionTrace, guaranteed_rate, steps_to_shrink
from torusflow.analysis.methods.racing import NAMES, Lane
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.marks import now_line
from torusflow.figures.drawing.palette import cell_colour
from torusflow.model.arrays import Floats

MILLION = 1e6
# Colours mean cells, so the methods are told apart by their marks.
MARKS = {
    "projection": ("circle", "solid"),
    "newton": ("square", "solid"),
    "damped-newton": ("square", "solid"),
    "newton-raphson": ("triangle-up", "dash"),
    "fsolve": ("x-thin-open", "dot"),
}


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "font": {"size": 13}}


def _log_axis(title: str, **more: Any) -> dict[str, Any]:
    return {"type": "log", "title": _title(title), "exponentformat": "power", "fixedrange": True, **more}


def _short(values: Floats) -> list[float | None]:
    return [float(f"{value:.4g}") if math.isfinite(value) else None for value in values.tolist()]


def error_figure(trace: ProjectionTrace, theme: str = "light") -> Figure:
    """The projection iteration's error at each step, beside the guarantee.

    Parameters
    ----------
    trace : ProjectionTrace
        From `analysis.trace_projection`.
    theme : {"light", "dark"}

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> trace = analysis.trace_projection(gallery.load("two-rings"), [0, 1], gamma=1.3)
    >>> figure = error_figure(trace)
    """
    if not trace.steps:
        if trace.converged:
            return sentence("The cut flow already is this cell's answer, so no step is needed.", theme)
        return sentence("A slope vanishes within this γ, so every step has length 0. Lower γ.", theme)
    floor = trace.errors[0] * 1e-12
    bound = {"y": _short(np.maximum(trace.bound, floor)), "name": f"Guarantee: × {trace.rate:.4g} a step"}
    error = {"y": _short(np.maximum(trace.errors, floor)), "name": "Error"}
    common = {"type": "scatter", "hovertemplate": "step %{x}: %{y:.3g}<extra></extra>"}
    data: list[dict[str, Any]] = [
        common | error | {"mode": "lines+markers" if trace.steps < 50 else "lines"},
        common
        | bound
        | {"mode": "lines", "line": {"color": colours(theme)["ink"], "dash": "dash", "width": 1.5}},
    ]
    data[0]["line"] = {"color": cell_colour(trace.winding), "width": 3}
    span = [-0.02 * trace.steps, 1.02 * trace.steps]
    steps = {"title": _title("Step"), "fixedrange": True, "zeroline": False, "range": span}
    steps |= {"dtick": 1} if trace.steps < 6 else {}
    return figure(data, {"xaxis": steps, "yaxis": _log_axis("Error")}, theme)


def rate_figure(trace: ProjectionTrace, theme: str = "light", *, degrees: bool = True) -> Figure:
    """The steps that are sure to gain six digits, against γ, with those that this run took.

    Parameters
    ----------
    trace : ProjectionTrace
        From `analysis.trace_projection`.
    theme : {"light", "dark"}
    degrees : bool
        Whether angles are shown in degrees or in radians.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> trace = analysis.trace_projection(gallery.load("two-rings"), [0, 1], gamma=1.3)
    >>> figure = rate_figure(trace)
    """
    network, c = trace.network, colours(theme)
    unit, sign = (180 / math.pi, "°") if degrees else (1.0, " rad")
    # Closer together near the limit, where the curve turns upward.
    shares = np.append(np.linspace(0.02, 0.9, 23), 1 - np.geomspace(0.08, 5e-4, 14))
    gammas = network.gamma_limit * shares[:: 1 if len(network.edges) < 3000 else 4]
    rates = [guaranteed_rate(network, gamma) for gamma in gammas]
    data: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Guarantee",
            "x": _short(unit * gammas),
            "y": _short(np.array([steps_to_shrink(rate, MILLION) for rate in rates])),
            "customdata": rates,
            "line": {"color": c["ink"], "dash": "dash", "width": 1.5},
            "hovertemplate": "%{x}: × %{customdata:.4g} a step, %{y:,.0f} steps<extra></extra>",
        }
    ]
    gained = np.flatnonzero(trace.errors < trace.errors[0] / MILLION)
    if len(gained):
        marker = {
            "color": cell_colour(trace.winding),
            "size": 12,
            "line": {"color": c["paper"], "width": 1.5},
        }
        point = {
            "x": [unit * trace.gamma],
            "y": [int(gained[0])],
            "hovertemplate": "%{y} steps<extra></extra>",
        }
        data.append(
            {"type": "scatter", "mode": "markers", "name": f"This run: {gained[0]:,}", "marker": marker}
            | point
        )
    across = {"title": _title("Angle limit γ"), "ticksuffix": sign, "fixedrange": True}
    layout = {
        "xaxis": across | {"range": [0, 1.01 * unit * network.gamma_limit], "zeroline": False},
        "yaxis": _log_axis("Steps for six digits", range=[-0.2, 4.4], dtick=1, tickformat=","),
        "shapes": [now_line(unit * trace.gamma, theme)],
        "showlegend": True,
    }
    return figure(data, layout, theme)


def race_figure(lanes: Mapping[str, Lane], theme: str = "light") -> Figure:
    """Each method's mismatch against its steps. A mark has the colour of the cell that the method is in.

    Parameters
    ----------
    lanes : mapping
        From `analysis.race`.
    theme : {"light", "dark"}

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> figure = race_figure(analysis.race(gallery.load("pentagon"), [0, 1, 2, 3, 4]))
    """
    c = colours(theme)
    top = max(float(np.nan_to_num(lane.residuals).max()) for lane in lanes.values())
    if not any(lane.steps for lane in lanes.values()):
        return sentence("This start is already at rest, so no method takes a step.", theme)
    data = []
    for method, lane in lanes.items():
        symbol, dash = MARKS[method]
        # On a logarithmic axis late steps crowd together, so only some are drawn.
        shown = np.unique(np.geomspace(1, lane.steps + 1, 36).round().astype(int)) - 1
        tints = [cell_colour(winding) for winding in lane.windings[shown].tolist()]
        data.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": NAMES[method],
                "x": (shown + 1).tolist(),
                "y": _short(np.maximum(lane.residuals[shown], 1e-13 * top)),
                "customdata": shown.tolist(),
                "line": {"color": c["ink"] if dash == "solid" else c["muted"], "dash": dash, "width": 1.3},
                "marker": {
                    "symbol": symbol,
                    "size": 8,
                    "color": tints if len(set(tints)) > 1 else tints[0],
                    "line": {"width": 2 if method == "fsolve" else 0},
                },
                "hovertemplate": f"{NAMES[method]}, step %{{customdata}}: %{{y:.3g}}<extra></extra>",
            }
        )
    ticks = [0, 1, 3, 10, 30, 100, 300, 1000, 3000, 10000]
    steps = _log_axis("Step", tickvals=[tick + 1 for tick in ticks], ticktext=list(map(str, ticks)))
    legend = {"orientation": "v", "x": 1.01, "y": 0.5, "yanchor": "middle"}
    layout = {"xaxis": steps, "yaxis": _log_axis("Mismatch"), "legend": legend}
    return figure(data, layout, theme)
