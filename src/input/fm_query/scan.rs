//! Finding the records in text with bars, wherever its lines were broken or joined.

use std::borrow::Cow;

use super::fields::{
    self, APPLICATION_ID, BEARING, CALL_SIGN, CALL_SIGN_WIDTH, CITY, CITY_WIDTH, ERP, FIELDS, LICENSEE, LICENSEE_WIDTH,
    STATUS, is_in, starts_record,
};
use crate::input::text::trimmed;

/// Commas and bars may part the city and the licensee into this many more fields.
const MOST_NAME_PARTS: usize = 8;
const FORM_FEED: char = '\u{c}';

/// Every character of the text is in one piece.
pub(super) enum Piece<'a> {
    Record(Found),
    /// A line, or the part of one, that is in no record.
    Other(&'a str),
}

pub(super) struct Found {
    /// Trimmed, and counted as the FCC counts them, from the empty one before the first bar.
    pub(super) fields: Vec<String>,
    /// Whether it was put together from several lines, or its names from several fields.
    pub(super) mended: bool,
    /// Whether a new page starts inside it with a line of other text.
    pub(super) interrupted: bool,
    /// Whether a bar or the end of a line follows its last field.
    pub(super) closed: bool,
}

impl Found {
    pub(super) fn is_whole(&self) -> bool {
        self.fields.len() + usize::from(self.closed) >= FIELDS
    }
}

/// Each piece, after the number of the line that it starts on.
pub(super) fn pieces(text: &str) -> Vec<(usize, Piece<'_>)> {
    let starts = record_starts(text);
    let (mut pieces, mut line, mut done) = (Vec::new(), 1, 0);
    for (index, start) in starts.iter().chain([&text.len()]).enumerate() {
        for other in text[done..*start].split_inclusive('\n') {
            pieces.extend((!trimmed(other).is_empty()).then_some((line, Piece::Other(trimmed(other)))));
            line += usize::from(other.ends_with('\n'));
        }
        if index < starts.len() {
            let (found, length) = record(&text[*start..*starts.get(index + 1).unwrap_or(&text.len())]);
            pieces.push((line, Piece::Record(found)));
            done = start + length;
            line += text[*start..done].matches('\n').count();
        }
    }
    pieces
}

/// A field that holds no words, without its quotes, any line break in it, or a word processor's dashes.
fn unbroken(field: &str) -> Cow<'_, str> {
    let field = without_quotes(field);
    if field.is_ascii() && !field.contains('\n') {
        return Cow::Borrowed(field);
    }
    Cow::Owned(field.lines().map(str::trim).collect::<String>().replace(['–', '−', '‑'], "-").replace('—', "--"))
}

fn without_quotes(field: &str) -> &str {
    let field = trimmed(field);
    let inner = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).map_or(field, trimmed)
}

/// A name, in which a line break may stand for a space. It does not if the field still has its full width.
fn name(field: &str, width: usize) -> String {
    if !field.bytes().any(|byte| byte.is_ascii_control()) {
        return without_quotes(field).to_owned();
    }
    let joined = field.replace('\n', "");
    let name = if joined.len() == field.len() || joined.chars().count() == width {
        joined
    } else {
        let parts = field.lines().map(str::trim).filter(|part| !part.is_empty());
        parts.fold(String::new(), |name, part| {
            // A line is also broken after a hyphen inside a word.
            let in_word = name.is_empty() || (name.ends_with('-') && !name.ends_with(" -"));
            name + if in_word { "" } else { " " } + part
        })
    };
    // A spreadsheet that parts a line at its commas may save them as tabs.
    without_quotes(&name).replace('\t', ",")
}

fn last_line(field: &str) -> &str {
    field.rsplit('\n').next().unwrap_or(field)
}

/// Where each record starts: at its first bar, or at its call sign if that bar is lost.
fn record_starts(text: &str) -> Vec<usize> {
    let fields: Vec<&str> = text.split('|').collect();
    let (mut starts, mut offset) = (Vec::new(), 0);
    for (index, field) in fields.iter().enumerate() {
        let follows_gap = || index > 0 && trimmed(last_line(fields[index - 1])).is_empty();
        if follows_call_sign(&fields[index + 1..]) || (fills_line(&fields[index..]) && follows_gap()) {
            let is_all_call_sign = !field.contains('\n') || (follows_gap() && unbroken(field).len() <= CALL_SIGN_WIDTH);
            starts.push(if index > 0 && is_all_call_sign {
                offset - 1
            } else {
                offset + field.len() - last_line(field).len()
            });
        }
        offset += field.len() + 1;
    }
    starts.dedup();
    starts
}

fn follows_call_sign(fields: &[&str]) -> bool {
    let [frequency, rest @ ..] = fields else { return false };
    // A quick test first, since this is asked of every field.
    if !matches!(trimmed(frequency).as_bytes().last(), None | Some(b'z' | b'-' | b'"' | 0x80..)) {
        return false;
    }
    let frequency = unbroken(frequency);
    let next = |ahead: usize| rest.get(ahead).map_or(Cow::Borrowed(""), |field| unbroken(field));
    (frequency.ends_with('z') || fields::is_blank(&frequency)) && starts_record(&frequency, &next(0), &next(1))
}

/// Whether these fields, from a call sign on, have a record's shape on one line, whatever its channel.
fn fills_line(fields: &[&str]) -> bool {
    fields.get(..APPLICATION_ID).is_some_and(|fields| {
        let has_power = |place: usize| fields[place - CALL_SIGN].trim_ascii_end().ends_with("kW");
        has_power(ERP[0]) && !has_power(ERP[0] - 1) && !fields.iter().any(|field| field.contains('\n'))
    })
}

fn is_id(field: &str) -> bool {
    field == "-"
        || (field.contains(|c: char| c.is_ascii_digit())
            && field.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
}

/// The record that starts `text`, and its length. No other record starts in `text`.
fn record(text: &str) -> (Found, usize) {
    let body = text.strip_prefix('|').unwrap_or(text);
    let mut raw: Vec<&str> = std::iter::once("").chain(body.split('|')).collect();
    let extra = raw.iter().skip(BEARING).take(MOST_NAME_PARTS + 1).position(|field| is_in("deg", &unbroken(field)));
    let extra = extra.unwrap_or(0);

    // The ids at the end differ in number, so they run on only as far as the line, or as they look like ids.
    let last = raw.len() - 1;
    let runs_on = |field: &str| !field.contains('\n') || is_id(&unbroken(field));
    let end = (APPLICATION_ID + extra..last).find(|place| !runs_on(raw[*place])).unwrap_or(last);
    let (tail, ends_line) = raw[end].split_once('\n').map_or((raw[end], false), |(tail, _)| (tail, true));
    raw.truncate(end);
    let has_open_field = is_id(&unbroken(tail));
    raw.extend(has_open_field.then_some(tail));
    let bars = end - 1 + (text.len() - body.len());
    let length = raw.iter().map(|field| field.len()).sum::<usize>() + bars;

    let mended = extra > 0 || raw.iter().any(|field| field.contains('\n'));
    let has_page_header = |field: &&str| {
        let new_page = field.split_once(FORM_FEED).and_then(|(_, after)| after.trim_start().split_once('\n'));
        new_page.is_some()
    };
    let interrupted = mended && raw.iter().any(has_page_header);
    let mut fields: Vec<String> = raw.iter().enumerate().map(|(place, field)| cleaned(place, field, extra)).collect();
    if extra > 0 && fields.len() > BEARING + extra {
        fields::rejoin_names(&mut fields, extra);
    }
    (Found { fields, mended, interrupted, closed: !has_open_field || ends_line }, length)
}

fn cleaned(place: usize, field: &str, extra: usize) -> String {
    match place {
        CITY => name(field, CITY_WIDTH),
        _ if (LICENSEE..=LICENSEE + extra).contains(&place) => name(field, LICENSEE_WIDTH),
        STATUS if field.contains('\n') => unbroken(field).replace("CPMOD", "CP MOD"),
        _ => unbroken(field).into_owned(),
    }
}
