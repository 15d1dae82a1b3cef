//! The trait for guarantees that go beyond pairs of neighbours. The usual ones are in `wavesmith-constraints`.
//!
//! A constraint keeps no history. It is told which cells changed, whether they narrowed or were
//! widened again by backtracking or repair, and reads them afresh. So there is nothing to undo, and
//! nothing that an undo could get wrong.

mod domains;
mod limits;
mod quota;

use std::fmt::Debug;

pub use domains::{Contradiction, Domains};
pub use limits::Limits;
pub use quota::{Counted, Quota, Sites};

pub use crate::bits::words_for;
use crate::{Part, State};

/// A condition that every returned level satisfies. Add one with
/// [`SolverBuilder::constraint`](crate::SolverBuilder::constraint).
///
/// ```
/// use wavesmith_grid::{Direction, Size, Wrap};
/// use wavesmith_solver::constraint::{Constraint, Contradiction, Domains};
/// use wavesmith_solver::{Ruleset, Solver, Topology};
///
/// /// The first and last cells differ.
/// #[derive(Clone, Debug)]
/// struct EndsDiffer;
///
/// impl Constraint for EndsDiffer {
///     fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
///         let last = domains.cells() - 1;
///         for (one, other) in [(0, last), (last, 0)] {
///             if let Some(state) = domains.decided(one) {
///                 domains.retain(other, |candidate| candidate != state);
///             }
///         }
///         Ok(())
///     }
/// }
///
/// let mut rules = Ruleset::builder(2);
/// for side in Direction::ALL {
///     rules.allow(0, side, 0).allow(0, side, 1).allow(1, side, 1);
/// }
/// let topology = Topology::grid(Size::new(4, 4), Wrap::NONE)?;
/// let mut solver = Solver::builder(&rules.build()?, &topology).constraint(EndsDiffer).build()?;
/// let level = solver.solve(1)?;
/// assert_ne!(level[0], level[15]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Constraint: Debug + Send + Sync + dyn_clone::DynClone {
    /// Takes note that `cell` may have lost or regained states. It is first called for every cell.
    fn notice(&mut self, _domains: &Domains, _cell: usize) {}

    /// Removes states that cannot be part of a level that satisfies it, or fails.
    ///
    /// It may be as lazy as it likes, except that it must fail if every cell is decided and it does
    /// not hold. It is called again after every change, its own included.
    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction>;

    /// Takes note that the level is finished and satisfies it, so that nothing it has noticed needs
    /// enforcing any more. This is called before a rework, whose cost should follow its region.
    fn settle(&mut self) {}

    /// Narrows the wave to some plain way of satisfying it. This is called when the ordinary solve has got
    /// nowhere, and a plain level is laid to start from. The cells that it decides stay as they are, and
    /// the rest are reworked later. It is called a few times, with propagation in between.
    /// `random` is a fresh random number.
    fn sketch(&mut self, _domains: &mut Domains, _random: u64) {}

    /// The numbers that it holds a level to. If those of several constraints cannot add up, the solver proves that
    /// without a search.
    fn quotas(&self) -> Vec<Quota> {
        Vec::new()
    }

    /// How much of a level it must see at once. Only if that is less than all can the level be made in blocks, on
    /// several threads, or without end.
    fn reach(&self) -> Reach<'_> {
        Reach::Level
    }

    /// Its faults, if it is easier to mend a finished level than to propagate it.
    fn mendable(&self) -> Option<&dyn Mendable> {
        None
    }

    /// An undecided cell that it would like observed next. `random` is a fresh random number.
    fn suggest(&mut self, _domains: &Domains, _random: u64) -> Option<usize> {
        None
    }

    /// Changes the `weights` with which `cell` is about to draw one of `states`.
    fn steer(&mut self, _cell: usize, _states: &[State], _weights: &mut [f64]) {}

    /// A cell that is so tied to `cell` that a repair must reopen both.
    fn twin(&self, _cell: usize) -> Option<usize> {
        None
    }
}

/// How much of a level a [`Constraint`] must see at once.
#[derive(Clone, Copy)]
pub enum Reach<'a> {
    /// One cell. It is no more than these limits, which the solver applies once, and it is asked nothing else.
    Cell(&'a Limits),
    /// The cells near one another.
    Near(&'a dyn Local),
    /// All of it.
    Level,
}

/// A constraint that holds in a level if it holds round each of its cells.
pub trait Local {
    /// A change to one cell cannot break it unless that shows within so many rows and columns.
    fn distance(&self) -> usize;

    /// The least side of a world's background under it. A smaller one would leave its blocks no way to differ from that.
    fn least_period(&self) -> usize {
        1
    }

    /// The same constraint on the cells of `part`. It may ask nothing that only cells outside could give.
    fn on(&self, part: &Part) -> Box<dyn Constraint>;
}

/// A constraint that is met by local search. While [`Domains::is_lenient`] is set it lets anything pass, and the
/// solver then tries its proposals on the finished level, and keeps those that add no faults.
pub trait Mendable {
    /// How far the finished level is from satisfying it, which it does exactly if this is 0. *Soft* faults are
    /// what is lawful but dull.
    fn faults(&self, has_soft_faults: bool) -> u64;

    /// The same as far as they show round these `cells`, if it can tell. While it has many faults, a change there is
    /// judged by this alone. So it may be rough, and it should cost no more than those cells.
    fn faults_near(&self, _cells: &[u32]) -> Option<u64> {
        None
    }

    /// Changes that may lessen them, to be tried in turn. There is one at least.
    fn propose(&self, request: Request) -> Vec<Proposal>;
}

/// What a [`Mendable`] constraint is told, when it is asked for a proposal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// A fresh random number.
    pub random: u64,
    /// By cell, in sets of equal length: the states that the setup leaves it.
    pub start: &'a [u64],
    /// Whether soft faults count.
    pub has_soft_faults: bool,
    /// How many proposals have been tried on this level.
    pub tries: u64,
    /// How many may be made now.
    pub most: usize,
}

/// A change to try on a finished level.
#[derive(Clone, Debug)]
pub struct Proposal {
    /// The cells round which to rework. There is one at least.
    pub cells: Vec<usize>,
    /// For each of the first few: the states of which it must take one.
    pub pins: Vec<Vec<State>>,
}

dyn_clone::clone_trait_object!(Constraint);

impl<C: Constraint + 'static> From<C> for Box<dyn Constraint> {
    fn from(constraint: C) -> Self {
        Box::new(constraint)
    }
}
