//! The files that a user takes away.

use std::io::{self, Cursor};
use std::path::Path;

use super::reply::{self, Refusal, Reply};
use super::studies::{Nothing, Question};
use super::work::Job;
use crate::output::Map;
use crate::output::table::station_file;
use crate::study::Report;

/// With the hash of every input, as under `--out`.
fn full_report(question: &Question) -> Result<Report, Refusal> {
    let mut report = question.study.check(&question.station)?;
    for source in report.inputs.iter_mut().filter(|source| source.sha256.is_none()) {
        question.study.go_on()?;
        source.sha256 = source.path.as_deref().and_then(|path| crate::input::source(source.role, path, true).sha256);
    }
    Ok(report)
}

pub(super) fn exhibit(job: &Job) -> Reply {
    let mut page = Vec::new();
    Map::of_report(&full_report(&Question::of(job)?)?)?.write_exhibit(&mut page)?;
    Ok(reply::typed("text/html; charset=utf-8", page))
}

/// All that `check --out` writes, and the proposal.
pub(super) fn bundle(job: &Job) -> Reply {
    let (question, folder) = (Question::of(job)?, tempfile::tempdir()?);
    Map::of_report(&full_report(&question)?)?.save(&folder)?;
    std::fs::write(folder.path().join("proposal.toml"), station_file::proposal(&question.station)?)?;
    Ok(reply::typed("application/zip", zipped(folder.path())?))
}

fn zipped(folder: &Path) -> io::Result<Vec<u8>> {
    let mut names = folder.read_dir()?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.sort();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names.iter().filter_map(|name| name.to_str()).filter(|name| !name.starts_with('.')) {
        archive.start_file(name, zip::write::SimpleFileOptions::default())?;
        io::copy(&mut std::fs::File::open(folder.join(name))?, &mut archive)?;
    }
    Ok(archive.finish()?.into_inner())
}

pub(super) fn proposal(job: &Job) -> Reply {
    Ok(reply::typed("application/toml", station_file::proposal(&Question::<Nothing>::of(job)?.station)?))
}
