"""Drawing positions from a map's coordinates. Nothing is fetched: a position is only a projection."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

from torusflow.model.errors import InputError

Coordinates = Sequence[float | None]
Positions = tuple[list[float | None], list[float | None]]

# The room for each node, as in a computed layout, and the distance between nodes that share a place.
SPACING, APART = 130.0, 45.0


def map_positions(latitudes: Coordinates, longitudes: Coordinates) -> Positions:
    """The x and y of each place, north up, in an equirectangular projection about their middle.

    >>> map_positions([60, 61, None], [179, -179, None])
    ([0.0, 181.1, None], [183.8, 0.0, None])
    """
    places = _known(longitudes, latitudes)
    for place in places.values():
        if abs(place.imag) > 90 or abs(place.real) > 360:
            raise InputError(
                f"Latitude {place.imag:g} and longitude {place.real:g} are no place on Earth. "
                "Give degrees, or check that the two are not swapped."
            )
    middle = math.degrees(cmath.phase(sum(cmath.exp(1j * math.radians(z.real)) for z in places.values())))
    squeeze = math.cos(math.radians(sum(z.imag for z in places.values()) / max(len(places), 1)))
    flat = {i: complex(((z.real - middle + 180) % 360) * squeeze, z.imag) for i, z in places.items()}
    return _fitted(flat, len(latitudes))


def plane_positions(eastings: Coordinates, northings: Coordinates) -> Positions:
    """The same for coordinates in a plane, whose y points up."""
    return _fitted(_known(eastings, northings), len(eastings))


def _known(xs: Coordinates, ys: Coordinates) -> dict[int, complex]:
    pairs = enumerate(zip(xs, ys, strict=True))
    return {
        i: complex(x, y) for i, (x, y) in pairs if x is not None and y is not None and math.isfinite(x + y)
    }


def _fitted(places: dict[int, complex], count: int) -> Positions:
    xs: list[float | None] = [None] * count
    ys: list[float | None] = [None] * count
    if len(set(places.values())) < 2:  # Tools fill in (0, 0) where they know no place.
        return xs, ys
    left, top = min(z.real for z in places.values()), max(z.imag for z in places.values())
    span = max(max(z.real - left, top - z.imag) for z in places.values())
    scale = SPACING * math.sqrt(len(places)) / span
    together = defaultdict(list)
    for i, z in places.items():
        together[complex(round((z.real - left) * scale, 1), round((top - z.imag) * scale, 1))].append(i)
    for centre, members in together.items():
        # The buses of one substation stand in a small ring.
        radius = APART / 2 / math.sin(math.pi / len(members)) if len(members) > 1 else 0.0
        for turn, i in enumerate(members):
            point = centre + cmath.rect(radius, 2 * math.pi * turn / len(members))
            xs[i], ys[i] = round(point.real, 1) + 0.0, round(point.imag, 1) + 0.0
    return xs, ys
