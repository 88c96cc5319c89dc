"""The axes round a picture of cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from torusflow.figures.drawing.base import colours, plain
from torusflow.figures.drawing.shapes import ANGLE_TICKS
from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats
from torusflow.model.network import Network

Layout = dict[str, Any]


def phase_title(network: Network, node: int) -> str:
    name = network.ids[node]
    return f"θ<sub>{plain(name if len(name) <= 12 else name[:11] + '…')}</sub>"


def link_title(network: Network, link: int) -> str:
    links = links_of(network)
    ends = (phase_title(network, nodes[link]) for nodes in (links.graph.sources, links.graph.targets))
    return " − ".join([*ends, *["shift" if network.flux is None else "field"] * bool(links.shifts[link])])


def angle_axis(title: str, reach: float, size: int = 16) -> Layout:
    return {"title": {"text": title, "font": {"size": size}}, "range": [-reach, reach], **ANGLE_TICKS}


def flat_frame(x: Layout, y: Layout) -> Layout:
    """Two axes at the same scale, which stay against the picture."""
    quiet = {"showgrid": False, "zeroline": False, "fixedrange": True, "constrain": "domain"}
    return {"xaxis": quiet | x, "yaxis": quiet | {"scaleanchor": "x"} | y, "showlegend": False}


def best_view(centres: Floats) -> Floats:
    """Rows for right, up and towards the eye, from the side at which the points overlap least."""
    turn, tilt = np.radians([-62, -28, 28, 62, 118, 152, -118, -152]), np.radians(22)
    right = np.column_stack([-np.sin(turn), np.cos(turn), 0 * turn])
    towards = np.column_stack(
        [np.cos(tilt) * np.cos(turn), np.cos(tilt) * np.sin(turn), np.sin(tilt) + 0 * turn]
    )
    views = np.stack([right, np.cross(towards, right), towards], axis=1)
    gaps = (centres[:, None] - centres).reshape(-1, 3)
    crowding = (1 / (0.3 + ((views[:, :2] @ gaps.T) ** 2).sum(axis=1))).sum(axis=1)
    return views[np.argmin(crowding.round(6))]


def solid_frame(axes: Sequence[Layout], towards: Floats, pins: list[Layout]) -> Layout:
    """Three axes, seen from the direction `towards`, with annotations."""
    eye = dict(zip("xyz", (2.12 * towards).round(3).tolist(), strict=True))
    scene = {f"{name}axis": {"zeroline": False} | axis for name, axis in zip("xyz", axes, strict=True)}
    view = {
        "aspectmode": "cube",
        "camera": {"eye": eye, "center": {"x": 0, "y": 0, "z": -0.17}},
        "dragmode": "turntable",
    }
    return {
        "scene": scene | view | {"annotations": pins},
        "showlegend": False,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
    }


def with_note(layout: Layout, text: str, theme: str, size: int = 13) -> Layout:
    """The layout with a line of small print above the picture."""
    if not text:
        return layout
    font = {"size": size, "color": colours(theme)["muted"]}
    title = {"text": text, "font": font, "x": 0.5, "y": 1, "yanchor": "top", "pad": {"t": size - 4}}
    return layout | {"title": title, "margin": layout.get("margin", {}) | {"t": 2 * size + 2}}
