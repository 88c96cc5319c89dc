"""The lessons that a site carries."""

import re
from pathlib import Path

from torusflow.lessons.folder import files_in
from torusflow.model.errors import InputError
from torusflow.teaching import catalog
from torusflow.teaching.lesson import Lesson


def checked_lessons() -> list[Lesson]:
    """A broken lesson stops the build, as its author won't see the site's students meet it."""
    return [catalog.load(path) for path in catalog.files()]


def own_files(folder: Path) -> dict[str, bytes]:
    """A teacher's lessons and the files that they name. The folder's other files stay private."""
    lessons = {path.name: path.read_bytes() for path in files_in(folder)}
    if not lessons:
        raise InputError(f"There is no lesson in {folder}. Give --lessons a folder that holds .md files.")
    text = b"\n".join(lessons.values())

    named = (path for path in sorted(folder.iterdir()) if path.is_file() and _is_named(path.name, text))
    return lessons | {path.name: path.read_bytes() for path in named}


def _is_named(name: str, lessons: bytes) -> bool:
    return re.search(rb"""file\s*=\s*["'](\./)?%s["']""" % re.escape(name.encode()), lessons) is not None
