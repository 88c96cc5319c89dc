"""The manual's example of someone's own Dash app."""

import os
import socket
import subprocess
import sys
import time

from playwright.sync_api import expect

from tests.browser.harness import ROOT


def test_its_callback_follows_the_slider(new_app):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {"HOST": "127.0.0.1", "PORT": str(port)}
    with subprocess.Popen(
        [sys.executable, ROOT / "docs/tutorials/own_app.py"], env=os.environ | settings
    ) as server:
        try:
            while True:
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                assert server.poll() is None
                time.sleep(0.1)
            page = new_app().page
            page.goto(f"http://127.0.0.1:{port}/")
            expect(page.locator("#count")).to_have_text("Solutions within 85°: 5")
            expect(page.locator("#states .scatterlayer .trace").first).to_be_attached()
            page.get_by_role("slider").press("Home")
            expect(page.locator("#count")).to_have_text("Solutions within 30°: 1")
        finally:
            server.terminate()
