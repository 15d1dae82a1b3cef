//! The `wavesmith` command, for the binary and for the Python package. It only turns flags into recipe keys, and results into output.

mod batch;
mod chunks;
mod dress;
mod evolve;
mod examples;
mod flags;
mod generate;
mod init;
mod rules;
mod score;
mod terminal;
mod workbench;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

/// Makes game levels with Wave Function Collapse
#[derive(Parser)]
#[command(name = "wavesmith", version, after_help = examples::OVERVIEW)]
enum Command {
    /// Make levels from a recipe, samples, a Tiled map, a tileset, a sheet or a graph
    #[command(after_help = examples::GENERATE)]
    Generate(Box<generate::Arguments>),
    /// See, paint and evolve a level in the browser
    #[command(after_help = examples::WORKBENCH)]
    Workbench(workbench::Arguments),
    /// Show what was learned, and what is wrong with it
    #[command(after_help = examples::RULES)]
    Rules(Box<rules::Arguments>),
    /// Run the original WFC's samples.xml
    #[command(after_help = examples::BATCH)]
    Batch(batch::Arguments),
    /// Search for a level that plays as you ask
    #[command(after_help = examples::EVOLVE)]
    Evolve(Box<evolve::Arguments>),
    /// Measure levels
    #[command(after_help = examples::SCORE)]
    Score(score::Arguments),
    /// Put art on a greyblock level
    #[command(after_help = examples::DRESS)]
    Dress(dress::Arguments),
    /// Write a working recipe and its sample, to edit
    #[command(after_help = examples::INIT)]
    Init(init::Arguments),
    /// Print a script that completes commands in a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command with these `arguments`, the first of which is its own name, and returns its exit code. After
/// `--help` or a fault in the arguments, it ends the process.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Command::parse_from(arguments) {
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Workbench(arguments) => workbench::run(&arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Evolve(arguments) => evolve::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Dress(arguments) => dress::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "wavesmith", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    match result {
        Ok(()) => 0,
        Err(error) => {
            terminal::note(&format!("error: {error}"));
            error.exit_code()
        }
    }
}
