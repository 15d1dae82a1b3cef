//! Measures game levels.
//!
//! The key decision: a level is only a grid of numbers, and what the numbers mean is data given to
//! each metric. So this crate knows nothing of how a level was made, and can judge any. Each
//! [`Measure`] has one name, and whatever takes some of them is a [`Meter`].
//!
//! ```
//! use wavesmith_grid::{Grid, Pos, Size};
//! use wavesmith_metrics::{Piece, Player};
//!
//! let floor = Piece::walkable(0, 0, [0; 4]);
//! let spawn = Piece::walkable(1, 0, [0; 4]).spawn();
//! let mut level = Grid::filled(Size::new(9, 9), 0);
//! level[Pos::new(4, 4)] = 1;
//! let experience = Player::new([floor, spawn]).play(&level)?;
//! assert!(experience.safety < 0.9);
//! # Ok::<(), wavesmith_metrics::SpawnError>(())
//! ```

mod colours;
mod comparison;
mod copies;
mod divergence;
mod floorplan;
mod likeness;
mod measure;
pub mod platformer;
mod player;
mod traversal;

pub use colours::distinct_colours;
pub use comparison::Comparison;
pub use divergence::Frequencies;
pub use floorplan::Floorplan;
pub use likeness::Likeness;
pub use measure::{Measure, Meter};
pub use player::{Experience, HeatMaps, Piece, Player, SpawnError};
pub use traversal::{shortest_path, traversability};
