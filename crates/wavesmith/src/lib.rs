//! Turns a recipe into a job that is ready to run.
//!
//! The key decision: there is one vocabulary. A flag, a `--set` and an experiment's variant are all
//! overrides of recipe keys, so they share their defaults, checks and error messages.
//!
//! ```
//! use wavesmith::{Document, GenerateJob, Recipe};
//!
//! let mut document = Document::read("templates/dungeon/recipe.toml".as_ref())?;
//! document.set("level.size", "20x10", "the example");
//! let job = GenerateJob::new(&Recipe::from_document(document)?)?;
//! let made = job.generator().generate(7)?;
//! assert_eq!(job.rules().palette().text(&made.level).lines().count(), 10);
//! # Ok::<(), wavesmith::Error>(())
//! ```

mod builtin;
mod constraints;
mod error;
mod evolve;
mod generate;
mod maps;
mod patterns;
mod recipe;
mod rules;
mod shape;

pub use error::Error;
pub use evolve::{Dressed, EvolveJob, Evolved, Progress, Rated};
pub use generate::{GenerateJob, Generated, Generator};
pub use maps::MapMeter;
pub use patterns::{EvolvedSample, PatternJob};
pub use recipe::Recipe;
pub use rules::Rules;
pub use wavesmith_formats::{Document, InputError};
