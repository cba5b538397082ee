//! Invented terrain in the files that people download and export. `tests/tools` has GDAL write many more.

use std::io::Cursor;

use fmcontour::{Position, Terrain};
use proptest::prelude::*;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::support::*;

/// The site of `fixtures/terrain/station.csv`, whose antenna is 500 m above sea level.
const SITE: (f64, f64) = (40.8, -76.2);
const SIDE: usize = 60;

fn fixture(name: &str) -> String {
    format!("{}/fixtures/terrain/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn contours(stations: &str, terrain: &str) -> String {
    format!("contours \"{}\" --field 60 --terrain \"{terrain}\"", fixture(stations))
}

fn haats(desk: &Desk, stations: &str, terrain: &str) -> Vec<f64> {
    desk.csv(&contours(stations, terrain)).iter().map(|radial| radial["haat_m"].parse().unwrap()).collect()
}

/// A GeoTIFF of floats, 0.6 degree square around a site, with more keys and with GDAL's metadata items.
fn geotiff(site: (f64, f64), keys: &[(u16, u16)], items: &str, value: impl Fn(usize) -> f32) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(SIDE as u32, SIDE as u32).unwrap();
    let keys = [&[(1024, 2), (2048, 4269)], keys].concat();
    let entries = keys.iter().flat_map(|&(key, value)| [key, 0, 1, value]);
    let directory: Vec<u16> = [1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect();
    let tags = image.encoder();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &directory[..]).unwrap();
    tags.write_tag(Tag::ModelPixelScaleTag, &[0.01, 0.01, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, site.1 - 0.3, site.0 + 0.3, 0.0][..]).unwrap();
    tags.write_tag(Tag::Unknown(42112), format!("<GDALMetadata>{items}</GDALMetadata>").as_str()).unwrap();
    image.write_data(&(0..SIDE * SIDE).map(value).collect::<Vec<_>>()).unwrap();
    file.into_inner()
}

fn plain(value: f32) -> Vec<u8> {
    geotiff(SITE, &[], "", |_| value)
}

fn height_m(desk: &Desk, name: &str, site: (f64, f64)) -> Result<f64, String> {
    let height_m =
        Terrain::open([desk.path(name)]).and_then(|terrain| terrain.height_m(Position::new(site.0, site.1)?));
    height_m.map(|height_m| (height_m * 100.0).round() / 100.0).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(found: Result<f64, String>, phrases: &[&str]) {
    let message = found.unwrap_err();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "expected {phrases:?} in {message}");
}

#[test]
fn each_kind_of_file_gives_the_same_plain() {
    let desk = Desk::new();
    for name in ["navd88_ftus.tif", "with_mask", "N40W077.SRTMGL3.hgt.zip", "zstd.tif"] {
        assert_eq!(haats(&desk, "station.csv", &fixture(name)), [100.0; 360], "{name}");
    }
    // Its ground is noise of up to 14 m about the same plain.
    let noisy = haats(&desk, "station.csv", &fixture("lzw_tiles.tif"));
    assert!((noisy.iter().sum::<f64>() / 360.0 - 100.0).abs() < 0.5, "{noisy:?}");
}

#[test]
fn feet_are_feet_however_they_are_declared() {
    let desk = Desk::new();
    let unit = |name: &str| format!(r#"<Item name="UNITTYPE" sample="0" role="unittype">{name}</Item>"#);
    for (keys, items) in [
        (&[(4096, 8228)][..], String::new()),
        (&[(4096, 5702)], String::new()),
        (&[(4099, 9003)], String::new()),
        (&[(4096, 5703), (4099, 9002)], String::new()),
        (&[], unit("Feet")),
        (&[(4096, 6360)], unit("US survey foot")),
        (&[], r#"<Item name="Vertical_Units">FT</Item>"#.to_owned()),
        (&[], r#"<Item name="DESCRIPTION" sample="0" role="description">Elevation (ft)</Item>"#.to_owned()),
    ] {
        desk.write("a.tif", geotiff(SITE, keys, &items, |_| 1000.0));
        assert_eq!(height_m(&desk, "a.tif", SITE), Ok(304.8), "{keys:?} {items}");
    }
    let sidecar =
        "<PAMDataset><PAMRasterBand band='1'><UnitType>ft</UnitType><Scale>2</Scale></PAMRasterBand></PAMDataset>";
    desk.write("b.tif", plain(500.0)).write("b.tif.aux.xml", sidecar);
    assert_eq!(height_m(&desk, "b.tif", SITE), Ok(304.8));
    desk.write("c.tif", geotiff(SITE, &[], &unit("cm"), |_| 30_480.0));
    assert_eq!(height_m(&desk, "c.tif", SITE), Ok(304.8));
}

#[test]
fn a_unit_or_a_datum_in_doubt_is_refused() {
    let desk = Desk::new();
    for (keys, items, phrase) in [
        (&[(4096, 6360), (4099, 9001)][..], "", "two units"),
        (&[], r#"<Item role="unittype">degrees</Item>"#, "\"degrees\""),
        (&[(4096, 6357)], "", "depths"),
        (&[(4096, 4979)], "", "ellipsoid"),
    ] {
        desk.write("a.tif", geotiff(SITE, keys, items, |_| 400.0));
        assert_refused(height_m(&desk, "a.tif", SITE), &["a.tif", phrase]);
    }
    desk.write("county_feet.tif", plain(400.0));
    assert_refused(height_m(&desk, "county_feet.tif", SITE), &["gdal_edit.py -units ft"]);
}

#[test]
fn an_impossible_height_is_a_void_and_many_are_an_error() {
    let desk = Desk::new();
    for stand_in in [-9999.0, -999.0, -99.0, 9999.0, 32767.0, f32::MAX, f32::MIN, f32::INFINITY] {
        desk.write("a.tif", plain(stand_in));
        assert_refused(height_m(&desk, "a.tif", SITE), &["void"]);
    }
    desk.write("N40W077.hgt", hgt((40, -77), |_, _| -9999));
    assert_refused(height_m(&desk, "N40W077.hgt", SITE), &["void"]);
    // This is on land, within reach of a bay whose floor would count as 0.
    let by_the_sea = (40.3, -74.09);
    desk.write("a.tif", geotiff(by_the_sea, &[], "", |_| -9999.0));
    assert_refused(height_m(&desk, "a.tif", by_the_sea), &["void"]);

    let (denver, denali) = ((39.74, -105.0), (63.07, -151.0));
    let mile_high = |index: usize| 5280.0 + (index % 2) as f32;
    desk.write("a.tif", geotiff(denver, &[], "", mile_high)).write("b.tif", geotiff(denali, &[], "", mile_high));
    assert_refused(height_m(&desk, "a.tif", denver), &["5281 m", "lower 48", "probably feet"]);
    assert_eq!(height_m(&desk, "b.tif", denali), Ok(5280.5));
}

#[test]
fn an_unmarked_void_is_a_gap_that_the_next_raster_fills() {
    let desk = Desk::new();
    desk.write("lower.tif", plain(400.0));
    let filled = format!("{}\" --terrain \"lower.tif", fixture("unmarked_void.tif"));
    assert_eq!(haats(&desk, "station.csv", &filled), [100.0; 360]);
    desk.refuses(&contours("station.csv", &fixture("unmarked_void.tif")), &["KAAA", "void"]);
}

#[test]
fn a_great_lake_is_at_its_surface() {
    let desk = Desk::new();
    let chicago = haats(&desk, "lakeside.csv", &fixture("lake_no_data.tif"));
    assert_eq!((chicago[90], chicago[270]), (104.0, 100.0));
    for (lake, level_m) in
        [((47.6, -87.5), 183.0), ((43.0, -87.0), 176.0), ((44.8, -82.4), 176.0), ((43.6, -78.0), 75.0)]
    {
        // No data, a stand-in for it, a fill of 0, and the lake's floor above and below the sea.
        for stored in [f32::NAN, -9999.0, 0.0, 40.0, -80.0] {
            desk.write("a.tif", geotiff(lake, &[], "", |_| stored));
            assert_eq!(height_m(&desk, "a.tif", lake), Ok(level_m), "{lake:?} {stored}");
        }
        desk.write("a.tif", geotiff(lake, &[], "", |_| level_m as f32 - 1.0));
        assert_eq!(height_m(&desk, "a.tif", lake), Ok(level_m - 1.0));
    }
}

#[test]
fn what_is_not_terrain_is_left_out_of_a_folder_by_name() {
    let desk = Desk::new();
    let mask = std::fs::read(fixture("with_mask/AUXFILES/Invented_N40_W077_EDM.tif")).unwrap();
    desk.write("in/z.tif", plain(400.0)).write("in/a_slope.tif", plain(3.0)).write("in/b.tif", &mask);
    desk.write("in/c.img", "EHFA_HEADER_TAG").write("in/d_HEM.tif", plain(1.0)).write("in/notes.txt", "Invented");
    let run = desk.run(&format!("{} --format csv", contours("station.csv", "in")));
    assert!(parse_csv(&run.stdout).iter().all(|radial| radial["haat_m"].parse() == Ok(100.0)) && run.code == 0);
    let named = ["a_slope.tif", "b.tif", "c.img", "gdal_translate", "d_HEM.tif"];
    assert!(named.iter().all(|name| run.stderr.contains(name)), "{}", run.stderr);

    assert_refused(height_m(&desk, "in/a_slope.tif", SITE), &["slopes", "rename"]);
    assert_refused(height_m(desk.write("masks/b.tif", &mask), "masks", SITE), &["no GeoTIFF of heights", "b.tif"]);
    assert!(Terrain::open([desk.path("in/b.tif")]).unwrap().warnings()[0].contains("single bytes"));
}

#[test]
fn two_rasters_of_one_grid_in_a_folder_must_agree() {
    let desk = Desk::new();
    desk.write("in/a.tif", plain(402.0)).write("in/b.tif", plain(400.0));
    assert_eq!(height_m(&desk, "in", SITE), Ok(402.0));
    desk.write("in/a.tif", plain(3.0));
    assert_refused(height_m(&desk, "in", SITE), &["a.tif", "b.tif", "has 400 where that has 3"]);
}

#[test]
fn only_heights_are_stored_from_a_folder() {
    let desk = Desk::new();
    desk.write("in/N40W077.hgt", hgt((40, -77), |_, _| 400)).write("in/z_slope.tif", plain(3.0));
    let run = desk.run("fetch terrain --from in");
    assert!(run.code == 0 && run.stderr.contains("z_slope.tif"), "{}", run.stderr);
    assert_eq!(height_m(&desk, "cache/terrain", SITE), Ok(400.0));
}

#[test]
fn packed_tiles_are_read_alone_or_in_a_folder() {
    let desk = Desk::new();
    let (tiff, tile) = (plain(400.0), hgt((40, -77), |_, _| 400));
    let download: [(&str, &[u8]); 4] =
        [("x/a_num.tif", &plain(9.0)), ("x/z_dem.tif", &tiff), ("readme.pdf", b"%PDF"), ("__MACOSX/._z_dem.tif", b"?")];
    for (name, bytes) in [
        ("a/aster.zip", zip_of(&download)),
        ("b/nasadem.ZIP", zip_of(&[("n40w077.hgt", &tile), ("n40w077.num", b"1")])),
        ("c/dem.tif.gz", gzip(&tiff)),
        ("d/N40W077.hgt.gz", gzip(&tile)),
    ] {
        desk.write(name, bytes);
        assert_eq!([name, &name[..1]].map(|path| height_m(&desk, path, SITE)), [Ok(400.0), Ok(400.0)], "{name}");
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_its_command() {
    let desk = Desk::new();
    for (name, bytes, phrases) in [
        ("a.img", b"EHFA_HEADER_TAG".to_vec(), ["ERDAS Imagine", "gdal_translate"]),
        ("a.txt", b"ncols 4".to_vec(), ["ASCII grid", "gdal_translate"]),
        ("a.dt1", vec![0; 9], ["DTED", "gdal_translate"]),
        ("a.zip", zip_of(&[("n41/float.flt", b"1234")]), ["GridFloat", "/vsizip/"]),
        ("b.zip", zip_of(&[("N40W077.hgt.zip", b"PK")]), ["N40W077.hgt.zip", "Unpack"]),
    ] {
        assert_refused(height_m(desk.write(name, bytes), name, SITE), &phrases);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_damaged_raster_gives_a_height_or_an_error_that_says_where(
        name in prop::sample::select(&["zstd.tif", "lzw_tiles.tif", "navd88_ftus.tif", "N40W077.SRTMGL3.hgt.zip"][..]),
        damage in prop::collection::vec((0..460usize, any::<u8>()), 1..4),
    ) {
        let (desk, mut bytes) = (Desk::new(), std::fs::read(fixture(name)).unwrap());
        damage.into_iter().for_each(|(place, byte)| bytes[place] = byte);
        match height_m(desk.write(name, bytes), name, SITE) {
            Ok(height_m) => prop_assert!((-90.0..9000.0).contains(&height_m)),
            Err(message) => prop_assert!(message.contains(name) || message.contains("40.8"), "{message}"),
        }
    }
}
