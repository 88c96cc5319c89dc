"""Handlers for a teacher who writes a lesson in the browser."""

from torusflow.handlers.request import Reply, Request
from torusflow.teaching.blocks import DRAFT, LessonError
from torusflow.teaching.lesson import parse_lesson
from torusflow.teaching.marking import answer_text
from torusflow.teaching.measures import MEASURES
from torusflow.teaching.scenes import CONTROLS, MOST_PICTURES, PICTURES
from torusflow.teaching.step_writing import with_step


def parts(request: Request) -> Reply:
    """What a step can be made of."""
    return {
        "pictures": list(PICTURES.items()),
        "mostPictures": MOST_PICTURES,
        "controls": CONTROLS,
        "measures": [[name, measure.about] for name, measure in MEASURES.items()],
    }


def add_step(request: Request) -> Reply:
    return {"draft": with_step(request, None if request.flag("drawing") else request.network)}


def review(request: Request) -> Reply:
    """Each step of the option `draft` with its answer, as `torusflow lessons` gives them."""
    try:
        lesson = parse_lesson(request.text("draft"), DRAFT)
        return {"title": lesson.title, "steps": [[step.title, answer_text(step)] for step in lesson.steps]}
    except LessonError as error:
        return {"line": error.line, "problem": error.problem}
