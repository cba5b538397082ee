//! Files as people save them, and the mistakes that they make.

use serde_json::Value;

use crate::support::*;
use crate::workbook::xlsx_of;

const CLEAN: &str = "call_sign,channel,latitude,longitude,erp_kw,haat_m,city,pattern\nKAAA,210,38.5,-98.25,1.5,121.92,Cañon,1 0.5\nKBBB,210,39.125,-98.5,0.25,30.48,Ada,\n";

/// The stations of a file, as the program understood them.
fn understood(name: &str, content: impl AsRef<[u8]>) -> String {
    let run = Desk::new().write(name, content).run(&format!("export {name}"));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stdout
}

#[test]
fn every_usual_form_gives_the_clean_file_s_stations() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let forms: Vec<Vec<u8>> = vec![
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.replace('\n', "\r").into(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{}", CLEAN.replace(',', "\t"))),
        utf16(u16::to_be_bytes, CLEAN),
        CLEAN.chars().map(|c| c as u8).collect(),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",")).into(),
        format!("Our neighbours,,\n\n{}\n,,,,\n", CLEAN.replace("\nKB", "\n\nKB")).into(),
        "Call Sign,Freq (MHz),Lat,Long (W),ERP (W),HAAT (ft),City,Pattern\n KAAA ,89.9,38°30′00″N,98 15 0,\"1,500\",400,Cañon,\"1, 0.5\"\nKBBB,89.9,39-07-30 N,98.5,250,100,Ada,\n".into(),
        [b"Caf\xe9\n", CLEAN.as_bytes()].concat(),
        gzip(CLEAN.as_bytes()),
        zip_of(&[("__MACOSX/._a.csv", b"\0"), ("a.csv", CLEAN.as_bytes())]),
    ];
    let expected = understood("clean.csv", CLEAN);
    assert!(expected.contains("KAAA,,FM,,,210,38.5,-98.25,1.5,,,121.92,Cañon"));
    for (place, form) in forms.iter().enumerate() {
        assert_eq!(understood("saved", form), expected, "form {place}");
    }

    let workbook = xlsx_of(&[("A1", "Notes"), ("B3", CLEAN)]);
    assert_eq!(understood("book.xlsx", workbook), expected);

    let feature = |mut row: std::collections::BTreeMap<String, String>| {
        let point = ["longitude", "latitude"].map(|axis| row.remove(axis).unwrap().parse::<f64>().unwrap());
        serde_json::json!({ "type": "Feature", "properties": row, "geometry": { "type": "Point", "coordinates": point } })
    };
    let layer = serde_json::json!({ "type": "FeatureCollection", "features": parse_csv(CLEAN).into_iter().map(feature).collect::<Vec<_>>() });
    assert_eq!(understood("points.geojson", layer.to_string()), expected);
}

#[test]
fn bad_files_are_refused_with_the_place_and_the_fix() {
    let desk = Desk::new();
    desk.refuses("scan absent.csv", &["absent.csv", "Check the path"]);
    for (content, phrases) in [
        (String::new(), &["empty"][..]),
        ("<html>Access Denied</html>".into(), &["web page"]),
        ("one,two\n1,2\n".into(), &["not a station file", "call_sign"]),
        (CLEAN.lines().next().unwrap().into(), &["no station"]),
        (CLEAN.replace("erp_kw", "power"), &["line 1", "erp_kw", "\"power\""]),
        (CLEAN.replace("erp_kw", "ERP (dBW)"), &["line 1", "unit"]),
        (CLEAN.replace("city", "Lat"), &["both give latitude"]),
        (CLEAN.replace("\nKB", "\n\nKB").replace("0.25", "lots"), &["line 4", "erp_kw", "\"lots\"", "250W"]),
        (CLEAN.replace("1.5", "NaN"), &["line 2", "finite"]),
        (CLEAN.replace("-98.5", "98.5"), &["line 3", "-98.5"]),
        (CLEAN.replace("Cañon", "\"Cañon"), &["line 2", "never closed"]),
        (CLEAN.replace("Cañon", "Cañon, CO"), &["line 2", "more cells"]),
        (CLEAN[..CLEAN.len() - 9].into(), &["line 3", "cut short"]),
        (CLEAN.replace(',', ";").replace('.', ",").replace("121,92", "1.219"), &["line 2", "thousands"]),
        (format!("{CLEAN}{}", "x".repeat(2 << 20)), &["line 4", "limit of 1 MB"]),
    ] {
        desk.write("bad.csv", content).refuses("scan bad.csv", &[&["bad.csv"], phrases].concat());
    }
    let packed = gzip(CLEAN.as_bytes());
    desk.write("cut.gz", &packed[..packed.len() - 12]).refuses("scan cut.gz", &["cut.gz", "whole"]);
    desk.write("bomb.gz", gzip(&vec![b'\n'; 8 << 20]).repeat(65)).refuses("scan bomb.gz", &["limit of 512 MB"]);
    desk.write("many.csv", format!("{CLEAN}{}", "K\n".repeat(1_000_000)))
        .refuses("scan many.csv", &["limit of 1,000,000 records"]);
}

#[test]
fn likely_mistakes_in_a_proposal_name_their_fix() {
    let desk = Desk::new();
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    for (flags, phrases) in [
        ("--lon 98.5", &["longitude -98.5"][..]),
        ("--lat -98.5 --lon 38.5", &["swapped", "latitude 38.5"]),
        ("--lat -76.9 --lon 40.3", &["swapped", "latitude 40.3"]),
        ("--lat 14.3 --lon -170.7", &["latitude -14.3"]),
        ("--erp 6000", &["6000W"]),
        ("--erp inf", &["finite"]),
        ("--frequency 90", &["89.9 or 90.1"]),
        ("--channel 89.9", &["channel 210"]),
        ("--rcamsl 60 --terrain N38W099.hgt", &["below the ground", "--agl"]),
        ("--rcamsl 600", &["--terrain"]),
        ("--agl -5", &["below the ground"]),
    ] {
        desk.write(
            "p.toml",
            "call_sign = 'NEW'\nchannel = 210\nlatitude = 38.5\nlongitude = -98.5\nerp_kw = 1\nhaat_m = 50\n",
        );
        desk.refuses(&format!("check --sample --proposal p.toml {flags}"), phrases);
    }
    let toml = desk.read("p.toml");
    desk.write("p.toml", format!("{toml}patern = '1 0.5'\n"))
        .refuses("check --sample --proposal p.toml", &["p.toml, line 7", "patern"]);
    desk.write("p.toml", toml.replace("= 1\n", "= nan\n"))
        .refuses("check --sample --proposal p.toml", &["p.toml, line 5", "finite"]);
    desk.write("p.csv", CLEAN.replace("0.25", ""))
        .refuses("check --sample --proposal p.csv", &["p.csv, line 3", "erp_kw is blank"]);
    for site in [(13.45, 144.78), (-14.3, -170.72), (51.95, 179.6), (36.25, -116.82)] {
        assert_eq!(
            check(&station("NEW", 210, 1.0, -20.0).at(site).with("radial_haat_m", -20).with("rcamsl_m", -40), &[], "")
                ["verdict"],
            "clear"
        );
    }
}

#[test]
fn fm_query_takes_the_greater_of_what_is_given() {
    let desk = Desk::new();
    let line =
        fm_query_line(&class_a("KAAA", 210).with("erp_kw", "-.").with("haat_m", "-45.0").with("directional", "DA"))
            .replace("|- kW |-45", "|7.5E-2 kW |-45");
    desk.write("fmq.txt", format!("FM Query results\n{line}{}", &line[..70]));
    let row = &parse_csv(&desk.run("export fmq.txt").stdout)[0];
    assert_eq!(
        ["erp_kw", "haat_m", "rcamsl_m", "pattern_basis", "longitude"].map(|column| row[column].as_str()),
        ["0.075", "-45.0", "", "unknown", "-98.0"]
    );
    assert!(desk.json("scan fmq.txt")["not_studied"][0]["reason"].as_str().unwrap().contains("cut short"));
}

#[test]
fn the_same_station_in_two_files_is_studied_once() {
    let desk = Desk::new();
    let rows = [
        class_a("KAAA", 210).with("facility_id", 1),
        class_a("KBBB", 210).with("facility_id", 2).with("latitude", 39.25),
    ];
    desk.write("a.csv", csv_of(&rows)).write("b.txt", rows.iter().map(fm_query_line).collect::<String>());
    assert_eq!(desk.csv("scan a.csv b.txt a.csv").len(), 2);
    // A record that differs is another authorisation, and both count.
    desk.write("c.csv", csv_of(&[rows[0].clone().with("erp_kw", 5.9)]));
    assert_eq!(desk.csv("scan a.csv c.csv").len(), 4);
}

#[test]
fn a_pattern_file_may_hold_fields_decibels_or_percentages() {
    let desk = Desk::new();
    let area = |pattern: &str| -> Value {
        desk.json(&format!("check --sample --proposal clear --pattern {pattern}"))["proposal"]["area_km2"].clone()
    };
    let expected = area("\"1 0.1 0.1 1\"");
    for text in [
        "Antenna 7\nAzimuth,Relative field\n0,1\n90,0.1\n180,0.1\n270,1\n360,1\n",
        "Azimuth (deg);Gain (dB)\n0;0\n90;-20,0\n180;-20\n270;0\n",
        "0 0\n90 -20\n180 -20\n270 0\n",
        "field (%)\tazimuth\n100\t0\n10\t90\n10\t180\n100\t270\n",
        "1\n0.1\n0.1\n1\n",
    ] {
        desk.write("antenna.txt", text);
        assert_eq!(area("antenna.txt"), expected, "{text}");
    }
    desk.write("antenna.txt", "az,field\n0,#N/A\n90,1\n180,0.5\n")
        .refuses("check --sample --proposal clear --pattern antenna.txt", &["line 2", "#N/A"]);
    desk.write("antenna.txt", "0,0\n90,20\n")
        .refuses("check --sample --proposal clear --pattern antenna.txt", &["line 2", "gain, a loss or a percentage"]);
}

/// Files of format 1 must open in every later release. These are never regenerated.
#[test]
fn files_of_format_1_open_whole() {
    let (desk, kept) = (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/format-1"));
    let by_file = desk.json(&format!("check \"{kept}/stations.csv\" --proposal \"{kept}/proposal.toml\""));
    assert_eq!(
        (&by_file["records_studied"], &by_file["proposal"]["pattern_basis"], &by_file["verdict"]),
        (&3.into(), &"given".into(), &"clear".into())
    );
    assert_eq!(finding(&by_file, "INVENTED-B", "INVENTED-NEW")["interferer_pattern_basis"], "recovered");
    let by_cache = desk.json(&format!(
        "check --cache \"{kept}/cache\" --assume-complete --channel 210 --lat 38.5 --lon -98.5 --erp 1 --agl 50"
    ));
    let bases =
        ["INVENTED-A", "INVENTED-B"].map(|call| finding(&by_cache, "NEW", call)["protected_pattern_basis"].clone());
    assert_eq!(bases, ["licensed", "recovered"]);
    assert_eq!((&by_cache["proposal"]["rcamsl_m"], &by_cache["proposal"]["population"]), (&550.0.into(), &1200.into()));
}

#[test]
fn a_prime_after_a_height_means_feet() {
    for header in ["HAAT (')", "HAAT'", "HAAT [′]"] {
        let desk = Desk::new();
        desk.write("feet.csv", format!("Call,Channel,Lat,Lon,ERP,{header}\nOLD,210,38.5,-98.5,1,1000\n"));
        assert_eq!(parse_csv(&desk.run("export feet.csv").stdout)[0]["haat_m"].parse::<f64>().unwrap(), 304.8);
    }
}
