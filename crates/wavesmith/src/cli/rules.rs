//! `wavesmith rules`.

use std::path::PathBuf;

use wavesmith::{Error, InputError, Recipe, Rules};
use wavesmith_formats::{check_not_input, encode_png, extension, write_file};

use crate::{flags::RuleFlags, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Draw every pattern or tile to this .png
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: RuleFlags,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let rules = Rules::new(&Recipe::from_document(arguments.rules.document([])?)?)?;
    arguments.rules.save(&rules)?;
    if let Some(path) = &arguments.output {
        check_not_input(path, rules.files())?;
        if extension(path) != "png" {
            return Err(InputError::new(path, "the picture of the patterns is a .png").into());
        }
        write_file(
            path,
            encode_png(&rules.picture().map_err(|cause| InputError::new(path, cause))?),
        )?;
    }
    let report = if arguments.json { rules.to_json() } else { rules.to_text() };
    for warning in rules.warnings().iter().filter(|&warning| !report.contains(warning)) {
        terminal::note(&format!("warning: {warning}"));
    }
    terminal::print(&report)
}
