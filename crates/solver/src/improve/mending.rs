//! Meets the [`Mendable`](crate::constraint::Mendable) constraints: reworks what one of them proposes, and keeps the
//! result unless it has more faults.
//!
//! At first they have *soft* faults too: they find fault with what is lawful but dull. If that gets nowhere they settle
//! for the lawful, and if that gets nowhere either, the solve starts over.
//!
//! To find faults takes a look at the whole level. While there are many, one look gives many proposals, and each of those
//! is judged only by what shows round it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_tuning::Heuristic;

use super::{Improve, Judge};
use crate::{
    Rework, Solver,
    constraint::{Mendable, Proposal, Request},
};

/// How many tries in a row may gain nothing: while soft faults count, and afterwards.
const PATIENCE: [u64; 2] = [150, 600];
/// How many cells are opened round each of a proposal's, at least and at most.
const CELLS: [usize; 2] = [13, 160];
/// One look at the level gives a proposal for every so many faults, up to one for every so many cells.
const FAULTS_A_PROPOSAL: u64 = 4;
const CELLS_A_PROPOSAL: usize = 200;
const CONTRADICTIONS: u64 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Mending {
    rng: Pcg64Mcg,
    /// Of the level as it stands, for each of those constraints.
    faults: Vec<u64>,
    /// Of the level that it began with, in all.
    first_faults: u64,
    pub(crate) has_soft_faults: bool,
    /// Whether a solve starts over if this gets nowhere.
    pub(crate) may_start_over: bool,
    tries: u64,
    /// The fewest that any look has found.
    least_faults: u64,
    /// Those of the latest look that are left, and whether it gave several.
    proposals: Vec<Proposal>,
    pub(crate) is_rough: bool,
    /// If it did: the cells of the try under way, and for each constraint, any faults that showed round them before.
    cells: Vec<u32>,
    near: Vec<Option<u64>>,
    /// The latest try that gained anything.
    last_gain: u64,
}

impl Mending {
    pub(crate) fn new(solver: &Solver, seed: u64, may_start_over: bool) -> Self {
        let has_soft_faults = solver.tuning().uses(Heuristic::SoftRoutes);
        let faults = faults(solver, has_soft_faults);
        let rng = Pcg64Mcg::seed_from_u64(seed);
        Self {
            rng,
            first_faults: faults.iter().sum(),
            least_faults: faults.iter().sum(),
            proposals: Vec::new(),
            is_rough: false,
            cells: Vec::new(),
            near: Vec::new(),
            faults,
            has_soft_faults,
            may_start_over,
            tries: 0,
            last_gain: 0,
        }
    }

    /// Asks a constraint that has faults for proposals, unless it is time to give up.
    fn look(&mut self, solver: &Solver) {
        if std::mem::take(&mut self.is_rough) {
            self.near.clear();
            self.faults = faults(solver, self.has_soft_faults);
        }
        let mut all: u64 = self.faults.iter().sum();
        if all < self.least_faults {
            (self.least_faults, self.last_gain) = (all, self.tries);
        }
        let cells = solver.topology().cells();
        // A tiny level has few changes to try.
        let patience = PATIENCE[usize::from(!self.has_soft_faults)].min(4 * cells as u64);
        if self.tries - self.last_gain > patience {
            if !std::mem::take(&mut self.has_soft_faults) {
                return;
            }
            self.faults = faults(solver, false);
            all = self.faults.iter().sum();
            (self.least_faults, self.last_gain) = (all, self.tries);
        }
        let unmended = self.unmended(solver);
        let place = unmended.get(self.rng.random_range(0..unmended.len().max(1)));
        if let Some(constraint) =
            place.and_then(|&place| solver.engine.constraints[place].mendable())
        {
            self.proposals = constraint.propose(Request {
                random: self.rng.random(),
                start: solver.engine.starting_domains(),
                has_soft_faults: self.has_soft_faults,
                tries: self.tries,
                most: (all / FAULTS_A_PROPOSAL).min((cells / CELLS_A_PROPOSAL) as u64).max(1)
                    as usize,
            });
            self.is_rough = self.proposals.len() > 1;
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
        let now = |(place, (_, constraint)): (usize, (usize, &dyn Mendable))| {
            let before = self.near.get(place).copied().flatten();
            match before.and_then(|before| Some((before, constraint.faults_near(&self.cells)?))) {
                // Only a look at the whole can say that none is left.
                Some((before, after)) => (self.faults[place] + after).saturating_sub(before).max(1),
                None => constraint.faults(self.has_soft_faults),
            }
        };
        let faults: Vec<u64> = solver.engine.mendables().enumerate().map(now).collect();
        let is_kept = faults.iter().sum::<u64>() <= self.faults.iter().sum();
        if is_kept {
            self.faults = faults;
        }
        is_kept
    }
}

impl Improve for Mending {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        if self.proposals.is_empty() {
            self.look(solver);
        }
        let Some(Proposal { cells, pins }) = self.proposals.pop() else { return false };
        let level = solver.level().unwrap_or_default();
        self.tries += 1;
        rework.far_sighted(true).budget(CONTRADICTIONS);
        let keeps_the_rest = !pins.is_empty() && self.rng.random_ratio(3, 4);
        for (&cell, states) in cells.iter().zip(pins) {
            rework.pin(cell, states);
        }
        let largest = self.rng.random_range(CELLS[0]..=CELLS[1]);
        let size = self.rng.random_range(CELLS[0]..=largest);
        for cell in cells
            .into_iter()
            .flat_map(|cell| solver.topology().around(cell, size).into_iter().rev())
        {
            rework.wish(cell, keeps_the_rest.then_some(level[cell]));
        }
        if self.is_rough {
            self.cells.clone_from(&rework.cells);
            let near = |((_, constraint), &faults): ((usize, &dyn Mendable), &u64)| {
                (faults > 0).then(|| constraint.faults_near(&self.cells))?
            };
            self.near = solver.engine.mendables().zip(&self.faults).map(near).collect();
        }
        true
    }

    /// The share of its faults that is mended.
    fn progress(&self) -> f64 {
        (1.0 - self.faults.iter().sum::<u64>() as f64 / self.first_faults.max(1) as f64).max(0.0)
    }
}
