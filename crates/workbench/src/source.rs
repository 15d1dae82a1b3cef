//! The input's files.
//!
//! Invariant: the disk is read only for the input as the user saved it. A recipe that has been changed on the page
//! gets copies of those files and no others, so it can reach nothing else.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::SystemTime,
};

use wavesmith_jobs::{Files, GenerateJob, InputError, Recipe};

use crate::locked;

/// When a file was changed, and its length, if it exists.
type Stamp = Option<(SystemTime, u64)>;

pub(crate) struct Source {
    input: PathBuf,
    /// Where its recipe is, or would be saved.
    pub(crate) recipe: PathBuf,
    /// The text of that recipe.
    pub(crate) text: String,
    pub(crate) contents: BTreeMap<PathBuf, Vec<u8>>,
    pub(crate) files: Files,
    /// It is empty for files that have never been on the disk.
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Source {
    pub(crate) fn on_disk(input: &Path) -> Result<Self, InputError> {
        let real = input
            .canonicalize()
            .ok()
            .filter(|real| real.is_file())
            .ok_or_else(|| InputError::new(input, "there is no such file"))?;
        Ok(Self::read(real))
    }

    /// `contents` are by their names. They are saved, if ever, in a new `folder`.
    pub(crate) fn in_memory(
        folder: &Path,
        input: &str,
        contents: impl IntoIterator<Item = (String, Vec<u8>)>,
    ) -> Self {
        let folder = std::env::current_dir().unwrap_or_default().join(folder);
        let contents =
            contents.into_iter().map(|(name, bytes)| (folder.join(name), bytes)).collect();
        Self::new(folder.join(input), contents, Vec::new())
    }

    pub(crate) fn name(&self) -> String {
        let parts = [self.folder().file_name(), self.input.file_name()];
        parts.map(|part| part.unwrap_or_default().to_string_lossy()).join("/")
    }

    pub(crate) fn folder(&self) -> &Path {
        self.input.parent().unwrap_or(Path::new(""))
    }

    pub(crate) fn is_on_disk(&self) -> bool {
        !self.stamps.is_empty()
    }

    /// `message` with the paths in it as seen from the input.
    pub(crate) fn shortened(&self, message: &impl ToString) -> String {
        message.to_string().replace(&*self.folder().join("").to_string_lossy(), "")
    }

    /// The same input, if any file of it has changed.
    pub(crate) fn changed(&self) -> Option<Self> {
        self.stamps
            .iter()
            .any(|(path, old)| stamp(path) != *old)
            .then(|| Self::read(self.input.clone()))
    }

    fn read(input: PathBuf) -> Self {
        let seen = Arc::new(Mutex::new((BTreeMap::new(), Vec::new())));
        let record = seen.clone();
        let files = Files::from_fn(move |path| {
            let (contents, stamps) = &mut *locked(&record);
            stamps.push((path.to_owned(), stamp(path)));
            let bytes = if path.is_file() {
                fs::read(path)?
            } else {
                return Err(io::ErrorKind::NotFound.into());
            };
            contents.insert(path.to_owned(), bytes.clone());
            Ok(bytes)
        });
        // Any fault shows again when the level is made.
        let document = Recipe::document_for(&files, std::slice::from_ref(&input), "");
        _ = document.and_then(Recipe::from_document).and_then(|recipe| GenerateJob::new(&recipe));
        let (contents, stamps) = std::mem::take(&mut *locked(&seen));
        Self::new(input, contents, stamps)
    }

    fn new(
        input: PathBuf,
        contents: BTreeMap<PathBuf, Vec<u8>>,
        stamps: Vec<(PathBuf, Stamp)>,
    ) -> Self {
        let files = Files::in_memory(contents.clone());
        let is_recipe = Recipe::document_for(&files, std::slice::from_ref(&input), "")
            .map_or(true, |document| document.path() == input);
        let [name, stem] = [input.file_name(), input.file_stem()]
            .map(|part| part.unwrap_or_default().to_string_lossy());
        let (recipe, text) = match is_recipe {
            true => (input.clone(), files.text(&input).unwrap_or_default()),
            false => (
                input.with_file_name(format!("{stem}-recipe.toml")),
                format!("format = 1\n\n[rules]\nfrom = [{}]\n", toml::Value::from(&*name)),
            ),
        };
        Self { input, recipe, text, contents, files, stamps }
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Whether `name` is that of a file in a folder, and leads nowhere else.
pub(crate) fn is_plain_name(name: &str) -> bool {
    !name.starts_with('.')
        && !name.contains(['/', '\\', ':'])
        && !name.contains(char::is_control)
        && !name.is_empty()
}
