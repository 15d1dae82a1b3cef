//! The native half of the Python package. The other half, in `python`, turns paths and arrays into what this takes.

mod errors;
mod levels;
mod searches;

use std::{ffi::OsString, path::PathBuf};

use pyo3::prelude::*;
use wavesmith::{Files, InputError, Recipe};

/// A recipe as it crosses the border: its inputs, files that stand in for the disk's, and its settings as JSON.
#[derive(FromPyObject)]
struct Request(Vec<PathBuf>, Vec<(PathBuf, Vec<u8>)>, String);

impl Request {
    fn recipe(self) -> Result<Recipe, InputError> {
        let Self(inputs, given, settings) = self;
        let files = given
            .into_iter()
            .fold(Files::on_disk(), |files, (path, bytes)| files.with_file(path, bytes));
        Recipe::with_settings(&files, &inputs, &settings)
    }
}

#[pyfunction]
fn run_command(arguments: Vec<OsString>) -> u8 {
    wavesmith_cli::run(arguments)
}

#[pymodule]

mod _native {
    #[pymodule_export]
    use super::{
        levels::{Job, Level, World, score_file},
        run_command,
        searches::{Evolution, Search},
    };
}
