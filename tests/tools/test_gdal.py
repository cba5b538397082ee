"""Radial HAATs against a separate computation on the heights that GDAL reads."""

import csv
import gzip
import io
import os

import numpy as np
import pytest
from conftest import PROGRAM, REFERENCE, run
from osgeo import gdal, osr

FORMATS = REFERENCE / "terrain/formats"
RCAMSL_M = 3000
gdal.UseExceptions()


def ours(tmp_path, site, *rasters, program=PROGRAM):
    stations = tmp_path / "invented.csv"
    header = "call_sign,channel,latitude,longitude,erp_kw,rcamsl_m"
    stations.write_text(f"{header}\nTEST,210,{site[0]},{site[1]},1,{RCAMSL_M}\n")
    terrain = [word for raster in rasters for word in ("--terrain", raster)]
    text = run("contours", stations, "--field", 60, "--format", "csv", *terrain, program=program)
    return np.array([RCAMSL_M - float(row["haat_m"]) for row in csv.DictReader(io.StringIO(text))])


def gdal_samples(path, site):
    """The bilinear height at each of 360 by 51 points."""
    raster = gdal.Open(str(path))
    azimuth, arc = np.radians(np.arange(360))[:, None], np.linspace(3, 16, 51)[None, :] / 6371
    north = np.radians(site[0])
    sine = np.sin(north) * np.cos(arc) + np.cos(north) * np.sin(arc) * np.cos(azimuth)
    east = np.arctan2(
        np.sin(azimuth) * np.sin(arc) * np.cos(north), np.cos(arc) - np.sin(north) * sine
    )
    x, y = site[1] + np.degrees(east), np.degrees(np.arcsin(sine))
    if raster.GetSpatialRef().IsProjected():
        degrees = osr.SpatialReference()
        degrees.SetFromUserInput("OGC:CRS84")
        convert = osr.CoordinateTransformation(degrees, raster.GetSpatialRef())
        points = np.array(convert.TransformPoints(np.c_[x.ravel(), y.ravel()].tolist()))
        x, y = points[:, 0].reshape(x.shape), points[:, 1].reshape(y.shape)
    left, wide, _, top, _, tall = raster.GetGeoTransform()
    column, row = (x - left) / wide - 0.5, (y - top) / tall - 0.5
    cells = raster.ReadAsArray().astype(float)
    i, j = np.floor(row).astype(int), np.floor(column).astype(int)
    assert i.min() >= 0
    assert j.min() >= 0
    down, across = row - i, column - j
    upper = cells[i, j] * (1 - across) + cells[i, j + 1] * across
    lower = cells[i + 1, j] * (1 - across) + cells[i + 1, j + 1] * across
    return upper * (1 - down) + lower * down


def assert_same(found, samples):
    # The CSV has two decimals.
    assert np.abs(found - samples.mean(axis=1)).max() < 0.02


@pytest.fixture(scope="module")
def bay(tmp_path_factory):
    """A folder of the four tiles unpacked, and beside it all four as one raster."""
    folder = tmp_path_factory.mktemp("bay")
    for tile in FORMATS.glob("*.hgt.gz"):
        (folder / tile.stem).write_bytes(gzip.decompress(tile.read_bytes()))
    mosaic = gdal.BuildVRT("", [str(tile) for tile in folder.glob("*.hgt")])
    gdal.Translate(str(folder.parent / "bay.tif"), mosaic).FlushCache()
    return folder


@pytest.mark.parametrize(
    "site", [(37.9, -122.05), (37.6, -121.95), (38.3, -122.02), (37.4, -121.6)]
)
def test_hgt_tiles_across_their_seams(tmp_path, bay, site):
    samples = gdal_samples(bay.parent / "bay.tif", site)
    for found in (ours(tmp_path, site, bay), ours(tmp_path, site, *FORMATS.glob("*.hgt.gz"))):
        dry = samples.min(axis=1) > 0
        assert dry.sum() > 250
        assert_same(found[dry], samples[dry])


@pytest.mark.parametrize(
    "options",
    [
        "-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2",
        "-ot Int32 -co COMPRESS=DEFLATE -co TILED=YES -co BIGTIFF=YES",
        "-ot UInt16 -co ENDIANNESS=BIG -co BLOCKYSIZE=7 -a_nodata 65535",
        "-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES -mo AREA_OR_POINT=Area",
        "-ot Float64 -co COMPRESS=LZW -co PREDICTOR=3 -mo AREA_OR_POINT=Point",
    ],
)
def test_geotiff_encodings(tmp_path, bay, options):
    site, path = (37.35, -121.55), tmp_path / "made.tif"
    gdal.Translate(str(path), str(bay / "N37W122.hgt"), options=options).FlushCache()
    assert_same(ours(tmp_path, site, path), gdal_samples(path, site))


def test_tiles_that_abut_without_a_shared_edge(tmp_path, bay):
    site = (37.35, -121.55)
    for name, window in (("west", [0, 0, 540, 1201]), ("east", [540, 0, 661, 1201])):
        gdal.Translate(str(tmp_path / f"{name}.tif"), str(bay / "N37W122.hgt"), srcWin=window)
    assert_same(ours(tmp_path, site, tmp_path), gdal_samples(bay / "N37W122.hgt", site))


def test_the_utm_raster(tmp_path):
    # The raster is 19 km tall, so it is padded with a level plain to hold 16 km radials.
    site, path = (34.32, -118.15), tmp_path / "padded.tif"
    source = str(FORMATS / "bigtujunga.tif")
    padded = gdal.Translate(str(path), source, srcWin=[-100, -300, 1400, 1250], noData=500)
    padded.GetRasterBand(1).DeleteNoDataValue()
    del padded
    samples, program = gdal_samples(path, site), os.environ["FMCONTOUR_PROGRAM_WITH_PROJ"]
    assert_same(ours(tmp_path, site, path, program=program), samples)
    within = np.r_[75:106, 255:286]
    found = ours(tmp_path, site, source, REFERENCE / "terrain/dted0_conus_30s.tif", program=program)
    assert_same(found[within], samples[within])


@pytest.mark.parametrize("name", ["USGS_1_n52e177.tif", "USGS_2_n52e177.tif"])
def test_real_3dep_tiles(tmp_path, name):
    # Radials from off Kiska cross the island and the sea, which is no-data and counts as 0.
    site, path = (51.85, 177.4), tmp_path / "with_sea.tif"
    gdal.Warp(str(path), str(FORMATS / name), dstNodata=0).FlushCache()
    samples = gdal_samples(path, site)
    assert (samples.mean(axis=1) > 10).sum() > 40
    assert_same(ours(tmp_path, site, FORMATS / name), samples)
