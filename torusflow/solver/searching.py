"""Finding all solutions, or the least stressed ones, within a budget."""

from collections.abc import Generator
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

from torusflow.model.checks import whole
from torusflow.model.errors import InputError
from torusflow.model.functions import Custom
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural, quoted
from torusflow.progress import DEFAULT_TIME_LIMIT, Budget, Status, checked_time_limit, last, paced
from torusflow.solver.cell import checked_method
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.schedule import BlockFindings, BlockSchedule
from torusflow.solver.results.result import Result
from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.parallel import Tasks
from torusflow.solver.scheduling.schedule import Pauses, Schedule
from torusflow.solver.scheduling.workers import WorkerProcesses, worker_count

FULL = "The search stopped because it has found as many solutions as it can keep."


def solve(
    network: Network,
    gamma: float | None = None,
    *,
    method: str = "newton",
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_cells: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
) -> Result:
    """Find every solution whose edge angles are all within γ and within the edges' own limits.

    Parameters
    ----------
    network : Network
    gamma : float, optional
        The angle limit in radians. By default it is the network's.
    method : {"newton", "projection"}
        How a cell is solved.
    time_limit : float
        Seconds after which the search stops.
    max_cells : int, optional
        A number of solved cells after which it stops. Such a search stays in this process.
    executor : concurrent.futures.Executor, optional
        Workers of your own, such as a Dask cluster's, to take over a long search.
    workers : int, optional
        Without an executor, the most processes that a long search may use, this one among them.
        By default that is the variable TORUSFLOW_WORKERS, or else the number of cores.

    Returns
    -------
    Result
        If the search stopped early, it is not `complete` and has the least stressed solutions first.
        A complete answer is the same however many processes worked on it.

    References
    ----------
    Jafarpour, Huang, Smith and Bullo, "Flow and Elastic Networks on the n-torus", shows that each
    winding cell holds at most one solution.

    Examples
    --------
    >>> from torusflow import gallery
    >>> [solution.winding for solution in solve(gallery.load("pentagon")).solutions]
    [(0,), (1,), (-1,)]
    """
    return last(_reports(network, gamma, time_limit, method, max_cells, executor, workers, watched=False))


def search(
    network: Network,
    gamma: float | None = None,
    *,
    method: str = "newton",
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_cells: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
) -> Generator[Result, None, None]:
    """Like `solve`, but report what is found so far, several times a second.

    Parameters
    ----------
    network, gamma, method, time_limit, max_cells, executor, workers
        As for `solve`.

    Yields
    ------
    Result
        The last is the answer, and those before it have the status `RUNNING`. A long search also
        reports as soon as it has a first solution. Closing the generator ends the search.

    Examples
    --------
    >>> from torusflow import gallery
    >>> *_, answer = search(gallery.load("honeycomb-3x3"))
    >>> answer
    <Result: 157 solutions>
    """
    return _reports(network, gamma, time_limit, method, max_cells, executor, workers)


def least_stressed(
    network: Network,
    count: int = 2,
    gamma: float | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
) -> Generator[Result, None, None]:
    """Like `search`, but stop once the `count` solutions with the smallest largest angles are certain.

    The status is then `WORK_LIMIT`, and `complete_up_to` reaches the last of them. A search that lists
    everything first ends as `search` does.
    """
    return _reports(network, gamma, time_limit, workers=workers, wanted=whole(count, "The count", 1))


def _set_up(
    network: Network, gamma: float | None, method: str
) -> tuple[SearchFindings[Any], type[Schedule[Any]]]:
    if not network.lossy:
        return BlockFindings(Problem(network, gamma)), BlockSchedule
    # These need scipy, which is slow to import.
    from torusflow.solver.lossy.cell import NO_PROJECTION, LossyProblem
    from torusflow.solver.lossy.schedule import LossyFindings, LossySchedule

    if method != "newton":
        raise InputError(NO_PROJECTION)
    return LossyFindings(LossyProblem(network, gamma)), LossySchedule


def _reports(
    network: Network,
    gamma: float | None,
    time_limit: float,
    method: str = "newton",
    max_cells: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    wanted: int | None = None,
    watched: bool = True,
) -> Generator[Result, None, None]:
    budget = Budget(checked_time_limit(time_limit))
    cells = None if max_cells is None else whole(max_cells, "max_cells", 1)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"The executor is {quoted(executor)}. Give a concurrent.futures executor, or None.")
    processes = worker_count(workers)
    findings, kind = _set_up(checked_network(network), gamma, checked_method(method))
    tasks = None
    if cells is None and executor is not None:
        tasks = Tasks(executor, network, budget)
    elif cells is None:
        # Another process could run a Python function only by importing the code that defines it.
        portable = not any(isinstance(h, Custom) for h, _ in network.functions.groups)
        tasks = Tasks(WorkerProcesses(processes - 1 if portable else 0, Tasks.__module__), network, budget)
    schedule = kind(findings, budget, method=method, max_cells=cells, tasks=tasks, wanted=wanted)

    def within_limits() -> Pauses:
        with closing(schedule.work()) as pauses:
            for news in pauses:
                if findings.empty or findings.full:
                    break
                if cells is not None and findings.solved + findings.undecided >= cells:
                    budget.stop(
                        Status.WORK_LIMIT, f"The search stopped at its budget of {plural(cells, 'cell')}."
                    )
                yield news
        if findings.full:
            budget.stop(Status.MEMORY_LIMIT, FULL)
        elif schedule.enough:
            budget.stop(Status.WORK_LIMIT, "The search stopped once it had the least stressed solutions.")

    if watched:
        yield from paced(budget.run(within_limits()), lambda: findings.result(budget))
    else:
        for _ in budget.run(within_limits()):
            pass
        yield findings.result(budget)
