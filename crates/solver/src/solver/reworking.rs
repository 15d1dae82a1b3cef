//! The solver's side of reworking: the finished level, and how to get back to it.

use super::{Solver, Status};
use crate::{Failure, Rework, State, bits};

impl Solver {
    /// The finished level, if there is one. While it is being reworked, this is the old one.
    pub fn level(&self) -> Option<&[State]> {
        (self.has_level && self.growth.is_none() && self.mending.is_none())
            .then_some(&self.solution)
    }

    /// Whether the setup leaves `cell` only one state, so that no rework can change it.
    ///
    /// # Panics
    /// If there is no such cell.
    pub fn is_fixed(&self, cell: usize) -> bool {
        assert!(cell < self.solution.len(), "there is no cell {cell}");
        bits::count(self.engine.starting_domain(cell)) == 1
    }

    /// Whether any constraint watches its choices. One that only limits cells from the start does not.
    pub fn has_constraints(&self) -> bool {
        !self.engine.constraints.is_empty()
    }

    /// Solves a region of the finished level again, under every rule and constraint.
    ///
    /// The cost follows the region, and not the level. If it fails, the level is as it was;
    /// *unsatisfiable* then means that the region cannot be filled with these pins. If there is no
    /// finished level yet, the region also has every cell that the setup leaves undecided.
    ///
    /// # Panics
    /// If the region has a cell that the level does not.
    pub fn rework(&mut self, rework: &Rework, seed: u64) -> Result<&[State], Failure> {
        self.start_rework(rework, seed);
        while self.step(u64::MAX)?.is_none() {}
        Ok(&self.solution)
    }

    /// Begins a rework for [`Solver::step`] to carry out. One that is still under way is undone.
    ///
    /// # Panics
    /// As [`Solver::rework`] does.
    pub fn start_rework(&mut self, rework: &Rework, seed: u64) {
        let cells = self.solution.len();
        if let Some(cell) = rework.cells.iter().find(|&&cell| cell as usize >= cells) {
            panic!("there is no cell {cell}");
        }
        self.changes.clear();
        self.stop_growing();
        if matches!(self.status, Status::Running) {
            self.undo();
        }
        self.engine.drawer.seed(seed);
        self.status = Status::Running;
        let started = match &self.impossible {
            Some(failure) => Err(failure.clone()),
            None => self.recoverer.start_rework(&mut self.engine, rework, self.has_level),
        };
        if let Err(failure) = started {
            self.fail(failure);
        }
    }

    /// The cells that the latest rework changed, in rising order, each with the state that it had.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (usize, State)> + '_ {
        self.changes.iter().map(|&(cell, state)| (cell as usize, state))
    }

    /// Takes back the latest rework, finished or not. To keep a rework, just go on to the next.
    ///
    /// It does nothing if there was no finished level before.
    pub fn undo(&mut self) {
        if self.level().is_some() && self.engine.region.is_active() {
            self.take_back();
            self.status = Status::Solved;
        }
    }

    pub(super) fn take_back(&mut self) {
        self.changes.drain(..).for_each(|(cell, state)| self.solution[cell as usize] = state);
        self.engine.restore_region(&self.solution);
    }

    pub(super) fn write_changes(&mut self) {
        for cell in self.engine.region.listed() {
            let now = bits::only(self.engine.wave.domain(cell));
            let before = std::mem::replace(&mut self.solution[cell], now);
            if before != now {
                self.changes.push((cell as u32, before));
            }
        }
    }

    pub(super) fn fail(&mut self, failure: Failure) {
        if self.growth.is_some() || self.mending.is_some() {
            self.take_back();
            return if self.growth.is_some() { self.grow(true) } else { self.mend(true) };
        }
        self.undo();
        self.status = Status::Failed(failure);
    }
}
