//! The engine's loop for when something has a say in its choices: a constraint, a picker, a wish or
//! the caller. Plain solves come here only if their domains are wide.
//!
//! Invariant: whenever a constraint is asked anything, it has noticed every change to the wave.

use super::{Choice, Engine, Pause, Stop, domains};
use crate::{
    State, bits,
    constraint::{Constraint, Contradiction, Domains, Mendable},
    wave::{Emptied, Progress},
};

/// The caller's say in a draw: it gets the wave, the cell, its candidates and their weights.
pub(crate) type Steer<'a> = dyn FnMut(&Domains, usize, &[State], &mut [f64]) + 'a;

impl Engine {
    /// Lets the constraint in this `place` narrow the wave to an easy way of meeting it.
    pub(super) fn sketch(&mut self, place: usize) {
        self.constraints[place].sketch(&mut domains!(self, false), self.drawer.random());
    }

    /// The constraints that are met by mending, each with its place among all.
    pub(crate) fn mendables(&self) -> impl Iterator<Item = (usize, &dyn Mendable)> {
        let all = self.constraints.iter().enumerate();
        all.filter_map(|(place, constraint)| Some((place, constraint.mendable()?)))
    }

    /// Whether anything has to be told of changes to the wave.
    pub(super) fn is_watched(&self) -> bool {
        !self.constraints.is_empty() || self.picker.is_some()
    }

    pub(super) fn run_guided(&mut self, pause: Pause, mut steer: Option<&mut Steer>) -> Stop {
        while let Some(next) = self.next_cell() {
            if self.observations >= pause.observations || self.wave.work >= pause.work {
                return Stop::Paused;
            }
            if self.try_wishes() {
                continue;
            }
            self.observations += 1;
            let (cell, state) = match self.region.next_wish(&self.wave, &mut self.candidates) {
                Some(cell) if bits::count(&self.candidates) == 1 => {
                    (cell, bits::only(&self.candidates))
                }
                Some(cell) => (cell, self.draw(cell, steer.as_deref_mut())),
                None => {
                    let cell = self.preferred_cell().unwrap_or(next);
                    self.candidates.copy_from_slice(self.wave.domain(cell));
                    (cell, self.draw(cell, steer.as_deref_mut()))
                }
            };
            let choice = Choice { cell, state, checkpoint: self.wave.trail().len() };
            self.wave.assign(cell, state);
            match self.propagate_until(pause.interruption) {
                Ok(Progress::Settled) => self.commit(choice),
                Ok(Progress::Interrupted) => return Stop::Interrupted(choice),
                Err(found) => {
                    return Stop::Contradiction { choice, at: found.cell.unwrap_or(cell) };
                }
            }
        }
        Stop::Solved
    }

    fn next_cell(&mut self) -> Option<usize> {
        match &mut self.propagator.agenda.sweep {
            Some(first) if self.region.is_active() => {
                *first = self.region.first_undecided(&self.wave, *first)?;
                Some(*first)
            }
            _ => self.propagator.next_cell(&mut self.wave),
        }
    }

    /// The cell that a constraint suggests, or else the picker's.
    fn preferred_cell(&mut self) -> Option<usize> {
        if !self.is_watched() {
            return None;
        }
        let random = self.drawer.random();
        let domains = domains!(self, false);
        let suggest = |constraint: &mut Box<dyn Constraint>| {
            constraint.suggest(&domains, random).filter(|&cell| domains.decided(cell).is_none())
        };
        let suggested = self.constraints.iter_mut().find_map(suggest);
        suggested.or_else(|| self.picker.as_mut()?.pick(&self.wave, &self.region, random))
    }

    /// Draws one of the `candidates`.
    #[inline]
    fn draw(&mut self, cell: usize, steer: Option<&mut Steer>) -> State {
        self.drawer.draw_steered(cell, &self.candidates, |states, weights| {
            if let Some(steer) = steer {
                steer(&domains!(self, false), cell, states, weights);
            }
            for constraint in &mut self.constraints {
                constraint.steer(cell, states, weights);
            }
        })
    }

    /// Propagates the rules and the constraints in turn, until none of them changes anything, or the work has
    /// come to `interruption`.
    pub(crate) fn propagate_until(&mut self, interruption: u64) -> Result<Progress, Contradiction> {
        let interrupted = self.wave.interrupted();
        if interrupted.is_none() && self.unnoticed.is_empty() {
            self.turn = 0;
        }
        let mut noted = interrupted.unwrap_or(self.wave.revised());
        // How many constraints in a row have changed nothing.
        let mut quiet = 0;
        let mut enforced = None;
        loop {
            if noted < self.wave.trail().len() {
                let progress = self.propagator.propagate(&mut self.wave, interruption);
                let progress = progress.map_err(|Emptied(cell)| {
                    self.blame.record(enforced);
                    Contradiction::at(cell)
                });
                if progress? == Progress::Interrupted {
                    return Ok(Progress::Interrupted);
                }
                self.note_changes(noted);
                noted = self.wave.trail().len();
                quiet = 0;
            }
            if self.notice_until(interruption) == Progress::Interrupted {
                return Ok(Progress::Interrupted);
            }
            if quiet == self.constraints.len() {
                return Ok(Progress::Settled);
            }
            self.constraints[self.turn]
                .enforce(&mut domains!(self, self.takes_vetoes))
                .inspect_err(|failure| {
                    self.has_vetoed |= failure.is_veto;
                    self.blame.record(Some(self.turn));
                })?;
            enforced = Some(self.turn);
            quiet += 1;
            self.turn = if self.turn + 1 == self.constraints.len() { 0 } else { self.turn + 1 };
        }
    }
}
