"""Every channel and widget that is named, in either language, exists."""

import re

from torusflow.teaching import scenes
from torusflow.web import channels
from torusflow.web.declarations import declarations
from torusflow.web.factory import create_app
from torusflow.web.folders import ASSETS

SCRIPTS = "\n".join(path.read_text("utf-8") for path in (ASSETS / "js").rglob("*.js"))
LAYOUTS = "\n".join(
    path.read_text("utf-8")
    for path in (*(ASSETS.parent / "pages").glob("*.py"), *(ASSETS.parent / "torusflow" / "web").glob("*.py"))
)


def named(pattern, text):
    return set(re.findall(pattern + r'\s*"([a-z-]+)"', text))


def test_every_channel_that_is_asked_has_a_handler_and_the_other_way_round():
    create_app()
    asked = named(r"(?:\bask\(|ChannelClient\(|\bchannel:(?: /\*\*[^/]*/ \()?)", SCRIPTS)
    assert len(asked) > 40 and asked <= channels.HANDLERS.keys()
    assert [name for name in channels.HANDLERS if f'"{name}"' not in SCRIPTS] == []


def test_every_reply_has_a_type():
    create_app()
    replies = declarations(channels.HANDLERS).partition("interface Replies")[2]
    assert len(replies) > 1_000 and ": any" not in replies


def test_every_widget_that_is_placed_is_defined():
    # Some are defined through helpers, which take the name first too.
    defined = named(r"\b(?!place|ask|get|set)\w+\(", SCRIPTS)
    placed = named(r"\bplace\(", SCRIPTS) | named(r"\bwidget\(", LAYOUTS)
    assert len(placed) > 80 and placed - defined == set()
    assert [name for name in (*scenes.PICTURES, *scenes.CONTROLS) if f'"{name}"' not in SCRIPTS] == []
