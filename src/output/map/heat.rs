//! A site search as bands of colour.

use std::collections::HashMap;

use geo::{Coord, Rect};
use serde::Serialize;
use serde_json::{Value, json};

use super::mercator::{project, spot};
use super::scene::{OVERVIEW_MARGIN, Path, Scene, padded};
use crate::atlas::bounds_of;
use crate::geodesy::Position;
use crate::study::{SitePoint, Sites};
use crate::terrain::write::Grid;
use crate::units::{power_text, rounded};

/// Grey where nothing fits, and then from light to dark, which needs no colour vision.
const COLOURS: [&str; 6] = ["#d9d9d9", "#ffffcc", "#d9f0a3", "#addd8e", "#6cc071", "#2f9a52"];
/// The bands part at the four highest of these that the search reached, so that a crowded region still shows its best.
const STEPS_KW: [f64; 10] = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 2.0, 6.0, 25.0];
const STEPS_SHOWN: usize = COLOURS.len() - 2;
/// Less than any power that a search gives, and more than any.
const SOME_POWER_KW: f64 = 1e-4;
const BEYOND_ANY_KW: f64 = 1e3;
/// A run of cells is drawn as one straight-edged strip, so it is kept short of the parallel's curve.
const LONGEST_RUN: usize = 24;
/// Enough for a million steps to end within a metre.
const STEP_DECIMALS: i32 = 11;

/// On a printed map, half a tower's square is this share of the longer side.
const TOWER_SHARE: f64 = 0.004;

#[derive(Debug, Serialize)]
pub(crate) struct Band {
    pub(crate) label: String,
    pub(crate) colour: &'static str,
    pub(crate) from_kw: f64,
    pub(crate) under_kw: f64,
}

pub(crate) fn bands(sites: &Sites) -> Vec<Band> {
    bands_up_to(sites.points.iter().map(|point| point.best.max_erp_kw).fold(0.0, f64::max))
}

pub(crate) fn bands_up_to(most_kw: f64) -> Vec<Band> {
    let top = STEPS_KW.partition_point(|kw| *kw <= most_kw).max(STEPS_SHOWN);
    let edges = [&[0.0, SOME_POWER_KW], &STEPS_KW[top - STEPS_SHOWN..top], &[BEYOND_ANY_KW]].concat();
    let label = |band: usize| match band {
        0 => "Nothing fits".to_owned(),
        1 => format!("Under {}", power_text(edges[band + 1])),
        _ if band == COLOURS.len() - 1 => format!("{} or more", power_text(edges[band])),
        _ => format!("{} to {}", power_text(edges[band]), power_text(edges[band + 1])),
    };
    (0..COLOURS.len())
        .map(|band| Band { label: label(band), colour: COLOURS[band], from_kw: edges[band], under_kw: edges[band + 1] })
        .collect()
}

/// A grid's points as the interactive map takes them.
pub(crate) fn cells(grid: &Grid, points: &[SitePoint], bands: &[Band]) -> Value {
    let mut limits: Vec<&str> = Vec::new();
    let mut places = HashMap::new();
    let mut cells: Vec<Value> = vec![0.into(); grid.columns * grid.rows];
    for SitePoint { cell, best, .. } in points {
        // The power that is too little differs from point to point, and the cause does not.
        let cause = best.limited_by.split(';').next().unwrap_or_default();
        let limit = *places.entry(cause).or_insert_with(|| {
            limits.push(cause);
            limits.len() - 1
        });
        cells[*cell] = json!([best.max_erp_kw, best.channel, limit, u8::from(best.incomplete)]);
    }
    json!({
        "bands": bands,
        "cells": cells,
        "limits": limits,
        "columns": grid.columns,
        "origin": [grid.origin.x, grid.origin.y],
        "step": [rounded(grid.step.x, STEP_DECIMALS), rounded(grid.step.y, STEP_DECIMALS)],
    })
}

/// A search of towers as the interactive map takes it: a spot for each, the strongest last, over a grid of no cells.
pub(crate) fn towers(sites: &Sites) -> Value {
    let mut points = Vec::from_iter(&sites.points);
    points.sort_by(|a, b| a.best.max_erp_kw.total_cmp(&b.best.max_erp_kw));
    let tower = |point: &SitePoint| {
        let (at, best) = (spot(project(Position::wrapped(point.latitude, point.longitude))), &point.best);
        let found = match best.max_erp_kw {
            0.0 => "Nothing fits".to_owned(),
            kw => format!("{} on channel {}", power_text(kw), best.channel),
        };
        let doubt = if best.incomplete { " The station files are incomplete here." } else { "" };
        let about = format!("{}{found}. Limited by {}.{doubt}", point.tower_lead(), best.limited_by);
        json!({ "at": at, "kw": best.max_erp_kw, "about": about })
    };
    let mut heat = cells(&Grid { columns: 0, rows: 0, ..sites.grid }, &[], &bands(sites));
    heat["towers"] = points.into_iter().map(tower).collect();
    heat
}

/// The same as shapes, for a printed map.
pub(crate) struct Heat {
    /// The strips of each of [`bands`].
    pub(crate) strips: Vec<Vec<Path>>,
    /// Where the station files are incomplete.
    pub(crate) incomplete: Vec<Path>,
    pub(crate) bounds: Rect,
}

impl Heat {
    /// A small square for each.
    fn of_towers(scene: &Scene, sites: &Sites) -> Self {
        let degrees = |point: &SitePoint| Coord { x: point.longitude, y: point.latitude };
        let (project, around) = (|at: Coord| scene.project(Position::from_coord(at)), sites.grid.step / 2.0);
        let corners = sites.points.iter().map(degrees).flat_map(|at| [at - around, at + around]);
        let bounds = padded(bounds_of(corners.map(project)), OVERVIEW_MARGIN);
        let half_km = TOWER_SHARE * bounds.width().max(bounds.height());
        let square = |at: Coord| {
            Vec::from(
                [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
                    .map(|to| at + Coord::from(to) * half_km),
            )
        };
        let squares = |wanted: &dyn Fn(&SitePoint) -> bool| {
            Vec::from_iter(sites.points.iter().filter(|point| wanted(point)).map(degrees).map(project).map(square))
        };
        let in_band = |band: &Band| squares(&|point| (band.from_kw..band.under_kw).contains(&point.best.max_erp_kw));
        Self {
            strips: bands(sites).iter().map(in_band).collect(),
            incomplete: squares(&|point| point.best.incomplete),
            bounds,
        }
    }

    pub(crate) fn new(scene: &Scene, sites: &Sites) -> Self {
        if sites.is_of_towers() {
            return Self::of_towers(scene, sites);
        }
        let grid = &sites.grid;
        let corner = |cell: usize, east: f64, south: f64| {
            let (x, y) = ((cell % grid.columns) as f64 + east, (cell / grid.columns) as f64 + south);
            scene.frame.project(Position::from_coord(grid.origin + Coord { x: x * grid.step.x, y: y * grid.step.y }))
        };
        let strips = |wanted: &dyn Fn(&SitePoint) -> bool| -> Vec<Path> {
            let cells: Vec<usize> = sites.points.iter().filter(|point| wanted(point)).map(|point| point.cell).collect();
            let runs = cells
                .chunk_by(|a, b| a + 1 == *b && !(b % grid.columns).is_multiple_of(LONGEST_RUN))
                .map(|run| (run[0], run[run.len() - 1]));
            runs.map(|(west, east)| {
                vec![corner(west, -0.5, -0.5), corner(east, 0.5, -0.5), corner(east, 0.5, 0.5), corner(west, -0.5, 0.5)]
            })
            .collect()
        };
        let by_band: Vec<Vec<Path>> = bands(sites)
            .iter()
            .map(|band| strips(&|point| (band.from_kw..band.under_kw).contains(&point.best.max_erp_kw)))
            .collect();
        let bounds = padded(bounds_of(by_band.iter().flatten().flatten().copied()), OVERVIEW_MARGIN);
        Self { strips: by_band, incomplete: strips(&|point| point.best.incomplete), bounds }
    }
}
