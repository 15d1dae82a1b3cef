//! Turns samples and tilesets into rulesets for [`wavesmith_solver`].
//!
//! [`Overlapping`] and [`Parker`] learn from samples, [`Tileset`] from neighbour lists and edge
//! sockets, and [`SheetMatcher`] from the pixels of a bare sheet. A [`Model`] lays a ruleset out as a solver for a level of some size.
//!
//! The key decision: a tile in each of its orientations is a state of its own, so the solver knows
//! nothing of rotation. [`Tiles`] does the numbering, and turns states with the rest of a sample.
//!
//! ```
//! use wavesmith_grid::{Direction, Grid, Size};
//! use wavesmith_rules::{Parker, Symmetry, Tiles};
//!
//! let tiles = Tiles::new([Symmetry::X, Symmetry::I]);
//! let (grass, road_across, road_down) = (tiles.state(0, 0), tiles.state(1, 0), tiles.state(1, 1));
//! let sample = Grid::from_vec(Size::new(2, 2), vec![Some(road_across), Some(road_across), None, None]);
//! let rules = Parker::new(&tiles).air(grass).learn(&[sample.unwrap()])?;
//! // Only a road that runs across was drawn, but its rotation is learned too.
//! assert!(rules.allows(road_down, Direction::South, road_down));
//! # Ok::<(), wavesmith_rules::LearnError>(())
//! ```

mod dead_ends;
mod districts;
mod error;
mod furnishing;
mod lattice;
mod layered;
mod margin;
mod model;
mod overlapping;
mod parker;
mod pieces;
mod regions;
mod seamless;
mod seams;
mod sheet;
mod socket;
mod stacks;
mod symmetry;
mod things;
mod tiles;
mod tileset;
mod tiling;
mod volumes;

pub use dead_ends::DeadEnd;
pub use districts::districts;
pub use error::LearnError;
pub use furnishing::{Footing, Furnishing, Prop};
pub use lattice::{Lattice, LatticeSet};
pub use model::Model;
pub use overlapping::{Adjacency, Overlapping};
pub use parker::Parker;
pub use pieces::Room;
pub use regions::{Regions, sounds_solid};
pub use seams::Seams;
pub use sheet::{MatchedSheet, SheetMatcher};
pub use socket::Socket;
pub use stacks::{InSheet, Stacks};
pub use symmetry::{ParseSymmetryError, Symmetry};
pub use things::{Thing, Things};
pub use tiles::Tiles;
pub use tileset::Tileset;
pub use tiling::Tiling;

/// The most pairs that rules may allow. More would take gigabytes to list.
pub const MAX_PAIRS: usize = 1 << 26;
