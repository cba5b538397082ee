//! The names of places, which the FCC and the Census Bureau spell differently.

use super::states::postal_code;

/// The FCC writes ST. MARYS or SAINT MARYS where the Census Bureau has St. Marys.
const SHORT_FORMS: [(&str, &str); 4] = [("saint", "st"), ("sainte", "ste"), ("mount", "mt"), ("fort", "ft")];
/// It also writes no accents. These are those of Spanish, French and Hawaiian names.
const ACCENTS: [(&str, char); 7] =
    [("áàâäåā", 'a'), ("éèêëē", 'e'), ("íìîïī", 'i'), ("óòôöō", 'o'), ("úùûüū", 'u'), ("ñ", 'n'), ("ç", 'c')];

/// What is left of a name without its case, accents, spaces and punctuation.
pub(crate) fn spelling_key(name: &str) -> String {
    let plain =
        |letter: char| ACCENTS.iter().find(|accents| accents.0.contains(letter)).map_or(letter, |accents| accents.1);
    let name: String = name.to_lowercase().chars().map(plain).collect();
    let short = |word| SHORT_FORMS.iter().find(|forms| forms.0 == word).map_or(word, |forms| forms.1);
    name.split(|c: char| !c.is_ascii_alphanumeric()).map(short).collect()
}

/// `Shenandoah, PA` as its name and its state's postal code. Any other text is all name.
pub(crate) fn split_state(text: &str) -> (&str, Option<&'static str>) {
    let split = text.rsplit_once(',').and_then(|(name, state)| Some((name.trim(), Some(postal_code(state)?))));
    split.unwrap_or((text.trim(), None))
}

/// Whether two spellings, each with or without its state, name one town. A blank names none.
pub(crate) fn is_same_town(a: &str, b: &str) -> bool {
    let keys = |text: &str| {
        let without_code =
            text.trim().rsplit_once(' ').filter(|(_, last)| last.len() == "PA".len() && postal_code(last).is_some());
        [split_state(text).0, without_code.map_or(text, |parts| parts.0)].map(spelling_key)
    };
    keys(a).iter().any(|key| !key.is_empty() && keys(b).contains(key))
}

/// The state in `Shenandoah, PA`, `Shenandoah PA` or `Liberty, PA (4243064)`.
pub(crate) fn stated_state(text: &str) -> Option<&'static str> {
    let text = text.trim().strip_suffix(')').and_then(|text| text.rsplit_once('(')).map_or(text, |parts| parts.0);
    split_state(text).1.or_else(|| postal_code(text.trim().rsplit_once(' ')?.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fcc_s_spellings_match_the_census_bureau_s() {
        for (fcc, census) in [
            ("CANON CITY", "Cañon City"),
            ("SAINT MARYS", "St. Marys"),
            ("DU BOIS", "DuBois"),
            ("WILKES BARRE", "Wilkes-Barre"),
        ] {
            assert_eq!(spelling_key(fcc), spelling_key(census));
        }
        assert!(is_same_town("Great Bend, KS", "GREAT BEND") && is_same_town("Great Bend KS", "Great Bend, Kansas"));
        assert!(!is_same_town("Great Bend", "Great") && !is_same_town("", ""));
        assert_ne!(spelling_key("Mountain"), spelling_key("Mt. Ain't"));
        assert_eq!(
            split_state("Islamorada, Village of Islands, Florida"),
            ("Islamorada, Village of Islands", Some("FL"))
        );
    }
}
