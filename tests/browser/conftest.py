"""Fixtures. Without a browser these tests fail; they never skip."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness import App, chromium, serving

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def address():
    with serving() as (url, _):
        yield url


@pytest.fixture(scope="session")
def browser():
    with chromium() as instance:
        yield instance


@pytest.fixture
def new_app(browser, address):
    """Makes fresh browser profiles. The test fails on any console error or outside request."""
    apps = []

    def make(url=address, **options):
        apps.append(App(browser, url, **options))
        return apps[-1]

    yield make
    for app in apps:
        app.context.close()
    problems = [problem for app in apps for problem in app.problems]
    assert not problems, "\n".join(problems)


@pytest.fixture(scope="session")
def cached(browser, address, tmp_path_factory):
    app = App(browser, address, cache=tmp_path_factory.mktemp("profile"))
    yield app
    app.context.close()


@pytest.fixture
def app(cached):
    """As from `new_app`, with nothing stored, but sharing the browser's cache with other tests."""
    blank = cached.context.new_page()
    for page in cached.context.pages[:-1]:
        page.close()
    wipe = {"origin": cached.address, "storageTypes": "local_storage"}
    cached.context.new_cdp_session(blank).send("Storage.clearDataForOrigin", wipe)
    cached.page, cached.problems = blank, []
    yield cached
    blank.goto("about:blank")
    assert not cached.problems, "\n".join(cached.problems)
