//! The solver's side of a [growth](crate::growth): to the caller it is all one solve.

use super::{Solver, Stats, Status};
use crate::{Recovery, Rework, engine::WIDEST_REVISED, growth::Growth};

impl Solver {
    /// Begins the next block, if the level is being grown or has just been laid for that.
    pub(super) fn grow(&mut self, has_failed: bool) {
        if self.growth.is_none() && !self.recoverer.is_on_ground() {
            return self.mend(true);
        }
        let topology = self.engine.topology().clone();
        let mut growth = self
            .growth
            .take()
            .unwrap_or_else(|| Growth::new(&topology, self.first_to_grow(), &self.engine.sketched));
        let mut rework = Rework::new();
        rework.recovery(Recovery::Repair).open_twins(true);
        self.changes.clear();
        // A block can do without foresight, since it is small, and may fail.
        self.engine.wave.widest_revised =
            (self.rules.states() > 5 * WIDEST_REVISED).then_some(WIDEST_REVISED);
        if growth.next_block(
            &mut self.engine,
            &self.solution,
            has_failed,
            self.recoverer.contradictions,
            &mut rework,
        ) {
            self.growth = Some(growth);
            return self.start_part(&rework);
        }
        self.engine.wave.widest_revised = None;
        if self.recoverer.wants_mainland(&self.engine, &self.solution) {
            self.earlier = self.stats();
            self.has_level = false;
            self.status = Status::Running;
            return self.recoverer.start_with_mainland(&mut self.engine);
        }
        self.status = Status::Solved;
        self.mend(true);
    }

    /// Drops any growth or mending that is under way, with its level.
    pub(super) fn stop_growing(&mut self) {
        self.has_level &= self.growth.take().is_none() & self.mending.take().is_none();
        self.earlier = Stats::default();
        self.engine.stop_hurrying();
    }

    /// The middle of a grid, where an island has most room; and elsewhere any cell.
    fn first_to_grow(&mut self) -> usize {
        match self.engine.topology().as_grid() {
            Some((size, _)) => size.height / 2 * size.width + size.width / 2,
            None => (self.engine.drawer.random() % self.solution.len() as u64) as usize,
        }
    }
}
