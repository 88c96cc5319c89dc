"""Sharing a search out among an executor's workers, or its own.

A task is a short spell of work on a subtree, which comes back with what is left of it. So no
worker needs to be told to stop, and a large subtree is split whenever a worker is free.
"""

import pickle
import time
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import NamedTuple

from torusflow.model.errors import InputError, TorusflowError
from torusflow.model.functions import Custom
from torusflow.model.network import Network
from torusflow.progress import Budget
from torusflow.solver.scheduling.part import Part
from torusflow.solver.scheduling.passes import SearchPass
from torusflow.solver.scheduling.space import Settled
from torusflow.solver.scheduling.workers import WorkerProcesses

TASK_SECONDS = 0.2
FEWEST_TASKS, MOST_TASKS = 4, 512

_Outcome = tuple[Part, Settled]


class _Loan(NamedTuple):
    work: SearchPass
    part: Part
    sent: float
    seconds: float


def _task(part: Part, seconds: float, time_left: float) -> _Outcome:
    # Threads share the argument with the caller, and a cluster may run a task twice.
    part = part.detached()
    # A half-solved cell can't be sent back, so it is finished if the search still has the time.
    settled = part.run(seconds, overtime=time_left)
    return part.detached(), settled


class Tasks:
    """Keeps workers supplied with parts of passes, and hands back what they return.

    The caller works beside its own `WorkerProcesses`, and leaves all to an executor.
    """

    def __init__(self, executor: Executor | WorkerProcesses, network: Network, budget: Budget) -> None:
        self._executor, self._network, self._budget = executor, network, budget
        self.workers = executor if isinstance(executor, WorkerProcesses) else None
        self._width = FEWEST_TASKS
        self._running: dict[Future[_Outcome], _Loan] = {}

    @property
    def seconds(self) -> float:
        """How long a task works. Many workers of our own get longer ones, or they would wait for them."""
        most = min(self.workers.ready, 4) if self.workers else 1
        return TASK_SECONDS * max(min(self._budget.seconds / 4, most), 1)

    @property
    def room(self) -> int:
        """How many more tasks should be out. A worker has one in hand and one waiting."""
        return (2 * self.workers.ready if self.workers else self._width) - len(self._running)

    def lend(self, work: SearchPass) -> bool:
        """Hand out one part of a pass, if it has one to spare."""
        waiting, kept = work.waiting, 1 if self.workers else 0
        if waiting and len(waiting) < self.room + kept:
            largest = max(waiting, key=lambda part: part.share)
            if other := largest.split():
                waiting.append(other)
        # The first solution must not wait for workers to start.
        spare = [part for part in waiting if part.past_zero_cell]
        if not spare or len(waiting) <= kept:
            return False
        part = max(spare, key=lambda part: (not part.begun, part.share)) if kept else spare[0]
        waiting.remove(part)
        loan = _Loan(work, part.detached(), time.monotonic(), self.seconds)
        try:
            self._running[self._executor.submit(_task, loan.part, loan.seconds, self._budget.left)] = loan
        except Exception as error:
            raise self._explained(error) from error
        work.lent += 1
        work.booked += loan.seconds
        return True

    def _end(self, future: Future[_Outcome]) -> _Loan:
        loan = self._running.pop(future)
        loan.work.lent -= 1
        loan.work.booked -= loan.seconds
        return loan

    def collect(self, seconds: float) -> None:
        """Take in the tasks that have ended, after waiting up to `seconds` for one."""
        for future in wait(self._running, seconds, FIRST_COMPLETED).done:
            work, part, sent, _ = self._end(future)
            if failure := future.exception():
                if not self.workers:
                    raise self._explained(failure) from failure
                work.waiting.append(part)  # Nobody asked for that worker, so its loss only costs time.
                continue
            rest, settled = future.result()
            work.take_back(rest, settled, part.open, part.share)
            # An executor doesn't tell its size, but a task that had to queue shows that it is full.
            queued = time.monotonic() - sent > settled.seconds + TASK_SECONDS
            self._width = min(max(self._width + (-1 if queued else 1), FEWEST_TASKS), MOST_TASKS)

    def recall(self) -> bool:
        """Take back one task that no worker has begun."""
        for future in reversed(self._running):
            if future.cancel():
                work, part, _, _ = self._end(future)
                work.waiting.append(part)
                return True
        return False

    def close(self) -> None:
        for future in self._running:
            future.cancel()
        if self.workers:
            self.workers.close()

    def _explained(self, error: BaseException) -> BaseException:
        """The error in the user's terms, where a Python flow function or the executor is to blame."""
        advice = "Define it at the top level of a module, or use threads or no executor."
        custom = [function for function, _ in self._network.functions.groups if isinstance(function, Custom)]
        for function in custom:
            try:
                pickle.dumps(function)
            except Exception:
                if isinstance(error, pickle.PicklingError | AttributeError | TypeError):
                    return InputError(
                        f"The function {function.name} can't be sent to another process. {advice}"
                    )
        if isinstance(error, BrokenExecutor):
            hint = f" Perhaps it can't import the function {custom[0].name}. {advice}" if custom else ""
            return TorusflowError(f"A worker of the executor ended before its work was done.{hint}")
        return error
