"""Handlers for the lessons page. An answer or a hint is sent only when it is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from torusflow.formats.document import to_document
from torusflow.handlers.examples import Thumbnail, thumbnail
from torusflow.handlers.replies import Document
from torusflow.handlers.request import Request
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.teaching import catalog
from torusflow.teaching.blocks import DRAFT, LessonError
from torusflow.teaching.lesson import MARKDOWN, Lesson, Step, parse_lesson
from torusflow.teaching.marking import mark, worked_answer
from torusflow.teaching.questions import Question
from torusflow.teaching.scenes import PICTURES, State


class StepTitle(TypedDict):
    key: str
    title: str
    asks: bool


class LessonCard(TypedDict):
    key: str
    title: str
    summary: str
    steps: list[StepTitle]
    picture: Thumbnail | None
    own: bool


class LessonIndex(TypedDict):
    lessons: list[LessonCard]
    problems: list[str]


class AskedQuestion(TypedDict):
    kind: str
    ask: str
    claims: list[str]
    unit: str
    slow: bool


class StepScene(TypedDict):
    network: Document
    options: Mapping[str, Any]
    show: list[tuple[str, str]]
    controls: Sequence[str]


class LessonStep(TypedDict):
    key: str
    title: str
    html: str
    question: AskedQuestion | None
    scene: StepScene | None


class WholeLesson(TypedDict):
    key: str
    title: str
    steps: list[LessonStep]


class Marked(TypedDict):
    verdict: str
    note: str
    advice: str
    goals: list[tuple[bool | None, str]]


class Worked(TypedDict):
    html: str


def index(request: Request) -> LessonIndex:
    """A card for each lesson. A broken file is reported, and leaves the others alone."""
    cards, problems = [], []
    for path in catalog.files():
        try:
            cards.append(_card(catalog.load(path), path.parent != catalog.BUILT_IN))
        except LessonError as error:
            problems.append(str(error))
    return {"lessons": cards, "problems": problems}


def _card(lesson: Lesson, own: bool) -> LessonCard:
    state = lesson.steps[0].scene.state
    return {
        "key": lesson.key,
        "title": lesson.title,
        "summary": lesson.summary,
        "steps": [{"key": s.key, "title": s.title, "asks": bool(s.question)} for s in lesson.steps],
        "picture": thumbnail(state.network) if state else None,
        "own": own,
    }


def _named(request: Request) -> Lesson:
    """A lesson that a teacher is still writing comes with each request, in the option `draft`."""
    key = request.text("lesson")
    return parse_lesson(request.text("draft"), DRAFT) if key == DRAFT.stem else catalog.find(key)


def lesson(request: Request) -> WholeLesson:
    found = _named(request)
    return {"key": found.key, "title": found.title, "steps": [_step(step) for step in found.steps]}


def _step(step: Step) -> LessonStep:
    scene, state = step.scene, step.scene.state
    return {
        "key": step.key,
        "title": step.title,
        "html": step.html,
        "question": _question(step.question) if step.question else None,
        "scene": None
        if state is None
        else {
            "network": to_document(state.network),
            "options": state.options,
            "show": [(name, PICTURES[name]) for name in scene.show],
            "controls": scene.controls,
        },
    }


def _question(question: Question) -> AskedQuestion:
    return {
        "kind": question.kind,
        "ask": MARKDOWN.renderInline(question.ask),
        "claims": [MARKDOWN.renderInline(claim.text) for claim in question.claims],
        "unit": question.reading.unit if question.reading else "",
        "slow": question.slow,
    }


def _asked(request: Request) -> tuple[Question, State | None]:
    step = {step.key: step for step in _named(request).steps}.get(request.text("step"))
    if step is None or step.question is None:
        raise InputError("This question is no longer in the lesson. Reload the page.")
    state = step.scene.state
    return step.question, state and replace(state, result_of=request.result_of)


def check(request: Request) -> Marked:
    """Goals are checked on the student's figure; numbers and choices on the scene as it was written."""
    question, state = _asked(request)
    if state is None or question.kind == "goal":
        view = request.get("view")
        network = request.network if question.kind == "goal" else Network((), ())
        state = State(network, view if isinstance(view, dict) else {}, request.result_of)
    found = mark(question, state, request.text("answer"))
    return {
        "verdict": found.verdict,
        "note": found.note,
        "advice": MARKDOWN.renderInline(found.advice),
        "goals": found.goals,
    }


def worked(request: Request) -> Worked:
    return {"html": MARKDOWN.renderInline(worked_answer(*_asked(request)))}
