"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.install import chromium_path

ROOT = Path(__file__).resolve().parents[2]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def serving(*flags, command=(sys.executable, "-m", "torusflow"), cwd=ROOT, env=None):
    """Run `torusflow serve` on a free loopback port. Yields its address and its process."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "server.log")
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, "serve", "--no-browser", "--port", "0", *flags],
                cwd=cwd,
                env=os.environ | (env or {}),
                stdout=output,
                stderr=output,
            )
        try:
            deadline = time.monotonic() + 90
            while not (found := re.search(r"http://127\.0\.0\.1:\d+\S*(?=/\s)", log.read_text())):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield found[0], process
        finally:
            process.terminate()
            process.wait(20)
            if "Traceback" in log.read_text():
                print(log.read_text(), file=sys.stderr)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        yield browser
        browser.close()


class App:
    """One browser profile on the app. `problems` collects console errors and outside requests.

    cache: a folder for the profile. Only then does Chromium keep compiled scripts, which halves a page load.
    """

    def __init__(self, browser, address, width=1366, height=768, cache=None, **options):
        self.address, self.problems = address, []
        # Still arrows leave the processor to the test; pass reduced_motion="no-preference" for motion.
        options = {"viewport": {"width": width, "height": height}, "reduced_motion": "reduce"} | options
        if cache:
            launch = browser.browser_type.launch_persistent_context
            self.context = launch(cache, executable_path=chromium_path(), args=QUIET, **options)
        else:
            self.context = browser.new_context(**options)
        self.context.set_default_timeout(30_000)
        self.context.on("console", self._check_console)
        self.context.on("weberror", lambda error: self.problems.append(error.error.stack or str(error.error)))
        self.context.on("request", self._check_request)
        self.page = self.context.new_page()

    def _check_console(self, note):
        # A page that outlives its server is right to keep asking for it.
        if note.type == "error" and not note.location.get("url", "").endswith("/healthz"):
            self.problems.append(note.text)

    def _check_request(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:", "file:")):
            self.problems.append(f"outside request: {request.url}")

    def open(self, path="/"):
        self.page.goto(self.address + path)
        return self.settle()

    def settle(self):
        """Wait until the page is there, its answer is up to date and no request is in flight."""
        self.page.wait_for_function(
            """() => document.querySelector(".page") && tf.main.answer?.model === tf.main.model
                && tf.channels.idle()
                && !document.querySelector(".editor:not([data-ready], [hidden] *, [data-left-out] *)")"""
        )
        return self.page

    def doc(self):
        return self.page.evaluate("tf.main.doc")

    def drag(self, start, end, steps=6):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=steps)
        self.page.mouse.up()

    def type(self, label, text):
        """Fill the field with this accessible name and press Enter."""
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(text))
        field.press("Enter")
