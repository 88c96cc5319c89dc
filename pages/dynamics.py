"""Dynamics: watch the network fall into a solution, in four guises, and a memory of pixels."""

from typing import Any

import dash
from dash import html

from torusflow.handlers.dynamics import pixels, runs, sampling
from torusflow.web.channels import connect
from torusflow.web.components import cases, fold, heading, page, panel, tabs, toggle, widget

dash.register_page(__name__, path="/dynamics", name="Dynamics", title="Dynamics · torusflow", order=3)

connect("motion", runs.run)
connect("basins", sampling.basins)
connect("recall", sampling.recall)
connect("escapes", sampling.escapes)
connect("synchrony", sampling.synchrony)
connect("pixel-recall", pixels.recall)
connect("pixel-rates", pixels.rates)

VIEW = "dynamics.view"
VIEWS = {"grid": "Power grid", "springs": "Springs", "swarm": "Collective motion", "memory": "Memory"}
MEMORIES = {"memory": "In loops", "pixels": "Hebbian"}
QUESTION = "dynamics.question"
QUESTIONS = {"basins": "Basins", "escape": "Escape", "synchrony": "Synchrony"}


def caption(text: str) -> html.P:
    return html.P(text, className="caption")


def setting(name: str) -> html.Div:
    return widget("motion-setting", setting=name)


def picture(words: str, kind: str, *above: Any, phase: str = "Phase", edges: str = "") -> list[Any]:
    key = widget("motion-key", phase=phase, edges=edges)
    foot = html.Div([key, widget("motion-examples")], className="motion-foot")
    return [caption(words), *above, widget("motion-stage", picture=kind), foot]


pictures = {
    "grid": picture(
        "Trip a line, wait, and close it again. Does the grid return to where it was?",
        "grid",
        edges="Loading",
    ),
    "springs": picture(
        "Each particle sits at its phase, and arrows are torques. Can the springs unwind?",
        "springs",
        edges="Energy",
    ),
    "swarm": picture(
        "Each agent steers towards its neighbours' headings. Will they flock, or circle?",
        "swarm",
        phase="Heading − ω₀t",
    ),
    "memory": picture(
        "Each loop stores a digit. Click to change them, then add noise: is the pattern recalled?",
        "grid",
        widget("memory-digits"),
        edges="Loading",
    ),
}

motion = panel(
    "motion",
    "Motion",
    "",
    cases(VIEW, pictures),
    widget("motion-outcome"),
    widget("motion-transport"),
    formula="All four views follow M θ″ + D θ′ = p − B A h(δ). With M = 0 these are the Kuramoto equations.\n"
    "A grid: θ is a voltage's phase and p a power. Springs: p is a torque, and a spring holds a·H(δ).\n"
    "Agents move at unit speed and steer by θ′ = ω₀ − ∂H/∂θ, where H is the spacing potential Σ a·H(δ);\n"
    "they set out from one circle, and an injection is an agent's own bias to turn.\n"
    "With losses, the balance rule makes up for them at every moment.\n"
    "Steady noise T adds the force √(2·D·T) × white noise at each node.",
)

swing = [setting("inertia"), setting("damping"), setting("temperature")]
run = panel(
    "run",
    "Start from",
    "",
    widget("motion-start"),
    html.H3("Disturb"),
    caption("Click a node to kick it, or a line to trip or close it."),
    fold("dynamics.disturbing", "By menu, and how hard", widget("motion-disturb"), setting("kick")),
    fold(
        "dynamics.model",
        "Model and noise",
        widget("motion-noise"),
        cases(
            VIEW,
            {
                "grid": swing,
                "springs": swing,
                "swarm": [setting("turning"), setting("temperature")],
                "memory": [],
            },
        ),
    ),
)

time = panel(
    "time",
    "Over time",
    "",
    widget("motion-charts"),
    formula="A phase slip is an edge's angle passing ±180°. Only a slip changes a winding number.\n"
    "With p = 0 the energy never rises, except by noise, a kick or a line that closes.\n"
    "The order parameter r = |mean of exp(iθ)| is 1 when all phases agree, and 0 when they spread evenly.",
    tools=toggle("dynamics.allCharts", "All five"),
)

basins = panel(
    "basins",
    "Basins",
    "How many random starts end in each solution, and how large is its cell?",
    widget("basin-list"),
    formula="Starts are uniform on the torus and follow θ′ = p − B A h(δ). Ranges are 95% intervals.\n"
    "“Cell” is the share of starts that begin with that winding vector; ≈ marks an estimate.\n"
    "Stable states beyond the limits have rows of their own. “Other” counts the starts that never lock.",
    tools=widget("basin-settings"),
)

recall = panel(
    "recall",
    "Recall rate",
    "How much noise can the stored pattern take?",
    widget("recall-chart", view="memory"),
    formula="Each phase of the pattern gets Gaussian noise with standard deviation σ, then follows\n"
    "θ′ = p − B A h(δ). A copy is recalled if it ends in the same solution. Bars are 95% intervals.",
)

escape = panel(
    "escape",
    "How long until noise knocks it out?",
    "",
    widget("escape-chart"),
    formula="Copies of the chosen solution run under steady noise T until an edge slips and stays slipped.\n"
    "Eyring and Kramers give each pass the rate\n"
    "|λ| / 2π · √(det at the state / |det| at the pass) · exp(−barrier / T),\n"
    "where λ is the pass's negative curvature. It holds when the barrier is several times T.\n"
    "Bars are 95% intervals, and the upright line is your noise.",
)

synchrony = panel(
    "synchrony",
    "How much coupling does order take?",
    "",
    widget("synchrony-chart"),
    formula="Each run follows θ′ = p − K·B A h(δ) with your steady noise.\n"
    "The injections are the natural frequencies.\n"
    "The order parameter r = |mean of exp(iθ)| is averaged over the second half of the run.\n"
    "Random starts that lock at a lower r have ended in a state that winds.",
)

hebbian = panel(
    "hebbian",
    "A memory made of oscillators",
    "Each pixel is an oscillator, and its shade is its phase. Draw on the stored pattern: is it recalled?",
    widget("pixel-recall"),
    formula="The patterns ξ of ±1 set the couplings C = Σ ξξᵀ / n between all n = 64 oscillators.\n"
    "Each pair then carries the flow C·sin δ + (ε / n)·sin 2δ. A grey pixel has a phase in between.\n"
    "This view has its own network, and leaves yours alone.",
)

patterns = panel(
    "patterns",
    "Stored patterns",
    "Choose one, or add your own.",
    widget("pixel-shelf"),
    setting("flips"),
    setting("harmonic"),
    caption("Slide ε to 0, and then far up. What goes wrong at each end?"),
)

overlaps = panel(
    "overlaps",
    "Which pattern does it resemble?",
    "",
    widget("pixel-overlaps"),
    formula="The overlap with a pattern ξ is |mean of ξ·exp(iθ)|. It is 1 when every pixel is right.",
)

harmonic = panel(
    "harmonic",
    "Why the second harmonic?",
    "Too little, and the pattern blurs. Too much, and wrong pixels stick.",
    widget("pixel-rates"),
    formula="The term sin 2δ pulls every pair of phases to 0 or 180°, whether right or wrong.\n"
    "It adds 2ε to each decay rate at a pattern. Each point is of 12 corrupted copies.",
)

questions = html.Div(
    [
        tabs(QUESTION, "Question about many runs", QUESTIONS),
        cases(QUESTION, {"basins": basins, "escape": escape, "synchrony": synchrony}),
    ],
    className="tabbed dynamics-questions",
)
stage = html.Div(
    [
        widget("motion-views", css="tabs", views=list(VIEWS.items()), memories=list(MEMORIES.items())),
        cases(VIEW, {"network": motion, "pixels": hebbian}),
    ],
    className="tabbed dynamics-stage",
)

layout = page(
    "dynamics",
    heading("Dynamics", "Let the network go. Which solution does it fall into?"),
    html.Div(
        [
            cases(VIEW, {"network": run, "pixels": patterns}),
            stage,
            cases(VIEW, {"network": time, "pixels": overlaps}),
            cases(VIEW, {"network": questions, "memory": recall, "pixels": harmonic}),
        ],
        className="dynamics-grid",
    ),
)
