//! 47 CFR 73.313: prediction of coverage.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_313_haat::cut_radials;
use crate::rules::{Applicant, Application, Paragraph, computed_haat_m};
use crate::uncertainty::{Cases, Cause};

const CURVES: &Paragraph = &Paragraph::applied("73.313(c), (d)", "Curves and HAAT");
const D: &Paragraph = &Paragraph::checked("73.313(d)", "A HAAT that puts the antenna under the ground");
const D_2: &Paragraph = &Paragraph::advisory("73.313(d)(2)", "Radials that end over water or abroad");
const OTHER_METHODS: &Paragraph = &Paragraph::not_checked("73.313(e)-(j)", "Other methods, and terrain roughness");

/// An antenna this far under the terrain is more than the terrain's error: fine, and coarse.
const BURIED_M: f64 = 30.0;
const BURIED_ON_COARSE_M: f64 = 100.0;

pub(crate) struct Prediction;

impl Rule for Prediction {
    fn binds(&self) -> &'static [Applicant] {
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[CURVES, D, D_2, OTHER_METHODS]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        check_above_ground(application, out)?;
        if !(application.is_proposal && out.wants(Cases::NOTED)) {
            return Ok(());
        }
        let cut: Vec<String> =
            cut_radials(application.applicant)?.iter().map(|azimuth| format!("{azimuth}°")).collect();
        if !cut.is_empty() {
            let haat_m = computed_haat_m(application.applicant)?;
            out.add(D_2, Cases::NOTED, || {
                format!(
                    "Radials that end over water or abroad were cut short or left out: {}. The HAAT is \
                     then {haat_m:.0} m. Contours use every radial whole.",
                    cut.join(", ")
                )
            });
        }
        Ok(())
    }
}

/// A HAAT that is given alone sets the antenna's height, which the ground may belie. Where spacing decides, the power
/// or the class rests on that HAAT and on nothing else.
fn check_above_ground(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let (applicant, station) = (application.applicant, &application.applicant.station);
    let by_spacing = Applicant::of(station).is_ok_and(|kind| kind.profile().is_limited_by_spacing);
    let cases = if by_spacing { Cases::open(Cause::StatedHaat) } else { Cases::NOTED };
    if !application.is_proposal || station.rcamsl_m.or(station.agl_m).is_some() || !out.wants(cases) {
        return Ok(());
    }
    let Some((ground_m, antenna_m)) = applicant.site.ground_level_m().zip(applicant.heights()?.rcamsl_m) else {
        return Ok(());
    };
    let depth_m = ground_m - antenna_m;
    if depth_m > if applicant.is_on_coarse_terrain()? { BURIED_ON_COARSE_M } else { BURIED_M } {
        out.add(D, cases, || {
            format!(
                "That HAAT puts the antenna {depth_m:.0} m under the ground here. Give its height above ground instead."
            )
        });
    }
    Ok(())
}
