use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::Grid;
use wavesmith_solver::State;

use crate::{Score, Search, SearchError, Space, batch::Batch, error::require};

/// The settings of [`Annealing`]. The default temperatures suit a fitness of about 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnnealingOptions {
    /// How many evaluations it cools over.
    pub evaluations: u64,
    /// The loss of fitness that it accepts one time in e, at the start and at the end.
    pub temperatures: [f64; 2],
}

impl Default for AnnealingOptions {
    fn default() -> Self {
        Self { evaluations: 60_000, temperatures: [0.007, 0.0005] }
    }
}

/// Simulated annealing on a re-encoded genome: one level, changed in one place at a time.
///
/// A genetic algorithm's child differs from its parent in many places at once, and so is rarely
/// better than a parent that is already good.
#[derive(Clone, Debug)]
pub struct Annealing {
    space: Space,
    options: AnnealingOptions,
    rng: Pcg64Mcg,
    current: Vec<State>,
    score: Score,
    genome: Vec<State>,
    batch: Batch,
}

impl Annealing {
    /// A search of `space` in which every random choice follows from `seed`.
    pub fn new(space: Space, options: AnnealingOptions, seed: u64) -> Result<Self, SearchError> {
        let [hot, cold] = options.temperatures;
        require(
            cold > 0.0 && hot >= cold && hot.is_finite(),
            "temperatures",
            "above 0, with the higher one first",
        )?;
        let rng = Pcg64Mcg::seed_from_u64(seed);
        let batch = Batch::new(space.size());
        Ok(Self {
            current: space.origin.clone(),
            space,
            options,
            rng,
            score: Score::WORST,
            genome: Vec::new(),
            batch,
        })
    }

    fn temperature(&self) -> f64 {
        let [hot, cold] = self.options.temperatures;
        let budget = self.options.evaluations.max(1);
        hot * libm::pow(cold / hot, self.batch.evaluations.min(budget) as f64 / budget as f64)
    }
}

impl Search for Annealing {
    fn ask(&mut self) -> &[Grid<State>] {
        self.batch.clear();
        self.batch.push(self.space.neighbour(&self.current, &mut self.genome, &mut self.rng));
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        let tolerance = -self.temperature() * libm::log(1.0 - self.rng.random::<f64>());
        self.batch.settle(scores, |_, level, score| {
            let is_accepted = match (score.fitness(), self.score.fitness()) {
                (Some(new), Some(old)) => new >= old - tolerance,
                _ => !self.score.beats(&score),
            };
            if is_accepted {
                level.cells().clone_into(&mut self.current);
                self.score = score;
            }
        });
    }

    fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}
