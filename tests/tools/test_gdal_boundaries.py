"""The Census Bureau's places, in each format that GDAL writes, against GDAL's own geometry."""

import json
import os
import re
from pathlib import Path

import pytest
from conftest import PROGRAM, REFERENCE, run
from osgeo import gdal, ogr

COLORADO = f"/vsizip/{REFERENCE}/census/places/cb_2015_08_place_500k.zip"
# Each has holes or several parts. An invented station's contour cuts through it.
TOWNS = {
    "Denver": (39.70, -104.94),
    "Aurora": (39.70, -104.80),
    "Cañon City": (38.44, -105.30),
}
gdal.UseExceptions()


def covered_percent(tmp_path: Path, town: str, places: Path, program: str) -> tuple[float, float]:
    """The share of the town inside the 60 dBu contour: ours, and that of GDAL's overlay."""
    site = ["--lat", TOWNS[town][0], "--lon", TOWNS[town][1]]
    report = run(
        *["check", "--sample", *site, "--channel", 210, "--erp", "100W", "--haat", 30],
        *["--community", f"{town}, CO", "--places", places, "--format", "json"],
        *["--out", tmp_path / "out"],
        program=program,
    )
    found = float(re.findall(r"covers ([\d.]+)% of the community's area", report)[0])
    contours = json.loads((tmp_path / "out/contours.geojson").read_text())["features"]
    service = next(each for each in contours if each["properties"]["field_dbu"] == 60)
    contour = ogr.CreateGeometryFromJson(json.dumps(service["geometry"]))
    source = ogr.Open(COLORADO)
    feature = next(each for each in source.GetLayer() if each["NAME"] == town)
    boundary = feature.GetGeometryRef()
    return found, 100 * boundary.Intersection(contour).GetArea() / boundary.GetArea()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.shp", "-lco ENCODING=UTF-8 -dim XYZM"),
        ("a.shp.zip", "-lco ENCODING=CP1252"),
        ("a.geojson", ""),
        ("a.kml", "-f KML"),
        ("a.kmz", "-f LIBKML"),
        ("utm.shp", "-t_srs EPSG:26913"),
    ],
)
def test_coverage_of_a_place(tmp_path: Path, name: str, options: str) -> None:
    places = tmp_path / name
    gdal.VectorTranslate(str(places), COLORADO, options=options).FlushCache()
    program = os.environ["FMCONTOUR_PROGRAM_WITH_PROJ"] if "-t_srs" in options else PROGRAM
    for town in TOWNS:
        found, expected = covered_percent(tmp_path, town, places, program)
        assert 5 < expected < 95
        # The program sums 200 slices, and prints one decimal.
        assert abs(found - expected) < 0.3


def test_a_deleted_row_takes_its_shape_with_it(tmp_path: Path) -> None:
    places = tmp_path / "a.shp"
    gdal.VectorTranslate(str(places), COLORADO).FlushCache()
    edited = gdal.OpenEx(str(places), gdal.OF_UPDATE, open_options=["AUTO_REPACK=NO"])
    edited.GetLayer().DeleteFeature(0)
    del edited
    found, expected = covered_percent(tmp_path, "Denver", places, PROGRAM)
    assert abs(found - expected) < 0.3
