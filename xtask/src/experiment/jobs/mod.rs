//! The kinds of job that an experiment can repeat. A new table needs a config, not a new kind.

mod evolve;
mod generate;
mod patterns;
mod pcg;
mod platformer;

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use toml::Spanned;
use wavesmith::{EvolveJob, GenerateJob, PatternJob, Recipe};
use wavesmith_draw::Picture;
use wavesmith_formats::Palette;
use wavesmith_grid::{Grid, Size};
use wavesmith_metrics::Measure;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum JobKind {
    Evolve,
    Generate,
    Patterns,
    PcgBenchmark,
    Platformer,
}

impl JobKind {
    pub(super) fn prepare(
        self,
        recipe: &Recipe,
        measures: &[Spanned<String>],
    ) -> Result<Box<dyn Job>> {
        Ok(match self {
            Self::Patterns => Box::new(patterns::Patterns {
                job: PatternJob::new(recipe)?,
                measures: measures.iter().map(|name| name.get_ref().clone()).collect(),
            }),
            Self::Platformer => {
                let job = GenerateJob::new(recipe)?;
                Box::new(platformer::Platformer {
                    game: job.game().cloned().unwrap_or_default(),
                    job,
                })
            }
            Self::PcgBenchmark => Box::new(pcg::Benchmark::new(recipe)?),
            Self::Evolve => Box::new(EvolveJob::new(recipe)?),
            Self::Generate => Box::new(generate::Generate::new(recipe, measures)?),
        })
    }
}

/// What one run found.
#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct Outcome {
    /// A metric that the run has no value for is absent.
    pub(super) metrics: BTreeMap<String, f64>,
    /// The first metric's best value after so many evaluations.
    #[serde(default)]
    pub(super) curve: Vec<(u64, Option<f64>)>,
    /// The rows of the level to show, unless the seed alone makes it again cheaply.
    #[serde(default)]
    pub(super) level: Vec<Vec<u32>>,
    /// The seed of a map to show beside that level.
    #[serde(default)]
    pub(super) level_seed: Option<u64>,
    /// For a metric that is the mean over several maps: each map's value.
    #[serde(default)]
    pub(super) points: BTreeMap<String, Vec<f64>>,
}

impl Outcome {
    fn measure(&mut self, metric: &str, value: f64) {
        self.metrics.insert(metric.to_owned(), value);
    }

    fn record(&mut self, readings: impl IntoIterator<Item = (Measure, f64)>) {
        readings.into_iter().for_each(|(measure, value)| self.measure(measure.name(), value));
    }

    fn keep(&mut self, level: &Grid<u32>) {
        self.level = level.rows().map(<[u32]>::to_vec).collect();
    }

    /// The level, unless a saved run has tiles that `palette` lacks.
    fn kept(&self, palette: &Palette) -> Option<Grid<u32>> {
        Grid::from_vec(Size::new(self.level.first()?.len(), self.level.len()), self.level.concat())
            .filter(|level| level.cells().iter().all(|&tile| (tile as usize) < palette.count()))
    }
}

/// A level for people to look at.
pub(super) struct Exhibit {
    pub(super) picture: Picture,
    /// The level in other forms, by extension.
    pub(super) files: Vec<(&'static str, String)>,
}

pub(super) trait Job: Sync {
    /// The names of its metrics. The first ranks runs, higher being better.
    fn metrics(&self) -> Vec<&str>;

    /// What configs and saved runs of format 1 may call some of its measures.
    fn former_names(&self) -> &[(&str, Measure)] {
        &[]
    }

    /// The name by which it reports the metric called `name`.
    fn current_name(&self, name: &str) -> String {
        let renamed = self.former_names().iter().find(|(former, _)| *former == name);
        renamed.map_or(name, |(_, measure)| measure.name()).to_owned()
    }

    /// The files that its results depend on.
    fn files(&self) -> Vec<PathBuf>;

    /// Does one run, and reports now and then what fraction of it is done.
    fn run(&self, seed: u64, progress: &mut dyn FnMut(f64)) -> Result<Outcome>;

    /// Adds any metrics that set a run beside the others of its variant.
    fn compare(&self, _outcomes: &mut [&mut Outcome]) {}

    fn exhibit(&self, seed: u64, outcome: &Outcome) -> Option<Exhibit>;

    /// How to read the pictures.
    fn legend(&self) -> &str;
}
