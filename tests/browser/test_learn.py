"""The lessons, worked as a student works them."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import draw_ring
from tests.browser.harness import serving
from tests.lesson_answers import ANSWERS


def at_step(app, lesson, number):
    expect(app.page.locator(".lesson-words")).to_have_attribute("data-step", f"{lesson}/{number}")
    return app.settle()


def check(page, verdict="right"):
    page.get_by_role("button", name="Check", exact=True).click()
    # The slow checks wait for a runner process.
    expect(page.locator(".question-mark")).to_have_attribute("data-verdict", verdict, timeout=90_000)


def solution_button(page, winding):
    label = page.evaluate(
        """(wanted) => document.querySelector(".lesson-figure").workspace.answer.solutions
            .find(({winding}) => tf.same(winding, wanted)).label""",
        winding,
    )
    return page.get_by_title(f"Winding {label}", exact=True)


def work_the_figure(app, wanted):
    page = app.page
    match wanted:
        case {"load": load}:
            app.type("Load scale P, typed", load)
        case {"flux": flux}:
            app.type("Flux f, typed", flux)
        case {"gamma": gamma}:
            app.type("Angle limit γ, typed", gamma)
        case {"winding": [number]} if page.locator(".landscape-valleys").count():
            page.get_by_label("Start", exact=True).select_option(
                label=f"winding {number:+}".replace("-", "−")
            )
        case {"winding": winding}:
            solution_button(page, winding).click()
        case {"cells.phases": _}:
            for _ in range(2):
                page.locator('.bead[data-node="4"]').press("PageUp")
                app.settle()
        case {"solver.start": _}:
            page.locator(".solver-starts .nsewdrag").last.click(force=True)
        case {"dynamics.start": "solution"}:
            page.get_by_role("button", name="Solution", exact=True).click()
        case {"dynamics.seed": 1}:
            page.get_by_role("button", name="Shuffle").click()


@pytest.mark.journey
def test_every_lesson_can_be_completed_and_the_progress_stays(app):
    page = app.open("/learn")
    own = app.doc()
    page.get_by_role("link", name="Start: Phases and flows").click()
    for lesson, answers in ANSWERS.items():
        for number, (right, _) in enumerate(answers, 1):
            at_step(app, lesson, number)
            if isinstance(right, dict):
                work_the_figure(app, right)
            elif isinstance(right, int):
                page.get_by_role("radio").nth(right - 1).check()
            else:
                page.get_by_label("Your answer").fill(right)
            check(page)
            overflow = """() => [document.documentElement, document.querySelector(".lesson-scroll")]
                .map((box) => box.scrollHeight - box.clientHeight)"""
            assert page.evaluate(overflow) == [0, 0], f"{lesson}, step {number}, doesn't fit the window"
            page.locator('.lesson-foot [rel="next"]').click()
    at_step(app, "challenges", 1)
    assert app.doc() == own and page.evaluate("tf.main.past.length") == 0

    page.get_by_role("link", name="Lessons", exact=True).click()
    page.reload()
    expect(page.get_by_text("Done ✓")).to_have_count(len(ANSWERS))
    page.get_by_role("button", name="Start over").click()
    page.get_by_role("button", name="Forget my progress").click()
    expect(page.get_by_role("link", name="Start: Phases and flows")).to_be_visible()


def test_a_challenge_is_won_by_drawing(app):
    page = app.open("/learn?lesson=challenges&example=triangle")
    at_step(app, "challenges", 1)
    assert app.doc()["name"] == "Triangle"
    check(page, "wrong")
    expect(page.locator('.question-goals [data-met="false"]')).to_contain_text("Exactly 3 solutionsnow 1")
    draw_ring(app, 5)
    check(page)
    at_step(app, "challenges", 1)
    page.get_by_role("button", name="Open this in the studio").click()
    expect(page.locator("#solution-count")).to_have_text("3 solutions")


def test_a_link_to_a_step_the_studio_and_the_way_back(app):
    page = app.open("/learn?lesson=trees&step=2")
    at_step(app, "trees", 2)
    own = app.doc()
    app.type("Load scale P, typed", 0.5)
    check(page, "wrong")
    expect(page.locator(".question-mark")).to_contain_text("Edge A–B carries")
    page.reload()
    expect(page.get_by_label("Load scale P, typed")).to_have_value("0.5")

    page.get_by_role("button", name="Open this in the studio").click()
    expect(page.locator("#solution-count")).to_have_text("1 solution")
    assert (app.doc()["name"], app.doc()["load"]) == ("A tree", 0.5)
    page.get_by_role("button", name="Undo", exact=True).click()
    assert app.doc() == own
    page.get_by_role("button", name="New", exact=True).click()
    page.get_by_role("button", name="Back to the lesson").click()
    at_step(app, "trees", 2)

    page.get_by_role("link", name="Back", exact=True).press("Enter")
    at_step(app, "trees", 1)
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    app.type("Your answer", "lots")
    expect(page.locator(".question-mark")).to_contain_text("Type a number")
    page.go_back()
    at_step(app, "trees", 2)


def test_a_copied_link_restores_the_step_and_its_figure(app, new_app):
    teacher, student = app, new_app()
    teacher.open("/learn?lesson=winding-numbers&step=99")
    at_step(teacher, "winding-numbers", 3)
    teacher.type("Angle limit γ, typed", 61)
    link = teacher.page.evaluate("tf.links.to(tf.states.current())")
    student.open("/learn?lesson=trees&step=2")
    at_step(student, "trees", 2).goto(link)
    page = at_step(student, "winding-numbers", 3)
    expect(page.get_by_label("Angle limit γ, typed")).to_have_value("61")
    expect(page).to_have_url(re.compile(r"/learn\?lesson=winding-numbers&step=3$"))
    page.get_by_role("button", name="Reset the figure").click()
    expect(page.get_by_label("Angle limit γ, typed")).to_have_value("45")


def test_a_teachers_folder_under_a_prefix_and_progress_of_version_1(new_app, tmp_path):
    (tmp_path / "mine.md").write_text('# <b>Mine</b>\n## Look\n```scene\nexample = "square"\n```\n')
    (tmp_path / "broken.md").write_text("# Broken\n## Step\n```scene\nexample = square\n```\n")
    with serving("--lessons", str(tmp_path), "--prefix", "/class") as (url, _):
        app = new_app(url, width=820, height=1180)
        progress = json.dumps('{"version": 1, "done": {"trees": ["close-a-loop"]}}')
        app.context.add_init_script(f'localStorage["torusflow.lessons"] ??= {progress}')
        page = app.open("/learn?lesson=nothing")
        expect(page.locator(".callout")).to_contain_text(["no lesson 'nothing'", "broken.md, line 4"])
        expect(page.locator('[data-lesson="trees"]')).to_contain_text("1 of 3 done")
        page.get_by_role("link", name="Continue: <b>Mine</b>").click()
        at_step(app, "mine", 1)
        words, figure = (page.locator(f".lesson-{part}").bounding_box() for part in ("words", "figure"))
        assert figure["y"] > words["y"] + words["height"] and figure["width"] > 780
        page.get_by_role("link", name="Lessons", exact=True).click()
        expect(page.locator('[data-lesson="mine"]')).to_contain_text("Done ✓")
        app.settle().close()
