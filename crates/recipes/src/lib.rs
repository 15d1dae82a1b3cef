//! Turns a [`Recipe`] into a job that makes or evolves levels, and its results into files and words.
//!
//! Data flows one way: a recipe's keys, then the [`Rules`] that its inputs give, then a blueprint for a
//! [`Maker`](wavesmith_level::Maker). The key decision: there is one vocabulary. A flag, a `--set` and an experiment's
//! variant are all overrides of recipe keys, so they share their defaults, checks and error messages.

mod constraints;
mod error;
mod evolve;
mod gauge;
mod generate;
mod maps;
mod outputs;
mod patterns;
mod recipe;
mod rules;
mod shard;
mod templates;

pub use error::Error;
pub use evolve::{
    Dressed, EvolveJob, EvolveMapJob, Evolved, EvolvedMap, MapSearch, Progress, Rated, RatedMap,
    Scorer,
};
pub use gauge::Gauge;
pub use generate::{GenerateJob, Generated, Generator, World};
pub use maps::MapMeter;
pub use outputs::{Output, Outputs};
pub use patterns::{EvolvedSample, PatternJob};
pub use recipe::{LevelEdit, Recipe};
pub use rules::Rules;
pub use shard::Shard;
pub use templates::Template;
pub use wavesmith_formats::{Document, Files, InputError};
