"""A step's question as its block declares it: a number, choices, goals for the figure, or free text."""

from dataclasses import dataclass, replace

from torusflow.graph.basis import basis_of
from torusflow.model.checks import label, whole
from torusflow.model.text import count_text
from torusflow.teaching.blocks import Block, unknown
from torusflow.teaching.measures import MEASURES, Measure, Probe
from torusflow.teaching.scenes import SETTINGS, Changes, Scene, State

READING = ("measure", "edge", "cycle", "within", "either_sign", "unit", *SETTINGS)
TESTS = ("equals", "other_than", "at_least", "at_most")
# Unless a lesson says how near is near enough, it is this share of the value.
TOLERANCE = 0.02
ROUNDING = 1e-7


@dataclass(frozen=True)
class Reading:
    """A measure, and where to take it.

    megawatts: for a flow on a grid, the factor that the figure shows it by; else 0.
    given_in: the factor that the lesson's own numbers have.
    """

    measure: Measure
    changes: Changes
    edge: tuple[str, str] | None
    cycle: int
    within: float | None
    either_sign: bool
    drawn: bool = False
    megawatts: float = 0.0
    given_in: float = 1.0

    @property
    def unit(self) -> str:
        return "MW" if self.megawatts else self.measure.unit

    def probe(self, state: State) -> Probe:
        return Probe(
            self.changes.apply(state), self.edge, self.cycle, "winding" in self.changes.options, self.drawn
        )

    def take(self, state: State) -> float:
        value = self.measure.of(self.probe(state))
        return abs(value) if self.either_sign else value

    def near(self, value: float, target: float) -> bool:
        if self.within is None and self.measure.whole:
            return value == target
        within = TOLERANCE * abs(target) if self.within is None else self.within / self.given_in
        return abs(value - target) <= within + ROUNDING

    def text(self, value: float) -> str:
        if self.megawatts:
            return f"{round(value * self.megawatts, 6) + 0:.5g} MW".replace("-", "−")
        number = count_text(int(value)) if self.measure.whole else f"{round(value, 9) + 0:.4g}"
        return number.replace("-", "−") + self.measure.unit


@dataclass(frozen=True)
class Claim:
    """A statement about a state: a goal to reach, or a choice that is right if it holds."""

    text: str
    hint: str
    reading: Reading
    bounds: dict[str, float]

    def holds(self, value: float) -> bool:
        def passes(test: str, bound: float) -> bool:
            if test in ("equals", "other_than"):
                return self.reading.near(value, bound) == (test == "equals")
            return value >= bound - ROUNDING if test == "at_least" else value <= bound + ROUNDING

        return all(passes(test, bound) for test, bound in self.bounds.items())


@dataclass(frozen=True)
class Question:
    """`kind` is "measure" (with a `reading`), "choice" or "goal" (with `claims`), or "free_text".

    The texts are Markdown.
    """

    block: Block
    kind: str
    ask: str
    hint: str
    why: str
    worked: str
    reading: Reading | None
    claims: list[Claim]

    @property
    def slow(self) -> bool:
        readings = [self.reading] if self.reading else [claim.reading for claim in self.claims]
        return any(reading.measure.slow for reading in readings)


def read_question(block: Block, scene: Scene) -> Question:
    kind = block.one_of("measure", "choice", "goal", "free_text")
    block.allow("ask", "hint", "why", "worked", kind, *(READING if kind == "measure" else ()))
    if scene.state is None and kind in ("measure", "choice"):
        raise block.error(kind, "A question on the student's drawing needs goals. Use [[goal]].")
    texts = block.get("ask", str), block.get("hint", str, ""), block.get("why", str, "")
    worked = block.get("worked", str, "")
    if kind == "free_text":
        if not block.get(kind, bool):
            raise block.error(kind, "Write `free_text = true`, or give a measure in its place.")
        return Question(block, kind, *texts, worked, None, [])
    if kind == "measure":
        return Question(block, kind, *texts, worked, _reading(block, scene), [])
    claims = [_claim(table, scene) for table in block.tables(kind)]
    if kind == "choice" and len(claims) < 2:
        raise block.error(kind, "There is only one choice. Add another.")
    return Question(block, kind, *texts, worked, None, claims)


def _claim(block: Block, scene: Scene) -> Claim:
    block.allow("text", "hint", *READING, *TESTS)
    bounds = {test: block.number(test) for test in TESTS if test in block}
    if not bounds:
        raise block.error("", f"Say what the measure must be, with one of: {', '.join(TESTS)}.")
    reading = _reading(block, scene)
    bounds = {test: bound / reading.given_in for test, bound in bounds.items()}
    return Claim(block.get("text", str), block.get("hint", str, ""), reading, bounds)


def _reading(block: Block, scene: Scene) -> Reading:
    name = block.get("measure", str)
    if name not in MEASURES:
        raise block.error("measure", unknown("measure", name, MEASURES))
    measure = MEASURES[name]
    for key in ("edge", "cycle"):
        if key in block and measure.about != key:
            raise block.error(key, f"The measure {name} takes no {key}. Remove this line.")
    for key in ("winding", "phases"):
        if key in block and scene.state is None:
            raise block.error(key, f"A student's drawing can be of any size. Remove {key}.")
    with block.at("cycle"):
        cycle = whole(block.data.get("cycle", 1), "cycle", least=1) - 1
    within = abs(block.number("within")) if "within" in block else None
    edge = _edge(block) if measure.about == "edge" else None
    reading = Reading(
        measure,
        Changes.read(block),
        edge,
        cycle,
        within,
        block.get("either_sign", bool, False),
        scene.state is None,
    )
    if scene.state:
        probe = reading.probe(scene.state)
        with block.at(measure.about if measure.about in block else "measure"):
            if measure.about == "edge":
                probe.edge_signs()
            elif measure.about == "cycle":
                probe.on_cycle(basis_of(probe.network).cycles)
        if measure.flow and probe.network.base_mva:
            # The figures show a loop flow per edge.
            length = len(basis_of(probe.network).cycles[cycle]) if measure.about == "cycle" else 1
            reading = replace(reading, megawatts=probe.network.base_mva / length)
    if "unit" in block and (block.get("unit", str) != "MW" or not reading.megawatts):
        raise block.error("unit", 'The only unit is "MW", for a flow on a grid. Remove this line.')
    return replace(reading, given_in=reading.megawatts) if "unit" in block else reading


def _edge(block: Block) -> tuple[str, str]:
    ends = block.get("edge", list)
    if len(ends) != 2:
        raise block.error("edge", 'Name the edge by its two nodes, as in ["A", "B"].')
    with block.at("edge"):
        return label(ends[0], "The edge's first node"), label(ends[1], "The edge's second node")
