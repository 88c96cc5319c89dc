"""What programs read from the commands, and what links, decks, embeds and lessons name, is still there.

A page may retire an option, a tab or a panel. It must then name it in an upgrade (core/released_options.js),
and tests/browser/test_released_views.py opens each released tab and panel.
"""

import json
import re

import pytest

from tests import released_names
from torusflow.teaching.measures import MEASURES
from torusflow.teaching.scenes import CONTROLS, PICTURES
from torusflow.web.factory import create_app
from torusflow.web.folders import ASSETS

RELEASED = json.loads((released_names.DATA / "v2" / "names.json").read_text())


def words_in(*folders):
    paths = [path for folder in folders for path in folder.rglob("*") if path.suffix in (".js", ".py")]
    return set(re.findall(r"\w+", " ".join(path.read_text("utf-8") for path in paths)))


def test_the_commands_print_every_released_key():
    now = released_names.json_keys()
    assert {
        line: gone for line, keys in RELEASED["json"].items() if (gone := set(keys) - set(now[line]))
    } == {}


def test_lessons_may_name_every_released_picture_control_and_measure():
    now = {"pictures": PICTURES, "controls": CONTROLS, "measures": MEASURES}
    assert [
        name for part, names in RELEASED["lessons"].items() for name in names if name not in now[part]
    ] == []


def test_the_server_has_every_released_address():
    assert set(RELEASED["addresses"]) <= {rule.rule for rule in create_app().server.url_map.iter_rules()}


def test_the_scripts_read_every_released_query():
    scripts = " ".join(path.read_text("utf-8") for path in (ASSETS / "js").rglob("*.js"))
    assert [name for name in RELEASED["query"] if f'.get("{name}")' not in scripts] == []


@pytest.mark.parametrize("page", RELEASED["options"])
def test_a_page_reads_or_upgrades_every_released_option(page):
    words = words_in(ASSETS / "js" / page, ASSETS.parent / "pages")
    assert [name for name in RELEASED["options"][page] if name not in words] == []
