use std::{path::PathBuf, time::Instant};

use anyhow::Result;
use toml::Spanned;
use wavesmith::{Error, GenerateJob, Generated, MapMeter, Recipe};
use wavesmith_grid::Size;
use wavesmith_metrics::{Comparison, Measure, Meter};

use super::{Exhibit, Job, Outcome};

const ALWAYS: [&str; 5] =
    ["success", "milliseconds", "kilobytes", "observations", "contradictions"];

const LIKENESS: [Measure; 3] = [Measure::Distance, Measure::TilesUsed, Measure::Copied];

/// Makes one level a run.
pub(super) struct Generate {
    job: GenerateJob,
    /// The metrics named `share TILE`, with those tiles.
    shares: Vec<(String, Vec<u32>)>,
    /// Those measures that are wanted of how like the samples a level is.
    of_likeness: Vec<Measure>,
    /// Those of [`MapMeter::METRICS`] that are wanted.
    of_maps: Vec<&'static str>,
}

impl Generate {
    pub(super) fn new(recipe: &Recipe, measures: &[Spanned<String>]) -> Result<Self> {
        let job = GenerateJob::new(recipe)?;
        let share = |metric: &Spanned<String>| {
            let tiles =
                job.rules().palette().select(metric.get_ref().strip_prefix("share ")?).ok()?;
            Some((metric.get_ref().clone(), tiles))
        };
        let of_maps = MapMeter::METRICS
            .iter()
            .copied()
            .filter(|metric| measures.iter().any(|name| name.get_ref() == metric))
            .collect();
        let is_wanted =
            |measure: &Measure| measures.iter().any(|name| name.get_ref() == measure.name());
        let of_likeness = LIKENESS
            .into_iter()
            .filter(|_| !job.rules().samples().is_empty())
            .filter(is_wanted)
            .collect();
        Ok(Self { of_likeness, of_maps, shares: measures.iter().filter_map(share).collect(), job })
    }

    fn measure_level(&self, made: &Generated, outcome: &mut Outcome) {
        let meter = MapMeter::new(self.job.rules());
        for (metric, value) in self
            .of_maps
            .iter()
            .filter_map(|metric| Some((metric, meter.measure(metric, &made.level)?)))
        {
            outcome.measure(metric, value);
        }
        if !self.of_likeness.is_empty() {
            let mut comparison =
                Comparison::new(self.job.rules().samples().to_vec(), Size::new(2, 2));
            outcome.record(comparison.readings(&made.level, &self.of_likeness));
        }
        for (metric, tiles) in &self.shares {
            let count = made.level.cells().iter().filter(|tile| tiles.contains(tile)).count();
            outcome.measure(metric, count as f64 / made.level.cells().len() as f64);
        }
    }
}

impl Job for Generate {
    fn metrics(&self) -> Vec<&str> {
        ALWAYS
            .into_iter()
            .chain(self.of_likeness.iter().map(|measure| measure.name()))
            .chain(self.of_maps.iter().copied())
            .chain(self.shares.iter().map(|(metric, _)| metric.as_str()))
            .collect()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.job.files().to_vec()
    }

    fn run(&self, seed: u64, _: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let mut result = None;
        let memory = allocation_counter::measure(|| {
            let mut generator = self.job.generator();
            let started = Instant::now();
            result = Some((generator.generate(seed), started.elapsed(), generator.stats()));
        });
        let (made, time, stats) = result.expect("the closure has run");
        let values = [
            f64::from(made.is_ok()),
            time.as_secs_f64() * 1e3,
            memory.bytes_max as f64 / 1e3,
            stats.observations as f64,
            stats.contradictions as f64,
        ];
        ALWAYS.into_iter().zip(values).for_each(|(metric, value)| outcome.measure(metric, value));
        match made {
            Ok(made) => self.measure_level(&made, &mut outcome),
            Err(Error::GaveUp(_) | Error::Unsatisfiable(_)) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(outcome)
    }

    fn exhibit(&self, seed: u64, _: &Outcome) -> Option<Exhibit> {
        let made = self.job.generator().generate(seed).ok()?;
        let picture = if self.of_maps.contains(&"traversability") {
            MapMeter::new(self.job.rules()).picture(&made.level)
        } else {
            self.job.picture(&made)
        };
        Some(Exhibit { picture: picture.ok()?, files: vec![("json", self.job.to_json(&made))] })
    }

    fn legend(&self) -> &str {
        "The first level of each variant."
    }
}
