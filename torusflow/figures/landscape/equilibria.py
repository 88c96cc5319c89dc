"""Every equilibrium: how many have each index, and where they lie on the energy surface of three nodes."""

import math
from typing import Any

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.search import Equilibria
from torusflow.figures.drawing.base import Figure, colours, figure, plain, sentence
from torusflow.figures.drawing.marks import axis_title, incomplete_note
from torusflow.figures.drawing.palette import cell_colour, colorscale
from torusflow.figures.landscape.valleys import TERRAIN, energy_text
from torusflow.model.angles import TURN
from torusflow.model.network import Network
from torusflow.model.text import count_text, winding_text

HEIGHTS = ["#22337a", "#3f5cb5", "#6c93d1", "#9fbfc4", "#d9c48c"]
# The picture of the torus starts here and not at −180°, which would cut through the usual saddles.
FIRST_PHASE = -5 * math.pi / 6
_KINDS = {0: ("stable", "circle"), 1: ("pass", "diamond"), 2: ("peak", "square"), None: ("degenerate", "x")}


def index_figure(found: Equilibria, theme: str = "light") -> Figure:
    """A bar for each index. Even ones count + in the alternating sum, and odd ones −."""
    if not found.count:
        none = "There is no equilibrium at all." if found.complete else "None has been found."
        return sentence(none, theme)
    counts, most = found.counts, max(found.counts)
    shades = [f"rgba({TERRAIN[theme]}, {0.45 if index % 2 else 0.95})" for index in range(len(counts))]
    signs = ["" if found.network.lossy else "−" if index % 2 else "+" for index in range(len(counts))]
    labelled = len(counts) <= 16 and most < 10**5
    bars = {
        "type": "bar",
        "x": list(range(len(counts))),
        "y": [count / most for count in counts] if most > 10**15 else list(counts),
        "marker": {"color": shades},
        "text": [sign + count_text(count) for sign, count in zip(signs, counts, strict=True)],
        "textposition": "outside" if labelled else "none",
        "cliponaxis": False,
        "hovertemplate": "index %{x}: %{text}<extra></extra>",
    }
    axis = {"title": axis_title("Index: the directions that lead downhill"), "fixedrange": True}
    layout = {
        "dragmode": False,
        "hovermode": "x",
        "barcornerradius": 3,
        "margin": {"t": 22},
        "xaxis": axis | ({"dtick": 1} if len(counts) <= 16 else {}),
        "yaxis": {"visible": False, "fixedrange": True},
    }
    return figure([bars], layout, theme)


def surface_figure(found: Equilibria, *, flat: bool = False, theme: str = "light") -> Figure:
    """The energy of a network of three nodes over its torus, with every equilibrium marked.

    Parameters
    ----------
    found
        What `analysis.equilibria` gave.
    flat
        Contours in place of a surface, which needs no WebGL.
    theme
        "light" or "dark".

    Returns
    -------
    Figure
        For any other network it holds a sentence that says why there is no surface.

    Examples
    --------
    >>> from torusflow import gallery
    >>> from torusflow.analysis import equilibria
    >>> drawn = surface_figure(equilibria(gallery.load("triangle")))
    >>> [(trace["name"], len(trace["x"])) for trace in drawn["data"][1:]]
    [('stable', 1), ('pass', 3), ('peak', 2)]
    """
    network = found.network
    if refusal := no_surface(network):
        return sentence(refusal, theme)
    equations, phases = PhaseEquations(network), np.linspace(FIRST_PHASE, FIRST_PHASE + TURN, 61)
    second, third = np.meshgrid(phases, phases)
    energy = equations.energy(np.stack([0 * second, second, third], axis=-1))
    size, degrees = float(np.ptp(energy)) or 1.0, np.degrees(phases).round(2).tolist()
    ground = {
        "type": "contour" if flat else "surface",
        "x": degrees,
        "y": degrees,
        "z": energy.round(5 - math.ceil(math.log10(size))).tolist(),
        "colorscale": colorscale(HEIGHTS),
        "hoverinfo": "skip",
        "showscale": flat,
    }
    if flat:
        bar = {"title": {"text": "Energy"}, "thickness": 12, "outlinewidth": 0}
        ground |= {"ncontours": 18, "line": {"width": 0.4, "color": "#ffffff"}, "colorbar": bar}
    else:
        levels = {"start": energy.min(), "end": energy.max(), "size": size / 14}
        still = {"highlight": False}
        ground |= {
            "contours": {"x": still, "y": still, "z": still | levels | {"show": True, "color": "#fff"}}
        }
        ground |= {"lighting": {"ambient": 0.7, "diffuse": 0.45, "specular": 0.05}}
    groups: dict[int | None, list[Equilibrium]] = {}
    for state in [*found.equilibria[:200], *(item.equilibrium for item in found.degenerate)]:
        groups.setdefault(None if state.degenerate else state.index, []).append(state)
    marks = [_marks(equations, kind, states, None if flat else size) for kind, states in groups.items()]
    first, *others = (plain(name[:12]) for name in network.ids)
    ticks = {"tickvals": [-90, 0, 90, 180], "ticksuffix": "°"}
    x, y = (ticks | {"title": {"text": f"θ({name}) − θ({first})"}} for name in others)
    layout: dict[str, Any] = {"showlegend": True, "legend": {"itemsizing": "constant"}}
    if flat:
        square = {"fixedrange": True, "range": [degrees[0], degrees[-1]], "constrain": "domain"}
        layout |= {"xaxis": x | square, "yaxis": y | square | {"scaleanchor": "x"}, "dragmode": False}
    else:
        view = {"eye": {"x": -0.6, "y": -1.05, "z": 1.05}, "center": {"x": 0, "y": 0, "z": -0.16}}
        layout["scene"] = {"xaxis": x, "yaxis": y, "zaxis": {"title": {"text": "Energy"}, "nticks": 4}}
        layout["scene"] |= {"camera": view, "aspectratio": {"x": 1.1, "y": 1.1, "z": 0.45}}
    if not found.complete:
        layout["annotations"] = [incomplete_note("Not every equilibrium may be marked", theme)]
    return figure([ground, *marks], layout, theme)


def no_surface(network: Network) -> str:
    """Why the network has no energy surface, or "" if it has one."""
    if len(network.nodes) != 3 or network.parts.any():
        return "The energy is a surface only for three connected nodes, where two phases are free."
    return "With losses there is no energy to draw. Switch them off to see it." if network.lossy else ""


def _marks(
    equations: PhaseEquations, kind: int | None, states: list[Equilibrium], size: float | None
) -> dict[str, Any]:
    """`size` is the surface's range of heights, or None in a flat picture."""
    theta = FIRST_PHASE + (np.array([state.theta for state in states]) - FIRST_PHASE) % TURN
    heights, (name, symbol), c = equations.energy(theta), _KINDS[kind], colours("light")
    colour = (
        [cell_colour(state.winding) for state in states] if kind == 0 else c["ink"] if kind == 1 else "#fff"
    )
    outline = {"color": "#fff" if kind in (0, 1) else c["ink"], "width": 2}
    trace = {
        "type": "scatter" if size is None else "scatter3d",
        "mode": "markers",
        "name": name,
        "x": np.degrees(theta[:, 1]).tolist(),
        "y": np.degrees(theta[:, 2]).tolist(),
        "marker": {"symbol": symbol, "size": 15 if size is None else 6, "color": colour, "line": outline},
        "text": [
            f"<b>{name}</b>, index {state.index}<br>winding {winding_text(state.winding)}"
            f"<br>energy {energy_text(height)}"
            for state, height in zip(states, heights, strict=True)
        ],
        "hovertemplate": "%{text}<extra></extra>",
    }
    # Lifted a little, so that the surface doesn't hide half of each mark.
    return trace | ({"cliponaxis": False} if size is None else {"z": (heights + 0.07 * size).tolist()})
