use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Level, Score, Search, Space, batch::Batch};

/// The baseline with no steering: it solves with seed after seed, and keeps the best level.
#[derive(Clone, Debug)]
pub struct RandomSearch {
    space: Space,
    rng: Pcg64Mcg,
    batch: Batch,
}

impl RandomSearch {
    /// A search of `space` whose seeds all follow from `seed`.
    pub fn new(space: Space, seed: u64) -> Self {
        Self { batch: Batch::new(space.size()), space, rng: Pcg64Mcg::seed_from_u64(seed) }
    }
}

impl Search for RandomSearch {
    fn ask(&mut self) -> &[Level] {
        self.batch.clear();
        self.batch.push(self.space.decode(&[], self.rng.random()));
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        self.batch.settle(scores, |_, _, _| {});
    }

    fn best(&self) -> Option<(&Level, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}
