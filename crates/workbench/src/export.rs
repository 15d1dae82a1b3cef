//! Writes the level or its recipe, in the input's folder and nowhere else.

use std::path::PathBuf;

use serde_json::{Value, json};
use wavesmith_formats::{extension, write_file};
use wavesmith_jobs::Output;

use crate::{
    desk::{Desk, Workbench},
    locked,
    source::is_plain_name,
};

impl Workbench {
    /// Unless it may `overwrite`, it writes nothing if that would replace anything, and names what it would.
    pub(crate) fn export(&self, name: &str, overwrite: bool) -> Result<Value, String> {
        if !is_plain_name(name) {
            return Err("Give a plain name, with no folder in it.".to_owned());
        }
        let (source, draft) = locked(&self.desk)
            .as_ref()
            .map(|desk| (desk.source.clone(), desk.draft.clone()))
            .ok_or("Nothing is open.")?;
        let made = self.shown()?;
        let path = source.folder().join(name);
        let mut files: Vec<(PathBuf, Vec<u8>)> = Vec::new();
        if extension(&path) == "toml" {
            let level_name =
                format!("{}-level.json", path.file_stem().unwrap_or_default().to_string_lossy());
            let (recipe, level) = draft.to_files(&level_name)?;
            files.extend(level.map(|level| (path.with_file_name(level_name), level.into())));
            files.push((path, recipe.into()));
        } else {
            files = made
                .kit
                .job
                .encode(&made.level, &path)
                .map_err(|error| source.shortened(&error))?;
        }
        // The recipe, and the level that it loads, are the only inputs that may be saved over.
        let outputs = made.kit.job.rules().outputs();
        for (path, _) in files.iter().filter(|(path, _)| *path != source.recipe) {
            if extension(name.as_ref()) != "toml" || extension(path) == "toml" {
                outputs
                    .check(&Output::named(path), None)
                    .map_err(|error| source.shortened(&error))?;
            }
            // Files that were dropped on the page are not on the disk yet.
            if made.kit.job.files().contains(path) {
                return Err(format!(
                    "{}: it is an input, and an output never replaces one",
                    source.shortened(&path.display())
                ));
            }
        }
        // What is written refers to the files of a template, or to those that were dropped on the page.
        if !source.is_on_disk()
            && ["toml", "tmx", "tmj", "ldtk"].contains(&extension(name.as_ref()).as_str())
        {
            let needed = source.contents.iter().filter(|(path, _)| **path != source.recipe);
            files.splice(0..0, needed.map(|(path, bytes)| (path.clone(), bytes.clone())));
        }
        let is_there =
            |(path, bytes): &(PathBuf, Vec<u8>)| std::fs::read(path).is_ok_and(|old| old == *bytes);
        let names = |files: &mut dyn Iterator<Item = &(PathBuf, Vec<u8>)>| -> Vec<String> {
            files.map(|(path, _)| source.shortened(&path.display())).collect()
        };
        let replaced = names(
            &mut files.iter().filter(|file| file.0.symlink_metadata().is_ok() && !is_there(file)),
        );
        if !overwrite && !replaced.is_empty() {
            return Ok(json!({ "wouldReplace": replaced }));
        }
        // A saved recipe is read again at once. Noticed later, it would undo a stroke or stop a search.
        let mut desk = locked(&self.desk);
        files
            .iter()
            .filter(|file| !is_there(file))
            .try_for_each(|(path, bytes)| write_file(path, bytes))
            .map_err(|error| error.to_string())?;
        let has_changed = desk.as_mut().is_some_and(Desk::reload);
        Ok(json!({ "written": names(&mut files.iter()), "hasChanged": has_changed }))
    }
}
