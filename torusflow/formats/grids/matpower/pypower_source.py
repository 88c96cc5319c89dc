"""A PYPOWER case file. Its syntax tree is read, and nothing of it is run."""

import ast
import operator
import re
import warnings
from typing import Any

import numpy as np

from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_PYTHON_MARKS
from torusflow.model.text import quoted
from torusflow.power.case_tables import TABLES, named_grid
from torusflow.power.grid import Grid

_NUMBERS = {"inf": np.inf, "Inf": np.inf, "nan": np.nan, "NaN": np.nan, "pi": np.pi}
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_WAY_OUT = "Run it yourself, and save the case with PYPOWER's savecase or as a .mat file."


def is_pypower(text: str) -> bool:
    return bool(re.search(r"""\[['"]baseMVA['"]\]\s*=|['"]baseMVA['"]\s*:.*\barray\(""", text[:50_000], re.S))


def pypower_source_grid(text: str) -> Grid:
    # A syntax tree takes hundreds of bytes for each value.
    if sum(map(text.count, ",+-*/\n;.([")) > MAX_PYTHON_MARKS:
        raise LimitError("The Python file is too large to parse. Save the case as a .mat file.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Such as for a backslash in a docstring.
            body = ast.parse(text).body
    except SyntaxError as error:
        raise InputError(f"Line {error.lineno} is no valid Python: {error.msg}. Mend it there.") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"The Python file can't be parsed. {_WAY_OUT}") from None
    functions = [node for node in body if isinstance(node, ast.FunctionDef) and "baseMVA" in _words(node)]
    if len(functions) > 1:
        raise InputError("The Python file defines several cases. Keep one of them in it.")
    fields: dict[str, Any] = {}
    for statement in functions[0].body if functions else body:
        try:
            if not _follow(statement, fields):
                break
        except (ArithmeticError, TypeError, ValueError, RecursionError):
            shown = quoted(text.split("\n")[statement.lineno - 1].strip())
            raise InputError(
                f"Line {statement.lineno}: {shown} can't be applied, as the file is parsed and never run. "
                f"Only plain tables of numbers are read. {_WAY_OUT}"
            ) from None
    return named_grid(fields, functions[0].name[:100] if functions else "")


def _words(node: ast.AST) -> set[Any]:
    return {getattr(part, "id", None) or getattr(part, "value", None) for part in ast.walk(node)}


def _follow(statement: ast.stmt, fields: dict[str, Any]) -> bool:
    """Take in one statement; False at the return. Whatever could change the case unseen is a ValueError."""
    match statement:
        case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Expr(ast.Constant()):
            pass
        case ast.Assign([ast.Name()], ast.Dict(keys, values)) | ast.Return(ast.Dict(keys, values)):
            for key, value in zip(keys, values, strict=True):
                if not isinstance(key, ast.Constant):
                    raise ValueError
                _set(fields, key.value, value)
        case ast.Assign([ast.Subscript(ast.Name(), ast.Constant(name)) | ast.Name(name)], value):
            _set(fields, name, value)
        case ast.Return(ast.Name() | ast.Tuple()):
            pass
        case _:
            raise ValueError
    return not isinstance(statement, ast.Return)


def _set(fields: dict[str, Any], name: Any, node: ast.expr) -> None:
    if isinstance(node, ast.Name) and node.id in fields:
        fields[name] = fields[node.id]
    else:
        value = _value(node)
        fields[name] = np.array(value, dtype=float) if name in TABLES else value


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value):
            return float(value) if isinstance(value, int) else value
        case ast.List(items) | ast.Tuple(items):
            return [_value(item) for item in items]
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return float(_value(operand)) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, kind, right) if type(kind) in _OPERATORS:
            return _OPERATORS[type(kind)](float(_value(left)), float(_value(right)))
        case ast.Name(name) | ast.Attribute(ast.Name(), name) if name in _NUMBERS:
            return _NUMBERS[name]
        case ast.Call(ast.Name("array") | ast.Attribute(ast.Name(), "array"), [table, *_]):
            return _value(table)
        case ast.Call(ast.Name("float"), [ast.Constant(value)]):
            return float(value)  # type: ignore[arg-type]
    raise ValueError
