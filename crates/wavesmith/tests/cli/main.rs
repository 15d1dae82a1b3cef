//! The binary, as its users run it.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod constraints;
mod cubes;
mod docs;
mod evolve;
mod evolve_maps;
mod files;
mod finishing;
mod graphs;
mod large;
mod masks;
mod mutations;
mod painting;
mod pictures;
mod platformer;
mod released;
mod resemblance;
mod routes;
mod samples;
mod shaping;
mod sheets;
mod tiled;
mod tilesets;
mod worlds;
