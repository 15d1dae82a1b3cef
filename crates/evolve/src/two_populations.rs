use wavesmith_grid::Grid;
use wavesmith_solver::State;

use crate::{
    GeneticOptions, Score, Search, SearchError, Space,
    batch::Batch,
    breeding::{Breeder, Individual, keep_elites},
};

/// Kimbrough et al.'s FI-2Pop: no repair by the solver, but two populations. Feasible levels are bred
/// for fitness, and infeasible ones for breaking fewer rules.
///
/// Some of the levels that it asks about break rules. Its best never does.
#[derive(Clone, Debug)]
pub struct TwoPopulations {
    space: Space,
    options: GeneticOptions,
    breeder: Breeder,
    /// The infeasible, then the feasible.
    populations: [Vec<Individual>; 2],
    children: Vec<Individual>,
    batch: Batch,
}

impl TwoPopulations {
    /// A search of `space` in which every random choice follows from `seed`. The options' decoding
    /// plays no part. Most mutations break a rule, so their rate should be low.
    pub fn new(space: Space, options: GeneticOptions, seed: u64) -> Result<Self, SearchError> {
        let breeder = Breeder::new(&options, seed)?;
        let batch = Batch::new(space.size());
        Ok(Self {
            space,
            options,
            breeder,
            populations: Default::default(),
            children: Vec::new(),
            batch,
        })
    }
}

impl Search for TwoPopulations {
    fn ask(&mut self) -> &[Grid<State>] {
        let population = self.options.population;
        let [infeasible, feasible] = &self.populations;
        self.children.resize_with(population, || Individual::blank(self.space.size()));
        let split = match (infeasible.is_empty(), feasible.is_empty()) {
            (_, true) => population,
            (true, false) => 0,
            (false, false) => population / 2,
        };
        self.breeder.breed(&self.space, infeasible, &mut self.children[..split]);
        self.breeder.breed(&self.space, feasible, &mut self.children[split..]);
        self.batch.clear();
        for child in &mut self.children {
            self.space.restore_fixed_cells(&mut child.genome);
            self.batch.push(Some(&child.genome));
        }
        self.batch.levels()
    }

    fn tell(&mut self, scores: &[Score]) {
        assert_eq!(
            scores.len(),
            self.children.len(),
            "tell needs one score for each level asked for"
        );
        for (child, score) in self.children.iter_mut().zip(scores) {
            child.score = score.with_more_violations(self.space.violations(&child.genome));
        }
        self.batch.settle(
            &self.children.iter().map(|child| child.score).collect::<Vec<Score>>(),
            |_, _, _| {},
        );
        let sorted = self.children.drain(..).partition(|child| child.score.fitness().is_none());
        for (parents, mut children) in
            self.populations.iter_mut().zip(<[Vec<Individual>; 2]>::from(sorted))
        {
            keep_elites(parents, &mut children, self.options.elites.max(1));
            *parents = children;
        }
    }

    fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.batch.best()
    }

    fn evaluations(&self) -> u64 {
        self.batch.evaluations
    }
}
