"""All the states at a glance: a wall of small networks."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from torusflow.analysis.stable.search import StableStates
from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.frames import with_note
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.solutions import solution_marks as marks
from torusflow.figures.solutions.geometry import edge_paths, node_points, spacing, wound_outlines
from torusflow.figures.solutions.label_space import LETTER, LabelSpace
from torusflow.figures.solutions.network import checked_labels
from torusflow.figures.solutions.solution_marks import Trace, coordinates
from torusflow.model.checks import whole
from torusflow.model.text import plural, winding_text
from torusflow.solver import Result, Solution

LABELS = ("names", "windings")
MOST_ARROWS = 80
# The gap round a tile's drawing, whose longer side is 100, and the height of its name.
GAP, NAME = 18, 16
QUIET = {"type": "scatter", "hoverinfo": "skip"}


def states_figure(
    states: Result | StableStates | Sequence[Solution] | Solution,
    *,
    limit: int = 24,
    columns: int | None = None,
    labels: Collection[str] = LABELS,
    theme: str = "light",
    size: tuple[float, float] = (900, 520),
) -> Figure:
    """Each state as a small network, with its wound cycles shaded and its flows as arrows on one scale.

    Parameters
    ----------
    states : Result, StableStates, sequence of Solution, or Solution
        Of one network.
    limit : int
        The most to draw. A note says so if there are more, or if more may exist.
    columns : int, optional
        By default, as many as make the networks largest.
    labels : collection of str
        Which to show: the "names" under the networks, and the "windings" in their cycles.
    theme : {"light", "dark"}
    size : (float, float)
        The width and height in pixels that the wall is arranged for.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> wall = states_figure(solve(gallery.load("pentagon")))
    >>> [trace["text"] for trace in wall["data"] if trace["meta"]["role"] == "names"]
    [['0', '+1', '−1']]
    """
    wanted, c = checked_labels(labels, LABELS), colours(theme)
    shown, note = marks.shown_solutions(states, None, whole(limit, "The number of states to draw", 1))
    if not shown or not (network := shown[0].network).nodes:
        return sentence(marks.no_solution_text(states), theme)
    points = node_points(network)
    paths, below = edge_paths(network, points), NAME * ("names" in wanted)
    width, height = max(points.real.max(), 60) + GAP, points.imag.max() + GAP + below

    def pixels_with(across: int) -> float:
        return float(
            min((size[0] - 16) / (across * width), (size[1] - 40) / (math.ceil(len(shown) / across) * height))
        )

    across = (
        max(range(1, len(shown) + 1), key=pixels_with)
        if columns is None
        else whole(columns, "The number of columns", 1)
    )
    rows, pixels = math.ceil(len(shown) / across), max(pixels_with(across), 0.01)
    inset = complex((width - points.real.max()) / 2, below + GAP / 2)
    corners = np.array([complex(i % across * width, -(i // across + 1) * height) for i in range(len(shown))])
    offsets, mark = corners + inset, float(np.clip(pixels * spacing(paths) / 4.5, 2, 14))
    every_path = np.concatenate([paths + offset for offset in offsets])
    loads = np.concatenate([marks.loads_of(state) for state in shown])
    space = LabelSpace(pixels) if "windings" in wanted else None
    data = [
        *(
            t
            for state, at in zip(shown, offsets, strict=True)
            for t in _shading(state, points + at, mark, space)
        ),
        *marks.loaded_lines(every_path, loads, np.full(len(loads), round(max(mark / 4, 1), 1)), theme),
        _arrows(shown, paths, offsets, mark, c["ink"]),
        QUIET
        | coordinates((offsets[:, None] + points).ravel())
        | {"mode": "markers", "meta": {"role": "nodes"}}
        | {"marker": {"size": mark, "color": marks.phase_colours(np.concatenate([s.theta for s in shown]))}},
    ]
    if below:
        font = float(np.clip(pixels * NAME * 0.6, 9, 15))
        names, room = [marks.state_label(state) for state in shown], int(pixels * width / (LETTER * font))
        text = {
            "mode": "text",
            "text": [plain(_short_name(s, n, room)) for s, n in zip(shown, names, strict=True)],
        }
        tips = {"hoverinfo": "text", "hovertext": [f"Winding {plain(name)}" for name in names]}
        places = coordinates(corners + complex(width / 2, below / 2 + 2))
        data.append(QUIET | text | tips | places | {"textfont": {"size": font}, "meta": {"role": "names"}})
    if network.doubts:
        note = ". ".join(filter(None, [note, f"The network has {plural(len(network.doubts), 'doubt')}"]))
    layout = marks.bare_axes([0, across * width], [-rows * height, 0])
    return figure(data, with_note(layout, note, theme), theme)


def _short_name(state: Solution, name: str, room: int) -> str:
    if state.network.flux is not None:
        vortices = sum(map(abs, state.winding))
        name = f"{vortices} {'vortex' if vortices == 1 else 'vortices'}"
    return marks.shortened(name, max(room, 4))


def _shading(state: Solution, points: Any, mark: float, space: LabelSpace | None) -> list[Trace]:
    outlines, font = wound_outlines(state, points), float(np.clip(1.2 * mark, 9, 16))
    if not outlines:
        return []
    shade = {"mode": "none", "fill": "toself", "fillcolor": cell_colour(state.winding), "opacity": 0.35}
    shapes = np.concatenate([[*outline, np.nan] for outline in outlines.values()])
    texts = {outline.mean(): winding_text([state.winding[i]]) for i, outline in outlines.items() if mark >= 4}
    texts = {
        at: text for at, text in texts.items() if space and space.place(text, font, at, 0, ["middle center"])
    }
    numbers = {"mode": "text", "text": list(texts.values()), "textfont": {"size": font, "weight": 700}}
    return [
        QUIET | shade | coordinates(shapes) | {"meta": {"role": "cycle", "winding": list(state.winding)}},
        *[QUIET | numbers | coordinates(list(texts)) | {"meta": {"role": "windings"}}] * bool(texts),
    ]


def _arrows(states: list[Solution], paths: Any, offsets: Any, mark: float, ink: str) -> Trace:
    flows = np.array([state.mean_flows for state in states])
    shares = np.abs(flows) / max(float(np.abs(flows).max(initial=0)), 1e-10)
    ranks = np.argsort(np.argsort(-shares, axis=1, kind="stable"), axis=1)
    tile, edge = np.nonzero((shares > 0.02) & (ranks < MOST_ARROWS))
    heading = (paths[edge, -1] - paths[edge, 0]) * np.sign(flows[tile, edge])
    marker = {
        "symbol": "arrow",
        "angle": (90 - np.degrees(np.angle(heading))).round(1).tolist(),
        "size": ((mark + 2) * (0.35 + 0.65 * np.sqrt(shares[tile, edge]))).round(1).tolist(),
        "color": ink,
        "opacity": 1,
        "line": {"width": 0},
    }
    places = offsets[tile] + paths[edge, paths.shape[1] // 2] + 0.1 * heading
    return QUIET | {"mode": "markers", "marker": marker, "meta": {"role": "arrows"}} | coordinates(places)
