//! Verdicts on real stations: the known false answers, licences filed again, and studies that lose knowledge.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use fmcontour::{Curve, Grade, Loader, Options, Outcome, Position, Records, Service, Station, Study, Terrain, Verdict};
use proptest::prelude::*;

use crate::grades::kinds;
use crate::support::*;

const NY_PA: &str = "stations/fmq_2023_ny_pa.txt";
const NATION: &str = "stations/fmq_2016_national_ch200-207.txt";
const TV: &str = "stations/tvq_2013_ch6.txt";
const POINTS: &str = "stations/contour_points_ny_pa.txt";
const DTED: &str = "terrain/dted0_conus_30s.tif";

static TERRAIN: LazyLock<Arc<Terrain>> = LazyLock::new(|| Arc::new(Terrain::open([reference(DTED)]).unwrap()));

fn expanded(arguments: &str) -> String {
    let file = |name: &str| format!("\"{}\"", reference(name));
    let word = |word: &str| match word {
        "$NYPA" => file(NY_PA),
        "$NAT" => file(NATION),
        "$TV" => file(TV),
        "$T" => format!("--terrain {}", file(DTED)),
        "$P" => format!("--patterns {}", file(POINTS)),
        "$A" => "--assume-complete".to_owned(),
        _ => word.strip_prefix("$V").map_or_else(|| word.to_owned(), |name| file(&format!("cases/verdicts{name}"))),
    };
    Vec::from_iter(arguments.split_whitespace().map(word)).join(" ")
}

#[test]
#[ignore = "needs the reference data"]
fn the_known_false_verdicts_are_mended() {
    let desk = Desk::new();
    for (arguments, verdict, said) in [
        (
            "$NYPA $NAT $TV $T --lat 28.5383 --lon -81.3792 --channel 214 --erp 5kW --rcamsl 120",
            "unresolved",
            "211-217, 267, 268 in FL",
        ),
        (
            "$NYPA $T $P $A --lat 42.0543 --lon -77.5795 --channel 219 --erp 250W --haat 30 --status LIC",
            "clear",
            "WCGN (CP",
        ),
        ("--sample --lat 40.8351 --lon -76.2126 --channel 203 --erp 200W --haat 90", "clear", "uniform_heights"),
        ("$NYPA $T $P $A --lat 42.5047 --lon -79.3127 --rcamsl 238 --channel 212 --erp 7.98kW", "prohibited", "WXXY"),
        ("$NAT $TV $T --service FX --lat 46.48 --lon -84.35 --channel 201 --erp 49W --agl 25", "unresolved", "CBON18"),
        ("$V/foreign.csv --lat 18.35 --lon -64.93 --channel 215 --erp 6kW --haat 240", "unresolved", "must agree"),
        (
            "$V/short_spaced.csv --lat 40.8 --lon -77.8 --channel 220 --erp 6kW --haat 100 --modifies WOWN",
            "unresolved",
            "22 km short",
        ),
        ("$NYPA $T $A --proposal $V/same_id.toml", "prohibited", "WITF-FM"),
        (
            "$NYPA $TV $T $P $A --service FX --erp 250W --agl 20 --lat 40.2632 --lon -76.8867 --channel 209 --fill-in-for WITF-FM",
            "unresolved",
            "HARRISBURG",
        ),
        (
            "$V/far.csv $TV $T --lat 40.0425 --lon -75.2425 --channel 201 --erp 25kW --haat 100",
            "unresolved",
            "limit of 1.1 kW",
        ),
        ("$V/far.csv --lat 40.8 --lon -77.8 --channel 280 --erp 100kW --haat 600 --class D", "unresolved", "10 W"),
        (
            "$V/channel_222_pa.csv --lat 40.8 --lon -77.8 --channel 220 --erp 50kW --haat 150 --class C2",
            "prohibited",
            "9 km short",
        ),
        (
            "$V/channel_222_fl.csv $T --lat 28.5383 --lon -81.3792 --channel 220 --erp 6kW --rcamsl 158 --haat 100",
            "unresolved",
            "2 km short",
        ),
        (
            "$NYPA $TV $T $P $A --service FX --channel 230 --lat 40.487583 --lon -78.352222 --erp 10W --rcamsl 835 --modifies W230CC",
            "clear",
            "minor change",
        ),
        (
            "$NYPA $T $P $A --channel 207 --lat 42.797556 --lon -77.82 --erp 1.8kW --rcamsl 256 --modifies WGSU",
            "clear",
            "does not grow",
        ),
        (
            "$NYPA $T $P $A --channel 212 --lat 42.637306 --lon -73.168167 --erp 10kW --rcamsl 1073 --haat 600 --modifies WAMC-FM",
            "clear",
            "73.211(c)",
        ),
    ] {
        let report = desk.json(&format!("check {}", expanded(arguments)));
        assert!(report["verdict"] == verdict && report.to_string().contains(said), "{arguments}: {report:#}");
        assert!(verdict != "clear" || !kinds(&report).is_empty());
    }
    let harrisburg = "--lat 40.2732 --lon -76.8867 --channel 208 --erp 5W --agl 30";
    desk.refuses(&expanded(&format!("check $NYPA $T $A {harrisburg} --status LICENSED,CP")), &["LICENSED"]);
    desk.refuses(
        &expanded(&format!("check $NYPA $TV $T $A {harrisburg} --service FX --modifies WITF")),
        &["--fill-in-for"],
    );
}

/// On the Big Sur coast, several radials run out to sea.
#[test]
#[ignore = "needs the reference data"]
fn a_coastal_haat_gives_back_its_height_above_sea_level() {
    let desk = Desk::new();
    let studied = |height: &str| {
        desk.json(&expanded(&format!("check $V/far.csv $T --lat 36.27 --lon -121.83 --channel 210 --erp 1kW {height}")))
            ["proposal"]
            .clone()
    };
    let haat_m = studied("--rcamsl 700")["haat_m"].as_f64().unwrap();
    assert!((studied(&format!("--haat {haat_m}"))["rcamsl_m"].as_f64().unwrap() - 700.0).abs() < 0.2);
}

fn options(with_terrain: bool, assume_complete: bool) -> Options {
    let mut options = Options::default();
    (options.terrain, options.assume_complete) = (with_terrain.then(|| TERRAIN.clone()), assume_complete);
    options
}

fn new_york_and_pennsylvania(with_terrain: bool) -> Study {
    let mut loader = Loader::default();
    (loader.stations, loader.patterns) =
        (vec![reference(NY_PA).into(), reference(TV).into()], vec![reference(POINTS).into()]);
    loader.load(options(with_terrain, true)).unwrap()
}

/// `docs/accuracy.md` gives what this prints.
#[test]
#[ignore = "needs the reference data"]
fn licences_filed_again_are_not_prohibited() {
    let (study, mut outcomes) = (new_york_and_pennsylvania(true), BTreeMap::new());
    let exported = parse_csv(&Desk::new().run(&expanded("export $NYPA $T --status LIC")).stdout);
    let is_round = |station: &Station| {
        exported
            .iter()
            .any(|row| row["file_number"] == station.file_number && row["pattern_basis"] == "non-directional")
    };
    let is_covered = |station: &Station| {
        station.service == Service::Translator || (station.service == Service::Fm && station.channel <= 220)
    };
    let records = Records::read([reference(NY_PA)]).unwrap();
    for licence in records.stations().iter().filter(|each| each.status == "LIC" && is_covered(each) && is_round(each)) {
        let [latitude, longitude] =
            [licence.position.latitude(), licence.position.longitude()].map(|deg| (deg * 1e6).round() / 1e6);
        let mut again = Station::new(
            &licence.call_sign,
            licence.channel,
            Position::new(latitude, longitude).unwrap(),
            licence.erp_kw,
        );
        (again.service, again.rcamsl_m) = (licence.service, licence.rcamsl_m);
        again.haat_m = licence.haat_m.filter(|_| licence.rcamsl_m.is_none());
        again.modifies = licence.facility_id.map(|id| id.to_string());
        let outcome = match study.check(&again) {
            Ok(report) if report.verdict == Outcome::Prohibited => {
                let checks = report
                    .checks
                    .iter()
                    .filter(|check| check.verdict == Verdict::Prohibited)
                    .map(|check| &check.message);
                let findings =
                    report.findings.iter().filter(|each| each.verdict == Verdict::Prohibited).map(|each| &each.note);
                println!("{}: {:?}", licence.call_sign, Vec::from_iter(checks.chain(findings)));
                report.verdict.to_string()
            }
            Ok(report) => report.verdict.to_string(),
            Err(error) => format!("refused: {error}"),
        };
        *outcomes.entry(outcome).or_insert(0) += 1;
    }
    println!("{outcomes:#?}");
    let (all, of) = (outcomes.values().sum::<usize>(), |outcome: &str| outcomes.get(outcome).copied().unwrap_or(0));
    assert!(all >= 424 && (all - of("clear") - of("unresolved")) * 50 <= all);
}

/// The mean distance between two contours' radii.
fn mean_error_km(ours: &[f64], theirs: &[f64]) -> f64 {
    ours.iter().zip(theirs).map(|(a, b)| (a - b).abs()).sum::<f64>() / ours.len() as f64
}

/// `docs/accuracy.md` gives what this prints.
#[test]
#[ignore = "needs the reference data"]
fn a_neighbour_is_drawn_where_the_fcc_draws_it() {
    let points = std::fs::read_to_string(reference(POINTS)).unwrap();
    let exported = parse_csv(&Desk::new().run(&expanded("export $NYPA $T")).stdout);
    let records = Records::read([reference(NY_PA)]).unwrap();
    let place = |cell: &str| {
        cell.split_once(',')
            .map(|(north, east)| Position::new(north.trim().parse().unwrap(), east.trim().parse().unwrap()).unwrap())
    };
    for with_terrain in [true, false] {
        let mut published = records.clone();
        published.read_patterns([reference(POINTS)]).unwrap();
        let (study, mut errors_km) = (Study::new(Records::default(), options(with_terrain, true)), Vec::new());
        for cells in points.lines().skip(1).map(|line| Vec::from_iter(line.split('|'))) {
            let row = exported.iter().find(|row| row["lms_id"] == cells[2].trim()).unwrap();
            if row["pattern_basis"] != "non-directional" {
                continue;
            }
            let station = published
                .stations()
                .iter()
                .find(|each| each.file_number == row["file_number"] && each.call_sign == row["call_sign"])
                .unwrap();
            let site = place(cells[4]).unwrap();
            let theirs = Vec::from_iter(cells[5..365].iter().map(|cell| site.distance_km(place(cell).unwrap())));
            let dbu = if station.channel > 220 {
                [("B", 54.0), ("B1", 57.0)].iter().find(|each| each.0 == row["class"]).map_or(60.0, |each| each.1)
            } else {
                60.0
            };
            errors_km.push(
                study
                    .contour_km(station, dbu, Curve::F50_50)
                    .map_or(f64::INFINITY, |ours| mean_error_km(&ours, &theirs)),
            );
        }
        let within = errors_km.iter().filter(|km| **km <= 0.02).count();
        println!("with terrain: {with_terrain}; {within} of {} are within 0.02 km", errors_km.len());
        assert!(errors_km.len() == 106 && within * 10 >= errors_km.len() * 7);
    }
}

/// One way to know less of the station that prohibits a proposal.
#[derive(Debug, Clone, Copy)]
enum Loss {
    State,
    Channel,
    Service,
    /// Its state has only the channels that the other lists lack.
    StateAndBand,
    StateAndService,
    Status,
    Terrain,
    Pattern,
    Cell(usize),
}

/// The fields of FM Query that hold the channel, the class, the powers, the heights and the coordinates.
const BLANKED: [&[usize]; 7] = [&[4], &[7], &[14, 15], &[16, 17], &[31, 32], &[20], &[24]];

impl Loss {
    fn all() -> impl Iterator<Item = Self> {
        use Loss::*;
        [State, Channel, Service, StateAndBand, StateAndService, Status, Terrain, Pattern]
            .into_iter()
            .chain((0..BLANKED.len()).map(Cell))
    }

    /// What becomes of a record, given the fields of the one that prohibits.
    fn leaves(self, mut fields: Vec<String>, blocker: &[String]) -> Option<Vec<String>> {
        let same = |field: usize| fields[field].trim() == blocker[field].trim();
        let channel = |fields: &[String]| fields[4].trim().parse::<u16>().unwrap_or(0);
        let is_cut = match self {
            Self::State => same(11),
            Self::Channel => same(4),
            Self::Service => same(3),
            Self::StateAndBand => same(11) && channel(&fields).abs_diff(channel(blocker)) <= 3,
            Self::StateAndService => same(11) && same(3),
            _ => false,
        };
        match self {
            _ if !same(18) => {}
            Self::Status => fields[9] = "APP".to_owned(),
            Self::Pattern => fields[5] = "DA".to_owned(),
            Self::Cell(which) => BLANKED[which].iter().for_each(|field| fields[*field].clear()),
            _ => {}
        }
        (!is_cut).then_some(fields)
    }
}

fn study_of(lines: &[Vec<String>], loss: Option<Loss>) -> Study {
    let desk = Desk::new();
    desk.write("fm.txt", lines.iter().map(|fields| fields.join("|") + "\n").collect::<String>());
    let mut loader = Loader::default();
    loader.stations = vec![desk.path("fm.txt"), reference(TV).into()];
    loader.statuses.extend(matches!(loss, Some(Loss::Status)).then(|| "LIC".to_owned()));
    loader.load(options(!matches!(loss, Some(Loss::Terrain)), false)).unwrap()
}

proptest! {
    #![proptest_config(seeded(6))]

    /// A translator of under 100 W on channels 201-204 needs no record that the national file lacks.
    #[test]
    #[ignore = "needs the reference data"]
    fn losing_knowledge_never_gains_a_sure_clear(first in 0..2000usize, azimuth in 0.0..360.0f64) {
        let text: String = std::fs::read(reference(NATION)).unwrap().into_iter().map(char::from).collect();
        let lines: Vec<Vec<String>> = text.lines().map(|line| line.split('|').map(str::to_owned).collect()).filter(|fields: &Vec<_>| fields.len() > 30).collect();
        let (whole, records) = (study_of(&lines, None), Records::read([reference(NATION)]).unwrap());
        // A proposal that just one station prohibits, and that is clear at filing grade without it.
        let case = records.stations().iter().cycle().skip(first).take(4000).find_map(|target| {
            let km = whole.contour_km(target, 60.0, Curve::F50_50).ok()?[azimuth as usize] + 6.0;
            let site = offset((target.position.latitude(), target.position.longitude()), azimuth, km);
            let mut proposal = Station::new("NEW", Some(target.channel).filter(|channel| (201..=204).contains(channel))?, Position::new(site.0, site.1).ok()?, 0.01);
            (proposal.service, proposal.haat_m) = (Service::Translator, Some(30.0));
            let report = whole.check(&proposal).ok()?;
            let mut blockers = report.findings.iter().filter(|finding| finding.verdict >= Verdict::Uncertain);
            let is_only = blockers.all(|finding| finding.protected_facility_id == target.facility_id) && report.missing.is_empty();
            let blocker = lines.iter().find(|fields| fields[18].trim().parse().ok() == target.facility_id)?;
            let without = || Vec::from_iter(lines.iter().filter(|fields| fields[18] != blocker[18]).cloned());
            let is_sure = |report: fmcontour::Report| (report.verdict, report.grade) == (Outcome::Clear, Grade::Filing);
            (report.verdict == Outcome::Prohibited && is_only && study_of(&without(), None).check(&proposal).is_ok_and(is_sure)).then_some((proposal, blocker))
        });
        let (proposal, blocker) = case.unwrap();
        for loss in Loss::all() {
            let left = Vec::from_iter(lines.iter().filter_map(|fields| loss.leaves(fields.clone(), blocker)));
            let report = study_of(&left, Some(loss)).check(&proposal).unwrap();
            prop_assert!((report.verdict, report.grade) != (Outcome::Clear, Grade::Filing), "{loss:?} of {}", blocker.join("|"));
        }
    }

    /// The contour points give a directional station a recovered pattern in place of the one that prohibits.
    #[test]
    #[ignore = "needs the reference data"]
    fn a_recovered_pattern_never_gains_a_clear(azimuth in 0..360usize, error_db in -1.4..1.4f64) {
        let desk = Desk::new();
        let exported = parse_csv(&desk.run(&expanded("export $NYPA $T $P --status LIC")).stdout);
        for row in exported.iter().filter(|row| row["pattern_basis"] == "recovered" && row["service"] == "FM").skip(azimuth % 7).step_by(7) {
            let number = |column: &str| row[column].parse::<f64>().unwrap();
            let fields = row["pattern"].split(' ').map(|field| (field.parse::<f64>().unwrap() * 10f64.powf(error_db / 20.0)).min(1.0).to_string());
            let recovered = station("OLD", 210, number("erp_kw"), 0.0).at((number("latitude"), number("longitude"))).with("haat_m", "")
                .with("radial_haat_m", &row["radial_haat_m"]).with("pattern", &row["pattern"]).with("pattern_basis", "recovered");
            let real = recovered.clone().with("pattern", Vec::from_iter(fields).join(" ")).with("pattern_basis", "given");
            let contour = desk.write("real.csv", csv_of(std::slice::from_ref(&real))).json("contours real.csv --field 60");
            let new = class_d("NEW", 210);
            let km = contour[0]["distances_km"][azimuth].as_f64().unwrap() + new.interfering_km(40.0) - HAIR_KM;
            let new = new.at(offset(real.site(), azimuth as f64, km));
            let [with_real, with_recovered] = [real, recovered].map(|old| finding(&desk.check(&new, &[old], ""), "NEW", "OLD")["verdict"].clone());
            prop_assert!(with_real != "prohibited" || with_recovered == "prohibited" || with_recovered == "uncertain");
            prop_assert!(with_real != "clear");
        }
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn a_strict_search_s_answer_is_clear_in_a_strict_check(north in 0.0..1.0f64, east in 0.0..1.0f64, agl_m in 20.0..120.0f64) {
        let desk = Desk::new();
        // Without its mark a table is taken as complete, and without its radials it keeps each record's RCAMSL.
        let rows = parse_csv(&desk.run(&expanded("export $NYPA $TV $T --bbox=-81,39,-71,46")).stdout);
        let columns = Vec::from_iter(rows[0].keys().filter(|column| !["partial_list", "radial_haat_m"].contains(&column.as_str())));
        let mut table = csv::Writer::from_path(desk.path("stations.csv")).unwrap();
        table.write_record(&columns).unwrap();
        rows.iter().for_each(|row| table.write_record(columns.iter().map(|column| &row[*column])).unwrap());
        table.flush().unwrap();
        let mut loader = Loader::default();
        (loader.stations, loader.patterns) = (vec![desk.path("stations.csv")], vec![reference(POINTS).into()]);
        let (study, mut answers) = (loader.load(options(true, false)).unwrap().with_strict(true), Vec::new());
        for service in [Service::Fm, Service::Translator] {
            let mut site = Station::new("NEW", 210, Position::new(43.4 + 1.2 * north, -75.9 + 2.0 * east).unwrap(), 0.1);
            (site.service, site.agl_m) = (service, Some(agl_m));
            let open = study.channels(&site).unwrap().channels.into_iter().filter(|row| row.max_erp_kw > 0.0);
            for (place, row) in open.enumerate() {
                (site.channel, site.erp_kw) = (row.channel, row.max_erp_kw);
                answers.push(site.clone());
                answers.extend((place == 0).then(|| study.design(&site, Default::default()).unwrap().proposal.unwrap()));
            }
        }
        prop_assert!(answers.len() > 2);
        for answer in answers {
            let report = study.check(&answer).unwrap();
            prop_assert_eq!((report.verdict, report.grade), (Outcome::Clear, Grade::Filing), "{:?}", answer);
        }
    }
}
