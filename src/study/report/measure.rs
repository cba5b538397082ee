//! The figures that a report gives of a finding, a station and a contour.

use serde::Serialize;

use crate::atlas::Shape;
use crate::contour::{Contour, ContourLevel, Facility, HeightBasis, margin_db};
use crate::error::Result;
use crate::geodesy::{Position, azimuth_deg, length};
use crate::propagation::Curve;
use crate::rules::classes::class_of;
use crate::rules::{Exceptions, IfOverlapping};
use crate::station::{PatternBasis, Service};
use crate::study::judge::{ContourPair, Judgement};
use crate::study::report::{Link, Party, SCHEMA};
use crate::study::{Finding, Outcome, Report, Study};
use crate::units::{counted, frequency_mhz, grouped, rounded};

/// A station as the outputs describe it.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct StationSummary {
    pub(crate) call_sign: String,
    /// The call sign, or something better where that is blank or `NEW`.
    pub(crate) name: String,
    pub(crate) facility_id: Option<u64>,
    pub(crate) service: &'static str,
    pub(crate) class: Option<String>,
    pub(crate) channel: u16,
    pub(crate) frequency_mhz: f64,
    pub(crate) status: String,
    pub(crate) file_number: String,
    pub(crate) city: String,
    pub(crate) state: String,
    pub(crate) country: String,
    pub(crate) licensee: String,
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
    pub(crate) erp_kw: f64,
    pub(crate) rcamsl_m: Option<f64>,
    pub(crate) agl_m: Option<f64>,
    pub(crate) haat_m: f64,
    pub(crate) height_basis: &'static str,
    pub(crate) pattern_basis: &'static str,
    pub(crate) modifies: Option<String>,
    pub(crate) fill_in_for: Option<String>,
    /// Of its 60 dBu contour; or for TV, its 40 dBu contour.
    #[serde(flatten)]
    pub(crate) cover: Coverage,
}

/// What lies inside a contour. People are an estimate, and both they and land need population data.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(crate) struct Coverage {
    pub(crate) area_km2: f64,
    pub(crate) land_km2: Option<f64>,
    pub(crate) population: Option<u64>,
}

impl StationSummary {
    pub(crate) fn position(&self) -> Position {
        Position::wrapped(self.latitude, self.longitude)
    }
}

impl Study {
    pub(crate) fn summary(&self, facility: &Facility) -> Result<StationSummary> {
        let station = facility.station.clone();
        Ok(StationSummary {
            name: station.name(),
            class: class_of(facility)?.map(|class| class.to_string()),
            frequency_mhz: frequency_mhz(station.channel),
            latitude: rounded(station.position.latitude, 7),
            longitude: rounded(station.position.longitude, 7),
            rcamsl_m: facility.heights()?.rcamsl_m.map(|m| rounded(m, 1)),
            haat_m: rounded(facility.haat_m()?, 1),
            height_basis: facility.site.basis.name(),
            pattern_basis: facility.antenna()?.basis.name(),
            cover: self.cover(facility, self.options.rules.usual_levels(facility)[0])?,
            service: station.service.code(),
            call_sign: station.call_sign,
            facility_id: station.facility_id,
            channel: station.channel,
            status: station.status,
            file_number: station.file_number,
            city: station.city,
            state: station.state,
            country: station.country,
            licensee: station.licensee,
            erp_kw: station.erp_kw,
            agl_m: station.agl_m,
            modifies: station.modifies,
            fill_in_for: station.fill_in_for,
        })
    }

    pub(crate) fn cover(&self, facility: &Facility, level: ContourLevel) -> Result<Coverage> {
        let area_km2 = facility.contour(level)?.area_km2();
        let shape = self.options.population.as_ref().map(|_| facility.shape(level)).transpose()?;
        Ok(self.cover_of(area_km2, shape))
    }

    pub(in crate::study) fn cover_of(&self, area_km2: f64, shape: Option<Shape>) -> Coverage {
        let counted = self.options.population.as_ref().zip(shape);
        Coverage {
            area_km2: rounded(area_km2, 3),
            land_km2: counted.as_ref().map(|(_, shape)| rounded(area_km2 * self.land_evidence().land_share(shape), 3)),
            population: counted.as_ref().map(|(people, shape)| people.count(shape)),
        }
    }

    /// The people inside a contour, counted on its own plane: quicker than by its shape, where many are counted.
    pub(in crate::study) fn people_in(&self, facility: &Facility, contour: &Contour) -> Option<u64> {
        let centres = self.options.population.as_ref()?.around(facility.station.position, contour.max_km);
        Some(
            centres
                .filter(|centre| contour.contains(facility.site.frame.project(centre.0)))
                .map(|centre| u64::from(centre.1))
                .sum(),
        )
    }

    pub(in crate::study) fn finding(
        &self,
        pair: &ContourPair<'_>,
        judged: Judgement,
        (applicant, other): (Party, Party),
    ) -> Result<Finding> {
        let ContourPair { interferer, protected, protection, distance_km } = *pair;
        let (from, to) = (&interferer.station, &protected.station);
        let (overlap, parties) = (judged.overlap, protection.parties(applicant, other));
        let with_people = self.options.population.is_some();
        let inside = self
            .cover_of(overlap.area_km2, with_people.then(|| Shape::from_plane(&protected.site.frame, &overlap.shape)));
        let whole = if with_people { self.cover(protected, protection.protected)? } else { Coverage::default() };
        let mut finding = Finding {
            rule: protection.rule,
            verdict: judged.verdict,
            interferer_call: from.call_sign.clone(),
            interferer_facility_id: from.facility_id,
            interferer_channel: from.channel,
            interfering_dbu: protection.interfering.dbu,
            protected_call: to.call_sign.clone(),
            protected_facility_id: to.facility_id,
            protected_channel: to.channel,
            protected_dbu: protection.protected.dbu,
            distance_km: rounded(distance_km, 3),
            azimuth_deg: rounded(azimuth_deg(interferer.site_of(protected)), 1) % 360.0,
            margin_km: rounded(overlap.margin_km, 3),
            margin_db: margin_db(interferer, protection.interfering, protected.sited_contour(protection.protected)?)?
                .map(|db| rounded(db, 2)),
            // The slightest overlap still shows as one.
            overlap_km2: if overlap.exists() { inside.area_km2.max(0.001) } else { 0.0 },
            note: judged.note,
            exception: judged.exception,
            interferer_service: from.service.code(),
            interferer_status: from.status.clone(),
            interferer_height_basis: interferer.site.basis.name(),
            interferer_pattern_basis: interferer.antenna()?.basis.name(),
            protected_service: to.service.code(),
            protected_status: to.status.clone(),
            protected_height_basis: protected.site.basis.name(),
            protected_pattern_basis: protected.antenna()?.basis.name(),
            licensed_overlap_km2: judged.change.as_ref().map(|change| rounded(change.before_km2, 3)),
            moved_closer_km: judged.change.as_ref().map(|change| rounded(change.closer_km, 3)),
            overlap_population: inside.population,
            overlap_land_km2: inside.land_km2,
            protected_population: whole.population,
            protected_land_km2: whole.land_km2,
            link: Some(Link { interferer: parties.0, protected: parties.1, protection }),
            ..Finding::default()
        };
        if let (IfOverlapping::Prohibited(Exceptions { showing: Some(paragraph), .. }), None) =
            (protection.if_overlapping, finding.margin_db)
        {
            self.add_showing(pair, paragraph, &mut finding)?;
        }
        Ok(finding)
    }

    /// The figures for a showing that nobody lives where a translator would interfere.
    fn add_showing(&self, pair: &ContourPair<'_>, paragraph: &str, finding: &mut Finding) -> Result<()> {
        let site = pair.protected.site_of(pair.interferer);
        let desired_dbu = pair.protected.field_at(Curve::F50_50)?(azimuth_deg(site), length(site));
        let level = ContourLevel::interfering(desired_dbu + finding.interfering_dbu - finding.protected_dbu);
        // Free space has no floor, so this may be less than a drawn contour's 30 m.
        let radius_m = 1000.0
            * level.curve.distance_km(pair.interferer.peak_erp_kw(), pair.interferer.heights()?.max_m, level.dbu)?;
        let contour = self.options.population.as_ref().map(|_| pair.interferer.draw(level)).transpose()?;
        let people = contour.and_then(|contour| self.people_in(pair.interferer, &contour));
        let of_people = people.map_or_else(
            || "Give --population to count its people".to_owned(),
            |count| format!("Its population points hold {} people", grouped(count)),
        );
        let showing = format!(
            "For a {paragraph} showing: the desired field at the site is {desired_dbu:.1} dBu, so \
             interference lies within the {:.1} dBu contour, of radius {radius_m:.0} m. {of_people}.",
            level.dbu
        );
        finding.note = if finding.note.is_empty() { showing } else { format!("{} {showing}", finding.note) };
        finding.showing_desired_dbu = Some(rounded(desired_dbu, 2));
        finding.showing_contour_dbu = Some(rounded(level.dbu, 2));
        (finding.showing_radius_m, finding.showing_population) = (Some(rounded(radius_m, 1)), people);
        Ok(())
    }

    /// What a reader should know about the stations that a study drew.
    pub(crate) fn warnings<'a>(&self, drawn: impl IntoIterator<Item = &'a Facility>) -> Result<Vec<String>> {
        let mut warnings = self.records.warnings.clone();
        let (mut uniform, mut unknown) = (0, 0);
        for facility in drawn.into_iter().filter(|facility| facility.station.service != Service::Allotment) {
            let antenna = facility.antenna()?;
            uniform += usize::from(facility.site.basis == HeightBasis::Uniform);
            unknown += usize::from(antenna.basis == PatternBasis::Unknown);
            warnings.extend(antenna.warning.iter().map(|warning| format!("{}: {warning}.", facility.station.name())));
        }
        if uniform > 0 {
            let stations = counted(uniform, "station");
            warnings.push(format!(
                "{stations} had one HAAT on every radial, so the contours are \
                 approximate. Give --terrain, or run `fmcontour fetch terrain`."
            ));
        }
        if unknown > 0 {
            let stations = counted(unknown, "directional station");
            warnings.push(format!(
                "{stations} had no pattern, and so full power all round. \
                 Give --patterns, or run `fmcontour fetch patterns`."
            ));
        }
        Ok(warnings)
    }

    /// A report with nothing found yet.
    pub(in crate::study) fn empty_report(&self, within_km: f64) -> Report {
        let records = &self.records;
        Report {
            schema: SCHEMA,
            rules: self.options.rules,
            verdict: Outcome::Unresolved,
            proposal: None,
            findings: Vec::new(),
            checks: Vec::new(),
            not_studied: Vec::new(),
            warnings: Vec::new(),
            missing: Vec::new(),
            not_checked: Vec::new(),
            remedies: None,
            records_read: records.count() + self.facilities.len(),
            records_studied: self.facilities.len(),
            left_out: records.left_out.clone(),
            applicants: 1,
            within_km,
            inputs: records.sources.clone(),
            version: env!("CARGO_PKG_VERSION"),
            scanned: Vec::new(),
        }
    }
}
