//! Meets the [`Mendable`](crate::constraint::Mendable) constraints: reworks what one of them proposes, and keeps the
//! result unless it has more faults.
//!
//! At first they have *soft* faults too: they find fault with what is lawful but dull. If that gets nowhere they settle
//! for the lawful, and if that gets nowhere either, the solve starts over.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_tuning::Heuristic;

use super::{Improve, Judge};
use crate::{
    Rework, Solver,
    constraint::{Proposal, Request},
};

/// How many tries in a row may gain nothing: while soft faults count, and afterwards.
const PATIENCE: [u64; 2] = [150, 600];
/// How many cells are opened round each of a proposal's, at least and at most.
const CELLS: [usize; 2] = [13, 160];
const CONTRADICTIONS: u64 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Mending {
    rng: Pcg64Mcg,
    /// Of the level as it stands, for each of those constraints.
    faults: Vec<u64>,
    /// Of the level that it began with, in all.
    first_faults: u64,
    pub(crate) has_soft_faults: bool,
    tries: u64,
    /// The latest try that gained anything.
    last_gain: u64,
}

impl Mending {
    pub(crate) fn new(solver: &Solver, seed: u64) -> Self {
        let has_soft_faults = solver.tuning().uses(Heuristic::SoftRoutes);
        let faults = faults(solver, has_soft_faults);
        let rng = Pcg64Mcg::seed_from_u64(seed);
        Self {
            rng,
            first_faults: faults.iter().sum(),
            faults,
            has_soft_faults,
            tries: 0,
            last_gain: 0,
        }
    }

    /// The constraints that still have faults, by their places among all.
    pub(crate) fn unmended(&self, solver: &Solver) -> Vec<usize> {
        let all = solver.engine.mendables().zip(&self.faults);
        all.filter(|&(_, &faults)| faults > 0).map(|((place, _), _)| place).collect()
    }
}

fn faults(solver: &Solver, has_soft_faults: bool) -> Vec<u64> {
    solver.engine.mendables().map(|(_, constraint)| constraint.faults(has_soft_faults)).collect()
}

impl Judge for Mending {
    fn accepts(&mut self, solver: &Solver) -> bool {
        let faults = faults(solver, self.has_soft_faults);
        let [new, old] = [&faults, &self.faults].map(|faults| faults.iter().sum::<u64>());
        if new < old {
            self.last_gain = self.tries;
        }
        if new <= old {
            self.faults = faults;
        }
        new <= old
    }
}

impl Improve for Mending {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let level = solver.level().unwrap_or_default();
        // A tiny level has few changes to try.
        let patience = PATIENCE[usize::from(!self.has_soft_faults)].min(4 * level.len() as u64);
        if self.tries - self.last_gain > patience {
            if !std::mem::take(&mut self.has_soft_faults) {
                return false;
            }
            self.faults = faults(solver, false);
            self.last_gain = self.tries;
        }
        let unmended = self.unmended(solver);
        let place = unmended.get(self.rng.random_range(0..unmended.len().max(1)));
        let Some(constraint) = place.and_then(|&place| solver.engine.constraints[place].mendable())
        else {
            return false;
        };
        let Proposal { cells, pin } = constraint.propose(Request {
            random: self.rng.random(),
            start: solver.engine.starting_domains(),
            has_soft_faults: self.has_soft_faults,
            tries: self.tries,
        });
        self.tries += 1;
        rework.far_sighted(true).budget(CONTRADICTIONS);
        let keeps_the_rest = pin.is_some() && self.rng.random_ratio(3, 4);
        if let Some(states) = pin {
            rework.pin(cells[0], states);
        }
        let largest = self.rng.random_range(CELLS[0]..=CELLS[1]);
        let size = self.rng.random_range(CELLS[0]..=largest);
        for cell in cells
            .into_iter()
            .flat_map(|cell| solver.topology().around(cell, size).into_iter().rev())
        {
            rework.wish(cell, keeps_the_rest.then_some(level[cell]));
        }
        true
    }

    /// The share of its faults that is mended.
    fn progress(&self) -> f64 {
        (1.0 - self.faults.iter().sum::<u64>() as f64 / self.first_faults.max(1) as f64).max(0.0)
    }
}
