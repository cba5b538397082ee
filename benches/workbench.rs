//! The workbench against the national file, as its page asks: `cargo bench --bench workbench`.
//!
//! It needs Linux, for the server's memory, and the reference data's folder in `FMCONTOUR_REFERENCE_DATA`.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a benchmark fails by panicking")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

/// Invented sites near Shenandoah, Denver, Wichita, Atlanta and Sacramento.
const SITES: [(f64, f64); 5] = [(40.84, -76.2), (39.6, -104.8), (37.7, -97.3), (33.9, -84.3), (38.6, -121.4)];
const MOVES: usize = 10_000;
const MOVES_A_READING: usize = 2000;
/// A drag wanders this far from its start, which is about 50 km.
const WANDER_DEG: f64 = 0.45;
/// The layout of `/proc/PID/stat`, after the program's name.
const FIELDS_BEFORE_TIMES: usize = 11;
const MS_A_TICK: f64 = 10.0;
const KM_PER_DEGREE: f64 = 111.195;

struct Workbench {
    program: Child,
    host: String,
}

impl Workbench {
    fn start(reference: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fmcontour"));
        command.args(["serve", "--port", "0", "--no-open", "--no-cache", "--threads", "2"]);
        command.arg(reference.join("stations/national_load.csv.gz"));
        command.arg("--terrain").arg(reference.join("terrain/dted0_conus_30s.tif"));
        let mut program = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(program.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { program, host: address.trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }

    /// The answer, and the milliseconds to its last byte.
    fn ask(&self, route: &str, question: &Value) -> (Value, f64) {
        let (body, start, mut reply) = (question.to_string(), Instant::now(), String::new());
        let head = format!("POST /api/{route} HTTP/1.1\r\nHost: {}\r\nConnection: close", self.host);
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        let ms = start.elapsed().as_secs_f64() * 1000.0;
        let answer: Value = serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap();
        assert!(answer["error"].is_null(), "{route}: {answer}");
        (answer, ms)
    }

    fn memory_mb(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.program.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("VmRSS")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() / 1000
    }

    /// The milliseconds for the first pieces of a square of 100 km.
    fn heat(&self, (latitude, longitude): (f64, f64), any_channel: bool, most_pieces: u64) -> f64 {
        let (tall, mut question) = (50.0 / KM_PER_DEGREE, strictly(proposal((latitude, longitude), "FM")));
        let wide = tall / latitude.to_radians().cos();
        question["bounds"] = json!([longitude - wide, latitude - tall, longitude + wide, latitude + tall]);
        (question["any_channel"], question["most_kw"]) = (any_channel.into(), 0.into());
        let mut piece = |piece: u64| {
            question["piece"] = piece.into();
            self.ask("heat", &question)
        };
        let (first, begun_ms) = piece(0);
        begun_ms + (1..most_pieces.min(first["pieces"].as_u64().unwrap())).map(|rest| piece(rest).1).sum::<f64>()
    }

    fn channels(&self, proposal: Value, expected: usize) -> f64 {
        let (answer, ms) = self.ask("channels", &json!({ "proposal": proposal, "strict": true, "commercial": false }));
        assert_eq!(answer["channels"].as_array().unwrap().len(), expected);
        ms
    }

    /// All that the server has used, on every core. Other work on the machine barely changes it.
    fn processor_ms(&self) -> f64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.program.id())).unwrap();
        let ticks = stat.rsplit(") ").next().unwrap().split(' ').skip(FIELDS_BEFORE_TIMES).take(2);
        ticks.map(|ticks| ticks.parse::<f64>().unwrap() * MS_A_TICK).sum()
    }

    /// Does the work, which is lazy, and prints its line.
    fn row(&self, work: &str, times_ms: impl Iterator<Item = f64>) {
        let before_ms = self.processor_ms();
        let mut times_ms: Vec<f64> = times_ms.collect();
        times_ms.sort_by(f64::total_cmp);
        let (count, used_ms) = (times_ms.len(), self.processor_ms() - before_ms);
        println!("| {work} | {count} | {:.0} ms | {:.0} ms |", times_ms[count / 2], used_ms / count as f64);
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        let _ = self.program.kill();
        let _ = self.program.wait();
    }
}

fn proposal((latitude, longitude): (f64, f64), service: &str) -> Value {
    json!({ "service": service, "channel": 210, "latitude": latitude, "longitude": longitude, "erp_kw": 0.25, "agl_m": 45 })
}

fn strictly(proposal: Value) -> Value {
    json!({ "proposal": proposal, "strict": true })
}

/// A path that never repeats, around each site in turn.
fn moved(step: usize) -> (f64, f64) {
    let ((latitude, longitude), along) = (SITES[step % SITES.len()], step as f64 / 100.0);
    (latitude + WANDER_DEG * along.sin(), longitude + WANDER_DEG * (along * std::f64::consts::SQRT_2).sin())
}

fn main() {
    let reference = std::env::var("FMCONTOUR_REFERENCE_DATA")
        .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
    let workbench = &Workbench::start(Path::new(&reference));
    let spread = |count: usize| (0..count).map(|step| moved(step * 37));
    println!("| Work | Runs | Median time | Mean processor time |\n|---|---|---|---|");
    for (any_channel, which) in [(false, "one channel"), (true, "20 channels")] {
        let heat = |pieces| SITES.into_iter().map(move |site| workbench.heat(site, any_channel, pieces));
        workbench.row(&format!("A heat map of 100 km on {which}: its first piece"), heat(1));
        workbench.row("The same, whole", heat(u64::MAX));
    }
    for (service, count) in [("FM", 20), ("FX", 100)] {
        let times = spread(25).map(|site| workbench.channels(proposal(site, service), count));
        workbench.row(&format!("{count} channels, service {service}"), times);
    }
    let checks = spread(100).map(|site| workbench.ask("check", &proposal(site, "FM")).1);
    workbench.row("`/api/check`, with its remedies", checks);
    println!("\n| A moved site, with its map | Runs | Median time | Mean processor time |\n|---|---|---|---|");
    for first in (0..MOVES).step_by(MOVES_A_READING) {
        let view = |step| workbench.ask("view", &strictly(proposal(moved(step), "FM"))).1;
        let work = format!("After {first} moves, in {} MB", workbench.memory_mb());
        workbench.row(&work, (first..first + MOVES_A_READING).map(view));
    }
    println!("\nAfter {MOVES} moves: {} MB", workbench.memory_mb());
}
