//! Contours and overlaps for a program's own maps, as `geo` types.

use geo::MultiPolygon;

use crate::atlas::Shape;
use crate::contour::{ContourLevel, ContourPair};
use crate::error::{Error, Result};
use crate::propagation::Curve;
use crate::station::Station;
use crate::study::{Report, Study};

/// What one finding compares, in degrees of longitude and latitude. Longitudes run on past the antimeridian.
///
/// ```
/// use fmcontour::geo::{Contains, Point};
/// use fmcontour::{Options, Position, Records, Station, Study};
///
/// // An invented station in Harrisburg, inside the protected contour of co-channel WITF-FM.
/// let mut proposal = Station::new("NEW", 208, Position::new(40.2732, -76.8867)?, 1.0);
/// proposal.haat_m = Some(60.0);
/// let report = Study::new(Records::sample()?, Options::default()).check(&proposal)?;
/// let place = report.findings.iter().position(|finding| finding.protected_call == "WITF-FM").unwrap();
/// assert!(report.shapes()?[place].overlap.contains(&Point::new(-76.8867, 40.2732)));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FindingShapes {
    /// The interferer's contour.
    pub interfering: MultiPolygon,
    /// The protected station's contour.
    pub protected: MultiPolygon,
    /// Their intersection, which is empty where they are apart.
    pub overlap: MultiPolygon,
}

impl FindingShapes {
    fn of(pair: &ContourPair<'_>) -> Result<Self> {
        let overlap = pair.overlap(0.0)?.map(|overlap| Shape::from_plane(&pair.protected.site.frame, &overlap.shape));
        Ok(Self {
            interfering: pair.interferer.shape(pair.interfering)?.polygons,
            protected: pair.protected.shape(pair.protected_level)?.polygons,
            overlap: overlap.map_or_else(MultiPolygon::empty, |shape| shape.polygons),
        })
    }
}

impl Report {
    /// The shapes of each finding, in the order of [`findings`](Self::findings).
    pub fn shapes(&self) -> Result<Vec<FindingShapes>> {
        let parties = self.parties()?;
        let pairs = self.findings.iter().filter_map(|finding| parties.contours(finding.link?));
        pairs.map(|pair| FindingShapes::of(&pair)).collect()
    }
}

impl Study {
    /// The distance in km from a station to one of its contours, on each degree from true north.
    ///
    /// ```
    /// use fmcontour::{Curve, Options, Position, Records, Station, Study};
    ///
    /// // An invented station with the most that Class A allows, whose contour the FCC puts at 28.3 km.
    /// let mut station = Station::new("NEW", 210, Position::new(40.0, -98.0)?, 6.0);
    /// station.haat_m = Some(100.0);
    /// let radii_km = Study::new(Records::default(), Options::default()).contour_km(&station, 60.0, Curve::F50_50)?;
    /// assert!(radii_km.len() == 360 && radii_km.iter().all(|km| (km - 28.3).abs() < 0.05));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn contour_km(&self, station: &Station, field_dbu: f64, curve: Curve) -> Result<Vec<f64>> {
        let level = level(field_dbu, curve)?;
        Ok(self.facility_of(station)?.draw(level)?.radii_km.map(f64::from).to_vec())
    }

    /// The same contour, in degrees of longitude and latitude.
    ///
    /// ```
    /// use fmcontour::geo::BoundingRect;
    /// use fmcontour::{Curve, Options, Position, Records, Station, Study};
    ///
    /// let mut station = Station::new("NEW", 210, Position::new(40.0, -98.0)?, 6.0);
    /// station.haat_m = Some(100.0);
    /// let contour = Study::new(Records::default(), Options::default()).contour(&station, 60.0, Curve::F50_50)?;
    /// // 28.3 km is 0.255 degrees of latitude.
    /// assert!((contour.bounding_rect().unwrap().max().y - 40.255).abs() < 0.001);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn contour(&self, station: &Station, field_dbu: f64, curve: Curve) -> Result<MultiPolygon> {
        let level = level(field_dbu, curve)?;
        Ok(self.facility_of(station)?.shape(level)?.polygons)
    }
}

fn level(field_dbu: f64, curve: Curve) -> Result<ContourLevel> {
    if !field_dbu.is_finite() {
        return Err(Error::Invalid(format!("{field_dbu} is not a field. Give a finite number of dBu")));
    }
    Ok(ContourLevel::new(field_dbu, curve))
}
