//! Design constraints: guarantees about a level that go beyond pairs of neighbours.
//!
//! They speak of the *sites* of a level and the *tiles* that those show, through a [`Layer`], and so work alike for
//! tilesets and for overlapping patterns. Each is on the [trait](wavesmith_solver::constraint::Constraint) that your own
//! would have. Distances are Chebyshev on a square grid, and counted in edges on any other topology.
//!
//! ```
//! use wavesmith_constraints::{Count, Layer, Selection};
//! use wavesmith_grid::{Direction, Size, Wrap};
//! use wavesmith_solver::{Ruleset, Solver, Topology};
//!
//! let (grass, tree) = (0, 1);
//! let mut rules = Ruleset::builder(2);
//! for side in Direction::ALL {
//!     rules.allow(grass, side, grass).allow(grass, side, tree);
//! }
//! let topology = Topology::grid(Size::new(8, 8), Wrap::NONE)?;
//! let trees = Selection::new(&Layer::new(&topology, 0..2), [tree]);
//! let mut solver = Solver::builder(&rules.build()?, &topology).constraint(Count::new(&trees, 3..=3)).build()?;
//! assert_eq!(solver.solve(1)?.iter().sum::<u32>(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod by_site;
mod companion;
mod connected;
mod count;
mod exclude;
mod flood;
mod layer;
mod mirror;
mod neighbourhood;
mod restrict;
mod reweight;
mod ring;
mod routes;
mod run;
mod selection;
mod tracker;
mod unsealed;
mod ways;
mod winding;

pub use companion::Companion;
pub use connected::Connected;
pub use count::Count;
pub use exclude::Exclude;
pub use layer::Layer;
pub use mirror::{Axis, Mirror};
pub use restrict::Restrict;
pub use reweight::{Reweight, WeightMap};
pub use ring::ObserveRing;
pub use routes::{DeadEnds, Landmark, Routes, Siting};
pub use run::LongestRun;
pub use selection::{Presence, Selection};
pub use unsealed::Unsealed;
pub use ways::Ways;
