"""Each tab and panel that a link, an embed or a scene of a release can name still opens."""

import json

import pytest

from tests.released_names import DATA

PAGES = json.loads((DATA / "v2" / "names.json").read_text())["pages"]
HELD = """([route, names]) => {
    const held = new Set([...document.querySelectorAll("[data-panel]")].map((panel) => panel.dataset.panel));
    return names.filter((name) => !held.has(tf.todaysPanel(route, name)));
}"""
TABS = {
    "/what-if": "what-if.tab",
    "/cells": "cells.view",
    "/landscape": "landscape.view",
    "/solver": "solver.view",
}
UPGRADED = """([key, values]) => values.filter((value) => {
    const today = tf.todaysOptions({ [key]: value }, tf.main.doc)[key];
    return today != null && !document.querySelector(`[data-case="${today}"]`);
})"""


@pytest.mark.parametrize("route", sorted(set(PAGES) - {"/learn"}))
def test_every_released_panel_and_tab_has_a_place(app, route):
    page = app.open(route)
    assert page.evaluate(HELD, [route, PAGES[route]["panels"]]) == []
    if route in TABS:
        assert page.evaluate(UPGRADED, [TABS[route], PAGES[route]["cases"]]) == []
