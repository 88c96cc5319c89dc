"""The loop flow round each basis cycle, with a bar for each solution."""

from collections.abc import Sequence

import numpy as np

from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.frames import with_note
from torusflow.figures.drawing.palette import cell_colour
from torusflow.figures.solutions.solution_marks import (
    Trace,
    no_solution_text,
    number,
    shown_solutions,
    state_label,
)
from torusflow.graph.basis import basis_of
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import InputError
from torusflow.model.text import quoted
from torusflow.solver import Result, Solution

PARTS = ("total", "cut", "cycle")
# In pixels: the room that the scale takes, the least for a cycle, and the most for a bar.
SCALE_WIDTH, LEAST_GROUP, WIDEST_BAR = 44, 24, 34
# The key to the colours, and the least width of a figure that has one.
KEY_WIDTH, KEY_FROM = 120, 600


def loop_flows_figure(
    solutions: Result | Sequence[Solution] | Solution,
    chosen: Solution | None = None,
    *,
    part: str = "total",
    theme: str = "light",
    size: tuple[float, float] = (640, 420),
) -> Figure:
    """The flow summed round each basis cycle, with a bar for each solution in its cell's colour.

    Parameters
    ----------
    solutions : Result, sequence of Solution, or Solution
        The first 24 are drawn, and a note says so if there are more.
    chosen : Solution, optional
        The one to mark with a ring.
    part : {"total", "cut", "cycle"}
        The whole flow, the part that the injections fix, or the part that only circulates.
    theme : {"light", "dark"}
    size : (float, float)
        The width and height in pixels that the bars are arranged for. If not all cycles fit, it shows
        those on which the solutions differ most, and says so.

    Returns
    -------
    Figure
        With a `base_mva`, a bar is the power that circulates: the sum over the cycle's length, in MW.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> bars = loop_flows_figure(solve(gallery.load("pentagon")))["data"]
    >>> [(bar["name"], round(bar["y"][0], 3)) for bar in bars[:3]]
    [('0', 0.0), ('+1', 4.755), ('−1', -4.755)]
    """
    if part not in PARTS:
        raise InputError(f"The part {quoted(part)} is unknown. Use one of: {', '.join(PARTS)}.")
    shown, note = shown_solutions(solutions, chosen)
    if not shown:
        return sentence(no_solution_text(solutions), theme)
    if not shown[0].winding:
        return sentence("This network has no cycle, so nothing can circle. Close a loop.", theme)
    base, c = shown[0].network.base_mva, colours(theme)
    flows = _loop_flows(shown, part) * (base / basis_of(shown[0].network).lengths if base else 1)
    keyed = size[0] >= KEY_FROM and len(shown) > 1
    count, room = flows.shape[1], max(size[0] - SCALE_WIDTH - KEY_WIDTH * keyed, LEAST_GROUP)
    cycles = _telling(flows, max(1, int(room / LEAST_GROUP / (1 if count < 100 else 1.4))))
    flows, group = flows[:, cycles], room / len(cycles)
    step = min(0.8 / len(shown), WIDEST_BAR / group)
    names = [f"σ{cycle + 1}" for cycle in cycles]
    data, rings, words = [], [], []
    for i, (solution, values) in enumerate(zip(shown, flows, strict=True)):
        stressed = chosen is not None and (solution.winding, state_label(solution)) == (
            chosen.winding,
            state_label(chosen),
        )
        colour, label = cell_colour(solution.winding), plain(state_label(solution))
        points: Trace = {
            "name": label,
            "x": (np.arange(len(cycles)) + (i - (len(shown) - 1) / 2) * step).round(4).tolist(),
            "y": values.tolist(),
            "hoverinfo": "skip",
            "meta": {"role": "solution", "winding": list(solution.winding)},
        }
        words += [
            "<b>Winding "
            f"{label}</b><br>{number(value, signed=True)}{' MW per edge' * bool(base)} round {name}"
            for value, name in zip(values.tolist(), names, strict=True)
        ]
        data.append(points | _look(colour, step, step * group, stressed, faint=chosen is not None))
        if stressed:
            ring = {"size": min(max(step * group / 1.5, 6), 10), "color": colour}
            marker = ring | {"line": {"color": c["ink"], "width": 1.5}}
            style = {"type": "scatter", "mode": "markers", "marker": marker, "showlegend": False}
            rings.append(points | style | {"meta": {"role": "chosen"}})
    reach = float(np.abs(flows).max())
    low, high = (min(0, flows.min()) - 0.07 * reach, max(0, flows.max()) + 0.07 * reach) if reach else (-1, 1)
    # A short bar is hard to point at, so an unseen one of full height stands for each.
    columns = {
        "type": "bar",
        "x": [x for trace in data for x in trace["x"]],
        "y": [float(high - low) * 0.97] * len(words),
        "base": float(low),
        "width": round(step, 5),
        "opacity": 0,
        "showlegend": False,
        "hoverinfo": "text",
        "hovertext": words,
        "customdata": [[cycle, i] for i in range(len(shown)) for cycle in cycles.tolist()],
        "meta": {"role": "tooltips"},
    }
    layout = {
        "xaxis": {"tickvals": list(range(len(cycles))), "ticktext": names, "tickangle": 0}
        | {"range": [-0.5, len(cycles) - 0.5], "showgrid": False, "zeroline": False}
        | {"tickfont": {"size": 10 if group < 32 else 12, "color": c["ink"]}},
        "yaxis": {"range": [float(low), float(high)], "nticks": 6, "tickfont": {"size": 11}}
        | {"ticksuffix": " ", "title": {"text": "MW per edge" if base else "", "font": {"size": 11}}},
        "barmode": "overlay",
        "dragmode": "pan",
        "showlegend": keyed,
        "legend": {
            "orientation": "v",
            "x": 1,
            "y": 1,
            "yanchor": "top",
            "title": {"text": "Winding", "font": {"size": 13}},
        },
        "margin": {"l": SCALE_WIDTH + 10 * bool(base), "r": 2, "t": 4, "b": 20},
        "meta": {"cycles": cycles.tolist(), "step": step, "windings": [s.winding for s in shown]},
    }
    which = "where solutions differ most" if len(shown) > 1 else "the largest"
    notes = [note, f"{len(cycles)} of {count:,} cycles: {which}" if len(cycles) < count else ""]
    quiet = "All of these are zero" if not reach else "A ring marks the chosen solution" if rings else ""
    layout = with_note(layout, ". ".join(filter(None, notes)) or quiet, theme, 11)
    return figure([*data, *rings, columns], layout, theme)


def _look(colour: str, step: float, pixels: float, stressed: bool, faint: bool) -> Trace:
    opacity = 0.62 if faint and not stressed else 1
    if pixels < 3 and not stressed:  # Bars too thin to tell apart become dots.
        return {
            "type": "scatter",
            "mode": "markers",
            "marker": {"color": colour, "size": 5},
            "opacity": opacity,
        }
    # The outline keeps a bar of no height in sight.
    marker = {"color": colour, "line": {"color": colour, "width": 1.5}}
    return {"type": "bar", "width": round(0.74 * step, 5), "marker": marker, "opacity": opacity}


def _loop_flows(solutions: list[Solution], part: str) -> Floats:
    """A row for each solution, with rounding noise as 0."""
    first, total = solutions[0], np.array([solution.loop_flows for solution in solutions])
    basis = basis_of(first.network)
    graph = basis.graph
    # Without losses all solutions share one cut flow.
    sharing = solutions if first.network.lossy else [first]
    links = graph.edge_link.astype(np.intp)
    sums = [np.bincount(links, graph.edge_sign * each.cut_flows, graph.link_count) for each in sharing]
    cut = np.array([basis.sums(on_links.astype(float)) for on_links in sums])
    flows = {"total": total, "cut": cut + 0 * total, "cycle": total - cut}[part]
    noise = max(1e-7 * float(np.abs([*first.cut_flows, *total.ravel()]).max()), 1e-12)
    return np.where(np.abs(flows) > noise, flows, 0.0)


def _telling(flows: Floats, most: int) -> Ints:
    """The cycles that fit: those on which the solutions differ most, then those that carry most."""
    score = 1000 * np.ptp(flows, axis=0) + np.abs(flows).max(axis=0)
    return np.sort(np.argsort(-score, kind="stable")[:most])
