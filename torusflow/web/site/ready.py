"""Replies that are worked out when a site is built, so that its opening figures need no Python.

We guess what the page will ask. Each reply is kept with every option that its handler looked at, and the
page uses it only for a message that agrees on all of them. So a wrong guess costs time, never truth.
"""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from torusflow import gallery
from torusflow.formats.document import from_document
from torusflow.handlers.request import Request
from torusflow.model.errors import TorusflowError
from torusflow.model.network import Network
from torusflow.solver import solve
from torusflow.teaching.lesson import Lesson
from torusflow.teaching.tour import tour
from torusflow.web import bundle, channels
from torusflow.web.replies import to_json
from torusflow.web.site.contents import Contents
from torusflow.web.site.first_messages import Options, first_messages, next_messages

STUDIO = ("solution-list", "phase-circle", "loop-flows", "cell-view")
# A panel's size changes only how its figure is laid out.
SIZE = {"width", "height"}
# Work that takes longer here is left to the browser, which shows its progress.
SECONDS = 10.0
MOST_DECK_SCENES = 3
# The pictures of the panels that the ready talk shows.
PANELS = {
    "torus": "cells-torus",
    "polytopes": "cells-polytopes",
    "sweep": "branch-diagram",
    "motion": "springs",
    "solutions": "solution-list",
}


class _Watched(Options):
    """Options that remember which of them were looked at."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.read: Options = {}

    def get(self, name: str, default: Any = None) -> Any:
        self.read[name] = super().get(name)
        return super().get(name, default)

    def _refuse(self, *_: object) -> Any:
        raise NotImplementedError("A handler reads its options one by one, through the request.")

    __getitem__ = __contains__ = __iter__ = keys = items = values = _refuse


class _Replies:
    def __init__(self, site: Contents) -> None:
        self.site = site
        self.by_network: dict[str, list[Options]] = {}

    def add(self, channel: str, document: Options | None, options: Options) -> None:
        kept = self.by_network.setdefault(json.dumps(document), [])
        for ready in kept:
            if ready["channel"] == channel and all(options.get(k) == v for k, v in ready["read"].items()):
                return
        watched = _Watched(options)
        with suppress(TorusflowError, TimeoutError):  # The page will hear of it from Python.
            data = _last(channels.HANDLERS[channel](Request({"network": document, "options": watched})))
            read = {name: value for name, value in watched.read.items() if name not in SIZE}
            file = self.site.add_lasting("reply.json", text := to_json(data))
            kept.append({"channel": channel, "read": read, "rough": read != watched.read, "file": file})
            for following, more in next_messages(channel, options, json.loads(text) or {}):
                self.add(following, document, more)

    def add_scene(self, network: Network, view: Options, pictures: tuple[str, ...]) -> None:
        result = solve(network, time_limit=SECONDS / 5)
        for message in first_messages(result, view, pictures) if result.complete else ():
            self.add(*message)


def _last(replies: channels.Data | Iterator[channels.Data]) -> channels.Data | None:
    if not isinstance(replies, Iterator):
        return replies
    until, data = time.monotonic() + SECONDS, None
    for reply in replies:
        if time.monotonic() > until:
            raise TimeoutError
        data = reply
    return data


def add_replies(site: Contents, lessons: list[Lesson], deck: Options | None) -> str:
    """Add the first screen's replies, and each lesson's and the deck's first. Returns the index's path."""
    replies = _Replies(site)
    replies.add_scene(gallery.load(bundle.FIRST_EXAMPLE), {"winding": bundle.FIRST_WINDING}, STUDIO)
    replies.add("lessons", None, {})
    for lesson in lessons:
        replies.add("lesson", None, {"lesson": lesson.key})
        if state := (first := lesson.steps[0].scene).state:
            replies.add_scene(state.network, state.options, tuple(first.show))
    for number, slide in enumerate(deck["scenes"] if deck else ()):
        replies.add("check-network", slide["network"], {})
        if number < MOST_DECK_SCENES and isinstance(view := slide.get("options", {}), dict):
            replies.add_scene(
                from_document(slide["network"]), view, (*STUDIO, "cells-polytopes", "branch-diagram")
            )
    replies.add("ready-talk", None, {})
    for scene in tour()["scenes"]:
        pictures = tuple(PANELS[panel] for panel in scene["panels"] if panel in PANELS)
        replies.add_scene(from_document(scene["network"]), scene["options"], pictures)
    scenes = [{"network": json.loads(key), "replies": kept} for key, kept in replies.by_network.items()]
    return site.add_lasting("ready.json", json.dumps(scenes))
