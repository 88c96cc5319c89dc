"""Following a case file's statements to its final tables."""

import re

import numpy as np

from torusflow.formats.grids.matpower.arithmetic import NUMBERS, Cell, Columns, Parser, scalar
from torusflow.formats.grids.matpower.statements import Statement, line_breaks, statements
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_EDGES, MAX_MATLAB_COLUMNS, MAX_MATLAB_SCALINGS, MAX_NODES
from torusflow.model.network import Network
from torusflow.model.text import listed, quoted
from torusflow.power.case_columns import CONSTANTS, INDEX_FUNCTIONS, USED, column_name, used_columns
from torusflow.power.case_tables import case_grid
from torusflow.power.grid import Grid
from torusflow.power.own_solution import checked_grid_network

_NAME = re.compile(r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*")
_ASSIGNMENT = re.compile(r"(?<![=<>~!])=(?!=)")
_ROW = re.compile(r"[^;\s][^;\n]*")
_OPENERS = {"if", "for", "parfor", "while", "switch", "try"}
_CLOSERS = {"end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction"}
_BRANCHES = {"else", "elseif", "case", "otherwise", "catch"}
_HARMLESS = {"define_constants", "clc", "format", "disp", "fprintf", "warning"}
_RUNS_CODE = {"eval", "evalc", "evalin", "assignin", "load", "run", "source"}
_SAVE_PLAIN = "Save the case as plain tables with MATPOWER's savecase."


def read_matpower(source: str) -> Network:
    """The lossless network of a case file's text."""
    return checked_grid_network(matpower_grid(source))


def matpower_grid(source: str) -> Grid:
    case = _Case()
    for statement in statements(source):
        if not case.follow(statement):
            break
    return case.grid()


class _Case:
    def __init__(self) -> None:
        self.name = ""
        self.struct: str | None = None  # "mpc" in version 2, "" in version 1, None until it is known.
        self.scalars = NUMBERS | CONSTANTS
        self.tables: dict[str, Floats] = {}
        # For each open if or loop: whether its statements run, or None if that can't be told.
        self.blocks: list[bool | None] = []
        self.notes: list[str] = []
        self.skipped: list[str] = []
        self.cells: list[str] = []
        self.scalings = 0
        self.bus_names: tuple[str, ...] = ()

    def follow(self, statement: Statement) -> bool:
        """Take in one statement. False once the case's function has ended."""
        line, text, _ = statement
        word = found[0] if (found := _NAME.match(text)) else ""
        if word == "function":
            return self._header(text)
        # MATLAB needs no comma between `if x` and the statement that it guards.
        if word in _OPENERS | _BRANCHES and len(_ASSIGNMENT.findall(text)) > word.endswith("for"):
            raise _refusal(statement, "it is in a loop or a condition")
        if word in _OPENERS:
            self.blocks.append(self._condition(text[2:]) if word == "if" else None)
        elif word in _CLOSERS:
            del self.blocks[-1:]
        elif word in _BRANCHES and self.blocks:
            self.blocks[-1] = not self.blocks[-1] if text == "else" and self.blocks[-1] is not None else None
        elif False in self.blocks:
            pass
        elif word == "return":
            if None in self.blocks:
                raise _refusal(statement, "it depends on a condition")
            return False
        elif equals := _ASSIGNMENT.search(text):
            self._assign(statement, text[: equals.start()].strip(), equals.end())
        elif word in _RUNS_CODE or (self._table(word) and text != word):
            raise _refusal(statement, "it could change the tables")
        elif word not in _HARMLESS:
            self.skipped.append(f"{quoted(text, 30)} (line {line})")
        return True

    def _header(self, text: str) -> bool:
        if self.name or self.tables:
            return False
        outputs, equals, call = text.removeprefix("function").rpartition("=")
        self.name = found[0][:100] if (found := _NAME.search(call)) else ""
        if equals and (names := _NAME.findall(outputs)):
            self.struct = names[0] if len(names) == 1 else ""
        return True

    def _condition(self, text: str) -> bool | None:
        try:
            return bool(scalar(self._parser(text).value()))
        except InputError:
            return None

    def _parser(self, text: str) -> Parser:
        return Parser(text, self.scalars, self.tables)

    def _table(self, name: str) -> str | None:
        """Which of the case's tables a variable is, if any."""
        struct, _, field = name.rpartition(".")
        return field if field in USED and self.struct in (None, struct) else None

    def _assign(self, statement: Statement, left: str, start: int) -> None:
        right = statement.text[start:].strip()
        several = left.startswith("[")
        names = _NAME.findall(left)[: None if several else 1]
        for name in names:
            empty = right in ("struct", "struct()", "[]") and not self.tables
            if name == (self.struct or "mpc") and not empty:
                raise _refusal(statement, "it replaces the case")
            if self._table(name) and (several or None in self.blocks):
                raise _refusal(statement, "it is in a loop, a condition or a call")
        if several:
            for name in names:
                self.scalars.pop(name, None)
            outputs = INDEX_FUNCTIONS.get(right.removesuffix("()"), {})
            self.scalars.update(zip(re.findall(r"[\w~]+", left), outputs.values(), strict=False))
        elif not names:
            raise _refusal(statement, "nothing stands before the =")
        elif left == f"{self.struct or 'mpc'}.bus_name":
            self.bus_names = statement.strings
        elif not self._table(names[0]):
            self._set_scalar(names[0], right if left == names[0] and None not in self.blocks else "")
        elif left == names[0]:
            self.struct = left.rpartition(".")[0]
            self.tables[left] = self._matrix(statement, left, start)
        else:
            try:
                self._edit(statement.line, names[0], left, right)
            except InputError as error:
                raise _refusal(statement, str(error)) from None

    def _set_scalar(self, name: str, text: str) -> None:
        try:
            self.scalars[name] = scalar(self._parser(text.removeprefix("[").removesuffix("]")).value())
        except InputError:
            # Names, costs and the like. It is an error only if a table comes to depend on it.
            self.scalars.pop(name, None)

    def _matrix(self, statement: Statement, name: str, start: int) -> Floats:
        text, kind = statement.text, name.rpartition(".")[2]
        opening = text.find("[", start)
        if opening < 0 or text[start:opening].strip() or not text.endswith("]"):
            raise _refusal(statement, "it is no plain table of numbers")
        most = MAX_NODES if kind == "bus" else MAX_EDGES
        found = []
        for row in _ROW.finditer(text, opening + 1, len(text) - 1):
            found.append(row)
            if len(found) > most:
                raise LimitError(f"The {kind} table has over {most:,} rows, the limit. Use a part of it.")
        rows: list[list[float]] = []
        for row in found:
            try:
                rows.append(self._row(row[0], len(rows[0]) if rows else None))
            except InputError as error:
                line = statement.line + line_breaks(text[: row.start()])
                raise InputError(f"Line {line}, in the {kind} table: {error}. Mend that row.") from None
        return np.array(rows, dtype=float) if rows else np.empty((0, MAX_MATLAB_COLUMNS))

    def _row(self, text: str, width: int | None) -> list[float]:
        words = text.replace(",", " ").split(maxsplit=MAX_MATLAB_COLUMNS)
        try:
            cells = [float(word) for word in words]
        except ValueError:
            cells = self._parser(text).row()
        if len(cells) > MAX_MATLAB_COLUMNS:
            raise InputError(f"the row has over {MAX_MATLAB_COLUMNS} values")
        if width is not None and len(cells) != width:
            raise InputError(f"the row has {len(cells)} values, but the first has {width}")
        return cells

    def _edit(self, line: int, name: str, left: str, right: str) -> None:
        if name not in self.tables:
            raise InputError("the table is not defined yet")
        table, kind = self.tables[name], name.rpartition(".")[2]
        place, value = self._parser(left).target(), self._parser(right).value()
        if isinstance(place, Cell):
            table[place.row, place.column] = scalar(value)
            self.cells.append(
                f"{column_name(kind, place.column)} of {kind} row {place.row + 1} (line {line})"
            )
            return
        if not isinstance(value, Columns) or value.table != name or len(value.columns) != len(place.columns):
            raise InputError("it does not scale the columns that it sets")
        # Deriving QD from PD by a power factor is common, and can't change the network.
        if value.columns != place.columns and set(place.columns) & set(used_columns(kind)):
            raise InputError("it does not scale the columns that it sets")
        if not value.over:
            raise InputError("it divides by zero")
        self.scalings += 1
        if self.scalings > MAX_MATLAB_SCALINGS:
            raise InputError(f"the case has over {MAX_MATLAB_SCALINGS} scalings")
        with np.errstate(all="ignore"):
            table[:, place.columns] = table[:, value.columns] * value.times / value.over
        if value.columns == place.columns:
            how = f"multiplied by {value.times / value.over:.6g}"
            self.notes.append(
                f"Applied line {line}: {listed(column_name(kind, c) for c in place.columns)} of the {kind} "
                f"table {f'divided by {value.over:.6g}' if value.times == 1 else how}."
            )

    def grid(self) -> Grid:
        prefix = "mpc." if self.struct is None else f"{self.struct}." if self.struct else ""
        for kind in ("bus", "gen", "branch"):
            if prefix + kind not in self.tables:
                raise InputError(f"The case has no table {prefix}{kind}. Is it a whole MATPOWER case file?")
        if prefix + "baseMVA" not in self.scalars:
            raise InputError(f"The case sets {prefix}baseMVA to no number. Write {prefix}baseMVA = 100;")
        if self.cells:
            self.notes.append(f"Applied assignments to {listed(self.cells)}.")
        if self.skipped:
            self.notes.append(f"Did not run {listed(self.skipped)}.")
        tables = {name.removeprefix(prefix): table for name, table in self.tables.items()}
        return case_grid(tables, self.scalars[prefix + "baseMVA"], self.name, self.notes, self.bus_names)


def _refusal(statement: Statement, reason: str) -> InputError:
    shown = quoted(" ".join(statement.text[:200].split()), 80)
    return InputError(
        f"Line {statement.line}: {shown} can't be applied, as {reason}. Only scalings of whole columns and "
        f"assignments to single cells are read. {_SAVE_PLAIN}"
    )
