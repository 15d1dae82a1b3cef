//! Draws levels, charts and pages.
//!
//! The key decision: everything is drawn in memory, from plain grids and colours. This crate knows no
//! file format and no solver, so it can draw a level from anywhere.
//!
//! ```
//! use wavesmith_grid::{Grid, Size};
//!
//! let level = Grid::from_rows(["#.", ".#"].map(str::chars)).unwrap();
//! let picture = level.map(|&glyph| if glyph == '#' { [0, 0, 0, 255] } else { [255; 4] });
//! assert_eq!(wavesmith_draw::scaled(&picture, 8).size(), Size::new(16, 16));
//! ```

pub mod blend;
mod canvas;
mod chart;
mod colour;
mod figure;
mod greyblock;
mod hexagons;
mod markup;
mod page;
mod picture;
mod platformer;
mod projection;
mod regions;
mod voxels;

pub use canvas::draw_paths;
pub use chart::{box_chart, density_chart, progress_chart};
pub use colour::{Colour, colour_name, heat_colour, parse_colour};
pub use figure::{flowed, numeral};
pub use greyblock::{draw_greyblock, piece_colour};
pub use hexagons::{HexArt, draw_hexagons, middle_of_hexagon};
pub use markup::escape;
pub use page::Page;
pub use picture::{
    MAX_PIXELS, Picture, blended, check_pixels, contact_sheet, draw_disc, mosaic, packed, paste,
    resized, scaled, side_by_side,
};
pub use platformer::draw_platformer;
pub use regions::Regions;
pub use voxels::{Voxel, Voxels};
