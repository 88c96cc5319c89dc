"""Keeps a drawing's labels apart."""

from collections.abc import Iterable

import numpy as np

# A letter's width and a line's height, in units of the font's size.
LETTER, LINE = 0.62, 1.2
# Plotly's text positions round a marker, with the direction of each.
SIDES = {
    "middle right": 1,
    "top center": 1j,
    "middle left": -1,
    "bottom center": -1j,
    "top right": 1 + 1j,
    "top left": -1 + 1j,
    "bottom right": 1 - 1j,
    "bottom left": -1 - 1j,
    "middle center": 0,
}


class LabelSpace:
    """What is taken of a picture that has `pixels` to each of its units."""

    def __init__(self, pixels: float) -> None:
        self._pixels = pixels
        self._boxes = np.zeros((0, 4))

    def take(self, points: Iterable[complex], size: float) -> None:
        """Round marks of this size."""
        rows = [(p.real * self._pixels, p.imag * self._pixels, 0.42 * size, 0.42 * size) for p in points]
        self._boxes = np.vstack([self._boxes, np.reshape(rows, (-1, 4))])

    def place(
        self, text: str, font: float, point: complex, marker: float, sides: Iterable[str]
    ) -> str | None:
        """The first of these sides of a marker at which the text is free. It is then taken."""
        half = np.array([LETTER * len(text), LINE]) * font / 2
        for side in sides:
            way = np.array([complex(SIDES[side]).real, complex(SIDES[side]).imag])
            # Plotly leaves this much between a marker's middle and its text.
            middle = self._pixels * np.array([point.real, point.imag]) + way * (marker / 1.6 + 1 + half)
            if not (np.abs(self._boxes[:, :2] - middle) < self._boxes[:, 2:] + half).all(axis=1).any():
                self._boxes = np.vstack([self._boxes, [*middle, *half]])
                return side
        return None


def sides_facing(direction: complex) -> list[str]:
    """The sides round a marker, the nearest to this direction first."""
    outer = [side for side, way in SIDES.items() if way]
    return sorted(outer, key=lambda side: round(abs(np.angle(SIDES[side] * np.conj(direction))), 6))
