//! One case, with one heuristic off or with none.

use anyhow::Result;
use cpu_time::ThreadTime;
use wavesmith::{GenerateJob, Recipe};
use wavesmith_grid::{Grid, Size};
use wavesmith_metrics::{Comparison, Likeness, Measure, Meter};
use wavesmith_tuning::Heuristic;

use super::{Arguments, cases::Case};

/// The outcome of one seed.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// Of the processor, so that other work on the machine counts for little.
    pub(super) seconds: f64,
    /// From the samples, or from a tileset's weights. There is none without a finished level.
    pub(super) distance: Option<f64>,
}

pub(super) struct Trial {
    pub(super) runs: Vec<Run>,
    /// The heuristics that acted in any of them.
    pub(super) used: Vec<Heuristic>,
}

impl Trial {
    pub(super) fn run(case: &Case, off: Option<Heuristic>, arguments: &Arguments) -> Result<Self> {
        let mut document = case.recipe.clone();
        if let Some(off) = off {
            document.set("solver.without", &format!("['{off}']"), "--only");
        }
        let job = GenerateJob::new(&Recipe::from_document(document)?)?;
        let mut generator = job.generator();
        let mut runs = Vec::new();
        for seed in 0..arguments.seeds {
            let started = ThreadTime::now();
            let made = generator
                .generate_while(seed, |_| started.elapsed().as_secs_f64() < arguments.timeout)
                .ok()
                .filter(|made| made.verdict().is_ok());
            let seconds = started.elapsed().as_secs_f64();
            if let Some((folder, made)) = arguments.pictures.as_ref().zip(made.as_ref()) {
                let off = off.map_or("all".to_owned(), |off| format!("without-{off}"));
                let name = format!("{}-{seed}-{off}.png", case.name.replace(['/', ' '], "-"));
                job.save(made, &folder.join(name))?;
            }
            runs.push(Run { seconds, distance: made.map(|made| distance(&job, &made.level)) });
        }
        Ok(Self {
            runs,
            used: job.tuning().counts().into_iter().map(|(heuristic, _)| heuristic).collect(),
        })
    }
}

fn distance(job: &GenerateJob, level: &Grid<u32>) -> f64 {
    let samples = job.rules().samples();
    if !samples.is_empty() {
        return Comparison::new(samples.to_vec(), Size::new(2, 2))
            .readings(level, &[Measure::Distance])[0]
            .1;
    }
    let model = job.rules().model();
    let mut weights = vec![0.0; job.rules().palette().count()];
    for (state, weight) in (0..).zip(model.rules().weights()) {
        weights[model.pattern(state).cells()[0] as usize] += weight;
    }
    Likeness::of_weights(&weights).distance(level)
}
