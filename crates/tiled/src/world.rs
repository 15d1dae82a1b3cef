//! A Tiled world, or a folder, as the maps in it.

use std::path::{Path, PathBuf};

use serde_json::Value;
use wavesmith_files::{Files, InputError, extension};

/// The maps of the world or the folder at `path`. Any other file is only itself.
pub fn maps_in(files: &Files, path: &Path) -> Result<Vec<PathBuf>, InputError> {
    if extension(path) == "world" {
        return of_world(files, path);
    }
    let mut maps = files.in_folder(path);
    maps.retain(|file| ["tmx", "tmj"].contains(&extension(file).as_str()));
    Ok(if maps.is_empty() { vec![path.to_owned()] } else { maps })
}

fn of_world(files: &Files, path: &Path) -> Result<Vec<PathBuf>, InputError> {
    let world: Value = serde_json::from_str(&files.structured_text(path)?)
        .map_err(|error| InputError::from_json(path, &error))?;
    let listed = |key: &str| world[key].as_array().map_or(&[][..], Vec::as_slice);
    if listed("maps").is_empty() || !listed("patterns").is_empty() {
        return Err(InputError::new(
            path,
            "this Tiled world does not list all of its maps; give their folder, or the maps",
        ));
    }
    let map = |map: &Value| {
        let name = map["fileName"]
            .as_str()
            .ok_or_else(|| InputError::new(path, "one of its maps has no `fileName`"))?;
        let file = path.with_file_name("").join(name.replace('\\', "/"));
        let is_there = files.is_file(&file);
        is_there
            .then_some(file)
            .ok_or_else(|| InputError::new(path, format!("there is no map `{name}`")))
    };
    listed("maps").iter().map(map).collect()
}
