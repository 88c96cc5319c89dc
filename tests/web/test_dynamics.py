import base64
import json

import numpy as np
import pytest

from torusflow import InputError, Network, gallery
from torusflow.analysis import Kick, simulate
from torusflow.formats.document import to_document
from torusflow.handlers.dynamics import frames as dynamics_frames
from torusflow.handlers.dynamics import runs as dynamics
from torusflow.handlers.dynamics import sampling as dynamics_sampling
from torusflow.handlers.request import Request


def ask(handler, network, **options):
    *_, reply = handler(Request({"network": to_document(network), "options": options}))
    return json.loads(json.dumps(reply, allow_nan=False))


def test_thinned_frames_still_follow_the_run_and_keep_its_events(monkeypatch):
    monkeypatch.setattr(dynamics_frames, "MOST_FRAMES", 80)
    network = gallery.load("spring-ring")
    reply = ask(
        dynamics.run, network, inertia=1, events=[{"kind": "kick", "time": 4, "node": "3", "angle": 2}]
    )
    run = simulate(network, inertia=1, events=[Kick(4, "3", 2)])
    theta = np.frombuffer(base64.b64decode(reply["theta"]), "<f4").reshape(len(reply["times"]), -1)
    assert len(theta) < 90 < len(run.times) and reply["times"].count(4) == 2
    times = np.linspace(0.01, run.times[-1], 300)
    assert np.interp(times, reply["times"], theta[:, 2]) == pytest.approx(run.at(times)[:, 2], abs=0.02)


def test_a_run_resumed_after_an_event_is_the_run_from_the_start():
    network = gallery.load("pentagon")
    events = [
        {"kind": kind, "time": time, "edge": 0} for time, kind in enumerate(["trip", "close", "trip"], 1)
    ]
    ask(dynamics.run, network, events=events[:2])
    resumed = ask(dynamics.run, network, events=events), ask(dynamics.run, network, events=events[:1])
    for reply, count in zip(resumed, (3, 1), strict=True):
        dynamics._checkpoints.cache_clear()
        assert reply == ask(dynamics.run, network, events=events[:count])


def test_the_outcome_gives_the_solutions_place_in_the_list():
    reply = ask(dynamics.run, gallery.load("pentagon"), start="solution", winding=[-1])
    assert reply["outcome"]["text"] == "At rest in solution 3 of 3, with winding −1."
    assert reply["nextDigits"] == [0] and reply["times"][-1] > 0


def test_with_no_solution_the_start_is_random_and_there_is_nothing_to_recall():
    network = gallery.load("pentagon").replace(nodes=gallery.load("spring-ring").nodes[:5], gamma=0.01)
    assert "No solution" in ask(dynamics.run, network, start="solution")["opening"]
    assert ask(dynamics_sampling.recall, network)["figure"]["data"] == []
    first = ask(dynamics_sampling.basins, network, samples=10)["rows"][0]
    assert (first["winding"], first["fraction"], first["state"]) == ([0], 1, "rest")


def test_basin_rows_add_up_beside_the_cells():
    rows = ask(dynamics_sampling.basins, gallery.load("pentagon-chain-4"), samples=200)["rows"]
    assert sum(row["fraction"] for row in rows) == pytest.approx(1)
    assert rows[0]["cell"] == pytest.approx((115 / 192) ** 4)


@pytest.mark.parametrize(
    "options",
    [{"events": 3}, {"events": [{"kind": "shake"}]}, {"start": "dragged", "phases": [1]}, {"damping": 0}],
)
def test_bad_options_get_a_message(options):
    with pytest.raises(InputError):
        ask(dynamics.run, gallery.load("pentagon"), **options)


def test_a_network_too_large_to_animate_is_refused():
    with pytest.raises(InputError, match="3,000 nodes"):
        ask(dynamics.run, Network(range(3001), []))
