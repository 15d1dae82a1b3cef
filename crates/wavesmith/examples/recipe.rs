//! Runs a recipe with one key overridden, and prints its level.

use wavesmith::{Document, Error, GenerateJob, Recipe};

const RECIPE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../recipes/templates/dungeon/recipe.toml");

fn main() -> Result<(), Error> {
    let mut document = Document::read(RECIPE.as_ref())?;
    document.set("level.size", "60x20", "the example");
    let job = GenerateJob::new(&Recipe::from_document(document)?)?;
    print!("{}", job.to_text(&job.generator().generate(7)?));
    Ok(())
}
