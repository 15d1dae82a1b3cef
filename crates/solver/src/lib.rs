//! A Wave Function Collapse solver.
//!
//! A [`Ruleset`] says which states may be neighbours, a [`Topology`] which cells are, and a
//! [`Solver`] gives every cell a state. The same setup and seed give the same level on every
//! platform; a later version may give another.
//!
//! The key decision: a cell's domain is a bitset, and what it allows next door is looked up a byte
//! at a time, for all directions at once. Revising a cell is a few vector ORs and an AND for each
//! neighbour, with no counters to keep, so a choice is undone by copying words back.
//!
//! ```
//! use wavesmith_grid::{Direction, Size, Wrap};
//! use wavesmith_solver::{Ruleset, Solver, Topology};
//!
//! let (sea, sand, grass) = (0, 1, 2);
//! let mut rules = Ruleset::builder(3);
//! for side in Direction::ALL {
//!     for (a, b) in [(sea, sea), (sea, sand), (sand, sand), (sand, grass), (grass, grass)] {
//!         rules.allow(a, side, b);
//!     }
//! }
//! let topology = Topology::grid(Size::new(16, 16), Wrap::NONE)?;
//! let mut solver = Solver::builder(&rules.build()?, &topology).restrict([0], [sea]).build()?;
//! let level = solver.solve(7)?;
//! assert_eq!(level[0], sea);
//! assert_ne!(level[1], grass);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agenda;
mod bits;
mod builder;

pub mod constraint;
mod draw;
mod engine;
mod entropy;
mod error;
mod faces;
mod frontier;

mod improve;
mod links;
mod lists;
mod memo;

mod opening;
mod order;
mod part;
mod picker;
mod propagate;

mod recoverer;
mod recovery;
mod region;
mod repair;
mod rework;
mod ruleset;
mod solver;
mod support;
mod topology;
mod unchecked;
mod vector;
mod wave;

pub use builder::SolverBuilder;
pub use error::{Failure, SetupError};
pub use improve::{Improve, Judge};
pub use order::Order;
pub use part::Part;
pub use recovery::Recovery;
pub use rework::Rework;
pub use ruleset::{Relation, Ruleset, RulesetBuilder};
pub use solver::{Solver, Stats};
pub use topology::Topology;

/// What a cell can hold, numbered from 0: a tile in one orientation, a pattern, a colour.
pub type State = u32;

/// What a level shows at one place, numbered from 0. Several states may show the same.
pub type Tile = u32;
