"""Adding a vortex to a face of the drawing, or taking one away."""

from dataclasses import dataclass

import numpy as np

from torusflow.analysis.stable.state import StableState, landing
from torusflow.graph.basis import Basis, basis_of
from torusflow.graph.links import links_of
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.faces import Face
from torusflow.model.magnetic import faces_of_drawing
from torusflow.model.network import Network
from torusflow.model.text import listed


@dataclass(frozen=True, eq=False)
class Placement:
    """state: where the network rests, if it does. held: whether that is the cell that was asked for.

    slipped: the edges that gave way, the first one first.
    """

    state: StableState | None
    held: bool
    slipped: tuple[int, ...]
    text: str


def faces_of(network: Network) -> list[Face]:
    """With a field they are the basis, wherever the nodes have been moved since."""
    return faces_of_drawing(network) if network.flux is None else list(basis_of(network).cycles)


def toggle_vortex(network: Network, theta: Floats | None, face: int, opposite: bool = False) -> Placement:
    """Take a vortex off a face that has one, and else add one that turns with the field, or against it.

    theta: the state to start from; None stands for the cell without winding.
    """
    faces, links, basis = faces_of(network), links_of(network), basis_of(network)
    around = basis if network.flux is not None else Basis(links.graph, faces)

    def counted(cycles: Basis, phases: Floats | None) -> Ints:
        nothing = np.zeros(len(cycles.cycles), dtype=np.intp)
        return nothing if phases is None else links.winding(cycles, links.angles(phases))

    wanted = counted(around, theta)
    step = -int(np.sign(wanted[face])) or (-1 if opposite != ((network.flux or 0) < 0) else 1)
    added = not wanted[face]
    wanted[face] += step
    winding = wanted if around is basis else counted(basis, theta) + step * _enclosing(network, faces[face])
    found = landing(network, winding.tolist())
    if found.state is None:
        return Placement(
            None, False, (), "From that cell the network doesn't come to rest. Try a lower load."
        )
    moved = counted(around, found.state.theta) - wanted
    if not moved.any():
        return Placement(found.state, True, (), "")
    names = listed((network.edges[edge].name for edge in found.slipped), 2)
    cause = f"Edge {names} gives way" if len(found.slipped) == 1 else f"Edges {names} give way"
    corners = [
        "–".join(network.ids[node] for node in faces[other][:4]) + "…" * (len(faces[other]) > 4)
        for other in np.flatnonzero(moved * step * (1 if added else -1) > 0).tolist()
    ]
    if added:
        effect = f"a vortex moves to face {listed(corners, 2)}" if corners else "a vortex leaves the network"
    else:
        effect = (
            f"a vortex comes in on face {listed(corners, 2)}" if corners else "a vortex leaves the network"
        )
    return Placement(
        found.state, False, found.slipped, f"{cause if found.slipped else 'It slips'}, and {effect}."
    )


def _enclosing(network: Network, face: Face) -> Ints:
    """How often each basis cycle goes round a face, counterclockwise."""
    points = np.array([complex(node.x or 0, -(node.y or 0)) for node in network.nodes])
    start, end = points[list(face[:2])]
    seen = points - ((start + end) / 2 + 1e-6j * (end - start))
    turns = [
        np.angle(np.roll(seen[list(c)], -1) / seen[list(c)]).sum() / TURN for c in basis_of(network).cycles
    ]
    return np.rint(turns).astype(np.intp)
