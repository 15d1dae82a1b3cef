//! The binary, as its users run it.

#[path = "../common/mod.rs"]
mod common;

mod chunks;
mod clashes;
mod commands;
mod constraints;
mod cubes;
mod defaults;
mod docs;
mod edits;
mod entities;
mod evolve;
mod evolve_maps;
mod files;
mod finishing;
mod graphs;
mod large;
mod layout;
mod ldtk;
mod limits;
mod masks;
mod misreads;
mod mutations;
mod objects;
mod overwriting;
mod painting;
mod pictures;
mod platformer;
mod released;
mod resemblance;
mod routes;
mod samples;
mod shapes;
mod shaping;
mod sheets;
mod things;
mod tiled;
mod tiled_versions;
mod tilesets;
mod together;
mod tuning;
mod unused;
mod voxels;
mod workbench;
mod worlds;
