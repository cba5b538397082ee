//! The workbench's server, as a script meets it. `tests/tools` has it in a browser.

use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::fetch::{fm_list, serving};
use crate::server::Reply::{Stalled, Status, Whole};
use crate::support::*;

struct Workbench {
    program: Child,
    /// With its port.
    host: String,
}

struct Answer {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Answer {
    fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }
}

impl Workbench {
    fn start(desk: &Desk, flags: &str) -> Self {
        let mut command = desk.command(&format!("serve --port 0 --no-open {flags}"));
        let mut program = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(program.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port: u16 = address.strip_prefix("http://127.0.0.1:").unwrap().strip_suffix('/').unwrap().parse().unwrap();
        Self { program, host: format!("127.0.0.1:{port}") }
    }

    fn raw(&self, head: &str, body: &[u8]) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        // A refusal may come, and the connection close, before all of a large body has gone.
        let _ = stream.write_all(&[head.as_bytes(), b"\r\nConnection: close\r\n\r\n", body].concat());
        let mut reply = Vec::new();
        let _ = stream.read_to_end(&mut reply);
        let end = reply.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&reply[..end]).to_lowercase();
        Answer { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head, body: reply[end + 4..].to_vec() }
    }

    fn send(&self, request: &str, body: &[u8]) -> Answer {
        self.raw(&format!("{request} HTTP/1.1\r\nHost: {}\r\nContent-Length: {}", self.host, body.len()), body)
    }

    fn post(&self, route: &str, question: &Value) -> Answer {
        self.send(&format!("POST /api/{route}"), question.to_string().as_bytes())
    }

    /// What one of the page's routes says of a proposal.
    fn ask(&self, route: &str, proposal: &Value, mut more: Value) -> Value {
        more["proposal"] = proposal.clone();
        more["strict"] = more["strict"].as_bool().unwrap_or(false).into();
        self.post(route, &more).json()
    }

    /// The progress of the fetch, once it has come to something.
    fn fetch_until(&self, is_there: impl Fn(&Value) -> bool) -> Value {
        let progress = || {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.send("GET /api/fetch", b"").json()
        };
        std::iter::repeat_with(progress).take(6000).find(is_there).unwrap()
    }

    fn fetch(&self, order: Value) -> Value {
        assert_eq!(self.post("fetch", &order).status, 200);
        self.fetch_until(|progress| progress["running"] == false)
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        let _ = self.program.kill();
        let _ = self.program.wait();
    }
}

/// An invented site among the sample's stations.
const SHENANDOAH: &str = "--sample --lat 40.8351 --lon -76.2126 --haat 90";

fn shenandoah(erp: &str) -> Value {
    json!({ "channel": 203, "latitude": 40.8351, "longitude": -76.2126, "erp_kw": erp, "haat_m": 90 })
}

fn with(mut proposal: Value, key: &str, value: impl Into<Value>) -> Value {
    proposal[key] = value.into();
    proposal
}

#[test]
fn the_server_s_report_is_the_command_s() {
    let desk = Desk::new();
    let mut verdicts = Vec::new();
    for (flags, erp) in [("", "200W"), ("", "2"), ("--strict", "200W"), ("--rules 1983 --status LIC", "2")] {
        let answer = Workbench::start(&desk, &format!("--sample {flags}")).post("check", &shenandoah(erp));
        let printed = desk.run(&format!("check {SHENANDOAH} {flags} --channel 203 --erp {erp} --format json")).stdout;
        assert_eq!((answer.status, String::from_utf8_lossy(&answer.body).as_ref()), (200, printed.as_str()));
        verdicts.push(answer.json()["verdict"].clone());
    }
    assert_eq!(verdicts[..3], ["clear", "prohibited", "unresolved"]);
}

#[test]
fn the_page_s_command_and_file_give_the_page_s_report() {
    let desk = Desk::new();
    let workbench = Workbench::start(&desk, "--sample --status LIC");
    let directional = with(shenandoah("200 W"), "pattern", "1 0.9 0.8 0.9");
    for (proposal, strict) in [(directional, true), (with(shenandoah("2"), "call_sign", "$(a) \"b\""), false)] {
        let view = workbench.ask("view", &proposal, json!({ "strict": strict }));
        desk.write(
            "proposal.toml",
            workbench.post("proposal", &json!({ "proposal": proposal, "strict": strict })).body,
        );
        let command = view["command"].as_str().unwrap();
        assert_eq!((command.contains("--strict"), command.contains("proposal.toml")), (strict, !strict), "{command}");
        let report = desk.json(command.strip_prefix("fmcontour ").unwrap());
        for field in ["verdict", "grade", "proposal", "findings", "checks", "assumptions"] {
            assert_eq!(view["report"][field], report[field], "{field}");
        }
    }
}

#[test]
fn its_searches_are_the_commands() {
    let desk = Desk::new();
    let (workbench, proposal) = (Workbench::start(&desk, "--sample"), shenandoah("2"));
    let channels = workbench.ask("channels", &proposal, json!({ "commercial": false }));
    assert_eq!(channels, desk.json(&format!("channels {SHENANDOAH}")));
    assert_eq!(
        workbench.ask("design", &proposal, json!({})),
        desk.json(&format!("pattern {SHENANDOAH} --channel 203"))
    );
    let most_kw = &channels["channels"][2]["max_erp_kw"];
    assert!(most_kw.as_f64().unwrap() > 0.0);
    assert_eq!(&workbench.ask("power", &shenandoah("1 W"), json!({}))["max_erp_kw"], most_kw);
}

#[test]
fn its_heat_map_is_that_of_sites() {
    let desk = Desk::new();
    desk.run("sites --sample --near 40.8351,-76.2126 --radius 3 --haat 90 --out out");
    let layer: Value = serde_json::from_str(&desk.read("out/sites.geojson")).unwrap();
    let workbench = Workbench::start(&desk, "--sample");
    let points = items(&layer, "features").iter().map(|feature| &feature["properties"]);
    assert!(points.clone().any(|point| point["max_erp_kw"] != 0.0));
    for point in points {
        // A box of 100 m, whose one point is its middle.
        let [latitude, longitude] = ["latitude", "longitude"].map(|key| point[key].as_f64().unwrap());
        let bounds = [longitude - 0.000_594, latitude - 0.000_45, longitude + 0.000_594, latitude + 0.000_45];
        let piece = json!({ "bounds": bounds, "piece": 0, "any_channel": true, "most_kw": 0 });
        let cell = &workbench.ask("heat", &shenandoah("1"), piece)["heat"]["cells"][0];
        assert_eq!((&cell[0], &cell[1]), (&point["max_erp_kw"], &point["channel"]));
    }
}

#[test]
fn a_finding_s_radials_face_each_other_over_the_terrain() {
    let desk = Desk::new();
    // Ground that rises 1,000 m in a degree to the north, under two stations on one meridian.
    desk.write("N38W099.hgt", hgt((38, -99), |latitude, _| (1000.0 * (latitude - 38.0)).round() as i16));
    desk.write("old.csv", csv_of(&[class_a("OLD", 210).at((38.8, -98.5))]));
    let workbench = Workbench::start(&desk, "old.csv --terrain N38W099.hgt");
    let proposal = json!({ "channel": 210, "latitude": 38.2, "longitude": -98.5, "erp_kw": 1, "agl_m": 300 });
    let findings = workbench.ask("view", &proposal, json!({}))["report"]["findings"].clone();
    let outgoing = findings.as_array().unwrap().iter().position(|finding| finding["interferer_call"] == "NEW").unwrap();
    let radials = &workbench.ask("profile", &proposal, json!({ "finding": outgoing }))["radials"];
    let number = |value: &Value| value.as_f64().unwrap();
    assert!(number(&radials[0]["azimuth_deg"]).to_radians().cos() > 0.999);
    assert!(number(&radials[1]["azimuth_deg"]).to_radians().cos() < -0.99);
    // 16 km is 0.1439 degrees, and the mean from 3 to 16 km is the ground at 9.5.
    assert!((number(&radials[0]["ground_m"][160]) - 343.9).abs() < 1.0);
    assert!((number(&radials[0]["haat_m"]) - (500.0 - 285.4)).abs() < 1.0);
}

#[test]
fn it_finds_towns_stations_and_coordinates() {
    let desk = Desk::new();
    let workbench = Workbench::start(&desk, "--sample");
    let search = |text: &str| workbench.post("search", &json!({ "text": text })).json();
    for (text, start) in [
        ("philad", "Philadelphia, PA"),
        ("harrisburg il", "Harrisburg, IL"),
        ("St. Louis, MO", "St. Louis, MO"),
        ("witf", "WITF-FM: 89.5 MHz"),
        ("40 16 23.5 N 76 53 12.1 W", "40.27319, -76.88669: Harrisburg, PA"),
    ] {
        assert!(search(text)["found"][0]["label"].as_str().unwrap().starts_with(start), "{}", search(text));
    }
    assert!(search("40.27, 76.89")["error"].as_str().unwrap().contains("-76.89"));
    assert!(search("")["error"].is_string());

    let proposal =
        &workbench.post("station", &json!({ "record": search("witf")["found"][0]["record"] })).json()["proposal"];
    let report = workbench.post("check", proposal).json();
    assert_eq!((&report["proposal"]["call_sign"], &report["change"]["major"]), (&"WITF-FM".into(), &false.into()));
}

#[test]
fn the_bundle_holds_what_out_writes() {
    let desk = Desk::new();
    desk.run(&format!("check {SHENANDOAH} --channel 203 --erp 2 --out out"));
    let workbench = Workbench::start(&desk, "--sample");
    let question = json!({ "proposal": shenandoah("2"), "strict": false });
    assert_eq!(String::from_utf8(workbench.post("exhibit", &question).body).unwrap(), desk.read("out/exhibit.html"));
    let mut bundle = zip::ZipArchive::new(Cursor::new(workbench.post("bundle", &question).body)).unwrap();
    for name in ["project.qgs", "contours.geojson", "contours.qml", "report.json"] {
        assert_eq!(std::io::read_to_string(bundle.by_name(name).unwrap()).unwrap(), desk.read(&format!("out/{name}")));
    }
}

#[test]
fn it_answers_only_its_own_page() {
    let workbench = Workbench::start(&Desk::new(), "--sample");
    let (own, local) = (&workbench.host, workbench.host.replace("127.0.0.1", "localhost"));
    for (headers, status) in [
        (format!("Host: {own}"), 200),
        (format!("Host: {local}\r\nOrigin: http://{local}"), 200),
        ("Host: other.invalid".to_owned(), 403),
        (format!("Host: {own}.other.invalid"), 403),
        ("Host: 127.0.0.1:1".to_owned(), 403),
        ("Accept: */*".to_owned(), 403),
        (format!("Host: {own}\r\nOrigin: http://other.invalid"), 403),
        (format!("Host: {own}\r\nOrigin: http://127.0.0.1:1"), 403),
        (format!("Host: {own}\r\nOrigin: null"), 403),
    ] {
        for path in ["/", "/api/data", "/api/fetch"] {
            let answer = workbench.raw(&format!("GET {path} HTTP/1.1\r\n{headers}"), b"");
            assert_eq!(answer.status, status, "{path} {headers}");
            assert!(answer.head.contains("content-security-policy: default-src 'none'; script-src 'self';"));
        }
    }
}

#[test]
fn a_bad_request_gets_its_reason_and_the_server_goes_on() {
    let desk = Desk::new();
    desk.write("pattern.txt", "0 1\n180 0.5\n");
    let workbench = Workbench::start(&desk, "--sample");
    let bad = |key: &str, value: Value| with(shenandoah("1"), key, value).to_string();
    for (request, body, status, words) in [
        ("POST /api/check", "{".to_owned(), 400, "cannot be read"),
        ("POST /api/check", "[".repeat(10_000), 400, "cannot be read"),
        ("POST /api/check", "{}".to_owned(), 422, "there is no"),
        ("POST /api/check", bad("erp_kw", "lots".into()), 422, "\"lots\""),
        ("POST /api/check", bad("erp_kw", json!({ "a": 1 })), 422, "erp_kw"),
        ("POST /api/check", bad("latitude", 1e300.into()), 422, "latitude"),
        ("POST /api/check", bad("longitude", 76.2.into()), 422, "-76.2"),
        ("POST /api/check", bad("colour", "red".into()), 422, "not a key"),
        // A pattern is its values here, and never the name of a file.
        ("POST /api/check", bad("pattern", "pattern.txt".into()), 422, "pattern"),
        ("POST /api/check", bad("call_sign", "x".repeat(66_000).into()), 413, "64 kB"),
        ("GET /api/check", String::new(), 405, "POST"),
        ("GET /server/page/../../pattern.txt", String::new(), 404, "no such page"),
        ("POST /api/upload?hgt=../pattern", String::new(), 400, "not a tile"),
        ("POST /api/fetch", r#"{"kinds":["pattern.txt"]}"#.to_owned(), 400, "unknown variant"),
        ("POST /api/fetch", r#"{"kinds":["stations"],"dropped":true}"#.to_owned(), 422, "Drop them again"),
    ] {
        let answer = workbench.send(request, body.as_bytes());
        let error = answer.json()["error"].as_str().unwrap_or_default().to_owned();
        assert!(answer.status == status && error.contains(words), "{request}: {} {error}", answer.status);
    }
    let huge = format!("POST /api/upload HTTP/1.1\r\nHost: {}\r\nContent-Length: 5000000000", workbench.host);
    assert_eq!(workbench.raw(&huge, b"").status, 413);
    assert_eq!(workbench.raw("\0 nonsense", b"").status, 400);
    let nation = json!({ "bounds": [-120, 25, -70, 49], "piece": 0, "any_channel": true, "most_kw": 0 });
    assert!(workbench.ask("heat", &shenandoah("1"), nation)["error"].as_str().unwrap().contains("600 km"));
    assert!(workbench.post("base", &json!({ "window": [0, 0, 1e300, 0] })).json()["error"].is_string());
    assert_eq!(workbench.post("check", &shenandoah("200 W")).json()["verdict"], "clear");
}

#[test]
fn from_an_empty_cache_to_the_command_s_answer() {
    let (desk, server) = serving();
    let workbench = Workbench::start(&desk, &format!("--assume-complete --base-url {}", server.url));
    let proposal = json!({ "channel": 210, "latitude": 38.5, "longitude": -99.6, "erp_kw": 1, "agl_m": 60 });
    assert!(workbench.post("check", &proposal).json()["error"].as_str().unwrap().contains("no stations"));
    assert_eq!(server.requests(), [""; 0]);

    workbench.fetch(json!({ "kinds": ["stations"] }));
    assert_eq!(workbench.ask("view", &proposal, json!({}))["lacks_terrain"], true);
    let needs = workbench.ask("needs", &proposal, json!({}))["needs"].clone();
    assert_eq!((&needs[0]["wanted"], &needs[3]["size"]), (&false.into(), &"100 MB, in 2 tiles".into()));
    workbench.fetch(json!({ "kinds": ["terrain", "patterns", "population"], "proposal": proposal }));
    let report = workbench.post("check", &proposal).json();
    assert_eq!((&report["verdict"], &report), (&"clear".into(), &desk.json(crate::fetch::CHECK)));
}

#[test]
fn a_fetch_is_cancelled_while_the_server_is_silent_and_then_resumed() {
    let (desk, server) = serving();
    server.route("/fmq?", &[Stalled(fm_list()), Whole(fm_list())]);
    let (workbench, order) =
        (Workbench::start(&desk, &format!("--base-url {}", server.url)), json!({ "kinds": ["stations"] }));
    workbench.post("fetch", &order);
    let half = workbench.fetch_until(|progress| progress["file"]["bytes"] == fm_list().len() / 2);
    assert_eq!((&half["file"]["of"], workbench.post("fetch", &order).status), (&fm_list().len().into(), 409));
    workbench.send("DELETE /api/fetch", b"");
    let ended = workbench.fetch_until(|progress| progress["running"] == false);
    assert_eq!((&ended["cancelled"], &ended["outcomes"], server.requests().len()), (&true.into(), &json!([]), 1));

    workbench.fetch(order);
    assert!(server.requests()[0].contains("range: bytes="));
    assert_eq!(workbench.send("GET /api/data", b"").json()["records"], 22);
}

#[test]
fn a_refused_file_is_dropped_in_by_hand() {
    let (desk, server) = serving();
    server.route("/fmq?", &[Status(403)]);
    let workbench = Workbench::start(&desk, &format!("--base-url {}", server.url));
    let miss = workbench.fetch(json!({ "kinds": ["stations"] }))["outcomes"][0]["outcome"].clone();
    assert!(miss["stored"] == false && miss["addresses"][0].as_str().unwrap().contains("/fmq?"));
    let dropped = |request: &str, bytes: &[u8], kind: &str| {
        workbench.send(request, bytes);
        workbench.fetch(json!({ "kinds": [kind], "dropped": true }))["outcomes"][0]["outcome"]["stored"] == true
    };
    assert!(!dropped("POST /api/upload", b"<html>Access denied</html>", "stations"));
    assert!(dropped("POST /api/upload?saved=1600000000", &fm_list(), "stations"));
    assert!(dropped("POST /api/upload?hgt=N38W100", &gzip(&hgt((38, -100), |_, _| 500)), "terrain"));
    let data = workbench.send("GET /api/data", b"").json();
    assert_eq!((&data["records"], &data["terrain"]), (&22.into(), &true.into()));
    assert_eq!(data["inputs"][0]["date"], "2020-09-13");
    assert!(desk.path("cache/terrain/N38W100.tif").is_file());
}
