"""Reads a lesson file. docs/teaching.md describes the format."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

from torusflow.lessons import folder
from torusflow.teaching.blocks import Block, LessonError, unknown
from torusflow.teaching.formulas import allow_formulas
from torusflow.teaching.questions import Question, read_question
from torusflow.teaching.scenes import Scene, read_scene

MAX_LESSON_BYTES = 200_000
TOO_LONG = f"The file is over {MAX_LESSON_BYTES:,} bytes. Split it."
BLOCKS = ("scene", "question")
# Raw HTML stays text, and a picture would have to come from another host.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image").use(allow_formulas)


@dataclass(frozen=True)
class Step:
    """`key` comes from the title, so that progress outlasts a change in the order of the steps."""

    key: str
    title: str
    html: str
    scene: Scene
    question: Question | None


@dataclass(frozen=True)
class Lesson:
    key: str
    title: str
    summary: str
    steps: list[Step]


def key_of(path: Path) -> str:
    """The name in a link. A number in front only sets the order.

    >>> key_of(Path("03-Winding numbers.md"))
    'winding-numbers'
    """
    return _slug(re.sub(r"^\d+[-_. ]+(?=\w)", "", path.stem))


def _slug(text: str) -> str:
    return "-".join(re.findall(r"\w+", text.lower())) or text


def _alike(title: str, other: str) -> bool:
    return _signed_slug(title) == _signed_slug(other)


def _signed_slug(title: str) -> str:
    """For a title that differs from an earlier one only in its signs.

    >>> _signed_slug("Winding −1"), _signed_slug("P > 1")
    ('winding-2212-1', 'p-3e-1')
    """
    return _slug(re.sub(r"[^\w\s.,:;!?'’\"]", lambda sign: f" {ord(sign[0]):x} ", title))


def read_lesson(path: Path) -> Lesson:
    return parse_lesson(_text(path), path)


def parse_lesson(text: str, path: Path) -> Lesson:
    """`path` gives the lesson its key, and is named in errors."""
    if len(text.encode(errors="replace")) > MAX_LESSON_BYTES:
        raise LessonError(path, 1, TOO_LONG)
    # Text from a web page has no-break spaces, after which Markdown would see no heading.
    tokens = MARKDOWN.parse(re.sub("(?m)^(#+)\xa0", r"\1 ", text))
    if not tokens or tokens[0].tag != "h1":
        raise LessonError(path, _line(tokens[0]) if tokens else 1, "Begin with a title, as in `# My lesson`.")
    starts = [i for i, t in enumerate(tokens) if (t.type, t.tag, t.level) == ("heading_open", "h2", 0)]
    if not starts:
        raise LessonError(path, _line(tokens[0]), "There is no step. Begin each with a line `## Its title`.")
    opening = tokens[3 : starts[0]]
    for token in opening:
        if token.type == "fence":
            raise LessonError(path, _line(token), "This block is in no step. Put a line `## Title` above it.")
    steps: list[Step] = []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        step = _step(path, tokens[start:end], steps[-1].scene if steps else None)
        if any(step.key == other.key for other in steps):
            step = replace(step, key=f"{_signed_slug(step.title)}-again")
        if any(step.key == other.key or _alike(step.title, other.title) for other in steps):
            raise LessonError(path, _line(tokens[start]), "An earlier step has this title. Change one.")
        steps.append(step)
    summary = " ".join(_plain(token) for token in opening if token.type == "inline")
    return Lesson(key_of(path), _plain(tokens[1]), summary, steps)


def _text(path: Path) -> str:
    try:
        data = folder.first_bytes(path, MAX_LESSON_BYTES + 1)
        if len(data) > MAX_LESSON_BYTES:
            raise LessonError(path, 1, TOO_LONG)
        return data.decode("utf-8-sig")
    except OSError as error:
        raise LessonError(path, 1, f"The file can't be read: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise LessonError(path, line, "This is not UTF-8. Save the file in that encoding.") from None


def _line(token: Token) -> int:
    return token.map[0] + 1 if token.map else 1


def _plain(inline: Token) -> str:
    return "".join(" " if part.type == "softbreak" else part.content for part in inline.children or ())


def _step(path: Path, tokens: list[Token], scene: Scene | None) -> Step:
    blocks: dict[str, Block] = {}
    prose = []
    for token in tokens[3:]:
        kind = token.info.strip() if token.type == "fence" else ""
        if token.type == "heading_open" and token.tag == "h1":
            raise LessonError(path, _line(token), "A file has one title. Begin a step with `##`.")
        if kind in ("", "text"):
            prose.append(token)
        elif kind not in BLOCKS:
            raise LessonError(path, _line(token), unknown("kind of block", kind, (*BLOCKS, "text")))
        elif kind in blocks:
            raise LessonError(path, _line(token), f"A step has one {kind}. Begin another with `## Title`.")
        elif "\n```" in token.content:
            raise LessonError(path, _line(token), "This block is never closed. End it with a line ```.")
        else:
            blocks[kind] = Block.parse(path, _line(token), token.content)
    scene = read_scene(blocks["scene"]) if "scene" in blocks else scene
    if scene is None:
        raise LessonError(path, _line(tokens[0]), "The first step needs a ```scene block.")
    question = read_question(blocks["question"], scene) if "question" in blocks else None
    title = _plain(tokens[1])
    return Step(_slug(title), title, _html(prose), scene, question)


def _html(tokens: list[Token]) -> str:
    """A paragraph that is all in backticks is a formula."""
    for opening, inline in pairwise(tokens):
        if [part.type for part in inline.children or ()] == ["code_inline"] and opening.tag == "p":
            opening.attrSet("class", "is-formula")
    return str(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))
