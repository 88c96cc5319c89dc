"""The hot loops of pruning. They run as they stand, and `compiled` turns the same source into machine code.

Every quantity comes as a pair, q and q ^ 1, of which one is the negative of the other. An upper
bound on each therefore makes an interval. A row says that some quantities sum to at least a floor.
"""

import math
from typing import Any, NamedTuple

TURN = 2 * math.pi
# These four only trade effort for effect, and were tuned on benchmarks/search.py. An interval must
# shrink to WORTHWHILE of its width to count; one under NARROW is not shaved.
WORTHWHILE, NARROW, SHAVED_PART, PROBE_WORK = 0.98, 0.2, 0.1, 5000
CONTRADICTION, SETTLED, PAUSED = 0, 1, 2
# Places in `Scratch.counts`. Each of the two queues has a head and a length.
HEAD, LENGTH, TOUCHED, WORK, CURSOR, QUIET, COUNTS = 0, 2, 4, 5, 6, 7, 8


class Rules(NamedTuple):
    """What holds in one block. Quantities are the links' angles, their flows, then each cycle's 2πu.

    Row r has `terms[row_start[r]:row_start[r + 1]]`; `watchers` lists each quantity's rows likewise.
    A bound x on an angle bounds its flow, and the other way round, by
    `table[int(x * table_scale[q] + table_centre[q])] * table_unit[q]`.
    """

    row_start: Any
    terms: Any
    floor: Any
    row_queue: Any
    watch_start: Any
    watchers: Any
    table: Any
    table_scale: Any
    table_centre: Any
    table_unit: Any
    least_gain: Any
    probes: Any


class Scratch(NamedTuple):
    """The bounds, with what it takes to undo a probe and to go on after a pause."""

    bound: Any
    saved: Any
    touched: Any
    queue: Any
    queued: Any
    counts: Any


def tighten(rules: Rules, scratch: Scratch, shave: bool, work: int) -> int:
    """Apply the queued rows and, if asked, shave. After about `work` steps, pause.

    Shaving supposes that an angle lies in the outer part of its interval, or that a winding number
    has its last value, and drops that part if a contradiction follows. It ends after a quiet lap.
    """
    bound, counts, probes = scratch.bound, scratch.counts, rules.probes
    limit = counts[WORK] + work
    while True:
        status = propagate(rules, scratch, limit)
        if status != SETTLED:
            return status
        keep(scratch)
        if not shave or counts[QUIET] >= len(probes):
            return SETTLED
        if counts[WORK] > limit:
            return PAUSED
        q = probes[counts[CURSOR]]
        width, turns = bound[q] + bound[q ^ 1], q >= len(rules.table_scale)
        cut = bound[q] if turns else bound[q] - SHAVED_PART * width
        possible = True
        if width > NARROW:
            possible = lower(rules, scratch, q ^ 1, -cut, -1)
            possible = possible and propagate(rules, scratch, counts[WORK] + PROBE_WORK) != CONTRADICTION
            undo(scratch)
        counts[WORK] += 1
        if possible:
            counts[CURSOR] = (counts[CURSOR] + 1) % len(probes)
            counts[QUIET] += 1
        else:
            counts[QUIET] = 0
            if not lower(rules, scratch, q, cut - TURN / 2 if turns else cut, -1):
                return CONTRADICTION


def propagate(rules: Rules, scratch: Scratch, limit: int) -> int:
    """Apply queued rows until none is left: each term is at least the floor less the others' bounds."""
    bound, counts, queue, queued = scratch.bound, scratch.counts, scratch.queue, scratch.queued
    row_start, terms, floor, least_gain = rules.row_start, rules.terms, rules.floor, rules.least_gain
    rows = len(floor)
    while counts[LENGTH] or counts[LENGTH + 1]:
        if counts[WORK] > limit:
            return PAUSED
        level = 0 if counts[LENGTH] else 1
        head = counts[HEAD + level]
        row = queue[level * rows + head]
        counts[HEAD + level] = head + 1 if head + 1 < rows else 0
        counts[LENGTH + level] -= 1
        queued[row] = 0
        start, end = row_start[row], row_start[row + 1]
        counts[WORK] += end - start
        slack = -floor[row]
        for i in range(start, end):
            slack += bound[terms[i]]
        if slack < 0:
            return CONTRADICTION
        for i in range(start, end):
            q = terms[i]
            gains = slack < WORTHWHILE * (bound[q] + bound[q ^ 1]) - least_gain[q]
            if gains and not lower(rules, scratch, q ^ 1, slack - bound[q], row ^ 1):
                return CONTRADICTION
    return SETTLED


def lower(rules: Rules, scratch: Scratch, q: int, value: float, spare: int) -> bool:
    """Lower a bound, and with an angle's that of its flow or the reverse. False if nothing is left.

    The rows that hold it are queued, but for `spare`, which is known to learn nothing from it.
    """
    bound, counts, queued = scratch.bound, scratch.counts, scratch.queued
    first_turn, rows = len(rules.table_scale), len(queued)
    if q >= first_turn:
        value = TURN * math.floor(value / TURN + 1e-9)
        spare = -1
    for side in range(2):
        if value >= bound[q]:
            break
        if value + bound[q ^ 1] < 0:
            return False
        if bound[q] == scratch.saved[q]:
            scratch.touched[counts[TOUCHED]] = q
            counts[TOUCHED] += 1
        bound[q] = value
        for i in range(rules.watch_start[q], rules.watch_start[q + 1]):
            row = rules.watchers[i]
            if row != spare and not queued[row]:
                queued[row] = 1
                level = rules.row_queue[row]
                tail = counts[HEAD + level] + counts[LENGTH + level]
                scratch.queue[level * rows + (tail if tail < rows else tail - rows)] = row
                counts[LENGTH + level] += 1
        if side or q >= first_turn:
            break
        value = rules.table[int(value * rules.table_scale[q] + rules.table_centre[q])] * rules.table_unit[q]
        q += first_turn // 2 if q < first_turn // 2 else -(first_turn // 2)
    return True


def keep(scratch: Scratch) -> None:
    """Make the present bounds those that `undo` returns to."""
    for i in range(scratch.counts[TOUCHED]):
        q = scratch.touched[i]
        scratch.saved[q] = scratch.bound[q]
    scratch.counts[TOUCHED] = 0


def undo(scratch: Scratch) -> None:
    """Take back a probe, and the rows that it left waiting."""
    counts, rows = scratch.counts, len(scratch.queued)
    for i in range(counts[TOUCHED]):
        q = scratch.touched[i]
        scratch.bound[q] = scratch.saved[q]
    counts[TOUCHED] = 0
    for level in range(2):
        for i in range(counts[HEAD + level], counts[HEAD + level] + counts[LENGTH + level]):
            scratch.queued[scratch.queue[level * rows + (i if i < rows else i - rows)]] = 0
        counts[LENGTH + level] = 0
