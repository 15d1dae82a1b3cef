//! Searches for good levels by steering Wave Function Collapse, after Bailly and Levieux's
//! Genetic-WFC.
//!
//! A genome names a state for each cell. The solver grants those wishes wherever the rules allow,
//! so every level that a search looks at obeys the rules.
//!
//! The key decision: a [`Search`] only asks and is told. It hands out levels, and the caller scores
//! them in any way at all, so objectives and algorithms are independent.
//!
//! ```
//! use wavesmith_evolve::{Genetic, GeneticOptions, Score, Search, Space};
//! use wavesmith_grid::{Direction, Size, Wrap};
//! use wavesmith_solver::{Ruleset, Solver, Topology};
//!
//! // Trees may not touch. How many fit?
//! let (grass, tree) = (0, 1);
//! let mut rules = Ruleset::builder(2);
//! for side in Direction::ALL {
//!     rules.allow(grass, side, grass).allow(grass, side, tree);
//! }
//! let topology = Topology::grid(Size::new(4, 4), Wrap::NONE)?;
//! let space = Space::new(Solver::builder(&rules.build()?, &topology).build()?)?;
//! let mut search = Genetic::new(space, GeneticOptions::default(), 7)?;
//! search.run(2_000, &mut |level| {
//!     Score::valid(level.cells().iter().filter(|&&state| state == tree).count() as f64)
//! });
//! assert_eq!(search.best().unwrap().1.fitness(), Some(8.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annealing;
mod batch;
mod breeding;
mod error;
mod genetic;
mod genetic_options;
pub mod greyblock;
mod map_elites;
pub mod patterns;
mod playable;
mod random;
mod reworker;
mod score;
mod search;
mod space;
mod two_populations;

pub use annealing::{Annealing, AnnealingOptions};
pub use error::SearchError;
pub use genetic::Genetic;
pub use genetic_options::{Decoding, GeneticOptions};
pub use map_elites::MapElites;
pub use playable::Playable;
pub use random::RandomSearch;
pub use score::Score;
pub use search::{Gallery, Search};
pub use space::Space;
pub use two_populations::TwoPopulations;
pub use wavesmith_level::Resemblance;
