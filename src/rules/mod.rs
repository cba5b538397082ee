//! The rules of 47 CFR: a folder for each service, and a file for each section.
//!
//! A rule states whom it binds, how far it reaches and what it tests. It draws nothing, and gives best and worst
//! cases in place of a verdict. `book.rs` lists the rules, and `docs/development.md` says how to add one.

mod applicant;
mod application;
mod book;
mod border_power;
mod channel_6;
mod check;
mod commercial;
mod community;
mod condition;
mod edition;
mod edition_1983;
mod examiner;
mod exceptions;
mod general;
mod growth;
mod lpfm;
#[cfg(test)]
mod manual;
mod nce;
mod paragraph;
mod profile;
mod protection;
mod reach;
mod rule;
mod ruling;
mod spacing;
mod tables;
mod translator;
mod worst_case;

pub(crate) use applicant::Applicant;
pub use applicant::Applicants;
pub(crate) use application::{Application, Channel6Records, Neighbour};
pub(crate) use book::{BindingRules, RuleBook};
pub use check::Check;
pub(crate) use check::Wanted;
pub(crate) use condition::Condition;
pub use edition::Edition;
pub(crate) use examiner::Examiner;
pub(crate) use exceptions::showing::{Attempt, MadeShowing, Showing};
pub(crate) use general::s73_316_pattern_slope::STEEPEST_DB;
pub use general::s73_3573_changes::Change;
pub(crate) use growth::Growth;
pub(crate) use lpfm::s73_811_power::MOST_KW as LPFM_MOST_KW;
pub(crate) use nce::s73_510_antenna::DEEPEST_DB;
pub use nce::s73_7002_fair_distribution::Preference;
pub(crate) use nce::s73_7002_fair_distribution::{
    Claim, DECISIVE_LEAD, Decided, LEAST_PEOPLE, LEAST_PERCENT, PREFERENCE, Served, Threshold, may_give_service,
    reach_of_service,
};
pub(crate) use nce::s73_7003_points::{OTHER_POINTS, TECHNICAL, technical_points};
pub(crate) use paragraph::{Bound, INCOMPLETE_FILES, Paragraph};
pub(crate) use protection::{Comparison, IfOverlapping, Protection};
pub(crate) use reach::{ADJACENT, Distance, Reach};
pub(crate) use ruling::Ruling;
pub(crate) use tables::s73_208_distance::spacing_ring;
pub(crate) use tables::s73_211_classes::{
    SECONDARY_KW, class_of, has_far_more_than_its_class, is_class_maximum, largest_of_class, largest_station,
    likelier_class, presume_facilities, zone_has,
};
pub(crate) use tables::s73_313_haat::{computed_haat_m, haat_m};
pub(crate) use tables::s74_1204_protected_contours::service_contour;
