//! Whole runs of the program, with their time and peak memory: `cargo bench --bench process [WORD]`.
//!
//! It needs GNU time, and the reference data's folder in `FMCONTOUR_REFERENCE_DATA`. `FMCONTOUR_BESIDE` may name
//! another build of the program, which then takes turns with this one.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a benchmark fails by panicking")]

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const SITE: &str = "--lat 40.8383 --lon -76.1973 --agl 45";
const NATION: &str = "@stations/national_load.csv.gz --terrain @terrain/dted0_conus_30s.tif";
const NY_PA: &str = "@stations/fmq_2023_ny_pa.txt --terrain @terrain/dted0_conus_30s.tif";

/// Takes the reference data's folder and the folder to run in.
type Prepare = fn(&Path, &Path);

/// Each case's name, how many times it runs, its arguments, and what makes its input. `@` is the reference data.
fn cases() -> Vec<(&'static str, usize, String, Prepare)> {
    let nothing: Prepare = |_, _| ();
    vec![
        ("national scan", 7, format!("scan {NATION} --format csv --threads 2"), nothing),
        ("national scan, one thread", 5, format!("scan {NATION} --format csv --threads 1"), nothing),
        ("national scan, with --out", 3, format!("scan {NATION} --out out --threads 2"), nothing),
        ("national scan, plain", 1, format!("scan {NATION} --format csv --plain"), nothing),
        ("scan of ten times the stations", 1, "scan tenfold.csv --terrain @terrain/dted0_conus_30s.tif --format csv".into(), tenfold),
        ("national check, prohibited", 21, format!("check {NATION} {SITE} --channel 210 --erp 1"), nothing),
        ("national check, plain", 3, format!("check {NATION} {SITE} --channel 210 --erp 1 --plain"), nothing),
        ("national check, with 700,000 fetched blocks", 21, format!("check {NATION} {SITE} --channel 210 --erp 1 --cache cache"), blocks),
        ("national check, with 700,000 blocks in a CSV", 11, format!("check {NATION} {SITE} --channel 210 --erp 1 --population blocks.csv"), blocks),
        ("New York and Pennsylvania scan, with --out", 5, format!("scan {NY_PA} --out out"), nothing),
        ("channels", 11, format!("channels {NY_PA} {SITE}"), nothing),
        ("100 LPFM channels, against the nation", 21, format!("channels {NATION} {SITE} --service FL"), nothing),
        ("pattern", 11, format!("pattern {NY_PA} {SITE} --channel 203"), nothing),
        ("sites over Kansas", 5, "sites @stations/fmq_2025_ne_ks_sd.txt --terrain @terrain/dted0_conus_30s.tif --state KS --agl 60m --out out".into(), nothing),
        ("scan on 70 tiles of 1 arc-second", 5, "scan @stations/fmq_2023_ny_pa.txt --terrain tiles --format csv".into(), tiles),
        ("LMS tables at full size", 3, "export @stations/fmq_2023_ny_pa.txt --patterns lms".into(), lms),
    ]
}

fn create(folder: &Path, name: &str) -> BufWriter<File> {
    std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
    BufWriter::new(File::create(folder.join(name)).unwrap())
}

/// Each national station ten times, moved a little and to other channels of its band.
fn tenfold(reference: &Path, folder: &Path) {
    let mut text = String::new();
    flate2::read::GzDecoder::new(File::open(reference.join("stations/national_load.csv.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    let mut out = create(folder, "tenfold.csv");
    writeln!(out, "{}", text.lines().next().unwrap()).unwrap();
    for (copy, line) in (0..10).flat_map(|copy| text.lines().skip(1).map(move |line| (copy, line))) {
        let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
        let (first, count) = if cells[4].as_str() <= "220" { (201, 20) } else { (221, 80) };
        cells[1] = format!("{}{copy}", cells[1]);
        cells[4] = (first + (cells[4].parse::<u32>().unwrap() - 200 + 7 * copy) % count).to_string();
        cells[5] = (cells[5].parse::<f64>().unwrap() - 0.003 * f64::from(copy)).to_string();
        writeln!(out, "{}", cells.join(",")).unwrap();
    }
}

/// Invented hills over New York and Pennsylvania: 1.8 GB once decoded.
fn tiles(_: &Path, folder: &Path) {
    let mut first = flate2::write::GzEncoder::new(create(folder, "tile"), flate2::Compression::fast());
    first
        .write_all(
            &(0..3601 * 3601)
                .flat_map(|post: i32| ((post % 3601 / 20 + post / 3601 / 30) as i16).to_be_bytes())
                .collect::<Vec<u8>>(),
        )
        .unwrap();
    first.finish().unwrap().flush().unwrap();
    std::fs::create_dir_all(folder.join("tiles")).unwrap();
    for (south, west) in (39..46).flat_map(|south| (72..82).map(move |west| (south, west))) {
        std::fs::copy(folder.join("tile"), folder.join(format!("tiles/N{south}W0{west}.hgt.gz"))).unwrap();
    }
}

/// An invented state of 700,000 inhabited blocks where Pennsylvania is: as a table, and fetched into a cache.
fn blocks(_: &Path, folder: &Path) {
    const BLOCKS: u32 = 700_000;
    let (mut table, mut download) = (create(folder, "blocks.csv"), create(folder, "pageo2020.pl"));
    let (people, gap) = (|block: u32| 1 + block % 37, "|".repeat(88));
    writeln!(table, "geoid,latitude,longitude,population").unwrap();
    writeln!(download, "PLST|PA|040{gap}{}|0|+40.9|-077.8|00||", (0..BLOCKS).map(people).sum::<u32>()).unwrap();
    // Knuth's linear congruential generator. Points on a lattice would pack far smaller than real ones.
    let mut seed = 73_509_u64;
    let mut share = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        seed as f64 / u64::MAX as f64
    };
    for block in 0..BLOCKS {
        let (latitude, longitude, people) = (39.72 + 2.28 * share(), -80.5 + 5.5 * share(), people(block));
        writeln!(table, "42{block:013},{latitude:.7},{longitude:.7},{people}").unwrap();
        writeln!(download, "PLST|PA|750{gap}{people}|0|{latitude:+.7}|{longitude:.7}|BK||").unwrap();
    }
    download.flush().unwrap();
    let mut fetch = Command::new(env!("CARGO_BIN_EXE_fmcontour"));
    fetch.args("fetch blocks --from pageo2020.pl --cache cache".split(' ')).current_dir(folder).stderr(Stdio::null());
    assert!(fetch.status().unwrap().success());
}

/// 400,000 sites and 3 million pattern rows, under the real headers. The first filings are the file's own.
fn lms(reference: &Path, folder: &Path) {
    let stations =
        String::from_utf8_lossy(&std::fs::read(reference.join("stations/fmq_2023_ny_pa.txt")).unwrap()).into_owned();
    let filings: Vec<&str> = stations.lines().filter_map(|line| line.split('|').nth(38)).map(str::trim).collect();
    for name in ["app_location", "app_antenna"] {
        let real = std::fs::read_to_string(reference.join(format!("stations/lms/{name}.dat"))).unwrap();
        let (header, row) = real.split_once('\n').unwrap();
        let mut out = create(folder, &format!("lms/{name}.dat"));
        writeln!(out, "{header}").unwrap();
        for site in 0..400_000 {
            let filing = filings.get(site).map_or_else(|| format!("f{site:031}"), |filing| (*filing).to_owned());
            let ids = [("20660e8e", filing), ("23f70e94", format!("{site:032}")), ("23f70e95", format!("{site:032}"))];
            write!(
                out,
                "{}",
                ids.iter().fold(row.to_owned(), |row, (real, id)| row
                    .replace(&format!("25076f9190a2e2810190b802{real}"), id))
            )
            .unwrap();
        }
    }
    let mut out = create(folder, "lms/app_antenna_field_value.dat");
    writeln!(out, "aafv_aant_antenna_record_id|aafv_azimuth|aafv_create_ts|aafv_field_value|^|").unwrap();
    (0..3_000_000).for_each(|row| {
        writeln!(out, "{:032}|{}|2024-07-15 16:07:46.422|0.{}|^|", row / 36, row % 36 * 10, 500 + row % 36 * 13)
            .unwrap()
    });
}

#[derive(Clone, Copy)]
struct Run {
    seconds: f64,
    processor_seconds: f64,
    megabytes: u64,
    lines: usize,
}

/// `None` where the program refuses the command, as an older one may.
fn run(program: &Path, line: &str, reference: &Path, folder: &Path) -> Option<Run> {
    let mut command = Command::new("time");
    command.args(["-q", "-f", "%U %S %M", "-o", "usage"]).arg(program).current_dir(folder);
    command.args(line.split(' ').map(|word| word.strip_prefix('@').map_or(word.into(), |name| reference.join(name))));
    command.arg("--no-cache").stdout(File::create(folder.join("printed")).unwrap()).stderr(Stdio::null());
    let start = Instant::now();
    let (status, seconds) = (command.status().unwrap(), start.elapsed().as_secs_f64());
    let usage = std::fs::read_to_string(folder.join("usage")).unwrap();
    let usage: Vec<f64> = usage.split_whitespace().map(|figure| figure.parse().unwrap()).collect();
    let lines = BufReader::new(File::open(folder.join("printed")).unwrap()).split(b'\n').count();
    // Prohibited and unresolved are answers too.
    let answered = matches!(status.code(), Some(0 | 1 | 3));
    answered.then(|| Run { seconds, processor_seconds: usage[0] + usage[1], megabytes: usage[2] as u64 / 1000, lines })
}

/// The run of the median time, unless any failed.
fn median(runs: Vec<Option<Run>>) -> Option<Run> {
    let mut runs: Vec<Run> = runs.into_iter().collect::<Option<_>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Some(runs[runs.len() / 2])
}

fn cells(Run { seconds, processor_seconds, megabytes, lines }: Run) -> String {
    format!("{seconds:.3} s | {processor_seconds:.2} s | {megabytes} MB | {lines}")
}

fn main() {
    let reference = std::env::var("FMCONTOUR_REFERENCE_DATA")
        .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
    let reference = Path::new(&reference).canonicalize().unwrap();
    let beside: Option<PathBuf> = std::env::var_os("FMCONTOUR_BESIDE")
        .map(|program| Path::new(&program).canonicalize().expect("FMCONTOUR_BESIDE must name a program"));
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("| Work | Median time | Processor time | Peak memory | Lines printed |\n|---|---|---|---|---|");
    for (name, runs, line, prepare) in cases().into_iter().filter(|case| case.0.contains(&word)) {
        let folder = tempfile::tempdir().unwrap();
        prepare(&reference, folder.path());
        let run = |program: &Path| run(program, &line, &reference, folder.path());
        let turn = |_| (run(env!("CARGO_BIN_EXE_fmcontour").as_ref()), beside.as_deref().and_then(run));
        let (ours, theirs): (Vec<_>, Vec<_>) = (0..runs).map(turn).unzip();
        let ours = median(ours).expect(name);
        println!("| {name} | {} |", cells(ours));
        match median(theirs) {
            Some(theirs) => {
                println!(
                    "| The other program: ours takes {:.2} of its time | {} |",
                    ours.seconds / theirs.seconds,
                    cells(theirs)
                );
            }
            None if beside.is_some() => println!("| The other program fails | | | | |"),
            None => {}
        }
    }
}
