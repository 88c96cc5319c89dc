"""The file that a student hands in. docs/teaching.md describes it. It holds answers and no marks."""

import json
from dataclasses import dataclass
from typing import Any

from torusflow.formats.document import parse_json
from torusflow.model.checks import label, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_HAND_IN_ANSWERS, MAX_HAND_IN_BYTES, MAX_WRITTEN_ANSWER
from torusflow.model.text import quoted

FORMAT, VERSION = "torusflow-hand-in", 1
AGAIN = "Ask the student to hand in again."


@dataclass(frozen=True)
class Answer:
    """What a student gave: `text`, or for goals the `figure`'s settings or a `drawing`, with `options`.

    It has none of them if the step was done before answers were kept. `misses` and `worked`, whether the
    worked answer was shown, are the student's own word.
    """

    text: str | None
    figure: dict[str, Any] | None
    drawing: dict[str, Any] | None
    options: dict[str, Any]
    misses: int
    worked: bool


@dataclass(frozen=True)
class HandIn:
    """`answers` are by the keys of the lesson and the step."""

    student: str
    answers: dict[tuple[str, str], Answer]


def read_hand_in(data: str | bytes) -> HandIn:
    if len(data) > MAX_HAND_IN_BYTES:
        raise LimitError(f"It is over {MAX_HAND_IN_BYTES / 1e6:g} MB, which no hand-in is. {AGAIN}")
    try:
        # The page writes Unicode, so a code page would be a guess at the student's name.
        document = parse_json(data if isinstance(data, str) else data.decode(json.detect_encoding(data)))
    except UnicodeDecodeError:
        raise InputError(f"It is not Unicode text, so it was changed on its way. {AGAIN}") from None
    except InputError:
        raise InputError(f"It is damaged, cut short or no hand-in at all. {AGAIN}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It is not a hand-in. Students make one with Hand in, on the page Learn.")
    version = document.get("version")
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(f"It has version {quoted(version)}, from a newer torusflow. Upgrade to mark it.")
    try:
        return _hand_in(document)
    except InputError as error:
        raise InputError(f"It is damaged: {str(error).rpartition('. ')[0] or error}. {AGAIN}") from None


def _hand_in(document: dict[str, Any]) -> HandIn:
    if document.get("version") != VERSION:
        raise InputError(f"Its version is {quoted(document.get('version'))}")
    entries = document.get("answers")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("It has no list of answers")
    if len(entries) > MAX_HAND_IN_ANSWERS:
        raise InputError(f"It has over {MAX_HAND_IN_ANSWERS:,} answers")
    answers = {}
    for entry in entries:
        place = label(entry.get("lesson"), "A lesson's key"), label(entry.get("step"), "A step's key")
        if place in answers:
            raise InputError(f"It answers {quoted('/'.join(place))} twice")
        answers[place] = _answer(entry)
    return HandIn(label(document.get("student") or "", "The student's name").strip(), answers)


def _answer(entry: dict[str, Any]) -> Answer:
    def part(key: str, kind: type) -> Any:
        if entry.get(key) is not None and not isinstance(entry[key], kind):
            raise InputError(f"An answer's {key} is {quoted(entry[key])}")
        return entry.get(key)

    text = part("text", str)
    if text is not None and len(text) > MAX_WRITTEN_ANSWER:
        raise InputError(f"An answer is over {MAX_WRITTEN_ANSWER:,} characters")
    return Answer(
        None if text is None else _printable(text),
        part("figure", dict),
        part("drawing", dict),
        part("options", dict) or {},
        min(whole(entry.get("misses") or 0, "A count of misses", least=0), 10**6),
        bool(part("worked", bool)),
    )


def _printable(text: str) -> str:
    """Control characters could steer the teacher's terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
