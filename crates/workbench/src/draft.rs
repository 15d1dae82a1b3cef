//! The recipe as the page has it.

use std::sync::Arc;

use serde_json::Value as Json;
use wavesmith_jobs::{Document, InputError, Recipe};

use crate::{notice::Notice, project::Project, text};

const FIRST_SEED: u64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Draft {
    /// It has edits only until they have been applied to the level.
    pub(crate) text: String,
    /// What the [page's sketch](Project::sketch) holds.
    pub(crate) sketch: Option<Arc<[u8]>>,
}

impl Draft {
    pub(crate) fn of(project: &Project) -> Self {
        Self {
            text: project.text.clone(),
            sketch: project.contents.get(&project.sketch()).cloned(),
        }
    }

    /// Null if it is not TOML.
    pub(crate) fn keys(&self) -> Json {
        text::keys(&self.text)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.keys()["seed"].as_u64().unwrap_or(FIRST_SEED)
    }

    /// Sets the key at this `dotted` path, as [`text::with`] does.
    pub(crate) fn set(&mut self, dotted: &str, new: impl Into<Json>) -> Result<(), Notice> {
        self.set_at(&text::path(dotted), &new.into())
    }

    pub(crate) fn set_at(&mut self, path: &[Json], new: &Json) -> Result<(), Notice> {
        self.text = text::with(&self.text, path, new)?;
        Ok(())
    }

    /// Adds a `table` to the list with this `name`.
    pub(crate) fn add(&mut self, name: &str, table: Json) -> Result<(), Notice> {
        self.set_at(&[name.into(), 0.into()], &table)
    }

    /// Keeps those tables of the list with this `name` that are wanted.
    pub(crate) fn retain(
        &mut self,
        name: &str,
        is_wanted: impl Fn(usize, &Json) -> bool,
    ) -> Result<(), Notice> {
        let keys = self.keys();
        let tables = text::entries(&keys[name]).iter().enumerate().rev();
        let mut gone = tables.filter(|&(place, table)| !is_wanted(place, table));
        gone.try_for_each(|(place, _)| self.set_at(&[name.into(), place.into()], &Json::Null))
    }

    pub(crate) fn document(&self, project: &Project) -> Document {
        let mut files = project.files();
        if let Some(sketch) = &self.sketch {
            files = files.with_file(project.sketch(), &**sketch);
        }
        let mut document = Document::from_text(&project.recipe, &self.text).with_files(files);
        if self.keys()["seed"].is_null() {
            document.set("seed", &FIRST_SEED.to_string(), "the seed");
        }
        document
    }

    pub(crate) fn recipe(&self, project: &Project) -> Result<Recipe, InputError> {
        Recipe::from_document(self.document(project))
    }
}
