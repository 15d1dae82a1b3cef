use std::path::PathBuf;

use anyhow::Result;
use wavesmith::{MapMeter, PatternJob};
use wavesmith_draw::side_by_side;
use wavesmith_grid::Grid;

use super::{Exhibit, Job, Outcome};

const ALWAYS: [&str; 5] = ["fitness", "mean fitness", "similarity", "flawless", "kl"];

/// Evolves one sample a run.
pub(super) struct Patterns {
    pub(super) job: PatternJob,
    /// Metrics of the best sample's maps, and `traversable`.
    pub(super) measures: Vec<String>,
}

impl Job for Patterns {
    fn metrics(&self) -> Vec<&str> {
        let is_known = |name: &&str| {
            *name == "traversable" || (MapMeter::METRICS.contains(name) && *name != "kl")
        };
        ALWAYS
            .into_iter()
            .chain(self.measures.iter().map(String::as_str).filter(is_known))
            .collect()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.job.rules().files().to_vec()
    }

    fn run(&self, seed: u64, _: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let found = self.job.run(seed);
        let meter = MapMeter::new(self.job.rules());
        let mut outcome = Outcome::default();
        let best = &found.population[0];
        let mean = found.population.iter().map(|gene| gene.fitness).sum::<f64>()
            / found.population.len() as f64;
        let values = [
            best.fitness,
            mean,
            best.similarity,
            f64::from(best.is_flawless && best.fitness > 0.0),
            best.divergence,
        ];
        ALWAYS.into_iter().zip(values).for_each(|(metric, value)| outcome.measure(metric, value));
        for metric in self.metrics().into_iter().skip(ALWAYS.len()) {
            let of_maps = if metric == "traversable" { "traversability" } else { metric };
            let values: Vec<f64> =
                found.maps.iter().flatten().filter_map(|map| meter.measure(of_maps, map)).collect();
            // A seed on which the solver fails is not traversable; for the other metrics it has no say.
            let maps = if of_maps == "traversability" { found.maps.len() } else { values.len() };
            let mean = values.iter().sum::<f64>() / maps as f64;
            if maps > 0 {
                outcome.measure(
                    metric,
                    if metric == "traversable" { f64::from(mean == 1.0) } else { mean },
                );
            }
            outcome.points.insert(metric.to_owned(), values);
        }
        outcome.keep(&best.sample);
        outcome.level_seed = Some(best.seeds[0]);
        Ok(outcome)
    }

    fn exhibit(&self, seed: u64, outcome: &Outcome) -> Option<Exhibit> {
        let palette = self.job.rules().palette();
        let sample: Grid<u32> = outcome.kept(palette)?;
        let map = self.job.search().rules(&sample).mapper()(outcome.level_seed?)?;
        let picture = side_by_side(
            &palette.draw(&sample),
            &MapMeter::new(self.job.rules()).picture(&map).ok()?,
        );
        Some(Exhibit {
            picture,
            files: vec![("json", palette.level_file(&sample, seed).to_json())],
        })
    }

    fn legend(&self) -> &str {
        "The fittest sample, and a map made from it. Blue paths join houses; a house ringed in red reaches no other."
    }
}
