//! The binary, as its users run it.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod constraints;
mod docs;
mod evolve;
mod files;
mod finishing;
mod graphs;
mod mutations;
mod painting;
mod pictures;
mod platformer;
mod released;
mod resemblance;
mod samples;
mod shaping;
mod sheets;
mod tiled;
mod tilesets;
