"""The lessons on offer: those that come with torusflow, then a teacher's. An edit shows at once."""

from functools import lru_cache
from pathlib import Path

from torusflow import settings
from torusflow.lessons.folder import BUILT_IN, files_in, stamps_in
from torusflow.model.errors import InputError
from torusflow.model.text import quoted
from torusflow.teaching.blocks import LessonError
from torusflow.teaching.lesson import Lesson, key_of, read_lesson


def files(folder: Path | None = None) -> list[Path]:
    """A teacher's lesson takes the place of a built-in one with its key. `folder` overrides the host's."""
    folder = folder or settings.lessons()
    own = files_in(folder) if folder else []
    replaced = {key_of(path) for path in own}
    return own + [path for path in files_in(BUILT_IN) if key_of(path) not in replaced]


def load(path: Path) -> Lesson:
    if path.parent == BUILT_IN:
        return _read(path, ())
    first = next((other for other in files_in(path.parent) if key_of(other) == key_of(path)), path)
    if first != path:
        raise LessonError(path, 1, f"{first.name} has the same key, {key_of(path)}. Rename one of them.")
    # A scene may read any file beside the lesson.
    return _read(path, stamps_in(path.parent))


@lru_cache(maxsize=256)
def _read(path: Path, stamps: tuple[object, ...]) -> Lesson:
    return read_lesson(path)


def find(key: str, folder: Path | None = None) -> Lesson:
    for path in files(folder):
        if key_of(path) == key:
            return load(path)
    raise InputError(f"There is no lesson {quoted(key)} here. Choose one from the list.")
