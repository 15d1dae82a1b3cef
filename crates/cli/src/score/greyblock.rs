//! Scores greyblock levels with the synthetic player.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use wavesmith_draw::Page;
use wavesmith_evolve::greyblock::Metric;
use wavesmith_formats::encode_png;
use wavesmith_grid::Grid;
use wavesmith_jobs::{Error, EvolveJob, Files, InputError, Recipe};
use wavesmith_metrics::{Comparison, Experience, Measure, Meter};
use wavesmith_solver::State;

use super::{Arguments, LIKENESS, in_a_line, named, report};
use crate::flags::{self, quoted};

pub(crate) fn job(
    inputs: &Files,
    kit: &Option<PathBuf>,
    art: &Option<PathBuf>,
) -> Result<EvolveJob, Error> {
    let mut document = flags::open(inputs, kit.as_slice())?;
    flags::apply(&mut document, [quoted("art", art)]);
    EvolveJob::new(&Recipe::from_document(document)?)
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    let job = job(&arguments.inputs(), &arguments.kit, &None)?;
    let sample = arguments.sample.as_ref().map(|file| job.kit().read_level(file)).transpose()?;
    let mut comparison = sample.map(|sample| Comparison::new(vec![sample], arguments.pattern));
    report(arguments, job.shared_levels().rules().outputs(), |file, figures| {
        let level = job.kit().read_level(file)?;
        let experience =
            job.judge().player().play(&level).map_err(|error| InputError::new(file, error))?;
        let mut metrics = metrics(&job, &level, &experience);
        metrics.extend(named(
            comparison.iter_mut().flat_map(|meter| meter.readings(&level, &LIKENESS)),
        ));
        if let Some(figures) = figures {
            *figures = heat_maps(&job, &level, file, &in_a_line(&metrics));
        }
        Ok(metrics)
    })
}

pub(crate) fn metrics(
    job: &EvolveJob,
    level: &Grid<State>,
    experience: &Experience,
) -> Map<String, Value> {
    let judge = job.judge();
    let kl = (Measure::Kl, judge.measure(&Metric::Divergence, level, experience));
    let fitness = ("fitness".to_owned(), judge.fitness(level, experience).into());
    [fitness].into_iter().chain(named(experience.readings().into_iter().chain([kl]))).collect()
}

/// A picture for each metric, and a page with all of them and their scales.
fn heat_maps(
    job: &EvolveJob,
    level: &Grid<State>,
    file: &Path,
    summary: &str,
) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    let Ok(maps) = job.judge().player().heat_maps(level) else { return files };
    let mut figures = vec![("the player's route".to_owned(), encode_png(&job.picture(level)))];
    for (name, map) in [
        (Measure::Novelty, maps.novelty),
        (Measure::Safety, maps.safety),
        (Measure::Complexity, maps.complexity),
    ] {
        let (picture, [low, high]) = job.kit().heat_map(level, &map);
        let png = encode_png(&picture);
        files.push((format!("-{name}.png"), png.clone()));
        figures.push((
            format!("{name}: from {low:.3} (dark) to {high:.3} (yellow); grey has none"),
            png,
        ));
    }
    let mut page = Page::new(&file.file_stem().unwrap_or_default().to_string_lossy());
    page.paragraph(summary)
        .gallery(2, figures.iter().map(|(caption, png)| (caption.as_str(), Some(png.as_slice()))));
    files.push((".html".to_owned(), page.finish().into()));
    files
}
