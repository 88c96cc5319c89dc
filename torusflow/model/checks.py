"""Checks of single values."""

import math
from numbers import Integral, Rational, Real

from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_LABEL_LENGTH, MAX_MAGNITUDE
from torusflow.model.text import quoted


def finite(value: object, what: str) -> float:
    """`value` as a float, or an error that begins with `what`."""
    if type(value) is float and abs(value) <= MAX_MAGNITUDE:
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} is {quoted(value)}. Give a number.")
    if not isinstance(value, Rational) and not math.isfinite(value):
        raise InputError(f"{what} is {'NaN' if math.isnan(value) else value}. Give a finite number.")
    if value < -MAX_MAGNITUDE or not value <= MAX_MAGNITUDE:
        raise LimitError(f"{what} is beyond ±{MAX_MAGNITUDE:g}. Use a larger unit.")
    return float(value)


def whole(value: object, what: str, least: int | None = None) -> int:
    """`value` as an int, or an error that begins with `what`."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
    elif (real := finite(value, what)).is_integer():
        number = int(real)
    else:
        raise InputError(f"{what} is {quoted(value)}. Give a whole number.")
    if least is not None and number < least:
        raise InputError(f"{what} is {quoted(number)}. Give {least} or more.")
    return number


def label(value: object, what: str, *, may_be_empty: bool = False) -> str:
    """An id or a name as text. Whole numbers are welcome, as people number their nodes."""
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise InputError(f"{what} is {quoted(value)}. Give text or a whole number.")
    text = value if isinstance(value, str) else quoted(value, MAX_LABEL_LENGTH)
    if not text.strip() and not may_be_empty:
        raise InputError(f"{what} is empty. Give it a name.")
    if len(text) > MAX_LABEL_LENGTH:
        raise LimitError(f"{what}, {quoted(text)}, is over {MAX_LABEL_LENGTH} characters. Shorten it.")
    if not text.isprintable() and any(c < " " or "\ud800" <= c <= "\udfff" for c in text):
        raise InputError(f"{what}, {quoted(text)}, holds a control character. Remove it.")
    return text
