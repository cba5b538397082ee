//! What an elevation table's words say of the signs of its angles. Only a line whose every word is known is believed.

use crate::input::columns::words;

const NEGATIVE: &[&str] = &["negative", "minus"];
const POSITIVE: &[&str] = &["positive", "plus"];
const DOWN: &[&str] = &["below", "depression", "down", "downward", "downwards"];
const UP: &[&str] = &["above", "up", "upward", "upwards"];
const HORIZON: &[&str] = &["horizon", "horizontal"];
const ANGLES: &[&str] = &["angle", "angles", "deg", "degree", "degrees", "depression"];
/// The rest of such a sentence, and the headings of the columns beside the angles.
const OTHERS: &[&str] = &[
    "the",
    "are",
    "is",
    "of",
    "in",
    "and",
    "as",
    "shown",
    "note",
    "value",
    "values",
    "field",
    "relative",
    "rel",
    "db",
    "dbd",
    "gain",
    "power",
    "erp",
    "w",
    "kw",
    "h",
    "v",
    "attenuation",
    "percent",
    "voltage",
];
/// Any of these shows that a line may be about the signs.
const HINTS: &[&str] = &[
    "negative",
    "positive",
    "minus",
    "plus",
    "neg",
    "pos",
    "ve",
    "sign",
    "signs",
    "depression",
    "sky",
    "skyward",
    "zenith",
    "nadir",
    "beneath",
];

#[derive(Clone, Copy)]
pub(super) enum Said {
    /// Something, but not one thing plainly.
    Unclear,
    /// `is_of_a_sign` is false of a heading such as `Depression`, which some makers put over negative angles.
    Plainly { positive_is_down: bool, is_of_a_sign: bool },
}

impl Said {
    /// `None` where no line may be about the signs. They are in lower case.
    pub(super) fn in_lines(lines: &[String]) -> Option<Self> {
        lines.iter().filter_map(|line| Self::in_line(line)).reduce(Self::and)
    }

    fn in_line(line: &str) -> Option<Self> {
        let line = with_signs_spelt(line);
        let words = words(&line);
        let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
        let has_symbol = line.contains(['+', '-', '<', '>']);
        let is_of_a_side = (has(DOWN) || has(UP)) && (has(HORIZON) || has(ANGLES) || has_symbol) && !has(&["tilt"]);
        let is_known = |word: &String| {
            [NEGATIVE, POSITIVE, DOWN, UP, HORIZON, ANGLES, OTHERS].iter().any(|list| list.contains(&word.as_str()))
        };
        let is_plain = !has_symbol && words.iter().all(is_known) && (has(ANGLES) || has(HORIZON));
        (has(HINTS) || is_of_a_side).then(|| if is_plain { Self::in_known_words(&words) } else { Self::Unclear })
    }

    /// Each sign goes with the side that is named in the same turn.
    fn in_known_words(words: &[String]) -> Self {
        let either = |yes: &[&str], no: &[&str]| -> Vec<bool> {
            let named = words.iter().map(String::as_str).filter(|word| yes.contains(word) || no.contains(word));
            named.map(|word| yes.contains(&word)).collect()
        };
        let plainly = |positive_is_down, is_of_a_sign| Self::Plainly { positive_is_down, is_of_a_sign };
        match (&either(POSITIVE, NEGATIVE)[..], &either(DOWN, UP)[..]) {
            ([], &[is_down]) if heads_the_angles(words) => plainly(is_down, false),
            (&[is_positive], &[is_down]) => plainly(is_positive == is_down, true),
            (&[is_positive, next], &[is_down, next_side]) if is_positive != next && is_down != next_side => {
                plainly(is_positive == is_down, true)
            }
            _ => Self::Unclear,
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (
                Self::Plainly { positive_is_down, is_of_a_sign },
                Self::Plainly { positive_is_down: too, is_of_a_sign: also },
            ) if positive_is_down == too => Self::Plainly { positive_is_down, is_of_a_sign: is_of_a_sign || also },
            _ => Self::Unclear,
        }
    }
}

/// A lone dash may be only punctuation, so it counts in brackets or beside a plus.
fn with_signs_spelt(line: &str) -> String {
    let line = line.replace('−', "-").replace("(-)", " negative ").replace("(+)", " positive ");
    if line.contains('+') && line.contains('-') {
        line.replace('-', " negative ").replace('+', " positive ")
    } else {
        line
    }
}

/// `Depression`, or `Degrees below the horizon`.
fn heads_the_angles(words: &[String]) -> bool {
    let words = Vec::from_iter(words.iter().map(String::as_str).filter(|word| *word != "the"));
    let is_side = |word| DOWN.contains(word) || UP.contains(word);
    words.contains(&"depression") || words.windows(2).any(|pair| is_side(&pair[0]) && HORIZON.contains(&pair[1]))
}
