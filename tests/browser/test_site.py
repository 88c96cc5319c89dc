"""The static site, from Python's plain file server, under a sub-path."""

import io
import json
import math
import re

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.canvas import draw_ring, expect_count, slider_point
from tests.browser.harness import App
from tests.browser.sharing import V1, downloaded, share
from tests.browser.test_homework import hand_in
from tests.browser.test_ready_talk import give_the_talk
from tests.formats.samples import CASE, opened
from tests.site.hosting import NO_RUNTIME, build_site, hosting, runtime_folder
from torusflow import gallery
from torusflow.formats.document import to_document
from torusflow.handlers import studio
from torusflow.handlers.request import Request
from torusflow.layout.positions import with_layout
from torusflow.teaching import catalog
from torusflow.web import channels
from torusflow.web.factory import create_app
from torusflow.web.replies import to_json

pytestmark = [pytest.mark.journey, pytest.mark.skipif(not runtime_folder(), reason=NO_RUNTIME)]
PATH = "/~teacher/torus"
LESSON = """# Our own ring

## Look

```scene
file = "ring.csv"
show = ["graph-view", "phase-circle"]
```

The flow is $a \\sin δ$.

```question
ask = "How many solutions are there?"
measure = "solutions"
why = "A triangle is too short to wind."
```
"""


def build(root, title="Our own ring"):
    (root / "lessons").mkdir(exist_ok=True)
    (root / "lessons" / "ours.md").write_text(LESSON.replace("Our own ring", title))
    (root / "lessons" / "ring.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    build_site(root / "www" / PATH[1:], "--deck", V1 / "deck.json", "--lessons", root / "lessons")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    build(folder := tmp_path_factory.mktemp("site"))
    return folder


@pytest.fixture(scope="module")
def host(root):
    with hosting(root / "www") as server:
        yield server


@pytest.fixture(scope="module")
def visitor(browser, host):
    """One visit for all that needs Python, which is slow to start."""
    app = App(browser, host.address + PATH)
    app.context.set_default_timeout(60_000)
    app.page.goto(app.address + "/")
    yield app
    app.context.close()


@pytest.fixture
def site(visitor):
    yield visitor
    problems, visitor.problems[:] = list(visitor.problems), []
    assert problems == []


def go(app, name):
    app.page.locator(".navigation").get_by_role("link", name=name).click()
    return app.settle()


def open_example(app, key):
    app.page.evaluate("(key) => tf.openExample(key)", key)
    return app.settle()


def scanned(page):
    page.keyboard.press("q")
    code = page.get_by_role("img", name="The QR code")
    text = zxingcpp.read_barcode(Image.open(io.BytesIO(code.screenshot()))).text
    page.keyboard.press("Escape")
    expect(code).to_be_hidden()
    return text


def test_the_opening_figures_come_before_python(browser, root):
    with hosting(root / "www") as slow:
        slow.withheld = ("pyodide",)
        app = App(browser, slow.address + PATH, service_workers="block")
        page = app.open("/?scene=2")
        expect(page.locator(".scene-caption")).to_have_text("Nine turn twice")
        expect(page.locator("[data-panel=phases] .main-svg").first).to_be_visible()
        page.keyboard.press("Escape")
        page.goto(app.address + "/")
        expect_count(app, "5 solutions")
        for panel in ("phases", "cell", "loops"):
            expect(page.locator(f"[data-panel={panel}] .main-svg").first).to_be_visible()
        expect(page.get_by_role("progressbar", name="Loading")).to_be_visible()

        go_to = "(key) => tf.main.setAll({'learn.lesson': key, 'learn.step': null})"
        page.goto(app.address + "/learn")
        for lesson in map(catalog.load, catalog.files()):
            if lesson.steps[0].scene.state:
                page.evaluate(go_to, lesson.key)
                expect(page.get_by_role("heading", name=lesson.steps[0].title)).to_be_visible()
                # Without Python, a question that has no ready reply stays open.
                ready = "document.querySelector('.lesson-figure')?.workspace.answer && tf.channels.idle()"
                page.wait_for_function(ready)
        page.goto(app.address + "/?talk=tour")
        assert len(list(give_the_talk(page))) >= 9
        assert app.problems == [] and not page.evaluate("document.documentElement.dataset.python")
        app.context.close()


def test_a_page_asks_for_all_its_scripts_before_its_policy_stops_the_browser_looking_ahead(root):
    html = (root / "www" / PATH[1:] / "cells" / "index.html").read_text(encoding="utf-8")
    ahead = re.findall('rel="preload" as="script" href="(.*?)"', html.partition("Content-Security-Policy")[0])
    assert len(ahead) > 5 and ahead == re.findall('<script src="(.*?)"', html)


def test_the_site_opens_on_its_talk_and_gives_codes_that_scan(site):
    page = site.page
    expect(page.locator(".scene-caption")).to_have_text("Five nodes turn once")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".scene-caption")).to_have_text("Nine turn twice")
    assert scanned(site.settle()) == site.address + "/?scene=2"
    page.mouse.click(*slider_point(page.locator(".stage-bar").get_by_label("Angle limit γ", exact=True), 45))
    link, gamma = scanned(site.settle()), site.doc()["gamma"]
    page.keyboard.press("ArrowRight")
    expect(page.locator("[data-panel=polytopes] .main-svg").first).to_be_visible(timeout=60_000)
    page.keyboard.press("Escape")
    assert page.evaluate("localStorage.getItem('torusflow.deck')") is None
    page.goto(link)
    page.wait_for_function("(gamma) => tf.main.doc.gamma === gamma", arg=gamma)
    expect_count(site, "3 solutions")


def test_drawing_files_and_every_page(site, tmp_path):
    page = go(site, "Studio")
    draw_ring(site, 5)
    expect_count(site, "3 solutions")
    for link in page.locator(".navigation a").all_inner_texts()[1:]:
        go(site, link)
        if link != "Learn":
            expect(page.locator(".page :is(.main-svg, canvas)").first).to_be_visible(timeout=60_000)
        expect(page.locator(".page")).not_to_contain_text("torusflow failed")
    expect(page.get_by_role("heading", name="Our own ring")).to_be_visible()

    go(site, "Studio")
    exported = downloaded(page, lambda: share(page, "The results as one HTML file"), tmp_path)
    reader = site.context.new_page()
    reader.goto(exported.as_uri())
    expect(reader.locator(".solution-count")).to_have_text("3 solutions")
    reader.close()
    open_example(site, "rts24-modified")
    expect_count(site, "2 solutions")


def differences(ours, theirs, path=""):
    if isinstance(ours, dict) and ours.keys() == theirs.keys():
        return [d for key in ours for d in differences(ours[key], theirs[key], f"{path}.{key}")]
    if isinstance(ours, list) and len(ours) == len(theirs):
        return [
            d
            for i, pair in enumerate(zip(ours, theirs, strict=True))
            for d in differences(*pair, f"{path}.{i}")
        ]
    if ".theta." in path:  # A phase at π may come out as −π.
        theirs = ours + math.remainder(theirs - ours, math.tau)
    if ".effort." in path:  # Where a bound is met exactly, rounding decides which rule rules a cell out.
        return []
    same = math.isclose(ours, theirs, abs_tol=1e-6) if isinstance(ours, float) else ours == theirs
    return [] if same else [(path, ours, theirs)]


def test_the_handlers_answer_as_they_do_in_cpython(site):
    small = [key for key in gallery.keys() if len(gallery.load(key).nodes) <= 24]  # noqa: SIM118
    assert len(small) > 15
    for key in small:
        document = to_document(gallery.load(key))
        for channel, handler in {"answer": studio.answer, "stability": studio.stability}.items():
            ours = json.loads(to_json(handler(Request({"network": document}))))
            theirs = site.page.evaluate("([name, doc]) => tf.ask(name, {}, doc)", [channel, document])
            assert differences(ours, theirs, key) == []


def test_a_long_search_shows_progress_and_stops(site):
    page = go(site, "Studio")
    page.evaluate("tf.openExample('honeycomb-6')")
    status = page.locator(".search-status")
    expect(status.get_by_role("progressbar")).to_be_visible(timeout=60_000)
    page.wait_for_function("Number(tf.main.answer?.count) > 3")
    assert page.evaluate("async () => (await tf.ask('answer', {}, tf.main.past.at(-1).doc)).complete")
    status.get_by_role("button", name="Stop").click()
    expect(status).to_contain_text("You stopped the search.")
    open_example(site, "pentagon")


def test_a_rebuilt_site_replaces_the_kept_one_and_works_offline(site, root, host):
    page = go(site, "Studio")
    open_example(site, "pentagon")
    site.type("Name of the network", "Mine")
    page.wait_for_function("document.documentElement.dataset.offline === 'ready'")
    before = len(host.sent)
    build(root, "Our second ring")
    page.reload()
    page.wait_for_function("document.documentElement.dataset.offline === 'ready'")
    assert not [path for path, _ in host.sent[before:] if re.search("pyodide|numpy|scipy", path)]

    host.stop()
    page.goto(site.address + "/learn")
    expect(page.get_by_role("heading", name="Our second ring")).to_be_visible()
    go(site, "Studio")
    assert site.doc()["name"] == "Mine"
    page.mouse.click(*slider_point(page.get_by_label("Angle limit γ", exact=True), 45))
    expect_count(site, "1 solution")
    go(site, "Dynamics")
    expect(page.locator(".page")).not_to_contain_text("could not be fetched")


def test_every_handler_runs_under_pyodide(site):
    """A handler may refuse these options, but it must load and run."""
    create_app()
    ask = """([name, options, doc]) => tf.ask(name, options, doc).then(() => "", (error) => error.message)"""
    document = to_document(with_layout(opened("tiny.m", CASE)))
    options = {"samples": 10, "axes": [{"kind": "coupling"}], "lesson": "ours", "pinned": document}
    site.page.goto(site.address + "/learn")
    assert len(channels.HANDLERS) > 60
    for name in channels.HANDLERS:
        assert "failed on this request" not in site.page.evaluate(ask, [name, options, document]), name


def test_a_teachers_lesson_with_a_formula_is_answered_and_handed_in(site, tmp_path):
    page = site.open("/learn?lesson=ours&step=1")
    expect(page.locator(".lesson-words math")).to_be_visible()
    page.get_by_label("Your answer").fill("1")
    page.get_by_role("button", name="Check").click()
    expect(page.locator(".question-mark")).to_have_attribute("data-verdict", "right", timeout=90_000)
    page.get_by_role("button", name="My answers").click()
    assert '"ours"' in hand_in(page, "Student A", tmp_path).read_text("utf-8")
