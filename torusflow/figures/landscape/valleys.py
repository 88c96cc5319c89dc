"""States as valleys and the passes between them, and the energy along one pass."""

import math
from collections import Counter
from typing import Any

import numpy as np

from torusflow.analysis.landscape.crossing import Pass
from torusflow.analysis.landscape.passes import Passes, Survey
from torusflow.analysis.landscape.valleys import Valley, ValleyMap, Way, valley_map
from torusflow.figures.drawing.base import Figure, colours, figure, plain
from torusflow.figures.drawing.marks import axis_title, incomplete_note
from torusflow.figures.drawing.palette import cell_colour
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.model.text import winding_text

# The red, green and blue of the terrain.
TERRAIN = {"light": "74, 104, 190", "dark": "126, 152, 240"}
_SLOPE = (1 - np.cos(np.linspace(0, math.pi, 21))) / 2
_WALL = 0.5
# Beside the pass that is drawn to a valley, this many higher ones are marked.
HIGHER_MARKS = 2


def energy_text(value: float) -> str:
    """Three digits, and all those of a whole number."""
    return (f"{value:,.0f}" if 1e3 <= abs(value) < 1e7 else f"{round(value, 11) + 0.0:.3g}").replace("-", "−")


def destination(way: Pass) -> str:
    if way.end is None:
        return "no rest"
    return "the same state" if way.returns else winding_text(way.end.winding)


def _strides(valley: float, peak: float) -> Floats:
    """Places for the points of a slope. A long one rises early, and so stands behind the nearer hills."""
    share, haste = np.linspace(0, 1, len(_SLOPE)), max(1.45 * abs(peak - valley), 1.0)
    return valley + (peak - valley) * share / (haste - (haste - 1) * share)


def ridge(found: ValleyMap, way: Way) -> tuple[Floats, Floats] | None:
    """A pass as it is drawn, with its saddle at the middle point. Only its three heights are to scale."""
    if way.end is None:
        return None
    start, end = found.order.index(way.start), found.order.index(way.end)
    foot, far = found.valleys[way.start].height, found.valleys[way.end].height
    top, toward = foot + way.over.barrier, math.copysign(0.5, end - start)
    # A pass that spans other valleys peaks beside its far end, clear of theirs.
    outer_is_end = abs(end - found.order.index(0)) >= abs(start - found.order.index(0))
    peak = end - toward if outer_is_end else start + toward
    if way.over.end is not None:
        far = foot + float(way.over.energies[-1])
    x = np.concatenate([_strides(start, peak), _strides(end, peak)[-2::-1]])
    return x, np.concatenate([foot + (top - foot) * _SLOPE, (top + (far - top) * _SLOPE)[1:]])


def _filled(x: Floats, y: Floats, span: tuple[float, float], theme: str, strength: float) -> dict[str, Any]:
    shades = [[0, f"rgba({TERRAIN[theme]}, 0.02)"], [1, f"rgba({TERRAIN[theme]}, {strength})"]]
    return {
        "type": "scatter",
        "mode": "none",
        "x": [*x.round(4).tolist(), x[-1], x[0]],
        "y": [*y.tolist(), span[0], span[0]],
        "fill": "toself",
        "fillgradient": {"type": "vertical", "colorscale": shades, "start": span[0], "stop": span[1]},
        "hoverinfo": "skip",
    }


def _line(x: Floats, y: Floats, theme: str, **more: Any) -> dict[str, Any]:
    line = {"color": f"rgb({TERRAIN[theme]})", "width": 2.2}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x.round(4).tolist(),
        "y": y.tolist(),
        "line": line,
    } | more


def _name(valley: Valley, gamma: float) -> str:
    if valley.state is None:
        return "no rest"
    if valley.repeat:
        return "the same,<br>a turn on"
    winding = valley.state.winding
    turning = [f"σ{i + 1} {winding_text([u])}" for i, u in enumerate(winding) if u]
    lines = [winding_text(winding)] if len(winding) <= 2 else turning or ["all 0"]
    text = "<br>".join(lines if len(lines) <= 3 else [*lines[:2], f"{len(lines) - 2} more"])
    return f"<b>{text}</b>" + ("<br>beyond γ" if _beyond(valley, gamma) else "")


def _beyond(valley: Valley, gamma: float) -> bool:
    return valley.state is not None and valley.state.largest_angle > gamma + ANGLE_TOLERANCE


def _states(found: ValleyMap, gamma: float, floor: float, theme: str) -> list[dict[str, Any]]:
    c, traces = colours(theme), []
    for x, number in enumerate(found.order):
        valley = found.valleys[number]
        if valley.state is None:
            continue
        colour = cell_colour(valley.state.winding)
        stem = {"color": colour, "width": 3 if not number else 1.5, "dash": "solid" if not number else "dot"}
        hollow = valley.repeat or _beyond(valley, gamma)
        marker = {"size": 17, "color": c["paper"] if hollow else colour}
        marker["line"] = {"color": colour if hollow else c["paper"], "width": 3 if hollow else 2}
        angle = math.degrees(valley.state.largest_angle)
        words = f"<b>Winding {winding_text(valley.state.winding)}</b><br>energy {energy_text(valley.height)}"
        traces += [
            {"type": "scatter", "mode": "lines", "x": [x, x], "y": [floor, valley.height], "line": stem}
            | {"hoverinfo": "skip"},
            {"type": "scatter", "mode": "markers", "x": [x], "y": [valley.height], "marker": marker}
            | {"hovertemplate": f"{words}<br>largest angle {angle:.1f}°<extra></extra>"}
            | {"meta": {"valley": number}},
        ]
    return traces


def _saddles(found: ValleyMap, ridges: dict[int, tuple[Floats, Floats]], theme: str) -> list[dict[str, Any]]:
    """A mark for each of the lowest heights at which a pair of valleys is joined."""
    groups: dict[tuple[int, int | None, str], list[int]] = {}
    for number in ridges:
        way = found.ways[number]
        groups.setdefault((way.start, way.end, f"{way.over.barrier:.7g}"), []).append(number)
    c, middle = colours(theme), len(_SLOPE) - 1
    traces: list[dict[str, Any]] = []
    shown: Counter[int | None] = Counter()
    for members in groups.values():
        number = next((member for member in members if found.ways[member].main), members[0])
        way, (x, y) = found.ways[number], ridges[number]
        shown[way.end] += not way.main
        if not way.main and shown[way.end] > HIGHER_MARKS:
            continue
        over, edges = way.over, way.over.start.network.edges
        slips = f"edge {plain(edges[over.edge].name)} slips"
        words = f"<b>Barrier {energy_text(over.barrier)}</b><br>{slips}"
        words += f"<br>{len(members)} passes are this high" if len(members) > 1 else ""
        trace = {
            "type": "scatter",
            "mode": "markers+text" if way.main and not way.start else "markers",
            "x": [x[middle]],
            "y": [y[middle]],
            "text": [energy_text(over.barrier)],
            "textposition": "top right",
            "textfont": {"size": 14, "weight": 600},
            "marker": {"symbol": "diamond", "size": 13 if way.main else 8, "color": c["ink"]}
            | {"opacity": 1 if way.main else 0.4, "line": {"color": c["paper"], "width": 1.5 * way.main}},
            "hovertemplate": f"{words}<extra></extra>",
            "cliponaxis": False,
            "meta": {"way": number},
        }
        traces.insert(len(traces) if way.main else 0, trace)
    return traces


def map_figure(found: ValleyMap, network: Network, theme: str = "light", narrow: bool = False) -> Figure:
    """A trace's `meta` names its `valley` or its `way`, by position in the map."""
    drawn = {number: line for number, way in enumerate(found.ways) if (line := ridge(found, way))}
    main = [line for number, line in drawn.items() if found.ways[number].main]
    heights = np.concatenate([[valley.height for valley in found.valleys], *(y for _, y in main)])
    size = float(np.ptp(heights)) or 1.0
    low, high = heights.min() - 0.1 * size, heights.max() + 0.17 * size
    drawn = {number: line for number, line in drawn.items() if line[1].max() < high}
    # Beyond the outer valleys the ground rises, as it does in every direction from a stable state.
    rise, walls = np.linspace(0, 1, 12), []
    for x, side in ((0, -1), (len(found.order) - 1, 1)):
        valley = found.valleys[found.order[x]]
        slope = 0.12 * size * rise**2 * (1 if valley.state else -0.8)
        walls.append((x + side * _WALL * rise, valley.height + slope))
    hills = sorted(main + walls, key=lambda line: -np.ptp(line[0]))
    traces = [_filled(x, y, (low, high), theme, 0.5 if np.ptp(x) < 1.5 else 0.3) for x, y in hills]
    traces += [_line(x, y, theme, hoverinfo="skip", opacity=1 if np.ptp(x) < 1.5 else 0.6) for x, y in hills]
    traces += _states(found, network.gamma, low, theme) + _saddles(found, drawn, theme)
    names = [_name(found.valleys[number], network.gamma) for number in found.order]
    fixed = {"fixedrange": True, "showgrid": False, "zeroline": False}
    layout = {
        "showlegend": False,
        "dragmode": False,
        "hoverdistance": 36,
        "xaxis": fixed
        | {"range": [-_WALL, len(names) - 1 + _WALL], "tickvals": list(range(len(names))), "ticktext": names}
        | {"tickangle": 0, "tickfont": {"size": 11 if narrow else 14, "color": colours(theme)["ink"]}},
        "yaxis": fixed
        | {"range": [low, high], "title": axis_title("Energy"), "nticks": 6}
        | {"showgrid": True, "ticklabelstandoff": 6},
    }
    return figure(traces, layout, theme)


def landscape_figure(found: Passes, *, theme: str = "light") -> Figure:
    """A stable state as a valley, with the passes to its neighbours. Height is energy.

    Parameters
    ----------
    found
        What `analysis.passes` gave.
    theme
        "light" or "dark".

    Returns
    -------
    Figure
        Only the heights of the valleys and the passes are to scale.

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import passes
    >>> drawn = landscape_figure(passes(gallery.load("pentagon"), [0] * 5))
    >>> drawn["layout"]["xaxis"]["ticktext"]
    ['<b>−1</b>', '<b>0</b>', '<b>+1</b>']
    """
    survey = Survey(found.state.network)
    survey.ways_out[survey.number(found.state)] += found.passes
    drawn = map_figure(valley_map(survey, found.state), found.state.network, theme)
    if not found.complete:
        drawn["layout"]["annotations"] = [incomplete_note("Lower passes may exist", theme)]
    return drawn


def profile_figure(energies: Floats, top: int, theme: str = "light") -> Figure:
    """The energy along a pass, with a point for each frame."""
    x, size = np.arange(len(energies), dtype=float), float(np.ptp(energies)) or 1.0
    span = energies.min() - 0.08 * size, energies.max() + 0.25 * size
    c, fixed = colours(theme), {"fixedrange": True, "showgrid": False}
    saddle = {"type": "scatter", "mode": "markers", "x": [top], "y": [energies[top]], "hoverinfo": "skip"}
    traces = [
        _filled(x, energies, span, theme, 0.4),
        _line(x, energies, theme, hovertemplate="energy %{y:.4g}<extra></extra>"),
        saddle | {"marker": {"symbol": "diamond", "size": 10, "color": c["ink"]}},
    ]
    ticks = {"tickvals": [0, top, len(x) - 1], "ticktext": ["start", "pass", "end"], "tickangle": 0}
    layout = {
        "showlegend": False,
        "dragmode": False,
        "xaxis": fixed | ticks | {"range": [-2, len(x) + 1], "zeroline": False},
        "yaxis": fixed | {"range": list(span), "title": axis_title("Energy"), "nticks": 4},
    }
    return figure(traces, layout, theme)
