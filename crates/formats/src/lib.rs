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

pub use canvas::draw_paths;
pub use chart::{box_chart, density_chart, progress_chart};
pub use document::Document;
pub use encoding::encoding_warning;
pub use error::InputError;
pub use file::{check_not_input, extension, read_text, write_file};
pub use graph::GraphFile;
pub use job_list::{ListedJob, read_job_list};
pub use kit::KitFile;
pub use level::LevelFile;
pub use page::Page;
pub use palette::Palette;
pub use picture::{
    Colour, Picture, contact_sheet, encode_gif, encode_png, jpeg_complexity, parse_colour,
    read_picture, scaled, side_by_side,
};
pub use platformer::{draw_platformer, read_legend, read_platformer_level};
pub use sample::Samples;
pub use table::csv_field;
pub use tiled::{TiledFile, TiledTiles, is_empty_stack, is_tiled};
pub use tileset::{LatticeFile, SheetOptions, TilesetFile, tileset_to_toml};
