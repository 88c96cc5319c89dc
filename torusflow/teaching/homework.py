"""Marks a hand-in afresh, against the lessons that are here."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from torusflow.formats.document import from_document, to_document
from torusflow.layout.positions import with_layout
from torusflow.model.cache import Cache
from torusflow.model.errors import InputError, TorusflowError
from torusflow.model.limits import MAX_KEPT_DRAWING
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.model.text import plural, quoted, winding_text
from torusflow.result_cache import Source, whole_search
from torusflow.teaching import catalog
from torusflow.teaching.hand_ins import Answer, HandIn
from torusflow.teaching.lesson import Lesson, Step
from torusflow.teaching.marking import Mark, mark
from torusflow.teaching.questions import Question
from torusflow.teaching.scenes import State

# The widgets with which a student can move a shift.
SHIFTING = {"shift-slider", "shift-sweep", "shifter-answers"}
WORDS = {
    "right": "right",
    "helped": "right after the worked answer",
    "wrong": "wrong",
    "written": "to read",
    "unsure": "no verdict",
    "unkept": "no answer kept",
    "blank": "",
}


@dataclass(frozen=True)
class Marked:
    """One question of one student. `verdict` is a key of WORDS, and `given` their answer in words."""

    lesson: str
    step: str
    title: str
    ask: str
    verdict: str = "blank"
    given: str = ""
    note: str = ""
    misses: int = 0
    worked: bool = False
    drawing: Network | None = None

    def plain(self) -> dict[str, Any]:
        drawing = self.drawing and to_document(self.drawing)
        return asdict(replace(self, drawing=None)) | {"words": WORDS[self.verdict], "drawing": drawing}


def mark_hand_in(
    hand_in: HandIn,
    problems: list[str],
    find: Callable[[str], Lesson] = catalog.find,
    result_of: Source = whole_search,
) -> Iterator[Marked]:
    """Every question of each lesson that the student began. What can't be marked is added to `problems`."""
    for key in dict.fromkeys(lesson for lesson, _ in hand_in.answers):
        try:
            lesson = find(key)
        except InputError as error:
            cause = str(error).removesuffix(" Choose one from the list.")
            problems.append(f"Answers were left out. {cause} Give its folder with --lessons.")
            continue
        known = {step.key for step in lesson.steps}
        problems += [
            f"An answer was left out: {lesson.title} has no step {quoted(step)} now."
            for place, step in hand_in.answers
            if place == key and step not in known
        ]
        for number, step in enumerate(lesson.steps, 1):
            if step.question:
                blank = Marked(key, step.key, f"{lesson.title} {number}: {step.title}", step.question.ask)
                answer = hand_in.answers.get((key, step.key))
                yield _marked(blank, step, step.question, answer, result_of) if answer else blank


def _marked(blank: Marked, step: Step, question: Question, answer: Answer, result_of: Source) -> Marked:
    found = replace(blank, misses=answer.misses, worked=answer.worked, given=answer.text or "")
    if answer.text is None and answer.figure is None and answer.drawing is None:
        return replace(found, verdict="unkept", note="The file holds no answer to mark.")
    try:
        state = replace(_state(step, question, answer), result_of=result_of)
        if question.kind == "goal":
            drawing = with_layout(state.network) if step.scene.state is None else None
            found = replace(found, given=_described(state, bool(drawing)), drawing=drawing)
        elif question.kind == "choice":
            choices = {str(number): claim.text for number, claim in enumerate(question.claims, 1)}
            found = replace(found, given=choices.get(found.given, found.given))
        result = _remembered_mark(question, state, answer.text or "")
    except TorusflowError as error:
        return replace(found, verdict="unsure", note=f"It can't be marked. {error}")
    unmet = [
        claim.text for claim, (met, _) in zip(question.claims, result.goals, strict=False) if met is False
    ]
    note = f"Not met: {'; '.join(unmet)}." if unmet else result.note
    helped = result.verdict == "right" and answer.worked
    return replace(found, verdict="helped" if helped else result.verdict, note=note)


def _state(step: Step, question: Question, answer: Answer) -> State:
    """A figure's network comes from the lesson, so that a file can't put an easier one in its place."""
    scene = step.scene.state
    if question.kind != "goal":
        return scene or State(Network((), ()), {})
    if scene is None:
        network = from_document(answer.drawing)
        if len(network.nodes) + len(network.edges) > MAX_KEPT_DRAWING:
            raise InputError(f"The drawing has over {MAX_KEPT_DRAWING} nodes and edges.")
        return State(network, answer.options)
    figure = answer.figure or {}
    settings = {key: figure[key] for key in ("gamma", "load") if figure.get(key) is not None}
    if "flux-slider" in step.scene.controls and figure.get("flux") is not None:
        settings["flux"] = figure["flux"]
    if SHIFTING.intersection(step.scene.show + step.scene.controls):
        edges = scene.network.edges
        shifts = Options(figure).numbers("shifts") or [0.0] * len(edges)
        if len(shifts) != len(edges):
            raise InputError("Its shifts are for another network.")
        settings["edges"] = tuple(edge.replace(shift=s) for edge, s in zip(edges, shifts, strict=True))
    return State(scene.network.replace(**settings), answer.options)


def _described(state: State, drawn: bool) -> str:
    network = state.network
    parts = [plural(len(network.nodes), "node"), plural(len(network.edges), "edge")] if drawn else []
    parts += [f"γ = {math.degrees(network.gamma):.4g}°", f"P = {network.load:.4g}"]
    winding = Options(state.options).integers("winding")
    return ", ".join(parts + ([f"winding {winding_text(winding)}"] if winding and not drawn else []))


# Most of a class gives the same few answers.
_marks: Cache[tuple[Question, Mark]] = Cache(entries=2000)


def _remembered_mark(question: Question, state: State, text: str) -> Mark:
    figure = json.dumps([to_document(state.network), state.options]) if question.kind == "goal" else ""
    # The entry holds the question, so that no other can take its id.
    key = id(question), text, figure
    if known := _marks.get(key):
        return known[1]
    found = mark(question, state, text)
    if found.verdict != "unsure" and len(figure) < 20_000:
        _marks.keep(key, (question, found))
    return found
