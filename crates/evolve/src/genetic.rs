//! Algorithm 1 of Bailly and Levieux. One `ask` and `tell` is one epoch; the random first
//! population counts as the first.

use rand::{RngExt, SeedableRng, distr::Bernoulli};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::Size;
use wavesmith_solver::State;

use crate::{Level, Score, Search, SearchError, Space, batch::Batch, error::require};

const MAX_POPULATION: usize = 100_000;

/// How a genome becomes a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoding {
    /// By the solver; the level then replaces its genome. This is Genetic-WFC.
    #[default]
    Reencoded,
    /// By the solver; the genome stays as it was bred.
    Solved,
    /// Gene for cell, with no regard to the rules. Only cells with one possible state keep that.
    Direct,
}

/// The settings of [`Genetic`]. The defaults are the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneticOptions {
    /// The children bred in each epoch: the paper's `Pop_min`.
    pub population: usize,
    /// The best parents that survive beside them: its `Pop_max - Pop_min`.
    pub elites: usize,
    /// The chance that each gene is drawn anew.
    pub mutation: f64,
    /// The chance that a child has two parents.
    pub crossover: f64,
    /// How a genome becomes a level.
    pub decoding: Decoding,
}

impl Default for GeneticOptions {
    fn default() -> Self {
        Self {
            population: 50,
            elites: 10,
            mutation: 0.04,
            crossover: 0.75,
            decoding: Decoding::Reencoded,
        }
    }
}

#[derive(Clone, Debug)]
struct Individual {
    genome: Vec<State>,
    score: Score,
}

/// The paper's genetic algorithm: tournaments of two, a straight cut, mutation and elitism.
#[derive(Clone, Debug)]
pub struct Genetic {
    space: Space,
    options: GeneticOptions,
    mutates: Bernoulli,
    crosses: Bernoulli,
    rng: Pcg64Mcg,
    /// Every decode uses this one seed, so a genome always means the same level.
    decode_seed: u64,
    parents: Vec<Individual>,
    children: Vec<Individual>,
    batch: Batch,
}

impl Genetic {
    /// A search of `space` in which every random choice follows from `seed`.
    pub fn new(space: Space, options: GeneticOptions, seed: u64) -> Result<Self, SearchError> {
        require(
            (2..=MAX_POPULATION).contains(&options.population),
            "population",
            "from 2 to 100000",
        )?;
        require(options.elites <= options.population, "elites", "no more than the population")?;
        let chance = |option: &'static str, chance: f64| {
            Bernoulli::new(chance)
                .map_err(|_| SearchError::BadOption { option, expected: "from 0 to 1" })
        };
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        Ok(Self {
            mutates: chance("mutation", options.mutation)?,
            crosses: chance("crossover", options.crossover)?,
            decode_seed: rng.random(),
            rng,
            parents: Vec::new(),
            children: Vec::new(),
            batch: Batch::new(space.size()),
            space,
            options,
        })
    }

    fn tournament(&mut self) -> usize {
        let [a, b] = [(); 2].map(|()| self.rng.random_range(0..self.parents.len()));
        if self.parents[b].score.beats(&self.parents[a].score) { b } else { a }
    }

    fn breed(&mut self, child: usize, parent: usize, mate: usize) {
        let genome = &mut self.children[child].genome;
        genome.copy_from_slice(&self.parents[parent].genome);
        if self.rng.sample(self.crosses) {
            cross(genome, &self.parents[mate].genome, self.space.size(), &mut self.rng);
        }
        for gene in genome {
            if self.rng.sample(self.mutates) {
                *gene = self.space.random_gene(&mut self.rng);
            }
        }
    }
}

/// Replaces all of `genome` to the right of a random column, or below a random row, with `mate`.
fn cross(genome: &mut [State], mate: &[State], size: Size, rng: &mut Pcg64Mcg) {
    let (stretch, cut) = match rng.random() {
        true => (size.width, rng.random_range(1..size.width.max(2))),
        false => (size.area(), size.width * rng.random_range(1..size.height.max(2))),
    };
    for (ours, theirs) in genome.chunks_mut(stretch).zip(mate.chunks(stretch)) {
        ours[cut..].copy_from_slice(&theirs[cut..]);
    }
}

impl Search for Genetic {
    fn ask(&mut self) -> &[Level] {
        let (population, area) = (self.options.population, self.space.size().area());
        self.children
            .resize_with(population, || Individual { genome: vec![0; area], score: Score::WORST });
        if self.parents.is_empty() {
            for child in &mut self.children {
                child.genome.fill_with(|| self.space.random_gene(&mut self.rng));
            }
        } else {
            for first in (0..population).step_by(2) {
                let (a, b) = (self.tournament(), self.tournament());
                self.breed(first, a, b);
                if first + 1 < population {
                    self.breed(first + 1, b, a);
                }
            }
        }
        self.batch.clear();
        for child in &mut self.children {
            child.score = Score::WORST;
            self.batch.push(if self.options.decoding == Decoding::Direct {
                self.space.restore_fixed_cells(&mut child.genome);
                Some(&child.genome)
            } else {
                self.space.decode(&child.genome, self.decode_seed)
            });
        }
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        self.batch.settle(scores, |child, level, score| {
            self.children[child].score = score;
            if self.options.decoding == Decoding::Reencoded {
                self.children[child].genome.copy_from_slice(level.cells());
            }
        });
        self.parents.sort_by(|a, b| b.score.rank(&a.score));
        let elites = self.options.elites.min(self.parents.len());
        self.children.extend(self.parents.drain(..elites));
        // The other parents' buffers are reused for the next children.
        std::mem::swap(&mut self.parents, &mut self.children);
    }

    fn best(&self) -> Option<(&Level, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn crossover_makes_every_straight_cut_and_no_other() {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        let child = |_| {
            let mut genome = [0; 6];
            cross(&mut genome, &[1; 6], Size::new(3, 2), &mut rng);
            genome
        };
        let expected = [[0, 1, 1, 0, 1, 1], [0, 0, 1, 0, 0, 1], [0, 0, 0, 1, 1, 1]];
        assert_eq!((0..100).map(child).collect::<BTreeSet<_>>(), BTreeSet::from(expected));
    }
}
