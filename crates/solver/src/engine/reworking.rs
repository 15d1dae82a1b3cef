//! Opens a region of a finished wave, and closes it again.
//!
//! A rework is an ordinary solve whose "empty level" is the old one with a hole in it. Cells outside
//! the hole keep their one state, so propagation stops at its rim, and any attempt to narrow them is
//! a contradiction like any other. Recovery starts over from that opening, and repairs reopen only
//! cells inside it. Nothing here may look at the whole level, since the cost must follow the region.

use super::{AttemptMode, Batches, Bound, Engine};
use crate::{Rework, State, bits, constraint::Contradiction};

impl Engine {
    pub(crate) fn starting_domains(&self) -> &[u64] {
        &self.start.domains
    }

    pub(crate) fn starting_domain(&self, cell: usize) -> &[u64] {
        let words = self.wave.words();
        &self.start.domains[cell * words..][..words]
    }

    /// Lists the region's cells. Without a finished level, every undecided cell is one of them.
    pub(crate) fn mark_region(&mut self, rework: &Rework, has_level: bool) {
        if self.region.is_active() {
            self.unfile_region();
        } else if self.propagator.agenda.sweep.is_some() || !has_level {
            // A sweep does not keep the frontier up to date.
            self.propagator.agenda.frontier.clear();
        }
        self.drawer.favourites.clear();
        self.region.begin(rework, self.wave.cells());
        if has_level {
            self.constraints.iter_mut().for_each(|constraint| constraint.settle());
        } else {
            let undecided =
                (0..self.wave.cells()).filter(|&cell| bits::count(self.wave.domain(cell)) > 1);
            undecided.for_each(|cell| self.region.add(cell));
        }
        for constraint in self.constraints.iter().filter(|_| rework.opens_twins) {
            self.region.add_twins(|cell| constraint.twin(cell));
        }
        self.region.seal();
        self.choices.clear();
        self.wave.forget_trail();
    }

    /// Widens the region as far as `rework`'s pins, its bans and the cells outside allow.
    pub(crate) fn open_region(&mut self, rework: &Rework) -> Result<(), Contradiction> {
        if rework.is_bounded && !self.is_watched() {
            self.set_bound(Bound::Rework);
        }
        let words = self.wave.words();
        // The starting domains support each other already, so only what is narrowed and the rim are revised.
        for cell in self.region.listed() {
            self.wave
                .domain_mut(cell)
                .copy_from_slice(&self.start.domains[cell * words..][..words]);
        }
        if !rework.bans.is_empty() {
            bits::set_to(&mut self.candidates, rework.bans.iter().copied());
            for cell in self.region.listed() {
                self.wave.change(cell, |index, word| word & !self.candidates[index]);
            }
        }
        for pin in rework.pins.split_inclusive(|&(_, state)| state == State::MAX) {
            bits::set_to(&mut self.candidates, pin.iter().map(|&(_, state)| state));
            self.wave.change(pin[0].0 as usize, |index, word| word & self.candidates[index]);
        }
        for cell in self.region.listed() {
            for (next, _) in self.propagator.topology().neighbours(cell) {
                if !self.region.contains(next) {
                    self.wave.enqueue(next);
                }
            }
        }
        // As in a sweep, cells are not filed, since they are yet to be narrowed several times.
        self.propagator.agenda.sweep = Some(0);
        self.propagate_rules()?;
        self.wave.forget_trail();
        self.region.save_openings(&self.wave);
        Ok(())
    }

    /// Goes back to the region's opening, for a new attempt.
    pub(super) fn restart_region(&mut self, mode: AttemptMode) -> Result<(), Contradiction> {
        self.undo(0);
        self.unfile_region();
        self.propagator.agenda.sweep = mode.sweeps.then_some(0);
        let words = self.wave.words();
        let mut agenda = self.propagator.agenda.hot();
        for cell in self.region.listed() {
            let opening = self.region.opening(cell, words);
            self.wave.domain_mut(cell).copy_from_slice(opening);
            if bits::count(opening) > 1 {
                agenda.update(cell, opening);
            }
        }
        self.notice_region();
        self.region.renew_wishes();
        self.batches = Batches::new(self.open_cells());
        // A veto would only throw away what was acceptable a moment ago.
        self.takes_vetoes = false;
        let result = self.propagate();
        self.takes_vetoes = mode.takes_vetoes;
        result
    }

    /// Gives each cell of the region its state in `level`, which satisfies every constraint.
    pub(crate) fn restore_region(&mut self, level: &[State]) {
        self.undo(0);
        self.choices.clear();
        for cell in self.region.listed() {
            let domain = self.wave.domain_mut(cell);
            domain.fill(0);
            bits::insert(domain, level[cell]);
        }
        self.notice_region();
    }

    fn unfile_region(&mut self) {
        let mut frontier = self.propagator.agenda.frontier.hot();
        self.region.listed().for_each(|cell| frontier.remove(cell));
    }

    fn notice_region(&mut self) {
        if self.is_watched() {
            self.unnoticed.extend(self.region.cells().unwrap_or_default().iter().copied());
            self.notice_changes();
        }
    }
}
