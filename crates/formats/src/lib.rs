//! Wavesmith's files, in and out.
//!
//! The key decision: bytes enter in one place and leave in one place. [`read_text`] decodes
//! whatever an editor saved, every fault in a file is an [`InputError`] that says where it is, and
//! [`write_file`] makes a file appear whole or not at all.

mod canvas;
mod document;
mod error;
mod file;
mod isometric;
mod kit;
mod level;
mod page;
mod picture;
mod projection;

pub use document::Document;
pub use error::InputError;
pub use file::{read_text, write_file};
pub use kit::KitFile;
pub use level::LevelFile;
pub use page::Page;
pub use picture::{Colour, Picture, encode_png};
