"""The ready talk by keyboard, a report of a view, and typed work that must not be lost."""

import pytest
from playwright.sync_api import expect

from tests.browser.sharing import button, downloaded
from torusflow.teaching.tour import tour

# The largest picture on show, as a share of the window that it covers.
PICTURE = """() => Math.max(0, ...[".plot", ".editor", ".drawing", ".graph-view", ".solution-rows", "canvas"]
    .flatMap((kind) => [...document.querySelectorAll(`.page ${kind}`)])
    .map((one) => one.getBoundingClientRect())
    .map(({ left, right, top, bottom }) =>
        Math.max(0, Math.min(right, innerWidth) - Math.max(left, 0)) *
        Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0)) / innerWidth / innerHeight))"""


def give_the_talk(page):
    for scene in tour()["scenes"]:
        expect(page.locator(".scene-caption")).to_have_text(scene["caption"])
        page.wait_for_function(f"({PICTURE})() > 0.15")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        yield scene
        page.keyboard.press("ArrowRight")


@pytest.mark.journey
@pytest.mark.parametrize(("width", "height"), [(1024, 768), (390, 844)])
def test_each_scene_has_its_picture_and_the_speakers_drawing_stays(new_app, width, height):
    app = new_app(width=width, height=height)
    app.open("/?example=triangle")
    own = app.doc()
    page = app.open("/?talk=tour")
    assert len([app.settle() for _ in give_the_talk(page)]) >= 9
    page.keyboard.press("Escape")
    page.wait_for_function("(name) => tf.main.doc.name === name", arg=own["name"])
    assert app.doc() == own


def test_a_report_holds_the_table_that_was_on_the_screen(app, tmp_path):
    page = app.open("/what-if?example=lake-loop")
    page.get_by_role("button", name="Switching").click()
    expect(page.locator('[data-panel="outage-table"]')).to_contain_text("creates a loop flow")
    button(app.settle(), "Share").click()
    report = downloaded(page, page.get_by_role("button", name="The results as one HTML file").click, tmp_path)
    page.goto(report.as_uri())
    expect(page.locator("table").filter(has_text="creates a loop flow")).to_be_visible()
    expect(page.locator("body")).to_contain_text("A grid round a lake")


def test_an_unchecked_answer_survives_next_and_back(app):
    page = app.open("/learn?lesson=trees&step=1")
    page.get_by_label("Your answer").fill("0.6 or so")
    page.locator('[rel="next"]').click()
    page.locator('[rel="prev"]').click()
    expect(page.get_by_label("Your answer")).to_have_value("0.6 or so")


def test_a_failed_request_looks_stale_and_refreshes_when_the_server_returns(new_app):
    app = new_app()
    page = app.open("/what-if?example=ring12-asymmetric")
    table = page.locator('[data-panel="sweep-answers"]')
    expect(table).to_contain_text("1.928")
    page.route("**/_channel/**", lambda route: route.abort())
    app.type("Angle limit γ, typed", 60)
    expect(page.locator(".is-stale, [data-stale]").first).to_be_visible()
    page.unroute("**/_channel/**")
    expect(table).not_to_contain_text("1.928")
    expect(page.locator(".is-stale, [data-stale]")).to_have_count(0)
    app.problems[:] = [problem for problem in app.problems if "ERR_FAILED" not in problem]
