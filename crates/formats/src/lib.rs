//! Reads and writes samples, tilesets, graphs, cubes, meshes and kits.
//!
//! It stands on `wavesmith-files`, and on a crate for each editor, and gives what users need of those too. The key
//! decision: whatever its format, a file becomes grids of numbers with a [`Palette`], or rules with one.

mod cubes;
mod graph;
mod job_list;
#[cfg(feature = "kit")]
mod kit;
mod meshes;
mod platformer;
mod rows;
mod sample;
mod tileset;

pub use cubes::CubeSamples;
pub use graph::GraphFile;
pub use job_list::{ListedJob, read_job_list};
#[cfg(feature = "kit")]
pub use kit::KitFile;
pub use meshes::{MeshProposal, Meshes};
pub use platformer::{Legend, Marks, read_legend, read_platformer_level};
pub use sample::{Samples, read_level, read_level_in};
pub use tileset::{LatticeFile, SheetOptions, TilesetFile, tileset_to_toml};
pub use wavesmith_files::{
    Document, Files, InputError, LevelFile, Palette, StoredProp, encode_gif, encode_png,
    encode_png_on, extension, is_picture, jpeg_complexity, read_text, sheet_name, table::csv_field,
    write_file, write_text,
};
pub use wavesmith_ldtk as ldtk;
pub use wavesmith_tiled as tiled;
