"""A site's job system, run here in CPython: one worker alone, and two that share the work."""

import json
import os

import pytest

from tests.support import ring
from tests.web import handlers
from tests.web.client import Client
from torusflow.web import channels, searches
from torusflow.web import job_interface as interface
from torusflow.web.site.in_browser.worker import Worker

NAMES = ("steps", "count", "count_later")
SETUP = {"channels": {n: [f"tests.web.handlers:{n}", False] for n in NAMES}, "environment": {}, "lessons": ""}


class Page(Client):
    """Plays the page's part: it asks the first worker, and passes changes between the two."""

    def __init__(self, handler):
        super().__init__(handler)
        self.changes = [], []
        self.workers = [Worker(json.dumps(SETUP), self.changes[i].append, i == 0) for i in range(2)]

    def call(self, number, method, *arguments):
        worker = self.workers[number]
        interface.install(interface.Jobs(worker.store, worker))
        return getattr(worker, method)(*arguments)

    def carry(self, message):
        self.call(0, "advance")
        if not self.workers[0].alone:
            for number in (0, 1):
                while self.changes[number]:
                    self.call(1 - number, "hear", self.changes[number].pop(0))
            self.call(1, "advance")
        return json.loads(self.call(0, "respond", self.handler.__name__, json.dumps(message)))


@pytest.fixture(autouse=True)
def own_job_system(monkeypatch):
    monkeypatch.setattr(interface, "_installed", [])
    monkeypatch.setattr(channels, "HANDLERS", {})
    monkeypatch.setattr(channels, "SLICE", 0.01)
    monkeypatch.setattr(searches, "SLICE", -1)


def test_one_worker_does_a_long_job_between_questions():
    page, seen = Page(handlers.steps).send(steps=15), set()
    page.until(lambda p: seen.add(p.data["step"]) or not p.reply.get("running"), pause=0)
    assert page.data == {"step": 15, "progress": 1, "pid": os.getpid(), "odd": None} and len(seen) > 2
    assert not page.workers[0].store.tasks


def test_the_second_worker_takes_a_job_over_and_drops_it_with_the_first(monkeypatch):
    page = Page(handlers.steps).send(steps=100_000)
    page.until(lambda p: p.workers[0]._running, pause=0)
    page.call(0, "set_alone", False)
    page.until(lambda p: p.workers[1]._running and p.data["step"] > 5, pause=0)
    assert not page.workers[0]._running
    monkeypatch.setattr("torusflow.web.site.in_browser.store.AFTER_DROP", -1)
    page.carry({"drop": page.ticket, "leaving": True})
    page.carry({"leaving": True})
    assert not page.workers[1]._running and not page.workers[1].store.tasks


@pytest.mark.parametrize("handler", [handlers.count, handlers.count_later])
@pytest.mark.parametrize("alone", [True, False])
def test_a_large_network_gets_its_whole_answer(handler, alone):
    size = 400 + alone + 2 * (handler is handlers.count)
    page = Page(handler)
    page.call(0, "set_alone", alone)
    data = page.send(ring(size)).finish(pause=0).data
    assert data["complete"] and data["count"] == 2 * int(size * 1.5 / 6.283185307) + 1
