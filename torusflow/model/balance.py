"""Making the injections of each connected part sum to zero."""

from collections.abc import Sequence

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import InputError
from torusflow.model.text import listed, quoted

RULES = ("spread", "slack")


def imbalance(p: Floats, parts: Ints) -> Floats:
    """The sum of p on each part, with what is only rounding set to zero."""
    sums = np.bincount(parts, p)
    return np.where(np.abs(sums) > 1e-9 * np.bincount(parts, np.abs(p)), sums, 0.0)


def slack_nodes(p: Floats, parts: Ints, named: Sequence[int]) -> Ints:
    """A node for each part: the first one named, else its largest supplier."""
    order = np.lexsort((-p, parts))
    chosen = order[np.unique(parts[order], return_index=True)[1]]
    for node in reversed(named):
        chosen[parts[node]] = node
    return chosen


def balanced(p: Floats, parts: Ints, rule: str | None, slack: Sequence[int], ids: Sequence[str]) -> Floats:
    """p after the rule. Without a rule, an imbalance is an error."""
    if not len(p):
        return p.copy()
    excess, sums = imbalance(p, parts), np.bincount(parts, p)
    if rule is None and excess.any():
        part = int(np.flatnonzero(excess)[0])
        members = listed(quoted(ids[i]) for i in np.flatnonzero(parts == part).tolist())
        where = f" on the part with nodes {members}" if len(excess) > 1 else ""
        raise InputError(
            f"The injections are unbalanced: they sum to {excess[part]:.6g}{where}, not to 0. "
            "Change them, or choose a balance rule: spread or slack (--balance on the command line)."
        )
    if rule == "spread" and excess.any():
        spread = p - (sums / np.bincount(parts))[parts]
        # Equal injections must cancel exactly, or the rounding left over is all that remains of p.
        p = np.where(np.abs(spread) > 1e-14 * np.abs(p), spread, 0.0)
        sums = np.bincount(parts, p)
    result = p.copy()
    result[slack_nodes(p, parts, slack if rule == "slack" else ())] -= sums
    return result
