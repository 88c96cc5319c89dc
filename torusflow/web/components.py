"""The pieces that page layouts are made of. docs/architecture.md shows how they fit together."""

import json
from collections.abc import Mapping
from typing import Any

import dash_cytoscape
from dash import html


def _data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def widget(name: str, *children: Any, id: str | None = None, css: str = "", **config: Any) -> html.Div:
    """An element that the script `widget(name, …)` fills and keeps up to date."""
    attributes: dict[str, Any] = _data(widget=name, config=json.dumps(config)) | ({"id": id} if id else {})
    return html.Div(list(children) or None, className=f"{name} {css}".strip(), **attributes)


def page(name: str, *children: Any) -> html.Div:
    return html.Div(list(children), id=f"{name}-page", className=f"page {name}-page")


def heading(title: str, caption: str, *controls: Any) -> html.Div:
    """A page's title, with the network's name and sliders beside it."""
    words = html.Div([html.H1(title), html.P(caption, className="caption")], className="heading-words")
    return html.Div([words, *(controls or network_controls())], className="heading")


def network_controls() -> list[html.Div]:
    return [widget("network-summary"), widget("gamma-slider"), widget("load-slider"), widget("flux-slider")]


def panel(
    name: str, title: Any, caption: str, *body: Any, formula: str = "", tools: Any = None
) -> html.Section:
    """A titled card. `name` is how an embed chooses it; `formula` opens on a click."""
    head: list[Any] = [html.H2(title) if isinstance(title, str) else title]
    if formula:
        head.append(widget("formula", text=formula))
    if tools is not None:
        head.append(html.Div(tools, className="panel-tools"))
    return html.Section(
        [
            html.Div(head, className="panel-head"),
            *([html.P(caption, className="caption")] if caption else []),
            html.Div(list(body), className="panel-body"),
        ],
        className="panel",
        **_data(panel=name),
    )


def canvas() -> dash_cytoscape.Cytoscape:
    """What the widget `editor` draws on."""
    return dash_cytoscape.Cytoscape(
        id="canvas",
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        style={"position": "absolute", "inset": 0, "width": "100%", "height": "100%"},
    )


def slider(
    key: str, label: str, low: float, high: float, step: float, default: float, unit: str = ""
) -> html.Div:
    """A slider for the option `key`. The label gives the word first, then the symbol."""
    return widget(
        "option-slider", key=key, label=label, min=low, max=high, step=step, value=default, unit=unit
    )


def choice(
    key: str, label: str, options: Mapping[str, str], *, menu: bool = False, bare: bool = False
) -> html.Div:
    """Buttons, or a menu, for the option `key`. `options` maps values to words, the default first.

    bare: a menu's label is only for screen readers.
    """
    return widget("option-choice", key=key, label=label, options=list(options.items()), menu=menu, bare=bare)


def tabs(key: str, label: str, options: Mapping[str, str]) -> html.Div:
    """A `choice` between the parts of a page."""
    return widget("option-choice", css="tabs", key=key, label=label, options=list(options.items()))


def toggle(key: str, label: str, default: bool = False) -> html.Div:
    return widget("option-toggle", key=key, label=label, value=default)


def fold(key: str, label: str, *children: Any) -> html.Div:
    """Controls that wait behind a click, while the option `key` is not true."""
    return widget(
        "option-fold", html.Div(list(children), hidden=True, className="fold-body"), key=key, label=label
    )


def cases(key: str, contents: Mapping[str, Any]) -> html.Div:
    """Show the content that the option `key` names; the first is the default. The others cost nothing."""
    shown = (html.Div(body, hidden=True, className="case", **_data(case=v)) for v, body in contents.items())
    return widget("cases", *shown, key=key)
