//! `wavesmith init`.

use std::path::PathBuf;

use wavesmith::{Error, InputError};
use wavesmith_formats::write_file;

use crate::terminal;

struct Template {
    name: &'static str,
    /// The command that runs it, and that command's output.
    usage: (&'static str, &'static str),
    files: &'static [(&'static str, &'static [u8])],
}

macro_rules! template {
    ($name:literal, $usage:expr, $($file:literal),*) => {
        Template {
            name: $name,
            usage: $usage,
            files: &[$(($file, include_bytes!(concat!("../../templates/", $name, "/", $file)))),*],
        }
    };
}

/// The first is the default.
const TEMPLATES: &[Template] = &[
    template!("dungeon", ("generate", "level.png"), "recipe.toml", "dungeon.txt"),
    template!("locks", ("generate", "level.png"), "recipe.toml", "dungeon.txt", "score.py"),
    template!("coast", ("generate", "level.png"), "recipe.toml", "coast.tmx", "coast.png"),
    template!("tileset", ("generate", "level.png"), "recipe.toml", "village.toml", "village.png"),
    template!("platformer", ("generate", "level.png"), "recipe.toml", "lvl-1.txt"),
    template!(
        "greyblock",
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
    #[arg(value_parser = TEMPLATES.iter().map(|template| template.name).collect::<Vec<&str>>())]
    template: Option<String>,
    /// The folder to write to
    dir: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    // `init platformer` alone names both the template and its folder.
    let name = arguments.template.as_deref().or(arguments.dir.to_str());
    let is_chosen = |template: &&Template| name == Some(template.name);
    let template = TEMPLATES.iter().find(is_chosen).unwrap_or(&TEMPLATES[0]);
    let files = || template.files.iter().map(|(name, bytes)| (arguments.dir.join(name), bytes));
    if let Some((path, _)) = files().find(|(path, _)| path.exists()) {
        return Err(InputError::new(path, "it exists already, so nothing was written").into());
    }
    for (path, bytes) in files() {
        write_file(&path, bytes)?;
        terminal::print(&format!("{}\n", path.display()))?;
    }
    let recipe = arguments.dir.join("recipe.toml");
    let (command, output) = template.usage;
    terminal::note(&format!("Next: wavesmith {command} {} -o {output}", recipe.display()));
    Ok(())
}
