"""The phases on a circle, with the edges as chords: one solution, or several side by side."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.frames import with_note
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.solutions import solution_marks as marks
from torusflow.figures.solutions.solution_marks import (
    DIAL,
    PhaseRange,
    Trace,
    coordinates,
    no_solution_text,
    shown_solutions,
)
from torusflow.model.angles import TURN, wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.text import winding_text
from torusflow.solver import Result, Solution

MOST_NAMES = 40
NAME_GAP = 17
# From this many marks on, those that would cover each other are drawn once.
THIN_FROM = 150
MOST_CHORDS = 1500
RING_WIDTH = 0.04
# The pixels round the circle that names and ticks need.
RIM = 32
# Side by side, the pixels under each circle for its winding vector.
CAPTION = 16


def phases_figure(
    solutions: Solution | Sequence[Solution] | Result,
    chosen: Solution | None = None,
    *,
    zoom: bool = True,
    unit: str = "deg",
    theme: str = "light",
    size: tuple[float, float] = (640, 420),
) -> Figure:
    """The nodes at their phases on a circle, with each edge as a chord in the colour of its loading.

    Parameters
    ----------
    solutions : Solution, sequence of Solution, or Result
        One solution fills the figure. Several stand side by side: the first 24, and a note says so.
    chosen : Solution, optional
        The one to stress among several.
    zoom : bool
        Where the phases of a grid case, or of 20 nodes or more, lie within 135°, stretch that range
        over three quarters of the circle and of the colour scale. The figure says so. Circles side by
        side are never zoomed, so that they can be compared.
    unit : {"deg", "rad"}
        The unit of the angles in labels and tooltips.
    theme : {"light", "dark"}
    size : (float, float)
        The width and height in pixels that the marks are arranged for. The figure still fills its frame.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> splay = solve(gallery.load("pentagon")).solutions.find([1])
    >>> nodes = next(t for t in phases_figure(splay)["data"] if t["meta"]["role"] == "nodes")
    >>> nodes["x"]
    [1.0, 0.309, -0.809, -0.809, 0.309]
    """
    marks.checked_unit(unit)
    if isinstance(solutions, Solution):
        if not len(solutions.theta):
            return sentence("The network is empty.", theme)
        return _one(solutions, marks.phase_range(solutions) if zoom else None, unit, theme, size)
    shown, note = shown_solutions(solutions, chosen)
    if not shown:
        return sentence(no_solution_text(solutions), theme)
    return _several(shown, chosen, note, unit, theme, size)


def _one(
    solution: Solution, zoom: PhaseRange | None, unit: str, theme: str, size: tuple[float, float]
) -> Figure:
    network, c = solution.network, colours(theme)
    radius = max(min(size[0], size[1] - 22 * bool(zoom)) / 2 - RIM, 20)
    angles = marks.on_dial(solution.theta, zoom)
    points = np.exp(1j * angles)
    loads, scale = marks.loads_of(solution), _mark_scale(radius, len(angles))
    nodes, edges = _distinct(solution, angles, loads, radius)
    chords = np.column_stack([points[network.sources[edges]], points[network.targets[edges]]])
    # Names that have no room near their nodes would only mislead.
    room = (DIAL if zoom else TURN) * (radius + 23) / NAME_GAP
    named = len(angles) <= min(MOST_NAMES, room)
    data = [
        *_ring(DIAL if zoom else TURN),
        *marks.loaded_lines(chords, loads[edges], _chord_widths(loads[edges], scale), theme),
        *(_zoom_key(zoom, unit, theme, inside=named, radius=radius) if zoom else []),
        *(_names(network.ids, angles, radius, theme) if named else []),
        _chord_tooltips(solution, edges, chords, unit),
        marks.tooltips(points[nodes], marks.node_words(solution, nodes, unit), nodes, "nodes")
        | {"marker": _dots(angles[nodes], scale, theme)},
    ]
    if len(angles) > 1 and np.abs(wrap(solution.theta)).max() < 1e-7:
        data.append(_words([0], ["All in phase"], 12, c["muted"], "note"))
    reach = 1 + RIM / radius
    layout = marks.bare_axes([-reach, reach], [-reach, reach]) | {
        "margin": dict.fromkeys("lrtb", 0),
        "meta": {"circles": [{"x": 0, "y": 0, "winding": solution.winding}], "zoom": zoom, "dot": 13 * scale},
    }
    note = "Zoomed: from {} to {}".format(*(marks.angle_words(end, unit) for end in zoom)) if zoom else ""
    return figure(data, with_note(layout, note, theme, 11), theme)


def _mark_scale(radius: float, nodes: int) -> float:
    return float(np.clip(radius / 90, 0.4, 1.3) * np.clip(6 / math.sqrt(nodes or 1), 0.45, 1))


def _chord_widths(loads: Floats, scale: float) -> Floats:
    steps = np.rint(np.clip(loads, 0, 1) * marks.LOAD_STEPS) / marks.LOAD_STEPS
    return (scale * (1.75 + 2.1 * steps)).round(2)


def _dots(angles: Floats, scale: float, theme: str) -> dict[str, Any]:
    outline = {"color": colours(theme)["ink"], "width": round(scale, 2)}
    return {"size": round(13 * scale, 1), "color": marks.phase_colours(angles), "line": outline}


def _distinct(solution: Solution, angles: Floats, loads: Floats, radius: float) -> tuple[Ints, Ints]:
    """The nodes and edges to draw: of a crowd, one for each place, and of chords the most loaded."""
    network, spots = solution.network, np.rint(angles * radius / 3).astype(np.intp)
    nodes, edges = np.arange(len(angles)), np.argsort(-loads, kind="stable")
    if len(nodes) > THIN_FROM or radius < 40:
        nodes = np.unique(spots, return_index=True)[1]
    if len(edges) > THIN_FROM or radius < 40:
        ends = np.sort([spots[network.sources[edges]], spots[network.targets[edges]]], axis=0)
        first = np.sort(np.unique(ends[0] + 1j * ends[1], return_index=True)[1])
        edges = edges[first[ends[0, first] != ends[1, first]][:MOST_CHORDS]]
    return nodes, edges


def _ring(extent: float) -> list[Trace]:
    """The circle in the colours of phase. A gradient runs one way, so each quarter is a trace."""
    traces = []
    for quarter in range(round(4 * extent / TURN)):
        angles = (quarter - 1) * TURN / 4 + np.linspace(-TURN / 8, TURN / 8, 25)
        arc = np.exp(1j * angles)
        across = arc.imag if quarter % 2 else arc.real
        shares = ((across - across.min()) / np.ptp(across)).round(3).tolist()
        stops = sorted(zip(shares[::3], marks.phase_colours(angles[::3]), strict=True))
        gradient = {"type": "vertical" if quarter % 2 else "horizontal", "colorscale": stops}
        outline = np.concatenate([arc * (1 + RING_WIDTH / 2), arc[::-1] * (1 - RING_WIDTH / 2)])
        band = {"mode": "none", "fill": "toself", "fillgradient": gradient, "hoverinfo": "skip"}
        traces.append({"type": "scatter", "meta": {"role": "ring"}} | band | coordinates(outline))
    return traces


def _words(points: Any, texts: Sequence[str], size: float, colour: str, role: str) -> Trace:
    font = {"size": size, "color": colour}
    trace = {"type": "scatter", "mode": "text", "text": list(texts), "textfont": font, "hoverinfo": "skip"}
    return trace | {"meta": {"role": role}} | coordinates(points)


def _zoom_key(zoom: PhaseRange, unit: str, theme: str, inside: bool, radius: float) -> list[Trace]:
    """Ticks with the true angles, and in the dial's gap a small whole circle with the range as a wedge."""
    c, per_radian = colours(theme), 180 / math.pi if unit == "deg" else 1
    step = marks.round_step((zoom[1] - zoom[0]) * per_radian / 7) / per_radian
    ticks = step * np.arange(math.ceil(zoom[0] / step - 1e-6), zoom[1] / step + 1e-6, dtype=np.float64)
    rays, side = np.exp(1j * marks.on_dial(ticks, zoom)), (-1 if inside else 1) / radius
    labels = [marks.angle_words(tick, unit).removesuffix(" rad") for tick in ticks]
    centre, small = -0.98, 0.2
    whole = centre + small * np.exp(1j * np.linspace(0, TURN, 33))
    wedge = centre + small * np.concatenate([[0], np.exp(1j * np.linspace(*zoom, 9)), [0]])
    strokes = [*np.column_stack([rays, rays * (1 + 8 * side), rays * np.nan]).ravel(), *whole]
    role = {"meta": {"role": "zoom"}}
    return [
        marks.lines(np.array([strokes]), color=c["line"], width=1) | role,
        marks.lines(wedge[None], color=c["muted"], width=1) | {"fill": "toself"} | role,
        _words(rays * (1 + 21 * side), labels, 10.5, c["muted"], "zoom"),
    ]


def _names(ids: Sequence[str], angles: Floats, radius: float, theme: str) -> list[Trace]:
    c, outer = colours(theme), 1 + 23 / radius
    places = _apart(angles, min(NAME_GAP / (outer * radius), TURN / len(angles)))
    moves = wrap(places - angles)
    steps = np.linspace(0, 1, 4)
    leaders = (1 + 14 / radius * steps**0.6) * np.exp(1j * (angles[:, None] + moves[:, None] * steps))
    names = [plain(marks.shortened(name, 4)) for name in ids]
    return [
        marks.lines(leaders[np.abs(moves) < 0.7], color=c["line"], width=0.8) | {"meta": {"role": "leaders"}},
        _words(outer * np.exp(1j * places), names, 11.5, c["muted"], "names"),
    ]


def _apart(angles: Floats, gap: float) -> Floats:
    """The angles moved as little as possible to lie `gap` apart, by pooling adjacent violators."""
    order = np.argsort(wrap(angles + 1e-6).round(9), kind="stable")
    line = wrap(angles + 1e-6)[order]
    start = int(np.argmax(np.diff(line, prepend=line[-1] - TURN)))
    order, line = np.roll(order, -start), np.concatenate([line[start:], line[:start] + TURN])
    offsets = gap * np.arange(len(line))
    pools: list[tuple[float, int]] = []
    for total in (line - offsets).tolist():
        count = 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    levels = np.array([total / count for total, count in pools for _ in range(count)])
    # The two ends meet round the back, so the whole line may not be longer than the circle.
    middle, play = (levels[0] + levels[-1]) / 2, max(math.pi - len(line) * gap / 2, 0)
    return (np.clip(levels, middle - play, middle + play) + offsets)[np.argsort(order)]


def _chord_tooltips(solution: Solution, edges: Ints, chords: Any, unit: str) -> Trace:
    """Points along the chords that are long enough to be told from their nodes."""
    long = np.flatnonzero(np.abs(chords[:, 0] - chords[:, 1]) > 0.2)[:THIN_FROM]
    shares = np.array([0.3, 0.5, 0.7] if len(long) <= 40 else [0.5])
    points = chords[long, :1] * (1 - shares) + chords[long, 1:] * shares
    texts = [text for text in marks.edge_words(solution, edges[long], unit) for _ in shares]
    return marks.tooltips(points, texts, np.repeat(edges[long], len(shares)), "chords")


def _several(
    shown: list[Solution],
    chosen: Solution | None,
    note: str,
    unit: str,
    theme: str,
    size: tuple[float, float],
) -> Figure:
    width, height = size[0], size[1] - 22 * bool(note)

    def side_for(columns: int) -> float:
        return min(width / columns, height / math.ceil(len(shown) / columns) - CAPTION)

    columns = max(range(1, len(shown) + 1), key=side_for)
    rows, radius = math.ceil(len(shown) / columns), max(side_for(columns) / 2 - 7, 4)
    across, down = width / columns / radius, height / rows / radius
    centres = np.array([i % columns * across - 1j * (i // columns) * down for i in range(len(shown))])
    scale, rim = _mark_scale(radius, len(shown[0].theta)), 1 + 6 / radius
    discs, labels, dots, angles, chords, loads = [], [], [], [], [], []
    for solution, centre in zip(shown, centres, strict=True):
        stressed = chosen is not None and solution.winding == chosen.winding
        network, load, points = (
            solution.network,
            marks.loads_of(solution),
            centre + np.exp(1j * solution.theta),
        )
        nodes, edges = _distinct(solution, wrap(solution.theta), load, radius)
        dots.append(points[nodes])
        angles.append(solution.theta[nodes])
        chords.append(np.column_stack([points[network.sources[edges]], points[network.targets[edges]]]))
        loads.append(load[edges])
        discs.append(_disc(solution, centre, rim, stressed, unit))
        text = marks.shortened(
            winding_text(solution.winding).replace(", ", ","), int(width / columns / 5.2) + 1
        )
        labels.append(f"<b>{text}</b>" if stressed else text)
    c, all_loads = colours(theme), np.concatenate(loads)
    circles = centres[:, None] + np.exp(1j * np.linspace(0, TURN, 41))
    data = [
        *discs,
        marks.lines(circles, color=c["line"], width=1) | {"meta": {"role": "ring"}},
        *marks.loaded_lines(np.concatenate(chords), all_loads, _chord_widths(all_loads, scale), theme),
        {"type": "scatter", "mode": "markers", "hoverinfo": "skip", "meta": {"role": "dots"}}
        | {"marker": _dots(np.concatenate(angles), scale, theme)}
        | coordinates(np.concatenate(dots)),
        _words(centres - 1j * (rim + 8 / radius), labels, min(max(radius / 3, 9), 12), c["ink"], "windings"),
    ]
    top = (down - CAPTION / radius) / 2
    places = [
        {"x": centre.real, "y": centre.imag, "winding": solution.winding}
        for solution, centre in zip(shown, centres.round(4).tolist(), strict=True)
    ]
    layout = marks.bare_axes([-across / 2, (columns - 0.5) * across], [top - rows * down, top]) | {
        "margin": dict.fromkeys("lrtb", 0),
        "meta": {"circles": places, "zoom": None, "dot": 13 * scale, "rim": rim},
    }
    return figure(data, with_note(layout, note, theme, 11), theme)


def _disc(solution: Solution, centre: complex, rim: float, stressed: bool, unit: str) -> Trace:
    """The ground under one of several circles, in its cell's colour. Pointing at it names the solution."""
    red, green, blue = bytes.fromhex(cell_colour(solution.winding)[1:])
    words = f"<b>Winding {winding_text(solution.winding)}</b>"
    return {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": f"rgba({red},{green},{blue},{0.34 if stressed else 0.1})",
        "hoveron": "fills",
        "hoverinfo": "text",
        "text": f"{words}<br>largest angle {marks.angle_words(solution.largest_angle, unit)}",
        "meta": {"role": "solution", "winding": list(solution.winding)},
    } | coordinates(centre + rim * np.exp(1j * np.linspace(0, TURN, 41)))
