//! The project's own tasks: `cargo xtask --help`.

mod ablate;
mod command;
mod dist;
mod experiment;
mod install;
mod measure;
mod overworld;
mod pictures;
mod promises;
mod releases;

use std::process::ExitCode;

use clap::Parser;
use wavesmith::InputError;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Wavesmith's own tasks")]
enum Task {
    /// Run an experiment, or what is left of it, and write its report
    Experiment(experiment::Arguments),
    /// Turn each heuristic off in turn, and print what is lost on the corpus
    Ablate(ablate::Arguments),
    /// Time what users wait for, beside the last release and other solvers
    Measure(measure::Arguments),
    /// Make every picture of the manual by the commands on its page
    Pictures,
    /// Build the Python wheel, the C library and the npm package, in target/dist
    Dist(dist::Arguments),
    /// Package the crates, install the binary from them and from git, and try it in an empty folder
    InstallCheck,
    /// Check that programs written against each release still work
    Promises,
    /// Draw the map of the coast template
    Coast {
        /// The folder to write it to
        #[arg(default_value = "crates/recipes/templates/coast")]
        dir: std::path::PathBuf,
    },
    /// Draw the overworld tileset
    Overworld {
        /// The folder to write it to
        #[arg(default_value = "samples/overworld")]
        dir: std::path::PathBuf,
    },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Experiment(arguments) => experiment::run(&arguments),
        Task::Ablate(arguments) => ablate::run(&arguments),
        Task::Measure(arguments) => measure::run(&arguments),
        Task::Pictures => pictures::run(),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::InstallCheck => install::run(),
        Task::Coast { dir } => overworld::coast::write(&dir),
        Task::Promises => promises::run(),
        Task::Overworld { dir } => overworld::run(&dir),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            let otherwise = if error.is::<InputError>() { 2 } else { 1 };
            ExitCode::from(
                error
                    .downcast_ref::<wavesmith::Error>()
                    .map_or(otherwise, wavesmith::Error::exit_code),
            )
        }
    }
}
