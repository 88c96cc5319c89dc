"""What a site's Web Worker runs: the same channels and jobs as a server's, without threads.

The page's first worker answers messages, and does jobs a step at a time between them. When a job lasts,
the page starts a second worker, and the first hands all long jobs over to it.
"""

import json
import os
import pkgutil
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from contextvars import Context
from pathlib import Path

from torusflow import settings
from torusflow.progress import Status
from torusflow.web import channels
from torusflow.web.job_interface import BRIEF, Jobs, install
from torusflow.web.jobs import work
from torusflow.web.replies import to_json
from torusflow.web.site.in_browser.store import Change, MemoryStore

# The seconds of work after which the worker looks for messages.
TURN = 0.03


class Worker:
    def __init__(self, setup: str, tell: Callable[[str], None], first: bool) -> None:
        """`setup` is JSON from the site's builder. `tell` passes a change on to the other worker."""
        found = json.loads(setup)
        os.environ.update(found["environment"])
        if found["lessons"]:
            os.environ[settings.LESSONS] = str(Path(settings.__file__).parents[1] / found["lessons"])
        self.addresses: dict[str, tuple[str, bool]] = found["channels"]
        self.first, self.alone, self._tell = first, True, tell
        self.store = MemoryStore(self._pass_on)
        self._running: dict[str, tuple[Context, Generator[None, None, None]]] = {}
        install(Jobs(self.store, self))
        if "answer" in self.addresses:  # So that the progress bar lasts until the sliders can answer.
            pkgutil.resolve_name(self.addresses["answer"][0])

    def respond(self, name: str, message: str) -> str:
        with self._busy():
            try:
                if name not in channels.HANDLERS:
                    address, apart = self.addresses[name]
                    channels.connect(name, pkgutil.resolve_name(address), apart=apart)
                return to_json(channels.respond(name, json.loads(message)))
            except Exception as error:
                return to_json(channels.failure(name, error))

    def hear(self, change: str) -> None:
        """Take a change that the other worker has made."""
        self.store.apply(tuple(json.loads(change)))

    def set_alone(self, alone: bool) -> None:
        """Tell the first worker that the second has come, or gone."""
        self.alone = alone

    def give_up(self, key: str) -> None:
        """End a job that was stuck in one step, with what it has given."""
        work.conclude(key, Status.TIME_LIMIT, work.overtime())
        self.store.close(key)

    def advance(self) -> bool:
        """Work for one turn. True while any job is open."""
        with self._busy():
            if self.first:
                for key in self.store.neglected():
                    self.store.close(key)
            own = list(self.store.tasks) if self.alone else []
            for key in self._running.keys() - own:
                context, steps = self._running.pop(key)
                context.run(steps.close)
            for key in own:
                self._work_on(key, time.monotonic() + TURN / len(own))
        return bool(self.store.tasks)

    def attend(self, key: str) -> bool:
        """A brief job is done on the spot, and no other waits: they take turns."""
        if key.startswith(BRIEF) and key in self.store.tasks:
            self._work_on(key, float("inf"))
        return False

    def tidy(self) -> None:
        """The store bounds itself."""

    def _pass_on(self, change: Change) -> None:
        if not change[1].startswith(BRIEF):
            self._tell(json.dumps(change))

    def _work_on(self, key: str, until: float) -> None:
        if key not in self._running:
            # A context each, as a job's source of results is a context variable.
            self._running[key] = Context(), work.steps(key, json.loads(self.store.tasks[key]))
        context, steps = self._running[key]
        try:
            while True:
                context.run(next, steps)
                if time.monotonic() > until:
                    return
        except StopIteration:
            del self._running[key]
            self.store.close(key)

    @contextmanager
    def _busy(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        if (seconds := time.monotonic() - began) > 1:
            self.store.excuse(seconds)
