"""`torusflow lessons`: check lesson files, and print their answers."""

import argparse
from pathlib import Path
from typing import Any

from torusflow.commands.common import BAD_INPUT, COMPLETE, tell
from torusflow.model.errors import InputError


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("lessons", help="check a folder of lessons and print the answers")
    parser.add_argument("folder", nargs="?", metavar="FOLDER", help="default: the built-in lessons")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from torusflow.teaching import catalog

    folder = Path(arguments.folder or catalog.BUILT_IN)
    paths = catalog.files_in(folder)
    if not paths:
        raise InputError(f"There is no lesson in {folder}. Name a folder that holds .md files.")
    tell(f"Lessons in {folder}")
    status = COMPLETE
    for path in paths:
        try:
            print(_answers(path))
        except InputError as error:
            tell(f"torusflow: {error}")
            status = BAD_INPUT
    return status


def _answers(path: Path) -> str:
    from torusflow.teaching import catalog
    from torusflow.teaching.marking import answer_text

    lesson = catalog.load(path)
    lines = [f"{lesson.title} (/learn?lesson={lesson.key})"]
    lines += [f"  {n}. {step.title}: {answer_text(step)}" for n, step in enumerate(lesson.steps, 1)]
    return "\n".join(lines)
