"""Every candidate cell at many points of a sweep, solved together."""

import copy
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from torusflow.analysis.what_if.following.blend import ChangedLaw, columns_of
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.numerics.balance import BalanceEquations

# A point's work is its cells times their size. Past this, a search that prunes is the quicker.
MOST_WORK, MOST_LOOPS = 16_000, 8
BATCH_NUMBERS = 60_000
MOST_STEPS = 30
# A root this near to a limit is left to the search, which knows what to do about rounding.
DOUBTFUL = 1e-6


class Roots(NamedTuple):
    """For each point and cell: the largest angle of its solution, infinite if it has none, and its energy.

    A point that is not `sure` has a cell that was not settled.
    """

    angles: Floats
    energies: Floats
    sure: np.ndarray


class _Rows(BalanceEquations):
    """The balance with a law of its own for each row."""

    def at(self, columns: dict[str, Floats], gamma: float) -> "_Rows":
        rows = copy.copy(self)
        rows.law = law = ChangedLaw(self.law, columns, self.law.lossy)
        rows.p, rows.secants = columns["p"], columns["weights"] * (self.secants / self.law.functions.weights)
        rows.reach = (law if law.lossy else self.law).reach(gamma)
        return rows

    def flows(self, delta: Floats) -> Floats:
        return self._end_flows(delta)[0]


class Batch:
    """The networks between some corners, of which any point is a weighted mean."""

    def __init__(self, corners: Sequence[Network], cells: list[tuple[int, ...]], gamma: float) -> None:
        self._gamma, links = gamma, links_of(corners[0])
        basis, graph = basis_of(corners[0]), links.graph
        starts = {cell: offsets for cell in cells if (offsets := basis.offsets(cell)) is not None}
        self.cells = sorted(starts, key=lambda cell: (sum(map(abs, cell)), [(not u, -u) for u in cell]))
        self._turns = np.array([starts[cell][graph.edge_link] * graph.edge_sign for cell in self.cells])
        self._base = _Rows(max(corners, key=lambda corner: (corner.lossy, corner.weights.sum())))
        plain = not self._base.law.lossy and graph.link_count == len(graph.edge_link)
        self._cycles = basis.dense() if plain and len(basis.cycles) <= MOST_LOOPS else None
        tables = [_table(corner) for corner in corners]
        if self._cycles is not None:
            tables = [table | {"tree": graph.tree_flow(table["p"])} for table in tables]
        self._tables = {name: np.array([table[name] for table in tables]) for name in tables[0]}
        self.size = max(1, BATCH_NUMBERS // (len(self.cells) * len(graph.edge_link)))

    @classmethod
    def of(cls, corners: Sequence[Network], centre: Network, gamma: float) -> "Batch | None":
        """None if the candidates are too many, or if the network at the `centre` is not the corners' mean."""
        links, basis = links_of(centre), basis_of(centre)
        parallel = links.graph.link_count < len(centre.edges)
        if not centre.edges or (parallel and any(corner.shifted for corner in corners)):
            return None
        tables = [_table(corner) for corner in corners]
        for name, column in _table(centre).items():
            rows = np.array([table[name] for table in tables])
            if np.abs(rows.mean(axis=0) - column).max() > 1e-12 * np.abs(rows).max():
                return None
        weights = np.array([corner.weights for corner in corners])
        if weights.max() > 1e6 * weights.min() or any(
            (c.shares != centre.shares).any() for c in corners if c.lossy
        ):
            return None
        # The limits move with the parameters, so the box is that of γ alone.
        sums = np.array([basis.sums(links_of(corner).shifts) for corner in corners])
        reach = (gamma + 2e-9) * basis.lengths
        low, high = (
            np.ceil((sums.min(axis=0) - reach) / np.pi / 2),
            np.floor((sums.max(axis=0) + reach) / np.pi / 2),
        )
        size = (
            len(centre.edges) * len(low)
            if len(low) <= MOST_LOOPS and not centre.lossy
            else len(centre.nodes) ** 2
        )
        if not 0 < np.prod(high - low + 1).clip(0) * max(size, 1) <= MOST_WORK or (low > high).any():
            return None
        batch = cls(
            corners, list(itertools.product(*map(range, low.astype(int), high.astype(int) + 1))), gamma
        )
        return batch if batch.cells else None

    def roots(self, shares: Floats) -> Roots:
        """`shares` has a row for each point, with its weight on each corner."""
        count = len(self.cells)
        columns = {name: np.repeat(shares @ table, count, axis=0) for name, table in self._tables.items()}
        delta = np.tile(self._turns, (len(shares), 1)) - columns["shifts"]
        delta, settled = self._solved(columns, delta)
        equations = self._base.at(columns, self._gamma)
        law, reach = equations.law, np.asarray(equations.reach)
        excess = np.abs(delta) - reach
        if law.max_loading is not None and law.rated:
            over = law.loadings(np.clip(delta, -reach, reach)) - law.max_loading
            excess = np.maximum(
                excess,
                np.where(law.having["ratings"], over * law.ratings.clip(max=1e300) / equations.secants, -1),
            )
        worst = excess.max(axis=1)
        inside = np.flatnonzero(settled & (worst < 0))
        angles, energies = np.full((2, len(delta)), np.inf)
        if len(inside):
            # Each solution is checked from its angles alone, by the law as it is.
            own = self._base.at({name: column[inside] for name, column in columns.items()}, self._gamma)
            errors = np.abs(own.mismatch(delta[inside])) / own.law.node_strengths.clip(1e-300)
            settled[inside] = errors.max(axis=1) < 1e-10
            angles[inside] = np.abs(delta[inside]).max(axis=1)
            energies[inside] = np.nan if law.lossy else own.law.functions.energy(delta[inside]).sum(axis=1)
        sure = settled & (np.abs(worst) > DOUBTFUL)
        return Roots(
            angles.reshape(-1, count), energies.reshape(-1, count), sure.reshape(-1, count).all(axis=1)
        )

    def _solved(self, columns: dict[str, Floats], delta: Floats) -> tuple[Floats, np.ndarray]:
        """Newton's method, from where linear springs would rest."""
        equations, answer = self._base.at(columns, self._gamma), delta.copy()
        settled, active = np.zeros(len(delta), dtype=bool), np.arange(len(delta))
        secants, linear = equations.secants, equations.secants * delta
        if self._cycles is None:
            force = equations.p - equations.law.at_nodes(linear, -linear)
        else:
            force = columns["tree"] - linear
        delta = delta + self._step(equations, (secants, secants), force)[0]
        force = self._force(equations, columns, delta)
        for _ in range(MOST_STEPS):
            step, along = self._step(equations, equations.slopes(delta), force)
            length = np.abs(step).max(axis=1)
            past = (np.abs(delta) - equations.reach).max(axis=1)
            # Even where a flow is flat, a step this short leaves the root far outside.
            done = (length <= 1e-9) | ((past > 0.02) & (length <= 1e-4 * past**2))
            if done.any():
                answer[active[done]], settled[active[done]] = (delta + step)[done], True
                if done.all():
                    break
                active, delta, step, along, force = (
                    rows[~done] for rows in (active, delta, step, along, force)
                )
                columns = {name: column[~done] for name, column in columns.items()}
                equations = self._base.at(columns, self._gamma)
            descent = (force * along).sum(axis=1)
            for _ in range(4):
                force = self._force(equations, columns, delta + step)
                rate = (force * along).sum(axis=1)
                if not (far := (rate < -0.5 * descent) & (descent > 1e-12)).any():
                    break
                share = np.divide(descent, descent - rate, out=np.ones(len(far)), where=far)[:, None]
                step, along, descent = step * share, along * share, descent * share[:, 0]
            else:
                force = self._force(equations, columns, delta + step)
            delta = delta + step
        return answer, settled

    def _force(self, equations: _Rows, columns: dict[str, Floats], delta: Floats) -> Floats:
        """The mismatch: at the nodes, or with few cycles as a flow on the edges."""
        return equations.mismatch(delta) if self._cycles is None else columns["tree"] - equations.flows(delta)

    def _step(self, equations: _Rows, slopes: tuple[Floats, Floats], force: Floats) -> tuple[Floats, Floats]:
        """Newton's step in the angles, and the same in the terms of the force."""
        if (cycles := self._cycles) is None:
            phases = np.nan_to_num(equations.phase_step(slopes, force))
            return equations.law.across(phases), phases
        give, count = 1 / np.maximum(slopes[0], 1e-6 * equations.secants), len(cycles)
        matrices = (give @ (cycles[:, None] * cycles).reshape(count**2, give.shape[1]).T).reshape(
            len(give), count, count
        )
        loops = np.linalg.solve(matrices, ((give * force) @ cycles.T)[..., None])[..., 0]
        step = give * (force - loops @ cycles)
        return step, step


def _table(network: Network) -> dict[str, Floats]:
    return columns_of(network.law) | {"p": network.injections}
