//! Wavesmith as an add-on for Godot.
//!
//! The node `WavesmithGenerator` writes its sample as a Tiled map or as a level of cubes, and its properties as a
//! recipe. That is a `Request`, which holds no Godot object and so can be carried out on any thread. A `Legend` turns
//! the level back into Godot's cells.

#![allow(unsafe_code, reason = "the entry point of any extension is unsafe")]
#![allow(unreachable_pub, reason = "the macros of `godot` make public accessors")]

mod atlas;
mod cells;
mod editor;
mod export;
mod generator;
mod lattice;
mod legend;
mod recipe;
mod request;
mod resources;
mod sample;
mod stream;
mod task;

use godot::prelude::*;

struct Wavesmith;

#[gdextension]

// SAFETY: Threads are joined when their node is freed, and use only `FileAccess`, which is safe on any thread.
unsafe impl ExtensionLibrary for Wavesmith {}
