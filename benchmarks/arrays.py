"""Stable states and vortices, beside PyJJASim: `python -m benchmarks.arrays`.

Times are processor times on one core, the least of three. T is that of `benchmarks.search`.
"""

from benchmarks.search import unit  # isort: skip - it keeps numpy to one thread

import itertools
import time

import numpy as np
import pyjjasim

from benchmarks.what_if import best_of_three, seconds
from torusflow import analysis, gallery, solve
from torusflow.analysis.stable.state import landing
from torusflow.gallery.generators import square_array
from torusflow.solver import warm_up

LARGE = 100


def peer_state(array: object, flux: float, pattern: np.ndarray) -> object | None:
    state, status, _ = pyjjasim.StaticProblem(
        array, external_flux=flux, vortex_configuration=pattern
    ).compute()
    return state if status == 0 and state.is_target_solution() else None


def every_pattern() -> int:
    array = pyjjasim.SquareArray(4, 4)
    states = (peer_state(array, 1 / 3, np.array(pattern)) for pattern in itertools.product((0, 1), repeat=9))
    return sum(state.is_stable() == 0 for state in states if state)


def main() -> None:
    warm_up()
    t, small = unit(), square_array(4).replace(flux=1 / 3)
    print(f"T = {t:.2f} s")
    ours, theirs = best_of_three(lambda: analysis.stable_states(small.replace())), seconds(every_pattern)
    counts = analysis.stable_states(small).count, every_pattern()
    print(
        f"4 × 4 at ⅓, {counts} states: {ours:.3f} s, PyJJASim {theirs:.2f} s; "
        f"{theirs / ours:.1f} times (aim 10)"
    )

    pattern = np.zeros((LARGE - 1) ** 2, dtype=int)
    pattern[len(pattern) // 2] = 1
    large, peer = square_array(LARGE).replace(flux=0.0), pyjjasim.SquareArray(LARGE, LARGE)
    first, again = (seconds(lambda: landing(large, pattern.tolist())) for _ in range(2))
    theirs = best_of_three(lambda: peer_state(peer, 0.0, pattern))
    print(
        f"One vortex on 100 × 100: {first:.2f} s, then {again:.2f} s; PyJJASim {theirs:.2f} s (aim: a third)"
    )

    lattice = square_array(6).replace(flux=1 / 3)
    print(
        "6 × 6 at ⅓ within γ: "
        f"{best_of_three(lambda: solve(lattice.replace(), workers=1)) / t:.2f} T (aim 0.3)"
    )
    for key in ("ring-30", "ring-400", "honeycomb-2x2", "rts24-modified", "honeycomb-3x3"):
        began = time.process_time()
        found = analysis.stable_states(gallery.load(key))
        print(f"{key}: {found} in {(time.process_time() - began) / t:.3f} T (aim 20)")


if __name__ == "__main__":
    main()
