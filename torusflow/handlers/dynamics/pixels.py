"""Handlers for the Hebbian memory, whose patterns are options of the view and need no network."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from torusflow.analysis.dynamics.hebbian import CLEAR, HebbianMemory, HebbianRun
from torusflow.analysis.dynamics.page_runs import MAX_SEED
from torusflow.figures.dynamics.hebbian import harmonic_figure, overlap_figure
from torusflow.handlers.replies import Drawn, Plot
from torusflow.handlers.request import Request
from torusflow.model.errors import InputError
from torusflow.model.text import plural
from torusflow.progress import Work, paced

PIXELS, MOST_PATTERNS, MOST_HARMONIC = 64, 8, 0.6
HARMONICS, COPIES = np.linspace(0, MOST_HARMONIC, 25), 12
# The run is played until no pixel's value changes by more than this.
UNSEEN = 0.03


class PixelVerdict(TypedDict):
    recalled: bool
    title: str
    text: str


class PixelRecall(Drawn, PixelVerdict):
    start: str
    frames: list[list[float]]


class PixelRates(TypedDict, total=False):
    figure: Plot


def _memory(request: Request) -> tuple[HebbianMemory, int, int]:
    """The memory, the chosen pattern and the number of pixels to flip."""
    patterns = request.get("patterns")
    fits = isinstance(patterns, list) and 1 <= len(patterns) <= MOST_PATTERNS
    if not fits or not all(
        isinstance(p, str) and len(p) == PIXELS and set(p) <= {"0", "1"} for p in patterns
    ):
        raise InputError(f"Give 1 to {MOST_PATTERNS} patterns, each as {PIXELS} digits 0 or 1.")
    harmonic = request.number("harmonic", 0, 0, MOST_HARMONIC, "The second harmonic")
    memory = HebbianMemory([list(map(int, pattern)) for pattern in patterns], harmonic)
    chosen = request.integer("pattern", 0, 0, len(patterns) - 1, "The pattern")
    return memory, chosen, request.integer("flips", 0, 0, PIXELS // 2, "The number of flipped pixels")


def recall(request: Request) -> PixelRecall:
    """One corrupted copy, and each pixel's way from there."""
    memory, chosen, flips = _memory(request)
    seed = request.integer("seed", 0, 0, MAX_SEED, "The seed")
    start = memory.corrupted(chosen, flips, seed)
    run = memory.recall(start, seed)
    # Turning all phases by π changes nothing, so the picture is shown the way round that it began.
    bits = run.bits * (1 if run.bits[0] @ start >= 0 else -1)
    moving = np.flatnonzero(np.abs(bits - bits[-1]).max(axis=1) > UNSEEN)
    end = min(max(moving.max(initial=0) + 2, 8), len(bits) - 1)
    return {
        "start": "".join("01"[int(bit > 0)] for bit in start),
        "frames": [*bits[:end].round(2).tolist(), bits[-1].round(2).tolist()],
        "figure": overlap_figure(run, chosen, float(run.times[end]), request.theme),
        **_verdict(memory, chosen, run),
    }


def _verdict(memory: HebbianMemory, chosen: int, run: HebbianRun) -> PixelVerdict:
    agreement = run.bits[-1] * memory.patterns[chosen]
    wrong = int(min((agreement < 0).sum(), (agreement > 0).sum()))
    grey, least = int((np.abs(agreement) <= CLEAR).sum()), memory.least_harmonics[chosen]
    if memory.matches(run.theta[-1])[chosen]:
        return {"recalled": True, "title": "Recalled.", "text": "Every pixel is back where it was stored."}
    if run.recalled is not None:
        text = f"The copy was nearer to pattern {run.recalled + 1}, and ended there."
    elif memory.second_harmonic < least:
        text = f"The pattern itself is unstable below ε = {least:.2f}, so the picture blurs. Raise ε."
    elif grey:
        text = f"It ends in a blend of patterns, with {plural(grey, 'grey pixel')}."
    else:
        text = f"It sticks with {plural(wrong, 'wrong pixel')}. Lower ε, flip fewer, or store fewer patterns."
    return {"recalled": False, "title": "Not recalled.", "text": text}


def rates(request: Request) -> Iterator[PixelRates]:
    """The share of corrupted copies that are recalled, for each second harmonic."""
    memory, chosen, flips = _memory(request)
    copies = [memory.phases(memory.corrupted(chosen, flips, seed), seed) for seed in range(COPIES)]
    reply: PixelRates = {}

    def work() -> Work[None]:
        ends = (yield from memory.follow(np.tile(copies, (len(HARMONICS), 1)), HARMONICS.repeat(COPIES), 1))[
            -1
        ]
        shares = memory.matches(ends)[:, chosen].reshape(-1, COPIES).mean(axis=1).tolist()
        reply["figure"] = harmonic_figure(
            HARMONICS, shares, float(memory.least_harmonics[chosen]), request.theme
        )

    yield from paced(work(), reply.copy)
