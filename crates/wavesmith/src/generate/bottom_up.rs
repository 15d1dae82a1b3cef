//! The order in which a side view is built, so that what stands on a cell is drawn after it.

use wavesmith_solver::constraint::{Constraint, Contradiction, Domains};

#[derive(Clone, Debug, Default)]
pub(super) struct BottomUp {
    /// Every cell from here on is decided.
    end: usize,
}

impl Constraint for BottomUp {
    fn notice(&mut self, _: &Domains, cell: usize) {
        self.end = self.end.max(cell + 1);
    }

    fn enforce(&mut self, _: &mut Domains) -> Result<(), Contradiction> {
        Ok(())
    }

    fn suggest(&mut self, domains: &Domains, _: u64) -> Option<usize> {
        self.end = (0..self.end).rfind(|&cell| domains.decided(cell).is_none())? + 1;
        Some(self.end - 1)
    }
}
