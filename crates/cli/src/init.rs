//! `wavesmith init`.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use wavesmith_jobs::{Error, Files, Output, Outputs, Template};

use crate::terminal;

#[derive(clap::Args)]
#[command(allow_missing_positional = true)]
pub(crate) struct Arguments {
    /// What to start from [default: the folder's name if it is a template's, or else dungeon]
    #[arg(value_parser = Template::ALL.iter().map(|template| PossibleValue::new(template.name).help(template.about)).collect::<Vec<PossibleValue>>())]
    template: Option<String>,
    /// The folder to write to
    dir: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    // `init platformer` alone names both the template and its folder.
    let name = arguments.template.as_deref().or(arguments.dir.to_str());
    let template = name.and_then(Template::named).unwrap_or(&Template::ALL[0]);
    let file = |&(name, bytes): &(&str, &[u8])| {
        (Output::to_edit(arguments.dir.join(name)), bytes.to_vec())
    };
    let files: Vec<(Output, Vec<u8>)> = template.files.iter().map(file).collect();
    let outputs = Outputs::new(&Files::on_disk());
    files.iter().try_for_each(|(output, _)| outputs.check(output, None))?;
    terminal::list(&outputs.write(files)?, false)?;
    let recipe = arguments.dir.join("recipe.toml");
    let (command, output) = template.usage;
    terminal::note(&format!("Next: wavesmith {command} {} -o {output}", recipe.display()));
    Ok(())
}
