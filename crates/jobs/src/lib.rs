//! Turns a [`Recipe`] into a job that makes or evolves levels, and its results into files and words.
//!
//! Data flows one way: a recipe's keys, then the [`Rules`] that its inputs give, then a blueprint for a
//! [`Maker`](wavesmith_level::Maker). A job reads and checks all of that once, and then serves any number of levels and threads.

mod constraints;
mod evolve;
mod gauge;
mod generate;
mod maps;
mod patterns;
mod shard;

pub use evolve::{
    Dressed, EvolveJob, EvolveMapJob, Evolved, EvolvedMap, MapSearch, Progress, Rated, RatedMap,
    Scorer,
};
pub use gauge::{Gauge, draw_route};
pub use generate::{
    GenerateJob, Generated, Generator, Route, Scene, SceneLayer, SceneObject, World,
};
pub use maps::MapMeter;
pub use patterns::{EvolvedSample, PatternJob};
pub use shard::Shard;
pub use wavesmith_formats::{Document, Files, InputError};
pub use wavesmith_recipes::{Error, LevelEdit, Output, Outputs, Recipe, Rules, Template};
use wavesmith_recipes::{outputs, recipe, rules, templates};
