"""The landscape page: stable states as valleys, the passes between them, and every equilibrium."""

import dash
from dash import html

from torusflow.handlers.landscape import equilibria, stability, valleys
from torusflow.web.channels import connect
from torusflow.web.components import cases, heading, page, panel, tabs, widget

dash.register_page(__name__, path="/landscape", name="Landscape", title="Landscape · torusflow", order=3.5)

connect("landscape-valleys", valleys.valleys)
connect("landscape-crossing", valleys.crossing)
connect("landscape-list", equilibria.listing)
connect("landscape-surface", equilibria.surface)
connect("stability-label", stability.label)

picture = panel(
    "valleys",
    "Valleys and passes",
    "Each valley is a stable state. Choose a pass ◆ to cross it, or a valley to start there.",
    widget("landscape-valleys"),
    formula="The energy is E = Σ a·H(δ) − p·θ, with H′ = h. A pass is a saddle with one way downhill.\n"
    "Its barrier, written beside it, is the rise in E from the valley that you start in.\n"
    "Injections tilt E, so a state can lie lower after a node has slipped a whole turn.\n"
    "Only the heights of valleys and passes are to scale. Faint marks are higher passes.",
)

crossing = panel(
    "crossing",
    "The crossing",
    "",
    widget("landscape-crossing"),
    formula="The path is the flow θ′ = −∇E down both sides of the saddle, the first one played backwards.\n"
    "Weak noise of strength T takes this way about once in a time exp(barrier / T).",
)

surface = panel(
    "surface",
    "The energy over the torus",
    "Opposite sides are glued. Count the marks: is valleys − passes + peaks always 0?",
    widget("landscape-surface"),
    formula="The height is E = Σ a·H(δ) − p·θ, with the first node's phase held at 0.\n"
    "With injections the surface is tilted, so the glued sides differ in height.",
)

every = panel(
    "equilibria",
    "Every equilibrium",
    "All the phases that balance the network, stable or not, at any angle.",
    widget("landscape-list"),
    formula="The index counts the negative eigenvalues of B diag(a·h′(δ)) Bᵀ. Index 0 is stable.\n"
    "On a torus, as many have an even index as an odd one, if none is degenerate.\n"
    "“Proved complete”: interval arithmetic has isolated each one, and excluded all the rest.",
)

views = {"valleys": "Valleys", "surface": "Energy surface", "list": "Every equilibrium"}
contents = {
    "valleys": html.Div([picture, crossing], className="landscape-grid"),
    "surface": surface,
    "list": every,
}

layout = page(
    "landscape",
    heading(
        "The landscape",
        "How hard is it to knock the network from one state into another?",
        widget("network-summary"),
        widget("load-slider"),
    ),
    html.Div(
        [tabs("landscape.view", "Picture", views), cases("landscape.view", contents)], className="tabbed"
    ),
)
