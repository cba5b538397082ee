//! The names and codes of the states and territories.

/// The postal code, the FIPS code by which the Census Bureau files it, and the name.
const STATES: [(&str, u8, &str); 56] = [
    ("AL", 1, "Alabama"),
    ("AK", 2, "Alaska"),
    ("AZ", 4, "Arizona"),
    ("AR", 5, "Arkansas"),
    ("CA", 6, "California"),
    ("CO", 8, "Colorado"),
    ("CT", 9, "Connecticut"),
    ("DE", 10, "Delaware"),
    ("DC", 11, "District of Columbia"),
    ("FL", 12, "Florida"),
    ("GA", 13, "Georgia"),
    ("HI", 15, "Hawaii"),
    ("ID", 16, "Idaho"),
    ("IL", 17, "Illinois"),
    ("IN", 18, "Indiana"),
    ("IA", 19, "Iowa"),
    ("KS", 20, "Kansas"),
    ("KY", 21, "Kentucky"),
    ("LA", 22, "Louisiana"),
    ("ME", 23, "Maine"),
    ("MD", 24, "Maryland"),
    ("MA", 25, "Massachusetts"),
    ("MI", 26, "Michigan"),
    ("MN", 27, "Minnesota"),
    ("MS", 28, "Mississippi"),
    ("MO", 29, "Missouri"),
    ("MT", 30, "Montana"),
    ("NE", 31, "Nebraska"),
    ("NV", 32, "Nevada"),
    ("NH", 33, "New Hampshire"),
    ("NJ", 34, "New Jersey"),
    ("NM", 35, "New Mexico"),
    ("NY", 36, "New York"),
    ("NC", 37, "North Carolina"),
    ("ND", 38, "North Dakota"),
    ("OH", 39, "Ohio"),
    ("OK", 40, "Oklahoma"),
    ("OR", 41, "Oregon"),
    ("PA", 42, "Pennsylvania"),
    ("RI", 44, "Rhode Island"),
    ("SC", 45, "South Carolina"),
    ("SD", 46, "South Dakota"),
    ("TN", 47, "Tennessee"),
    ("TX", 48, "Texas"),
    ("UT", 49, "Utah"),
    ("VT", 50, "Vermont"),
    ("VA", 51, "Virginia"),
    ("WA", 53, "Washington"),
    ("WV", 54, "West Virginia"),
    ("WI", 55, "Wisconsin"),
    ("WY", 56, "Wyoming"),
    ("AS", 60, "American Samoa"),
    ("GU", 66, "Guam"),
    ("MP", 69, "Northern Mariana Islands"),
    ("PR", 72, "Puerto Rico"),
    ("VI", 78, "Virgin Islands"),
];

/// The postal code of a state that is given by postal code or by name, in any case.
pub(crate) fn postal_code(text: &str) -> Option<&'static str> {
    let text = text.trim();
    STATES
        .iter()
        .find(|(code, _, name)| code.eq_ignore_ascii_case(text) || name.eq_ignore_ascii_case(text))
        .map(|state| state.0)
}

pub(crate) fn state_name(code: &str) -> Option<&'static str> {
    STATES.iter().find(|state| state.0 == code).map(|state| state.2)
}

pub(crate) fn postal_code_of_fips(fips: u8) -> Option<&'static str> {
    STATES.iter().find(|state| state.1 == fips).map(|state| state.0)
}

#[cfg(test)]
mod tests {
    use super::super::regions::state;
    use super::*;

    #[test]
    fn every_state_of_the_base_map_has_its_codes() {
        assert!(STATES.iter().all(|(code, ..)| state(code).is_some()));
        assert!(STATES.is_sorted_by(|a, b| a.1 < b.1));
        assert_eq!([postal_code(" new york"), postal_code("pa"), postal_code_of_fips(8)], ["NY", "PA", "CO"].map(Some));
    }
}
