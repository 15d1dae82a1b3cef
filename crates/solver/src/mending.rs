//! Local search for [`Routes`](crate::constraint::Routes): rework what one of them proposes, and keep the
//! result unless it has more faults.
//!
//! At first the routes have *soft* faults too: they find fault with what is lawful but dull. If that gets nowhere they settle
//! for the lawful, and if that gets nowhere either, the solve starts over.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_tuning::Heuristic;

use crate::{
    Recovery, Rework, State,
    constraint::{Proposal, Proposer},
    engine::Engine,
};

/// How many tries in a row may gain nothing: while soft faults count, and afterwards.
const PATIENCE: [u64; 2] = [150, 600];
/// How many cells are opened round each of a proposal's, at least and at most.
const CELLS: [usize; 2] = [13, 160];
const CONTRADICTIONS: u64 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Mending {
    rng: Pcg64Mcg,
    /// Of the level as it stands, for each of the routes.
    faults: Vec<u64>,
    /// Of the level that it began with, in all.
    first_faults: u64,
    has_soft_faults: bool,
    tries: u64,
    /// The latest try that gained anything.
    last_gain: u64,
    is_listed: Vec<bool>,
}

impl Mending {
    pub(crate) fn new(engine: &mut Engine) -> Self {
        let has_soft_faults = engine.tuning.uses(Heuristic::SoftRoutes);
        let faults = engine.faults(has_soft_faults);
        Self {
            rng: Pcg64Mcg::seed_from_u64(engine.drawer.random()),
            first_faults: faults.iter().sum(),
            faults,
            has_soft_faults,
            tries: 0,
            last_gain: 0,
            is_listed: vec![false; engine.wave.cells()],
        }
    }

    /// Whether to keep the level that the engine holds after a try.
    pub(crate) fn accepts(&mut self, engine: &mut Engine) -> bool {
        let faults = engine.faults(self.has_soft_faults);
        let [new, old] = [&faults, &self.faults].map(|faults| faults.iter().sum::<u64>());
        if new < old {
            self.last_gain = self.tries;
        }
        if new <= old {
            self.faults = faults;
        }
        new <= old
    }

    /// The share of its faults that is mended.
    pub(crate) fn progress(&self) -> f64 {
        (1.0 - self.faults.iter().sum::<u64>() as f64 / self.first_faults.max(1) as f64).max(0.0)
    }

    pub(crate) fn is_done(&self) -> bool {
        self.faults.iter().all(|&faults| faults == 0)
    }

    /// Has the routes hold from now on.
    pub(crate) fn finish(&self, engine: &mut Engine) {
        engine.is_lenient = false;
        engine
            .constraints
            .iter_mut()
            .filter_map(|constraint| constraint.as_routes())
            .for_each(|routes| routes.has_soft_faults = self.has_soft_faults);
    }

    /// Makes `rework` the next try on `level`, unless it is done or has given up.
    pub(crate) fn next_try(
        &mut self,
        engine: &mut Engine,
        level: &[State],
        rework: &mut Rework,
    ) -> bool {
        // A tiny level has few changes to try.
        if self.tries - self.last_gain
            > PATIENCE[usize::from(!self.has_soft_faults)].min(4 * level.len() as u64)
        {
            if !std::mem::take(&mut self.has_soft_faults) {
                return false;
            }
            self.faults = engine.faults(false);
            self.last_gain = self.tries;
        }
        engine.blame_routes(&self.faults);
        let at_fault: Vec<usize> =
            (0..self.faults.len()).filter(|&place| self.faults[place] > 0).collect();
        let Some(&place) = at_fault.get(self.rng.random_range(0..at_fault.len().max(1))) else {
            return false;
        };
        let (routes, start, words) = engine.routes(place);
        let mut proposer = Proposer {
            rng: &mut self.rng,
            start,
            words,
            has_soft_faults: self.has_soft_faults,
            tries: self.tries,
        };
        let Proposal { cells, pin } = routes.propose(&mut proposer);
        self.tries += 1;

        rework
            .clear()
            .recovery(Recovery::Repair)
            .open_twins(true)
            .far_sighted(true)
            .budget(CONTRADICTIONS);
        let keeps_the_rest = pin.is_some() && self.rng.random_ratio(3, 4);
        if let Some(states) = pin {
            rework.pin(cells[0], states);
        }
        let largest = self.rng.random_range(CELLS[0]..=CELLS[1]);
        let size = self.rng.random_range(CELLS[0]..=largest);
        for cell in cells {
            let mut block = vec![cell as u32];
            self.is_listed[cell] = true;
            engine.topology().spread(&mut block, 0, &mut self.is_listed, size);
            for cell in block.into_iter().rev().map(|cell| cell as usize) {
                self.is_listed[cell] = false;
                rework.wish(cell, keeps_the_rest.then_some(level[cell]));
            }
        }
        true
    }
}
