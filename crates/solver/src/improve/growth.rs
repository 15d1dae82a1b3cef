//! Merrell's model synthesis, for rules that defeat a solve from the empty level.
//!
//! It starts from a plain level that is valid, and reworks it a block at a time. A block that cannot be
//! filled is left as it was, so this cannot fail; and no propagation goes further than a block, so each
//! choice is cheap. The blocks overlap and spread from one place, so that what one begins the next can go on with.

use wavesmith_tuning::Heuristic;

use super::{Improve, Judge};
use crate::{Rework, Solver, State, engine::WIDEST_REVISED};

/// A block has about this many cells.
const BLOCK: usize = 600;
/// After a failure the block has a quarter of the cells, down to this.
const LEAST_BLOCK: usize = 30;
/// The cells that count as done are the innermost of this many parts of a block.
const OVERLAP: usize = 3;
const CELLS_A_CONTRADICTION: usize = 16;
const LEAST_PATIENCE: u64 = 3;
const MOST_PATIENCE: u64 = (BLOCK / CELLS_A_CONTRADICTION) as u64 + LEAST_PATIENCE;

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    /// All cells, by their distance from where it began.
    order: Vec<u32>,
    /// The cells before this place in the order are done.
    next: usize,
    is_done: Vec<bool>,
    /// The one under way, from its middle outwards, and whether it has been filled.
    block: Vec<usize>,
    is_filled: bool,
    size: usize,
    /// The contradictions that a block may have. Under constraints, one often works at once or never.
    patience: u64,
    /// A constraint's route stays as it is. If it were drawn freely, it would wind through every cell.
    is_kept: Vec<bool>,
    /// The state that fills the block under way, if one does, with the starting domain of its middle.
    filling: Option<(State, Vec<u64>)>,
    /// The fillings of blocks that constraints left no choice, as in the sea round the only island.
    barren: Vec<(State, Vec<u64>)>,
}

impl Growth {
    pub(crate) fn new(solver: &Solver, first: usize) -> Self {
        let cells = solver.topology().cells();
        let mut is_kept = vec![false; cells];
        solver.engine.sketched.iter().for_each(|&cell| is_kept[cell as usize] = true);
        Self {
            order: solver.topology().nearest_first(|cell| cell == first),
            next: 0,
            is_done: vec![false; cells],
            block: Vec::new(),
            is_filled: true,
            size: BLOCK,
            patience: MOST_PATIENCE,
            is_kept,
            filling: None,
            barren: Vec::new(),
        }
    }

    /// Takes note of how the last block went.
    fn pass_block(&mut self, solver: &Solver) {
        self.patience = match self.is_filled {
            false if solver.has_constraints() => self.patience * 3 / 4,
            _ => self.patience.max(4 * solver.recoverer.contradictions),
        }
        .clamp(LEAST_PATIENCE, MOST_PATIENCE);
        if !self.is_filled && self.size / 4 >= LEAST_BLOCK {
            self.size /= 4;
        } else {
            self.block.iter().take(self.size / OVERLAP).for_each(|&cell| self.is_done[cell] = true);
            self.size = (self.size * 2).min(BLOCK);
        }
        while self.order.get(self.next).is_some_and(|&cell| self.is_done[cell as usize]) {
            self.next += 1;
        }
    }
}

impl Judge for Growth {
    fn accepts(&mut self, solver: &Solver) -> bool {
        let had_no_choice = solver.engine.observations == 0 && self.size == BLOCK;
        self.barren.extend(self.filling.take().filter(|_| had_no_choice));
        self.is_filled = true;
        true
    }
}

impl Improve for Growth {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        self.pass_block(solver);
        let Some(&middle) = self.order.get(self.next) else { return false };
        self.block = solver.topology().around(middle as usize, self.size);
        self.is_filled = false;
        let (level, middle) = (solver.level().unwrap_or_default(), middle as usize);
        let is_plain = solver.has_constraints()
            && self.block.iter().all(|&cell| level[cell] == level[middle] && !self.is_kept[cell]);
        self.filling =
            is_plain.then(|| (level[middle], solver.engine.starting_domain(middle).to_vec()));
        if self
            .filling
            .take_if(|filling| {
                self.barren.contains(filling) && solver.tuning().uses(Heuristic::SkipBarren)
            })
            .is_some()
        {
            // A try of no cells leaves the caller its chance to stop.
            return true;
        }
        rework.open(self.block.iter().copied().filter(|&cell| !self.is_kept[cell]));
        rework
            .budget(self.patience.min((self.size / CELLS_A_CONTRADICTION) as u64 + LEAST_PATIENCE));
        // A block can do without foresight, since it is small, and may fail.
        rework.widest_revised =
            (solver.rules().states() > 5 * WIDEST_REVISED).then_some(WIDEST_REVISED);
        true
    }

    fn progress(&self) -> f64 {
        self.next as f64 / self.order.len() as f64
    }
}
