//! `wavesmith dress`.

use std::path::PathBuf;

use wavesmith::{Error, InputError};
use wavesmith_formats::{check_not_input, encode_png, extension, write_file};

use crate::{score::greyblock::job, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A greyblock level as text, .csv or .json
    level: PathBuf,
    /// The file to write: .png, .json or .csv
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The kit, or a recipe with a kit [default: the built-in kit]
    #[arg(long, value_name = "FILE")]
    kit: Option<PathBuf>,
    /// A tileset with categories [default: the recipe's, or the built-in kit's]
    #[arg(long, value_name = "FILE")]
    art: Option<PathBuf>,
    /// The seed [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let job = job(&arguments.kit, &arguments.art)?;
    let path = &arguments.output;
    check_not_input(path, &[job.files(), std::slice::from_ref(&arguments.level)].concat())?;
    let dressed = job.dress(
        &job.kit().read_level(&arguments.level)?,
        terminal::seed_or_random(arguments.seed),
    )?;
    let dressed = dressed.ok_or_else(|| {
        InputError::new("--art", "name the tileset to dress this kit's levels in")
    })?;
    write_file(
        path,
        match extension(path).as_str() {
            "png" => encode_png(&dressed.picture),
            "json" => dressed.level.to_json().into(),
            "csv" => dressed.level.to_csv().into(),
            _ => {
                return Err(InputError::new(
                    path,
                    "its extension picks the format, which is .png, .json or .csv",
                )
                .into());
            }
        },
    )?;
    terminal::print(&format!("{}\n", path.display()))
}
