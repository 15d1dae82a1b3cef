//! The solver's side of a [`Quilt`](crate::Quilt): one solver serves for piece after piece.

use super::Solver;
use crate::{Failure, recoverer::Phase, wave::Wave};

impl Solver {
    /// Becomes `blank`, as `narrow` leaves it. Its solves begin in `first_phase`, and have only one round, or
    /// if it `is_quick`, only that phase.
    pub(crate) fn become_piece(
        &mut self,
        blank: &Self,
        first_phase: Option<Phase>,
        is_quick: bool,
        narrow: impl FnOnce(&mut Wave),
    ) -> Result<(), Failure> {
        if let Some(failure) = &blank.impossible {
            return Err(failure.clone());
        }
        self.recoverer.forget_grounds();
        self.recoverer.first_phase = first_phase;
        self.recoverer.last_round = 0;
        self.recoverer.only_phase = first_phase
            .filter(|_| is_quick)
            .map(|phase| if phase.attempt().haste.is_some() { Phase::Repair } else { phase });
        self.engine
            .narrow_start(&blank.engine, narrow)
            .map_err(|_| Failure::Unsatisfiable { cell: None })
    }

    /// Whether any rework has been begun since the latest solve.
    pub(crate) fn has_reworked(&self) -> bool {
        self.engine.region.is_active()
    }

    /// The phase in which the latest solve ended.
    pub(crate) fn last_phase(&self) -> Phase {
        self.recoverer.last_phase
    }
}
