//! The `wavesmith` binary. It only turns flags into recipe keys, and results into output.

mod batch;
mod evolve;
mod flags;
mod generate;
mod init;
mod rules;
mod score;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

const EXAMPLES: &str = "\
Examples:
  wavesmith init my-level                       a working recipe to edit
  wavesmith generate my-level/recipe.toml -o level.png
  wavesmith generate sample.png --symmetry 8 --wrap-input -o map.png
  wavesmith generate tiles.xml --size 200x200 --count 10 -o 'map-{seed}.png'
  wavesmith rules sample.png -o patterns.png
  wavesmith evolve --safety 2 -o out
  wavesmith score out/level.json --as greyblock -o heat

Exit codes: 0 done, 2 bad input or usage, 3 proven impossible, 4 gave up, 1 anything else.";

/// Makes game levels with Wave Function Collapse
#[derive(Parser)]
#[command(name = "wavesmith", version, after_help = EXAMPLES)]
enum Command {
    /// Make levels from a recipe, a tileset or samples
    #[command(after_help = EXAMPLES)]
    Generate(Box<generate::Arguments>),
    /// Show what was learned, and what is wrong with it
    Rules(Box<rules::Arguments>),
    /// Run the original WFC's samples.xml
    Batch(batch::Arguments),
    /// Search for a greyblock level that plays well
    Evolve(Box<evolve::Arguments>),
    /// Measure levels
    Score(score::Arguments),
    /// Put art on a greyblock level
    Dress(score::DressArguments),
    /// Write a working recipe and its sample, to edit
    Init(init::Arguments),
    /// Print a script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Evolve(arguments) => evolve::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Dress(arguments) => score::dress(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "wavesmith", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::note(&format!("error: {error}"));
            ExitCode::from(error.exit_code())
        }
    }
}
