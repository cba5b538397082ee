//! Which other stations a rule looks at: their channels, their services and their distance.

use crate::atlas::Country;
use crate::contour::ContourLevel;
use crate::station::{FM_CHANNELS, Service, TV_CHANNEL_6};

/// Channels apart, from co-channel to the third adjacent.
pub(crate) const ADJACENT: [u16; 4] = [0, 1, 2, 3];
/// Channels apart at a receiver's intermediate frequency: 10.6 and 10.8 MHz.
pub(super) const INTERMEDIATE_FREQUENCY: [u16; 2] = [53, 54];

/// Every service that transmits in the FM band on a channel of its own.
pub(super) const FM_SERVICES: &[Service] = &[Service::Fm, Service::Translator, Service::LowPower];

/// The stations on one channel that a rule looks at.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) channel: u16,
    pub(crate) distance: Distance,
    /// The domestic services that could block the applicant, and so must be in the station files.
    pub(crate) services: &'static [Service],
    /// The other countries whose stations could.
    pub(crate) countries: &'static [Country],
    /// No domestic station is looked at.
    pub(crate) abroad_only: bool,
    /// Those countries' stations matter only if this contour of the applicant's crosses the border.
    pub(crate) only_if_crossed_by: Option<ContourLevel>,
    /// Contours are compared with those that are within its spacing.
    pub(crate) compares_contours: bool,
    /// An applicant with less power is exempt.
    pub(crate) from_erp_kw: f64,
    /// The rule may take a weaker neighbour to have this much power.
    pub(crate) assumed_erp_kw: f64,
    /// The rule compares the same contours whatever the applicant's site and height, and none of its checks looks at
    /// these stations. A search of a grid then asks it once for many sites.
    pub(crate) is_fixed: bool,
}

/// How far off they may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Distance {
    /// As far as a contour of the applicant's can meet one of theirs.
    Contours { own: ContourLevel, theirs: ContourLevel },
    /// Within so many km, whatever their contours.
    Spacing(f64),
}

impl Distance {
    /// The applicant's interfering contour against their protected one.
    pub(super) fn caused(interfering_dbu: f64, protected: ContourLevel) -> Self {
        Self::Contours { own: ContourLevel::interfering(interfering_dbu), theirs: protected }
    }

    /// Their interfering contour against the applicant's 1 mV/m.
    pub(super) fn received(interfering_dbu: f64) -> Self {
        Self::Contours { own: ContourLevel::SERVICE, theirs: ContourLevel::interfering(interfering_dbu) }
    }
}

impl Reach {
    fn on(channel: u16, services: &'static [Service], distance: Distance) -> Self {
        Self {
            channel,
            distance,
            services,
            countries: &[],
            abroad_only: false,
            only_if_crossed_by: None,
            compares_contours: matches!(distance, Distance::Contours { .. }),
            from_erp_kw: 0.0,
            assumed_erp_kw: 0.0,
            is_fixed: false,
        }
    }

    /// The FM channels that are each of these steps above and below one. `distance` is given the step.
    pub(super) fn around(
        channel: u16,
        steps: &[u16],
        services: &'static [Service],
        distance: impl Fn(u16) -> Option<Distance>,
    ) -> Vec<Self> {
        let others = FM_CHANNELS.filter(|other| steps.contains(&other.abs_diff(channel)));
        others.filter_map(|other| Some(Self::on(other, services, distance(other.abs_diff(channel))?))).collect()
    }

    pub(super) fn fixed(self) -> Self {
        Self { is_fixed: true, ..self }
    }

    pub(super) fn channel_6(distance: Distance) -> Self {
        Self::on(TV_CHANNEL_6, &[Service::Tv], distance)
    }
}
