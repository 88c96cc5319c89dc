"""Traces for polygons, solids, labels and dots, in two or three dimensions.

A cell's traces carry its "winding", whether it is "solved" and their "role" in `meta`, which tells
a page what was clicked.
"""

import json
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from torusflow.cells.polytope import Polytope
from torusflow.figures.drawing.base import colours
from torusflow.figures.drawing.palette import cell_colour
from torusflow.model.arrays import Floats
from torusflow.model.text import winding_text

Trace = dict[str, Any]
MATTE = {"ambient": 0.78, "diffuse": 0.42, "specular": 0.04, "roughness": 0.9, "fresnel": 0.05}
ANGLE_TICKS = {"tickvals": [-math.pi, 0, math.pi], "ticktext": ["−π", "0", "π"]}


def _channels(colour: str) -> list[int]:
    return [int(colour[i : i + 2], 16) for i in (1, 3, 5)]


@lru_cache(maxsize=1024)
def translucent(colour: str, alpha: float) -> str:
    return "rgba({},{},{},{})".format(*_channels(colour), alpha)


@lru_cache(maxsize=1024)
def blend(colour: str, other: str, share: float) -> str:
    """`colour` with a share of `other` mixed in.

    >>> blend("#000000", "#ffffff", 0.2)
    '#333333'
    """
    pairs = zip(_channels(colour), _channels(other), strict=True)
    return "#" + "".join(f"{round(a + share * (b - a)):02x}" for a, b in pairs)


def _rounded(points: Floats) -> list[list[float]]:
    """A list for each axis, to six digits of the largest value, which keeps a figure small."""
    largest = float(np.abs(points).max(initial=0))
    return points.T.round(6 - math.ceil(math.log10(max(largest, 1e-30)))).tolist()


def coordinates(points: Floats) -> Trace:
    """x, y and perhaps z of some points, with the matching kind of scatter trace."""
    axes = dict(zip("xyz", _rounded(points), strict=False))
    return {"type": "scatter3d" if "z" in axes else "scatter", **axes}


def strokes(paths: Iterable[Floats], size: int) -> Trace:
    """Several polylines as one trace."""
    columns: list[list[float | None]] = [[] for _ in range(size)]
    if listed := list(paths):
        ends = list(pairwise(accumulate(map(len, listed), initial=0)))
        for column, values in zip(columns, _rounded(np.concatenate(listed)), strict=True):
            for first, last in ends:
                column += [*values[first:last], None]
    kind = "scatter3d" if size == 3 else "scatter"
    return {"type": kind, "mode": "lines", "hoverinfo": "skip", **dict(zip("xyz", columns, strict=False))}


def edge_paths(shape: Polytope, vertices: Floats | None = None) -> list[Floats]:
    corners = shape.vertices if vertices is None else vertices
    return list(corners[np.array(shape.edges, dtype=np.intp)])


def mesh(vertices: Floats, triangles: Any, colour: str, opacity: float) -> Trace:
    corners = dict(zip("ijk", np.transpose(triangles).tolist(), strict=True))
    look = {"color": colour, "opacity": opacity, "flatshading": True, "lighting": MATTE}
    return coordinates(vertices) | corners | look | {"type": "mesh3d"}


def _annotation(point: Floats, text: str) -> Trace:
    return dict(zip("xyz", point.tolist(), strict=True)) | {"text": text, "showarrow": False}


class Painter:
    """Draws the traces of one cell in its colour."""

    def __init__(self, winding: Sequence[int], theme: str, hint: str = "", solved: bool = False) -> None:
        self.winding, self.solved, self.theme = list(winding), solved, colours(theme)
        self.colour = cell_colour(winding)
        self.rim = blend(self.colour, self.theme["ink"], 0.3)
        self.name = winding_text(winding)
        wound = sum(map(bool, winding))
        # A longer label would run into its neighbours'. The tooltip has it all.
        lines = self.name.replace(", ", "<br>") if wound <= 2 else f"{wound} wound"
        self.short_name = lines if "σ" in self.name else self.name
        self.hint = f"<b>Winding {self.name}</b>" + (f"<br>{hint}" if hint else "")

    def tagged(self, trace: Trace, role: str) -> Trace:
        hover = {"hoverinfo": "text", "hovertext": self.hint}
        meta = {"winding": self.winding, "role": role, "solved": self.solved}
        return hover | trace | {"name": self.name, "meta": meta}

    def polygon(self, corners: Floats, role: str, alpha: float, width: float) -> Trace:
        look = {
            "mode": "lines",
            "fill": "toself",
            "fillcolor": translucent(self.colour, alpha),
            "line": {"color": self.rim, "width": width},
            "hoveron": "fills",
            "text": self.hint,
        }
        return self.tagged(coordinates(np.concatenate([corners, corners[:1]])) | look, role)

    def lines(self, paths: Iterable[Floats], size: int, role: str, width: float) -> Trace:
        return self.tagged(strokes(paths, size) | {"line": {"color": self.rim, "width": width}}, role)

    def speck(self, point: Floats, role: str) -> Trace:
        """A polytope that has shrunk to a point."""
        marker = {"symbol": "diamond-open", "size": 24 if len(point) == 2 else 13, "color": self.rim}
        look = {"mode": "markers", "marker": marker | {"line": {"width": 3}}}
        return self.tagged(coordinates(point[None]) | look, role)

    def body(self, shape: Polytope, shift: Floats, role: str, alpha: float, width: float) -> list[Trace]:
        """A polytope of any dimension, moved by `shift`."""
        corners, size = shape.vertices + shift, len(shift)
        if shape.dimension == 0:
            return [self.speck(corners[0], role)]
        if shape.dimension == 1:
            return [self.lines([corners], size, role, 6)]
        if size == 2:
            return [self.polygon(corners[shape.faces[0]], role, alpha, width)]
        return [
            self.tagged(mesh(corners, shape.triangles, self.colour, alpha), role),
            self.lines(edge_paths(shape, corners), 3, role, 2 * width),
        ]

    def label(self, point: Floats, size: int, position: str = "middle center") -> Trace:
        text = self.short_name
        font = {"size": size, "color": blend(self.colour, self.theme["ink"], 0.65), "weight": 700}
        look = {"mode": "text", "text": [text], "textfont": font, "textposition": position}
        unclipped = {"cliponaxis": False} if len(point) == 2 else {}
        return self.tagged(coordinates(point[None]) | look | unclipped, "label")

    def pin(self, point: Floats, marked: bool, lift: int = 0) -> Trace:
        """A label for a 3-D scene's annotations, which no translucent face can veil."""
        ink, paper = self.theme["ink"], self.theme["paper"]
        return _annotation(point, self.short_name) | {
            "font": {"size": 18 if len(self.name) < 4 else 13, "color": ink, "weight": 700},
            "bgcolor": translucent(paper, 0.86),
            "bordercolor": self.colour,
            "borderwidth": 3 if marked else 1.5,
            "borderpad": 3,
            "yshift": lift,
            "name": json.dumps({"winding": self.winding, "solved": self.solved}),
        }

    def bead(self, point: Floats, colour: str, size: int) -> Trace:
        """Likewise, a solution's dot."""
        halo = f"0 0 3px {self.theme['paper']}"
        return _annotation(point, "●") | {"font": {"size": size, "color": colour, "shadow": halo}}

    def dot(self, point: Floats, chosen: bool) -> Trace:
        """A solution: the chosen one is larger and solid."""
        ink, paper = self.theme["ink"], self.theme["paper"]
        marker = {
            "size": (13 if chosen else 9) * (1 if len(point) == 2 else 0.62),
            "color": ink if chosen else paper,
            "line": {"color": paper if chosen else ink, "width": 2},
        }
        look = {"mode": "markers", "marker": marker, "hovertext": f"<b>Solution, winding {self.name}</b>"}
        return self.tagged(coordinates(point[None]) | look, "solution")
