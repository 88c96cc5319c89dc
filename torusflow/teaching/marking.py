"""Marks an answer. Nothing is looked up: the expected value is worked out each time."""

import math
import re
from dataclasses import dataclass, field
from typing import Literal

from torusflow.model.errors import InputError, TorusflowError
from torusflow.model.text import quoted
from torusflow.teaching.lesson import Step
from torusflow.teaching.measures import Missing, Unsure
from torusflow.teaching.questions import Claim, Question, Reading
from torusflow.teaching.scenes import State

UNIT = re.compile(r"(?i)(°|º|%|deg(rees?)?|rad(ians?)?|per ?cent|MW|p\.?u\.?|per unit)\.?\s*$")


@dataclass(frozen=True)
class Mark:
    """`note` is plain text and `advice` Markdown. `goals` has (met, value) for each goal that was tried."""

    verdict: Literal["right", "wrong", "unsure", "written"]
    note: str = ""
    advice: str = ""
    goals: list[tuple[bool | None, str]] = field(default_factory=list)


def mark(question: Question, state: State, answer: str = "") -> Mark:
    """`answer` is the typed number or text, or the choice's number from 1. Goals need only the state."""
    if question.kind == "free_text":
        if not answer.strip():
            raise InputError("Write your answer first.")
        return Mark("written", "", question.why)
    try:
        if question.reading:
            return _number(question, question.reading, state, answer)
        return _choice(question, state, answer) if question.kind == "choice" else _goals(question, state)
    except Unsure as error:
        return Mark("unsure", str(error))


def expected(question: Question, state: State) -> str:
    """The right answer to a number or a choice; an error names the line of a question that has none."""
    try:
        if question.reading:
            return question.reading.text(question.reading.take(state))
        right = [str(number) for number, claim in enumerate(question.claims, 1) if _true(claim, state)]
    except TorusflowError as error:
        raise question.block.error("", f"This question has no answer. {error}") from None
    if not 0 < len(right) < len(question.claims):
        raise question.block.error("", f"{'Every' if right else 'No'} choice is true. Change one.")
    return " or ".join(right)


def answer_text(step: Step) -> str:
    """A step's answer in a line, for its teacher."""
    question, state = step.question, step.scene.state
    if question is None or question.kind == "free_text":
        return "free text" if question else "no question"
    if state is None or question.kind == "goal":
        return "; ".join(claim.text for claim in question.claims)
    return "choice " * (question.kind == "choice") + expected(question, state)


def worked_answer(question: Question, state: State | None) -> str:
    """The answer and the way to it, as Markdown. The hint stands in if the lesson gives no `worked`."""
    way = question.worked or question.hint or " ".join(claim.hint for claim in question.claims)
    if state is None or question.kind not in ("measure", "choice"):
        return f"{way} {question.why}".strip() or "This lesson gives none. Ask your teacher."
    answer = expected(question, state)
    if question.kind == "choice":
        answer = " or ".join(f"“{question.claims[int(number) - 1].text}”" for number in answer.split(" or "))
    return f"{way} The answer is **{answer}**. {question.why}".strip()


def typed_number(text: str, whole: bool = False) -> float:
    """A number as a student writes it.

    >>> [typed_number(text) for text in ("−1", "0,75", "3/4", "72°")], typed_number("59,049", whole=True)
    ([-1.0, 0.75, 0.75, 72.0], 59049)
    """
    clean = re.sub(r"\s", "", UNIT.sub("", text[:100])).replace("−", "-").replace("–", "-")
    if whole and re.fullmatch(r"[+-]?([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)", clean):
        return int(clean.replace(",", ""))
    decimal = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
    parts = re.fullmatch(rf"([+-]?{decimal})(?:/({decimal}))?", clean.replace(",", "."))
    if not parts or not float(parts[2] or 1):
        raise InputError(f"Type a number, such as 3 or 0.5{f', not {quoted(text, 20)}' if clean else ''}.")
    return float(parts[1]) / float(parts[2] or 1)


def _number(question: Question, reading: Reading, state: State, answer: str) -> Mark:
    given, value = typed_number(answer, reading.measure.whole), reading.take(state)
    given = abs(given) if reading.either_sign else given
    unit = found[1].lower() if (found := UNIT.search(answer[:100])) else ""
    if unit.startswith("rad") and reading.unit == "°":
        given = math.degrees(given)
    # A flow on a grid is asked for in MW. A right answer per unit, which lessons can ask for, counts too.
    per_unit = unit.startswith("p") or (unit != "mw" and reading.near(given, value))
    if reading.megawatts and not per_unit:
        given /= reading.megawatts
    if reading.near(given, value):
        return Mark("right", f"The solver gets {reading.text(value)}.", question.why)
    if reading.near(-given, value):
        note = "The size is right, but not the sign."
    elif reading.measure.unit == "°" and reading.near(math.degrees(given), value):
        note = "That looks like radians. Give degrees."
    elif reading.measure.unit == "%" and reading.near(100 * given, value):
        note = "That looks like a fraction. Give a percentage."
    elif not reading.measure.whole and abs(given - value) < 0.1 * abs(value):
        note = "That is close. Be a little more exact."
    else:
        note = f"That is too {'high' if given > value else 'low'}."
    return Mark("wrong", note, question.hint)


def _true(claim: Claim, state: State) -> bool:
    try:
        return claim.holds(claim.reading.take(state))
    except Missing:
        return False


def _choice(question: Question, state: State, answer: str) -> Mark:
    claim = {str(number): claim for number, claim in enumerate(question.claims, 1)}.get(answer)
    if claim is None:
        raise InputError("Choose one of the answers first.")
    if _true(claim, state):
        return Mark("right", "", question.why)
    return Mark("wrong", "", claim.hint or question.hint)


def _goals(question: Question, state: State) -> Mark:
    goals: list[tuple[bool | None, str]] = []
    unmet: list[tuple[str, Claim]] = []
    for claim in question.claims:
        note = ""
        try:
            # A drawing that has already missed a goal is not worth a long wait.
            if unmet and claim.reading.measure.slow:
                goals.append((None, ""))
                continue
            value = claim.reading.take(state)
            goals.append(
                (claim.holds(value), "" if claim.reading.measure.flag else claim.reading.text(value))
            )
        except Unsure:
            if not unmet:
                raise
            goals.append((None, ""))
        except (Missing, InputError) as error:
            goals.append((False, ""))
            note = str(error)
        if not goals[-1][0]:
            unmet.append((note, claim))
    if not unmet:
        return Mark("right", "", question.why, goals)
    note, claim = unmet[0]
    return Mark("wrong", note, claim.hint or question.hint, goals)
