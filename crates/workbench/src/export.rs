//! Writes the level that is shown, or saves it with its recipe, in the project's folder and nowhere else.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::Deserialize;
use serde_json::{Value as Json, json};
use wavesmith_formats::{extension, write_file};
use wavesmith_jobs::{GenerateJob, Output, Recipe};
use wavesmith_level::Hold;

use crate::{
    desk::{Desk, Opened, State},
    draft::Draft,
    dropped::is_plain_name,
    notice::Notice,
    project::{self, Project},
    work::Work,
    world::{self, Window},
};

/// Files of these kinds refer to the input's.
const REFERRING: [&str; 4] = ["toml", "tmx", "tmj", "ldtk"];

/// Each path with its bytes.
type Encoded = Vec<(PathBuf, Vec<u8>)>;

#[derive(Deserialize)]
pub(crate) struct Export {
    name: String,
    /// Without this, nothing is written if that would replace anything, and the answer names what it would.
    #[serde(default)]
    overwrite: bool,
    /// The id of the level that the page shows.
    level: u64,
    /// What it shows of that level's endless world, if it shows that.
    window: Option<Window>,
}

impl Desk {
    pub(crate) fn export(&mut self, export: &Export) -> Result<Json, Notice> {
        if !is_plain_name(&export.name) {
            return Err("Give a plain name, with no folder in it.".into());
        }
        let (work, project) = (self.work()?, self.project()?.clone());
        if work.id != export.level {
            return Err("The level has changed meanwhile. Look at it, and write it again.".into());
        }
        let path = project.folder().join(&export.name);
        let is_save = extension(&path) == "toml";
        let mut files = match export.window {
            _ if is_save && self.is_behind() => {
                return Err("The level that is shown is not this recipe's, so nothing is saved. Mend the recipe, or undo.".into());
            }
            _ if is_save => saved(&work, &self.state()?.draft, &project, &path)?,
            Some(window) => world::encode(&work, window, &path)?,
            None if extension(&path) == "png" => vec![(path.clone(), work.png()?)],
            None => work.kit.job.encode(&work.level, &path)?,
        };
        // A recipe, its level and its sketch are the only inputs that may be saved over.
        let own = [project.recipe.clone(), project::beside(&path, "level.json"), project.sketch()];
        for (path, _) in files.iter().filter(|(path, _)| !(is_save && own.contains(path))) {
            work.kit.job.rules().outputs().check(&Output::named(path), None)?;
            if project.contents.contains_key(path) {
                return Err(format!(
                    "{}: it is an input, and an output never replaces one",
                    path.display()
                )
                .into());
            }
        }
        if REFERRING.contains(&extension(&path).as_str()) {
            let is_needed = |path: &Path| {
                path.starts_with(&project.root)
                    && path != project.recipe
                    && files.iter().all(|file| file.0 != path)
            };
            let needed = project.unwritten.iter().filter(|(path, _)| is_needed(path));
            files = needed
                .map(|(path, bytes)| (path.clone(), bytes.to_vec()))
                .chain(files.clone())
                .collect();
        }
        self.write(&files, is_save.then_some(&path), export.overwrite)
    }

    fn write(
        &mut self,
        files: &Encoded,
        recipe: Option<&Path>,
        overwrite: bool,
    ) -> Result<Json, Notice> {
        let Opened { project, taken, saved } = self.opened().ok_or("Nothing is open.")?;
        let name = |(path, _): &(PathBuf, Vec<u8>)| project.shortened(&path.display());
        let holds = |path: &Path, bytes: &[u8]| fs::read(path).is_ok_and(|old| old == bytes);
        let is_in_the_way = |(path, bytes): &&(PathBuf, Vec<u8>)| {
            path.symlink_metadata().is_ok()
                && !holds(path, bytes)
                && !saved.get(path).is_some_and(|own| holds(path, own))
        };
        let replaced: Vec<String> = files.iter().filter(is_in_the_way).map(name).collect();
        if !overwrite && !replaced.is_empty() {
            return Ok(json!({ "wouldReplace": replaced }));
        }
        let written: Vec<String> = files.iter().map(name).collect();
        for (path, bytes) in files.iter().filter(|(path, bytes)| !holds(path, bytes)) {
            write_file(path, bytes).map_err(|error| error.to_string())?;
        }
        let is_merged = Arc::ptr_eq(project, taken);
        Arc::make_mut(project).wrote(files, recipe);
        if is_merged || recipe.is_some() {
            *taken = project.clone();
        }
        if recipe.is_some() {
            saved.extend(files.iter().cloned());
            self.past.iter_mut().chain(&mut self.future).for_each(|state| state.is_unsaved = true);
            self.mark_saved()?;
        }
        Ok(json!({ "written": written }))
    }

    /// A level that is worth saving is work, and so no longer follows its seed.
    fn mark_saved(&mut self) -> Result<(), Notice> {
        let (mut state, work) = (self.state()?.clone(), self.work()?);
        state.draft.set("seed", work.level.seed)?;
        self.state = Some(State { work: Some(work.kept()), is_unsaved: false, ..state });
        Ok(())
    }
}

/// The level, any sketch, and last the recipe at `path`, which loads the level and locks what is locked.
fn saved(work: &Work, draft: &Draft, project: &Project, path: &Path) -> Result<Encoded, Notice> {
    let mut draft = draft.clone();
    draft.set("seed", work.level.seed)?;
    let mut files = Encoded::new();
    let sketch = draft.keys()["level"]["sketch"].as_str().map(|name| project.folder().join(name));
    files.extend(
        sketch.filter(|path| *path == project.sketch()).zip(draft.sketch.as_deref().map(Vec::from)),
    );
    if work.kit.is_editable() {
        let level = project::beside(path, "level.json");
        let edits =
            json!({ "edit": work.edits(&project.shortened(&level.display()), Hold::Locked) });
        // Written as text, they come after any comment at the end.
        draft.text = format!(
            "{}\n\n{}",
            draft.text.trim_end(),
            toml::to_string(&edits).map_err(|error| error.to_string())?
        );
        files.push((level, work.stored().to_json().into()));
    }
    let document = draft.document(project);
    let sources = files.iter().fold(document.files().clone(), |sources, (path, bytes)| {
        sources.with_file(path, bytes.clone())
    });
    let again = GenerateJob::new(&Recipe::from_document(document.with_files(sources))?)?
        .generator()
        .generate(work.level.seed)?;
    if (&again.level, &again.items) != (&work.level.level, &work.level.items) {
        return Err(
            "The recipe would not give the level that is shown, so nothing is saved.".into()
        );
    }
    files.push((path.to_owned(), draft.text.into()));
    Ok(files)
}
