//! Design constraints: guarantees about a level that go beyond pairs of neighbours.
//!
//! A constraint keeps no history. It is told which cells changed, whether they narrowed or were
//! widened again by backtracking or repair, and reads them afresh. So there is nothing to undo, and
//! nothing that an undo could get wrong.
//!
//! Distances are Chebyshev on a square grid, and counted in edges on any other topology.

mod companion;
mod connected;
mod count;
mod domains;
mod exclude;
mod flood;
mod mirror;
mod quota;
mod reach;
mod restrict;
mod reweight;
mod ring;
mod route;
mod routes;
mod run;
mod selection;
mod tracker;
mod ways;

use std::fmt::Debug;

pub use companion::Companion;
pub use connected::Connected;
pub use count::Count;
pub use domains::{Contradiction, Domains};
pub use exclude::Exclude;
pub use mirror::{Axis, Mirror};
pub use quota::Quota;
pub use restrict::Restrict;
pub use reweight::{Reweight, WeightMap};
pub use ring::ObserveRing;
pub use routes::{Landmark, Routes};
pub(crate) use routes::{Proposal, Proposer};
pub use run::LongestRun;
pub use selection::{Presence, Selection};
pub use ways::Ways;

use crate::State;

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

    /// Whether one `enforce`, before any choice, is all that it needs.
    fn is_static(&self) -> bool {
        false
    }

    /// Itself, if it is a [`Restrict`]. Only then can a level be made as a [`Quilt`](crate::Quilt).
    fn as_restrict(&self) -> Option<&Restrict> {
        None
    }

    /// Itself, if it is [`Routes`], which the solver meets by mending a finished level.
    fn as_routes(&mut self) -> Option<&mut Routes> {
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

dyn_clone::clone_trait_object!(Constraint);

impl<C: Constraint + 'static> From<C> for Box<dyn Constraint> {
    fn from(constraint: C) -> Self {
        Box::new(constraint)
    }
}
