//! Turns a recipe into a job that is ready to run.
//!
//! The key decision: there is one vocabulary. A flag, a `--set` and an experiment's variant are all
//! overrides of recipe keys, so they share their defaults, checks and error messages.

mod evolve;
mod recipe;

pub use evolve::{EvolveJob, Evolved, Progress};
pub use recipe::Recipe;
pub use wavesmith_formats::InputError;
