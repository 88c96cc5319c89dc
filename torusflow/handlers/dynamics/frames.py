"""A trajectory as the browser plays it: few enough frames, and a pace at which its motion can be seen."""

import base64
from typing import TypedDict

import numpy as np

from torusflow.analysis.dynamics.trajectory import Trajectory
from torusflow.model.arrays import Floats, Ints

# Frames are thinned until their phases number about this many.
SENT_PHASES, MOST_FRAMES, FEWEST_FRAMES = 120_000, 2_500, 80
MOST_SLIPS = 1_000
# Motion that turns no edge by more than this angle can't be seen.
UNSEEN = 0.01
# The share of a stretch's motion that plays at a steady pace; the clock speeds up for the rest.
STEADY_SHARE, STEADY_SHARE_WITH_INERTIA = 0.8, 0.96
# At speed 1 the longest steady part takes this many seconds, or more if edges would turn too fast.
SECONDS, MOST_SECONDS, RADIANS_A_SECOND = 5.0, 40.0, 3.0
NOISY_FRAMES_A_SECOND = 25


class Timing(TypedDict, total=False):
    calm: float
    pace: float
    stretches: list[tuple[float, float]]


class SeenSlip(TypedDict):
    time: float
    edge: int


class Frames(Timing, total=False):
    """theta: 32-bit floats in base64. A network has an `energy` or else `losses`."""

    progress: float
    times: list[float]
    theta: str
    energy: list[float]
    losses: list[float]
    order: list[float]
    kinetic: list[float]
    flowScale: float
    slips: list[SeenSlip]
    slipCount: int


def frames(trajectory: Trajectory, time_scale: float) -> Frames:
    timing = _noisy_timing(trajectory) if trajectory.noise else _timing(trajectory, time_scale)
    kept = _thinned(trajectory.times, trajectory.theta)
    # The last frame comes twice, so that there is always one to hold until `calm`.
    times = [*trajectory.times[kept].tolist(), max(float(trajectory.times[-1]), timing["calm"])]
    kept = np.append(kept, kept[-1])
    slips = trajectory.slips[:: 1 + len(trajectory.slips) // MOST_SLIPS]
    measure = "losses" if trajectory.network.lossy else "energy"
    values = getattr(trajectory, measure)[kept].round(10).tolist()
    measured: Frames = {"losses": values} if trajectory.network.lossy else {"energy": values}
    return {
        **timing,
        **measured,
        "progress": trajectory.progress,
        "times": times,
        "theta": base64.b64encode(trajectory.theta[kept].astype("<f4").tobytes()).decode(),
        "order": trajectory.order[kept].round(10).tolist(),
        "kinetic": trajectory.kinetic_energy[kept].round(10).tolist(),
        "flowScale": _flow_scale(trajectory),
        "slips": [{"time": slip.time, "edge": slip.edge} for slip in slips],
        "slipCount": len(trajectory.slips),
    }


def _timing(trajectory: Trajectory, time_scale: float) -> Timing:
    """`stretches`: each one's start, and how long it plays steadily. `calm`: when visible motion ends."""
    network, times = trajectory.network, trajectory.times
    delta = network.law.unwrapped(trajectory.theta)
    share = STEADY_SHARE_WITH_INERTIA if trajectory.inertia.any() else STEADY_SHARE
    starts, lengths, turned = [], [], []
    for rows in np.split(np.arange(len(times)), np.flatnonzero(np.diff(times) == 0) + 1):
        travelled = _travelled(delta[rows])
        steady_until = times[rows[np.searchsorted(travelled, share * travelled[-1])]]
        starts.append(float(times[rows[0]]))
        lengths.append(float(steady_until) - starts[-1] if travelled[-1] > UNSEEN else 0.0)
        turned.append(float(travelled[-1]))
    longest = int(np.argmax(lengths))
    seconds = min(max(SECONDS, turned[longest] / RADIANS_A_SECOND), MOST_SECONDS)
    moving = np.flatnonzero(np.abs(delta - delta[-1]).max(axis=1, initial=0) > UNSEEN)
    calm = max(float(times[moving[-1] + 1]) if len(moving) else 0.0, starts[-1])
    # A run with nothing to see still gets a second, and a stretch with nothing to see plays steadily.
    steady = lengths[longest] or time_scale / 4
    return {
        "calm": calm or steady,
        "pace": steady / (seconds if lengths[longest] else 1),
        "stretches": [(start, length or steady) for start, length in zip(starts, lengths, strict=True)],
    }


def _noisy_timing(trajectory: Trajectory) -> Timing:
    """Noise never calms down, so every stretch plays steadily, and at a pace that the frames set."""
    times = trajectory.times
    starts, gaps = [0.0, *times[1:][np.diff(times) == 0].tolist()], np.diff(times)
    length = float(times[-1]) or 1.0
    pace = NOISY_FRAMES_A_SECOND * float(gaps.max(initial=0)) or 1.0
    return {"calm": length, "pace": pace, "stretches": [(start, length) for start in starts]}


def _travelled(angles: Floats) -> Floats:
    """At each frame, the way so far of whichever angle was moving fastest."""
    return np.concatenate([[0], np.abs(np.diff(angles, axis=0)).max(axis=1, initial=0).cumsum()])


def _flow_scale(trajectory: Trajectory) -> float:
    """The flow at which arrows are largest: that of the end, unless all flow dies away."""
    sizes = np.abs(trajectory.flows).max(axis=1, initial=0)
    return float(max(sizes[-1] if sizes[-1] > 0.01 * sizes.max() else sizes.max(), 1e-9))


def _thinned(times: Floats, theta: Floats) -> Ints:
    """The frames to send: evenly spaced along the motion and along the integrator's steps."""
    most = min(max(SENT_PHASES // theta.shape[1], FEWEST_FRAMES), MOST_FRAMES)
    if len(times) <= most:
        return np.arange(len(times))
    travelled = _travelled(theta)
    along = travelled / (travelled[-1] or 1) + np.linspace(0, 1, len(times))
    spaced = np.searchsorted(along, np.linspace(0, along[-1], most)[:-1])
    before_events = np.flatnonzero(np.diff(times) == 0)
    return np.unique(np.concatenate([spaced, before_events, before_events + 1, [len(times) - 1]]))
