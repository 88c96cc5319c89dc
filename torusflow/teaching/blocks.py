"""A block of TOML in a lesson file, read key by key so that an error can name its line."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError
from torusflow.model.text import quoted

KINDS = {str: "text in quotes", bool: "true or false", list: "a list in brackets", dict: "a table in braces"}
# Stands for the file of a lesson that is being written in the browser. No file may have such a key.
DRAFT = Path("_draft.md")


class LessonError(InputError):
    """A lesson file can't be used. The message begins with its name and the line."""

    def __init__(self, path: Path, line: int, problem: str) -> None:
        super().__init__(f"{path.name}, line {line}: {problem}")
        self.line, self.problem = line, problem


def unknown(what: str, given: object, known: Collection[str]) -> str:
    close = get_close_matches(str(given), list(known), n=1)
    advice = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(known)}."
    return f"There is no {what} {quoted(given)}. {advice}"


@dataclass(frozen=True)
class Block:
    """A table, with the lines that hold it. `line` is the number of the line above them."""

    path: Path
    line: int
    lines: list[str]
    data: dict[str, Any]

    @classmethod
    def parse(cls, path: Path, line: int, text: str) -> "Block":
        try:
            return cls(path, line, text.split("\n"), tomllib.loads(text))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            place = re.search(r"at line (\d+)", str(error))
            problem = str(error).split(" (at ")[0]
            advice = "Write a `key = value` on each line, with text in quotes."
            offset = int(place[1]) if place else text.count("\n")
            raise LessonError(path, line + offset, f"This is not TOML: {problem}. {advice}") from None

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def error(self, key: str, problem: str) -> LessonError:
        """An error at the line of a key, or at the top of the block if it has none."""
        pattern = re.compile(rf"[\s\[]*{re.escape(key)}\s*[=.\]]")
        offset = next((i for i, text in enumerate(self.lines, 1) if key and pattern.match(text)), 0)
        return LessonError(self.path, self.line + offset, problem)

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Blame this key for any bad input meanwhile."""
        try:
            yield
        except LessonError:
            raise
        except InputError as error:
            raise self.error(key, str(error)) from None

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise self.error(key, unknown("key", key, keys))

    def one_of(self, *keys: str) -> str:
        given = [key for key in self.data if key in keys]
        if len(given) != 1:
            raise self.error(given[-1] if given else "", f"Give exactly one of: {', '.join(keys)}.")
        return given[0]

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        """A value of this type. Without a default, the key must be there."""
        value = self.data.get(key, default)
        if value is None:
            raise self.error("", f"This block needs a line `{key} = …`.")
        if not isinstance(value, kind):
            raise self.error(key, f"{key} is {quoted(value)}. Give {KINDS[kind]}.")
        return value

    def number(self, key: str) -> float:
        with self.at(key):
            return finite(self.data[key], key)

    def numbers(self, key: str) -> list[float]:
        with self.at(key):
            return [finite(value, f"An entry of {key}") for value in self.get(key, list)]

    def integers(self, key: str) -> list[int]:
        with self.at(key):
            return [whole(value, f"An entry of {key}") for value in self.get(key, list)]

    def names(self, key: str, what: str, known: Collection[str], default: list[str]) -> list[str]:
        names = self.get(key, list, default)
        for name in names:
            if not isinstance(name, str) or name not in known:
                raise self.error(key, unknown(what, name, known))
        return list(names)

    def tables(self, key: str) -> list["Block"]:
        """The tables under the headers [[key]]."""
        tables = self.data[key]
        if not (isinstance(tables, list) and tables and all(isinstance(table, dict) for table in tables)):
            raise self.error(key, f"Begin each {key} with a line [[{key}]].")
        heads = [i for i, text in enumerate(self.lines, 1) if re.match(rf"\s*\[\[\s*{key}\s*\]\]", text)]
        heads = heads if len(heads) == len(tables) else [0] * len(tables)
        return [
            Block(self.path, self.line + head, self.lines[head:], table)
            for head, table in zip(heads, tables, strict=True)
        ]
