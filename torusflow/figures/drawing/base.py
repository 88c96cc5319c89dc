"""What all figures share: their type, the house style and safe text."""

import html
import json
import textwrap
from importlib.util import find_spec
from typing import Any

from torusflow.figures.drawing.palette import THEMES
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', sans-serif"


class Figure(dict[str, Any]):
    """A Plotly figure as a plain dict, which is much quicker to build. Notebooks display it.

    `to_plotly` converts it to Plotly's own class, with all of that class's methods.
    """

    def to_plotly(self) -> Any:
        """The same figure as a `plotly.graph_objects.Figure`."""
        import plotly.graph_objects as go

        return go.Figure(dict(self))

    def show(self, **options: Any) -> None:
        self.to_plotly().show(**options)

    def write_html(self, file: Any, **options: Any) -> None:
        """Save it as a page that works offline. The options are those of `plotly.io.write_html`."""
        self.to_plotly().write_html(file, **options)

    def write_image(self, file: Any, **options: Any) -> None:
        """Save it as PNG, SVG or PDF, by the suffix. The options are those of `plotly.io.write_image`.

        It needs the package kaleido, which is the extra "image", and Chrome or Chromium.
        """
        if find_spec("kaleido") is None:
            raise ImportError("write_image needs kaleido, torusflow's extra 'image': pip install kaleido")
        self.to_plotly().write_image(file, **options)

    def _ipython_display_(self) -> None:
        if find_spec("nbformat"):
            return self.show()
        # Plotly refuses to show anything without nbformat, though the notebook needs only the figure.
        from IPython.display import display

        return display({"application/vnd.plotly.v1+json": json.loads(self.to_plotly().to_json())}, raw=True)


def colours(theme: str) -> dict[str, str]:
    if theme not in THEMES:
        raise InputError(f'The theme {quoted(theme)} is unknown. Use "light" or "dark".')
    return THEMES[theme]


def figure(data: list[dict[str, Any]], layout: dict[str, Any], theme: str = "light") -> Figure:
    """Traces and layout in the house style, which is a template, so `layout` overrides it."""
    c = colours(theme)
    lines = {"gridcolor": c["grid"], "linecolor": c["line"], "zerolinecolor": c["line"]}
    axis = lines | {"automargin": True, "tickfont": {"color": c["muted"]}, "title": {"standoff": 6}}
    axis_3d = lines | {"showbackground": False, "showspikes": False, "tickfont": {"color": c["muted"]}}
    style = {
        "font": {"family": FONT, "size": 13, "color": c["ink"]},
        "paper_bgcolor": c["paper"],
        "plot_bgcolor": c["paper"],
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": c["paper"],
            "bordercolor": c["line"],
            "font": {"color": c["ink"], "family": FONT},
        },
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "xaxis": axis,
        "yaxis": axis,
        "scene": {"xaxis": axis_3d, "yaxis": axis_3d, "zaxis": axis_3d},
    }
    return Figure(data=data, layout={"template": {"layout": style}, **layout})


def sentence(text: str, theme: str = "light") -> Figure:
    """A figure that says why there is nothing to draw."""
    lines = "<br>".join(plain(line) for line in textwrap.wrap(text, 44))
    note = {"text": lines, "xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
    hidden = {"visible": False, "fixedrange": True}
    return figure([], {"annotations": [note], "xaxis": hidden, "yaxis": hidden}, theme)


def plain(text: str) -> str:
    """A user's text, safe from Plotly's HTML, LaTeX and hover templates."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")
