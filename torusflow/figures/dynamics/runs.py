"""Figures of motion: a run over time, agents' paths, basins and recall."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from torusflow.analysis.dynamics.basin_sampling import Basins
from torusflow.analysis.dynamics.recall import Recall
from torusflow.analysis.dynamics.sampled_share import Frequency
from torusflow.analysis.dynamics.trajectory import Trajectory
from torusflow.cells.partition import cell_share
from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.palette import DANGER, PHASE, cell_colour, colorscale
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.text import winding_text

MAX_LINES = 60
MAX_BARS = 9


def trajectory_figure(run: Trajectory, theme: str = "light") -> Figure:
    """Phases, flows, energy or losses, winding numbers and order over time, with a cross at each slip.

    Parameters
    ----------
    run
        The result of `simulate`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import simulate
    >>> trajectory_figure(simulate(gallery.load("pentagon")))["layout"]["yaxis5"]["title"]
    {'text': 'Order r'}
    """
    c, network, winding = colours(theme), run.network, run.winding
    cycles = [f"σ{row + 1}" for row in range(winding.shape[1])]
    energy = run.losses if network.lossy else run.energy
    data = [
        *_lines(run.times, np.degrees(run.theta), network.ids, "y", c["muted"]),
        *_lines(run.times, run.flows, [edge.name for edge in network.edges], "y2", c["muted"]),
        *_lines(
            run.times, energy[:, None], ["losses" if network.lossy else "elastic energy"], "y3", c["ink"]
        ),
        *_lines(run.times, winding.astype(float), cycles, "y4", c["ink"], shape="hv"),
        *_lines(run.times, run.order[:, None], ["order parameter"], "y5", c["ink"]),
    ]
    slips = [slip.time for slip in run.slips]
    data.append(
        {
            "x": slips,
            "y": np.interp(slips, run.times, energy).tolist(),
            "yaxis": "y3",
            "mode": "markers",
            "name": "phase slip",
            "text": [plain(network.edges[slip.edge].name) for slip in run.slips],
            "marker": {"symbol": "x", "color": DANGER, "size": 9},
        }
    )
    layout: dict[str, Any] = {
        "height": 720,
        "margin": {"t": 64},
        "title": {"text": plain(run.outcome.text), "font": {"size": 14}},
        "xaxis": {"title": {"text": "Time t"}, "anchor": "y5"},
    }
    titles = ["Phase θ (°)", "Flow f", "Losses" if network.lossy else "Energy", "Winding u", "Order r"]
    for row, title in enumerate(titles):
        domain = [0.207 * (4 - row), 0.207 * (4 - row) + 0.172]
        layout[f"yaxis{row + 1 if row else ''}"] = {"title": {"text": title}, "domain": domain}
    layout["yaxis5"]["range"] = [-0.05, 1.05]
    layout["yaxis4"]["dtick"] = max(1, math.ceil(np.abs(winding).max(initial=0) / 3))
    return figure(data, layout, theme)


def _lines(
    times: Floats, values: Floats, names: Sequence[str], axis: str, colour: str, shape: str = "linear"
) -> list[dict[str, Any]]:
    """A line for each column, or for those that move most."""
    shown = np.sort(np.argsort(-np.ptp(values, axis=0), kind="stable")[:MAX_LINES])
    style = {
        "yaxis": axis,
        "mode": "lines",
        "showlegend": False,
        "line": {"color": colour, "width": 1.5, "shape": shape},
    }
    return [
        {"x": times.tolist(), "y": values[:, i].tolist(), "name": plain(names[i]), **style} for i in shown
    ]


def paths_figure(
    run: Trajectory, turning_rate: float = 0.0, duration: float | None = None, theme: str = "light"
) -> Figure:
    """The trails of unit-speed agents that are steered by the run's phases.

    Parameters
    ----------
    run
        The result of `simulate`.
    turning_rate, duration
        As for `Trajectory.paths`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import simulate
    >>> len(paths_figure(simulate(gallery.load("pentagon")), 0.5)["data"])
    6
    """
    times, places = run.paths(turning_rate, duration)
    trail = {"mode": "lines", "hoverinfo": "skip", "line": {"color": colours(theme)["line"], "width": 1}}
    data = [{"x": path[0].tolist(), "y": path[1].tolist(), **trail} for path in places.transpose(1, 2, 0)]
    theta = run.at(times[-1])
    marker = {
        "symbol": "arrow-wide",
        "size": 16,
        "angle": (90 - np.degrees(wrap(theta + turning_rate * times[-1]))).tolist(),
        "color": ((theta - theta[0]) % math.tau).tolist(),
        "colorscale": colorscale(PHASE),
        "cmin": 0,
        "cmax": math.tau,
    }
    x, y = places[-1].T.tolist()
    names = [plain(name) for name in run.network.ids]
    data.append({"x": x, "y": y, "mode": "markers", "marker": marker, "text": names, "hoverinfo": "text"})
    return figure(data, {"showlegend": False, "yaxis": {"scaleanchor": "x"}}, theme)


def basins_figure(found: Basins, theme: str = "light") -> Figure:
    """Each basin with its 95% interval, beside its cell's share of the torus.

    Parameters
    ----------
    found
        The result of `basins`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import basins
    >>> basins_figure(basins(gallery.load("triangle"), 20))["data"][0]["y"]
    ['0', 'other']
    """
    if not found.samples:
        return sentence(found.reason, theme)
    c, shown, rest = colours(theme), found.basins[:MAX_BARS], found.basins[MAX_BARS:]
    bars: list[tuple[str, Frequency, str]] = [
        (winding_text(b.winding), b, cell_colour(b.winding)) for b in shown
    ]
    if rest:
        bars.append((f"{len(rest):,} more", Frequency(sum(b.count for b in rest), found.samples), c["line"]))
    bars.append(("other", found.other, c["muted"]))
    names, shares, fills = zip(*bars, strict=True)
    data: list[dict[str, Any]] = [
        {
            "type": "bar",
            "orientation": "h",
            "name": "basin, 95% interval",
            "y": list(names),
            "x": [share.fraction for share in shares],
            "marker": {"color": list(fills)},
            "error_x": _intervals(shares, c["ink"]),
            "hovertemplate": "%{y}: %{x:.1%} of the starts<extra></extra>",
        }
    ]
    if known := [b.winding for b in shown]:
        data.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": "cell",
                "y": [winding_text(winding) for winding in known],
                "x": [cell_share(found.network, winding).fraction for winding in known],
                "marker": {
                    "color": c["paper"],
                    "line": {"color": list(map(cell_colour, known)), "width": 1.5},
                },
                "hovertemplate": "%{y}: its cell is %{x:.1%} of the torus<extra></extra>",
            }
        )
    layout = {
        "bargap": 0.25,
        "showlegend": True,
        "xaxis": {
            "tickformat": ".0%",
            "fixedrange": True,
            **small_title("Share of the torus", found.complete),
        },
        "yaxis": {"type": "category", "autorange": "reversed", "fixedrange": True, "ticksuffix": " "},
    }
    return figure(data, layout, theme)


def recall_figure(found: Recall, theme: str = "light") -> Figure:
    """The recall rate against the noise, with 95% intervals.

    Parameters
    ----------
    found
        The result of `recall`.
    theme
        "light" or "dark".

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> from torusflow.analysis import recall
    >>> found = recall(solve(gallery.load("pentagon")).solutions[1], [0.01], samples=10)
    >>> recall_figure(found)["data"][0]["y"]
    [1.0]
    """
    if not found.rates:
        return sentence(found.reason, theme)
    c, noise = colours(theme), [math.degrees(rate.noise) for rate in found.rates]
    colour = cell_colour(found.winding)
    data: list[dict[str, Any]] = [
        {
            "x": noise,
            "y": [rate.fraction for rate in found.rates],
            "name": "whole pattern",
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2.5},
            "error_y": _intervals(found.rates, colour),
            "hovertemplate": "noise %{x:.0f}°: %{y:.0%} recalled<extra></extra>",
        }
    ]
    if len(found.winding) > 1:
        data.append(
            {
                "x": noise,
                "y": [rate.digits for rate in found.rates],
                "name": "single digits",
                "mode": "lines",
                "line": {"color": c["muted"], "width": 1.5, "dash": "dot"},
                "hovertemplate": "noise %{x:.0f}°: %{y:.0%} of the digits right<extra></extra>",
            }
        )
    layout = {
        "xaxis": {
            "ticksuffix": "°",
            "fixedrange": True,
            **small_title("Noise on each phase", found.complete),
        },
        "yaxis": {
            "title": {"text": "Recalled", "font": {"size": 13}},
            "tickformat": ".0%",
            "range": [-0.03, 1.05],
            "fixedrange": True,
        },
    }
    return figure(data, layout, theme)


def small_title(text: str, complete: bool = True) -> dict[str, Any]:
    """An axis title for a small chart, which says so if the sampling is incomplete."""
    return {"title": {"text": text if complete else f"{text} (incomplete)", "font": {"size": 13}}}


def _intervals(shares: Sequence[Frequency], colour: str) -> dict[str, Any]:
    return {
        "array": [share.high - share.fraction for share in shares],
        "arrayminus": [share.fraction - share.low for share in shares],
        "color": colour,
        "thickness": 1.2,
        "width": 3,
    }
