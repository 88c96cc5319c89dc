"""Cutting MATLAB source into statements, without its comments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_MATLAB_STATEMENTS

# Stands for a line break after `...`: white space to the parser, a line to the line count.
CONTINUED = "\v"

_INSIDE = re.compile(r"""[%#'"\[\](){}]|\.\.\.""")
_OUTSIDE = re.compile(r"""[%#'"\[\](){};,\n]|\.\.\.""")
_BLANK = re.compile(r"[\s;,]*")
_STRING = re.compile(r"""'(?>(?:[^'\n]|'')*)'|"(?>(?:[^"\n]|"")*)\"""")
_BLOCK_MARK = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_CLOSER = {"[": "]", "(": ")", "{": "}"}


class Statement(NamedTuple):
    line: int
    text: str
    strings: tuple[str, ...] = ()


def line_breaks(text: str) -> int:
    return text.count("\n") + text.count(CONTINUED)


def statements(source: str) -> Iterator[Statement]:
    """Each statement with the line on which it starts. Strings are empty in its text, and listed apart.

    >>> list(map(tuple, statements("a = 1; % note\\nb = {'50%', ...\\n 2}")))
    [(1, 'a = 1', ()), (2, "b = {'', \\x0b 2}", ('50%',))]
    """
    source = _without_block_comments(source.replace(CONTINUED, " ")) + "\n"
    position, line, count = 0, 1, 0
    while True:
        start = _BLANK.match(source, position).end()  # type: ignore[union-attr]
        if start == len(source):
            return
        line += source.count("\n", position, start)
        strings: list[str] = []
        text, position = _statement(source, start, line, strings)
        if text.strip():
            count += 1
            if count > MAX_MATLAB_STATEMENTS:
                raise LimitError(
                    f"The case has over {MAX_MATLAB_STATEMENTS:,} statements. "
                    "Save it as plain tables with MATPOWER's savecase."
                )
            yield Statement(line, text.rstrip(), tuple(strings))
        line += source.count("\n", start, position)


def _statement(source: str, start: int, line: int, strings: list[str]) -> tuple[str, int]:
    """The statement that begins at `start`, and the position after it. Its strings are added to `strings`."""
    pieces: list[str] = []
    closers: list[str] = []
    position = start
    while found := (_INSIDE if closers else _OUTSIDE).search(source, position):
        mark, at = found[0], found.start()
        pieces.append(source[position:at])
        position = found.end()
        if mark in ";,\n":
            return "".join(pieces), position
        if mark in "%#":
            position = source.index("\n", at)
        elif mark == "...":
            position = source.index("\n", at) + 1
            pieces.append(CONTINUED)
        elif mark in "'\"":
            transposes = (
                mark == "'" and at > start and (source[at - 1].isalnum() or source[at - 1] in "_.)]}'")
            )
            string = None if transposes else _STRING.match(source, at)
            pieces.append("''" if string else mark)
            if string:
                strings.append(string[0][1:-1].replace(mark * 2, mark))
                position = string.end()
        else:
            pieces.append(mark)
            if mark in _CLOSER:
                closers.append(_CLOSER[mark])
            elif not closers or closers.pop() != mark:
                where = line + source.count("\n", start, at)
                raise InputError(f"Line {where}: this {mark} closes nothing. Check the brackets.")
    if closers:
        raise InputError(f"Line {line}: the closing {closers[0]} is missing. Is the file cut short?")
    return "".join(pieces), len(source)


def _without_block_comments(source: str) -> str:
    """Blank out what lies between lines of %{ and %}, which may nest."""
    if "%{" not in source and "#{" not in source:
        return source
    pieces, position, depth = [], 0, 0
    for mark in _BLOCK_MARK.finditer(source):
        skipped = source[position : mark.start()]
        pieces.append("\n" * skipped.count("\n") if depth else skipped)
        depth = depth + 1 if mark[1] == "{" else max(depth - 1, 0)
        position = mark.end()
    return "".join(pieces) + ("" if depth else source[position:])
