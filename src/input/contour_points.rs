//! The FCC's service contour points file, in its current layout and that of 2015.

use rayon::prelude::*;

use super::archive::Member;
use crate::error::Result;
use crate::geodesy::{Frame, Position, RADIALS, azimuth_deg, length};
use crate::units::number;

/// A contour with fewer usable points than this is skipped.
const LEAST_POINTS: usize = 340;
/// The nation's file has ten million points, so its lines are parsed in parallel, this many at a time.
const LINES_A_BATCH: usize = 512;

pub(super) fn recognise(start: &str) -> bool {
    start.starts_with("application_id|") || start.split('|').skip(3).take(20).filter_map(point).count() == 20
}

fn point(cell: &str) -> Option<Position> {
    let (latitude, longitude) = cell.split_once(',')?;
    Position::new(number(latitude)?, number(longitude)?).ok().filter(|at| at.latitude != 0.0 || at.longitude != 0.0)
}

/// Calls `found` with the key, site and radii of each line whose key is `wanted`. The key is the
/// LMS filing id; or in the older layout, which has none, the file number.
pub(super) fn read(
    member: &Member,
    wanted: impl Fn(&str) -> bool,
    mut found: impl FnMut(&str, Position, [f32; RADIALS]),
) -> Result<()> {
    let mut batch: Vec<(String, String)> = Vec::new();
    let mut flush = |batch: &mut Vec<(String, String)>| {
        let contours: Vec<_> = batch.par_iter().map(|(_, line)| site_and_contour(line)).collect();
        for ((key, _), (site, radii_km)) in batch.drain(..).zip(contours).filter_map(|(line, read)| Some((line, read?)))
        {
            found(&key, site, radii_km);
        }
    };
    member.lines(|_, bytes| {
        let label = bytes.split(|byte| *byte == b'|').nth(2).map(String::from_utf8_lossy).unwrap_or_default();
        if let Some(key) = label.split_whitespace().last().filter(|key| wanted(key)) {
            batch.push((key.to_owned(), String::from_utf8_lossy(bytes).into_owned()));
        }
        if batch.len() == LINES_A_BATCH {
            flush(&mut batch);
        }
        Ok(true)
    })?;
    flush(&mut batch);
    Ok(())
}

fn site_and_contour(line: &str) -> Option<(Position, [f32; RADIALS])> {
    let mut cells = line.split('|').skip(3).skip_while(|cell| !cell.contains(','));
    let site = cells.next().and_then(point)?;
    Some((site, contour(site, cells.filter_map(point))?))
}

/// The two layouts start at different azimuths, so each point is placed by its own.
fn contour(site: Position, points: impl Iterator<Item = Position>) -> Option<[f32; RADIALS]> {
    let frame = Frame::at(site);
    let mut known = [None; RADIALS];
    for point in points.map(|point| frame.project(point)) {
        known[azimuth_deg(point).round() as usize % RADIALS] = Some(length(point) as f32);
    }
    // A missing radial takes the longer of its neighbours.
    let beside = |azimuth: usize, turn: usize| {
        (0..RADIALS).find_map(|step| known[(azimuth + step * turn) % RADIALS]).unwrap_or(0.0)
    };
    (known.iter().flatten().count() >= LEAST_POINTS)
        .then(|| std::array::from_fn(|k| beside(k, 1).max(beside(k, RADIALS - 1))))
}

pub(crate) fn is_contour_points(member: &Member) -> bool {
    member.start().is_ok_and(|start| recognise(&start))
}

/// How many whole contours a file holds. It reads to the end, so it proves the file whole.
pub(crate) fn count_contours(member: &Member) -> Result<usize> {
    let mut count = 0;
    member.lines(|_, bytes| {
        count += usize::from(bytes.iter().filter(|byte| **byte == b',').count() > LEAST_POINTS);
        Ok(true)
    })?;
    Ok(count)
}
