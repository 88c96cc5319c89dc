"""Handlers for a teacher who writes a lesson in the browser."""

from typing import TypedDict

from torusflow.handlers.request import Request
from torusflow.teaching.blocks import DRAFT, LessonError
from torusflow.teaching.lesson import parse_lesson
from torusflow.teaching.marking import answer_text
from torusflow.teaching.measures import MEASURES
from torusflow.teaching.scenes import CONTROLS, MOST_PICTURES, PICTURES
from torusflow.teaching.step_writing import with_step


class StepParts(TypedDict):
    pictures: list[tuple[str, str]]
    mostPictures: int
    controls: tuple[str, ...]
    measures: list[tuple[str, str]]


class LessonDraft(TypedDict):
    draft: str


class Review(TypedDict, total=False):
    """A draft that can't be read has only its `problem`, and the `line` of that."""

    title: str
    steps: list[tuple[str, str]]
    line: int
    problem: str


def parts(request: Request) -> StepParts:
    """What a step can be made of."""
    return {
        "pictures": list(PICTURES.items()),
        "mostPictures": MOST_PICTURES,
        "controls": CONTROLS,
        "measures": [(name, measure.about) for name, measure in MEASURES.items()],
    }


def add_step(request: Request) -> LessonDraft:
    return {"draft": with_step(request, None if request.flag("drawing") else request.network)}


def review(request: Request) -> Review:
    """Each step of the option `draft` with its answer, as `torusflow lessons` gives them."""
    try:
        lesson = parse_lesson(request.text("draft"), DRAFT)
        return {"title": lesson.title, "steps": [(step.title, answer_text(step)) for step in lesson.steps]}
    except LessonError as error:
        return {"line": error.line, "problem": error.problem}
