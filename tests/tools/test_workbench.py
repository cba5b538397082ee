"""The workbench, in headless Chromium. Every station here but the sample's is invented."""

import gzip
import json
import os
import re
import shlex
import subprocess
import threading
import zipfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy
import pytest
from conftest import CELL, HEADER, MARKUP, PROGRAM, REFERENCE, TERRAIN
from playwright.sync_api import expect
from stand_in import StandIn, tile_colours

AXE = Path(os.environ["FMCONTOUR_AXE"]).read_text()
PICTURE = "document.querySelector('#map').toDataURL()"
expect.set_options(timeout=30_000)

# On a plain, OLD's 40 dBu reaches 87 km and NEW's 60 dBu 6 km: so they clear from 93 km apart.
OLD = "OLD,210,38.5,-98.5,6,100,,,\n"
TV = "call_sign,service,channel,latitude,longitude,erp_kw,haat_m\nTV6,TV,6,45,-93,1,100\n"
NEW = {"channel": 210, "latitude": 38.5, "longitude": -99.3, "erp_kw": "100 W", "haat_m": "30 m"}


def plain(posts=1201):
    """An .hgt tile of flat ground, fine enough to file on."""
    return numpy.full((posts, posts), 500, ">i2").tobytes()


@contextmanager
def serving(folder, *flags):
    """The address of a workbench with a cache of its own."""
    command = [PROGRAM, "serve", "--port", 0, "--no-open", "--cache", folder / "cache", *flags]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as program:
        try:
            yield program.stdout.readline().strip()
            assert program.poll() is None
        finally:
            program.kill()


@contextmanager
def opened(browser, address, proposal=None, width=1360, allowed="data:", **options):
    """The page, which must log no error, open no dialog and ask nothing of any other server."""
    page = browser.new_page(viewport={"width": width, "height": 820}, **options)
    page.set_default_timeout(60_000)
    faults, own = [], (address, f"blob:{address}", "data:", allowed)
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda ask: ask.url.startswith(own) or faults.append(ask.url))
    page.goto(address + (f"#{urlencode(proposal)}" if proposal else ""))
    yield page
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def kansas(tmp_path_factory):
    """A workbench on two neighbours, with terrain and channel 6: enough for a strict answer."""
    folder = tmp_path_factory.mktemp("kansas")
    hostile = f"{CELL},215,38.7,-99.3,1,60,,{CELL},\n"
    (folder / "fm.csv").write_text(HEADER + OLD + hostile)
    (folder / "tv.csv").write_text(TV)
    (folder / "terrain").mkdir()
    for tile in [f"N{south}W{west:03}" for south in (37, 38, 39) for west in (99, 100, 101)]:
        (folder / f"terrain/{tile}.hgt").write_bytes(plain())
    files = [folder / "fm.csv", folder / "tv.csv", "--terrain", folder / "terrain"]
    with serving(folder, *files) as address:
        yield address


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("sample"), "--sample", *TERRAIN) as address:
        yield address


def says(page, outcome):
    expect(page.locator("main")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#outcome")).to_have_text(outcome)


def in_address(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).fragment))


def assert_accessible(page):
    page.wait_for_function("() => !document.querySelector('[aria-busy=true]')")
    page.evaluate(AXE + ";0")
    violations = page.evaluate("axe.run()")["violations"]
    serious = [fault for fault in violations if fault["impact"] in ("serious", "critical")]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in serious] == []


def drag(page, selector, right, down):
    box = page.locator(selector).first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=12)
    page.mouse.up()


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab never reaches {selector}")


def download(page, button):
    with page.expect_download() as saving:
        page.click(button)
    return Path(saving.value.path())


def test_a_newcomer_goes_from_an_empty_cache_to_an_exhibit(browser, tmp_path):
    release = threading.Event()

    def stall(handler):
        handler.send_response(200)
        handler.send_header("Content-Length", "13000000")
        handler.end_headers()
        handler.wfile.write(b"|" * 2_000_000)
        release.wait(60)

    people = b"POPULATION,LATITUDE,LONGITUDE\n1200,+38.47,-100.9\n"
    with StandIn() as server, serving(tmp_path, "--base-url", server.url) as address:
        server.routes |= {
            "/fmq?": stall,
            "/tvq?": (REFERENCE / "stations/tvq_2013_ch6.txt").read_bytes(),
            "/skadi/": gzip.compress(plain(361)),
            "CenPop2020": people,
        }
        with opened(browser, address) as page:
            expect(page.locator("#data-title")).to_have_text("Does your FM station fit?")
            page.fill("#fetch-search input", "Scott City, KS")
            page.press("#fetch-search input", "Enter")
            expect(page.locator("[data-kind=terrain] .size")).to_contain_text("MB for the site")
            expect(page.locator("[data-kind=stations] .size")).to_have_text("13 MB")
            page.uncheck("[value=patterns]")
            assert_accessible(page)
            assert server.requests == []

            page.click("#fetch")
            expect(page.locator("#progress-text")).to_contain_text("2.0 MB of 13.0 MB")
            page.click("#cancel")
            expect(page.locator("#fetch-note")).to_contain_text("Cancelled")
            release.set()

            server.routes["/fmq?"] = 403
            page.click("#fetch")
            expect(page.locator("[data-kind=stations] .drop")).to_contain_text("refused (403)")
            assert page.get_attribute(".drop a", "href").startswith(f"{server.url}/fcc-bin/fmq?")
            assert_accessible(page)
            page.set_input_files(".drop input", REFERENCE / "stations/fmq_2025_ne_ks_sd.txt")
            expect(page.locator("[data-kind=stations] .size")).to_contain_text("Fetched on")
            expect(page.locator("[data-kind=terrain] .size")).to_contain_text("MB, in")
            page.click("#fetch")
            expect(page.locator("#data")).to_be_hidden()

            expect(page.locator("#facts")).to_contain_text("People1,200")
            outcome = page.inner_text("#outcome")
            page.click("#open-take")
            exhibit = download(page, "#get-exhibit").read_text()
            assert outcome.upper() in exhibit
            assert "Scott City, KS" in exhibit
            command = shlex.split(page.inner_text("#command"))[1:]
            done = subprocess.run([PROGRAM, *command], capture_output=True, text=True, check=False)
            assert done.stdout.startswith(outcome.upper())


def test_the_sample_is_one_click_from_an_empty_cache(browser, tmp_path):
    with serving(tmp_path) as address, opened(browser, address) as page:
        page.click("#use-sample")
        says(page, "Prohibited")
        expect(page.locator("#grade")).to_have_text("Screening only")
        drag(page, "#site", -4, -4)
        expect(page.locator("[name=height_kind]")).to_have_value("haat_m")
        page.fill("[name=power]", "20")
        says(page, "Unresolved")
        expect(page.locator("#on-trust")).to_contain_text("it would be clear")
        page.click("#relax")
        says(page, "Clear")


def test_a_drag_turns_prohibited_into_clear_and_undo_turns_it_back(browser, kansas):
    with opened(browser, kansas, NEW) as page:
        says(page, "Prohibited")
        expect(page.locator("#grade")).not_to_have_text("Fit to file")
        assert page.is_checked("#strict")
        page.click("#zoom-out")
        page.click("#zoom-out")
        drag(page, "#site", -260, 0)
        says(page, "Clear")
        expect(page.locator("#grade")).to_have_text("Fit to file")
        moved = in_address(page)
        assert float(moved["longitude"]) < -99.57
        page.click("#undo")
        says(page, "Prohibited")
        assert float(in_address(page)["longitude"]) == NEW["longitude"]
        page.click("#redo")
        page.reload()
        says(page, "Clear")
        assert in_address(page) == moved


def test_the_keyboard_alone_does_the_same(browser, kansas):
    with opened(browser, kansas) as page:
        says(page, "Where is your site?")
        tab_to(page, "#search input")
        page.keyboard.type("38.5, -99.3\n")
        says(page, "Prohibited")
        tab_to(page, "#site")
        while float(page.input_value("[name=longitude]")) > -99.7:
            page.keyboard.press("Shift+ArrowLeft")
        says(page, "Clear")
        page.keyboard.press("Control+z")
        says(page, "Prohibited")
        tab_to(page, "#strip button")
        for key in ["ArrowLeft"] * 4 + ["Enter"]:
            page.keyboard.press(key)
        says(page, "Clear")
        assert in_address(page)["channel"] == "206"
        tab_to(page, "#open-take")
        page.keyboard.press("Enter")
        tab_to(page, "#get-exhibit")
        with page.expect_download() as saving:
            page.keyboard.press("Enter")
        assert "CLEAR" in Path(saving.value.path()).read_text()


def test_a_stale_reply_never_replaces_a_newer_one(browser, kansas):
    with opened(browser, kansas, NEW) as page:
        says(page, "Prohibited")
        # The next reply is held back until after the one that follows, however it is aborted.
        page.evaluate("""() => {
            const real = fetch;
            window.fetch = async (address, request) => {
                if (address !== "/api/view" || "release" in window) return real(address, request);
                const reply = await (await real(address, { ...request, signal: null })).json();
                await new Promise((resume) => (window.release = resume));
                window.late = reply.report.verdict;
                const headers = new Map([["content-type", "application/json"]]);
                return { headers, json: () => reply };
            };
        }""")
        page.select_option("[name=channel]", "205")
        page.wait_for_function("() => 'release' in window")
        page.select_option("[name=channel]", "210")
        says(page, "Prohibited")
        page.evaluate("async () => { release(); await new Promise((on) => setTimeout(on)); }")
        assert (page.evaluate("late"), page.inner_text("#outcome")) == ("clear", "Prohibited")


def test_a_bad_value_takes_the_old_verdict_away(browser, kansas):
    with opened(browser, kansas, NEW | {"channel": 205}) as page:
        says(page, "Clear")
        page.fill("[name=power]", "lots")
        says(page, "No answer")
        expect(page.locator("#reason")).to_contain_text('"lots"')
        expect(page.locator("#open-take")).to_be_disabled()
        page.fill("[name=power]", "2")
        page.select_option("[name=power_unit]", "kW")
        page.fill("[name=height]", "328")
        page.select_option("[name=height_unit]", "ft")
        expect(page.locator("#facts")).to_contain_text("HAAT100 m")
        assert in_address(page)["erp_kw"] == "2 kW"


def test_hostile_call_signs_stay_text(browser, kansas):
    with opened(browser, kansas, NEW | {"channel": 215, "call_sign": MARKUP}) as page:
        says(page, "Prohibited")
        page.locator("#blocking button").first.click()
        expect(page.locator("figcaption").first).to_contain_text(MARKUP)
        page.hover("[data-channel='215']")
        expect(page.locator("#dial-note")).to_contain_text(MARKUP)
        page.fill("#search input", MARKUP[:12])
        page.get_by_role("button", name=f"Change {MARKUP}").click()
        expect(page.locator("#changing")).to_contain_text(MARKUP)
        says(page, "Clear")
        page.click("#open-take")
        assert page.inner_text("#command").endswith("--proposal proposal.toml")
        assert "<img" not in download(page, "#get-exhibit").read_text()
        assert page.locator("img").count() == 0


def test_the_searches_lead_to_proposals_that_are_clear(browser, sample):
    with opened(browser, sample) as page:
        says(page, "Prohibited")
        page.click("#most-power")
        says(page, "Clear")
        round_w = float(page.input_value("[name=power]"))
        expect(page.locator("[data-channel='203']")).to_have_attribute(
            "aria-label", re.compile(f"up to {round_w:g} W")
        )
        page.click("#design")
        expect(page.locator("#antenna-kind")).to_have_text("· directional")
        says(page, "Clear")
        assert float(page.input_value("[name=power]")) > round_w
        north = page.locator(".handle").first
        north.scroll_into_view_if_needed()
        drag(page, ".handle", 0, -100)
        expect(north).to_have_attribute("aria-valuenow", "1.000")
        expect(page.locator("#outcome")).not_to_have_text("Clear")
        north.press("ArrowDown")
        expect(north).to_have_attribute("aria-valuenow", "0.980")

        page.click("#heat")
        expect(page.locator("#heat-note")).to_contain_text("fits in view")
        expect(page.locator("#legend")).to_contain_text("Greatest non-directional power")
        page.click("#open-take")
        with zipfile.ZipFile(download(page, "#get-bundle")) as bundle:
            assert json.loads(bundle.read("report.json"))["proposal"]["pattern_basis"] == "given"
            assert bundle.read("proposal.toml") == download(page, "#get-proposal").read_bytes()


@pytest.mark.parametrize("width", [1360, 390])
def test_a_finding_shows_its_pair_and_terrain_accessibly_at_any_width(browser, sample, width):
    site = {"latitude": 40.8383, "longitude": -76.1973, "agl_m": "45 m"}
    with opened(browser, sample, {"channel": 203, "erp_kw": "2 kW", **site}, width) as page:
        says(page, "Prohibited")
        assert_accessible(page)
        before = page.evaluate(PICTURE)
        page.locator("#blocking button").first.click()
        expect(page.locator("svg.profile")).to_have_count(1)
        assert page.evaluate(PICTURE) != before
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert_accessible(page)
        page.click("#open-take")
        assert_accessible(page)


def test_tiles_come_only_once_chosen(browser, tmp_path):
    with (
        StandIn() as server,
        serving(tmp_path, "--sample", "--map-tiles", server.url) as address,
        opened(browser, address, allowed=server.url) as page,
    ):
        says(page, "Prohibited")
        assert server.requests == []
        page.select_option("#ground", "USGSImageryOnly")
        assert tile_colours(page, "USGSImageryOnly")
