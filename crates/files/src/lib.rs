//! What all of Wavesmith's file formats share.
//!
//! The key decision: bytes enter in one place and leave in one place. [`Files`] gives them from a disk
//! or from memory, and decodes text; every fault in a file is an [`InputError`]
//! that says where it is; and [`write_file`] makes a file appear whole or not at all.

mod document;
mod encoding;
mod error;
mod file;
mod files;
mod labelled;
mod level;
pub mod limits;
mod palette;
mod picture;
mod png_writer;
pub mod spelling;
pub mod table;
pub mod wording;
mod xml;

pub use document::Document;
pub use error::InputError;
pub use file::{extension, relative_path, sheet_name, write_file, write_text};
pub use files::{Files, read_text};
pub use level::{LevelFile, StoredProp};
pub use palette::Palette;
pub use picture::{encode_gif, is_picture, jpeg_complexity};
pub use png_writer::{encode_png, encode_png_on};
pub use xml::Element;
