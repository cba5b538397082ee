"""Each layer's indexed copy against its GeoJSON, as GDAL reads them both."""

import json
import os
from pathlib import Path

import pytest
from conftest import STUDIES, run
from osgeo import gdal, ogr

gdal.UseExceptions()


def described(feature: ogr.Feature) -> tuple[bytes, str]:
    return bytes(feature.geometry().ExportToWkb()), json.dumps(feature.items())


def assert_same_features(text: Path) -> None:
    sources = ogr.Open(str(text)), ogr.Open(str(text.with_suffix(".fgb")))
    original, copy = (source.GetLayer() for source in sources)
    assert copy.GetName() == text.stem
    assert copy.GetGeomType() != ogr.wkbUnknown
    assert copy.GetFeatureCount() == original.GetFeatureCount()
    assert sorted(map(described, copy)) == sorted(map(described, original)), text
    if original.GetFeatureCount():
        assert copy.GetGeomType() == original.GetGeomType()
        assert copy.GetExtent() == original.GetExtent()
        codes = [layer.GetSpatialRef().GetAuthorityCode(None) for layer in (copy, original)]
        assert codes[0] == codes[1]


@pytest.mark.parametrize("name", STUDIES)
def test_each_copy_holds_what_its_geojson_does(studies: Path, name: str) -> None:
    files = sorted((studies / name).glob("*.geojson"))
    assert len(files) >= 3
    for file in files:
        assert_same_features(file)


def test_a_copy_in_another_crs(tmp_path: Path) -> None:
    arguments = ["check", "--sample", "--proposal", "prohibited", "--crs", "EPSG:26918"]
    run(*arguments, "--out", tmp_path, program=os.environ["FMCONTOUR_PROGRAM_WITH_PROJ"])
    assert_same_features(tmp_path / "contours.geojson")


def test_the_index_finds_just_what_a_window_holds(studies: Path) -> None:
    source = ogr.Open(str(studies / "ny_pa/contours.fgb"))
    layer = source.GetLayer()
    assert layer.TestCapability(ogr.OLCFastSpatialFilter)
    shapes = {feature.GetFID(): feature.geometry().Clone() for feature in layer}
    for longitude, latitude in [(-76.9, 40.3), (-74.0, 40.7), (-78.8, 42.9)]:
        window = ogr.CreateGeometryFromWkt(f"POINT ({longitude} {latitude})").Buffer(0.1)
        layer.SetSpatialFilter(window)
        expected = {place for place, shape in shapes.items() if shape.Intersects(window)}
        assert {feature.GetFID() for feature in layer} == expected
        assert 0 < len(expected) < len(shapes) / 4


def test_a_large_scan_has_every_finding_in_its_layers(large: Path) -> None:
    findings = json.loads((large / "report.json").read_text())["findings"]
    pairs = sorted((each["interferer_call"], each["protected_call"]) for each in findings)
    assert len(pairs) > 4000
    for name in ("overlaps.geojson", "overlaps.fgb", "overview.fgb"):
        source = ogr.Open(str(large / name))
        found = [(each["interferer_call"], each["protected_call"]) for each in source.GetLayer()]
        assert sorted(found) == pairs, name
    source = ogr.Open(str(large / "study.kml"))
    assert source.GetLayerByName("Overlaps").GetFeatureCount() == 1000


def test_every_file_is_the_same_for_any_number_of_threads(large: Path, tmp_path: Path) -> None:
    run("scan", large.parent / "large.csv", "--threads", 5, "--out", tmp_path)
    for file in large.iterdir():
        assert file.read_bytes() == (tmp_path / file.name).read_bytes(), file.name
