//! Wavesmith's files, in and out.
//!
//! The key decision: bytes enter in one place and leave in one place. [`Files`] gives them from a disk
//! or from memory, and decodes text; every fault in a file is an [`InputError`]
//! that says where it is; and [`write_file`] makes a file appear whole or not at all.

mod blend;
mod cubes;
mod document;
mod encoding;
mod error;
mod file;
mod files;
mod graph;
mod job_list;
#[cfg(feature = "kit")]
mod kit;
mod labelled;
pub mod ldtk;
mod level;
mod limits;
mod palette;
mod picture;
mod platformer;
mod png_writer;
mod rows;
mod sample;
mod spelling;
mod table;
pub mod tiled;
mod tileset;
mod wording;
mod xml;

pub use cubes::CubeSamples;
pub use document::Document;
pub use error::InputError;
pub use file::{extension, sheet_name, write_file, write_text};
pub use files::{Files, read_text};
pub use graph::GraphFile;
pub use job_list::{ListedJob, read_job_list};
#[cfg(feature = "kit")]
pub use kit::KitFile;
pub use level::LevelFile;
pub use palette::Palette;
pub use picture::{Colour, Picture, encode_gif, is_picture, jpeg_complexity, read_picture};
pub use platformer::{draw_platformer, read_legend, read_legend_from, read_platformer_level};
pub use png_writer::{encode_png, encode_png_on};
pub use sample::Samples;
pub use table::csv_field;
pub use tileset::{LatticeFile, SheetOptions, TilesetFile, tileset_to_toml};
