"""Invented rasters that GDAL writes: each gives GDAL's heights, or is refused by name."""

import random
import re
import shlex
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM
from osgeo import gdal, osr
from test_gdal import assert_same, gdal_samples, ours

SITE = (40.8, -76.2)
# A raster's half-width and half-height in degrees, which just hold the 16 km radials.
REACH = (0.2, 0.15)
TYPES = ["Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "Float32", "Float64"]
SEEDS = range(200)


def invented(size: tuple[int, int], seed: int, highest: int = 900) -> gdal.Dataset:
    """Rough ground with level patches, which give the compressions both short and long runs."""
    columns, rows = size
    chance = np.random.default_rng(seed)
    cells = chance.uniform(highest - chance.choice([3, 30, 200]), highest, (rows, columns))
    cells[chance.random(rows) < 0.2] = highest - 100
    raster = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float64)
    wide, tall = 2 * REACH[0] / (columns - 1), 2 * REACH[1] / (rows - 1)
    west, north = SITE[1] - REACH[0] - wide / 2, SITE[0] + REACH[1] + tall / 2
    raster.SetGeoTransform([west, wide, 0, north, 0, -tall])
    raster.SetProjection(osr.GetUserInputAsWKT("EPSG:4269"))
    raster.GetRasterBand(1).WriteArray(cells)
    return raster


def written(path: Path, options: str, source: gdal.Dataset | None = None) -> Path:
    gdal.Translate(str(path), source or invented((90, 70), 0), options=options).FlushCache()
    return path


def random_options(chance: random.Random, kind: str) -> str:
    compression = chance.choice(["NONE", "PACKBITS", "LZW", "LZW", "LZW", "DEFLATE", "ZSTD"])
    options = [f"COMPRESS={compression}", f"BIGTIFF={chance.choice(['YES', 'NO'])}"]
    if compression not in ("NONE", "PACKBITS"):
        options.append(f"PREDICTOR={chance.choice([1, 2, 3] if 'Float' in kind else [1, 2])}")
    if chance.random() < 0.6:
        options += [
            "TILED=YES",
            *(f"BLOCK{axis}SIZE={16 * chance.randint(1, 32)}" for axis in "XY"),
        ]
    else:
        options.append(f"BLOCKYSIZE={chance.choice([1, 7, 64, 1000])}")
    # GDAL 3.6 cannot itself read back the floating-point predictor that it writes big-endian.
    if chance.random() < 0.3 and "PREDICTOR=3" not in options:
        options.append("ENDIANNESS=BIG")
    area = f"-mo AREA_OR_POINT={chance.choice(['Area', 'Point'])}"
    return f"-ot {kind} {area} " + " ".join(f"-co {option}" for option in options)


def refusal(tmp_path: Path, terrain: Path) -> str:
    stations = tmp_path / "invented.csv"
    header = "call_sign,channel,latitude,longitude,erp_kw,rcamsl_m"
    stations.write_text(f"{header}\nTEST,210,{SITE[0]},{SITE[1]},1,3000\n")
    command = [PROGRAM, "contours", str(stations), "--no-cache", "--terrain", str(terrain)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    return done.stderr


def follow_advice(tmp_path: Path, message: str) -> Path:
    """Runs the first GDAL command that a message gives."""
    command = re.findall(r"`(gdal[^`]*)`", message)[0]
    subprocess.run(shlex.split(command), cwd=tmp_path, check=True, capture_output=True)
    return tmp_path / "terrain.tif"


@pytest.mark.parametrize("seed", SEEDS)
def test_random_encodings(tmp_path: Path, seed: int) -> None:
    chance = random.Random(seed)
    kind = chance.choice([*TYPES, "Int16", "Int16", "Float32"])
    size = (chance.randint(20, 700), chance.randint(20, 700))
    source = invented(size, seed, highest=250 if kind == "Byte" else 900)
    path = given = written(tmp_path / "made.tif", random_options(chance, kind), source)
    if chance.random() < 0.2:
        given = tmp_path / "made.zip"
        with zipfile.ZipFile(given, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(path, "inner/made.tif")
        # Among other files, bare bytes are taken for a mask.
        given = path if kind == "Byte" else given
    assert_same(ours(tmp_path, SITE, given), gdal_samples(path, SITE))


@pytest.mark.parametrize(
    ("options", "unit_m"),
    [
        ("-a_srs EPSG:4269+6360", 0.3048),
        ("-a_srs EPSG:4326+8228 -of COG", 0.3048),
        ("-a_srs EPSG:4269+5702 -co GEOTIFF_VERSION=1.0", 0.3048),
        ("-a_srs EPSG:4269+6360 -co GEOTIFF_KEYS_FLAVOR=ESRI_PE", 0.3048),
        ("-a_srs EPSG:6318+6360 -a_scale 0.5 -a_offset 10 -ot Int16", 0.3048),
        ("-a_srs EPSG:4269+5703 -a_scale 0.5 -a_offset 10 -ot Int16", 1),
        ("-a_scale 0.1 -a_offset -20 -ot UInt16", 1),
        ("-a_scale 0.1 -a_offset -20 -co PROFILE=GeoTIFF", 1),
        ("-mo UNITS=feet -co PROFILE=GeoTIFF", 0.3048),
    ],
)
def test_units_scales_and_offsets(tmp_path: Path, options: str, unit_m: float) -> None:
    path = written(tmp_path / "made.tif", options)
    raster = gdal.Open(str(path))
    scale, offset = raster.GetRasterBand(1).GetScale(), raster.GetRasterBand(1).GetOffset()
    expected = (gdal_samples(path, SITE) * (scale or 1) + (offset or 0)) * unit_m
    assert_same(ours(tmp_path, SITE, path), expected)


@pytest.mark.parametrize("no_data", [-9999, None])
def test_the_missing_tiles_of_a_sparse_file_are_voids(tmp_path: Path, no_data: int | None) -> None:
    whole, holed = written(tmp_path / "whole.tif", "-ot Int16"), invented((90, 70), 0)
    holed.GetRasterBand(1).WriteArray(np.full((32, 32), no_data or 0), 32, 0)
    options = "-ot Int16 -co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=32 -co SPARSE_OK=YES"
    sparse = written(tmp_path / "sparse.tif", f"{options} -a_nodata {no_data or 'none'}", holed)
    raster = gdal.Open(str(sparse))
    assert raster.GetRasterBand(1).GetMetadataItem("BLOCK_OFFSET_1_0", "TIFF") is None
    assert_same(ours(tmp_path, SITE, sparse, whole), gdal_samples(whole, SITE))
    assert "void" in refusal(tmp_path, sparse)


@pytest.mark.parametrize("product", ["hillshade", "slope", "aspect", "TRI"])
def test_what_gdaldem_makes_is_never_taken_for_ground(tmp_path: Path, product: str) -> None:
    folder = tmp_path / "folder"
    folder.mkdir()
    ground, named = written(folder / "z.tif", "-ot Float32"), folder / f"a_{product}.tif"
    gdal.DEMProcessing(str(named), str(ground), product, scale=111120).FlushCache()
    assert_same(ours(tmp_path, SITE, folder), gdal_samples(ground, SITE))
    assert "not heights" in refusal(tmp_path, named)
    unnamed = named.rename(folder / "a.tif")
    if product == "hillshade":
        assert_same(ours(tmp_path, SITE, folder), gdal_samples(ground, SITE))
        assert "hillshade" in refusal(tmp_path, unnamed)
    else:
        assert "cannot be the ground" in refusal(tmp_path, folder)


@pytest.mark.parametrize(
    ("name", "options", "phrase"),
    [
        ("a.img", "-of HFA", "ERDAS Imagine"),
        ("a.asc", "-of AAIGrid", "ASCII grid"),
        ("a.bil", "-of EHdr -ot Float32", "BIL"),
        ("a.nc", "-of netCDF", "netCDF"),
        ("a.gpkg", "-of GPKG -ot Float32", "GeoPackage"),
        ("a.tif", "-co COMPRESS=LERC", "LERC"),
        ("a.tif", "-co COMPRESS=LZMA", "LZMA"),
        ("a.tif", "-ot UInt16 -co NBITS=12", "12-bit"),
        ("a.tif", "-ot Float32 -co NBITS=16", "16-bit"),
        ("a.tif", "-b 1 -b 1", "several bands"),
        ("a.tif", "-mask 1 -ot Int16", "mask"),
        ("a.tif", "-mask 1 -ot Int16 -of COG", "mask"),
    ],
)
def test_the_command_in_a_refusal_works(
    tmp_path: Path, name: str, options: str, phrase: str
) -> None:
    path = written(tmp_path / name, options)
    message = refusal(tmp_path, path)
    assert phrase in message
    band = written(tmp_path / "band.tif", "-b 1 -mask none", gdal.Open(str(path)))
    assert_same(ours(tmp_path, SITE, follow_advice(tmp_path, message)), gdal_samples(band, SITE))
