import struct
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.canvas import plot_point
from tests.browser.harness import serving
from tests.browser.sharing import MARKUP, button, downloaded, eye, share, turn_solids

SVG = "{http://www.w3.org/2000/svg}"
# The share of a picture's pixels that have a colour, as opposed to a grey.
COLOURED = """async () => {
    const image = document.querySelector("dialog[open] img");
    await image.decode();
    const pen = new OffscreenCanvas(200, 200).getContext("2d");
    pen.drawImage(image, 0, 0, 200, 200);
    const {data} = pen.getImageData(0, 0, 200, 200);
    return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 40).length / 40000;
}"""


def saved_svg(page, panel, folder):
    button(page.get_by_role("dialog"), panel).click()
    root = ElementTree.parse(downloaded(page, button(page, "Save as SVG").click, folder)).getroot()
    assert "data:font/woff2;base64," in root.find(f"{SVG}style").text
    assert page.evaluate(COLOURED) > 0.005
    return root, ["".join(text.itertext()) for text in root.iter(f"{SVG}text")]


@pytest.mark.journey
def test_the_exported_page_works_with_the_server_stopped(new_app, tmp_path):
    with serving() as (url, _):
        author = new_app(url)
        page = author.open("/?example=pentagon")
        author.type("Name of the network", MARKUP)
        path = downloaded(page, lambda: share(page, "The results as one HTML file"), tmp_path)
        page.close()

    reader = new_app(offline=True)
    page, asked = reader.page, []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".solution-count")).to_have_text("3 solutions")
    angle = page.locator("[data-panel=edges] tbody tr:first-child td:last-child")
    expect(angle).to_have_text("0")
    page.locator("button.solution", has_text="+1").click()
    expect(angle).to_contain_text("72")
    page.wait_for_function(
        "document.querySelector('.plot').data?.some((trace) => tf.same(trace.meta.winding, [1]))"
    )
    expect(page.locator(".phase-circle .plot")).not_to_contain_text("All in phase")
    page.mouse.click(*plot_point(page, ".loop-flows", 0.09, -2))
    expect(page.locator('.solution[aria-pressed="true"]')).to_contain_text("−1")
    page.locator("h1").scroll_into_view_if_needed()
    before = eye(page)
    turn_solids(reader)
    assert eye(page) != pytest.approx(before, abs=0.1)
    assert [url for url in asked if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


def test_the_studio_s_panels_export_as_vectors_and_pixels(app, tmp_path):
    page = app.open("/?example=pentagon")
    app.type("Name of the network", MARKUP)
    page.locator("button.solution", has_text="+1").click()
    page.wait_for_function("[...document.querySelectorAll('.plot')].every((plot) => plot.layout)")
    share(app.settle(), "A figure as SVG or PNG…")

    root, texts = saved_svg(page, "Network", tmp_path)
    assert {MARKUP, *(node["id"] for node in app.doc()["nodes"])} <= set(texts)
    assert not [element for element in root.iter() if element.tag.endswith(("image", "img", "script"))]
    png = downloaded(page, button(page, "Save as PNG").click, tmp_path).read_bytes()
    width, height = struct.unpack(">II", png[16:24])
    assert png.startswith(b"\x89PNG") and (width == 3840 or height == 2160)
    assert {"3 solutions", "+1", "−1"} <= set(saved_svg(page, "Solutions", tmp_path)[1])
    assert any("slice" in text for text in saved_svg(page, "Winding cells", tmp_path)[1])
    assert {"1", "5"} <= set(saved_svg(page, "Phases", tmp_path)[1])
    assert "σ1" in saved_svg(page, "Loop flows", tmp_path)[1]


@pytest.mark.parametrize(
    ("route", "panel", "ready"),
    [
        ("/cells", "Each cell is a polytope", "document.querySelector('.plot')?.layout"),
        ("/dynamics", "Motion", "document.querySelector('.motion-stage .drawing')?.layout"),
    ],
)
def test_solids_and_canvases_export(app, tmp_path, route, panel, ready):
    page = app.open(f"{route}?example=pentagon")
    page.wait_for_function(ready)
    share(page, "A figure as SVG or PNG…")
    root, _ = saved_svg(page, panel, tmp_path)
    assert root.find(f".//{SVG}image") is not None
