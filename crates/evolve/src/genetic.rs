//! Algorithm 1 of Bailly and Levieux. One `ask` and `tell` is one epoch; the random first
//! population counts as the first.

use rand::RngExt;
use wavesmith_grid::Grid;
use wavesmith_solver::State;

use crate::{
    Decoding, GeneticOptions, Score, Search, SearchError, Space,
    batch::Batch,
    breeding::{Breeder, Individual, keep_elites},
};

/// The paper's genetic algorithm: tournaments of two, a straight cut, mutation and elitism.
#[derive(Clone, Debug)]
pub struct Genetic {
    space: Space,
    options: GeneticOptions,
    breeder: Breeder,
    /// Every decode uses this one seed, so a genome always means the same level.
    decode_seed: u64,
    parents: Vec<Individual>,
    children: Vec<Individual>,
    batch: Batch,
}

impl Genetic {
    /// A search of `space` in which every random choice follows from `seed`.
    pub fn new(space: Space, options: GeneticOptions, seed: u64) -> Result<Self, SearchError> {
        let mut breeder = Breeder::new(&options, seed)?;
        let decode_seed = breeder.rng.random();
        let batch = Batch::new(space.size());
        Ok(Self {
            space,
            options,
            breeder,
            decode_seed,
            parents: Vec::new(),
            children: Vec::new(),
            batch,
        })
    }
}

impl Search for Genetic {
    fn ask(&mut self) -> &[Grid<State>] {
        self.children.resize_with(self.options.population, || Individual::blank(self.space.size()));
        self.breeder.breed(&self.space, &self.parents, &mut self.children);
        self.batch.clear();
        for child in &mut self.children {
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
        keep_elites(&mut self.parents, &mut self.children, self.options.elites);
        // The other parents' buffers are reused for the next children.
        std::mem::swap(&mut self.parents, &mut self.children);
    }

    fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}
