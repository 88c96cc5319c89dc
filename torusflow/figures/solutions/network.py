"""The network as it is drawn, with a solution's phases, loading and flows."""

import math
from typing import Any

import numpy as np

from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.frames import with_note
from torusflow.figures.drawing.palette import DANGER, LOADING, cell_colour, colorscale
from torusflow.figures.solutions import solution_marks as marks
from torusflow.figures.solutions.solution_marks import DIAL, PhaseRange, Trace, coordinates, no_solution_text
from torusflow.graph.basis import basis_of
from torusflow.layout.positions import with_layout
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural, winding_text
from torusflow.solver import Result, Solution

MOST_LABELS = 60
MOST_DETAILED_EDGES = 24
MOST_ARROWS = 500
MOST_SHADED_CYCLES = 40
# How far apart parallel edges bow, as a share of their length.
BOW = 0.2
SIDES = ("middle right", "top center", "middle left", "bottom center")


def network_figure(
    source: Solution | Result | Network, *, zoom: bool = True, unit: str = "deg", theme: str = "light"
) -> Figure:
    """The network, with phase as node colour, loading as edge colour and the flows as arrows.

    Where weights differ, an edge's width shows its weight. Phase shifters have a symbol, and an edge that
    is loaded past its rating is red and dashed. Cycles that the phases wind round are shaded.
    Nodes without a position are placed by `with_layout`.

    Parameters
    ----------
    source : Solution, Result or Network
        A result is shown by its first solution, and a network as a bare drawing.
    zoom : bool
        Fit the colour scale to the phases in use where they bunch, as `phases_figure` does.
    unit : {"deg", "rad"}
        The unit of the angles in labels and tooltips.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> splay = solve(gallery.load("pentagon")).solutions.find([1])
    >>> network_figure(splay)["layout"]["title"]["text"]
    'Winding +1'
    """
    marks.checked_unit(unit)
    network, solution, note = _subject(source)
    if not network.nodes:
        return sentence("The network is empty.", theme)
    points = np.array([complex(node.x or 0, -(node.y or 0)) for node in with_layout(network).nodes])
    points = points - complex(points.real.min(), points.imag.min())
    points = points * (100 / (max(points.real.max(), points.imag.max()) or 1))
    paths = _paths(network, points)
    scale = float(np.clip(5.5 / math.sqrt(len(points)), 0.16, 1))
    loads = marks.loads_of(solution) if solution else np.zeros(len(paths))
    widths = (max(scale, 0.4) * _widths(network.weights, loads)).round(1)
    middles, every = paths[:, paths.shape[1] // 2], np.arange(len(paths))
    words = marks.edge_words(solution, every, unit) if solution else _bare_edge_words(network, unit)
    data = [
        *(_wound_cycles(solution, points) if solution else []),
        *marks.loaded_lines(paths, loads, widths, theme),
        *([_arrows(solution, paths, loads, scale, theme)] if solution and len(paths) else []),
        *_edge_notes(network, loads if solution else None, paths, scale, unit, theme),
        marks.tooltips(middles, words, every, "edge-tooltips"),
        _nodes(network, solution, points, scale, zoom, unit, theme),
        *([_injections(network, solution, points, theme)] if len(points) <= MOST_LABELS else []),
    ]
    layout = marks.bare_axes([-10, points.real.max() + 10], [-10, points.imag.max() + 10])
    if network.doubts:
        note = ". ".join(filter(None, [note, f"The network has {plural(len(network.doubts), 'doubt')}"]))
    return figure(data, with_note(layout, note, theme), theme)


def _subject(source: object) -> tuple[Network, Solution | None, str]:
    """The network, its solution if there is one to draw, and the line above the picture."""
    if isinstance(source, Network):
        return source, None, plain(source.name)
    if isinstance(source, Solution):
        return source.network, source, f"Winding {winding_text(source.winding)}" if source.winding else ""
    if not isinstance(source, Result):
        raise InputError(f"Give a Solution, a Result or a Network, not a {type(source).__name__}.")
    if not source.count:
        return source.network, None, no_solution_text(source)
    note = f"The first of {plural(source.count, 'solution')}" if source.count > 1 else "1 solution"
    return source.network, source.solutions[0], note + ("" if source.complete else " so far; more may exist")


def _paths(network: Network, points: Any) -> Any:
    """A row of points along each edge. Parallel edges bow apart."""
    groups: dict[tuple[int, int], list[int]] = {}
    for i, (source, target) in enumerate(
        zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    ):
        groups.setdefault((min(source, target), max(source, target)), []).append(i)
    bows = np.zeros(len(network.edges))
    for group in groups.values():
        bows[group] = BOW * (np.arange(len(group)) - (len(group) - 1) / 2)
    bows *= np.sign(network.targets - network.sources)
    t = np.linspace(0, 1, 9 if bows.any() and len(bows) <= MOST_ARROWS else 3)
    start, span = points[network.sources, None], (points[network.targets] - points[network.sources])[:, None]
    return start + span * (t + 4j * t * (1 - t) * bows[:, None])


def _widths(weights: Floats, loads: Floats) -> Floats:
    """Where weights differ, widths grow with them; otherwise with the loading."""
    if not len(weights) or weights.min() == weights.max():
        return 2.5 + 3 * np.rint(np.clip(loads, 0, 1) * marks.LOAD_STEPS) / marks.LOAD_STEPS
    middle = np.sort(weights)[(len(weights) - 1) // 2]
    power = min(0.8, math.log(5) / math.log(weights.max() / weights.min()))
    # Each width costs a trace, so they come in steps.
    return 3.2 * 1.25 ** np.rint(np.log(np.clip((weights / middle) ** power, 0.44, 2.5)) / math.log(1.25))


def _bare_edge_words(network: Network, unit: str) -> list[str]:
    return [
        "<br>".join([f"<b>Edge {plain(edge.name)}</b>", *marks.field_words(edge, network, unit)])
        for edge in network.edges
    ]


def _edge_notes(
    network: Network, loads: Floats | None, paths: Any, scale: float, unit: str, theme: str
) -> list[Trace]:
    """The shifters' symbols, and labels: for shifts and overloads, and on a small drawing for all fields."""
    c, middles = colours(theme), paths[:, paths.shape[1] // 2]
    roomy, texts = len(paths) <= MOST_DETAILED_EDGES, {}
    over = np.zeros(len(paths), bool) if loads is None else loads > marks.OVERLOAD
    for i, edge in enumerate(network.edges):
        words = [f"a = {marks.number(edge.weight)}"] * (roomy and not network.base_mva and edge.weight != 1)
        words += [f"shift {marks.angle_words(edge.shift, unit)}"] if edge.shift else []
        if edge.rating and roomy:
            share = "rated" if loads is None else f"{loads[i]:.0%} of"
            words.append(f"{share} {marks.flow_words(edge.rating, network)}")
        elif loads is not None and over[i]:
            words.append(f"{loads[i]:.0%}")
        if words:
            texts[i] = ", ".join(words)
    labelled = sorted(texts, key=lambda i: -loads[i] if loads is not None else i)[:MOST_LABELS]
    spans = paths[labelled, -1] - paths[labelled, 0]
    # Clear of the line: above a level edge, else on the right, where a slanted edge leaves room.
    slants = np.where(np.abs(spans.real) < 0.4 * np.abs(spans.imag), 0, np.sign(spans.real * spans.imag))
    level = np.abs(spans.imag) < 0.3 * np.abs(spans.real)
    sides = np.where(
        level, "top center", np.array(["middle right", "bottom right", "top right"])[slants.astype(int)]
    )
    quiet = {"type": "scatter", "mode": "markers+text", "hoverinfo": "skip"}
    labels = quiet | {
        "marker": {"size": 14 * max(scale, 0.5), "opacity": 0},
        "text": [f"<b>{texts[i]}</b>" if over[i] else texts[i] for i in labelled],
        "textposition": sides.tolist(),
        "textfont": {"size": 11, "color": [DANGER if over[i] else c["muted"] for i in labelled]},
        "meta": {"role": "edge-labels"},
    }
    symbols = quiet | {
        "marker": {
            "size": 19 * max(scale, 0.6),
            "color": c["paper"],
            "line": {"color": c["ink"], "width": 1.5},
        },
        "text": "↗",
        "textfont": {"size": 13 * max(scale, 0.6)},
        "meta": {"role": "shifters"},
    }
    drawn = (symbols | coordinates(middles[network.law.shifts != 0]), labels | coordinates(middles[labelled]))
    return [trace for trace in drawn if trace["x"]]


def _wound_cycles(solution: Solution, points: Any) -> list[Trace]:
    network = solution.network
    named = basis_of(network).named(network) if any(solution.winding) else []
    wound = [(i, cycle) for i, cycle in enumerate(named) if solution.winding[i]][:MOST_SHADED_CYCLES]
    outlines = [points[[network.index[name] for name in cycle]] for _, cycle in wound]
    colour, quiet = cell_colour(solution.winding), {"type": "scatter", "hoverinfo": "skip"}
    shade = {
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.13,
        "meta": {"role": "cycle"},
    }
    labels = {
        "mode": "text",
        "text": [f"σ{i + 1} <b>{winding_text([solution.winding[i]])}</b>" for i, _ in wound],
        "meta": {"role": "windings"},
    }
    shaded = [quiet | shade | coordinates(outline) for outline in outlines]
    return [*shaded, quiet | labels | coordinates([outline.mean() for outline in outlines])] if wound else []


def _colour_bar(title: str, y: float, ticks: dict[float, str]) -> dict[str, Any]:
    place = {"y": y, "len": 0.48, "thickness": 10, "outlinewidth": 0, "tickfont": {"size": 11}}
    words = {"title": {"text": title, "font": {"size": 12}}, "ticktext": list(ticks.values())}
    return place | words | {"tickvals": list(ticks)}


def _arrows(solution: Solution, paths: Any, loads: Floats, scale: float, theme: str) -> Trace:
    """An arrowhead on each edge, the way the commodity runs. It also carries the key to loading."""
    flows = solution.mean_flows
    largest = np.argsort(-np.abs(flows), kind="stable")[:MOST_ARROWS]
    shares = np.abs(flows[largest]) / max(float(np.abs(flows).max()), 1e-10)
    heading = (paths[largest, -1] - paths[largest, 0]) * np.sign(flows[largest])
    marker = {
        "symbol": "arrow",
        "angle": (90 - np.degrees(np.angle(heading))).round(1).tolist(),
        "size": (max(scale, 0.45) * (10 + 8 * np.sqrt(shares)) * (shares > 0.004)).round(1).tolist(),
        "color": loads[largest].round(4).tolist(),
        "colorscale": colorscale(LOADING[theme]),
        "cmin": 0,
        "cmax": 1,
        "opacity": 1,
        "line": {"color": colours(theme)["paper"], "width": round(scale, 2)},
        "colorbar": _colour_bar("Loading", 0.25, {0: "0", 0.5: "50%", 1: "100%"}),
    }
    # A shifter's symbol has the middle of its edge.
    ahead = heading * np.where(solution.network.law.shifts[largest], 0.3, 0.06)
    trace = {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip"}
    return trace | {"meta": {"role": "arrows"}} | coordinates(paths[largest, paths.shape[1] // 2] + ahead)


def _phase_scale(solution: Solution, zoom: PhaseRange | None, unit: str) -> dict[str, Any]:
    extent, (low, high) = DIAL if zoom else TURN, zoom or (-math.pi, math.pi)
    ticks = {
        share * extent: marks.angle_words(low + (share + 0.5) * (high - low), unit)
        for share in (-0.5, 0, 0.5)
    }
    return {
        "color": marks.on_dial(solution.theta, zoom).round(4).tolist(),
        "colorscale": colorscale(marks.phase_colours(np.linspace(-extent / 2, extent / 2, 25))),
        "cmin": -extent / 2,
        "cmax": extent / 2,
        "colorbar": _colour_bar("Phase<br>(zoomed)" if zoom else "Phase", 0.75, ticks),
    }


def _nodes(
    network: Network, solution: Solution | None, points: Any, scale: float, zoom: bool, unit: str, theme: str
) -> Trace:
    c, every = colours(theme), np.arange(len(points))
    marker: dict[str, Any] = {"size": round(28 * scale, 1), "line": {"color": c["paper"], "width": 2 * scale}}
    inks = [c["ink"]] * len(points)
    if solution:
        fitted = marks.phase_range(solution) if zoom else None
        marker |= _phase_scale(solution, fitted, unit)
        words = marks.node_words(solution, every, unit)
        inks = [_ink_on(colour) for colour in marks.phase_colours(marks.on_dial(solution.theta, fitted))]
    else:
        marker["color"] = c["grid"]
        words = [
            f"{marks.node_title(node)}<br>injection {marks.flow_words(node.p, network, signed=True)}"
            for node in network.nodes
        ]
    trace = marks.tooltips(points, words, every, "nodes") | {"marker": marker}
    if len(points) > MOST_LABELS:
        return trace
    inside = [len(name) <= 3 for name in network.ids]
    font = {"size": round(12.5 * max(scale, 0.8), 1), "color": np.where(inside, inks, c["ink"]).tolist()}
    return trace | {
        "mode": "markers+text",
        "text": [plain(marks.shortened(name, 18)) for name in network.ids],
        "textposition": ["middle center" if fits else "top center" for fits in inside],
        "textfont": font,
    }


def _ink_on(colour: str) -> str:
    """Dark or white, whichever reads better on this colour."""
    light = (np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255) ** 2.2
    return "#10141d" if light @ [0.2126, 0.7152, 0.0722] > 0.19 else "#ffffff"


def _injections(network: Network, solution: Solution | None, points: Any, theme: str) -> Trace:
    # An unsolved network may have no balance rule yet, so it shows the injections as they were given.
    p = solution.injections if solution else np.array([node.p * network.load for node in network.nodes])
    # A sliver of shared losses on every node would only crowd the drawing.
    slivers = [0 if node.p else 0.01 * np.abs(p).max() for node in network.nodes]
    some = np.flatnonzero(np.abs(p) > np.maximum(slivers, 1e-12))
    # Each label goes to the side that its node's edges leave free. A long name stands above the node.
    spans = points[network.targets] - points[network.sources]
    pull = np.zeros(len(points), complex)
    np.add.at(pull, network.sources, np.exp(1j * np.angle(spans)))
    np.add.at(pull, network.targets, -np.exp(1j * np.angle(spans)))
    sides = np.rint(np.angle(-pull - 0.01j) / (TURN / 4)).astype(int) % 4
    sides[(sides == 1) & np.array([len(name) > 3 for name in network.ids])] = 3
    return {
        "type": "scatter",
        "mode": "markers+text",
        "marker": {"size": 26, "opacity": 0},
        "text": [marks.flow_words(value, network, signed=True) for value in p[some].tolist()],
        "textposition": [SIDES[side] for side in sides[some]],
        "textfont": {"size": 11, "color": colours(theme)["muted"]},
        "hoverinfo": "skip",
        "meta": {"role": "injections"},
    } | coordinates(points[some])
