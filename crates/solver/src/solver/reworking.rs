//! The solver's side of reworking: the finished level, and how to get back to it.

use super::{Solver, Status};
use crate::{Failure, Rework, State, bits};

impl Solver {
    /// The finished level, if there is one. While it is being reworked, this is the old one.
    pub fn level(&self) -> Option<&[State]> {
        (self.has_level && self.stage.is_none()).then_some(&self.solution)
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

    /// Takes `level` as its finished one, to go on from, and fails unless that obeys every rule and constraint. If it
    /// had a level, this is a rework of the cells that differ, and costs no more.
    ///
    /// # Panics
    /// If `level` does not have one state for each cell.
    pub fn load(&mut self, level: &[State]) -> Result<(), Failure> {
        assert_eq!(level.len(), self.solution.len(), "a level has one state for each cell");
        if let Some(old) = self.level() {
            let mut rework = Rework::new();
            let differing = (0..level.len()).filter(|&cell| old[cell] != level[cell]);
            differing.for_each(|cell| _ = rework.pin(cell, [level[cell]]));
            return self.rework(rework.far_sighted(true).budget(0), 0).map(drop);
        }
        self.start(0);
        let loaded = self.impossible.clone().map_or_else(
            || {
                self.engine
                    .decide_all(level)
                    .map_err(|found| Failure::Unsatisfiable { cell: found.cell })
            },
            Err,
        );
        self.solution.copy_from_slice(level);
        self.has_level = loaded.is_ok();
        self.status = loaded.clone().map_or_else(Status::Failed, |()| Status::Solved);
        loaded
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
        self.drop_stage();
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
        if let Some(stage) = self.stage.take() {
            return self.end_try(stage, false);
        }
        self.undo();
        self.status = Status::Failed(failure);
    }
}
