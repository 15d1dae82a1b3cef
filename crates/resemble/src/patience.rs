//! When a try at realising a draft is dropped. Its *repair* is how often the solver has reopened each cell.

use wavesmith_solver::Solver;

/// A try is looked at whenever its repair has grown by so much.
const REPAIR_A_LOOK: f32 = 0.25;
/// It may lag by this share of its cells, since trouble at the start says little of the rest.
const GRACE: f32 = 0.15;

pub(crate) struct Patience {
    /// These three count reopened cells.
    limit: f32,
    between_looks: f32,
    next_look: f32,
    /// The share of its cells that were decided at the latest look.
    pub(crate) progress: f32,
}

impl Patience {
    /// For a try that may come to this `repair` on so many `cells`.
    pub(crate) fn new(cells: usize, repair: f32) -> Self {
        let between_looks = REPAIR_A_LOOK * cells as f32;
        Self {
            limit: repair * cells as f32,
            between_looks,
            next_look: between_looks,
            progress: 0.0,
        }
    }

    /// Whether the rework of the `open` cells would end in time at its pace so far.
    pub(crate) fn lasts(&mut self, solver: &Solver, open: &[u32]) -> bool {
        let reopened = solver.stats().reopened as f32;
        if reopened < self.next_look {
            return true;
        }
        self.next_look = reopened + self.between_looks;
        let is_decided = |&&cell: &&u32| solver.candidates(cell as usize).nth(1).is_none();
        self.progress = open.iter().filter(is_decided).count() as f32 / open.len() as f32;
        reopened < (self.progress + GRACE).min(1.0) * self.limit
    }
}
