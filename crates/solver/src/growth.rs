//! Merrell's model synthesis, for rules that defeat a solve from the empty level.
//!
//! It starts from a plain level that is valid, and reworks it a block at a time. A block that cannot be
//! filled is left as it was, so this cannot fail; and no propagation goes further than a block, so each
//! choice is cheap. The blocks overlap and spread from one place, so that what one begins the next can go on with.

use wavesmith_tuning::Heuristic;

use crate::{Rework, State, Topology, engine::Engine};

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
    in_block: Vec<bool>,
    /// The one under way, from its middle outwards.
    block: Vec<u32>,
    size: usize,
    /// The contradictions that a block may have. Under constraints, one often works at once or never.
    patience: u64,
    is_kept: Vec<bool>,
    /// The state that fills the block under way, if one does, with the starting domain of its middle.
    filling: Option<(State, Vec<u64>)>,
    /// The fillings of blocks that constraints left no choice, as in the sea round the only island. Others like them are skipped.
    barren: Vec<(State, Vec<u64>)>,
}

impl Growth {
    /// The `kept` cells stay as they are. They are a constraint's route, which if it were drawn freely would
    /// wind through every cell.
    pub(crate) fn new(topology: &Topology, first: usize, kept: &[u32]) -> Self {
        let cells = topology.cells();
        let mut is_listed = vec![false; cells];
        let mut order = Vec::with_capacity(cells);
        for start in std::iter::once(first).chain(0..cells) {
            spread(topology, start, usize::MAX, &mut is_listed, &mut order);
        }
        is_listed.fill(false);
        let mut is_kept = is_listed.clone();
        kept.iter().for_each(|&cell| is_kept[cell as usize] = true);
        Self {
            order,
            next: 0,
            is_done: is_listed.clone(),
            in_block: is_listed,
            block: Vec::new(),
            size: BLOCK,
            patience: MOST_PATIENCE,
            is_kept,
            filling: None,
            barren: Vec::new(),
        }
    }

    /// The share of the cells that is done.
    pub(crate) fn progress(&self) -> f64 {
        self.next as f64 / self.order.len() as f64
    }

    /// Takes note of how the last block went, and makes `rework` the next one. Returns whether there is one.
    /// It has no cells if it is skipped.
    pub(crate) fn next_block(
        &mut self,
        engine: &mut Engine,
        level: &[State],
        has_failed: bool,
        contradictions: u64,
        rework: &mut Rework,
    ) -> bool {
        let had_no_choice = !has_failed && engine.observations == 0 && self.size == BLOCK;
        self.barren.extend(self.filling.take().filter(|_| had_no_choice));
        self.patience = match has_failed {
            true if !engine.constraints.is_empty() => self.patience * 3 / 4,
            _ => self.patience.max(4 * contradictions),
        }
        .clamp(LEAST_PATIENCE, MOST_PATIENCE);
        if has_failed && self.size / 4 >= LEAST_BLOCK {
            self.size /= 4;
        } else {
            let inner = self.block.len().min(self.size / OVERLAP);
            self.block[..inner].iter().for_each(|&cell| self.is_done[cell as usize] = true);
            self.size = (self.size * 2).min(BLOCK);
        }
        while self.order.get(self.next).is_some_and(|&cell| self.is_done[cell as usize]) {
            self.next += 1;
        }
        let Some(&middle) = self.order.get(self.next) else { return false };
        self.block.drain(..).for_each(|cell| self.in_block[cell as usize] = false);
        spread(engine.topology(), middle as usize, self.size, &mut self.in_block, &mut self.block);
        rework.clear();
        let state = level[middle as usize];
        let is_plain = |&cell: &u32| level[cell as usize] == state && !self.is_kept[cell as usize];
        if !engine.constraints.is_empty() && self.block.iter().all(is_plain) {
            let filling = (state, engine.starting_domain(middle as usize).to_vec());
            if self.barren.contains(&filling) && engine.tuning.uses(Heuristic::SkipBarren) {
                engine.wave.work += self.block.len() as u64;
                return true;
            }
            self.filling = Some(filling);
        }
        rework
            .open(self.block.iter().map(|&cell| cell as usize).filter(|&cell| !self.is_kept[cell]));
        rework
            .budget(self.patience.min((self.size / CELLS_A_CONTRADICTION) as u64 + LEAST_PATIENCE));
        true
    }
}

/// Adds to `list` the cells nearest to `start` that are not listed yet, until it has `most`.
fn spread(
    topology: &Topology,
    start: usize,
    most: usize,
    is_listed: &mut [bool],
    list: &mut Vec<u32>,
) {
    if !std::mem::replace(&mut is_listed[start], true) {
        list.push(start as u32);
        topology.spread(list, list.len() - 1, is_listed, most);
    }
}
