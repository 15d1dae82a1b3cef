//! The solver's side of [mending](crate::mending): to the caller it is all one solve.

use super::{Solver, Status};
use crate::{Rework, mending::Mending};

impl Solver {
    /// Lets reworks of the finished level break its [`Routes`](crate::constraint::Routes), until
    /// [`Solver::start_mending`]. Large changes are much easier so. It returns whether there are any.
    pub fn suspend_routes(&mut self) -> bool {
        self.engine.is_lenient = self.engine.has_routes();
        self.engine.is_lenient
    }

    /// Begins to put the routes of the finished level right again, for [`Solver::step`] to carry out. If they
    /// cannot be, that ends in another level.
    pub fn start_mending(&mut self, seed: u64) {
        if self.level().is_some() {
            self.engine.drawer.seed(seed);
            self.changes.clear();
            self.mend(true);
        }
    }

    /// Judges the last try unless it `has_failed`, and begins the next, if routes have been let pass.
    pub(super) fn mend(&mut self, has_failed: bool) {
        if !self.engine.is_lenient {
            return;
        }
        let mut mending = self.mending.take().unwrap_or_else(|| Mending::new(&mut self.engine));
        if !has_failed && !mending.accepts(&mut self.engine) {
            self.take_back();
        }
        self.changes.clear();
        let mut rework = Rework::new();
        if mending.next_try(&mut self.engine, &self.solution, &mut rework) {
            self.mending = Some(mending);
            // So that a budget ends it.
            self.earlier.contradictions += 1;
            return self.start_part(&rework);
        }
        if mending.is_done() {
            mending.finish(&mut self.engine);
            self.status = Status::Solved;
            return;
        }
        self.has_level = false;
        self.status = Status::Running;
        self.earlier = self.stats();
        if let Err(failure) =
            self.recoverer.start_over(&mut self.engine, self.earlier.contradictions)
        {
            self.status = Status::Failed(failure);
        }
    }
}
