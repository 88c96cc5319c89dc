"""A site's jobs, in memory. Each of its two workers has a copy, and tells the other of every change."""

import json
import time
from collections.abc import Callable
from typing import Any
from uuid import uuid4

from torusflow.model.cache import Cache
from torusflow.web.job_interface import AFTER_DROP, PATIENCE

KEEP_OUTPUTS, KEEP_BYTES = 200, 60_000_000

# A change: "post", "close", "publish" or "discard", then the job's key, a text and a stamp.
Change = tuple[str, str, str, str]


class MemoryStore:
    def __init__(self, tell: Callable[[Change], None]) -> None:
        self.tell = tell
        self.tasks: dict[str, str] = {}
        self._wanted_until: dict[str, float] = {}
        self._outputs: Cache[tuple[str, str]] = Cache(KEEP_OUTPUTS, KEEP_BYTES, lambda kept: len(kept[0]))

    def apply(self, change: Change) -> None:
        kind, key, text, stamp = change
        if kind == "post":
            self.tasks[key] = text
            self.want(key)
        elif kind == "close":
            self.tasks.pop(key, None)
            self._wanted_until.pop(key, None)
        else:
            self._outputs.keep(key, (text, stamp))

    def _change(self, kind: str, key: str, text: str = "", stamp: str = "") -> None:
        self.apply((kind, key, text, stamp))
        self.tell((kind, key, text, stamp))

    def post(self, key: str, task: str) -> None:
        if not self.want(key):
            self._change("post", key, task)

    def close(self, key: str) -> None:
        self._change("close", key)

    def want(self, key: str) -> bool:
        if key in self.tasks:
            self._wanted_until[key] = time.monotonic() + PATIENCE
        return key in self.tasks

    def drop(self, key: str) -> None:
        if key in self.tasks:
            self._wanted_until[key] = time.monotonic() + AFTER_DROP

    def excuse(self, seconds: float) -> None:
        """No question could arrive while this worker was busy for so long."""
        for key in self._wanted_until:
            self._wanted_until[key] += seconds

    def neglected(self) -> list[str]:
        return [key for key, until in self._wanted_until.items() if until < time.monotonic()]

    def publish(self, key: str, text: str) -> None:
        self._change("publish", key, text, uuid4().hex)

    def discard(self, key: str) -> None:
        self._change("discard", key)

    def output(self, key: str) -> dict[str, Any] | None:
        text, _ = self._outputs.get(key) or ("", "")
        return json.loads(text) if text else None

    def stamp(self, key: str) -> tuple[str, int]:
        text, stamp = self._outputs.get(key) or ("", "")
        return stamp, len(text)
