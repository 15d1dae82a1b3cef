//! `wavesmith dress`.

use std::path::PathBuf;

use wavesmith_formats::{encode_png, extension};
use wavesmith_jobs::{Dressed, Error, Files, InputError, Output};

use crate::{score::greyblock::job, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A greyblock level as text, .csv or .json
    level: PathBuf,
    /// The file to write: .png, .json, .csv, or .glb if the art has meshes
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
    let inputs = Files::on_disk();
    inputs.refer(&arguments.level);
    let job = job(&inputs, &arguments.kit, &arguments.art)?;
    let outputs = job.shared_levels().rules().outputs().clone();
    let path = &arguments.output;
    outputs.check(&Output::named(path), None)?;
    let encode: fn(Dressed) -> Option<Vec<u8>> = match extension(path).as_str() {
        "png" => |dressed| Some(encode_png(&dressed.picture)),
        "json" => |dressed| Some(dressed.level.to_json().into()),
        "csv" => |dressed| Some(dressed.level.to_csv().into()),
        "glb" => |dressed| dressed.model,
        _ => {
            let cause = "its extension picks the format, which is .png, .json, .csv or .glb";
            return Err(InputError::new(path, cause).into());
        }
    };
    let dressed = job.dress(
        &job.kit().read_level(&arguments.level)?,
        terminal::seed_or_random(arguments.seed),
    )?;
    let dressed = dressed.ok_or_else(|| {
        InputError::new("--art", "name the tileset to dress this kit's levels in")
    })?;
    let bytes =
        encode(dressed).ok_or_else(|| InputError::new(path, "no tile of the art has a `mesh`"))?;
    terminal::list(&outputs.write(vec![(Output::named(path), bytes)])?, false)
}
