"""Channels: a message in and a reply out, for each handler, whatever carries them.

Small work is done in the request. Other work becomes a job, and the reply then carries a `ticket`,
which the browser shows when it asks again.
"""

import errno
import inspect
import json
import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from torusflow.handlers.request import Reply, Request
from torusflow.model.errors import TorusflowError
from torusflow.model.network import check_size
from torusflow.web.job_interface import BRIEF, LONG, SEARCH, is_key, jobs, key_of
from torusflow.web.searches import SLICE, THE_END, NotReady, SlicedSource, processor_time

# What a handler gives: a TypedDict, from which declarations.py makes the type that scripts see.
Data = Mapping[str, Any]
Handler = Callable[[Request], Data | Iterator[Data]]

HANDLERS: dict[str, Handler] = {}
APART: set[str] = set()
# Past this many nodes and edges, or characters in a message, even one step may hold up other users.
LIGHT_NETWORK, LIGHT_MESSAGE = 600, 150_000


def connect(name: str, handler: Handler, *, apart: bool = False) -> None:
    """Serve `handler` to the browser under `name`. A generator's replies are shown as they come.

    apart: always make it a job, because a small message can mean a long step, as a zipped file does.
    """
    HANDLERS[name] = handler
    if apart:
        APART.add(name)


def respond(name: str, message: Any) -> Reply:
    """The reply to one message: `data` or `error`, and `running` if the browser should ask again."""
    try:
        return _reply(name, message if isinstance(message, dict) else {})
    except Exception as error:
        return failure(name, error)


def failure(name: str, error: Exception) -> Reply:
    if isinstance(error, TorusflowError):
        return {"error": str(error)}
    if isinstance(error, ConnectionError):  # A site fetches its Python in parts.
        return {"error": "A part of the solver could not be fetched. Check the connection, then reload."}
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return {
            "error": "The server's disk is full. Your work is kept: free some space there, then try again."
        }
    if isinstance(error, MemoryError):
        return {"error": "This needs more memory than a job may take here. Try a smaller network."}
    logging.getLogger(__name__).error("The channel %s failed", name, exc_info=error)
    return {"error": "torusflow failed on this request. Your work is kept: undo the last change."}


def call(handler: Handler, message: dict[str, Any], source: SlicedSource) -> Data | Iterator[Data] | None:
    """None if the handler misses something, such as any solution, that the search may yet find."""
    try:
        return handler(Request(message, source))
    except TorusflowError:
        if source.searching:
            return None
        raise


def last_reply(data: Data | None, source: SlicedSource) -> Reply:
    """A generator has ended, but it is no more complete than the search that it read."""
    return {"data": data} | (
        {"cutShort": f"More solutions may exist. {source.lacking}"} if source.lacking else {}
    )


def _ticket(value: object) -> dict[str, str]:
    """What is well-formed of a ticket: the keys `job` and `search`, and the stamps that were `seen`."""
    value = value if isinstance(value, dict) else {}
    kinds = {"job": (LONG, BRIEF), "search": (SEARCH,)}
    ticket = {name: value[name] for name in kinds if is_key(value.get(name), *kinds[name])}
    return ticket | {"seen": str(value.get("seen"))[:100]}


def _reply(name: str, message: dict[str, Any]) -> Reply:
    dropped, ticket = _ticket(message.get("drop")), _ticket(message.get("ticket"))
    for part in dropped.keys() - {"seen"}:
        jobs().store.drop(dropped[part])
    if message.get("leaving"):
        return {}
    searching = "search" in ticket and jobs().store.want(ticket["search"])
    if "job" in ticket:
        return _from_job(ticket)
    if searching and ticket["seen"] in (THE_END, jobs().store.stamp(ticket["search"])[0]):
        return _during_search(ticket["search"], ticket["seen"])

    handler, polling = HANDLERS[name], bool(message.get("poll"))
    lasting = inspect.isgeneratorfunction(handler)
    stopped, size = bool(message.get("stopped")), _size(message.get("network"))
    task = json.dumps(
        {"channel": name, "address": address_of(handler), "stopped": stopped}
        | {part: message.get(part) for part in ("network", "options")}
    )
    heavy = name in APART or len(task) > LIGHT_MESSAGE or size > LIGHT_NETWORK
    if not heavy and not (lasting and (polling or _was_long(task, size))):
        source = SlicedSource(stopped, whole=lasting)
        try:
            return _at_once(handler, message, source)
        except NotReady:
            if source.awaited:
                source.post_search()
                return _during_search(*source.awaited)
            lasting = source.whole
    key = key_of(LONG if lasting else BRIEF, task, size)
    output = jobs().store.output(key) or {}
    # An output from a search that still runs is given once; else a panel that keeps asking gets none.
    search, seen = output.get("searching") or (None, None)
    if not (output.get("reusable") or (search and seen != ticket["seen"] and jobs().store.want(search))):
        if output.get("final"):
            jobs().store.discard(key)
        jobs().store.post(key, task)
        if not jobs().runners.attend(key) and not lasting:
            _wait_for(key)
    return _from_job(ticket | {"job": key, "seen": ""})


def _at_once(handler: Handler, message: dict[str, Any], source: SlicedSource) -> Reply:
    """Answer within a slice. No job opens before the browser asks again, so a drag opens none."""
    data = call(handler, message, source)
    if isinstance(data, Iterator):
        source.demand_whole()
        return _first_slice(data, source, bool(message.get("poll")))
    if not source.searching:
        return {"data": data}
    jobs().runners.tidy()
    if not message.get("poll"):
        jobs().store.want(source.searching[0])
        return {"data": data, "running": True}
    source.post_search()
    return {"data": data} | _during_search(*source.searching)


def _during_search(key: str, seen: str) -> Reply:
    jobs().store.want(key)
    return {"running": True, "waiting": jobs().runners.attend(key), "ticket": {"search": key, "seen": seen}}


def _first_slice(replies: Iterator[Data], source: SlicedSource, polling: bool) -> Reply:
    until, data = processor_time() + SLICE, None
    try:
        for data in replies:
            # A reply at progress 1 is the last or nearly, and too good to throw away.
            if processor_time() > until and not (isinstance(data, dict) and data.get("progress") == 1):
                if polling:
                    raise NotReady
                return {"data": data, "running": True}
    finally:
        if inspect.isgenerator(replies):
            replies.close()
    return last_reply(data, source)


def _from_job(ticket: dict[str, str]) -> Reply:
    """What is new from a job. Without `job` in its ticket, the browser sends the whole message again."""
    key = ticket["job"]
    is_open, stamp = jobs().store.want(key), jobs().store.stamp(key)[0]
    output = (jobs().store.output(key) or {}) if stamp != ticket["seen"] else {}
    reply: Reply = {part: output[part] for part in ("data", "error", "cutShort") if part in output}
    if output.get("searching"):
        return reply | _during_search(*output["searching"])
    if output.get("final"):
        return reply
    if not is_open:
        return reply | {"running": True}
    return reply | {
        "running": True,
        "waiting": jobs().runners.attend(key),
        "ticket": ticket | {"seen": stamp},
    }


def _wait_for(key: str) -> None:
    until = time.monotonic() + SLICE
    while not jobs().store.stamp(key)[0] and time.monotonic() < until:
        time.sleep(0.01)


def _was_long(task: str, size: int) -> bool:
    """Whether someone has asked for the same before, and it was long."""
    return bool(jobs().store.stamp(key_of(LONG, task, size))[0])


def _size(document: object) -> int:
    """The number of nodes and edges. Past the limits, it refuses before anything is copied."""
    lists = [document.get(key) if isinstance(document, dict) else None for key in ("nodes", "edges")]
    nodes, edges = (len(items) if isinstance(items, list) else 0 for items in lists)
    check_size(nodes, edges)
    return nodes + edges


def address_of(handler: Handler) -> str | None:
    """Where a runner can import the handler from, if it can."""
    module, name = handler.__module__, getattr(handler, "__qualname__", "")
    importable = getattr(sys.modules.get(module), name, None) is handler and "pages" not in module.split(".")
    return f"{module}:{name}" if importable else None
