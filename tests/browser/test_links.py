import json
import random

from playwright.sync_api import expect

from tests.browser.canvas import expect_count, node_at
from tests.browser.sharing import (
    CLIPBOARD,
    MARKUP,
    V1,
    button,
    downloaded,
    fragment,
    ring,
    share,
    state,
    winding,
)
from torusflow import read

STORED = "JSON.stringify([{...localStorage}, {...sessionStorage}])"


def paste_address(app, text):
    app.page.evaluate("(text) => (location.hash = text)", text)


def test_a_copied_link_gives_the_same_state_in_a_new_profile(new_app):
    teacher = new_app(**CLIPBOARD)
    page = teacher.open("/?example=pentagon")
    teacher.type("Name of the network", MARKUP)
    teacher.type("Angle limit γ, typed", 80)
    page.locator("button.solution", has_text="−1").click()
    page.get_by_label("Solutions shown").select_option("All")
    page.mouse.move(*node_at(teacher, teacher.doc()["nodes"][0]["id"]))
    page.mouse.wheel(0, -200)
    page.wait_for_function("tf.main.get('viewport')")
    share(page, "Copy link")
    expect(page.get_by_text("Link copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")

    student = new_app()
    asked = []
    student.page.on("request", lambda request: asked.append(request.url))
    student.open(link.removeprefix(student.address))
    assert state(student) == state(teacher)
    assert winding(student) == [-1]
    expect_count(student, "3 solutions")
    extent = "document.getElementById('canvas')._cyreg.cy.extent()"
    student.page.wait_for_function(
        f"(seen) => Object.keys(seen).every((side) => Math.abs({extent}[side] - seen[side]) < 1)",
        arg=page.evaluate(extent),
    )
    assert "#" not in student.page.url and not any("state=" in url for url in asked)


def test_links_never_cost_the_user_their_work(app):
    page = app.open()
    app.type("Name of the network", "Mine")
    mine = state(app)
    good = fragment({"network": ring(9), "route": "/", "options": {}})
    dangling = ring(3) | {"edges": [{"source": "0", "target": "ghost"}]}
    for bad, words in [
        (good[:-9], "damaged"),
        (good[:40] + ("A" if good[40] != "A" else "B") + good[41:], "damaged"),
        ("#state=1.%%%", "damaged"),
        (fragment(b"[1, 2"), "damaged"),
        (fragment(None), "holds no network"),
        (fragment({}, version=2), "newer torusflow"),
        (fragment(b" " * 50_000_000), "expands past the limit"),
        (fragment({"network": dangling}), "ghost"),
    ]:
        paste_address(app, bad)
        expect(page.locator(".notice.is-error")).to_contain_text(words)
        button(page.locator(".notice"), "Close").click()
        assert state(app) == mine

    unfit = {"winding": "x", "sort": 3, "angleUnit": "constructor", "cellCamera": {"eye": 1}, "toString": 1}
    options = unfit | {"cells.cycle": {"valueOf": 1}, "deep": [[[[[[[[1]]]]]]]], "circles": "all"}
    paste_address(app, fragment({"network": ring(9), "route": "//example.org", "options": options}))
    expect(page.get_by_label("Name of the network")).to_have_value("Ring")
    expect_count(app, "5 solutions")
    assert (state(app)["route"], state(app)["options"]) == ("/", {"circles": "all"})
    assert len({(node["x"], node["y"]) for node in app.doc()["nodes"]}) == 9
    page.reload()
    button(app.settle(), "Undo").click()
    assert state(app) == mine


def test_a_network_too_large_for_a_link_travels_as_a_file(app, tmp_path):
    page = app.open()
    names = random.Random(1)
    ids = [f"{names.getrandbits(700):x}" for _ in range(200)]
    nodes = [{"id": name, "x": 40 * i, "y": 0} for i, name in enumerate(ids)]
    network = ring(0, "Long names") | {"gamma": 1, "nodes": nodes}
    page.evaluate("(doc) => tf.main.open(doc, {flow: 'cut'})", network)
    share(page, "Copy link")
    path = downloaded(page, button(page, "Save it as a file").click, tmp_path)
    assert list(read(path).ids) == ids
    button(page, "Undo").click()
    page.get_by_label("Network file").set_input_files(path)
    page.wait_for_function("tf.main.doc.name === 'Long names'")
    assert state(app)["options"] == {"flow": "cut"}


def test_an_embed_shows_chosen_panels_and_leaves_no_trace(new_app):
    app = new_app(**CLIPBOARD)
    page = app.open("/?example=pentagon")
    share(page, "Embed in a page…")
    for name in ("Solutions", "Phases", "Sliders for γ and P"):
        page.get_by_role("checkbox", name=name).check()
    page.wait_for_function("document.querySelector('dialog[open] textarea').value.includes('sliders')")
    button(page, "Copy the code").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    code = page.evaluate("navigator.clipboard.readText()")
    page.keyboard.press("Escape")
    app.type("Name of the network", "Mine")

    page.goto(app.address + "/healthz")
    before = page.evaluate(STORED)
    assert "Mine" in before
    page.set_content(code)
    frame = page.frame_locator("iframe")
    expect(frame.locator("#solution-count")).to_have_text("3 solutions")
    expect(frame.locator("[data-panel]:visible")).to_have_count(2)
    expect(frame.locator(".header")).to_be_hidden()
    frame.locator(".stage-bar").get_by_label("Angle limit γ", exact=True).fill("40")
    expect(frame.locator("#solution-count")).to_have_text("1 solution")
    button(frame, "Reset").click()
    expect(frame.locator("#solution-count")).to_have_text("3 solutions")
    assert "Mine" not in page.frames[1].evaluate("JSON.stringify([tf.main.doc, tf.main.past])")
    page.goto(app.address + "/healthz")
    assert page.evaluate(STORED) == before


def test_an_embed_works_without_storage_and_opens_the_tab_of_its_panel(app):
    app.page.add_init_script(
        """for (const name of ["localStorage", "sessionStorage"])
            Object.defineProperty(window, name, {get() { throw new DOMException("", "SecurityError"); }})"""
    )
    page = app.open("/solver?embed=1&example=pentagon&panels=error,typo&theme=dark")
    expect(page.locator("[data-panel]:visible")).to_have_attribute("data-panel", "error")
    expect(page.locator(".notice")).to_contain_text("no panel “typo”")
    assert page.evaluate("tf.theme()") == "dark"
    assert "example=pentagon" in page.url


def test_version_1_saved_work_link_and_file_open(app):
    page = app.page
    page.goto(app.address + "/healthz")
    page.evaluate(
        "(text) => localStorage.setItem('torusflow.work', text)", (V1 / "saved-work.json").read_text()
    )
    app.open()
    assert (app.doc()["name"], winding(app)) == ("Ring of nine", [2])
    button(page, "Redo").click()
    assert app.doc()["load"] == 2
    for _ in range(3):
        button(page, "Undo").click()
    assert (app.doc()["name"], winding(app)) == ("Ring of five", [-1])

    page.goto(app.address + (V1 / "link.txt").read_text().strip())
    expect_count(app, "5 solutions")
    assert winding(app) == [-2]
    assert state(app)["options"].keys() == {"winding", "angleUnit", "circles", "viewport"}

    page.get_by_label("Network file").set_input_files(V1 / "network.json")
    expect_count(app, "2 solutions")
    assert winding(app) == [1]
    given = json.loads((V1 / "network.json").read_text())
    for key in given.keys() - {"nodes", "edges", "view"}:
        assert app.doc()[key] == given[key]
