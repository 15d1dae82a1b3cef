//! `wavesmith init`.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use wavesmith::{Error, Files, Output, Outputs};

use crate::terminal;

pub(crate) struct Template {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// The command that runs it, and that command's output.
    usage: (&'static str, &'static str),
    pub(crate) files: &'static [(&'static str, &'static [u8])],
}

macro_rules! template {
    ($name:literal, $about:literal, $usage:expr, $($file:literal),*) => {
        Template {
            name: $name,
            about: $about,
            usage: $usage,
            files: &[$(($file, include_bytes!(concat!("../../templates/", $name, "/", $file)))),*],
        }
    };
}

/// The first is the default.
pub(crate) const TEMPLATES: &[Template] = &[
    template!(
        "dungeon",
        "Rooms and corridors, from a sample in text",
        ("generate", "level.png"),
        "recipe.toml",
        "dungeon.txt"
    ),
    template!(
        "locks",
        "A dungeon with two keys and two locked doors",
        ("generate", "level.png"),
        "recipe.toml",
        "dungeon.txt",
        "score.py"
    ),
    template!(
        "coast",
        "An island with a village, from a Tiled map",
        ("generate", "level.png"),
        "recipe.toml",
        "coast.tmx",
        "coast.png"
    ),
    template!(
        "tileset",
        "Roads and houses, from tiles with sockets",
        ("generate", "level.png"),
        "recipe.toml",
        "village.toml",
        "village.png"
    ),
    template!(
        "platformer",
        "A side-view level that can be finished",
        ("generate", "level.png"),
        "recipe.toml",
        "lvl-1.txt"
    ),
    template!(
        "greyblock",
        "Stairs and walls for a first-person game",
        ("evolve", "out"),
        "recipe.toml",
        "kit.toml",
        "sample.txt",
        "art.toml",
        "art.png"
    ),
];

#[derive(clap::Args)]
#[command(allow_missing_positional = true)]
pub(crate) struct Arguments {
    /// What to start from [default: the folder's name if it is a template's, or else dungeon]
    #[arg(value_parser = TEMPLATES.iter().map(|template| PossibleValue::new(template.name).help(template.about)).collect::<Vec<PossibleValue>>())]
    template: Option<String>,
    /// The folder to write to
    dir: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    // `init platformer` alone names both the template and its folder.
    let name = arguments.template.as_deref().or(arguments.dir.to_str());
    let is_chosen = |template: &&Template| name == Some(template.name);
    let template = TEMPLATES.iter().find(is_chosen).unwrap_or(&TEMPLATES[0]);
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
