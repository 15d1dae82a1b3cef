//! All that a level is made from, apart from any Godot object.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use godot::{
    classes::{FileAccess, ProjectSettings, ResourceUid},
    prelude::*,
};
use toml_edit::{Table, Value};
use wavesmith::{Error, Files, GenerateJob, InputError, Recipe};
use wavesmith_files::encode_png;

use crate::{
    cells::Cells,
    legend::{Legend, Level},
    recipe::RecipeText,
    sample::File,
};

/// A recipe, with the files beside it that exist only in memory.
#[derive(Clone)]
pub(crate) struct Inputs {
    pub(crate) recipe: RecipeText,
    pub(crate) files: Vec<(String, File)>,
}

impl Inputs {
    /// Each of those files, by its name.
    pub(crate) fn encoded(&self) -> impl Iterator<Item = (&str, Vec<u8>)> {
        self.files.iter().map(|(name, file)| match file {
            File::Text(text) => (name.as_str(), text.clone().into()),
            File::Picture(picture) => (name.as_str(), encode_png(picture)),
        })
    }

    pub(crate) fn recipe(&self) -> Result<Recipe, InputError> {
        let beside = |files: Files, (name, bytes)| {
            files.with_file(self.recipe.path.with_file_name(name), bytes)
        };
        Recipe::from_document(self.recipe.document(self.encoded().fold(project_files(), beside)))
    }
}

pub(crate) struct Request {
    pub(crate) inputs: Inputs,
    pub(crate) legend: Legend,
    /// What the target has, and the level must fit.
    pub(crate) kept: Cells,
    pub(crate) seed: u64,
}

impl Request {
    /// `keep_going` is told the share of the work that is done.
    pub(crate) fn make(mut self, keep_going: impl FnMut(f64) -> bool) -> Result<Level, Error> {
        let mut job = GenerateJob::new(&self.inputs.recipe()?)?;
        if let Some((name, text)) = self.legend.paint(&job, &self.kept) {
            let keys: [(&str, Value); 3] =
                [("kind", "paint".into()), ("from", name.into()), ("keep", true.into())];
            self.inputs.recipe.push("constraint", Table::from_iter(keys));
            self.inputs.files.push((name.to_owned(), File::Text(text)));
            job = GenerateJob::new(&self.inputs.recipe()?)?;
        }
        let mut warnings = job.rules().warnings().to_vec();
        let atlas = self.legend.complete(&job, &mut warnings)?;
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let made =
            job.generator().threads(threads).generate_in_time_while(self.seed, keep_going)?;
        let level = self.legend.read(&job, &made);
        Ok(Level { atlas, warnings: [warnings, made.warnings].concat(), ..level })
    }

    /// Gives `deliver` the chunk of its world at each of the `places`, which count in chunks. A side view has none off its
    /// one row.
    pub(crate) fn make_chunks(
        mut self,
        places: impl Iterator<Item = [i32; 2]>,
        mut deliver: impl FnMut([i32; 2], Option<Level>),
    ) -> Result<(), Error> {
        let job = Arc::new(GenerateJob::for_chunks(&self.inputs.recipe()?)?);
        let mut warnings = job.rules().warnings().to_vec();
        let mut atlas = self.legend.complete(&job, &mut warnings)?;
        let mut world = job.shared_world(self.seed)?;
        let size = job.geometry().size();
        for place @ [x, y] in places {
            let at = [i64::from(x) * size.width as i64, i64::from(y) * size.height as i64];
            let is_off_row = y != 0 && world.check_window([0, 2 * size.height as i64]).is_err();
            let made = (!is_off_row).then(|| world.window(at)).transpose()?;
            let level = made.map(|made| self.legend.read(&job, &made));
            deliver(
                place,
                level.map(|level| Level {
                    atlas: atlas.take(),
                    warnings: std::mem::take(&mut warnings),
                    ..level
                }),
            );
        }
        Ok(())
    }
}

/// The files of the project, also in an exported game.
pub(crate) fn project_files() -> Files {
    Files::from_fn(|path| {
        let path = to_godot(path);
        let is_there = FileAccess::file_exists(&path);
        is_there
            .then(|| FileAccess::get_file_as_bytes(&path).to_vec())
            .ok_or(io::ErrorKind::NotFound.into())
    })
}

/// A path in `res://` is relative, and any other absolute.
pub(crate) fn from_godot(path: &GString) -> PathBuf {
    let uids = ResourceUid::singleton();
    let id = uids.text_to_id(path);
    let path = if uids.has_id(id) { uids.get_id_path(id) } else { path.clone() };
    let absolute = || ProjectSettings::singleton().globalize_path(&path).to_string().into();
    path.to_string().strip_prefix("res://").map_or_else(absolute, PathBuf::from)
}

pub(crate) fn to_godot(path: &Path) -> String {
    let scheme = if path.is_absolute() { "" } else { "res://" };
    format!("{scheme}{}", path.display()).replace(std::path::MAIN_SEPARATOR, "/")
}
