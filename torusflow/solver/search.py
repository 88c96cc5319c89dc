"""Finding all solutions, within a budget."""

import time
from collections import deque
from collections.abc import Iterator

from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.solver.block_search import BlockSearch
from torusflow.solver.cell import checked_method
from torusflow.solver.problem import Problem
from torusflow.solver.result import BlockSolution, Effort, Result, Solutions

DEFAULT_TIME_LIMIT = 60.0
REPORT_EVERY = 0.1


def solve(
    network: Network,
    gamma: float | None = None,
    *,
    method: str = "newton",
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_cells: int | None = None,
) -> Result:
    """Find every solution whose edge angles are all within γ.

    The search stops after `time_limit` seconds or `max_cells` solved cells. The result then
    holds what was found and is not `complete`.

    >>> from torusflow import gallery
    >>> [solution.winding for solution in solve(gallery.load("pentagon")).solutions]
    [(0,), (1,), (-1,)]
    """
    return deque(search(network, gamma, method=method, time_limit=time_limit, max_cells=max_cells), 1)[0]


def search(
    network: Network,
    gamma: float | None = None,
    *,
    method: str = "newton",
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_cells: int | None = None,
) -> Iterator[Result]:
    """Like `solve`, but yield what is found so far about ten times a second; the last is the answer."""
    began = reported = time.monotonic()
    if finite(time_limit, "The time limit") <= 0:
        raise InputError(f"The time limit is {time_limit:g}. Give a positive number of seconds.")
    cells_left = None if max_cells is None else whole(max_cells, "max_cells", 1)
    problem, method = Problem(network, gamma), checked_method(method)
    problem.basis  # noqa: B018 - a wrong basis is reported even where nothing is searched
    if not problem.admits(problem.bridge_angles):
        yield Result(network, problem.gamma, Solutions(problem, None), True)
        return
    searches = [BlockSearch(problem, number, method) for number in range(len(problem.blocks))]
    # Blocks take turns, because a whole solution needs one from each.
    queue, stopped = deque(searches), ""
    while queue and not stopped:
        block = queue.popleft()
        block.step()
        cells_left = None if cells_left is None else cells_left - 1
        if not block.done:
            queue.append(block)
        elif not block.found and not block.undecided:
            queue.clear()
        now = time.monotonic()
        if queue and now - began > time_limit:
            stopped = f"The search stopped at its time limit of {time_limit:g} s."
        elif queue and cells_left == 0:
            stopped = f"The search stopped at its budget of {plural(max_cells or 0, 'cell')}."
        elif queue and now - reported > REPORT_EVERY:
            yield _result(problem, searches, "The search has not finished.", now - began)
            reported = time.monotonic()
    yield _result(problem, searches, stopped, time.monotonic() - began)


def _result(problem: Problem, searches: list[BlockSearch], stopped: str, seconds: float) -> Result:
    effort = Effort(
        sum(s.candidates for s in searches),
        sum(s.ruled_out for s in searches),
        sum(s.solved for s in searches),
        sum(s.undecided for s in searches),
        seconds,
    )
    reason = stopped
    if any(s.done and not s.found and not s.undecided for s in searches):
        reason = ""
    elif effort.undecided:
        reason = f"{stopped} The method did not converge in {plural(effort.undecided, 'cell')}.".strip()
    solutions = Solutions(problem, [sorted(s.found, key=_least_winding) for s in searches])
    return Result(problem.network, problem.gamma, solutions, not reason, reason, effort)


def _least_winding(solution: BlockSolution) -> tuple[int, list[tuple[bool, int]]]:
    return sum(map(abs, solution.winding)), [(u == 0, -u) for u in solution.winding]
