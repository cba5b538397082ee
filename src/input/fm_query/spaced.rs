//! The FCC's `list=3` text, which has spaces in place of the bars.
//!
//! Values overflow their columns and a browser closes up the spaces, so fields are found by the units and
//! codes around them, and not by counting characters.

use super::fields::{COORDINATES, SHORTEST_LMS_ID, is_code, starts_record};
use crate::station::Class;
use crate::units::number;

/// The countries and territories that FM Query lists. They tell a country from a file number's prefix.
const COUNTRIES: [&str; 8] = ["US", "CA", "MX", "PR", "VI", "GU", "AS", "MP"];
/// A file number has up to this many words: `BLED -19950120KD`.
const FILE_NUMBER_WORDS: usize = 3;
/// The width of the field between the antenna and the class, which may be blank.
const SPARE_FIELD_WIDTH: usize = 20;
/// TV Query's fields from the polarisation to the virtual channel.
const TV_DETAILS: usize = 7;

/// A word of a line, and where it starts.
type Word<'a> = (usize, &'a str);

fn words_of(line: &str) -> Vec<Word<'_>> {
    line.split_whitespace().map(|word| (word.as_ptr() as usize - line.as_ptr() as usize, word)).collect()
}

fn is_start(words: &[Word<'_>]) -> bool {
    match words {
        [_, (_, mhz), (_, "MHz"), (_, service), (_, channel), ..] => {
            number(mhz).is_some() && starts_record("-", service, channel)
        }
        [_, (_, "-"), (_, service), (_, channel), (_, "DA" | "ND" | "-"), ..] => starts_record("-", service, channel),
        _ => false,
    }
}

pub(super) fn has_start(line: &str) -> bool {
    let words = words_of(line);
    (0..words.len()).any(|first| is_start(&words[first..]))
}

/// The line with bars between its fields, if every record in it is whole. A browser may run several together.
pub(super) fn barred(line: &str) -> Option<String> {
    let words = words_of(line);
    let starts: Vec<usize> = (0..words.len()).filter(|first| is_start(&words[*first..])).collect();
    let mut barred = line[..words[*starts.first()?].0].to_owned();
    for (start, end) in starts.iter().zip(starts.iter().skip(1).chain([&words.len()])) {
        let mut record = Cursor { line, rest: &words[*start..*end], fields: vec![""] };
        record.read()?;
        barred.extend([&record.fields.join("|"), "|"]);
    }
    Some(barred)
}

struct Cursor<'a> {
    line: &'a str,
    rest: &'a [Word<'a>],
    fields: Vec<&'a str>,
}

impl<'a> Cursor<'a> {
    fn word(&self, ahead: usize) -> Option<&'a str> {
        self.rest.get(ahead).map(|(_, word)| *word)
    }

    /// Makes one field of the next `count` words.
    fn take(&mut self, count: usize) -> Option<()> {
        let (words, rest) = self.rest.split_at_checked(count)?;
        let span = words.first().zip(words.last());
        self.fields.push(span.map_or("", |((start, _), (last, word))| &self.line[*start..last + word.len()]));
        self.rest = rest;
        Some(())
    }

    /// Makes a field of each of the next `count` words.
    fn take_each(&mut self, count: usize) -> Option<()> {
        (0..count).try_for_each(|_| self.take(1))
    }

    /// Makes one field of a value and its unit. The value may be blank, or touch the unit.
    fn take_amount(&mut self, unit: &str) -> Option<()> {
        let unit_at = (0..2).find(|ahead| self.word(*ahead).is_some_and(|word| word.ends_with(unit)))?;
        self.take(unit_at + 1)
    }

    fn read(&mut self) -> Option<()> {
        let tv = self.word(1)? == "-";
        self.take(1)?;
        self.take(if tv { 1 } else { 2 })?;
        // The service and the channel.
        self.take_each(2)?;
        self.antenna_to_status()?;
        self.city_to_file_number()?;
        self.take_amount("kW")?;
        if self.word(1)? == "kW" || !tv { self.take_amount("kW") } else { self.take(1) }?;
        // Two HAATs and the facility id.
        self.take_each(3)?;
        self.take_each(COORDINATES.len())?;
        let units_follow =
            |ahead: &usize| [1, 3, 5].map(|step| self.word(ahead + step)) == ["km", "mi", "deg"].map(Some);
        self.take((0..self.rest.len()).find(units_follow)?)?;
        ["km", "mi", "deg", "m"].into_iter().try_for_each(|unit| self.take_amount(unit))?;
        if tv { self.tv_ending() } else { self.fm_ending() }
    }

    fn antenna_to_status(&mut self) -> Option<()> {
        let &[(antenna_at, _), (next_at, next), (_, second), (_, third), ..] = self.rest else { return None };
        let is_class = next.parse::<Class>().is_ok() && second == "-";
        let spare_is_blank = is_class || third != "-" || next_at - antenna_at > SPARE_FIELD_WIDTH;
        self.take(1)?;
        self.take(usize::from(!spare_is_blank))?;
        self.take(1)?;
        // The international class is never given.
        (self.word(0)? == "-").then(|| self.take(1))??;
        self.take(if self.word(0)? == "CP" && matches!(self.word(1)?, "MOD" | "OFF") { 2 } else { 1 })
    }

    fn city_to_file_number(&mut self) -> Option<()> {
        let erp_at = self.rest.iter().position(|(_, word)| *word == "kW")?.checked_sub(1)?;
        let is_place = |ahead: usize| self.word(ahead).is_some_and(|word| is_code(word) || word == "-");
        let countries: Vec<usize> = (erp_at.saturating_sub(FILE_NUMBER_WORDS + 1).max(1)..erp_at)
            .filter(|ahead| is_place(ahead - 1) && self.word(*ahead).is_some_and(is_code))
            .collect();
        let known = countries.iter().rfind(|ahead| self.word(**ahead).is_some_and(|code| COUNTRIES.contains(&code)));
        let country_at = *known.or(countries.first().filter(|_| countries.len() == 1))?;
        self.take(country_at - 1)?;
        self.take_each(2)?;
        self.take(erp_at - country_at - 1)
    }

    fn fm_ending(&mut self) -> Option<()> {
        self.take_amount("m")?;
        // The antenna's id and rotation, and the tower's number.
        self.take_each(3)?;
        self.take_amount("m")?;
        self.take(1)?;
        self.lms_ids()
    }

    fn tv_ending(&mut self) -> Option<()> {
        let details = self.rest.iter().take_while(|(_, word)| word.len() < SHORTEST_LMS_ID).count();
        let blank_polarisation = details == TV_DETAILS - 1;
        self.take(usize::from(!blank_polarisation))?;
        self.take_each(TV_DETAILS - 1)?;
        self.lms_ids()
    }

    /// Later layouts end with one or two.
    fn lms_ids(&mut self) -> Option<()> {
        (self.rest.len() <= 2).then(|| self.take_each(self.rest.len()))?
    }
}
