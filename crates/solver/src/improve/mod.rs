//! Large-neighbourhood search (Shaw, CP 1998): propose a region, rework it, judge the result, and keep or undo it.
//!
//! Invariant: the level changes only by reworks, so it obeys every rule and constraint wherever a search stops.
//!
//! A solve ends with up to three searches of its own, [`Growth`], [`Spreading`] and [`Mending`]. They take the same
//! turns, but a step at a time, so that to the caller it is all one solve.

mod growth;
mod mending;
mod spreading;

pub(crate) use growth::Growth;
pub(crate) use mending::Mending;
pub(crate) use spreading::Spreading;

use crate::{Failure, Rework, Solver, State, constraint::Domains};

/// How many choices are made between two questions to the caller.
const OBSERVATIONS: u64 = 32;

/// Has a say in one rework. By default it has none, and keeps any level.
pub trait Judge {
    /// Changes the `weights` with which `cell` is about to draw one of `states`.
    fn steer(&mut self, _wave: &Domains, _cell: usize, _states: &[State], _weights: &mut [f64]) {}

    /// Whether to go on with the rework that is under way. It is asked now and then.
    fn is_hopeful(&mut self, _solver: &Solver) -> bool {
        true
    }

    /// Whether to keep the level that `solver` has found. [`Solver::changes`] says how it differs.
    fn accepts(&mut self, _solver: &Solver) -> bool {
        true
    }
}

/// A search for a better level, by one rework after another.
///
/// ```
/// # use wavesmith_grid::{Direction, Size, Wrap};
/// # use wavesmith_solver::{Improve, Judge, Rework, Ruleset, Solver, Topology};
/// # let mut rules = Ruleset::builder(2);
/// # for side in Direction::ALL { rules.allow(0, side, 0).allow(0, side, 1); }
/// # let mut solver = Solver::builder(&rules.build()?, &Topology::grid(Size::new(8, 8), Wrap::NONE)?).build()?;
/// /// Takes out each tree in turn.
/// struct Felling;
///
/// impl Judge for Felling {}
///
/// impl Improve for Felling {
///     fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
///         let tree = solver.level().and_then(|level| level.iter().position(|&state| state == 1));
///         tree.map(|cell| rework.pin(cell, [0])).is_some()
///     }
/// }
///
/// solver.solve(1)?;
/// solver.improve(&mut Felling, 1, |_| true)?;
/// assert_eq!(solver.level(), Some(&[0; 64][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Improve: Judge {
    /// Makes `rework`, which has been cleared, the next try on the level of `solver`. Returns whether there is one.
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool;

    /// How far it has got, from 0 to 1.
    fn progress(&self) -> f64 {
        0.0
    }
}

impl Solver {
    /// Tries what `search` proposes, until it has no more. `keep_going` is told its progress now and then, and
    /// the only failure is that this says no.
    pub fn improve(
        &mut self,
        search: &mut impl Improve,
        mut seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<(), Failure> {
        let mut rework = Rework::new();
        while search.propose(self, rework.clear()) {
            let done = search.progress();
            if !keep_going(done)
                || self.try_rework(&rework, seed, search, || keep_going(done))
                    == Err(Failure::Cancelled)
            {
                return Err(Failure::Cancelled);
            }
            seed = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
        }
        Ok(())
    }

    /// One try of a search: a [rework](Solver::rework) that is undone unless `judge` accepts it. Returns whether
    /// it was kept. If it fails or is cancelled, the level is as it was.
    pub fn try_rework(
        &mut self,
        rework: &Rework,
        seed: u64,
        judge: &mut impl Judge,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<bool, Failure> {
        self.start_rework(rework, seed);
        while !self.step_steered(OBSERVATIONS, |wave, cell, states, weights| {
            judge.steer(wave, cell, states, weights)
        })? {
            let failure = match judge.is_hopeful(self) {
                true if keep_going() => continue,
                true => Failure::Cancelled,
                false => Failure::GaveUp { contradictions: self.stats().contradictions },
            };
            self.undo();
            return Err(failure);
        }
        let is_kept = judge.accepts(self);
        if !is_kept {
            self.undo();
        }
        Ok(is_kept)
    }

    /// As [`Solver::finish_while`], but `steer` may change the weights of each draw, as a [`Judge`] does.
    pub fn finish_steered(
        &mut self,
        mut steer: impl FnMut(&Domains, usize, &[State], &mut [f64]),
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<(), Failure> {
        while !self.step_steered(OBSERVATIONS, &mut steer)? {
            if !keep_going() {
                return Err(Failure::Cancelled);
            }
        }
        Ok(())
    }
}
