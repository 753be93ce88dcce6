"""The report in headless Chromium."""

import csv
import shutil
from contextlib import contextmanager
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.xdist_group("report")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not on PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def opened(browser, folder, width):
    """The drawn page. Whatever is done with it must log nothing and fetch nothing."""
    page, address = (
        browser.new_page(viewport={"width": width, "height": 900}),
        (folder / "report.html").as_uri(),
    )
    complaints, requests = [], []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    page.wait_for_selector("body[data-drawn]")
    yield page
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [address]


def hover_text(page, chart, trace, point=0):
    """What appears when the mouse rests on a mark."""
    mark = page.locator(f"#{chart} .scatterlayer .trace").nth(trace).locator(".point").nth(point)
    page.locator(f"#{chart}").evaluate("chart => chart.scrollIntoView({block: 'center'})")
    box = mark.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator(f"#{chart} .hovertext").text_content()


def test_every_chart_is_drawn_offline_and_the_star_tells_the_chosen_plan(browser, four_objectives):
    with (four_objectives / "front.csv").open(encoding="utf-8-sig") as file:
        front = list(csv.DictReader(file))
    (chosen,) = (row for row in front if row["chosen"] == "1")
    with opened(browser, four_objectives, 1200) as page:
        marks = page.eval_on_selector_all(
            ".chart",
            "all => all.map(c => [c.id, c.querySelectorAll('.scatterlayer :is(.point, .js-line)').length])",
        )
        expected = {
            "feeder",
            "voltage_by_bus",
            "voltage_by_hour",
            "charging",
            "front_upper_3",
            "convergence_upper",
        }
        assert expected <= dict(marks).keys() and min(dict(marks).values()) > 0
        assert dict(marks)["front_upper_3"] == len(front) + 1
        assert page.locator("#voltage_by_hour .scatterlayer .js-fill").count() == 1

        details = hover_text(page, "front_upper_3", 1)
        assert f"Cost of land: {float(chosen['land_cost']):,.0f}" in details
        assert all(f"bus {bus}:" in details for bus in chosen["station_buses"].split())

        saved = {}
        for kind in ("svg", "png"):
            with page.expect_download() as download:
                page.locator(f"figure:has(#voltage_by_bus) [data-format={kind}]").click()
            saved[download.value.suggested_filename] = download.value.path().read_bytes()
        assert saved["voltage_by_bus.png"].startswith(b"\x89PNG")
        assert "Voltage (p.u.)" in "".join(ElementTree.fromstring(saved["voltage_by_bus.svg"]).itertext())


def test_names_that_look_like_code_stay_text_and_the_page_fits_a_phone(browser, village):
    with opened(browser, village.folder, 390) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert set(village.sites) | {village.bus} <= set(page.locator("td").all_text_contents())
        for at, unit in enumerate(village.result.summary["plan"][:3]):
            assert unit["site"] in hover_text(page, "feeder", 3, at)
            page.mouse.move(0, 0)
            page.wait_for_selector("#feeder .hovertext", state="detached")
        assert village.bus in page.locator("#voltage_by_bus .xtick").all_text_contents()
        assert page.evaluate("window.ran") is None
        assert page.locator("main a:not([href^='#']), main b").count() == 0
