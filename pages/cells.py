"""The cells page: the winding partition of the torus, from four sides."""

import dash
from dash import html

from torusflow.handlers.cells import facts, pictures
from torusflow.web.channels import connect
from torusflow.web.components import cases, heading, page, panel, tabs, widget

dash.register_page(__name__, path="/cells", name="Cells", title="Cells · torusflow", order=1)

connect("cells-polytopes", pictures.polytopes)
connect("cells-torus", pictures.torus)
connect("cells-plane", pictures.plane)
connect("cells-loop-space", pictures.loop_space)
connect("cells-list", facts.listing)
connect("cells-verdict", facts.verdict)
connect("cells-basis", facts.basis)
connect("cells-relabel", facts.relabel)

polytopes = panel(
    "polytopes",
    "Each cell is a polytope",
    "The solid core is its admissible part, where every angle is within γ; a dot is a solution.",
    widget("cells-polytopes"),
    formula="The axes are the angles δ of a spanning tree's edges, each between −π and π.\n"
    "Cell u is the polytope C δ = 2πu with every |δ| < π. Its admissible part has every |δ| ≤ γ.\n"
    "With shifts s it is C (δ + s) = 2πu, and an edge's own limits narrow the admissible part.\n"
    "Holding all but two or three axes gives an exact slice, with one convex piece for each cell.",
)

torus = panel(
    "torus",
    "The cells on the torus",
    "A phase that leaves at +π comes back at −π. Where do the cells meet?",
    widget("cells-torus"),
    formula="Two phases make a doughnut, and three a cube whose opposite faces are glued.\n"
    "A wall is where some edge has δ = ±π.\n"
    "The contours are those of the elastic energy Σ a·H(δ), with H′ = h; the injections are left out.",
)

drag = panel(
    "drag",
    "Drag a phase round the circle",
    "The winding number jumps only when an edge passes half a turn.",
    widget("cells-drag"),
    formula="Each step θ(next) − θ(this) is taken between −π and π, or within π of a shifter's angle.\n"
    "Round a cycle the steps add up to 2πu with a whole number u: Kirchhoff's angle law.",
)

loops = panel(
    "loop-space",
    "Every solution in one picture",
    "A solution is a loop flow at which every cycle has a whole winding number u.",
    widget("cells-loop-space"),
    formula="The flows that balance the injections differ only by loop flows C f.\n"
    "Those with every |f| ≤ a·h(γ) form a polytope. On it, u = C h⁻¹(f / a) / 2π is a real vector.\n"
    "The solutions are where all its entries are whole.",
)

basis = panel(
    "basis",
    "Cycle basis",
    "Swap a cycle: labels change, cells don't.",
    widget("cells-basis"),
    formula="A winding vector lists the winding numbers of the basis cycles σ1, σ2, …\n"
    "Any other cycle is a sum of these, and its winding number is the same sum of theirs.",
)

cells = panel(
    "cell-list",
    "Cells by share of the torus",
    "",
    widget("cells-list", brief=True),
    widget("cells-verdict"),
    formula="A cycle of k edges has |u| ≤ ⌈k/2⌉ − 1. The upper bound counts all such winding vectors.\n"
    "A cell's share is the chance that random phases lie in it. Only the graph and shifts count.",
)

views = {"polytopes": "Polytopes", "torus": "Torus", "drag": "Drag the phases", "loops": "Loop-flow space"}
stage = html.Div(
    [
        tabs("cells.view", "Picture", views),
        cases("cells.view", {"polytopes": polytopes, "torus": torus, "drag": drag, "loops": loops}),
    ],
    className="tabbed cells-stage",
)

layout = page(
    "cells",
    heading("Winding cells", "The torus of phases splits into cells, each with at most one solution."),
    html.Div([basis, stage, cells], className="cells-grid"),
)
