"""Figures of a Hebbian memory: one recall over time, and recall against the second harmonic."""

from collections.abc import Sequence
from typing import Any

from torusflow.analysis.dynamics.hebbian import HebbianRun
from torusflow.figures.drawing.base import Figure, colours, figure
from torusflow.figures.drawing.shapes import translucent
from torusflow.figures.dynamics.runs import small_title
from torusflow.model.arrays import Floats


def overlap_figure(run: HebbianRun, chosen: int, until: float, theme: str) -> Figure:
    """How much the phases resemble each stored pattern, up to a time."""
    c, data = colours(theme), []
    for number, overlaps in enumerate(run.overlaps.T):
        name = f"pattern {number + 1}" if number == chosen else "the others"
        data.append(
            {
                "x": run.times.tolist(),
                "y": overlaps.round(4).tolist(),
                "name": name,
                "showlegend": number in (chosen, int(chosen == 0)),
                "mode": "lines",
                "line": {"color": c["ink"], "width": 2.5}
                if number == chosen
                else {"color": c["line"], "width": 1.5},
                "hovertemplate": f"pattern {number + 1}: %{{y:.2f}} at t = %{{x:.3g}}<extra></extra>",
            }
        )
    layout = {
        "showlegend": True,
        "xaxis": {"range": [0, until], **small_title("Time t")},
        "yaxis": {"range": [-0.03, 1.05], "dtick": 0.5, **small_title("Overlap")},
    }
    return figure(data, layout, theme)


def harmonic_figure(harmonics: Floats, shares: Sequence[float], least: float, theme: str) -> Figure:
    """The share of corrupted copies that are recalled. Below `least`, the pattern itself is unstable."""
    c = colours(theme)
    line = {
        "x": harmonics.tolist(),
        "y": list(shares),
        "mode": "lines+markers",
        "line": {"color": c["ink"], "width": 2},
        "marker": {"size": 5},
        "hovertemplate": "ε = %{x:.2f}: %{y:.0%} recalled<extra></extra>",
    }
    band = {"type": "rect", "x0": 0, "x1": least, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    label = {"text": "unstable", "textangle": -90, "font": {"size": 12, "color": c["muted"]}}
    layout: dict[str, Any] = {
        "xaxis": {"range": [0, float(harmonics[-1])], **small_title("Second harmonic ε")},
        "yaxis": {"range": [-0.04, 1.06], "dtick": 0.5, "tickformat": ".0%", **small_title("Recalled")},
        "shapes": [band | {"fillcolor": translucent(c["line"], 0.25), "line": {"width": 0}, "label": label}]
        * (least > 0.005),
    }
    return figure([line], layout, theme)
