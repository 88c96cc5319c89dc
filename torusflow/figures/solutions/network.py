"""The network as it is drawn, with a solution's phases, loading and flows."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.frames import with_note
from torusflow.figures.drawing.palette import DANGER, LOADING, cell_colour, colorscale
from torusflow.figures.solutions import solution_marks as marks
from torusflow.figures.solutions.geometry import edge_paths, node_points, spacing, wound_outlines
from torusflow.figures.solutions.label_space import LabelSpace, sides_facing
from torusflow.figures.solutions.solution_marks import DIAL, PhaseRange, Trace, coordinates, no_solution_text
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural, quoted, winding_text
from torusflow.solver import Result, Solution

MOST_LABELS = 60
MOST_DETAILED_EDGES = 24
MOST_ARROWS = 500
MOST_SHADED_CYCLES = 40
LABELS = ("ids", "windings", "injections", "edges")
# In pixels: what the keys and the title take of a figure.
FRAME = (110, 45)


def network_figure(
    source: Solution | Result | Network,
    *,
    zoom: bool = True,
    unit: str = "deg",
    theme: str = "light",
    labels: Collection[str] = LABELS,
    size: tuple[float, float] = (640, 420),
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
    labels : collection of str
        Which to show, of "ids", "windings", "injections" and "edges". One that finds no room is left out.
    size : (float, float)
        The least width and height, in pixels, at which the labels must stay apart.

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
    shown = checked_labels(labels, LABELS)
    points = node_points(network)
    paths = edge_paths(network, points)
    pixels = min(
        max(length - frame, 50) / (span + 20)
        for length, frame, span in zip(size, FRAME, (points.real.max(), points.imag.max()), strict=True)
    )
    scale = float(np.clip(min(5.5 / math.sqrt(len(points)), pixels * spacing(paths) / 36), 0.16, 1))
    space, few = LabelSpace(pixels), len(points) <= MOST_LABELS
    space.take(points.tolist() if few else [], 28 * scale)
    loads = marks.loads_of(solution) if solution else np.zeros(len(paths))
    widths = (max(scale, 0.4) * _widths(network.weights, loads)).round(1)
    middles, every = paths[:, paths.shape[1] // 2], np.arange(len(paths))
    words = marks.edge_words(solution, every, unit) if solution else _bare_edge_words(network, unit)
    # The labels that matter most choose their places first.
    nodes = _nodes(network, solution, points, scale, zoom, unit, theme)
    ids = _ids(network, nodes, points, scale, theme, space) if few and "ids" in shown else {}
    wound = _wound_cycles(solution, points, scale, space if "windings" in shown else None) if solution else []
    injections = (
        [_injections(network, solution, points, scale, theme, space)] if few and "injections" in shown else []
    )
    notes = _edge_notes(
        network, loads if solution else None, paths, scale, unit, theme, space if "edges" in shown else None
    )
    data = [
        *wound,
        *marks.loaded_lines(paths, loads, widths, theme),
        *([_arrows(solution, paths, loads, scale, theme)] if solution and len(paths) else []),
        *notes,
        marks.tooltips(middles, words, every, "edge-tooltips"),
        nodes | ids,
        *injections,
    ]
    layout = marks.bare_axes([-10, points.real.max() + 10], [-10, points.imag.max() + 10])
    if network.doubts:
        note = ". ".join(filter(None, [note, f"The network has {plural(len(network.doubts), 'doubt')}"]))
    return figure(data, with_note(layout, note, theme), theme)


def checked_labels(labels: Collection[str], known: Collection[str]) -> set[str]:
    wanted = {labels} if isinstance(labels, str) else set(labels)
    if unknown := wanted - set(known):
        raise InputError(
            f"The label {quoted(min(map(str, unknown)))} is unknown. Use any of: {', '.join(known)}."
        )
    return wanted


def _subject(source: object) -> tuple[Network, Solution | None, str]:
    """The network, its solution if there is one to draw, and the line above the picture."""
    if isinstance(source, Network):
        return source, None, plain(source.name)
    if isinstance(source, Solution):
        return source.network, source, f"Winding {plain(marks.state_label(source))}" if source.winding else ""
    if not isinstance(source, Result):
        raise InputError(f"Give a Solution, a Result or a Network, not a {type(source).__name__}.")
    if not source.count:
        return source.network, None, no_solution_text(source)
    note = f"The first of {plural(source.count, 'solution')}" if source.count > 1 else "1 solution"
    return source.network, source.solutions[0], note + ("" if source.complete else " so far; more may exist")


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
    network: Network,
    loads: Floats | None,
    paths: Any,
    scale: float,
    unit: str,
    theme: str,
    space: LabelSpace | None,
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
    shifters, marker, sides = middles[[bool(edge.shift) for edge in network.edges]], 14 * max(scale, 0.5), {}
    if space:
        space.take(shifters.tolist(), marker)
        for i in sorted(texts, key=lambda i: -loads[i] if loads is not None else i)[:MOST_LABELS]:
            # Clear of the line: above it or on its right, and else on the other side.
            across = 1j * (paths[i, -1] - paths[i, 0])
            across *= 1 if across.real + 0.3 * across.imag > 0 else -1
            options = sides_facing(across)[0], sides_facing(-across)[0]
            if side := space.place(texts[i], 11, middles[i], marker, options):
                sides[i] = side
    labelled = list(sides)
    quiet = {"type": "scatter", "mode": "markers+text", "hoverinfo": "skip"}
    labels = quiet | {
        "marker": {"size": marker, "opacity": 0},
        "text": [f"<b>{texts[i]}</b>" if over[i] else texts[i] for i in labelled],
        "textposition": list(sides.values()),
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
    drawn = (symbols | coordinates(shifters), labels | coordinates(middles[labelled]))
    return [trace for trace in drawn if trace["x"]]


def _wound_cycles(solution: Solution, points: Any, scale: float, space: LabelSpace | None) -> list[Trace]:
    """With a field, a winding number counts the vortices on a face, and needs no cycle's name."""
    outlines, field = wound_outlines(solution, points), solution.network.flux is not None
    outlines = dict(list(outlines.items())[: None if field else MOST_SHADED_CYCLES])
    if not outlines:
        return []
    colour, quiet = cell_colour(solution.winding), {"type": "scatter", "hoverinfo": "skip"}
    shade = {"mode": "none", "fill": "toself", "fillcolor": colour, "opacity": 0.3 if field else 0.13}
    shapes = [np.concatenate([[*o, np.nan] for o in outlines.values()])] if field else outlines.values()
    shaded = [quiet | shade | {"meta": {"role": "cycle"}} | coordinates(shape) for shape in shapes]
    texts, font = {}, 13 * max(scale, 0.75)
    for i, outline in list(outlines.items())[: 4 * MOST_LABELS]:
        name, number, middle = f"σ{i + 1} " * (not field), winding_text([solution.winding[i]]), outline.mean()
        # Where the middle is taken, part of the way to a corner will do.
        for place in (middle, *(middle + 0.4 * (outline[:12] - middle))) if space else ():
            if space and space.place(name + number, font, place, 0, ["middle center"]):
                texts[place] = f"{name}<b>{number}</b>"
                break
    labels = {
        "mode": "text",
        "text": list(texts.values()),
        "textfont": {"size": font},
        "meta": {"role": "windings"},
    }
    return [*shaded, *([quiet | labels | coordinates(list(texts))] if texts else [])]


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
    ahead = heading * np.where([solution.network.edges[i].shift for i in largest], 0.3, 0.06)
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
    if solution:
        fitted = marks.phase_range(solution) if zoom else None
        marker |= _phase_scale(solution, fitted, unit)
        words = marks.node_words(solution, every, unit)
    else:
        marker["color"] = c["grid"]
        words = [
            f"{marks.node_title(node)}<br>injection {marks.flow_words(node.p, network, signed=True)}"
            for node in network.nodes
        ]
    return marks.tooltips(points, words, every, "nodes") | {"marker": marker}


def _ids(network: Network, nodes: Trace, points: Any, scale: float, theme: str, space: LabelSpace) -> Trace:
    """What makes the nodes' trace show their ids: inside a disc that has room, and else beside it."""
    ink, phases, font = colours(theme)["ink"], nodes["marker"]["color"], round(12.5 * max(scale, 0.8), 1)
    inks = (
        [ink] * len(points)
        if isinstance(phases, str)
        else map(_ink_on, marks.phase_colours(np.array(phases)))
    )
    texts, sides, shades = [], [], []
    for name, point, own in zip(network.ids, points.tolist(), inks, strict=True):
        text, inside = marks.shortened(name, 18), len(name) <= 3 and 0.55 * font * len(name) < 28 * scale
        side = "middle center" if inside else space.place(text, font, point, 28 * scale, sides_facing(1j))
        texts.append(plain(text) if side else "")
        sides.append(side or "middle center")
        shades.append(own if inside else ink)
    return {
        "mode": "markers+text",
        "text": texts,
        "textposition": sides,
        "textfont": {"size": font, "color": shades},
    }


def _ink_on(colour: str) -> str:
    """Dark or white, whichever reads better on this colour."""
    light = (np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255) ** 2.2
    return "#10141d" if light @ [0.2126, 0.7152, 0.0722] > 0.19 else "#ffffff"


def _injections(
    network: Network, solution: Solution | None, points: Any, scale: float, theme: str, space: LabelSpace
) -> Trace:
    # An unsolved network may have no balance rule yet, so it shows the injections as they were given.
    p = solution.injections if solution else np.array([node.p * network.load for node in network.nodes])
    # A sliver of shared losses on every node would only crowd the drawing.
    slivers = [0 if node.p else 0.01 * np.abs(p).max() for node in network.nodes]
    some = np.flatnonzero(np.abs(p) > np.maximum(slivers, 1e-12))
    # Each label goes to the side that its node's edges leave free, the largest injection first.
    spans = points[network.targets] - points[network.sources]
    pull = np.zeros(len(points), complex)
    np.add.at(pull, network.sources, np.exp(1j * np.angle(spans)))
    np.add.at(pull, network.targets, -np.exp(1j * np.angle(spans)))
    texts = {i: marks.flow_words(p[i], network, signed=True) for i in some.tolist()}
    sides = {
        i: space.place(texts[i], 11, points[i], 26 * scale, sides_facing(-pull[i] - 0.01j))
        for i in sorted(texts, key=lambda i: -abs(p[i]))
    }
    placed = [i for i in texts if sides[i]]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "marker": {"size": 26 * scale, "opacity": 0},
        "text": [texts[i] for i in placed],
        "textposition": [sides[i] for i in placed],
        "textfont": {"size": 11, "color": colours(theme)["muted"]},
        "hoverinfo": "skip",
        "meta": {"role": "injections"},
    } | coordinates(points[placed])
