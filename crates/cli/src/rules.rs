//! `wavesmith rules`.

use std::path::PathBuf;

use wavesmith_formats::{encode_png, extension};
use wavesmith_jobs::{Error, InputError, Output, Recipe, Rules};

use crate::{flags::RuleFlags, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Draw every zone and thing, and every pattern or tile, to this .png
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
    let picture = |path: &PathBuf| -> Result<_, Error> {
        let output = Output::named(path);
        rules.outputs().check(&output, None)?;
        if extension(path) != "png" {
            return Err(InputError::new(path, "the picture of the patterns is a .png").into());
        }
        Ok((output, encode_png(&rules.picture().map_err(|cause| InputError::new(path, cause))?)))
    };
    let picture = arguments.output.as_ref().map(picture).transpose()?;
    arguments.rules.save(&rules, arguments.output.iter().map(Output::named), true)?;
    rules.outputs().write(Vec::from_iter(picture))?;
    let report = if arguments.json { rules.to_json() } else { rules.to_text() };
    rules.notes().iter().for_each(|line| terminal::note(&format!("note: {line}")));
    for warning in rules.warnings().iter().filter(|&warning| !report.contains(warning)) {
        terminal::note(&format!("warning: {warning}"));
    }
    terminal::print(&report)
}
