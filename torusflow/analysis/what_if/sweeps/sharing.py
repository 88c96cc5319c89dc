"""Solving the columns of a sweep in this process, in worker processes or on an executor."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from torusflow.analysis.what_if.sweeps.points import Column, Plan, solved_columns
from torusflow.model.arrays import Floats
from torusflow.model.functions import Custom
from torusflow.progress import Work
from torusflow.solver import WorkerProcesses, worker_count

# Workers take seconds to start, so they are called only once a sweep has this much still to do.
LONG_SECONDS, TASK_SECONDS = 4.0, 0.4
FIRST_BATCH, MOST_TASKS = 170, 64


def solve_columns(
    plan: Plan,
    values: Floats,
    keep: Callable[[int, list[Column]], None],
    seconds_for: Callable[[int], float],
    executor: Executor | None,
    workers: int | None,
) -> Work[None]:
    """Work through the rows of `values` in order, and pass each run of them to `keep` with its first row.

    seconds_for: the time limit of one search, given how many rows are left.
    """
    portable = not any(isinstance(h, Custom) for h, _ in plan.network.functions.groups)
    own = WorkerProcesses(
        0 if executor or not portable else worker_count(workers) - 1, solved_columns.__module__
    )
    tasks: list[tuple[range, Any]] = []
    again: deque[range] = deque()
    position, done, spent = 0, 0, 0.0

    def take(count: float) -> range:
        nonlocal position
        rows = range(position, min(position + max(1, int(count)), len(values)))
        position = rows.stop
        return rows

    def arguments(rows: range) -> tuple[Floats, float]:
        return values[rows.start : rows.stop], seconds_for(len(values) - rows.start)

    try:
        while position < len(values) or tasks or again:
            size = plan.batch.size if plan.batch else min(TASK_SECONDS * done / (spent or 1), len(values) / 8)
            while position < len(values) and len(tasks) < (MOST_TASKS if executor else 2 * own.ready):
                rows = take(size if done or plan.batch else len(values) / 256)
                tasks.append((rows, (executor or own).submit(solved_columns, plan, *arguments(rows))))
            for rows, future in [task for task in tasks if task[1].done() or not (executor or own.ready)]:
                tasks.remove((rows, future))
                if future.done() and not future.cancelled() and future.exception() is None:
                    keep(rows.start, future.result())
                else:
                    again.append(rows)  # Whatever went wrong there will show itself here.
            if again or (position < len(values) and not executor):
                rows = (
                    again.popleft()
                    if again
                    else take((size if done else min(size, FIRST_BATCH)) if plan.batch else 1)
                )
                began = time.monotonic()
                keep(rows.start, (yield from plan.columns(*arguments(rows))))
                done, spent = done + len(rows), spent + time.monotonic() - began
                if spent > 0.5 and spent / done * (len(values) - position) > LONG_SECONDS:
                    own.grow()
            elif tasks:
                time.sleep(0.005)
            yield
    finally:
        for _, future in tasks:
            future.cancel()
        own.close()
