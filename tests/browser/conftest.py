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
    assert [problem for app in apps for problem in app.problems] == []


@pytest.fixture
def app(new_app):
    return new_app()
