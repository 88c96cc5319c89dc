"""A class at once: several workers, a prefix, long searches, and a server that fails."""

import math
import os
import re
import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.canvas import expect_count, node_at
from tests.browser.harness import serving

CHANNELS = "**/_channel/*"


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    jobs = tmp_path_factory.mktemp("jobs")
    flags = "--workers", "2", "--prefix", "course/torus"
    with serving(*flags, env={"TORUSFLOW_JOB_FOLDER": str(jobs)}) as (address, process):
        yield address, psutil.Process(process.pid), jobs


def set_gamma(app, degrees):
    """γ alone would not ask the server, so the load changes too. These networks have none to scale."""
    changes = {"gamma": math.radians(degrees), "load": degrees / 100}
    app.page.evaluate("(changes) => tf.main.edit((doc) => Object.assign(doc, changes))", changes)


def forgive_failed_requests(app):
    """Chromium logs each of them, whatever the page does about it."""
    app.problems[:] = [text for text in app.problems if not text.startswith("Failed to load resource")]


def wait_until(app, condition):
    for _ in range(600):
        if condition():
            return
        app.page.wait_for_timeout(50)
    raise AssertionError("It never happened.")


@pytest.mark.journey
def test_a_long_search_holds_nobody_up_and_ends_on_stop_or_edit(new_app, classroom):
    address, _, jobs = classroom
    searcher, other = new_app(address), new_app(address)
    paths = []
    other.context.on("request", lambda request: paths.append(request.url))
    other.open("/?example=pentagon")
    page = searcher.page
    page.goto(address + "/?example=honeycomb-6")
    status = page.locator(".search-status")
    expect(page.locator("#solution-count")).to_contain_text("so far")
    expect(status.get_by_role("progressbar")).to_be_visible()
    page.wait_for_function("Number(tf.main.answer.count) > 30")
    expect(status).to_contain_text("The list is complete up to γ = ")

    expect_count(other, "3 solutions")
    set_gamma(other, 70)
    expect_count(other, "1 solution")
    assert len(other.doc()["nodes"]) == 5 and page.evaluate("tf.main.answer.running")
    assert [path for path in paths if path.startswith("http") and not path.startswith(address + "/")] == []

    found = int(page.evaluate("tf.main.answer.count"))
    status.get_by_role("button", name="Stop").click()
    expect(status).to_contain_text("Incomplete. More solutions may exist. You stopped the search.")
    assert int(page.evaluate("tf.main.answer.count")) >= found
    wait_until(searcher, lambda: not list(jobs.glob("*/search-*.job")))

    status.get_by_role("button", name="Run again").click()
    wait_until(searcher, lambda: list(jobs.glob("*/search-*.job")))
    set_gamma(searcher, 50)
    expect_count(searcher, "1 solution")
    wait_until(searcher, lambda: not list(jobs.glob("*/search-*.job")))
    expect_count(searcher, "1 solution")


def test_leaving_a_tab_gives_up_its_job(app):
    page = app.open("/what-if?example=ieee118")
    with page.expect_request(
        lambda request: re.search(r'/outages.*"job"', f"{request.url} {request.post_data}")
    ) as poll:
        page.get_by_role("button", name="Switching").click()
    job = poll.value.post_data_json["ticket"]["job"]
    with page.expect_response(
        lambda response: job + '"},"leaving"' in (response.request.post_data or "")
    ) as last:
        page.get_by_role("button", name="Compare", exact=True).click()
    assert last.value.request.post_data_json["drop"] == {"job": job}
    assert last.value.json() == {}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has one worker")
def test_workers_killed_in_mid_request_cost_nothing(new_app, classroom):
    address, server, _ = classroom
    app = new_app(address)
    app.page.goto(address + "?example=pentagon")  # Without its last slash.
    expect_count(app, "3 solutions")
    app.settle()
    workers = server.children()
    assert len(workers) == 2
    runners = [runner for worker in workers for runner in worker.children()]
    for worker in workers:
        worker.suspend()
    with app.page.expect_request(CHANNELS):
        set_gamma(app, 70)
    drawing = app.doc()
    for worker in workers:
        worker.kill()
    expect_count(app, "1 solution")
    assert app.doc() == drawing
    wait_until(app, lambda: all(map(has_ended, runners)))
    forgive_failed_requests(app)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_page_says_when_the_server_is_away_and_recovers(new_app, tmp_path):
    with serving(env={"TMPDIR": str(tmp_path)}) as (address, _):
        app = new_app(address)
        page = app.open("/?example=pentagon")
        expect(page.locator(".cell-view .main-svg").first).to_be_visible()
    assert os.name == "nt" or not list(tmp_path.iterdir()), "the job folder goes with the server"
    set_gamma(app, 80)
    expect(page.locator(".connection")).to_contain_text("The server is not answering.")
    x, y = node_at(app, 1)
    page.mouse.click(x + 90, y + 5)
    set_gamma(app, 70)
    drawing = app.doc()
    assert len(drawing["nodes"]) == 6
    expect(page.locator(".solution-count")).to_have_attribute("data-stale", "")
    with serving("--port", address.rpartition(":")[2]):
        expect_count(app, "1 solution")
        expect(page.locator(".connection, [data-stale]")).to_have_count(0)
        assert app.doc() == drawing
        page.close()
    forgive_failed_requests(app)


def test_a_refused_failed_or_hung_request_leaves_no_channel_stuck(app):
    app.page.route("**/plotly*.js*", lambda route: route.abort(), times=1)
    page = app.open("/?example=pentagon")
    expect(page.locator(".cell-view .main-svg").first).to_be_visible()
    page.route(CHANNELS, lambda route: route.fulfill(status=413))
    set_gamma(app, 80)
    expect(page.locator(".search-status")).to_contain_text("more than the server accepts")
    page.unroute(CHANNELS)
    set_gamma(app, 81)
    expect_count(app, "3 solutions")
    app.settle()

    # A failure leaves the old count on show, dimmed, and the button brings the new one.
    page.route(CHANNELS, lambda route: route.fulfill(status=500))
    page.evaluate("tf.main.edit((doc) => doc.edges.pop())")
    expect(page.locator(".connection")).to_contain_text("could not answer")
    count = page.locator(".solution-count")
    expect(count).to_have_attribute("data-stale", "")
    expect(count.locator("b")).to_have_css("opacity", "0.4")
    page.unroute(CHANNELS)
    page.locator(".connection").get_by_role("button", name="Try again").click()
    expect_count(app, "1 solution")
    expect(page.locator(".connection, [data-stale]")).to_have_count(0)
    page.evaluate("tf.main.undo()")
    set_gamma(app, 70)
    expect_count(app, "1 solution")
    app.settle()

    # The next request gets no reply, and its timer runs a hundred times as fast.
    page.evaluate(
        """() => {
            const timeout = AbortSignal.timeout.bind(AbortSignal);
            AbortSignal.timeout = (ms) => {
                if (ms < 10000) return timeout(ms);
                AbortSignal.timeout = timeout;
                return timeout(ms / 100);
            };
        }"""
    )
    hung = []
    page.route(CHANNELS, lambda route: hung.append(route), times=1)
    set_gamma(app, 85)
    expect_count(app, "3 solutions")
    assert len(hung) == 1
    forgive_failed_requests(app)
