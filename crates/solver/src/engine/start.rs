//! The wave before any choice. It is propagated once and shared by every solve.

use std::sync::Arc;

use super::{Engine, changes::Unnoticed, domains};
use crate::{
    State,
    constraint::{Constraint, Contradiction, Domains, Reach},
    frontier::Frontier,
    picker::Picker,
    wave::{Emptied, Progress},
};

#[derive(Debug, Default)]
pub(super) struct Start {
    pub(super) domains: Vec<u64>,
    pub(super) picker: Option<Picker>,
    pub(super) frontier: Frontier,
    pub(super) constraints: Vec<Box<dyn Constraint>>,
}

impl Engine {
    /// Propagates its wave under the `constraints`, and makes that the start of every solve, even if it is
    /// contradictory. If `keep_going` interrupts it, the engine is of no use.
    pub(crate) fn open(
        &mut self,
        constraints: Vec<Box<dyn Constraint>>,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<Progress, Contradiction> {
        // A wave may have gigabytes, so it asks between any two passes over the whole of one.
        if !keep_going() {
            return Ok(Progress::Interrupted);
        }
        let result = self.install(constraints, keep_going);
        if matches!(result, Ok(Progress::Interrupted)) || !keep_going() {
            return Ok(Progress::Interrupted);
        }
        self.wave.keeps_trail = true;
        self.take_as_start();
        if keep_going() { result } else { Ok(Progress::Interrupted) }
    }

    /// Applies the limits of cells, and sets the other constraints to work.
    fn install(
        &mut self,
        constraints: Vec<Box<dyn Constraint>>,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<Progress, Contradiction> {
        if self.settle_rules(keep_going)? == Progress::Interrupted {
            return Ok(Progress::Interrupted);
        }
        for (place, constraint) in constraints.into_iter().enumerate() {
            let Reach::Cell(limits) = constraint.reach() else {
                self.blame.add_constraint(place);
                self.constraints.push(constraint);
                continue;
            };
            let queued = self.wave.trail().len();
            limits.apply(&mut domains!(self, false))?;
            let changed = (self.wave.trail().len() - queued) as u64;
            if changed >= self.wave.slice() && !keep_going() {
                return Ok(Progress::Interrupted);
            }
        }
        if self.settle_rules(keep_going)? == Progress::Interrupted {
            return Ok(Progress::Interrupted);
        }
        self.wave.keeps_trail = true;
        if self.is_watched() {
            self.unnoticed.extend(0..self.wave.cells() as u32);
        }
        while self.propagate_until(self.wave.work + self.wave.slice())? == Progress::Interrupted {
            if !keep_going() {
                return Ok(Progress::Interrupted);
            }
        }
        self.unnoticed = Unnoticed::default();
        self.accept();
        Ok(Progress::Settled)
    }

    /// Propagates the rules alone, for good.
    fn settle_rules(
        &mut self,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<Progress, Contradiction> {
        let Self { propagator, wave, .. } = self;
        wave.settle(keep_going, |wave, until| propagator.propagate(wave, until))
            .map_err(|Emptied(cell)| Contradiction::at(cell))
    }

    /// Makes its start that of `wider`, which has no constraints, as `narrow` leaves it and under these `constraints`.
    pub(crate) fn narrow_start(
        &mut self,
        wider: &Self,
        constraints: Vec<Box<dyn Constraint>>,
        narrow: impl FnOnce(&mut Domains),
    ) -> Result<(), Contradiction> {
        self.wave.reset(&wider.start.domains);
        self.lift_bound();
        self.propagator.agenda.frontier.clear();
        self.propagator.agenda.sweep = Some(0);
        self.constraints.clear();
        self.blame = Default::default();
        self.unnoticed.clear();
        self.takes_vetoes = false;
        narrow(&mut domains!(self, false));
        self.install(constraints, &mut || true)?;
        self.take_as_start();
        Ok(())
    }

    /// Decides every cell of an attempt that has just begun, and fails unless that is a level.
    pub(crate) fn decide_all(&mut self, level: &[State]) -> Result<(), Contradiction> {
        self.lift_bound();
        self.is_lenient = false;
        self.takes_vetoes = false;
        // As in a sweep, cells are not filed.
        self.propagator.agenda.sweep = Some(0);
        for (cell, &state) in level.iter().enumerate() {
            if self
                .starting_domain(cell)
                .get(state as usize / 64)
                .is_none_or(|word| word >> (state % 64) & 1 == 0)
            {
                return Err(Contradiction::at(cell));
            }
            self.wave.assign(cell, state);
        }
        self.propagate()
    }

    fn take_as_start(&mut self) {
        self.propagator.agenda.file_all(&self.wave);
        if Arc::get_mut(&mut self.start).is_none() {
            self.start = Arc::default();
        }
        let start = Arc::get_mut(&mut self.start).expect("no one else has it");
        self.wave.domains().clone_into(&mut start.domains);
        start.frontier.copy_from(&self.propagator.agenda.frontier);
        start.picker.clone_from(&self.picker);
        start.constraints.clone_from(&self.constraints);
    }
}
