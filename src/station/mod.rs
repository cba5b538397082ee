//! Stations and their antennas, as plain data.

mod am;
mod channels;
mod coverage;
mod elevation;
mod kinds;
mod pattern;
mod records;
mod tower;
mod underside;

use std::sync::Arc;

use geo::MultiPolygon;

pub(crate) use am::AmStation;
pub use channels::Band;
pub(crate) use channels::{CHANNEL_200, COMMERCIAL_CHANNELS, FM_CHANNELS, RESERVED_CHANNELS, TV_CHANNEL_6};
pub(crate) use coverage::Cuts;
pub use elevation::ElevationPattern;
pub(crate) use elevation::{NADIR_DEG, fault_of_point};
pub use kinds::{Class, Service};
pub use pattern::Pattern;
pub(crate) use pattern::{Antenna, PatternBasis, PublishedContour, around, field_db};
pub use records::Records;
pub(crate) use records::{Source, Unusable};
pub use tower::Tower;
pub(crate) use underside::EdgePoint;

use crate::geodesy::Position;

/// What the FCC lists for a record with no call sign.
const UNNAMED: [&str; 3] = ["", "-", "NEW"];
/// A station's permit or application may bear another call sign than its licence, but is then no further from it.
const RENAMED_WITHIN_KM: f64 = 25.0;

/// A station on the air, an application, an allotment or a proposal.
///
/// ```
/// use fmcontour::{Position, Station};
///
/// // An invented 250 W station on 89.9 MHz above Harrisburg.
/// let mut proposal = Station::new("NEW", 210, Position::new(40.3456, -76.8686)?, 0.25);
/// proposal.haat_m = Some(120.0);
/// proposal.set_pattern("1 0.8 0.5 0.8".parse()?);
/// assert_eq!((proposal.service, proposal.class), (fmcontour::Service::Fm, None));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Station {
    /// The call sign, or `NEW`.
    pub call_sign: String,
    /// The FM channel, 200 to 300, or 6 for TV.
    pub channel: u16,
    /// The transmitter site.
    pub position: Position,
    /// The effective radiated power where the relative field is 1.
    pub erp_kw: f64,
    /// The antenna's height above mean sea level.
    pub rcamsl_m: Option<f64>,
    /// The antenna's height above ground.
    pub agl_m: Option<f64>,
    /// The antenna's height above average terrain.
    pub haat_m: Option<f64>,
    /// HAAT on evenly spaced radials from north, or none.
    pub radial_haat_m: Vec<f64>,
    /// The kind of station.
    pub service: Service,
    /// The class. Where there is none, it is derived by 47 CFR 73.210.
    pub class: Option<Class>,
    /// The FCC's number for the facility. Records that share it need not protect each other.
    pub facility_id: Option<u64>,
    /// The FCC's status, such as `LIC` or `CP`.
    pub status: String,
    /// The FCC's file number.
    pub file_number: String,
    /// The community of licence.
    pub city: String,
    /// The postal code of the community's state.
    pub state: String,
    /// `US` or empty, `CA`, `MX` or another country's code.
    pub country: String,
    /// The licensee or applicant.
    pub licensee: String,
    /// Of a proposal: the call sign or facility id of the licensed station that it changes.
    pub modifies: Option<String>,
    /// Of a fill-in translator: the call sign or facility id of its primary station.
    pub fill_in_for: Option<String>,
    /// Of a proposal: the boundary of its community of licence, in degrees of longitude and latitude.
    pub community: Option<Arc<MultiPolygon>>,
    /// Of a proposal: the TV channel 6 stations that have agreed to it in writing, by call sign or facility id.
    pub tv6_agreements: Vec<String>,
    /// Whether it asks for contour protection under 47 CFR 73.215, or was authorised by it. `None` is not known.
    pub contour_protection: Option<bool>,
    /// Whether it carries a radio reading service that LPFM must protect: 47 CFR 73.807(a)(2). `None` is not known.
    pub reading_service: Option<bool>,
    /// For a showing that nobody is interfered with: the antenna's pattern below the horizon.
    pub elevation_pattern: Option<ElevationPattern>,
    /// For that showing: the highest place nearby where people may be, above the ground.
    pub occupied_height_m: Option<f64>,
    /// The name by which its community was picked, if it was.
    pub(crate) community_name: Option<String>,
    /// It is from FM Query or TV Query, and so shows what those were asked for.
    pub(crate) is_listed: bool,
    /// It was left out by its status. A study looks at it only to grade its answer.
    pub(crate) is_hidden: bool,
    /// A TV translator, or a low-power or Class A TV station.
    pub(crate) is_low_power_tv: bool,
    /// Whether its radial HAATs were worked out from coarse terrain.
    pub(crate) has_coarse_radials: bool,
    /// Whether it was exported from lists that lack stations.
    pub(crate) is_of_partial_list: bool,
    pub(crate) lms_id: String,
    pub(crate) antenna: Antenna,
    pub(crate) published: Option<Arc<PublishedContour>>,
}

impl Station {
    /// A non-directional FM station. Give it a height before it is studied.
    pub fn new(call_sign: impl Into<String>, channel: u16, position: Position, erp_kw: f64) -> Self {
        Self {
            call_sign: call_sign.into(),
            channel,
            position,
            erp_kw,
            rcamsl_m: None,
            agl_m: None,
            haat_m: None,
            radial_haat_m: Vec::new(),
            service: Service::Fm,
            class: None,
            facility_id: None,
            status: String::new(),
            file_number: String::new(),
            city: String::new(),
            state: String::new(),
            country: String::new(),
            licensee: String::new(),
            modifies: None,
            fill_in_for: None,
            community: None,
            tv6_agreements: Vec::new(),
            contour_protection: None,
            reading_service: None,
            elevation_pattern: None,
            occupied_height_m: None,
            community_name: None,
            is_listed: false,
            is_hidden: false,
            is_low_power_tv: false,
            has_coarse_radials: false,
            is_of_partial_list: false,
            lms_id: String::new(),
            antenna: Antenna::NonDirectional,
            published: None,
        }
    }

    /// Gives the station a directional antenna.
    pub fn set_pattern(&mut self, pattern: Pattern) {
        self.antenna = Antenna::Known(pattern, PatternBasis::Given);
    }

    /// A name for people. The FCC lists many records as `NEW` or `-`.
    pub(crate) fn name(&self) -> String {
        display_name(&self.call_sign, &self.city, self.facility_id)
    }

    #[inline]
    pub(crate) fn is_foreign(&self) -> bool {
        match self.country.as_bytes() {
            b"" | b"US" => false,
            // The FCC files the British Virgin Islands under country VI and state BV.
            b"PR" | b"VI" | b"GU" | b"AS" | b"MP" => self.state == "BV",
            _ => true,
        }
    }

    /// An FM station that is not Class D.
    pub(crate) fn is_full_service(&self) -> bool {
        self.service == Service::Fm && self.class != Some(Class::D)
    }

    /// Translators carry the letter D too, but are not meant.
    pub(crate) fn is_class_d(&self) -> bool {
        self.service == Service::Fm && self.class == Some(Class::D)
    }

    /// Whether it transmits in the FM band.
    pub(crate) fn is_fm_station(&self) -> bool {
        self.service.is_in_fm_band()
    }

    pub(crate) fn in_reserved_band(&self) -> bool {
        self.channel == CHANNEL_200 || RESERVED_CHANNELS.contains(&self.channel)
    }

    /// A record without a status is taken as licensed.
    pub(crate) fn is_licensed(&self) -> bool {
        self.status.is_empty() || self.status == "LIC"
    }

    pub(crate) fn is_permitted(&self) -> bool {
        ["CP", "CP MOD", "MOD"].contains(&self.status.as_str())
    }

    /// Whether a translator names it as its primary station. `WXYZ` is not `WXYZ-FM`: it may be an AM station.
    pub(crate) fn is_primary_of(&self, translator: &Self) -> bool {
        let names_it = |name: &String| self.call_sign.eq_ignore_ascii_case(name) || self.has_facility_id(name);
        matches!(self.service, Service::Fm | Service::LowPower) && translator.fill_in_for.as_ref().is_some_and(names_it)
    }

    fn has_facility_id(&self, text: &str) -> bool {
        self.facility_id.is_some() && text.parse().ok() == self.facility_id
    }

    pub(crate) fn same_facility(&self, other: &Self) -> bool {
        self.facility_id.is_some() && self.facility_id == other.facility_id && !self.is_plainly_not(other)
    }

    /// Whether two records are of two stations even if they share an id, as a spreadsheet's fill-down leaves them.
    fn is_plainly_not(&self, other: &Self) -> bool {
        let both = |test: fn(&Self) -> bool| test(self) && test(other);
        let is_transmitter = |each: &Self| each.service != Service::Allotment;
        let are_named = both(|each| !UNNAMED.contains(&each.call_sign.as_str()));
        let are_namesakes = are_named && (self.answers_to(&other.call_sign) || other.answers_to(&self.call_sign));
        let are_two_licences = are_named && both(Self::is_licensed);
        let is_far = || self.position.distance_km(other.position) > RENAMED_WITHIN_KM;
        let are_two = if both(is_transmitter) {
            self.service != other.service || (!are_namesakes && (are_two_licences || is_far()))
        } else {
            !are_namesakes && !both(|each| each.is_fm_station() || each.is_reserved_allotment())
        };
        are_two && both(|each| !each.is_listed)
    }

    /// Whether it is held for one station's change.
    pub(crate) fn is_reserved_allotment(&self) -> bool {
        self.service == Service::Allotment && self.status == "RSV"
    }

    /// Whether a call sign or a facility id names this station. `WXYZ` names `WXYZ-FM` and `WXYZ-TV` too.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        let bare =
            ["-FM", "-TV"].iter().find_map(|suffix| self.call_sign.strip_suffix(suffix)).unwrap_or(&self.call_sign);
        [self.call_sign.as_str(), bare].iter().any(|call| call.eq_ignore_ascii_case(name)) || self.has_facility_id(name)
    }

    /// What is wrong with the numbers, whatever the station is used for.
    pub(crate) fn fault(&self) -> Option<String> {
        let heights = [("rcamsl_m", self.rcamsl_m), ("agl_m", self.agl_m), ("haat_m", self.haat_m)];
        let radials = self.radial_haat_m.iter().map(|haat| ("radial_haat_m", *haat));
        let mut given = heights.into_iter().filter_map(|(name, value)| Some((name, value?))).chain(radials).peekable();
        if self.service == Service::Allotment {
            return None;
        }
        if !(self.erp_kw > 0.0 && self.erp_kw <= 10_000.0) {
            return Some(format!("an ERP of {} kW is not usable. Give a power above 0, in kW", self.erp_kw));
        }
        if given.peek().is_none() {
            return Some("it has no height. Give rcamsl_m, agl_m, haat_m or radial_haat_m".to_owned());
        }
        let (name, value) = given.find(|(_, value)| !(-5000.0..=9000.0).contains(value))?;
        Some(format!("{name} is {value}, which no antenna reaches. Give it in metres"))
    }
}

pub(crate) fn display_name(call_sign: &str, city: &str, facility_id: Option<u64>) -> String {
    match (call_sign, facility_id) {
        ("" | "-" | "NEW", Some(id)) => format!("NEW {id}"),
        ("" | "-", None) if !city.is_empty() => format!("NEW {city}"),
        ("" | "-", None) => "NEW".to_owned(),
        _ => call_sign.to_owned(),
    }
}
