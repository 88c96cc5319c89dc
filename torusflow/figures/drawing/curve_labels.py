"""A label for each curve of a diagram, placed clear of the curves and of the other labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from torusflow.figures.drawing.shapes import blend, translucent
from torusflow.model.arrays import Floats

# In pixels: a letter's width, a label's height, the gap round a label, and what the axes take from a plot.
LETTER, LINE, GAP, AXES = 7.0, 15.0, 6.0, (72, 90)
# A label further than this from its curve's end gets a line to it.
BESIDE = 10.0
_DISTANCES, _TURNS = np.meshgrid([7, 16, 28, 42, 58, 76, 96, 120], np.arange(16) * np.pi / 8, indexing="ij")


def curve_labels(
    lines: list[dict[str, Any]],
    marks: list[dict[str, Any]],
    ranges: tuple[list[float], list[float]],
    size: tuple[float, float],
    colours: Mapping[str, str],
) -> list[dict[str, Any]]:
    """Each line's name, as near to its right end as there is room. A name that finds none is left out.

    `marks` are other traces to keep clear of. Places are in the axes' units, so the labels stay apart on
    any plot of `size` or more.
    """
    room = np.maximum(np.subtract(size, AXES), 100)
    low, scale = np.array(ranges)[:, 0], room / np.ptp(ranges, axis=1)
    paths = [(np.array([trace["x"], trace["y"]]).T - low) * scale for trace in (*lines, *marks)]
    # What is taken, as boxes (x, y, half the width, half the height).
    taken = np.vstack([np.zeros((0, 4)), *(np.pad(_along(path), ((0, 0), (0, 2))) for path in paths)])
    labels, ground = [], translucent(colours["paper"], 0.8)
    for line, path in zip(lines, paths, strict=False):
        half, end = np.array([LETTER * len(line["name"]) + 2, LINE]) / 2, path[-1]
        ways = np.array([np.cos(_TURNS), np.sin(_TURNS)]).reshape(2, -1).T
        # From the label's middle to its border, that way.
        border = (half / np.maximum(np.abs(ways), 1e-9)).min(axis=1)
        places = end + ways * (_DISTANCES.ravel() + border)[:, None]
        near = taken[(np.abs(taken[:, :2] - end) < 130 + 2 * half + taken[:, 2:]).all(axis=1)]
        covered = (np.abs(places[:, None] - near[:, :2]) < half + near[:, 2:] + GAP).all(axis=2).any(axis=1)
        free = np.flatnonzero(~covered & ((places >= half) & (places <= room - half)).all(axis=1))
        if not len(free):
            continue
        place, led = places[free[0]], _DISTANCES.flat[free[0]] > BESIDE
        leader = _along(np.array([end, place])) if led else np.zeros((0, 2))
        taken = np.vstack([taken, [*place, *half], np.pad(leader, ((0, 0), (0, 2)), constant_values=-3)])
        x, y = (place / scale + low).tolist()
        ink = blend(line["line"]["color"], colours["ink"], 0.35)
        label = {"text": f"<b>{line['name']}</b>", "font": {"color": ink}, "bgcolor": ground, "borderpad": 0}
        if led:
            label |= {"x": line["x"][-1], "y": line["y"][-1], "ax": x, "ay": y, "axref": "x", "ayref": "y"}
            labels.append(label | {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": ink, "standoff": 6})
        else:
            labels.append(label | {"x": x, "y": y, "showarrow": False})
    return labels


def _along(path: Floats) -> Floats:
    """Points of a path, a few pixels apart."""
    lengths = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    at = np.linspace(0, lengths[-1], int(min(lengths[-1] / 8, 300)) + 2)
    return np.array([np.interp(at, lengths, values) for values in path.T]).T
