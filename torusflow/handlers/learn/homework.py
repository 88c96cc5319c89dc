"""The handler that marks a student's hand-in."""

from collections.abc import Iterator
from typing import TypedDict, cast

from torusflow.handlers.examples import Thumbnail, thumbnail
from torusflow.handlers.replies import Document, Growing
from torusflow.handlers.request import Request
from torusflow.teaching.hand_ins import read_hand_in
from torusflow.teaching.homework import mark_hand_in
from torusflow.teaching.lesson import MARKDOWN


class MarkRow(TypedDict):
    lesson: str
    step: str
    title: str
    ask: str
    askHtml: str
    verdict: str
    words: str
    given: str
    note: str
    misses: int
    worked: bool
    drawing: Document | None
    picture: Thumbnail | None


class Marks(Growing, total=False):
    student: str
    marks: list[MarkRow]
    problems: list[str]


def marks(request: Request) -> Iterator[Marks]:
    """For one file, whose content is the option `text`. Only the last reply has the marks."""
    hand_in = read_hand_in(request.text("text"))
    problems: list[str] = []
    found: list[MarkRow] = []
    for marked in mark_hand_in(hand_in, problems, result_of=request.result_of):
        shown = {
            "picture": marked.drawing and thumbnail(marked.drawing),
            "askHtml": MARKDOWN.renderInline(marked.ask),
        }
        found.append(cast(MarkRow, marked.plain() | shown))
        yield {"progress": min(len(found) / len(hand_in.answers), 0.99)}
    yield {"progress": 1, "student": hand_in.student, "marks": found, "problems": problems}
