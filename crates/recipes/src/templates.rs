//! Working recipes with their inputs, which are part of the program.

use wavesmith_formats::Files;

/// A recipe to start from.
#[derive(Debug)]
#[non_exhaustive]
pub struct Template {
    /// What `wavesmith init` calls it.
    pub name: &'static str,
    /// What it makes.
    pub about: &'static str,
    /// The command that runs it, and that command's output.
    pub usage: (&'static str, &'static str),
    /// By name. The recipe is `recipe.toml`.
    pub files: &'static [(&'static str, &'static [u8])],
}

macro_rules! template {
    ($name:literal, $about:literal, $usage:expr, $($file:literal $(from $owner:literal)?),*) => {
        Template {
            name: $name,
            about: $about,
            usage: $usage,
            files: &[$(($file, include_bytes!(concat!("../templates/", $name, "/", $("../", $owner, "/",)? $file)))),*],
        }
    };
}

impl Template {
    /// The first is the default.
    pub const ALL: &[Self] = &[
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
        template!("sketch", "The coast again, laid out by a sketch", ("generate", "level.png"), "recipe.toml", "sketch.txt", "coast.tmx" from "coast", "coast.png" from "coast"),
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

    /// The one of this `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|template| template.name == name)
    }
}

/// The kit and the art that a recipe gets if it names none.
pub fn greyblock() -> Files {
    Files::in_memory(Template::named("greyblock").expect("it is listed").files.iter().copied())
}
