"""A network's magnetic field: its faces, and the shifts that carry the flux."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.elements import Edge, Node
from torusflow.model.errors import InputError
from torusflow.model.faces import Face, drawn_faces, unit_gauge
from torusflow.model.text import quoted


class Drawn(Protocol):
    """What is read of a network."""

    @property
    def nodes(self) -> Sequence[Node]: ...
    @property
    def edges(self) -> Sequence[Edge]: ...
    @property
    def index(self) -> dict[str, int]: ...
    @property
    def sources(self) -> Ints: ...
    @property
    def targets(self) -> Ints: ...
    @property
    def parts(self) -> Ints: ...


def faces_of_drawing(network: Drawn) -> list[Face]:
    """Raises an `InputError` if a node has no position, or if edges cross."""
    for node in network.nodes:
        if node.x is None or node.y is None:
            raise InputError(
                f"A field passes through the faces of the drawing, and node {quoted(node.id)} has no "
                "position. Give every node an x and a y."
            )
    points = np.array([(node.x, node.y) for node in network.nodes], dtype=float).reshape(-1, 2)
    return drawn_faces(points, network.sources, network.targets, lambda edge: network.edges[edge].name)


def field_of(network: Drawn, named: tuple[tuple[object, ...], ...] | None) -> tuple[list[Face], Floats]:
    """The faces and the shifts for a flux of 1. Named faces stand for as long as they fit the edges."""
    ends = len(network.nodes), network.sources, network.targets
    links = len(np.unique(np.minimum(*ends[1:]) * ends[0] + np.maximum(*ends[1:])))
    if named is not None and len(named) == links - ends[0] + len(np.unique(network.parts)):
        index = network.index
        faces = [tuple([index.get(str(name), -1) for name in face]) for face in named]
        simple = all(len(set(face)) == len(face) > 2 and -1 not in face for face in faces)
        if simple and (gauge := unit_gauge(faces, *ends)) is not None:
            return faces, gauge
    faces = faces_of_drawing(network)
    gauge = unit_gauge(faces, *ends)
    if gauge is None or len(faces) != links - ends[0] + len(np.unique(network.parts)):
        raise InputError("Some edges of the drawing lie on each other, so it has no faces. Move a node.")
    return faces, gauge
