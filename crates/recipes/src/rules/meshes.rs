//! Rules for a set of models, from the sockets that their faces suggest.

use std::path::PathBuf;

use wavesmith_formats::{InputError, MeshProposal, extension};

use super::Rules;
use crate::Recipe;

/// The models that `inputs` are. One `.obj` file alone is a graph to colour.
pub(super) fn models(recipe: &Recipe, inputs: &[PathBuf]) -> Option<Vec<PathBuf>> {
    let is_graph = matches!(inputs, [path] if extension(path) == "obj");
    MeshProposal::models_in(recipe.files(), inputs).filter(|_| !is_graph)
}

pub(super) fn read(recipe: &Recipe, models: &[PathBuf]) -> Result<Rules, InputError> {
    let files = recipe.files();
    let is_cubes = recipe.size().is_some_and(|(_, depth)| depth.is_some());
    let proposal = MeshProposal::new(files, models, is_cubes)?;
    let folder = files.real_folder(&models[0]);
    let path = folder.join("the tileset for its models.toml");
    let mut rules =
        Rules::from_tileset(recipe, &files.with_file(&path, proposal.to_toml(&folder)), &path)?;
    rules.files.retain(|file| *file != path);
    rules.files.iter().for_each(|file| _ = files.refer(file));
    let note = "its sockets are found from the models' faces; --save-rules writes them as a tileset to edit";
    rules.notes.push(InputError::new(models[0].with_file_name(""), note).to_string());
    Ok(Rules { proposal: Some(proposal), ..rules })
}
