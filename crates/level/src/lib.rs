//! A level in memory: what its cells are, what is asked of it, and how it is made and changed.
//!
//! The short way in is a [`Design`], which takes a grid of your own values and gives grids of them.
//!
//! ```
//! use wavesmith_grid::{Grid, Size};
//! use wavesmith_level::Design;
//!
//! let sample = Grid::from_rows(["#######", "#...###", "#......", "#...###", "##.####"].map(str::chars));
//! let design = Design::new(&sample.unwrap(), Size::new(12, 8)).connected(['.']);
//! println!("{}", design.build()?.generate(7)?);
//! # Ok::<(), wavesmith_level::LevelError>(())
//! ```
//!
//! Under it, a [`Plan`] lays a model of rules out on a [`Geometry`] and gathers constraints, and a [`Maker`] makes
//! its levels, as it does a recipe's. The key decision: here a level has *sites* that show *tiles*, whatever cells
//! and states the solver needs for that. Nothing here uses a file, nor unasked a clock or a thread.
mod arranging;
mod design;
mod edit;
mod error;
mod geometry;
mod landscape;
mod level;
mod make;
mod map;
pub mod memory;
mod painting;
mod plan;
mod resemblance;
mod surroundings;
mod values;
#[cfg(feature = "voronoi")]
mod voronoi;

pub use arranging::{Arranging, Legend};
pub use design::Design;
pub use edit::{Edit, Editor};
pub use error::LevelError;
pub use geometry::Geometry;
pub use landscape::{Biome, Landscape};
pub use level::Level;
pub use make::{
    Blueprint, Endless, Hold, Kept, Maker, Miss, Report, Requirement, Resembling, TimeLimit, Watch,
};
pub use map::Map;
pub use painting::Strokes;
pub use plan::Plan;
pub use resemblance::{Resemblance, View};
pub use surroundings::Surroundings;
#[cfg(feature = "voronoi")]
pub use voronoi::Voronoi;
pub use wavesmith_blocks::World;
pub use wavesmith_grid::{Shape, Stagger};
pub use wavesmith_resemble::{Factors, Leaning, Style, Walking};
