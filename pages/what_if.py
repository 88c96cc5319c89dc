"""What if: how far a network can be pushed, and what a change would do."""

from typing import Any

import dash
from dash import html

from torusflow.handlers.what_if import capacity, chosen, comparing, edges, margin, sweeps
from torusflow.web.channels import connect
from torusflow.web.components import cases, choice, heading, page, panel, widget

dash.register_page(__name__, path="/what-if", name="What if", title="What if · torusflow", order=2)

connect("capacity", capacity.capacity)
connect("edge-extremes", capacity.extremes)
connect("margin", margin.margin)
connect("staircase", sweeps.stairs)
connect("sweep-ranges", sweeps.ranges)
connect("sweep", sweeps.sweep)
connect("sweep-point", sweeps.point)
connect("switching", chosen.switching)
connect("shifter", chosen.shifter)
connect("overloads", chosen.overloads)
connect("solution-outages", chosen.outages)
connect("second-solution", comparing.second_solution)
connect("outages", edges.outages)
connect("reinforcement", edges.reinforcement)
connect("compare-scenarios", comparing.scenarios)
connect("compare-solutions", comparing.solutions)


def board(kind: str, *panels: Any) -> html.Div:
    """Panels that fill the window under the tabs."""
    return html.Div(list(panels), className=f"what-if-board is-{kind}")


sweep = board(
    "main-and-two",
    panel(
        "sweep",
        "Sweep",
        "How does each state change, and where does it end? Click or tap to move the network there.",
        widget("sweep-picture"),
        formula="The load P multiplies every injection, and the coupling K every weight.\n"
        "A cell's capacity is the largest P with a solution in it. Over every load, and over γ, "
        "the answer is exact.\n"
        "Any other sweep searches all cells at each point, "
        "so a state that lives between two points is missed.\n"
        "A shift is not wrapped, so a state keeps its winding vector all along its curve.\n"
        "Past its limit a state may stay stable up to a fold, where it meets a saddle and both vanish.",
        tools=widget("sweep-tools"),
    ),
    panel("sweep-state", widget("sweep-state-title"), "", widget("sweep-state"), tools=widget("studio-link")),
    panel(
        "sweep-answers",
        widget("sweep-answers-title"),
        "",
        widget("sweep-answers"),
        tools=widget("capacity-choice"),
    ),
)

COLOURS = {
    "effect": "Once closed",
    "loading": "Worst loading",
    "count": "Solutions left",
    "capacity": "Capacity",
}
outages = board(
    "picture-and-table",
    panel(
        "outage-graph",
        "Switching",
        "A line opens, and closes again. Is the state the same afterwards?",
        widget("outage-graph"),
        formula="While a line is open, the injections stay as they are, and the chosen state is followed.\n"
        "A split leaves parts that no longer balance. The loading is that of the fullest edge.\n"
        "The run follows M θ″ + D θ′ = p − B A h(δ) until it rests, and again once the line has closed.\n"
        "The critical time is the shortest outage after which the state does not return.",
        tools=choice("what-if.colour", "Colour by", COLOURS, menu=True),
    ),
    panel(
        "outage-table",
        "Each line in turn, remedies first",
        "",
        widget("outage-table"),
        tools=[widget("solution-menu"), widget("switching-settings")],
    ),
)

reinforcement = board(
    "halves",
    panel(
        "reinforcement-graph",
        "Reinforcement",
        "Does a stronger edge let the network carry more? Choose two nodes to try a new one.",
        widget("reinforcement-graph"),
        formula="Capacity is the largest load P with any solution.\n"
        "A stronger edge draws flow towards itself, which can overload its neighbours: Braess's paradox.",
    ),
    panel("reinforcement-table", "Each change by itself", "", widget("reinforcement-table")),
)

COMPARED = {"scenarios": "Before and after", "solutions": "Two solutions"}


def compared() -> html.Div:
    return choice("what-if.compare", "What to compare", COMPARED, menu=True, bare=True)


scenarios = board(
    "compare",
    panel(
        "pinned",
        widget("scenario-title", side="before"),
        "",
        widget("scenario-view", side="before"),
        tools=[compared(), widget("pin-tools")],
    ),
    panel(
        "edited",
        widget("scenario-title", side="after"),
        "",
        widget("scenario-view", side="after"),
        tools=widget("trial-tools"),
    ),
    panel("changes", "What changed", "", widget("scenario-changes")),
    panel(
        "matches",
        "What becomes of each state",
        "",
        widget("scenario-matches"),
        formula="An edit can change the cycle basis, so winding vectors can't be compared.\n"
        "A state's phases are carried over; it becomes the solution of the cell in which they land. "
        "Two may merge.\n"
        "The phase change is the root mean square change of phase, after the best common rotation.",
    ),
    panel("flow-changes", "Flows of the chosen state", "", widget("scenario-flows")),
)

solutions = board(
    "compare",
    panel("first-solution", "First", "", widget("pair-view", side="first"), tools=compared()),
    panel("second-solution", "Second", "", widget("pair-view", side="second")),
    panel(
        "difference",
        "Second less first",
        "",
        widget("pair-difference"),
        formula="Without losses, both serve the same injections, B f = p, so their difference has B Δf = 0.\n"
        "It is a pure cycle flow: Δf = Cᵀc, with a circulation c on each basis cycle.",
    ),
    panel("circulations", "The difference, cycle by cycle", "", widget("pair-cycles")),
    panel("pair-flows", "The difference, edge by edge", "", widget("pair-flows")),
)

rings = board(
    "halves",
    *(
        panel(f"{kind}-ring", title, caption, widget("ring-experiment", example=f"ring12-{kind}"))
        for kind, title, caption in (
            (
                "symmetric",
                "Supply opposite demand",
                "At γ = 90°, with two paths of 6 edges. Can a loop flow help?",
            ),
            (
                "asymmetric",
                "Supply near demand",
                "At γ = 90°, with paths of 3 and 9 edges. Can a loop flow relieve the short one?",
            ),
        )
    ),
)

# Links and decks keep a view's key in the option what-if.tab. assets/js/what-if/released.js has the earlier
# keys.
VIEWS = {
    "sweep": ("Sweep", sweep),
    "outages": ("Switching", outages),
    "reinforcement": ("Reinforce", reinforcement),
    "compare": ("Compare", cases("what-if.compare", {"scenarios": scenarios, "solutions": solutions})),
}

layout = page(
    "what-if",
    heading("What if", "How far can the network be pushed, and what would a change do?"),
    widget("what-if-tabs", css="tabs", views=[(key, words) for key, (words, _) in VIEWS.items()]),
    cases("what-if.tab", {key: content for key, (_, content) in VIEWS.items()} | {"rings": rings}),
)
