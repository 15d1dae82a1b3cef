//! The engine's loop for when there are constraints. Solves without any never come here.
//!
//! Invariant: whenever a constraint is asked anything, it has noticed every change to the wave.

use crate::{
    constraint::{Constraint, Contradiction, Domains},
    engine::{Choice, Engine, Stop},
    wave::Emptied,
};

impl Engine {
    /// Applies the static constraints, and sets the others to work.
    pub(crate) fn install(
        &mut self,
        constraints: Vec<Box<dyn Constraint>>,
    ) -> Result<(), Contradiction> {
        for mut constraint in constraints {
            if constraint.is_static() {
                constraint.enforce(&mut Domains { wave: &mut self.wave, takes_vetoes: false })?;
            } else {
                self.constraints.push(constraint);
            }
        }
        self.propagate_rules().map_err(|Emptied(cell)| Contradiction::at(cell))?;
        self.wave.forget_trail();
        let domains = Domains { wave: &mut self.wave, takes_vetoes: false };
        for constraint in &mut self.constraints {
            (0..domains.cells()).for_each(|cell| constraint.notice(&domains, cell));
        }
        self.propagate()
    }

    pub(crate) fn run_constrained(&mut self, pause_at: u64) -> Stop {
        while let Some(next) = self.next_cell() {
            if self.observations >= pause_at {
                return Stop::Paused;
            }
            self.observations += 1;
            let random = self.drawer.random();
            let domains = Domains { wave: &mut self.wave, takes_vetoes: false };
            let suggest = |constraint: &mut Box<dyn Constraint>| {
                constraint.suggest(&domains, random).filter(|&cell| domains.decided(cell).is_none())
            };
            let cell = self.constraints.iter_mut().find_map(suggest).unwrap_or(next);
            let state =
                self.drawer.draw_steered(cell, self.wave.domain(cell), |states, weights| {
                    self.constraints
                        .iter_mut()
                        .for_each(|constraint| constraint.steer(cell, states, weights));
                });
            let choice = Choice { cell, state, checkpoint: self.wave.trail().len() };
            self.wave.assign(cell, state);
            if let Err(contradiction) = self.propagate_all() {
                return Stop::Contradiction { choice, at: contradiction.cell.unwrap_or(cell) };
            }
            self.commit(choice);
        }
        Stop::Solved
    }

    /// Propagates the rules and the constraints in turn, until none of them changes anything.
    pub(crate) fn propagate_all(&mut self) -> Result<(), Contradiction> {
        let mut noticed = self.wave.revised();
        let mut quiet = 0;
        for turn in 0.. {
            if noticed < self.wave.trail().len() {
                self.propagate_rules().map_err(|Emptied(cell)| Contradiction::at(cell))?;
                self.changed.clear();
                self.changed.extend(
                    self.wave.trail().iter().skip(noticed).filter(|_| !self.constraints.is_empty()),
                );
                self.notice_changes();
                noticed = self.wave.trail().len();
                quiet = 0;
            }
            if quiet == self.constraints.len() {
                break;
            }
            let mut domains = Domains { wave: &mut self.wave, takes_vetoes: self.takes_vetoes };
            let count = self.constraints.len();
            self.constraints[turn % count]
                .enforce(&mut domains)
                .inspect_err(|failure| self.has_vetoed |= failure.is_veto)?;
            quiet += 1;
        }
        Ok(())
    }

    pub(crate) fn notice_changes(&mut self) {
        let domains = Domains { wave: &mut self.wave, takes_vetoes: false };
        for constraint in &mut self.constraints {
            self.changed.iter().for_each(|&cell| constraint.notice(&domains, cell as usize));
        }
    }
}
