"""The little of MATLAB's arithmetic that case files use."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_MATLAB_EXPRESSION, MAX_NESTING
from torusflow.model.text import quoted

FUNCTIONS: dict[str, Callable[[float], float]] = {"abs": abs} | {
    name: getattr(math, name)
    for name in ("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "log10")
}
NUMBERS = {"pi": math.pi, "Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan}

_TOKEN = re.compile(
    r"(\s*)((?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*|\.[*/^]|\S)"
)


@dataclass(frozen=True)
class Cell:
    table: str
    row: int
    column: int


@dataclass(frozen=True)
class Columns:
    """Whole columns of a table, times one number and over another."""

    table: str
    columns: tuple[int, ...]
    times: float = 1.0
    over: float = 1.0


class Parser:
    """Reads one piece of text, given the scalar variables and tables known so far."""

    def __init__(self, text: str, scalars: Mapping[str, float], tables: Mapping[str, Floats]) -> None:
        if len(text) > MAX_MATLAB_EXPRESSION:
            raise InputError(f"the expression is over {MAX_MATLAB_EXPRESSION:,} characters long")
        found = _TOKEN.findall(text.strip())
        self._tokens = [token for _, token in found] + ["", ""]
        self._spaced = [bool(space) for space, _ in found] + [False, False]
        self._scalars, self._tables = scalars, tables
        self._at = self._depth = 0
        self._in_row = False
        self._last: list[int] = []  # What `end` stands for inside an index.

    def value(self) -> float | Columns:
        """The whole text as one expression.

        >>> Parser("-2^2 + 135/sqrt(9)", {}, {}).value()
        41.0
        """
        result = self._sum()
        self._expect("")
        return result

    def row(self, closer: str = "") -> list[float]:
        """The cells of a matrix row, where spaces matter.

        >>> Parser("1 -2, 3 - 1 50/4", {}, {}).row()
        [1.0, -2.0, 2.0, 12.5]
        """
        outer, self._in_row = self._in_row, True
        cells = []
        while not self._take(closer):
            cells.append(scalar(self._sum()))
            if not (self._take(",") or self._spaced[self._at] or self._tokens[self._at] == closer):
                raise self._unexpected()
        self._in_row = outer
        return cells

    def target(self) -> Cell | Columns:
        """The whole text as the left side of an assignment to a table."""
        if self._tokens[0] not in self._tables:
            raise self._unexpected()
        self._at += 1
        place = self._place(self._tokens[0])
        self._expect("")
        return place

    def _take(self, *tokens: str) -> str | None:
        token = self._tokens[self._at]
        if token not in tokens:
            return None
        self._at += bool(token)
        return token or "end of text"

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected()

    def _unexpected(self) -> InputError:
        token = self._tokens[self._at]
        return InputError(f"{quoted(token)} is not expected there" if token else "it ends too early")

    def _sum(self) -> float | Columns:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise InputError("its brackets are nested too deeply")
        left = self._product()
        while not self._starts_cell() and (sign := self._take("+", "-")):
            left = _apply(operator.add if sign == "+" else operator.sub, left, self._product())
        self._depth -= 1
        return left

    def _starts_cell(self) -> bool:
        return self._in_row and self._spaced[self._at] and not self._spaced[self._at + 1]

    def _product(self) -> float | Columns:
        left = self._signed(self._power)
        while sign := self._take("*", ".*", "/", "./"):
            right = self._signed(self._power)
            if sign.endswith("*"):
                left = _times(right, scalar(left)) if isinstance(right, Columns) else _times(left, right)
            elif isinstance(left, Columns):
                left = replace(left, over=left.over * scalar(right))
            else:
                left = _apply(operator.truediv, left, right)
        return left

    def _signed(self, operand: Callable[[], float | Columns]) -> float | Columns:
        factor = 1.0
        while sign := self._take("+", "-"):
            factor *= -1 if sign == "-" else 1
        return _times(operand(), factor)

    def _power(self) -> float | Columns:
        left = self._atom()
        while self._take("^", ".^"):
            left = _apply(math.pow, left, self._signed(self._atom))
        return left

    def _atom(self) -> float | Columns:
        token = self._tokens[self._at]
        if token == "(":
            return self._bracketed()
        if not re.match(r"[A-Za-z]|\.?[0-9]", token):
            raise self._unexpected()
        self._at += 1
        if not token[0].isalpha():
            return float(token.lower().replace("d", "e"))
        if token == "end" and self._last:
            return float(self._last[-1])
        if token in self._tables:
            place = self._place(token)
            if isinstance(place, Cell):
                return float(self._tables[token][place.row, place.column])
            return place
        if token in self._scalars:
            return self._scalars[token]
        if token in FUNCTIONS:
            return _apply(FUNCTIONS[token], self._bracketed())
        raise InputError(f"the value of {quoted(token)} is not known")

    def _bracketed(self) -> float | Columns:
        self._expect("(")
        outer, self._in_row = self._in_row, False
        value = self._sum()
        self._in_row = outer
        self._expect(")")
        return value

    def _place(self, table: str) -> Cell | Columns:
        """Read (row, column) or (:, columns) after a table's name."""
        height, width = self._tables[table].shape
        self._expect("(")
        outer, self._in_row = self._in_row, False
        rows = None if self._take(":") else self._indices(height, "row")
        self._expect(",")
        columns = self._indices(width, "column")
        self._in_row = outer
        self._expect(")")
        if rows is None:
            return Columns(table, columns)
        if len(rows) != 1 or len(columns) != 1:
            raise InputError("it picks neither one cell nor whole columns")
        return Cell(table, rows[0], columns[0])

    def _indices(self, size: int, noun: str) -> tuple[int, ...]:
        self._last.append(size)
        listed = self._take("[")
        numbers = self.row("]") if listed else [scalar(self._sum())]
        if not listed and self._take(":"):
            numbers.append(scalar(self._sum()))
            listed = ":"
        self._last.pop()
        for number in numbers:
            if not (number.is_integer() and 1 <= number <= size):
                raise InputError(f"the table has no {noun} {number:g}")
        indices = [int(number) - 1 for number in numbers]
        return tuple(range(indices[0], indices[1] + 1) if listed == ":" else indices)


def scalar(value: float | Columns) -> float:
    if isinstance(value, Columns):
        raise InputError("a column can only be multiplied or divided by a number")
    return value


def _times(value: float | Columns, factor: float) -> float | Columns:
    return replace(value, times=value.times * factor) if isinstance(value, Columns) else value * factor


def _apply(function: Callable[..., float], *values: float | Columns) -> float:
    numbers = [scalar(value) for value in values]
    try:
        return float(function(*numbers))
    except (ArithmeticError, ValueError):
        raise InputError("it has no finite real value") from None
