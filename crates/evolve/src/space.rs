//! The levels that a search may visit, and the genomes that stand for them.
//!
//! Invariant: with an infinite boost, a level used as a genome decodes to itself. Propagation never
//! removes a state that a solution uses, so each of its genes is still allowed when its turn comes.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::Size;
use wavesmith_rules::Tiles;
use wavesmith_solver::{Solver, State};

use crate::{SearchError, error::require};

/// A solver on a grid, and the way that genomes steer it.
#[derive(Clone, Debug)]
pub struct Space {
    solver: Solver,
    size: Size,
    /// A gene is drawn by choosing one of these ranges of states, then a state in it.
    modules: Vec<std::ops::Range<State>>,
    /// The cells that can hold one state only, such as a border ring.
    fixed: Vec<(usize, State)>,
    boost: f64,
}

impl Space {
    /// The levels of `solver`. A gene is any state, and wins wherever the rules allow it.
    pub fn new(mut solver: Solver) -> Result<Self, SearchError> {
        let (size, _) = solver.topology().as_grid().ok_or(SearchError::NotAGrid)?;
        solver.start(0);
        let only_state = |cell: usize| {
            let mut candidates = solver.candidates(cell);
            candidates.next().filter(|_| candidates.next().is_none()).map(|state| (cell, state))
        };
        let fixed = (0..size.area()).filter_map(only_state).collect();
        let modules = (0..solver.rules().states() as State).map(|state| state..state + 1).collect();
        Ok(Self { solver, size, modules, fixed, boost: f64::INFINITY })
    }

    /// Draws a gene's tile first and its orientation second, so that every tile is as likely.
    pub fn tiles(mut self, tiles: &Tiles) -> Result<Self, SearchError> {
        require(tiles.states() == self.solver.rules().states(), "tiles", "those of the ruleset")?;
        self.modules = (0..tiles.count()).map(|tile| tiles.states_of(tile)).collect();
        Ok(self)
    }

    /// Makes a gene multiply its state's weight by `factor`, instead of winning outright.
    pub fn boost(mut self, factor: f64) -> Result<Self, SearchError> {
        require(factor >= 1.0, "boost", "1 or more")?;
        self.boost = factor;
        Ok(self)
    }

    /// The size of its levels and genomes.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The level for `genome`, row by row, or `None` if the solver fails. Cells past the genome's
    /// end have no gene. `seed` settles the cells whose gene the rules forbid.
    pub fn decode(&mut self, genome: &[State], seed: u64) -> Option<&[State]> {
        self.solver.boost(genome.iter().copied().map(Some), self.boost);
        self.solver.solve(seed).ok()
    }

    pub(crate) fn random_gene(&self, rng: &mut Pcg64Mcg) -> State {
        let module = self.modules[rng.random_range(0..self.modules.len())].clone();
        rng.random_range(module)
    }

    pub(crate) fn restore_fixed_cells(&self, genome: &mut [State]) {
        self.fixed.iter().for_each(|&(cell, state)| genome[cell] = state);
    }
}
