//! Tables for people, of `channels`, `pattern`, `sites` and `contours`.

use std::io::{self, Write};

use crate::output::text::{clipped, fixed, folded, paragraph};
use crate::output::wording::{DISCLAIMER, INCOMPLETE, edition};
use crate::station::display_name;
use crate::study::{ChannelRow, Channels, Design, Outline, Sites};
use crate::units::{counted, grouped, power_text, rounded};

fn people(count: Option<u64>) -> String {
    count.map_or_else(|| "-".to_owned(), grouped)
}

/// The power, class, area and people of a row.
fn coverage(row: &ChannelRow) -> String {
    if row.max_erp_kw == 0.0 {
        return format!("{:>9} {:<7}{:>8}{:>11}", "none", "", "", "");
    }
    let (mark, class) = (if row.incomplete { '*' } else { ' ' }, row.class.as_deref().unwrap_or("-"));
    format!(
        "{:>9}{mark} {class:<6}{:>8}{:>11}",
        power_text(row.max_erp_kw),
        grouped(row.area_km2.round() as u64),
        people(row.population)
    )
}

fn coverage_header() -> String {
    format!("{:>9}  {:<6}{:>8}{:>11}", "Max ERP", "Class", "Area km²", "People")
}

pub(crate) fn channels(out: &mut dyn Write, found: &Channels) -> io::Result<()> {
    let open: Vec<&ChannelRow> = found.channels.iter().filter(|row| row.max_erp_kw > 0.0).collect();
    let best = open.iter().max_by(|a, b| a.max_erp_kw.total_cmp(&b.max_erp_kw));
    let lead = best.map_or_else(
        || "No channel is open to a non-directional antenna".to_owned(),
        |best| {
            format!(
                "{} open. The best is {} ({:.1} MHz) at {}",
                counted(open.len(), "channel"),
                best.channel,
                best.frequency_mhz,
                power_text(best.max_erp_kw)
            )
        },
    );
    let site = format!(
        "Site {}, {} at {} m HAAT (heights: {}), service {}",
        found.latitude,
        found.longitude,
        fixed(found.haat_m, 0),
        found.height_basis,
        found.service
    );
    writeln!(out, "{lead}.\n{}\n", folded("", &format!("{site}, under the {}.", edition(found.rules))))?;
    writeln!(out, " Ch    MHz {}  Limited by", coverage_header())?;
    for row in &found.channels {
        paragraph(out, &format!("{:>3} {:>6.1} {}  ", row.channel, row.frequency_mhz, coverage(row)), &row.limited_by)?;
    }
    footer(out, open.iter().any(|row| row.incomplete))
}

fn footer(out: &mut dyn Write, incomplete: bool) -> io::Result<()> {
    writeln!(out)?;
    if incomplete {
        writeln!(out, "{INCOMPLETE}")?;
    }
    writeln!(out, "{DISCLAIMER}")
}

pub(crate) fn design(out: &mut dyn Write, design: &Design) -> io::Result<()> {
    let subject = format!("{} on channel {}, under the {}", design.call_sign, design.channel, edition(design.rules));
    let Some(pattern) = &design.pattern else {
        return writeln!(
            out,
            "{}\n{}",
            folded("Nothing fits: ", &format!("{subject}.")),
            folded("", design.reason.as_deref().unwrap_or_default())
        );
    };
    let (erp, mark) = (power_text(design.erp_kw), if design.incomplete { "*" } else { "" });
    let class = design.class.as_ref().map(|class| format!(", Class {class}")).unwrap_or_default();
    paragraph(out, "", &format!("{erp}{mark} directional{class}, fits: {subject}."))?;
    let covers = |area_km2: f64, count: Option<u64>| {
        format!(
            "{} km²{}",
            grouped(area_km2.round() as u64),
            count.map(|count| format!(" and an estimated {} people", grouped(count))).unwrap_or_default()
        )
    };
    let round = match design.non_directional_erp_kw {
        0.0 => "No non-directional antenna fits".to_owned(),
        erp_kw => {
            let gain = design
                .gain_percent
                .map(|gain| format!(", so the gain in {} is {gain}%", design.objective))
                .unwrap_or_default();
            format!(
                "Non-directional, {} covers {}{gain}",
                power_text(erp_kw),
                covers(design.non_directional_area_km2, design.non_directional_population)
            )
        }
    };
    let limit = &design.non_directional_limited_by;
    paragraph(
        out,
        "",
        &format!(
            "It covers {}. {round}. The non-directional limit is {limit}.",
            covers(design.cover.area_km2, design.cover.population)
        ),
    )?;
    writeln!(out, "\n{}", ["Azimuth  Field"; 4].join("      "))?;
    let fields: Vec<f64> = pattern.split(' ').filter_map(crate::units::number).collect();
    for row in 0..fields.len() / 4 {
        writeln!(
            out,
            "{}",
            [0, 1, 2, 3]
                .map(|column| row + column * fields.len() / 4)
                .map(|k| format!("{:>6}°  {:.3}", 10 * k, fields[k]))
                .join("      ")
        )?;
    }
    footer(out, design.incomplete)
}

pub(crate) fn sites(out: &mut dyn Write, found: &Sites) -> io::Result<()> {
    paragraph(out, "", &format!("{}, under the {}. {}", found.subject(), edition(found.rules), found.reason()))?;
    if !found.sites.is_empty() {
        writeln!(out, "\n  #  Latitude  Longitude  Ch {}  Near", coverage_header())?;
    }
    for (place, site) in found.sites.iter().enumerate() {
        let near = clipped(site.place.as_deref().unwrap_or("-"), 33);
        writeln!(
            out,
            "{:>3} {:>9.5} {:>10.5} {:>3} {}  {near}",
            place + 1,
            site.latitude,
            site.longitude,
            site.best.channel,
            coverage(&site.best)
        )?;
    }
    footer(out, found.sites.iter().any(|site| site.best.incomplete))
}

pub(crate) fn contours(out: &mut dyn Write, outlines: &[Outline]) -> io::Result<()> {
    writeln!(
        out,
        "{:<11} Ch {:<18}{:>7}{:>7}{:>7}{:>9}{:>11}  {:<8}Pattern",
        "Station", "Contour", "Min km", "Mean", "Max", "Area km²", "People", "Heights"
    )?;
    for outline in outlines {
        let km = || outline.distances_km.iter().copied();
        let (name, contour) = (
            display_name(&outline.call_sign, "", outline.facility_id),
            format!("{} dBu {}", rounded(outline.field_dbu, 1), outline.curve),
        );
        writeln!(
            out,
            "{:<11}{:>3} {contour:<18}{:>7.2}{:>7.2}{:>7.2}{:>9.0}{:>11}  {:<8}{}",
            clipped(&name, 10),
            outline.channel,
            km().fold(f64::MAX, f64::min),
            km().sum::<f64>() / km().len() as f64,
            km().fold(0.0, f64::max),
            outline.cover.area_km2,
            people(outline.cover.population),
            outline.height_basis,
            outline.pattern_basis
        )?;
    }
    Ok(())
}
