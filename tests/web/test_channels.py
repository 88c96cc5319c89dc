"""Long work: what is done at once, what becomes a job, and how jobs end."""

import json
import os
import time
from dataclasses import replace

import networkx as nx
import pytest

from tests.support import ring
from tests.web import handlers
from tests.web.client import Client
from torusflow import Network, gallery, result_cache, settings, solve
from torusflow.formats.document import to_document
from torusflow.handlers import studio
from torusflow.progress import Status
from torusflow.web import channels, searches
from torusflow.web.job_interface import AFTER_DROP, LONG, SEARCH, key_of
from torusflow.web.jobs import folder, runner_program, runners, store

SERVER = os.getpid()


@pytest.fixture(scope="module", autouse=True)
def private_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(settings.FOLDER, str(tmp_path_factory.mktemp("jobs")))
        patch.setenv(settings.JOBS, "1")
        yield


@pytest.fixture(autouse=True)
def no_job_left():
    yield
    for key in store.queue():
        store.drop(key)


def endless(gamma):
    """A honeycomb with far more solutions than a minute finds."""
    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(8, 8))
    return Network.from_networkx(graph, gamma=gamma)


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def in_runner(client):
    return client.data and client.data["pid"] != SERVER


def test_small_work_is_done_in_the_request():
    assert Client(handlers.count).send(ring(5)).reply["data"] == {"count": 3, "complete": True, "pid": SERVER}
    reply = Client(handlers.steps).send(steps=3).reply
    assert reply["data"]["step"] == 3 and not reply.get("running")
    assert not store.queue()


def test_a_long_generator_ends_in_a_job_whose_answer_is_shared():
    client = Client(handlers.steps).send(steps=30)
    assert client.reply["running"] and 0 < client.data["step"] < 30
    assert not store.queue(), "a request that is superseded at once opens no job"
    assert client.finish().data["step"] == 30 and in_runner(client) and "cutShort" not in client.reply
    assert client.data["odd"] is None
    assert Client(handlers.steps).send(steps=30).reply["data"] == client.data


def test_a_large_network_is_never_solved_in_the_request():
    network = ring(400)
    client = Client(handlers.count).send(network).finish()
    assert in_runner(client) and client.data["complete"]
    assert client.data["count"] == 2 * int(400 * 1.5 / 6.283185307) + 1


@pytest.mark.parametrize("handler", [handlers.count, handlers.count_later, handlers.count_then_iterate])
def test_no_handler_finishes_on_an_unfinished_search(handler, monkeypatch):
    """Only this process's search is held up; the runner's is the real one."""
    monkeypatch.setattr(searches, "SLICE", -1)
    network = gallery.load("pentagon-chain-4").replace(name=handler.__name__)
    first = replace(solve(network, max_cells=5), status=Status.RUNNING)
    monkeypatch.setattr(searches, "search", lambda *_, **__: (result for result in [first]))
    client = Client(handler).send(network)
    assert client.reply["running"]
    assert client.finish().data["complete"] and client.data["count"] == 3**4


def test_a_stopped_search_keeps_what_it_found_and_does_not_start_again():
    network = endless(1.5)
    client = Client(studio.answer).send(network)
    first = int(client.data["count"])
    assert Client(handlers.count_later).send(network).poll()["running"]
    assert [key for key in store.queue() if key.startswith(LONG)] == [], "waiting takes no place"
    client.until(lambda c: int(c.data["count"]) > first + 30)
    found = int(client.data["count"])
    client.send(network, stopped=True).finish()
    assert int(client.data["count"]) >= found
    assert not client.data["complete"] and client.data["reason"].startswith(searches.STOPPED)
    eventually(lambda: not store.queue())
    assert client.send(network, stopped=True, page="1").finish().data["page"] == "1"
    assert (
        searches.STOPPED
        in Client(handlers.count_later).send(network, stopped=True).finish().reply["cutShort"]
    )
    assert not [key for key in store.queue() if key.startswith(SEARCH)]


def test_a_generator_in_a_runner_steps_aside_for_its_search(monkeypatch):
    monkeypatch.setattr(channels, "LIGHT_NETWORK", 0)
    client = Client(handlers.count_later).send(endless(1.45))
    job = client.ticket["job"]
    client.until(lambda c: "search" in (c.ticket or {}))
    assert client.data is None and not store.output(job)["reusable"]
    eventually(lambda: client.poll() and list(store.queue()) == [client.ticket["search"]])


def test_a_panel_that_asks_anew_gets_what_its_last_job_gave(monkeypatch):
    monkeypatch.setattr(channels, "LIGHT_NETWORK", 0)
    network = endless(1.46)
    client = Client(handlers.count).send(network).until(lambda c: c.data)
    monkeypatch.setattr(store, "post", None)
    assert client.send(network).data["complete"] is False and client.reply["running"]


def test_jobs_are_capped_and_an_edit_frees_the_place():
    first = Client(handlers.stuck).send(server=SERVER, then="go on").until(in_runner)
    second = Client(handlers.steps).send(steps=25)
    assert second.poll()["waiting"] and not first.poll()["waiting"]
    assert Client(handlers.count).send(ring(7)).reply["data"]["count"] == 3
    pid = first.data["pid"]
    first.handler = handlers.count
    first.send(ring(5))
    assert second.finish().data["pid"] == pid


def test_a_client_that_leaves_ends_its_job():
    client = Client(handlers.steps).send(steps=100_000).until(in_runner)
    job = client.ticket["job"]
    assert client.carry({"drop": {"job": job}, "leaving": True}) == {}
    assert store.neglect(job) > -AFTER_DROP - 0.1
    eventually(lambda: job not in store.queue())


def test_one_network_leaves_a_place_for_others(monkeypatch):
    monkeypatch.setenv(settings.JOBS, "3")
    large = [key_of(LONG, str(panel), 5000) for panel in range(4)]
    small = [key_of(LONG, "", size) for size in (10, 12)]
    assert runners._admitted(large + small) == [*large[:2], small[0]]


def test_a_generator_and_a_search_end_at_the_time_limit(monkeypatch):
    """A runner's part, done in this process so that it sees the short limit."""
    monkeypatch.setenv(settings.TIME_LIMIT, "0.2")
    monkeypatch.setattr(store, "neglect", lambda key: -1)
    monkeypatch.setattr(store, "queue", dict)  # No real runner gets these.
    tasks = {
        LONG: {"address": "tests.web.handlers:steps", "stopped": False, "options": {"steps": 9999}},
        SEARCH: {"network": to_document(endless(1.4))},
    }
    steps, search = keys = [key_of(kind, "limit") for kind in tasks]
    for key, task in zip(keys, tasks.values(), strict=True):
        store.post(key, json.dumps(task))
        runner_program.run(key)
        store.close(key)
    assert store.output(steps)["cutShort"] == "It stopped at the time limit of 0.2 s."
    assert store.output(steps)["data"]["step"] > 0 and not store.output(steps)["reusable"]
    assert store.output(search)["final"] and "time limit" in store.output(search)["snapshot"]["reason"]


def test_an_error_in_a_job_reaches_the_browser():
    assert Client(handlers.stuck).send(server=SERVER, then="refuse").finish().reply["error"] == "No good."


def test_a_job_that_is_stuck_in_one_step_ends_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(runners, "hard_limit", lambda: 1.5)
    client = Client(handlers.stuck).send(server=SERVER).finish()
    assert "time limit" in client.reply["cutShort"] and "pid" in client.data


def test_a_job_that_loses_its_runner_is_tried_once_more():
    pids = set()
    client = Client(handlers.stuck).send(server=SERVER, then="crash")
    client.until(lambda c: pids.add(c.data["pid"]) or not c.reply.get("running"))
    assert len(pids - {SERVER}) == 2 and client.reply["cutShort"] == runners.CRASHED


@pytest.mark.parametrize(
    "ticket", [{"job": "../../x"}, {"job": 3, "search": []}, "x", {"job": "long-0-" + "0" * 40}]
)
def test_a_bad_or_outdated_ticket_does_no_harm(ticket):
    client = Client(handlers.count).send(ring(5))
    reply = client._exchange(client.message | {"poll": True, "ticket": ticket, "drop": ticket})
    assert reply.get("data", {}).get("count") == 3 or (reply["running"] and "ticket" not in reply)


def test_old_files_are_swept():
    old, new = (key_of(LONG, name) for name in ("old", "new"))
    for key in (old, new):
        store.publish(key, "{}")
    os.utime(folder.path() / f"{old}.out", (0, 0))
    store.sweep()
    assert (store.output(old), store.output(new)) == (None, {})


def test_the_cache_keeps_within_its_bound(monkeypatch):
    monkeypatch.setattr(result_cache.cache, "size", 100_000)
    first = result_cache.whole_search(ring(20))
    assert result_cache.whole_search(ring(20)) is first
    for size in (21, 22, 23):
        result_cache.whole_search(ring(size))
    assert result_cache.whole_search(ring(20)) is not first
