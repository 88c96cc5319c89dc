"""Makes the manual's pictures by following its tutorials in a browser, so it fails where they are stale."""

import io
import re
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.browser.canvas import draw_ring, expect_count, slider_point
from tests.browser.harness import App, chromium, serving
from tests.browser.test_files import accept

DOCS = Path(__file__).parents[1] / "docs"
ANIMATION_WIDTH = 1000


def shot(app, part=None):
    """The page, or a part of it, once its figures are drawn and nothing is pointed at."""
    page = app.settle()
    page.evaluate("scrollTo(0, 0), document.querySelector('.notices')?.replaceChildren()")
    latest, data = None, b""
    while data != latest:
        page.wait_for_timeout(500)
        app.settle()
        latest, data = data, (page.locator(part) if part else page).screenshot()
    return Image.open(io.BytesIO(data)).convert("RGB")


def save(app, name, part=None):
    app.page.mouse.move(0, 0)
    shot(app, part).quantize(256, Image.Quantize.FASTOCTREE).save(DOCS / "pictures" / name, optimize=True)


def choose(app, position):
    app.page.locator(".solution-rows > button").nth(position).click()


def first_network(app):
    draw_ring(app, 5)
    expect_count(app, "3 solutions")
    save(app, "first-ring.png")
    choose(app, 1)
    save(app, "first-winding.png")
    for degrees, count in ((70, "1 solution"), (86, "3 solutions")):
        app.type("Angle limit γ, typed", degrees)
        expect_count(app, count)
    app.type("Injection of node 1", 0.1)
    app.type("Injection of node 3", -0.1)
    expect_count(app, "3 solutions")
    app.type("Load scale P, typed", 3)
    expect_count(app, "1 solution")
    save(app, "first-loaded.png")


def own_grid(app):
    page = app.page
    page.get_by_label("Network file").set_input_files(DOCS / "tutorials" / "lake.m")
    expect(page.get_by_role("dialog")).to_contain_text("MW")
    save(app, "grid-preview.png", "dialog")
    accept(page)
    expect_count(app, "3 solutions")
    page.get_by_role("button", name=re.compile("^Close")).last.click()
    choose(app, 1)
    save(app, "grid-solutions.png")
    page.get_by_label("Losses", exact=True).click()
    page.wait_for_function("tf.main.doc.case.losses")
    app.settle()
    for position, words in ((1, "No AC state"), (0, "1.015 per unit")):
        choose(app, position)
        page.get_by_role("button", name="AC check").click()
        expect(page.locator(".ac-verdict")).to_contain_text(words)
    save(app, "grid-verdict.png")


def animation(app):
    """Each frame waits for every panel, so the result is the same on a slow machine."""
    page = app.open("/?example=two-rings")
    save(app, "studio.png")
    frames = []
    for position in (0, 1, 3):
        choose(app, position)
        page.mouse.move(0, 0)
        frames.append((shot(app), 1400))
    slider = page.get_by_role("slider", name="Angle limit γ")
    for degrees in (78, 70, 62, 54, 46):
        page.mouse.click(*slider_point(slider, degrees))
        frames.append((shot(app), 1400 if degrees == 46 else 600))
    size = (ANIMATION_WIDTH, round(ANIMATION_WIDTH * frames[0][0].height / frames[0][0].width))
    images = [image.resize(size, Image.Resampling.LANCZOS) for image, _ in frames]
    # One palette for all, so that a frame holds only what changed.
    strip = Image.new("RGB", (size[0], size[1] * len(images)))
    for row, image in enumerate(images):
        strip.paste(image, (0, row * size[1]))
    palette = strip.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    durations = [milliseconds for _, milliseconds in frames]
    first.save(
        DOCS / "pictures" / "studio.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


def main():
    expect.set_options(timeout=60_000)
    with serving() as (address, _), chromium() as browser:
        app = App(browser, address)
        app.open().get_by_role("button", name="Hide this introduction").click()
        for step in (first_network, own_grid, animation):
            step(app)
        assert not app.problems, app.problems


if __name__ == "__main__":
    main()
