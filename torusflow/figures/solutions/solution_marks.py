"""What the pictures of a solution share: colours of phase and loading, and words for tooltips."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from torusflow.analysis.stable.listing import StateList
from torusflow.analysis.stable.search import StableStates
from torusflow.analysis.stable.state import StableState
from torusflow.figures.drawing.base import plain
from torusflow.figures.drawing.palette import DANGER, LOADING, PHASE
from torusflow.model.angles import TURN, wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.fields import EDGE_FIELDS
from torusflow.model.network import Network
from torusflow.model.text import plural, quoted, winding_text
from torusflow.solver import Result, Solution, Solutions

Trace = dict[str, Any]
PhaseRange = tuple[float, float]

# A zoomed range of phases is stretched over this much of the circle, and so of the colour scale.
DIAL = 0.75 * TURN
# A small drawing is never zoomed: there the point is to watch the phases move apart.
ZOOM_FROM_NODES = 20
LOAD_STEPS = 8
# Rounding must not turn a line at its rating into an overloaded one.
OVERLOAD = 1 + 1e-8
MOST_SOLUTIONS = 24


def shown_solutions(
    source: Result | StableStates | Sequence[Solution] | Solution,
    chosen: Solution | None,
    most: int = MOST_SOLUTIONS,
) -> tuple[list[Solution], str]:
    """The first solutions, with the chosen one among them, and a note if those are not all."""
    noun = "stable state" if isinstance(source, StableStates) else "solution"
    listed: object = source.solutions if isinstance(source, Result) else source
    listed = source.states if isinstance(source, StableStates) else listed
    listed = [listed] if isinstance(listed, Solution) else listed
    shown = list(listed[:most]) if isinstance(listed, Sequence) else []
    if not isinstance(listed, Sequence) or not all(isinstance(solution, Solution) for solution in shown):
        raise InputError(f"Give a Solution, a list of them or a Result, not a {type(source).__name__}.")
    if any(len(solution.winding) != len(shown[0].winding) for solution in shown):
        raise InputError("These solutions belong to different networks. Give solutions of one network.")
    total = listed.total if isinstance(listed, Solutions | StateList) else len(listed)
    note = f"The first {len(shown)} of {plural(total, noun)}" if len(shown) < total else ""
    if isinstance(source, Result | StableStates) and not source.complete:
        note = f"{note or plural(total, noun)} so far; more may exist"
    if chosen is not None and all(solution.winding != chosen.winding for solution in shown):
        shown.append(chosen)
    return shown, note


def state_label(state: Solution) -> str:
    """Its winding vector, and for a stable state the edges that are past their peak."""
    return state.label if isinstance(state, StableState) else winding_text(state.winding)


def no_solution_text(source: object) -> str:
    unfinished = isinstance(source, Result | StableStates) and not source.complete
    return "No solution has been found so far." if unfinished else "There is no solution to show."


def phase_range(solution: Solution) -> PhaseRange | None:
    """The round range to zoom to if the phases of a grid or a large network bunch, else None."""
    if len(solution.theta) < (ZOOM_FROM_NODES if solution.network.base_mva is None else 1):
        return None
    theta = np.degrees(wrap(solution.theta))
    if not 1e-5 < np.ptp(theta) <= math.degrees(DIAL) / 2:
        return None
    step = round_step(float(np.ptp(theta)) / 12)
    low, high = math.floor(theta.min() / step + 1e-6), math.ceil(theta.max() / step - 1e-6)
    return math.radians(low * step), math.radians(high * step)


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20, … that reaches `least`."""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= least)


def on_dial(theta: Floats, zoom: PhaseRange | None) -> Floats:
    """Where phases are drawn on the circle, which also gives their colours."""
    if zoom is None:
        return wrap(theta)
    return DIAL * ((wrap(theta) - zoom[0]) / (zoom[1] - zoom[0]) - 0.5)


def shades(stops: Sequence[str], shares: Floats) -> list[str]:
    """The colours at these shares of the way along evenly spaced stops."""
    channels = np.array([[int(stop[at : at + 2], 16) for stop in stops] for at in (1, 3, 5)])
    mixed = [np.interp(shares, np.linspace(0, 1, len(stops)), row).round().astype(int) for row in channels]
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue in zip(*mixed, strict=True)]


def phase_colours(angles: Floats) -> list[str]:
    return shades(PHASE, np.mod(angles / TURN, 1))


def loads_of(solution: Solution) -> Floats:
    """Each edge's flow as a share of its rating, or without one of the most that its angle limit allows."""
    network = solution.network
    most = network.functions.flow(network.law.reach(solution._problem.gamma))
    loads = np.minimum(np.abs(network.functions.flow(solution.angles)) / np.where(most > 0, most, 1), 1)
    return np.where(np.isfinite(network.law.ratings), solution.loadings, loads) if network.rated else loads


def coordinates(points: Iterable[Any]) -> dict[str, list[float | None]]:
    """Points x + iy for a trace, short enough to send. A NaN breaks a line."""
    z = np.asarray(points, dtype=complex).ravel().round(4)
    gaps = np.isnan(z)
    return {axis: np.where(gaps, None, part).tolist() for axis, part in (("x", z.real), ("y", z.imag))}  # type: ignore[call-overload]


def lines(paths: Any, **line: Any) -> Trace:
    """One trace with a line through each row of points."""
    broken = np.column_stack([paths, np.full(len(paths), np.nan)])
    return {"type": "scatter", "mode": "lines", "line": line, "hoverinfo": "skip"} | coordinates(broken)


def loaded_lines(paths: Any, loads: Floats, widths: Floats, theme: str) -> list[Trace]:
    """Edges in the colours of loading. A trace has one colour and width, so both come in steps."""
    steps = np.where(loads > OVERLOAD, LOAD_STEPS + 1, np.rint(np.clip(loads, 0, 1) * LOAD_STEPS)).astype(int)
    colours = shades(LOADING[theme], np.linspace(0, 1, LOAD_STEPS + 1))
    looks = [*({"color": colour} for colour in colours), {"color": DANGER, "dash": "9px,5px"}]
    return [
        lines(paths[(steps == step) & (widths == width)], width=width, **looks[step])
        | {"meta": {"role": "edges"}}
        for step, width in sorted(set(zip(steps.tolist(), widths.tolist(), strict=True)))
    ]


def tooltips(points: Any, texts: Sequence[str], links: Sequence[int] | Ints, role: str) -> Trace:
    """Unseen points that show a text. `links` are the positions of the nodes or edges that they stand for."""
    trace = {"type": "scatter", "mode": "markers", "marker": {"size": 6, "opacity": 0}, "hoverinfo": "text"}
    data = {"hovertext": list(texts), "customdata": np.asarray(links).tolist(), "meta": {"role": role}}
    return trace | data | coordinates(points)


def number(value: float, signed: bool = False) -> str:
    """Three digits, with a true minus sign. Whole digits are never rounded away.

    >>> number(-0.12345), number(1234.5, signed=True), number(1e-15)
    ('−0.123', '+1234', '0')
    """
    if abs(value) < 1e-12:
        return "0"
    text = f"{value:.0f}" if 999.5 <= abs(value) < 1e7 else f"{value:.3g}"
    return ("+" if signed and value > 0 else "") + text.replace("-", "−")


def checked_unit(unit: str) -> str:
    if unit not in ("deg", "rad"):
        raise InputError(f'The unit {quoted(unit)} is unknown. Use "deg" or "rad".')
    return unit


def angle_words(radians: float, unit: str) -> str:
    return f"{number(radians)} rad" if unit == "rad" else f"{number(math.degrees(radians))}°"


def flow_words(value: float, network: Network, signed: bool = False) -> str:
    return number(value * (network.base_mva or 1), signed) + (" MW" if network.base_mva else "")


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def node_title(node: Node) -> str:
    return f"<b>Node {plain(node.id)}</b>" + (f" {plain(node.name)}" if node.name else "")


def node_words(solution: Solution, nodes: Iterable[int], unit: str) -> list[str]:
    network, theta = solution.network, wrap(solution.theta)
    return [
        f"{node_title(network.nodes[i])}<br>phase {angle_words(theta[i], unit)}"
        f"<br>injection {flow_words(solution.injections[i], network, signed=True)}"
        for i in nodes
    ]


def field_words(edge: Edge, network: Network, unit: str) -> list[str]:
    """The edge's weight, and whichever of its other fields it has."""
    words = [f"weight {number(edge.weight)}"]
    for key, value in edge.options.items():
        if (field := EDGE_FIELDS[key]).edited:
            shown = {"angle": angle_words(value, unit), "flow": flow_words(value, network)}
            words.append(f"{field.label.lower().removeprefix('own ')} {shown.get(field.unit, number(value))}")
    return words


def edge_words(solution: Solution, edges: Iterable[int], unit: str) -> list[str]:
    network, loads, at_targets, texts = solution.network, loads_of(solution), solution.target_flows, []
    for i in edges:
        edge = network.edges[i]
        ends = [(solution.flows[i], edge.source), (at_targets[i], edge.target)]
        (sent, start), (returned, end) = ends[::-1] if ends[0][0] < ends[1][0] else ends
        flow = flow_words(sent, network)
        parts = [
            f"<b>Edge {plain(start)} → {plain(end)}</b>",
            f"{flow} sent, {flow_words(-returned, network)} received" if network.lossy else f"flow {flow}",
            f"angle {angle_words(abs(solution.angles[i]), unit)}",
            f"loading {loads[i]:.0%}" + ", overloaded" * bool(loads[i] > OVERLOAD),
            *field_words(edge, network, unit),
        ]
        texts.append("<br>".join(parts))
    return texts


def bare_axes(x: Sequence[float], y: Sequence[float]) -> dict[str, Any]:
    """Unseen axes at the same scale, which can be zoomed and panned."""
    return {
        "xaxis": {"visible": False, "range": list(x)},
        "yaxis": {"visible": False, "range": list(y), "scaleanchor": "x"},
        "showlegend": False,
        "dragmode": "pan",
    }
