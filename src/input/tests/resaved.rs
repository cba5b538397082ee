//! FM Query as browsers, word processors and spreadsheets save it gives the same records, or an error.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Dice, fixture, zip_of};
use crate::error::Result;
use crate::input::stations::Reading;
use crate::input::text;
use crate::station::Records;

/// Every record, studied or not. The commas and the runs of spaces in names are not compared.
fn records_in(bytes: &[u8]) -> Result<Vec<String>> {
    let mut records = Records::default();
    Reading::default().add(Path::new("saved"), bytes, &mut records)?;
    let studied = records.stations.iter().map(|station| format!("{station:?}"));
    let unusable = records.unusable.iter().map(|unusable| format!("unusable {:?}", unusable.record));
    let all = studied.chain(unusable).chain([format!("{:?}", records.left_out)]);
    Ok(all.map(|record| closed_up(&record.replace(',', " ")).replace(" \"", "\"")).collect())
}

fn closed_up(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// Broken every `width` characters.
fn folded(line: &str, width: usize, line_break: &str) -> String {
    line.chars().collect::<Vec<_>>().chunks(width).map(String::from_iter).collect::<Vec<_>>().join(line_break)
}

/// Broken at the last space that fits, which is lost.
fn word_wrapped(line: &str, width: usize) -> String {
    let mut lines = vec![String::new()];
    for word in line.split_inclusive(' ') {
        if !word.trim().is_empty() && lines[lines.len() - 1].len() + word.len() > width {
            lines.push(String::new());
        }
        *lines.last_mut().unwrap() += word;
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn delimited(rows: impl Iterator<Item = Vec<String>>, delimiter: u8, dice: &mut Dice) -> String {
    let style = *dice.pick(&[csv::QuoteStyle::Necessary, csv::QuoteStyle::NonNumeric, csv::QuoteStyle::Always]);
    let mut rows: Vec<Vec<String>> = rows.collect();
    let width = rows.iter().map(Vec::len).max().unwrap();
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).quote_style(style).from_writer(Vec::new());
    for row in &mut rows {
        row.resize(width, String::new());
        writer.write_record(row).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// A cell as a spreadsheet keeps it: a number loses its zeros, and what starts as a formula fails as one.
fn as_cell(field: &str, decimal_mark: &str) -> String {
    match field.trim().parse::<f64>() {
        Ok(number) if number < 1e15 && !field.contains('e') => number.to_string().replace('.', decimal_mark),
        _ if closed_up(field) == "- kW" => "#NAME?".to_owned(),
        _ => field.trim().to_owned(),
    }
}

type Way = (&'static str, fn(&str, &mut Dice) -> Vec<u8>);

/// Ways that lose nothing, and so must be read.
const LOSSLESS: [Way; 21] = [
    ("page source", |text, _| {
        format!("<html><head><title>FM</title></head>\n<body><pre>{}</pre></body>", escaped(text)).into()
    }),
    ("page with breaks", |text, _| format!("<p>{}", escaped(text).replace(' ', "&nbsp;").replace('\n', "<br>")).into()),
    ("page copied as one paragraph", |text, _| closed_up(text).into()),
    ("page saved as wrapped text", |text, dice| word_wrapped(&closed_up(text), 60 + dice.below(60)).into()),
    ("single-file page", |text, _| {
        let coded = |byte: u8| {
            if byte == b'=' || !byte.is_ascii() { format!("={byte:02X}") } else { char::from(byte).to_string() }
        };
        let body =
            each_line(&escaped(text).bytes().map(coded).collect::<String>(), |line| line.replace("MHz", "M=\nHz"));
        format!("MIME-Version: 1.0\nContent-Transfer-Encoding: quoted-printable\n\n<pre>{body}</pre>").into()
    }),
    ("folded", |text, dice| {
        let width = 40 + dice.below(440);
        each_line(text, |line| folded(line, width, "\r\n")).into()
    }),
    ("word wrapped", |text, dice| {
        let width = 40 + dice.below(440);
        each_line(text, |line| word_wrapped(line, width)).into()
    }),
    ("rich text", |text, _| {
        let coded =
            |letter: char| if letter.is_ascii() { letter.to_string() } else { format!("\\u{}?", u32::from(letter)) };
        let body = text.chars().map(coded).collect::<String>().replace('\n', "\\par\r\n");
        format!("{{\\rtf1\\ansi{{\\fonttbl{{\\f0 Courier;}}}}\\f0 {body}}}").into()
    }),
    ("Word", |text, _| {
        let run = |part: &str| format!("<w:r><w:t xml:space=\"preserve\">{}</w:t></w:r>", escaped(part));
        let body: String = text
            .lines()
            .map(|line| format!("<w:p>{}</w:p>", line.split_inclusive('0').map(run).collect::<String>()))
            .collect();
        zip_of(&[("word/document.xml", &format!("<?xml version=\"1.0\"?>\n<w:document>{body}</w:document>"))])
    }),
    ("OpenDocument", |text, _| {
        let paragraph =
            |line: &str| format!("<text:p>{}</text:p>", escaped(line).replace("   ", " <text:s text:c=\"2\"/>"));
        zip_of(&[(
            "content.xml",
            &format!("<office:text>{}</office:text>", text.lines().map(paragraph).collect::<String>()),
        )])
    }),
    ("typographic dashes", |text, _| text.replace("|- ", "|– ").replace("  ", "\u{a0} ").into()),
    ("no first bars", |text, _| each_line(text, |line| line[1..].to_owned()).into()),
    ("no outer bars", |text, _| each_line(text, |line| line.trim_matches('|').trim_end().to_owned()).into()),
    ("a cell a line", |text, dice| delimited(text.lines().map(|line| vec![line.to_owned()]), b',', dice).into()),
    ("parted at commas", |text, dice| {
        let delimiter = *dice.pick(b",\t");
        delimited(text.lines().map(|line| line.split(',').map(str::to_owned).collect()), delimiter, dice).into()
    }),
    ("parted at bars", |text, dice| {
        let ((delimiter, mark), skipped) = (*dice.pick(&[(b',', "."), (b'\t', "."), (b';', ",")]), dice.below(2));
        let rows = text.lines().map(|line| line.split('|').skip(skipped).map(|field| as_cell(field, mark)).collect());
        let header = ["", "Call", "Frequency", "Service", "Channel"].map(str::to_owned)[skipped..].to_vec();
        delimited(std::iter::once(header).take(dice.below(2)).chain(rows), delimiter, dice).into()
    }),
    ("list=3", |text, _| text.replace('|', " ").into()),
    ("list=3 from a browser", |text, _| each_line(text, |line| closed_up(&line.replace('|', " "))).into()),
    ("joined", |text, dice| {
        let seams = ["\n", "", "\r\n\u{feff}", "\n\u{1a}", "\n\nFM Query results\n\n", "\n\u{c}"];
        text.lines().flat_map(|line| [line, *dice.pick(&seams)]).collect::<String>().into()
    }),
    ("joined from several forms", |text, dice| {
        let form = |line: &str| match dice.below(4) {
            0 => format!("{line}\n"),
            1 => line.replace('|', " ") + "\n",
            2 => line.replace('|', "\t") + "\n",
            _ => format!("\"{}\"\n", line.replace('"', "\"\"")),
        };
        text.lines().map(form).collect::<String>().into()
    }),
    ("UTF-16", |text, _| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
];

/// Ways that may lose something.
const DAMAGING: [Way; 7] = [
    ("wrapped list=3", |text, dice| {
        let width = 40 + dice.below(440);
        each_line(&text.replace('|', " "), |line| word_wrapped(line, width)).into()
    }),
    ("wrapped under page headers", |text, dice| {
        let page = 7 + dice.below(50);
        let wrapped = each_line(text, |line| word_wrapped(line, 80));
        let lines: Vec<&str> = wrapped.lines().collect();
        lines.chunks(page).map(|lines| lines.join("\n")).collect::<Vec<_>>().join("\n\u{c}FM Query, page 2\n").into()
    }),
    ("a column deleted", |text, dice| {
        let gone = 2 + dice.below(35);
        let kept = |line: &str| {
            line.split('|').enumerate().filter(|(place, _)| *place != gone).map(|(_, field)| field.to_owned()).collect()
        };
        delimited(text.lines().map(kept), b',', dice).into()
    }),
    ("a column added", |text, dice| {
        let added = 2 + dice.below(35);
        let widened = |line: &str| {
            let mut cells: Vec<String> = line.split('|').map(str::to_owned).collect();
            cells.insert(added, String::new());
            cells
        };
        delimited(text.lines().map(widened), b',', dice).into()
    }),
    ("parted at bars and commas", |text, dice| {
        delimited(text.lines().map(|line| line.split(['|', ',']).map(str::to_owned).collect()), b';', dice).into()
    }),
    ("seconds taken for dates", |text, _| {
        each_line(text, |line| line.replace('|', "\t").replacen("\tW \t", "\tW \tJul-", 1)).into()
    }),
    ("two encodings joined", |text, _| {
        let (first, second) = text.split_at(text.find('\n').unwrap() + 1);
        format!("\u{feff}{first}").encode_utf16().flat_map(u16::to_le_bytes).chain(second.bytes()).collect()
    }),
];

/// Puts runs of the lines of a file through every way, and counts the refusals. Each way's first failure goes in `failures`.
fn refusals(path: &Path, rounds: u64, run_length: usize, failures: &mut BTreeMap<String, String>) -> usize {
    let whole = text::decode(path, &std::fs::read(path).unwrap()).unwrap();
    let lines: Vec<&str> = whole.lines().filter(|line| !line.is_empty()).collect();
    let mut refusals = 0;
    for seed in 0..rounds {
        let dice = &mut Dice(seed);
        let first = dice.below(lines.len().saturating_sub(run_length) + 1);
        let text = lines[first..lines.len().min(first + run_length)].join("\n") + "\n";
        let expected = records_in(text.as_bytes()).unwrap();
        for (must_read, (way, save)) in
            LOSSLESS.iter().map(|way| (true, way)).chain(DAMAGING.iter().map(|way| (false, way)))
        {
            let failure = match records_in(&save(&text, dice)) {
                Ok(found) if found == expected => continue,
                Ok(found) => format!("{:?}", found.iter().find(|record| !expected.contains(record))),
                Err(error) if must_read => error.to_string(),
                Err(_) => {
                    refusals += 1;
                    continue;
                }
            };
            failures.entry(format!("{}, {way}", path.display())).or_insert(format!("seed {seed}: {failure}"));
        }
    }

    refusals
}

#[test]
fn awkward_records_survive_every_way_of_saving() {
    let mut failures = BTreeMap::new();
    assert!(refusals(&fixture("saved/fm_query/awkward.txt"), 60, 6, &mut failures) > 0);
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
#[ignore = "needs the reference data"]
fn real_files_survive_every_way_of_saving() {
    let folder = std::env::var("FMCONTOUR_REFERENCE_DATA")
        .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
    let mut failures = BTreeMap::new();
    for name in [
        "fmq_2016_fl",
        "fmq_2016_national_ch200-207",
        "fmq_2023_ny_pa",
        "fmq_2025_ne_ks_sd",
        "fmq_2026_rows",
        "tvq_2013_ch6",
        "tvq_2026_row",
    ] {
        let path = Path::new(&folder).join(format!("stations/{name}.txt"));
        let refusals = refusals(&path, 1, 3000, &mut failures) + refusals(&path, 40, 8, &mut failures);
        println!("{name}: {refusals} of {} damaged copies refused", 41 * DAMAGING.len());
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
