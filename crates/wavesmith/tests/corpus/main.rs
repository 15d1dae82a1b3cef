//! Tests on other people's real files, which are in the folder that `WAVESMITH_CORPUS` names.

#[path = "../common/mod.rs"]
mod common;

mod evolve;
mod games;
mod graphs;
mod gumin;
mod hard;
mod layout;
mod ldtk;
mod maps;
mod meshes;
mod original;
mod platformer;
mod rooms;
mod sheets;
mod side_views;
mod tiled;
mod vglc;
mod voxels;
mod worlds;
mod zelda;

use std::path::PathBuf;

fn corpus(path: &str) -> PathBuf {
    let root = std::env::var_os("WAVESMITH_CORPUS").expect("set WAVESMITH_CORPUS to the corpus");
    let path = std::path::absolute(PathBuf::from(root).join(path)).unwrap();
    assert!(path.exists(), "the corpus has no {}", path.display());
    path
}
