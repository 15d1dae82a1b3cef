//! The engine's loop for when something has a say in its choices: a constraint, a picker, a wish or
//! the caller. Plain solves never come here.
//!
//! Invariant: whenever a constraint is asked anything, it has noticed every change to the wave.

use super::{Choice, Engine, Pause, Stop};
use crate::{
    State, bits,
    constraint::{Constraint, Contradiction, Domains},
    wave::Emptied,
};

/// The caller's say in a draw: it gets the wave, the cell, its candidates and their weights.
pub(crate) type Steer<'a> = dyn FnMut(&Domains, usize, &[State], &mut [f64]) + 'a;

/// The wave as constraints see it. A method would borrow the constraints too.
macro_rules! domains {
    ($engine:ident, $takes_vetoes:expr) => {
        Domains {
            wave: &mut $engine.wave,
            region: $engine.region.cells(),
            horizon: $engine.horizon,
            takes_vetoes: $takes_vetoes,
        }
    };
}

impl Engine {
    /// Applies the static constraints, and sets the others to work.
    pub(super) fn install(
        &mut self,
        constraints: Vec<Box<dyn Constraint>>,
    ) -> Result<(), Contradiction> {
        for mut constraint in constraints {
            if constraint.is_static() {
                constraint.enforce(&mut domains!(self, false))?;
            } else {
                self.constraints.push(constraint);
            }
        }
        self.propagate_rules().map_err(|Emptied(cell)| Contradiction::at(cell))?;
        self.wave.forget_trail();
        if self.is_watched() {
            self.changed.extend(0..self.wave.cells() as u32);
            self.notice_changes();
            self.changed = Vec::new();
        }
        self.propagate()
    }

    /// Lets each constraint narrow the wave to an easy way of meeting it.
    pub(super) fn sketch(&mut self) -> Result<(), Contradiction> {
        for place in 0..self.constraints.len() {
            self.constraints[place].sketch(&mut domains!(self, false), self.drawer.random());
            self.propagate_all()?;
        }
        Ok(())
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
            if let Err(contradiction) = self.propagate_all() {
                return Stop::Contradiction { choice, at: contradiction.cell.unwrap_or(cell) };
            }
            self.commit(choice);
        }
        Stop::Solved
    }

    fn next_cell(&mut self) -> Option<usize> {
        match &mut self.propagator.agenda.sweep {
            Some(first) if self.region.is_active() => {
                *first = self.region.first_undecided(&self.wave, *first)?;
                Some(*first)
            }
            _ => self.propagator.agenda.hot().next(&self.wave.hot::<0>()),
        }
    }

    /// The cell that a constraint suggests, or else the picker's.
    fn preferred_cell(&mut self) -> Option<usize> {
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

    /// Propagates the rules and the constraints in turn, until none of them changes anything.
    pub(super) fn propagate_all(&mut self) -> Result<(), Contradiction> {
        let mut noticed = self.wave.revised();
        // How many constraints in a row have changed nothing.
        let mut quiet = 0;
        let mut turn = 0;
        loop {
            if noticed < self.wave.trail().len() {
                self.propagate_rules().map_err(|Emptied(cell)| Contradiction::at(cell))?;
                if self.is_watched() {
                    self.changed.clear();
                    self.changed.extend_from_slice(&self.wave.trail()[noticed..]);
                    self.notice_changes();
                }
                noticed = self.wave.trail().len();
                quiet = 0;
            }
            if quiet == self.constraints.len() {
                return Ok(());
            }
            self.constraints[turn]
                .enforce(&mut domains!(self, self.takes_vetoes))
                .inspect_err(|failure| self.has_vetoed |= failure.is_veto)?;
            quiet += 1;
            turn = if turn + 1 == self.constraints.len() { 0 } else { turn + 1 };
        }
    }

    pub(super) fn notice_changes(&mut self) {
        let domains = domains!(self, false);
        for constraint in &mut self.constraints {
            self.changed.iter().for_each(|&cell| constraint.notice(&domains, cell as usize));
        }
        if let Some(picker) = &mut self.picker {
            self.changed.iter().for_each(|&cell| picker.notice(&self.wave, cell as usize));
        }
    }
}
