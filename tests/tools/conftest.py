"""Studies for the tests that need a browser, QGIS or GDAL. `.ci/run` sets the variables."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PROGRAM = os.environ["FMCONTOUR_PROGRAM"]
REFERENCE = Path(os.environ["FMCONTOUR_REFERENCE_DATA"])
TERRAIN = ["--terrain", REFERENCE / "terrain/dted0_conus_30s.tif"]
PEOPLE = ["--population", REFERENCE / "census/CenPop2020_Mean_BG.txt.gz"]
MARKUP = "</script><img src=x onerror=alert(1)>&\"'"
CELL = '"' + MARKUP.replace('"', '""') + '"'

# Invented stations.
HEADER = "call_sign,channel,latitude,longitude,erp_kw,haat_m,pattern,city,licensee\n"
INVENTED = {
    "antimeridian": "WEST,210,51.95,179.9,6,100,,,\nEAST,210,51.8,-179.7,3,100,,,\n",
    "guam": "NORTH,205,13.55,144.88,1,100,,,\nSOUTH,206,13.33,144.72,1,100,,,\n",
    "nulls": "NULLS,210,39,-98,6,100,1 0 0 1 0.5 0 1 0,,\nROUND,210,39.1,-98.1,1,60,,,\n",
    "no_overlap": "ONE,210,39,-98,1,60,,,\nTWO,210,39,-95,1,60,,,\n",
    "markup": f"{CELL},210,39,-98,6,100,,{CELL},=1+1\nPLAIN,210,39.4,-98,6,100,,,\n",
}
STUDIES = [*INVENTED, "sample", "check", "check_markup", "spacing", "sites", "contours", "ny_pa"]
STUDIES += ["relief"]


def run(*arguments, program=PROGRAM):
    done = subprocess.run(
        [program, *map(str, arguments), "--no-cache"], capture_output=True, text=True, check=False
    )
    assert done.returncode in (0, 1, 3), done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def studies(tmp_path_factory):
    """The folder that holds an output folder for each of STUDIES."""
    root = tmp_path_factory.mktemp("studies")
    commands = {}
    for name, rows in INVENTED.items():
        (root / f"{name}.csv").write_text(HEADER + rows)
        commands[name] = ["scan", root / f"{name}.csv"]
    site = ["--erp", 1, "--haat", 60, "--channel"]
    commands |= {
        "sample": ["scan", "--sample"],
        "check": ["check", "--sample", "--proposal", "prohibited", *PEOPLE],
        "check_markup": [
            *["check", root / "markup.csv", "--call-sign", MARKUP],
            *["--lat", 39.2, "--lon", -98.5, *site, 210],
        ],
        "spacing": ["check", "--sample", "--lat", 40.75, "--lon", -76.5, *site, 220],
        "sites": ["sites", "--sample", "--near", "Shenandoah, PA", "--radius", 30, "--haat", 90],
        "contours": ["contours", "--sample", "--call", "WITF-FM,WPVI-TV"],
        "relief": ["check", "--sample", "--lat", 40.75, "--lon", -76.5, *site, 203, *TERRAIN],
        "ny_pa": ["scan", REFERENCE / "stations/fmq_2023_ny_pa.txt", *TERRAIN],
    }
    for name in STUDIES:
        run(*commands[name], "--out", root / name)
    return root


@pytest.fixture(scope="session")
def large(tmp_path_factory):
    """A scan with more findings than a map holds: 64 invented stations in Kansas that all overlap,
    and far from them two weak ones, whose overlap is the slightest of all."""
    root = tmp_path_factory.mktemp("large")
    rows = [f"S{place},210,{38.5 + place * 0.002:.3f},-98,0.1,30,,,\n" for place in range(64)]
    rows += ["WEAK,210,44,-72,0.001,30,,,\n", "WEAKER,210,44.066,-72,0.001,30,,,\n"]
    (root / "large.csv").write_text(HEADER + "".join(rows))
    run("scan", root / "large.csv", "--threads", 1, "--out", root / "out")
    return root / "out"


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=chromium)
