"""Loop-flow space: the feasible loop flows, and level sets that cross at the solutions."""

from collections.abc import Sequence

import numpy as np

from torusflow.analysis.loop_space import MAX_CYCLES, LevelSet, LoopSpace
from torusflow.cells.mesh import chained
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.frames import Layout, solid_frame, with_note
from torusflow.figures.drawing.shapes import (
    Painter,
    Trace,
    blend,
    coordinates,
    edge_paths,
    mesh,
    strokes,
    translucent,
)
from torusflow.model.arrays import Floats
from torusflow.model.text import count_text, winding_text
from torusflow.solver import Result, Solution

MOST_DOTS, MOST_BEADS, MOST_NAMED = 150, 40, 12
# A family of level sets for each cycle. The dash tells them apart without colour.
FAMILIES = {"light": ["#3450c8", "#b4306b", "#1b7f5c"], "dark": ["#93a9ff", "#ff9ac1", "#6fd6ae"]}
DASHES = ["solid", "dash"]


def loop_space_figure(result: Result, solution: Solution | None = None, *, theme: str = "light") -> Figure:
    """All solutions of a network with one to three cycles, each where whole winding numbers meet.

    Parameters
    ----------
    result : Result
    solution : Solution, optional
        The one to mark.
    theme : {"light", "dark"}

    Returns
    -------
    Figure
        For any other network, it holds a sentence that says why there is no picture.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> drawn = loop_space_figure(solve(gallery.load("two-rings")))
    >>> drawn["layout"]["xaxis"]["title"]["text"]
    'Loop flow on σ1'
    """
    colours(theme)
    cycles = len(result.cycles)
    if not cycles:
        return sentence("Without a cycle nothing can circulate: the injections fix every flow.", theme)
    if result.network.lossy:
        return sentence(
            "With losses there is no loop-flow space: a flow round a cycle changes what is lost, and so the "
            "balance of every node. Switch the losses off to see it.",
            theme,
        )
    if cycles > MAX_CYCLES:
        return sentence(
            f"Loop-flow space has an axis for each cycle. This network has {cycles:,} cycles, and a picture "
            f"holds {MAX_CYCLES}. Remove some edges, or look at a slice of the polytopes.",
            theme,
        )
    space = LoopSpace(result.network, result.gamma)
    if not space.bridges_hold or space.polytope.dimension < 0:
        return sentence(
            "No loop flow is feasible: however the flow is routed, some edge would pass "
            f"{'γ' if result.network.ideal else 'its limit'}. "
            "Raise γ or lower the load.",
            theme,
        )
    unit = result.network.base_mva
    titles = [f"Loop flow on σ{i + 1}{' (MW)' if unit else ''}" for i in range(cycles)]
    axes = [{"title": {"text": title, "font": {"size": 15}}} for title in titles]
    scale, notes = unit or 1.0, []
    if cycles == 1:
        traces, layout, thinned = _graph(space, scale, axes[0], theme)
    else:
        traces, layout, thinned = _region(space, scale, axes, solution, theme)
    if space.polytope.dimension < cycles:
        shape = ("point", "line", "plane")[space.polytope.dimension]
        notes.append(f"The feasible loop flows have shrunk to a {shape}.")
    if thinned:
        notes.append("Only some of the levels are drawn.")
    if result.count > MOST_DOTS:
        notes.append(f"{MOST_DOTS} of {count_text(result.count)} solutions are marked.")
    if not result.complete:
        notes.append("The search is incomplete: solutions may be missing.")
    elif not result.count:
        notes.append("No solution: whole winding numbers meet nowhere in the feasible set.")
    dots, pins = _dots(result, solution, scale, theme)
    if pins:
        layout["scene"]["annotations"] = pins
    return figure(traces + dots, with_note(layout, " ".join(notes), theme, 14), theme)


def _graph(space: LoopSpace, scale: float, axis: Layout, theme: str) -> tuple[list[Trace], Layout, bool]:
    """With one cycle there is room to draw the turns themselves, over the feasible interval."""
    c, family = colours(theme), FAMILIES[theme][0]
    flows, turns = space.curve()
    levels, thinned = space.levels(turns)
    ends, span = flows[[0, -1]] * scale, np.array([turns.min() - 0.25, turns.max() + 0.25])
    corners = np.array([[ends[i], span[j]] for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))])
    whole = strokes([np.column_stack([ends, [level, level]]) for level in levels], 2)
    curve = {"mode": "lines", "name": "angles summed round σ1", "hoverinfo": "skip"}
    traces = [
        _feasible(corners, theme),
        whole | {"line": {"color": c["muted"], "width": 1.2, "dash": "dash"}, "name": "whole turns"},
        coordinates(np.column_stack([flows * scale, turns]))
        | curve
        | {"line": {"color": family, "width": 3.5}},
    ]
    ticks = (
        {"tickvals": levels, "ticktext": [winding_text([u]) for u in levels]} if 1 < len(levels) < 22 else {}
    )
    turning = {"title": {"text": "Turns round σ1", "font": {"size": 15}}} | ticks
    return traces, _flat(axis, turning), thinned


def _region(
    space: LoopSpace, scale: float, axes: Sequence[Layout], solution: Solution | None, theme: str
) -> tuple[list[Trace], Layout, bool]:
    shape = space.polytope
    corners = space.loop_flows(shape.vertices) * scale
    sets, thinned = space.level_sets() if shape.dimension == space.size else ([], False)
    if space.size == 2:
        traces = [_feasible(corners[shape.faces[0]] if shape.faces else corners, theme)]
        margins = np.where(np.ptp(corners, axis=0) > 0, np.ptp(corners, axis=0), 1) * [0.14, 0.08]
        ranges = np.column_stack([corners.min(axis=0) - margins, corners.max(axis=0) + margins]).tolist()
        layout = _flat(*(axis | {"range": span} for axis, span in zip(axes, ranges, strict=True)))
    else:
        line = {"color": colours(theme)["line"], "width": 3}
        traces = [strokes(edge_paths(shape, corners), 3) | {"line": line, "name": "feasible"}]
        layout = (
            solid_frame([axis | {"nticks": 5} for axis in axes], np.array([0.72, -0.58, 0.38]), []) | _LEGEND
        )
    for level in sets:
        through = solution is None or solution.winding[level.cycle] == level.winding
        traces += _level_traces(level, scale, through, theme)
    for cycle in range(space.size):
        family = [trace for trace in traces if trace.get("legendgroup") == str(cycle) and "line" in trace]
        if family:
            max(family, key=lambda trace: trace["line"]["width"])["showlegend"] = True
    return traces, layout, thinned


_LEGEND = {
    "showlegend": True,
    "legend": {"x": 0.5, "xanchor": "center", "y": 0, "yref": "container", "yanchor": "bottom"},
}


def _flat(x: Layout, y: Layout) -> Layout:
    quiet = {"showgrid": False, "zeroline": False, "fixedrange": True, "showline": True, "ticks": "outside"}
    return {"xaxis": quiet | x, "yaxis": quiet | y} | _LEGEND


def _feasible(corners: Floats, theme: str) -> Trace:
    c = colours(theme)
    look = {
        "fill": "toself",
        "fillcolor": translucent(c["line"], 0.16),
        "line": {"color": c["line"], "width": 2},
    }
    words = {"mode": "lines", "name": "feasible loop flows", "hoverinfo": "skip"}
    return coordinates(np.vstack([corners, corners[:1]])) | look | words


def _level_traces(level: LevelSet, scale: float, stressed: bool, theme: str) -> list[Trace]:
    """A labelled curve, or a surface, which is faint unless it passes through the chosen solution."""
    points, colour, size = level.points * scale, FAMILIES[theme][level.cycle], level.points.shape[1]
    family = {"legendgroup": str(level.cycle), "showlegend": False, "hoverinfo": "skip"}
    family["meta"] = {"role": "level", "cycle": level.cycle, "level": level.winding}
    family["name"] = f"u<sub>{level.cycle + 1}</sub> is whole"
    outline = strokes(chained(points, level.outline), size) | family
    if size == 3:
        line = {
            "color": colour if stressed else blend(colour, colours(theme)["paper"], 0.5),
            "width": 4 if stressed else 2,
        }
        surface = mesh(points, level.simplices, colour, 0.3 if stressed else 0.05) | {"flatshading": False}
        return [outline | {"line": line}, surface | family]
    words = {
        "mode": "markers+text",
        "text": [f"u<sub>{level.cycle + 1}</sub> = {winding_text([level.winding])}"],
        "textposition": ["bottom center", "middle left"][level.cycle],
        "textfont": {"color": colour, "size": 14, "weight": 600},
        "marker": {"size": 14, "opacity": 0},  # Keeps the words off the curve's end.
    }
    dashed = {"color": colour, "width": 3.2 if stressed else 2, "dash": DASHES[level.cycle]}
    return [
        outline | {"line": dashed},
        coordinates(points[[np.argmin(points[:, 1 - level.cycle])]]) | words | family,
    ]


def _dots(
    result: Result, chosen: Solution | None, scale: float, theme: str
) -> tuple[list[Trace], list[Trace]]:
    """The solutions' traces, and in three dimensions the annotations that float over the surfaces."""
    solutions, c = result.solutions[:MOST_DOTS], colours(theme)
    if chosen is not None and all(solution.winding != chosen.winding for solution in solutions):
        solutions[-1:] = [chosen]
    traces, pins = [], []
    for solution in solutions:
        painter = Painter(solution.winding, theme, "solution", solved=True)
        point = solution.loop_flows * scale
        point = np.append(point, solution.winding) if len(point) == 1 else point
        marked, few = chosen is not None and chosen.winding == solution.winding, len(solutions) <= MOST_NAMED
        flat, size = len(point) == 2, 22 if marked else 16 if few else 10
        ring = {"color": c["ink"] if marked else c["paper"], "width": 3 if marked else 2}
        look: Trace = {
            "mode": "markers+text" if flat and (marked or few) else "markers",
            "marker": {"size": size if flat else 0.6 * size, "color": painter.colour, "line": ring},
            "text": [painter.name],
            "textposition": "top left" if len(solution.winding) == 1 else "top right",
            "textfont": {"size": 15, "weight": 700, "color": blend(painter.colour, c["ink"], 0.6)},
            "showlegend": False,
        }
        traces.append(painter.tagged(coordinates(point[None]) | look, "solution"))
        if not flat and (marked or len(solutions) <= MOST_BEADS):
            pins.append(painter.bead(point, c["ink"] if marked else painter.colour, size + 4))
        if not flat and marked:
            pins.append(painter.pin(point, True, 28))
    return traces, pins
