//! Tables for people, of `channels`, `pattern`, `sites` and `contours`.

use std::io::{self, Write};

use crate::output::text::{clipped, fixed, folded, paragraph};
use crate::output::wording::{DISCLAIMER, INCOMPLETE, edition, screening_mark};
use crate::station::display_name;
use crate::study::{ChannelRow, Channels, Design, Outline, Rank, SitePoint, Sites};
use crate::uncertainty::Assumption;
use crate::units::{counted, grouped, power_text, rounded};

/// A designed pattern has a field for every 10°, and is printed a quadrant to a column.
const PATTERN_STEP_DEG: usize = 10;
const PATTERN_COLUMNS: usize = 4;
/// What the other columns leave for a site's town, and for a contour's station.
const PLACE_CHARS: usize = 33;
const CALL_CHARS: usize = 10;
const REMARK_INDENT: &str = "             ";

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
    let mark = screening_mark(&found.assumptions);
    writeln!(out, "{lead}{mark}.")?;
    hopeful_lead(out, &found.channels)?;
    writeln!(out, "{}\n", folded("", &format!("{site}, under the {}.", edition(found.rules))))?;
    writeln!(out, " Ch    MHz {}  Limited by", coverage_header())?;
    for row in &found.channels {
        paragraph(out, &format!("{:>3} {:>6.1} {}  ", row.channel, row.frequency_mhz, coverage(row)), &row.limited_by)?;
        remarks(out, row)?;
    }
    footer(out, &found.assumptions, found.channels.iter().any(|row| row.incomplete))
}

/// The channels that showings and agreements would open, or give more power.
fn hopeful_lead(out: &mut dyn Write, rows: &[ChannelRow]) -> io::Result<()> {
    let hopeful = Vec::from_iter(rows.iter().filter(|row| row.conditional_erp_kw > row.max_erp_kw));
    let fewest_needs = |a: &ChannelRow, b: &ChannelRow| b.conditions.len().cmp(&a.conditions.len());
    let best =
        hopeful.iter().max_by(|a, b| a.conditional_erp_kw.total_cmp(&b.conditional_erp_kw).then(fewest_needs(a, b)));
    let Some(best) = best else { return Ok(()) };
    let (count, erp) = (counted(hopeful.len(), "channel"), power_text(best.conditional_erp_kw));
    let (channel, mhz) = (best.channel, best.frequency_mhz);
    paragraph(
        out,
        "",
        &format!("Showings or agreements would allow more on {count}. The best is {channel} ({mhz:.1} MHz) at {erp}."),
    )
}

/// Under a row: what conditions would allow, and what would interfere.
fn remarks(out: &mut dyn Write, row: &ChannelRow) -> io::Result<()> {
    if row.conditional_erp_kw > row.max_erp_kw {
        let (erp, mark) = (power_text(row.conditional_erp_kw), if row.incomplete { "*" } else { "" });
        paragraph(out, REMARK_INDENT, &format!("{erp}{mark} with: {}.", row.conditions.join("; ")))?;
    }
    match row.interference_received.as_deref() {
        None => Ok(()),
        Some([]) => paragraph(out, REMARK_INDENT, "It would receive no interference."),
        Some(sources) => {
            paragraph(out, REMARK_INDENT, &format!("It may receive interference from {}.", sources.join("; ")))
        }
    }
}

fn footer(out: &mut dyn Write, assumptions: &[Assumption], incomplete: bool) -> io::Result<()> {
    super::report::assumptions(out, assumptions)?;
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
    paragraph(
        out,
        "",
        &format!("{erp}{mark} directional{class}, fits{}: {subject}.", screening_mark(&design.assumptions)),
    )?;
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
                .map(|gain| format!(", so the gain in {} is {gain}%", design.objective.replace('-', " ")))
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
    if let Some((first, second)) = design.first_service_population.zip(design.second_service_population) {
        let (first, second) = (grouped(first), grouped(second));
        let round = people(design.non_directional_first_service_population);
        let service = format!("First service: {first} people, against {round} non-directional. Second: {second}.");
        paragraph(out, "", &service)?;
    }
    pattern_table(out, pattern)?;
    footer(out, &design.assumptions, design.incomplete)
}

/// The azimuths run down each column in turn.
fn pattern_table(out: &mut dyn Write, pattern: &str) -> io::Result<()> {
    const GUTTER: &str = "      ";
    writeln!(out, "\n{}", ["Azimuth  Field"; PATTERN_COLUMNS].join(GUTTER))?;
    let fields: Vec<f64> = pattern.split(' ').filter_map(crate::units::number).collect();
    let rows = fields.len() / PATTERN_COLUMNS;
    let cell = |place: usize| format!("{:>6}°  {:.3}", PATTERN_STEP_DEG * place, fields[place]);
    (0..rows).try_for_each(|row| {
        let cells: Vec<String> = (0..PATTERN_COLUMNS).map(|column| cell(row + column * rows)).collect();
        writeln!(out, "{}", cells.join(GUTTER))
    })
}

/// A designed pattern as CSV, a row for each azimuth.
pub(crate) fn design_csv(out: &mut dyn Write, design: &Design) -> io::Result<()> {
    let mut rows = vec![["azimuth_deg", "field", "erp_kw"].map(String::from)];
    for (place, field) in design.pattern.iter().flat_map(|pattern| pattern.split(' ')).enumerate() {
        rows.push([(PATTERN_STEP_DEG * place).to_string(), field.to_owned(), design.erp_kw.to_string()]);
    }
    super::csv::append(out, &rows)
}

pub(crate) fn sites(out: &mut dyn Write, found: &Sites) -> io::Result<()> {
    let mark = screening_mark(&found.assumptions);
    paragraph(out, "", &format!("{}{mark}, under the {}. {}", found.subject(), edition(found.rules), found.reason()))?;
    for area in found.featured_areas().into_iter().rev() {
        writeln!(out, "{}.", area.label())?;
    }
    site_rows(out, "", &found.sites, found.rank)?;
    site_rows(out, "\nWhere showings or agreements would allow more:", &found.conditional_sites, found.rank)?;
    let mut listed = found.sites.iter().chain(&found.conditional_sites);
    footer(out, &found.assumptions, listed.any(|site| site.best.incomplete))
}

fn site_rows(out: &mut dyn Write, title: &str, sites: &[SitePoint], rank: Rank) -> io::Result<()> {
    let service = |first: &str, second: &str| match rank {
        Rank::FirstService => format!("{first:>9}{second:>9}"),
        _ => String::new(),
    };
    if !sites.is_empty() {
        writeln!(
            out,
            "{title}\n  #  Latitude  Longitude  Ch {}{}  Near",
            coverage_header(),
            service("First", "Second")
        )?;
    }
    for (place, site) in sites.iter().enumerate() {
        let SitePoint { first_service_population: first, second_service_population: second, .. } = *site;
        let service = service(&people(first), &people(second));
        let near = clipped(site.place.as_deref().unwrap_or("-"), PLACE_CHARS - service.len());
        writeln!(
            out,
            "{:>3} {:>9.5} {:>10.5} {:>3} {}{service}  {near}",
            place + 1,
            site.latitude,
            site.longitude,
            site.best.channel,
            coverage(&site.best)
        )?;
        site.tower.iter().try_for_each(|tower| paragraph(out, "     ", &tower.text()))?;
        remarks(out, &site.best)?;
    }
    Ok(())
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
            clipped(&name, CALL_CHARS),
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
