"""A sweep as a picture: curves for one parameter, and a map for two."""

import math
from typing import Any

import numpy as np

from torusflow.analysis.what_if.following.edits import EdgeKey
from torusflow.analysis.what_if.sweeps.axes import Axis
from torusflow.analysis.what_if.sweeps.sweep import Sweep
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.marks import axis_title, incomplete_note
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.what_if.branch import curves_figure
from torusflow.figures.what_if.counts import COUNTS, count_colours
from torusflow.figures.what_if.parameter_axis import log_axis, parameter_unit
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.text import count_text, quoted, winding_text

MAPS = ("count", "lowest", "followed")
# Past this many colours, the key is left to the tooltips.
MOST_KEYED = 14

Shading = tuple[np.ndarray, list[str], dict[str, Any]]


def sweep_figure(
    sweep: Sweep,
    quantity: str | None = None,
    *,
    edge: EdgeKey = 0,
    cycle: int = 0,
    theme: str = "light",
    size: tuple[float, float] = (680, 380),
) -> Figure:
    """Draw the result of `sweep`. Points whose search was cut short are hollow on a curve, and hatched on a
    map.

    Parameters
    ----------
    sweep : Sweep
    quantity : str, optional
        With one parameter, any that `branch_figure` takes, and by default "congestion". The "energy" has the
        least energy as a band. With two: the "count", which is the default; the "lowest" state; or where the
        state that was "followed" exists.
    edge, cycle, theme, size
        As for `branch_figure`.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> found = analysis.sweep(gallery.load("squid"), "flux=0:1:11", "load=0:2:11")
    >>> sweep_figure(found)["layout"]["xaxis"]["title"]["text"]
    'Flux f'
    """
    if not isinstance(sweep, Sweep):
        raise InputError(f"Give the result of sweep, not a {type(sweep).__name__}.")
    if sweep.diagram is not None:
        return curves_figure(sweep.diagram, sweep, quantity or "congestion", edge, cycle, theme, size)
    if (quantity := quantity or MAPS[0]) not in MAPS:
        raise InputError(f"A map can't show {quoted(quantity)}. Use one of: {', '.join(MAPS)}.")
    if not sweep.solved.any():
        return sentence("No point has been searched so far.", theme)
    source = _nearest_solved(sweep.solved)
    shade = {"count": _by_count, "lowest": _by_lowest, "followed": _by_followed}[quantity]
    heights, words, scale = shade(sweep, theme)
    z, sure = heights[source], sweep.sure[source]
    # One state's existence is settled by finding it, however the search ended.
    sure = sure | sweep.followed[source] if quantity == "followed" else sure
    doubt = " or more" if quantity == "count" else ", of those found"
    texts = np.array(words, dtype=object).reshape(heights.shape)[source]
    (x, x_axis), (y, y_axis) = (_axis(sweep, axis) for axis in sweep.axes)
    heatmap = {
        "type": "heatmap",
        "x": x.tolist(),
        "y": y.tolist(),
        "z": z.tolist(),
        "text": np.where(sure, texts, texts + doubt).tolist(),
        "hovertemplate": "%{text} at %{x:.4g}, %{y:.4g}<extra></extra>",
        "meta": {"role": "map"},
    }
    layout: dict[str, Any] = {
        "xaxis": x_axis,
        "yaxis": y_axis,
        "showlegend": False,
        "margin": {"l": 64, "b": 48},
    }
    data = [heatmap | scale]
    if not sure.all():
        data.append(
            _hatching(~sure, _borders(x, sweep.axes[0]), _borders(y, sweep.axes[1]), colours(theme)["ink"])
        )
    if not sweep.complete:
        note = f"{sweep.solved.sum():,} of {sweep.solved.size:,} points are searched"
        note = "hatched points may have more states" if sweep.solved.all() else note
        layout["annotations"] = [incomplete_note(f"Incomplete: {note}", theme)]
    return figure(data, layout, theme)


def _axis(sweep: Sweep, axis: Axis) -> tuple[Floats, dict[str, Any]]:
    stretch, unit = parameter_unit(sweep.network, axis.parameter.kind)
    values = stretch * axis.values
    layout = {"title": axis_title(axis.parameter.label + unit), "showgrid": False, "zeroline": False}
    if len(values) > 1:
        layout["range"] = [(math.log10 if axis.log else float)(end) for end in (values.min(), values.max())]
    return values, layout | (log_axis(values.min(), values.max()) if axis.log else {})


def _nearest_solved(solved: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, a solved one that stands for it. Those on ever coarser grids were solved first."""
    places = np.indices(solved.shape)
    source, stride = places.copy(), 1
    while (missing := ~solved[source[0], source[1]]).any():
        stride *= 2
        last = (np.reshape(solved.shape, (2, 1, 1)) - 1) // stride
        source = np.where(missing, np.minimum((places + stride // 2 - 1) // stride, last) * stride, source)
        if stride > 2 * max(solved.shape):
            source[:, missing] = np.argwhere(solved)[0][:, None]
    return source[0], source[1]


def _by_count(sweep: Sweep, theme: str) -> Shading:
    counts = sweep.counts.ravel().tolist()
    heights, scale = count_colours(sorted({0, *counts}), COUNTS[theme])
    scale["colorbar"]["title"]["text"] = "Stable<br>states" if sweep.stable else "Solutions"
    texts = {count: count_text(count) for count in heights}
    return np.reshape([heights[c] for c in counts], sweep.counts.shape), [texts[c] for c in counts], scale


def _by_lowest(sweep: Sweep, theme: str) -> Shading:
    names = ["none", *map(winding_text, sweep.windings)]
    shades = [COUNTS[theme][0], *map(cell_colour, sweep.windings)]
    title = "Least<br>stressed" if sweep.network.lossy else "Least<br>energy"
    return _in_classes(sweep.lowest + 1, names, shades, title)


def _by_followed(sweep: Sweep, theme: str) -> Shading:
    classes = np.where(sweep.followed, 2, np.asarray(sweep.counts > 0, dtype=int))
    shades = [COUNTS[theme][0], colours(theme)["line"], COUNTS[theme][3]]
    return _in_classes(classes, ["no state", "others only", "this state"], shades, "")


def _in_classes(classes: np.ndarray, names: list[str], shades: list[str], title: str) -> Shading:
    size = len(names)
    bar = {"title": {"text": title, "font": {"size": 14}}, "thickness": 14, "outlinewidth": 0}
    ticks = [name if len(name) <= 18 else name[:17] + "…" for name in names]
    scale = {
        "colorscale": [[(i + side) / size, shade] for i, shade in enumerate(shades) for side in (0, 1)],
        "zmin": -0.5,
        "zmax": size - 0.5,
        "colorbar": bar | {"tickvals": list(range(size)), "ticktext": ticks},
        "showscale": size <= MOST_KEYED,
    }
    return classes, [names[i] for i in classes.ravel().tolist()], scale


def _borders(values: Floats, axis: Axis) -> list[float]:
    middles = np.sqrt(values[1:] * values[:-1]) if axis.log else (values[1:] + values[:-1]) / 2
    room = 0.5 * (len(values) == 1)
    return [float(values[0] - room), *middles.tolist(), float(values[-1] + room)]


def _hatching(unsure: np.ndarray, x: list[float], y: list[float], ink: str) -> dict[str, Any]:
    """A rectangle for each run of such points in a row."""
    changes = np.argwhere(np.diff(np.pad(unsure, ((0, 0), (1, 1))))).reshape(-1, 4).tolist()
    return {
        "type": "scatter",
        "mode": "none",
        "x": [at for _, a, _, b in changes for at in (x[a], x[b], x[b], x[a], None)],
        "y": [at for row, *_ in changes for at in (y[row], y[row], y[row + 1], y[row + 1], None)],
        "fill": "toself",
        "fillcolor": "rgba(0,0,0,0)",
        "fillpattern": {"shape": "/", "fgcolor": ink, "solidity": 0.15},
        "hoverinfo": "skip",
        "meta": {"role": "incomplete"},
    }
