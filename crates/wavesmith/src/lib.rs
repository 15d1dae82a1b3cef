//! Makes game levels with Wave Function Collapse, design constraints and evolution.
//!
//! A grid of your own values goes in, and a grid of them comes out:
//!
//! ```
//! use wavesmith::prelude::*;
//!
//! let rows = ["##.#####", "#...####", "#......#", "#...##.#", "######..", "##.....#", "##.#####"];
//! let sample = Grid::from_rows(rows.map(str::chars)).expect("the rows are as long");
//! let design = Design::new(&sample, Size::new(48, 16)).border(['#']).connected(['.']);
//! let dungeon = design.count(['.'], 300..).build()?.generate(7)?;
//! println!("{dungeon}");
//! # Ok::<(), LevelError>(())
//! ```
//!
//! Everything that the command line does is a [`Recipe`], which is turned into a job. Its files
//! may be on a disk or in memory.
//!
//! ```
//! use wavesmith::prelude::*;
//!
//! let files = Files::in_memory([
//!     ("recipe.toml", "rules = { from = 'shore.txt', model = 'adjacent' }\nlevel.size = '20x10'"),
//!     ("shore.txt", "~~..\n~~..\n....\n"),
//! ]);
//! let job = GenerateJob::new(&Recipe::read_from(&files, "recipe.toml")?)?;
//! let made = job.generator().generate(7)?;
//! assert_eq!(job.to_text(&made).lines().count(), 10);
//! # Ok::<(), wavesmith::Error>(())
//! ```

pub use wavesmith_jobs::*;

/// What most programs need, in one `use`.
pub mod prelude {
    pub use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
    pub use wavesmith_level::{Design, Geometry, LevelError, Map};
    pub use wavesmith_rules::Overlapping;

    pub use crate::{Document, EvolveJob, EvolveMapJob, Files, GenerateJob, Recipe};
}
