//! The inner loops, each beside its plain twin: `cargo bench --features bench-internals --bench kernels`.
#![allow(clippy::unwrap_used, missing_docs, reason = "a benchmark fails by panicking, and has no users")]

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fmcontour::{Curve, Position, Records, Terrain, bench};

const METHODS: [(&str, bool); 2] = [("fast", false), ("plain", true)];

/// The radial HAATs of the sample's stations, which are real ones in hilly country.
fn radial_haats() -> Vec<[f32; 360]> {
    let records = Records::sample().unwrap();
    records
        .stations()
        .iter()
        .map(|station| std::array::from_fn(|azimuth| station.radial_haat_m[azimuth] as f32))
        .collect()
}

fn contours(criterion: &mut Criterion) {
    let (haats, mut group) = (radial_haats(), criterion.benchmark_group("radials"));
    group.throughput(Throughput::Elements(2 * 360 * haats.len() as u64));
    for (name, plain) in METHODS {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                for (haat_m, (dbu, curve)) in
                    haats.iter().flat_map(|haat_m| [(haat_m, (60.0, Curve::F50_50)), (haat_m, (40.0, Curve::F50_10))])
                {
                    black_box(bench::contour(haat_m, 7.8, dbu, curve, plain).unwrap());
                }
            });
        });
    }
}

/// On invented hills at 30 arc-seconds. The time does not depend on the heights.
fn terrain(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("N40W077.hgt");
    std::fs::write(&path, (0..121 * 121).flat_map(|post: i16| (post % 613).to_be_bytes()).collect::<Vec<u8>>())
        .unwrap();
    let (terrain, site) = (Terrain::open([path]).unwrap(), Position::new(40.5, -76.5).unwrap());
    let mut group = criterion.benchmark_group("terrain samples");
    group.throughput(Throughput::Elements(360 * 51));
    for (name, plain) in METHODS {
        group.bench_function(name, |bencher| {
            bencher.iter(|| bench::average_terrain(&terrain, black_box(site), plain).unwrap())
        });
    }
}

/// Pairs from 5 km to 150 km apart: some nested, some crossing and some clear.
fn overlap(criterion: &mut Criterion) {
    let pairs: Vec<_> = radial_haats()
        .windows(2)
        .zip((0..30).cycle())
        .map(|(haats, step)| {
            let sites =
                [40.0, 40.045 + 0.045 * f64::from(step)].map(|latitude| Position::new(latitude, -77.0).unwrap());
            let contour = |side: usize, dbu, curve| bench::contour(&haats[side], 7.8, dbu, curve, false).unwrap();
            (sites, [contour(0, 40.0, Curve::F50_10), contour(1, 60.0, Curve::F50_50)])
        })
        .collect();
    let mut group = criterion.benchmark_group("pairs");
    group.throughput(Throughput::Elements(pairs.len() as u64));
    for (name, plain) in METHODS {
        group.bench_function(name, |bencher| {
            bencher.iter(|| pairs.iter().map(|pair| bench::overlap_km2(pair.0, pair.1, plain)).sum::<f64>())
        });
    }
}

criterion_group!(kernels, contours, terrain, overlap);
criterion_main!(kernels);
