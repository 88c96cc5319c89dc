"""The cells of a slice of the torus, beside where Newton–Raphson ends from each of its points."""

import math
from typing import Any

import numpy as np

from torusflow.analysis.methods.start_maps import StartMap
from torusflow.cells.section import Piece, phase_section
from torusflow.cells.walls import walls_of
from torusflow.figures.drawing.base import Figure, colours, figure, plain
from torusflow.figures.drawing.palette import CELLS, ZERO_CELL, cell_colour
from torusflow.figures.drawing.shapes import blend, edge_paths, strokes
from torusflow.model.text import winding_text

TINTS = [ZERO_CELL, *CELLS]
# How much of a cell's colour is left for a state beyond γ.
PALE = 0.45


def start_map_figure(chart: StartMap, theme: str = "light", *, degrees: bool = True) -> Figure:
    """Left, the cell of each start. Right, the cell of its end: pale if beyond γ, blank if there is none.

    Parameters
    ----------
    chart : StartMap
        From `analysis.start_map`.
    theme : {"light", "dark"}
    degrees : bool
        Whether angles are shown in degrees or in radians.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> figure = start_map_figure(analysis.start_map(gallery.load("pentagon"), [0, 1, 2, 3, 4], side=8))
    """
    c, axes = colours(theme), [chart.network.index[name] for name in chart.nodes]
    pieces = phase_section(walls_of(chart.network), axes, chart.start).pieces
    walls = strokes((path for piece in pieces for path in edge_paths(piece.shape)), 2)
    outline = {
        "type": "scatter",
        "mode": "lines",
        "hoverinfo": "skip",
        "line": {"color": c["muted"], "width": 1},
    }
    shades = [*TINTS, *(blend(tint, c["paper"], 1 - PALE) for tint in TINTS), c["paper"]]
    tints = np.array([*(TINTS.index(cell_colour(winding)) for winding in chart.windings), len(TINTS)])
    squares = {
        "type": "heatmap",
        "x0": chart.phases[0],
        "y0": chart.phases[0],
        "showscale": False,
        "hoverinfo": "skip",
    }
    squares |= dict.fromkeys(("dx", "dy"), 2 * math.pi / len(chart.phases))
    ends = {
        "z": (tints[chart.ends] + len(TINTS) * ~chart.solved).tolist(),
        "zmin": 0,
        "zmax": len(shades) - 1,
        "colorscale": [[i / (len(shades) - 1), shade] for i, shade in enumerate(shades)],
    }
    right = {"xaxis": "x2", "yaxis": "y2"}
    data = [*(_patch(piece, c["paper"]) for piece in pieces), squares | ends | right, outline | walls | right]
    across, up = (_axis(name, degrees) for name in chart.nodes)
    layout = {
        "xaxis": across | {"domain": [0, 0.485]},
        "yaxis": up | {"scaleanchor": "x"},
        "xaxis2": across | {"domain": [0.515, 1], "anchor": "y2"},
        "yaxis2": up | {"anchor": "x2", "scaleanchor": "x2", "title": None, "showticklabels": False},
        "annotations": [
            _title("Cell of the start", ""),
            _title("Where Newton–Raphson ends", "2"),
            *_names(pieces),
        ],
        "margin": {"t": 24},
        "showlegend": False,
        "dragmode": False,
    }
    return figure(data, layout, theme)


def _patch(piece: Piece, paper: str) -> dict[str, Any]:
    corners = piece.shape.vertices - piece.inside
    x, y = piece.shape.vertices[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))].round(4).T
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [*x.tolist(), x[0]],
        "y": [*y.tolist(), y[0]],
        "fill": "toself",
        "fillcolor": cell_colour(piece.winding),
        "line": {"color": paper, "width": 1.2},
        "text": f"Winding {winding_text(piece.winding)}",
        "hoverinfo": "text",
        "hoveron": "fills",
    }


def _names(pieces: list[Piece]) -> list[dict[str, Any]]:
    """A name on each piece that has room for it."""
    names = []
    for piece in pieces:
        text, (x, y) = winding_text(piece.winding), piece.inside.tolist()
        reach = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) * [0.1 * len(text), 0.16]
        if all(piece.shape.contains(piece.inside + corner) for corner in reach):
            font = {"color": "#10141d", "size": 12, "weight": 600}
            names.append({"text": text, "x": x, "y": y, "showarrow": False, "font": font})
    return names


def _title(text: str, axis: str) -> dict[str, Any]:
    place = {"xref": f"x{axis} domain", "yref": f"y{axis} domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
    return {"text": text, "showarrow": False, **place}


def _axis(node: str, degrees: bool) -> dict[str, Any]:
    return {
        "title": {"text": f"Phase of node {plain(node[:16])}", "font": {"size": 13}},
        "range": [-math.pi, math.pi],
        "tickvals": [-math.pi / 2, 0, math.pi / 2],
        "ticktext": ["−90°", "0", "90°"] if degrees else ["−π/2", "0", "π/2"],
        "constrain": "domain",
        "fixedrange": True,
        "ticks": "",
        "showgrid": False,
        "zeroline": False,
    }
