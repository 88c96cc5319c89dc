"""Numbers and names as they appear in messages."""

import math
from collections.abc import Iterable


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
