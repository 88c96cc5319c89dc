"""The handler that marks a student's hand-in."""

from collections.abc import Iterator

from torusflow.handlers.examples import thumbnail
from torusflow.handlers.request import Reply, Request
from torusflow.teaching.hand_ins import read_hand_in
from torusflow.teaching.homework import mark_hand_in


def marks(request: Request) -> Iterator[Reply]:
    """For one file, whose content is the option `text`. Only the last reply has the marks."""
    hand_in = read_hand_in(request.text("text"))
    problems: list[str] = []
    found: list[Reply] = []
    for marked in mark_hand_in(hand_in, problems, result_of=request.result_of):
        found.append(marked.plain() | {"picture": marked.drawing and thumbnail(marked.drawing)})
        yield {"progress": min(len(found) / len(hand_in.answers), 0.99)}
    yield {"progress": 1, "student": hand_in.student, "marks": found, "problems": problems}
