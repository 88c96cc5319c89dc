"""`torusflow mark`: mark the files that a class has handed in."""

import argparse
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from torusflow.commands.common import BAD_INPUT, COMPLETE, CUT_SHORT, print_json, print_table, tell
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_HAND_IN_BYTES
from torusflow.model.text import plural

if TYPE_CHECKING:
    from torusflow.teaching.homework import Marked
    from torusflow.teaching.lesson import Lesson

Question = tuple[str, str]
SIGNS = {
    "right": "+",
    "helped": "w",
    "wrong": "x",
    "written": "t",
    "unsure": "?",
    "unkept": "o",
    "blank": ".",
}


@dataclass(frozen=True)
class Row:
    student: str
    file: str
    marks: dict[Question, "Marked"]

    def count(self, verdict: str) -> int:
        return sum(marked.verdict == verdict for marked in self.marks.values())


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("mark", help="mark the homework that students have handed in")
    parser.add_argument("files", nargs="+", metavar="FILE", help="hand-in files, or folders of them")
    parser.add_argument("--lessons", metavar="FOLDER", help="your own lessons, if the class had any")
    parser.add_argument("--csv", metavar="FILE", help="write every mark and answer as a table")
    parser.add_argument("--drawings", metavar="FOLDER", help="write each drawing there as a network file")
    parser.add_argument("--json", action="store_true", help="print JSON for programs")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from torusflow.teaching import catalog
    from torusflow.teaching.lesson import key_of

    folder = Path(arguments.lessons) if arguments.lessons else None
    if folder and not folder.is_dir():
        raise InputError(f"There is no folder {folder}. Give --lessons the folder of your .md files.")
    paths = _paths(arguments.files)
    if arguments.csv and Path(arguments.csv).suffix.lower() != ".csv":
        raise InputError(f"The table {arguments.csv} must end in .csv. Choose another name.")
    problems: list[str] = []
    rows = [row for path in paths if (row := _row(path, lambda key: catalog.find(key, folder), problems))]
    rows.sort(key=lambda row: row.student.casefold())
    order = [key_of(path) for path in catalog.files(folder)]
    titles = {question: marked.title for row in rows for question, marked in row.marks.items()}
    questions = dict(sorted(titles.items(), key=lambda item: order.index(item[0][0])))
    if arguments.json:
        students = [vars(row) | {"marks": [marked.plain() for marked in row.marks.values()]} for row in rows]
        print_json({"students": students, "problems": problems})
    elif rows:
        _print(rows, questions)
    if arguments.csv:
        _write_table(rows, questions, arguments.csv)
    if arguments.drawings:
        _write_drawings(rows, Path(arguments.drawings))
    for student, count in Counter(row.student for row in rows).items():
        if count > 1:
            tell(f"{count} files have the name {student}. Each has a row.")
    for problem in problems:
        tell(f"torusflow: {problem}")
    return BAD_INPUT if problems else CUT_SHORT if any(row.count("unsure") for row in rows) else COMPLETE


def _paths(names: list[str]) -> list[Path]:
    """Course systems often unpack each student's file into a folder of its own."""
    found = [
        path
        for given in map(Path, names)
        for path in (sorted(given.rglob("[!.]*.json")) if given.is_dir() else [given])
    ]
    if not found:
        raise InputError(f"There is no .json file in {', '.join(names)}. Name the students' files.")
    return list(dict.fromkeys(found))


def _row(path: Path, find: Callable[[str], "Lesson"], problems: list[str]) -> Row | None:
    from torusflow.lessons.folder import first_bytes
    from torusflow.teaching.hand_ins import read_hand_in
    from torusflow.teaching.homework import mark_hand_in

    try:
        hand_in = read_hand_in(first_bytes(path, MAX_HAND_IN_BYTES + 1))
    except (InputError, OSError) as error:
        problems.append(f"{path}: {getattr(error, 'strerror', error)}")
        return None
    left_out: list[str] = []
    marks = {(marked.lesson, marked.step): marked for marked in mark_hand_in(hand_in, left_out, find)}
    problems += [f"{path}: {problem}" for problem in left_out]
    return Row(hand_in.student, path.name, marks)


def _print(rows: list[Row], questions: dict[Question, str]) -> None:
    """A column for each lesson, with a sign for each of its questions."""
    from torusflow.teaching.homework import WORDS

    def signs(row: Row, lesson: str) -> str:
        verdicts = (row.marks[q].verdict if q in row.marks else "blank" for q in questions if q[0] == lesson)
        return " ".join(SIGNS[verdict] for verdict in verdicts)

    lessons = list(dict.fromkeys(lesson for lesson, _ in questions))
    totals = [f"{row.count('right') + row.count('helped')}/{len(questions)}" for row in rows]
    print_table(
        ["student", "right", *lessons],
        [
            [r.student, total, *(signs(r, key) for key in lessons)]
            for r, total in zip(rows, totals, strict=True)
        ],
    )
    print("\n" + ", ".join(f"{sign} {WORDS[verdict] or 'not tried'}" for verdict, sign in SIGNS.items()))
    for row in rows:
        for marked in row.marks.values():
            if marked.verdict in ("written", "unsure"):
                print(f"\n{row.student}, {marked.title}:\n{marked.note or marked.given}")
    tell("These marks are for practice: a student can read the answers from the page.")


def _write_table(rows: list[Row], questions: dict[Question, str], path: str) -> None:
    from torusflow.formats.files import save
    from torusflow.formats.tables.delimited import delimited_bytes
    from torusflow.teaching.homework import WORDS

    lines: list[list[object]] = [["Student", "File", "Right", "Of these after the worked answer"]]
    lines[0] += [heading for title in questions.values() for heading in (title, f"{title} (answer)")]
    for row in rows:
        line: list[object] = [
            row.student,
            row.file,
            row.count("right") + row.count("helped"),
            row.count("helped"),
        ]
        for marked in map(row.marks.get, questions):
            line += [WORDS[marked.verdict], marked.given] if marked else ["", ""]
        lines.append(line)
    save(delimited_bytes(lines), path)
    tell(f"Wrote {plural(len(rows), 'student')} to {path}.")


def _write_drawings(rows: list[Row], folder: Path) -> None:
    from torusflow.formats.files import write

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Can't make the folder {folder}: {error.strerror}. Check the path.") from None
    count = 0
    for number, row in enumerate(rows, 1):
        for marked in row.marks.values():
            if marked.drawing:
                name = re.sub(r"\W+", "-", f"{number} {row.student[:20]} {marked.lesson} {marked.step}")
                write(marked.drawing, folder / f"{name}.json")
                count += 1
    tell(f"Wrote {plural(count, 'drawing')} to {folder}.")
