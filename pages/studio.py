"""The studio: draw a network and see every solution."""

import dash
from dash import html

from torusflow.handlers import examples, grids, stable, studio
from torusflow.web.channels import connect
from torusflow.web.components import canvas, choice, page, panel, toggle, widget

dash.register_page(__name__, path="/", name="Studio", title="torusflow", order=0)

connect("answer", studio.answer)
connect("answer-at-top", studio.answer_at_top)
connect("diagnosis", studio.diagnosis)
connect("stability", studio.stability)
connect("cell", studio.cell)
connect("phases", studio.phases)
connect("loop-flows", studio.loop_flows)
connect("function-limit", studio.function_limit)
connect("tidy", examples.tidy)
connect("grid-losses", grids.losses)
connect("grid-verdict", grids.verdict)
connect("grid-advice", grids.advice)
connect("grid-share", grids.share)
connect("grid-follow", grids.follow)
connect("grid-operable", grids.operable)
connect("grid-circuits", grids.circuits)
connect("grid-circuit", grids.change_circuit)
connect("stable-list", stable.listing)
connect("faces", stable.faces)
connect("vortex", stable.vortex)

# Widgets that show nothing until they have something to say.
# Lines under the count:
ABOUT_THE_LIST: list[html.Div] = [widget("reactive-bound"), widget("sharing-advice"), widget("margin-link")]

# Chips and small buttons under the list:
ABOUT_THE_CHOSEN: list[html.Div] = [widget("stability-label"), widget("ac-verdict")]

# Switches beside the legend:
GRID_SETTINGS: list[html.Div] = [widget("losses-switch")]

network = panel(
    "network",
    widget("network-name"),
    "",
    widget("editor-hint", css="caption"),
    html.Div([widget("editor", canvas()), widget("inspector")], className="stage"),
    html.Div(
        [widget("legend", flowValues=False), *GRID_SETTINGS, widget("network-more")], className="legend-row"
    ),
    html.Div(
        [widget("gamma-slider"), widget("load-slider"), widget("flux-slider"), widget("balance-rule")],
        className="settings",
    ),
    formula="Each edge carries f = a·h(δ), where δ = θ(source) − θ(target), taken between −π and π.\n"
    "In a solution the flows balance each node's injection, B f = p, and every |δ| ≤ γ.\n"
    "A shift s is subtracted from δ. With a lag φ, a·(sin(δ − φ) + sin φ) leaves the source.",
    tools=widget("editor-tools", find=True),
)

solutions = panel(
    "solutions",
    widget("solution-count", id="solution-count"),
    "",
    widget("search-status"),
    html.Div(ABOUT_THE_LIST, className="about-the-list"),
    widget("solution-list", list="wall"),
    html.Div([*ABOUT_THE_CHOSEN, widget("solution-facts")], className="about-the-chosen"),
    formula="The winding number of a cycle is u = Σ (θ(next) − θ(this)) / 2π, each step between −π and π.\n"
    "Each winding vector has at most one solution, and |u| ≤ γ·length / 2π, so all can be listed.\n"
    "States with an angle beyond γ may exist too: All stable lists them.",
    tools=[widget("tour-button"), widget("states-switch"), widget("list-switch")],
)

phases = panel(
    "phases",
    "Phases",
    "Where does each node sit on the circle?",
    widget("phase-circle"),
    formula="A node stands at its phase θ, counterclockwise from the right; each edge is a chord.\n"
    "Turning all phases together gives the same solution.",
    tools=choice("circles", "Solutions shown", {"one": "One", "all": "All"}, menu=True, bare=True),
)

cell = panel(
    "cell",
    "Winding cells",
    "Each holds at most one solution, in its solid part.",
    widget("cell-view"),
    formula="The axes are the angles δ of a spanning tree's edges.\n"
    "Cell u is the polytope C δ = 2πu with every |δ| < π. Its admissible part has every |δ| ≤ γ.\n"
    "With shifts s, it is C (δ + s) = 2πu.",
)

loops = panel(
    "loops",
    "Loop flows",
    "How much circles each cycle, in each solution?",
    widget("loop-flows"),
    formula="A loop flow is the flow summed round a cycle, C f. If positive, it runs against the arrow.\n"
    "On a grid, the chart shows that sum over the cycle's length: the power that circulates, per edge.\n"
    "The cut flow A Bᵀ L† p is the same in every solution; the cycle flow is the rest.\n"
    "With losses, f is the mean of the flows at an edge's two ends, and each solution has its own cut flow.",
    tools=choice(
        "flow", "Part of the flow", {"total": "Total", "cut": "Cut", "cycle": "Cycle"}, menu=True, bare=True
    ),
)

layout = page(
    "studio",
    html.H1("Studio", className="unseen"),
    widget("welcome"),
    html.Div([network, solutions, phases, cell, loops], className="studio-grid"),
    html.Div(
        [
            panel(
                "nodes", "Nodes", "A positive injection supplies; a negative one draws.", widget("node-table")
            ),
            panel(
                "edges",
                "Edges",
                "Flow counts as positive from source to target.",
                widget("edge-table"),
                tools=toggle("edgeColumns", "More"),
            ),
        ],
        className="studio-tables",
    ),
)
