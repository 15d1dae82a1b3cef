//! Wavesmith's files, in and out.
//!
//! The key decision: bytes enter in one place and leave in one place. [`read_text`] decodes
//! whatever an editor saved, every fault in a file is an [`InputError`] that says where it is, and
//! [`write_file`] makes a file appear whole or not at all.

mod canvas;
mod chart;
mod document;
mod encoding;
mod error;
mod file;
mod graph;
mod hexagons;
mod isometric;
mod job_list;
mod kit;
mod level;
mod page;
mod palette;
mod picture;
mod platformer;
mod projection;
mod sample;
mod table;
mod tiled;
mod tileset;
mod voxels;
mod xml;

pub use document::Document;
pub use error::InputError;
pub use file::{read_text, write_file};
pub use graph::GraphFile;
pub use job_list::{ListedJob, read_job_list};
pub use kit::KitFile;
pub use level::LevelFile;
pub use palette::Palette;
pub use picture::{Colour, Picture, encode_png, jpeg_complexity, read_picture};
pub use platformer::{draw_platformer, read_legend, read_platformer_level};
pub use sample::Samples;
pub use tileset::{LatticeFile, SheetOptions, TilesetFile};

/// For Wavesmith's own crates, which are released together. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        canvas::draw_paths,
        chart::{box_chart, density_chart, progress_chart},
        encoding::encoding_warning,
        file::{check_not_input, extension},
        page::Page,
        picture::{colour_at, contact_sheet, encode_gif, parse_colour, scaled, side_by_side},
        table::csv_field,
        tiled::{TiledFile, TiledTiles, is_empty_stack, is_tiled},
        tileset::tileset_to_toml,
    };
}
