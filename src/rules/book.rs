//! The list of rules, and those of them that bind one applicant.

use std::fmt;
use std::sync::OnceLock;

use super::check::Checks;
use super::paragraph::Concerns;
use super::rule::Rule;
use super::{Applicant, Applicants, Application, Check, Edition, Paragraph, Protection, Reach, Wanted};
use super::{commercial, edition_1983, general, lpfm, nce, translator};
use crate::contour::Facility;
use crate::error::Result;
use crate::station::{FM_CHANNELS, Station};
use crate::uncertainty::AssumptionKind;

/// In the order that a report gives checks of the same verdict.
const CURRENT: &[&dyn Rule] = &[
    &translator::s74_1204_overlap::TranslatorOverlap,
    &translator::s74_1205_channel_6::TranslatorChannel6,
    &translator::s74_1235_power::TranslatorPower,
    &translator::s74_1235_borders::PowerNearBorders,
    &lpfm::s73_807_spacing::LowPowerSpacing,
    &lpfm::s73_807_borders::LowPowerBorders,
    &lpfm::s73_811_power::LowPowerLimits,
    &lpfm::s73_825_channel_6::LowPowerChannel6,
    &commercial::s73_207_spacing::DomesticSpacing,
    &commercial::s73_207_channel_6::Channel253,
    &commercial::s73_211_power::ClassLimits,
    &commercial::s73_215_contour_protection::ContourProtection,
    &commercial::s73_315_community::CityGradeCoverage,
    &commercial::s73_316_antenna::PatternDepth,
    &nce::s73_509_overlap::ProhibitedOverlap,
    &nce::s73_501_channels::AvailableChannels,
    &nce::s73_506_class_d::ClassD,
    &nce::s73_525_channel_6::Channel6,
    &nce::s73_510_antenna::AntennaSystems,
    &general::s73_316_pattern_slope::PatternSlope,
    &nce::s73_511_power::PowerAndHeightLimits,
    &general::s73_210_class::StationClass,
    &nce::s73_507_spacing::MinimumSpacing,
    &general::s73_207_borders::BorderSpacing,
    &translator::s74_1204_borders::TranslatorBorders,
    &nce::s73_515_community::CommunityCoverage,
    &general::s73_313_prediction::Prediction,
    &general::s73_1030_quiet_zones::QuietZones,
    &general::s73_3573_changes::Changes,
    &lpfm::s73_870_changes::LowPowerChanges,
    &translator::s74_1233_changes::TranslatorChanges,
    &nce::s73_7002_fair_distribution::FairDistributionOfService,
    &nce::s73_7003_points::PointSystem,
];

const OF_1983: &[&dyn Rule] = &[
    &edition_1983::s73_509_overlap::ProtectionFromInterference,
    &nce::s73_506_class_d::ClassD,
    &nce::s73_510_antenna::AntennaSystems,
    &edition_1983::s73_511_power::PowerAndHeightLimits,
    &general::s73_313_prediction::Prediction,
];

impl Edition {
    pub(super) fn rules(self) -> &'static [&'static dyn Rule] {
        match self {
            Self::Current => CURRENT,
            Self::Of1983 => OF_1983,
        }
    }
}

/// One edition's rules, sorted by whom they bind when that is first asked.
#[derive(Debug)]
pub(crate) struct RuleBook {
    edition: Edition,
    by_applicant_and_channel: Vec<OnceLock<BindingRules>>,
}

/// The rules that bind one kind of applicant on one channel.
pub(crate) struct BindingRules {
    pub(crate) applicant: Applicant,
    /// Its place in the book, under [`RuleBook::ENTRIES`].
    pub(crate) entry: usize,
    pub(crate) reach: Vec<Reach>,
    rules: Vec<&'static dyn Rule>,
    /// Those that compare contours.
    overlap_rules: Vec<&'static dyn Rule>,
}

impl RuleBook {
    const CHANNELS: usize = *FM_CHANNELS.end() as usize + 1;
    pub(crate) const ENTRIES: usize = Applicant::ALL.len() * Self::CHANNELS;

    pub(crate) fn new(edition: Edition) -> Self {
        Self { edition, by_applicant_and_channel: (0..Self::ENTRIES).map(|_| OnceLock::new()).collect() }
    }

    /// The rules that a station would have to meet; or, if the edition lacks them, what the station is.
    pub(crate) fn binding(&self, station: &Station) -> Result<&BindingRules, String> {
        let applicant = Applicant::of(station)?;
        if !self.edition.applicants().contains(&applicant) {
            return Err(format!("a kind of applicant ({}) that the {} edition lacks", applicant.name(), self.edition));
        }
        if !FM_CHANNELS.contains(&station.channel) {
            return Err("a station outside the FM band".to_owned());
        }
        let entry = applicant as usize * Self::CHANNELS + usize::from(station.channel);
        Ok(self.by_applicant_and_channel[entry].get_or_init(|| self.gather(applicant, station.channel, entry)))
    }

    /// Whether a station is of one of these kinds, and the edition has its rules.
    pub(crate) fn has_rules_for(&self, station: &Station, kinds: Applicants) -> bool {
        Applicant::of(station).is_ok_and(|kind| kinds.contains(kind) && self.edition.applicants().contains(&kind))
    }

    /// What to tell someone who asked to scan a kind that the edition lacks.
    pub(crate) fn lacks(&self, kinds: Applicants) -> Option<String> {
        let is_lacking = |kind: &&Applicant| kinds.contains(**kind) && !self.edition.applicants().contains(kind);
        let names = Vec::from_iter(Applicant::ALL.iter().filter(is_lacking).map(|kind| kind.name())).join(", ");
        (kinds != Applicants::default() && !names.is_empty())
            .then(|| format!("The {} edition has no rules for these, so they were not scanned: {names}.", self.edition))
    }

    fn gather(&self, applicant: Applicant, channel: u16, entry: usize) -> BindingRules {
        let mut binding =
            BindingRules { applicant, entry, reach: Vec::new(), rules: Vec::new(), overlap_rules: Vec::new() };
        for rule in self.edition.rules().iter().copied().filter(|rule| rule.binds().contains(&applicant)) {
            let reach = rule.reach(applicant, channel);
            if reach.iter().any(|reach| reach.compares_contours) {
                binding.overlap_rules.push(rule);
            }
            binding.reach.extend(reach);
            binding.rules.push(rule);
        }
        binding
    }
}

impl BindingRules {
    /// The reach of the rules that do not exempt a station of this power.
    pub(crate) fn reach_at(&self, erp_kw: f64) -> impl Iterator<Item = &Reach> {
        self.reach.iter().filter(move |reach| erp_kw >= reach.from_erp_kw)
    }

    /// Fills `out` with the contours of the applicant and one neighbour that the rules compare.
    pub(crate) fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        out.clear();
        self.overlap_rules.iter().try_for_each(|rule| rule.protections(applicant, other, out))
    }

    pub(crate) fn assumes(&self, kind: AssumptionKind) -> bool {
        self.rules.iter().any(|rule| rule.assumes().contains(&kind))
    }

    pub(crate) fn reads_terrain_of(&self, applicant: &Facility, other: &Facility) -> bool {
        self.rules.iter().any(|rule| rule.reads_terrain_of(applicant, other))
    }

    pub(super) fn checks_as_drawn(&self, application: &Application<'_>, wanted: Wanted) -> Result<Vec<Check>> {
        let mut checks = Checks::new(application.applicant, wanted);
        self.rules.iter().try_for_each(|rule| rule.check(application, &mut checks))?;
        Ok(checks.list)
    }

    /// Whether a paragraph is among them.
    pub(crate) fn include(&self, paragraph: &Paragraph) -> bool {
        self.rules.iter().any(|rule| rule.paragraphs().contains(&paragraph))
    }

    /// What the applicant must still settle elsewhere.
    pub(crate) fn not_checked(&self, station: &Station, is_proposal: bool) -> Vec<&'static str> {
        let paragraphs = self.rules.iter().flat_map(|rule| rule.paragraphs());
        let mut omissions: Vec<_> = paragraphs
            .filter_map(|paragraph| paragraph.omission)
            .filter(|omission| (omission.applies_to)(station))
            .filter(|omission| is_proposal || omission.concerns != Concerns::Proposal)
            .collect();
        omissions.sort_by_key(|omission| omission.concerns);
        omissions.into_iter().map(|omission| omission.text).collect()
    }
}

impl fmt::Debug for BindingRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BindingRules").field("applicant", &self.applicant).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::contour::{HeightBasis, Method, Site};
    use crate::geodesy::Position;
    use crate::rules::Distance;
    use crate::station::Class::{self, A, B, B1, D};
    use crate::station::Service::{self, Fm, LowPower, Translator, Tv};

    fn facility(service: Service, class: Class, channel: u16, country: &str, latitude: f64) -> Facility {
        let position = Position::wrapped(latitude, -77.0);
        let mut station = Station::new("NEW", channel, position, 0.1);
        (station.service, station.class, station.haat_m, station.country) =
            (service, Some(class), Some(30.0), country.into());
        station.contour_protection = Some(true);
        Facility::new(station, Arc::new(Site::new(position, HeightBasis::Uniform, None, Method::Fast)))
    }

    /// A rule is shown only the neighbours within its reach, so a reach that falls short would be a false "clear".
    #[test]
    fn each_rule_reaches_every_contour_that_it_compares() {
        let kinds = [(Fm, A), (Fm, B1), (Fm, B), (Fm, D), (Translator, D), (LowPower, D)];
        let mut others = vec![facility(Tv, D, 6, "US", 40.1)];
        for country in ["US", "CA", "MX", "VG"] {
            others
                .extend(FM_CHANNELS.flat_map(|channel| {
                    kinds.map(|(service, class)| facility(service, class, channel, country, 40.1))
                }));
        }
        let applicants = [
            (Fm, A, 210),
            (Fm, B, 220),
            (Fm, D, 200),
            (Fm, D, 250),
            (Translator, D, 219),
            (Translator, D, 250),
            (LowPower, D, 250),
            (Fm, B, 221),
        ];
        let (mut protections, mut compared) = (Vec::new(), 0);
        for book in [Edition::Current, Edition::Of1983].map(RuleBook::new) {
            for applicant in applicants.map(|(service, class, channel)| facility(service, class, channel, "US", 40.0)) {
                let Ok(rules) = book.binding(&applicant.station) else { continue };
                for other in &others {
                    rules.protections(&applicant, other, &mut protections).unwrap();
                    for (ours, its) in protections.iter().map(Protection::levels) {
                        let covers = |reach: &Reach| {
                            let Distance::Contours { own, theirs } = reach.distance else {
                                return reach.compares_contours && reach.channel == other.station.channel;
                            };
                            (reach.channel, own.curve, theirs.curve) == (other.station.channel, ours.curve, its.curve)
                                && (other.station.is_foreign() || !reach.abroad_only)
                                && own.dbu <= ours.dbu
                                && theirs.dbu <= its.dbu
                        };
                        assert!(rules.reach.iter().any(covers), "{:?} against {:?}", applicant.station, other.station);
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared > 1000);
    }
}
