//! Lets one solver serve for many problems on the same cells, such as the blocks of a large level.

use wavesmith_tuning::Heuristic;

use super::{Solver, Status};
use crate::{
    Failure,
    constraint::{Constraint, Domains},
    recoverer::Phase,
};

impl Solver {
    /// Takes the setup of `wider` in place of its own, as `narrow` leaves that and under these `constraints`. It
    /// must be a clone of `wider`, which must have no constraints. This is much quicker than to build another.
    pub fn narrow(
        &mut self,
        wider: &Self,
        constraints: Vec<Box<dyn Constraint>>,
        narrow: impl FnOnce(&mut Domains),
    ) -> Result<(), Failure> {
        self.drop_stage();
        self.has_level = false;
        self.status = Status::NotStarted;
        self.recoverer.forget_grounds();
        self.recoverer.leave_region(&mut self.engine);
        self.impossible = wider.impossible.clone().or_else(|| {
            let found = self.engine.narrow_start(&wider.engine, constraints, narrow).err()?;
            Some(Failure::Unsatisfiable { cell: found.cell })
        });
        self.impossible.clone().map_or(Ok(()), Err)
    }

    /// Gives its `auto` recovery only one round of attempts. That begins with the `first`, if the ones before are known to be of no
    /// use, and if it `is_quick` it ends with that too.
    pub fn limit_attempts(&mut self, first: Option<Heuristic>, is_quick: bool) {
        let first = first.and_then(Phase::named);
        // Bounded propagation gives way to a repair as soon as it meets trouble.
        let last =
            |phase: Phase| if phase.attempt().bound.is_some() { Phase::Repair } else { phase };
        self.recoverer.first_phase = first;
        self.recoverer.last_round = 0;
        self.recoverer.only_phase = first.filter(|_| is_quick).map(last);
    }

    /// The attempt in which the latest solve ended.
    pub fn last_attempt(&self) -> Heuristic {
        self.recoverer.last_phase.attempt().heuristic
    }
}
