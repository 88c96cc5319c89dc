"""The examples by key. To add one, add a line to `_CATALOG`."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from torusflow.formats.document import from_document
from torusflow.gallery import generators
from torusflow.gallery.ieee import ieee
from torusflow.gallery.lake_grid import lake_grid
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import quoted

FOLDER = Path(__file__).parent / "networks"

START, PAPER, GRIDS, FIELDS, MORE, FAMILIES = (
    "Start here",
    "From the paper",
    "Power grids",
    "In a magnetic field",
    "More to explore",
    "Any size",
)


@dataclass(frozen=True)
class Entry:
    """An example as a menu lists it. `sizes` is (least, default, most) for a generator, else None."""

    key: str
    title: str
    group: str
    caption: str
    sizes: tuple[int, int, int] | None = None


# Each entry with what builds it: a function, which gets the size if there is one, or None for networks/KEY.json.
# ruff: noqa: E501 - a line for each entry
# fmt: off
_CATALOG: dict[Entry, Callable[..., Network] | None] = {
    Entry("two-rings", "Two rings", START, "One supply, two demands and five ways to serve them."): None,
    Entry("pentagon", "Pentagon", START, "The smallest ring that holds a loop flow below 90°."): None,
    Entry("triangle", "Triangle", PAPER, "Three winding cells, and a solution in only one."): None,
    Entry("square", "Square", PAPER, "Raise γ to 90° and two loop flows appear, right on the limit."): None,
    Entry("square-diagonal", "Square with a diagonal", PAPER, "Nine winding vectors, but seven cells."): None,
    Entry("ring12-symmetric", "Ring of 12, symmetric", PAPER, "Supply opposite demand: a loop flow only hinders."): None,
    Entry("ring12-asymmetric", "Ring of 12, asymmetric", PAPER, "Supply near demand: a loop flow can help."): None,
    Entry("rts24-nominal", "IEEE RTS 24", GRIDS, "The Reliability Test System at its usual injections."): None,
    Entry("rts24-modified", "IEEE RTS 24, modified", GRIDS, "Other injections give a second state, with a loop flow."): None,
    Entry("lake-loop", "A grid round a lake", GRIDS, "A made-up grid where a trip leaves a loop flow behind."): None,
    Entry("lake-grid", "A lake grid with reactive support", GRIDS, "Made up so that its loop flows keep every AC limit."): lake_grid,
    Entry("ieee14", "IEEE 14", GRIDS, "A small transmission grid."): lambda: ieee(14),
    Entry("ieee30", "IEEE 30", GRIDS, "A mid-sized transmission grid."): lambda: ieee(30),
    Entry("ieee39", "IEEE 39", GRIDS, "The New England grid."): lambda: ieee(39),
    Entry("ieee57", "IEEE 57", GRIDS, "Long loops, and millions of candidates."): lambda: ieee(57),
    Entry("ieee118", "IEEE 118", GRIDS, "Billions of candidates to rule out."): lambda: ieee(118),
    Entry("shifter-ring", "A shifter on a ring", GRIDS, "Turn one edge's phase to relieve an overloaded route."): None,
    Entry("lossy-ring", "A ring with losses", GRIDS, "Loop flows now have a price, and less reach."): None,
    Entry("square-array", "Square array", FIELDS, "Josephson junctions. Click a face to add a vortex.", (2, 4, 100)): generators.square_array,
    Entry("triangular-array", "Triangular array", FIELDS, "Vortices settle on triangles.", (2, 5, 40)): generators.triangular_array,
    Entry("squid", "SQUID", FIELDS, "Two junctions, whose largest current measures the flux."): generators.squid,
    Entry("ring12-right-angle", "Ring of 12 at 90°", MORE, "Two of seven solutions lie exactly on the limit."): None,
    Entry("square-diagonal-linear", "Linear springs", MORE, "Linear edges allow angles near 180°, so triangles wind."): None,
    Entry("spring-ring", "Springs on a ring", MORE, "Ten particles, two opposed torques, and twists that hold."): None,
    Entry("mixed-functions", "Three flow functions", MORE, "Sine, linear and Fourier edges in one network."): None,
    Entry("pentagon-chain-4", "Four pentagons", MORE, "Each pentagon winds by itself: 3 × 3 × 3 × 3 solutions."): None,
    Entry("k4-subdivided", "Subdivided K4", MORE, "Three long cycles that share their edges."): None,
    Entry("honeycomb-2x2", "Honeycomb 2 × 2", MORE, "Neighbouring vortices help or hinder each other."): None,
    Entry("honeycomb-3x3", "Honeycomb 3 × 3", MORE, "Nine hexagons, and many patterns of vortices."): None,
    Entry("braess", "Braess's paradox", MORE, "At its limit, and a stronger edge 3–4 leaves no solution."): None,
    Entry("petersen", "Petersen graph", MORE, "Full of pentagons, yet none of them can wind."): None,
    Entry("beyond-90", "Stable beyond 90°", MORE, "One solution, but three stable states. See its landscape."): None,
    Entry("seven-valleys", "Seven valleys", MORE, "A pentagon and a hexagon, with 732 equilibria between them."): None,
    Entry("rippled-triangle", "Rippled triangle", MORE, "A third harmonic dents the peaks of its energy surface."): None,
    Entry("ring", "Ring", FAMILIES, "Longer rings hold more turns.", (3, 12, 400)): generators.ring,
    Entry("neighbour-ring", "Ring with k neighbours", FAMILIES, "Twenty nodes, each tied to k on either side, and their twisted states.", (1, 2, 9)): generators.neighbour_ring,
    Entry("pentagon-chain", "Pentagon chain", FAMILIES, "Each pentagon triples the count.", (1, 3, 100)): generators.pentagon_chain,
    Entry("grid", "Square grid", FAMILIES, "Squares can't wind below 90°: one solution at most.", (2, 4, 30)): generators.grid,
    Entry("complete", "Complete graph", FAMILIES, "All triangles: one solution at most.", (3, 5, 30)): generators.complete,
    Entry("kuramoto", "Kuramoto's model", FAMILIES, "Each has its own pace, and all pull on all.", (3, 16, 30)): generators.kuramoto,
    Entry("bipartite", "Complete bipartite", FAMILIES, "All squares: one solution at most below 90°.", (2, 3, 20)): generators.bipartite,
    Entry("honeycomb", "Honeycomb", FAMILIES, "Every hexagon can hold a vortex.", (1, 2, 12)): generators.honeycomb,
}
# fmt: on


def entries() -> list[Entry]:
    """All examples in the order of a menu. No network is built."""
    return list(_CATALOG)


def keys() -> list[str]:
    """The names of the example networks.

    Returns
    -------
    list of str
        Each is a key for `load`.

    Examples
    --------
    >>> "pentagon" in keys()
    True
    """
    return [entry.key for entry in _CATALOG]


def load(key: str) -> Network:
    """An example network.

    Parameters
    ----------
    key : str
        One of `keys()`. An example that comes in many sizes also loads as KEY-SIZE.

    Returns
    -------
    Network

    Examples
    --------
    >>> load("ring-20")
    <Network 'Ring of 20': 20 nodes, 20 edges>
    """
    entry, size = _find(key)
    build = _CATALOG[entry]
    if build is None:
        return from_document(json.loads((FOLDER / f"{entry.key}.json").read_bytes()))
    return build() if size is None else build(size)


def _find(key: str) -> tuple[Entry, int | None]:
    for entry in _CATALOG:
        if entry.key == key:
            return entry, entry.sizes[1] if entry.sizes else None
    sized = re.fullmatch(r"(.+)-([0-9]{1,18})", key) if isinstance(key, str) else None
    for entry in _CATALOG:
        if sized and entry.sizes and entry.key == sized[1]:
            size, (least, _, most) = int(sized[2]), entry.sizes
            if not least <= size <= most:
                error = LimitError if size > most else InputError
                raise error(f"The example {entry.key} has no size {size:,}. Give one from {least} to {most}.")
            return entry, size
    names = ", ".join(f"{entry.key}-SIZE" if entry.sizes else entry.key for entry in _CATALOG)
    raise InputError(f"There is no example {quoted(key)}. Choose one of: {names}.")
