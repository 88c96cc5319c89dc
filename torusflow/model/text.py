"""Numbers and names as they appear in messages."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from torusflow.model.errors import InputError

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"


def quoted(value: object, width: int = 60) -> str:
    """A user's value for a message: quoted if it is text, and never long."""
    huge = isinstance(value, int) and value.bit_length() > 200
    text = "a huge number" if huge else repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def listed(names: Iterable[str], most: int = 5) -> str:
    """Join names, and count those that don't fit.

    >>> listed("abcd", most=2)
    'a, b and 2 more'
    """
    items = list(names)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def count_text(count: int) -> str:
    """A count in full, or rounded once it is too long to read.

    >>> count_text(3**20), count_text(3**100)
    ('3,486,784,401', '5.15e47')
    """
    if count < 10**24:
        return f"{count:,}"
    exponent, fraction = divmod(math.log10(count), 1)
    return f"{min(10**fraction, 9.99):.2f}e{int(exponent)}"


def plural(count: int, noun: str) -> str:
    """A count with its noun.

    >>> plural(1, "edge"), plural(2, "edge")
    ('1 edge', '2 edges')
    """
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def inward(low: float, high: float, digits: int = 4) -> tuple[str, str]:
    """The ends of a range, rounded towards each other so that typing either lands inside.

    A range that is too narrow for that gets more digits.

    >>> inward(0.94655, 4.113328), inward(1.00001, 1.00004)
    (('0.9466', '4.113'), ('1.00001', '1.00004'))
    """
    for more in range(digits, 13):
        ends = ((low, ROUND_CEILING), (high, ROUND_FLOOR))
        first, last = (float(Context(more, way).create_decimal(f"{end:.11g}")) for end, way in ends)
        if first <= last:
            break
    return f"{first:.12g}", f"{last:.12g}"


def angle_text(radians: float) -> str:
    """An angle in both units.

    >>> angle_text(math.pi / 2)
    '1.5708 rad (90°)'
    """
    return f"{radians:.6g} rad ({math.degrees(radians):.5g}°)"


def winding_text(winding: Iterable[int]) -> str:
    """A winding vector; a long one names only the cycles that wind.

    >>> winding_text([1]), winding_text([0, -1]), winding_text([0] * 10 + [-1])
    ('+1', '(0, −1)', '−1 on σ11')
    """
    numbers = [f"{u:+d}".replace("-", "−") if u else "0" for u in winding]
    if len(numbers) <= 1:
        return numbers[0] if numbers else "0"
    if len(numbers) <= 6:
        return f"({', '.join(numbers)})"
    return listed((f"{u} on σ{i + 1}" for i, u in enumerate(numbers) if u != "0"), 4) or "all 0"


def parse_angle(text: str) -> float:
    """Radians from forms such as 1.5, 80deg, pi/2 or 2pi/5.

    >>> parse_angle("90deg") == parse_angle("pi/2")
    True
    """
    compact = text.lower().replace(" ", "").replace("π", "pi")
    if match := re.fullmatch(rf"(-?{_NUMBER})(deg|°|rad)?", compact):
        return math.radians(float(match[1])) if match[2] in ("deg", "°") else float(match[1])
    match = re.fullmatch(rf"(-?)(?:({_NUMBER})\*?)?pi(?:/({_NUMBER}))?", compact)
    if match and float(match[3] or 1):
        return float(match[1] + (match[2] or "1")) * math.pi / float(match[3] or 1)
    raise InputError(f"The angle {quoted(text)} can't be read. Write radians (1.5), 80deg or pi/2.")


def parse_fraction(text: str, what: str) -> float:
    """A number, which may be written as a fraction.

    >>> parse_fraction("-1/4", "--flux")
    -0.25
    """
    match = re.fullmatch(rf"([+-]?{_NUMBER})(?:/({_NUMBER}))?", text.lower().replace(" ", ""))
    if not match or not float(match[2] or 1):
        raise InputError(f"{what} is {quoted(text)}. Give a number, such as 0.25 or 1/3.")
    return float(match[1]) / float(match[2] or 1)
