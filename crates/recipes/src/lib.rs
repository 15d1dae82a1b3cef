//! A [`Recipe`], which says in TOML what to make, and the [`Rules`] that its inputs give.
//!
//! The key decision: there is one vocabulary. A flag, a `--set` and an experiment's variant are all overrides of recipe
//! keys, so they share their defaults, checks and error messages. The crate `wavesmith-jobs` makes the levels.

mod error;
pub mod outputs;
pub mod recipe;
pub mod rules;
pub mod templates;

pub use error::Error;
pub use outputs::{Output, Outputs};
pub use recipe::{LevelEdit, Recipe};
pub use rules::Rules;
pub use templates::Template;
pub use wavesmith_formats::{Document, Files, InputError};
