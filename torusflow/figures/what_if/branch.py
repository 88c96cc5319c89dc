"""Branch diagrams: one curve for each cell, against any parameter."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE
from torusflow.analysis.what_if.following.diagram import Curve, Diagram, Extension, lacking, measure
from torusflow.analysis.what_if.following.edits import EdgeKey, edge_position
from torusflow.analysis.what_if.sweeps.shifter_turn import Stage
from torusflow.analysis.what_if.sweeps.sweep import Sweep
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.curve_labels import curve_labels
from torusflow.figures.drawing.marks import (
    at_least_trace,
    axis_title,
    count_axis,
    count_height,
    incomplete_note,
    now_line,
)
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.what_if.parameter_axis import log_axis, parameter_unit
from torusflow.graph.basis import basis_of
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.model.text import count_text, winding_text

Trace = dict[str, Any]


def branch_figure(
    diagram: Diagram,
    quantity: str = "congestion",
    *,
    edge: EdgeKey = 0,
    cycle: int = 0,
    theme: str = "light",
    size: tuple[float, float] = (680, 380),
) -> Figure:
    """Draw a curve for each cell. A dot marks where a solution ceases to exist.

    Past that dot, a diagram with folds has a thin line while the state is still stable, a diamond at its
    fold, and a dashed line for the unstable state that it meets there.

    Parameters
    ----------
    diagram : Diagram
        From `branches`, `weight_sweep`, `shift_sweep` or `transfer_sweep`.
    quantity : str
        "congestion", "loading", "largest_angle", "losses" or "energy"; the "loop_flow" round `cycle`; or
        the "flow" or "edge_energy" of `edge`. The loading is by rating if the network has ratings.
    edge : int or pair of node ids
    cycle : int
        A position in the basis, from 0.
    theme : {"light", "dark"}
    size : pair of float
        The least width and height, in pixels, at which the labels must stay apart.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> diagram = analysis.branches(analysis.capacities(gallery.load("ring12-symmetric")), folds=True)
    >>> branch_figure(diagram, "largest_angle")["layout"]["yaxis"]["title"]["text"]
    'Largest angle (°)'
    """
    return curves_figure(diagram, None, quantity, edge, cycle, theme, size)


def curves_figure(
    diagram: Diagram,
    sweep: Sweep | None,
    quantity: str,
    edge: EdgeKey,
    cycle: int,
    theme: str,
    size: tuple[float, float],
) -> Figure:
    """The sweep that a diagram is from gives it a log axis, the least energy and the network past a limit."""
    network, c = diagram.network, colours(theme)
    title, height = _quantity_axis(network, quantity, edge, cycle)
    if reason := lacking(network, quantity) or _nothing_drawn(diagram):
        return sentence(reason, theme)
    stretch, unit = parameter_unit(network, diagram.parameter)
    unsure = {point.value for point in diagram.counts if not point.complete}
    lines: list[Trace] = []
    ends, dots, beyond = [], [], []
    for curve in diagram.curves:
        x = [stretch * value for value in curve.values]
        if diagram.parameter == "load":
            y = height(network, np.array([solution.angles for solution in curve.solutions]))
        else:
            y = [height(solution.network, solution.angles[None])[0] for solution in curve.solutions]
        lines.append(_line(curve, x, y, lines))
        marked = sorted({i for i, end in zip((0, len(x) - 1), curve.ends, strict=True) if end or len(x) == 1})
        ends.append(_points(lines[-1], marked, "end", size=11, line={"color": c["paper"], "width": 1.5}))
        if doubtful := [i for i, value in enumerate(curve.values) if value in unsure]:
            dots.append(_points(lines[-1], doubtful, "incomplete", size=8, symbol="circle-open"))
    for e in diagram.extensions:
        if sweep and diagram.parameter != "load":
            low, high = sweep.x.min(), sweep.x.max()
            rows = zip(np.clip(e.values, low, high).tolist(), e.angles, strict=True)
            y = [height(sweep.at(value), row[None])[0] for value, row in rows]
        else:
            y = height(network, e.angles)
        beyond += _extension(e, stretch, y, c["paper"])
    least = [_least_energy(sweep, stretch, c["ink"])] if sweep and quantity == "energy" else []
    # An unstable state may run on to far higher loads, so it doesn't set the axis.
    framed = lines + [t for t in beyond if t["meta"]["role"] != "unstable"]
    span = [stretch * p.value for p in diagram.counts] or [0.0]
    span += [] if sweep else [x for line in framed for x in line["x"]]
    log = bool(sweep and sweep.axes[0].log)
    along = math.log10 if log else float
    x_range = _padded(along(min(span)), along(max(span)), 0.03, 0.05)
    heights = [y for line in lines + beyond + least for y in line["y"] if y is not None] or [0.0]
    limits = _limits(network, quantity)
    y_range = _padded(min(0.0, *heights), max(0.0, *heights, *(level for level, _ in limits)), 0.04, 0.16)
    # On a log axis, Plotly places annotations by their logarithm.
    placed = [t | {"x": [along(max(x, min(span))) for x in t["x"]]} for t in framed]
    now = [now_line(stretch * diagram.current, theme)] if math.isfinite(diagram.current) else []
    layout: dict[str, Any] = {
        "xaxis": {"title": axis_title(diagram.label + unit), "range": x_range, "zeroline": False}
        | (log_axis(min(span), max(span)) if log else {}),
        "yaxis": {"title": axis_title(title), "range": y_range},
        "shapes": [*now, *(_level(*limit, c) for limit in limits)],
        "annotations": curve_labels(placed[: len(lines)], placed[len(lines) :], (x_range, y_range), size, c),
        # Room for the usual ticks and titles, or Plotly draws everything a second time to make it.
        "margin": {"l": 64, "b": 48, "t": 32 if diagram.parameter == "load" or beyond or least else 8},
        "showlegend": False,
        "hoverdistance": 30,
        "meta": {"stretch": stretch},
    }
    if diagram.parameter == "shift" and x_range[1] - x_range[0] > 300:
        layout["xaxis"]["dtick"] = 90 * math.ceil((x_range[1] - x_range[0]) / 1.5 / size[0])
    if not diagram.complete:
        words = "Incomplete: hollow points are from searches that were cut short" if unsure else ""
        words = (
            "Not proved: at hollow points more states may exist"
            if words and sweep and sweep.stable
            else words
        )
        layout["annotations"].append(incomplete_note(words or "Incomplete: more curves may exist", theme))
    data = least + [trace | {"showlegend": False} for trace in (*beyond, *lines, *dots, *ends)]
    if beyond:
        # A narrow plot has room for one row of the key.
        data += _key(c["muted"], c["paper"])[0 if size[0] > 500 else 2 :]
    if beyond or least:
        layout |= {
            "showlegend": True,
            "legend": {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}},
        }
    if diagram.counts:
        data += _count_strip(
            diagram, stretch, layout, c["ink"], "Stable" if sweep and sweep.stable else "Solutions"
        )
    return figure(data, layout, theme)


def _least_energy(sweep: Sweep, stretch: float, ink: str) -> Trace:
    """A band under the curves. It covers every state that was found, also those that are not drawn."""
    x, energies = sweep.x[sweep.solved], sweep.energies[sweep.solved].tolist()
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "least energy",
        "x": (stretch * x).tolist(),
        "y": [None if math.isnan(energy) else _tidy(energy) for energy in energies],
        "line": {"color": ink, "width": 11},
        "opacity": 0.16,
        "hoverinfo": "skip",
        "meta": {"role": "least"},
    }


def slip_arrows(
    network: Network, slips: Iterable[tuple[Stage, Stage]], quantity: str, edge: int, cycle: int, theme: str
) -> list[dict[str, Any]]:
    """For a diagram against the shift: an arrow from where a state gives way to where it lands."""
    height, arrows = _quantity_axis(network, quantity, edge, cycle)[1], []
    for before, after in () if lacking(network, quantity) else slips:
        start, end = height(network, np.array([before.angles, after.angles]))
        x, ink = math.degrees(before.shift), colours(theme)["ink"]
        tail = {"ax": x, "ay": start, "axref": "x", "ayref": "y", "text": ""}
        arrows.append(
            tail | {"name": "slip", "x": x, "y": end, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": ink}
        )
    return arrows


def _nothing_drawn(diagram: Diagram) -> str:
    if diagram.curves or diagram.counts:
        return ""
    if not diagram.complete:
        return "No curve has been found so far."
    if diagram.network.replace(load=1.0).injections.any():
        return "No load gives a solution within the limits. Raise γ, or ease the shifts or the other limits."
    return NOTHING_TO_SCALE


def _quantity_axis(
    network: Network, quantity: str, edge: EdgeKey, cycle: int
) -> tuple[str, Callable[[Network, Floats], list[float]]]:
    """The axis's title, and the heights on it of some rows of angles."""
    value = measure(network, quantity, edge, cycle)
    unit, flow = (" (MW)", network.base_mva) if network.base_mva else ("", 1.0)
    if quantity in ("flow", "edge_energy"):
        chosen = network.edges[edge_position(network, edge)]
        axes = {
            "flow": (f"Flow {chosen.source} → {chosen.target}{unit}", flow),
            "edge_energy": (f"Energy of edge {chosen.name}", 1.0),
        }
    else:
        cycles = basis_of(network).cycles if quantity == "loop_flow" and network.base_mva else ()
        circling = (" (MW per edge)", flow / len(cycles[cycle])) if cycles else (unit, flow)
        axes = {
            "loop_flow": (f"Loop flow round σ{cycle + 1}{circling[0]}", circling[1]),
            "losses": (f"Losses{unit}", flow),
            "loading": (f"Worst loading (% of {'rating' if network.rated else 'angle limit'})", 100.0),
            "largest_angle": ("Largest angle (°)", 180 / math.pi),
            "congestion": ("Congestion, max |f| / a", 1.0),
            "energy": ("Total energy", 1.0),
        }
    title, factor = axes[quantity]
    return title, lambda changed, rows: [_tidy(y) for y in (factor * value(changed, rows)).tolist()]


def _limits(network: Network, quantity: str) -> list[tuple[float, str]]:
    """The height and the name of the limit that applies to a quantity, if there is one."""
    if quantity == "largest_angle":
        return [(math.degrees(network.gamma), "γ")]
    return [(100.0, "rating")] if quantity == "loading" and network.rated else []


def _level(height: float, name: str, c: dict[str, str]) -> dict[str, Any]:
    label = {"text": name, "textposition": "start", "yanchor": "bottom", "font": {"color": c["muted"]}}
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height, "layer": "below"}
    return place | {
        "type": "line",
        "name": "limit",
        "label": label,
        "line": {"color": c["muted"], "width": 1},
    }


def _extension(extension: Extension, stretch: float, y: list[float], paper: str) -> list[Trace]:
    name, colour = winding_text(extension.winding), cell_colour(extension.winding)
    role = "beyond" if extension.stable else "unstable"
    line: Trace = {
        "type": "scatter",
        "mode": "lines",
        "x": [_tidy(stretch * value) for value in extension.values],
        "y": y,
        "line": {"color": colour, "width": 1.5, "dash": "solid" if extension.stable else "5px,4px"},
        "meta": {"of": list(extension.winding), "role": role},
        # The pointer is for the solutions, which these lines run close to.
        "hoverinfo": "skip",
    }
    fold = {
        "type": "scatter",
        "mode": "markers",
        "x": line["x"][-1:],
        "y": y[-1:],
        # A click on a fold loads the state to its limit, which is often the same spot on the screen.
        "customdata": extension.values[:1],
        "marker": {"symbol": "diamond", "size": 13, "color": paper, "line": {"color": colour, "width": 2}},
        "meta": {"of": list(extension.winding), "role": "fold"},
        "hovertemplate": f"<b>The fold</b> of winding {name}, at %{{x:.6g}}<extra></extra>",
    }
    return [line, fold] if extension.folds else [line]


def _key(ink: str, paper: str) -> list[Trace]:
    """Empty traces that make a legend."""
    diamond = {"symbol": "diamond", "size": 10, "color": paper, "line": {"color": ink, "width": 2}}
    looks = {
        "solution": {"mode": "lines", "line": {"color": ink, "width": 3}},
        "its limit": {"mode": "markers", "marker": {"color": ink, "size": 9}},
        "still stable": {"mode": "lines", "line": {"color": ink, "width": 1.5}},
        "fold": {"mode": "markers", "marker": diamond},
        "unstable": {"mode": "lines", "line": {"color": ink, "width": 1.5, "dash": "5px,4px"}},
    }
    return [
        {"type": "scatter", "x": [None], "y": [None], "name": name} | look for name, look in looks.items()
    ]


def _tidy(value: float) -> float:
    return float(f"{value:.9g}") if abs(value) > 1e-13 else 0.0


def _padded(low: float, high: float, below: float, above: float) -> list[float]:
    width = high - low or 1.0
    return [low - below * width, low + (1 + above) * width]


def _line(curve: Curve, x: list[float], y: list[float], earlier: list[dict[str, Any]]) -> dict[str, Any]:
    name = winding_text(curve.winding)
    # Mirror images can coincide. The first is then made wider, so that it shows on both sides of the second.
    for line in earlier:
        if len(line["x"]) == len(x) and np.allclose([line["x"], line["y"]], [x, y]):
            line["line"]["width"] = 7
    return {
        "type": "scatter",
        # Plotly gives the pointer to the smallest marker under it, which must be the dot at the end.
        "mode": "lines+markers",
        "marker": {"size": 12, "opacity": 0},
        "name": name,
        "x": x,
        "y": y,
        "customdata": list(curve.values),
        "line": {"color": cell_colour(curve.winding), "width": 3},
        "meta": {"winding": list(curve.winding), "role": "curve"},
        "hovertemplate": f"<b>Winding {name}</b><br>%{{y:.4g}} at %{{x:.6g}}<extra></extra>",
    }


def _points(line: dict[str, Any], positions: list[int], role: str, /, **marker: Any) -> dict[str, Any]:
    """Some points of a line, as markers."""
    picked = {key: [line[key][i] for i in positions] for key in ("x", "y", "customdata")}
    marker = {"color": line["line"]["color"], **marker}
    return line | picked | {"mode": "markers", "marker": marker, "meta": line["meta"] | {"role": role}}


def _count_strip(
    diagram: Diagram, stretch: float, layout: dict[str, Any], ink: str, title: str
) -> list[dict[str, Any]]:
    """The number of solutions, in a strip that it adds under the curves."""
    counts = [point.count for point in diagram.counts]
    layout["yaxis"]["domain"] = [0.25, 1]
    layout["xaxis"]["anchor"] = "y2"
    layout["yaxis2"] = count_axis(max(counts), 3) | {"domain": [0, 0.19], "title": axis_title(title)}
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "marker": {"size": 5},
        "yaxis": "y2",
        "showlegend": False,
        "x": [stretch * point.value for point in diagram.counts],
        "y": [count_height(count, max(counts)) for count in counts],
        "customdata": [point.value for point in diagram.counts],
        "text": [count_text(p.count) + " or more" * (not p.complete) for p in diagram.counts],
        "line": {"color": ink, "width": 1, "shape": "hvh"},
        "meta": {"role": "count"},
        "hovertemplate": title + " at %{x:.6g}: %{text}<extra></extra>",
    }
    return [line, at_least_trace(line, [i for i, point in enumerate(diagram.counts) if not point.complete])]
