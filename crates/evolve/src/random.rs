use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::Grid;
use wavesmith_solver::State;

use crate::{Score, Search, Space, batch::Batch};

/// The baseline with no steering: it solves with seed after seed, and keeps the best level.
#[derive(Clone, Debug)]
pub struct RandomSearch {
    space: Space,
    rng: Pcg64Mcg,
    population: usize,
    budget: u64,
    batch: Batch,
}

impl RandomSearch {
    /// A search of `space` that makes `population` levels at a time, at least one. Their seeds
    /// all follow from `seed`.
    pub fn new(space: Space, population: usize, seed: u64) -> Self {
        Self {
            batch: Batch::new(space.size()),
            space,
            population: population.max(1),
            budget: u64::MAX,
            rng: Pcg64Mcg::seed_from_u64(seed),
        }
    }

    /// Cuts short the population that would take it past so many `evaluations`. Each is a whole solve.
    #[must_use]
    pub fn ending_at(self, evaluations: u64) -> Self {
        Self { budget: evaluations, ..self }
    }
}

impl Search for RandomSearch {
    fn ask(&mut self) -> &[Grid<State>] {
        self.batch.clear();
        let left = self.budget.checked_sub(self.evaluations()).filter(|&left| left > 0);
        for _ in 0..left.unwrap_or(u64::MAX).min(self.population as u64) {
            self.batch.push(self.space.decode(&[], self.rng.random()));
        }
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        self.batch.settle(scores, |_, _, _| {});
    }

    fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}
