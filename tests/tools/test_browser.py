"""The pages and the SVG map, in headless Chromium."""

import itertools
import json
from contextlib import contextmanager

import pytest
from conftest import MARKUP, STUDIES
from stand_in import StandIn, tile_colours

PICTURE = "document.querySelector('#map').toDataURL()"


@contextmanager
def opened(browser, path, width=1360, allowed="data:", **options):
    """The page, which must raise no error, open no dialog and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": width, "height": 820}, **options)
    faults = []
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    own = (path.as_uri(), "data:", allowed)
    page.on("request", lambda ask: ask.url.startswith(own) or faults.append(ask.url))
    page.goto(path.as_uri())
    page.wait_for_timeout(100)
    yield page
    page.close()
    assert faults == []


@contextmanager
def redraws(page):
    before = page.evaluate(PICTURE)
    yield
    page.wait_for_function(f"before => {PICTURE} !== before", arg=before)


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("width", [1360, 390])
def test_every_map_opens_offline_and_a_row_changes_it(browser, studies, name, width):
    with opened(browser, studies / name / "map.html", width) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        rows = page.locator("#findings tbody tr")
        assert (rows.count() == 0) == (name in ("no_overlap", "contours"))
        if rows.count():
            with redraws(page):
                rows.first.click()
            assert page.locator("tr.detail").count() == 1


def test_a_very_large_scan_says_what_its_page_leaves_out(browser, large):
    with opened(browser, large / "map.html") as page:
        notice = page.locator(".notice").inner_text()
        assert "the worst 4,000 of its 4,034 findings, and leaves out 34 that are" in notice
        with redraws(page):
            page.locator("#findings tbody tr").first.click()


def test_a_scan_opens_on_its_conflicts_and_sums_up_the_rest(browser, studies):
    findings = json.loads((studies / "sample/report.json").read_text())["findings"]
    verdicts = [finding["verdict"] for finding in findings]
    with opened(browser, studies / "sample/map.html") as page:
        assert "PROHIBITED" not in page.locator("header").inner_text()
        listed = page.locator("#findings td:first-child")
        assert listed.all_inner_texts() == ["prohibited"] * verdicts.count("prohibited")
        shown = []
        for button in page.locator("#doubts button").all():
            with redraws(page):
                button.click()
            shown += listed.all_inner_texts()
        assert shown == ["uncertain"] * verdicts.count("uncertain")


def test_the_table_sorts_and_filters(browser, studies):
    with opened(browser, studies / "sample/map.html") as page:
        page.select_option("#verdict", "")
        page.get_by_role("button", name="Area km²").click()
        areas = [float(text) for text in page.locator("td:nth-child(6)").all_inner_texts()]
        assert len(areas) > 20
        assert areas == sorted(areas)
        page.fill("#filter", "wjtl")
        rows = page.locator("#findings tbody tr").all_inner_texts()
        assert 0 < len(rows) < len(areas)
        assert all("WJTL" in row for row in rows)


def test_mouse_keyboard_touch_and_switches_move_the_map(browser, studies):
    with opened(browser, studies / "check/map.html", has_touch=True) as page:
        page.mouse.move(300, 400)
        with redraws(page):
            page.mouse.wheel(0, -300)
        with redraws(page):
            page.mouse.down()
            page.mouse.move(400, 450)
            page.mouse.up()
        for key in ("ArrowLeft", "+", "Home"):
            with redraws(page):
                page.press("#map", key)
        page.click("#layers summary")
        with redraws(page):
            page.uncheck("[data-layer=interfering]")
        scale = page.locator("#scale").inner_text()
        fingers = page.context.new_cdp_session(page)
        for kind, gap in (("touchStart", 20), ("touchMove", 60), ("touchMove", 160)):
            points = [{"x": 350 + side * gap, "y": 400, "id": side + 1} for side in (-1, 1)]
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        page.wait_for_function(
            "was => document.querySelector('#scale').innerText !== was", arg=scale
        )


def test_the_largest_towns_are_named(browser, studies):
    with opened(browser, studies / "sample/map.svg") as page:
        names = page.locator(".label").all_text_contents()
        assert {"Philadelphia", "Harrisburg", "Baltimore"} <= set(names)


def test_relief_is_shaded_only_from_terrain(browser, studies):
    with opened(browser, studies / "sample/map.html") as page:
        assert json.loads(page.text_content("#data"))["relief"] is None
    with opened(browser, studies / "relief/map.html") as page:
        page.click("#layers summary")
        with redraws(page):
            page.uncheck("[data-layer=relief]")
    with opened(browser, studies / "relief/map.svg") as page:
        page.evaluate("document.querySelector('image').decode()")


def test_tiles_are_off_until_chosen(browser, studies, tmp_path):
    with StandIn() as server:
        text = (studies / "check/map.html").read_text()
        assert text.count("https://basemap.nationalmap.gov") == 1
        path = tmp_path / "map.html"
        path.write_text(text.replace("https://basemap.nationalmap.gov", server.url))
        with opened(browser, path, allowed=server.url) as page:
            assert server.requests == []
            for service in ("USGSTopo", "USGSImageryOnly"):
                page.select_option("#ground", service)
                assert tile_colours(page, service)
                assert page.inner_text("#credit") == "USGS The National Map"
            # The proposal, at 40.8383 N and 76.1973 W, is in these tiles of zooms 8 and 9.
            own = ("/MapServer/tile/8/96/73", "/MapServer/tile/9/192/147")
            assert any(path.endswith(own) for path in server.requests)


@pytest.mark.parametrize("file", ["map.html", "exhibit.html"])
def test_markup_stays_text(browser, studies, file):
    with opened(browser, studies / "check_markup" / file) as page:
        assert MARKUP in page.locator("body").inner_text()
        assert page.locator("img").count() == 0


@pytest.mark.parametrize("name", STUDIES)
def test_svg_labels_do_not_collide(browser, studies, name):
    with opened(browser, studies / name / "map.svg") as page:
        boxes = page.evaluate(
            "[...document.querySelectorAll('.label')].map(t => t.getBoundingClientRect().toJSON())"
        )
        assert boxes
        for a, b in itertools.combinations(boxes, 2):
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
            assert min(across, down) < 2


def test_the_exhibit_prints_a_page_for_each_close_pair(browser, studies):
    with opened(browser, studies / "check/exhibit.html") as page:
        sections = page.locator("section.page").count()
        assert page.locator("h2", has_text=" against ").count() >= 5
        pages = page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n")
        # The opening tables take one page or two, and no later section spills over.
        assert sections < pages <= sections + 2
