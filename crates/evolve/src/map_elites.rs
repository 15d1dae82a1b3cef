use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::State;

use crate::{Gallery, Score, Search, SearchError, Space, batch::Batch, error::require};

const BATCH: usize = 50;
const MAX_BINS: usize = 10_000;

/// Mouret and Clune's MAP-Elites: it keeps the best level for each combination of two features,
/// which come with each [`Score`].
#[derive(Clone, Debug)]
pub struct MapElites {
    space: Space,
    ranges: [RangeInclusive<f64>; 2],
    rng: Pcg64Mcg,
    archive: Gallery,
    filled: Vec<Pos>,
    /// The most nearly valid level, to build on until there is a valid one.
    fallback: (Vec<State>, Score),
    genome: Vec<State>,
    batch: Batch,
}

impl MapElites {
    /// The first feature's range is cut into the columns of `bins`, and the second's into its rows.
    /// A value outside a range counts as at its end.
    pub fn new(
        space: Space,
        bins: Size,
        ranges: [RangeInclusive<f64>; 2],
        seed: u64,
    ) -> Result<Self, SearchError> {
        require((1..=MAX_BINS).contains(&bins.area()), "bins", "from 1 to 10000 in all")?;
        require(
            ranges.iter().all(|range| range.start() < range.end()),
            "ranges",
            "from a lower number to a higher one",
        )?;
        Ok(Self {
            batch: Batch::new(space.size()),
            fallback: (space.origin.clone(), Score::WORST),
            space,
            ranges,
            rng: Pcg64Mcg::seed_from_u64(seed),
            archive: Grid::filled(bins, None),
            filled: Vec::new(),
            genome: Vec::new(),
        })
    }
}

impl Search for MapElites {
    fn ask(&mut self) -> &[Grid<State>] {
        self.batch.clear();
        for _ in 0..BATCH {
            let bin = self.filled.get(self.rng.random_range(0..self.filled.len().max(1)));
            let parent = bin.and_then(|&bin| self.archive[bin].as_ref());
            let parent = parent.map_or(&self.fallback.0[..], |(level, _)| level.cells());
            self.batch.push(self.space.neighbour(parent, &mut self.genome, &mut self.rng));
        }
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        let bins = self.archive.size();
        self.batch.settle(scores, |_, level, score| {
            if score.fitness().is_none() {
                if self.filled.is_empty() && !self.fallback.1.beats(&score) {
                    self.fallback = (level.cells().to_vec(), score);
                }
                return;
            }
            let along = |axis: usize, bins: usize| {
                let (low, high) = self.ranges[axis].clone().into_inner();
                (((score.features()[axis] - low) / (high - low) * bins as f64) as usize)
                    .min(bins - 1)
            };
            let bin = Pos::new(along(0, bins.width), along(1, bins.height));
            self.filled.extend(self.archive[bin].is_none().then_some(bin));
            // An equal replaces its elite too, so that a bin can drift across a plateau.
            if self.archive[bin].as_ref().is_none_or(|(_, elite)| !elite.beats(&score)) {
                self.archive[bin] = Some((level.clone(), score));
            }
        });
    }

    fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }

    fn gallery(&self) -> Option<&Gallery> {
        Some(&self.archive)
    }
}
