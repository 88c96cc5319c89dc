"""Doing one job, a step at a time, whatever runs it."""

import json
import pkgutil
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

from torusflow import settings
from torusflow.formats.document import from_document
from torusflow.handlers.request import Reply
from torusflow.progress import Status
from torusflow.web import channels, searches
from torusflow.web.job_interface import LONG, SEARCH, jobs
from torusflow.web.replies import to_json

PUBLISH_EVERY = 0.2


def overtime() -> str:
    return f"It stopped at the time limit of {settings.time_limit():g} s."


def conclude(key: str, status: Status, reason: str) -> None:
    """End a job with what it has given."""
    output = jobs().store.output(key) or {"error": reason}
    if not output.get("final"):
        ending = {} if "error" in output else {"cutShort": reason, "status": status}
        jobs().store.publish(key, json.dumps(output | {"final": True} | ending))


def steps(key: str, task: dict[str, Any]) -> Generator[None, None, None]:
    """Closing this abandons the job. Otherwise its last output is marked `final`."""
    store = jobs().store
    try:
        if key.startswith(SEARCH):
            yield from searches.finish(key, from_document(task["network"]))
        else:
            store.publish(key, to_json((yield from _answer(key, task)) | {"final": True}))
    except GeneratorExit:
        if not key.startswith(SEARCH):
            store.discard(key)
        raise
    except Exception as error:
        store.publish(key, json.dumps(channels.failure(key, error) | {"final": True}))


def _handler(task: dict[str, Any]) -> channels.Handler:
    return pkgutil.resolve_name(task["address"]) if task["address"] else channels.HANDLERS[task["channel"]]


def _answer(key: str, task: dict[str, Any]) -> Generator[None, None, Reply]:
    source = searches.SlicedSource(task["stopped"], whole=key.startswith(LONG), in_job=True)
    reply: Reply = {}
    with suppress(searches.NotReady):
        data = channels.call(_handler(task), task, source)
        reply = (yield from _follow(key, data, source)) if isinstance(data, Iterator) else {"data": data}
    source.post_search()
    whole = not (source.searching or source.lacking or "cutShort" in reply)
    return reply | {"searching": source.searching, "reusable": whole}


def _follow(
    key: str, replies: Iterator[channels.Data], source: searches.SlicedSource
) -> Generator[None, None, Reply]:
    source.demand_whole()
    limit, began, data = settings.time_limit(), time.monotonic(), None
    due = began + searches.SLICE  # The browser has the replies of the first slice.
    for data in replies:
        yield
        now = time.monotonic()
        if now - began > limit:
            return {"data": data, "cutShort": overtime()}
        if now > due:
            jobs().store.publish(key, to_json({"data": data}))
            due = now + max(PUBLISH_EVERY, 5 * (time.monotonic() - now))
    return channels.last_reply(data, source)
