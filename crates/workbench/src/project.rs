//! An input's files, as they last were on the disk or as they were dropped on the page.
//!
//! Invariant: the disk is read only for the input as the user saved it. A recipe that has been changed on the page
//! gets copies of those files and no others, so it can reach nothing else.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs, io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::SystemTime,
};

use wavesmith_formats::MeshProposal;
use wavesmith_jobs::{EvolveJob, Files, GenerateJob, InputError, Recipe};

use crate::{locked, new_id};

/// A name in a faulty recipe may be so many letters off that of its file.
const MOST_TYPOS: usize = 2;

pub(crate) type Contents = BTreeMap<PathBuf, Arc<[u8]>>;

#[derive(Clone)]
pub(crate) struct Project {
    /// It is the same for as long as the project is open.
    pub(crate) id: u64,
    /// It changes with the `contents`.
    pub(crate) revision: u64,
    /// A recipe, or what one is to learn from.
    pub(crate) inputs: Vec<PathBuf>,
    /// Where its recipe is, or would be saved.
    pub(crate) recipe: PathBuf,
    /// The text of that recipe.
    pub(crate) text: String,
    /// Nothing is written outside this.
    pub(crate) root: PathBuf,
    pub(crate) contents: Arc<Contents>,
    /// Those of the `contents` that have never been on the disk.
    pub(crate) unwritten: Contents,
    /// What was asked for, and not found.
    pub(crate) missing: BTreeSet<PathBuf>,
    pub(crate) stamps: Stamps,
    /// Otherwise it reads only what it has written.
    reads_disk: bool,
}

/// When each file was changed, and its length, if it exists.
#[derive(Clone, Default)]
pub(crate) struct Stamps(BTreeMap<PathBuf, Option<(SystemTime, u64)>>);

impl Stamps {
    fn take(&mut self, path: &Path) {
        self.0.insert(path.to_owned(), stamp(path));
    }

    pub(crate) fn are_stale(&self) -> bool {
        self.0.iter().any(|(path, old)| stamp(path) != *old)
    }
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Project {
    pub(crate) fn on_disk(input: &Path) -> Result<Self, InputError> {
        let real =
            input.canonicalize().map_err(|_| InputError::new(input, "there is no such file"))?;
        let inputs = match real.is_file() {
            true => vec![real],
            false => MeshProposal::models_in(&Files::on_disk(), &[real]).ok_or_else(|| {
                InputError::new(input, "it is no file, and no folder of 3D models")
            })?,
        };
        let root = inputs[0].parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self { reads_disk: true, ..Self::unread(root, inputs, Contents::new()) }.read())
    }

    /// All paths are whole. The files are written, if ever, under `root`.
    pub(crate) fn in_memory(root: PathBuf, inputs: Vec<PathBuf>, files: Contents) -> Self {
        Self::unread(root, inputs, files).read()
    }

    fn unread(root: PathBuf, inputs: Vec<PathBuf>, unwritten: Contents) -> Self {
        Self {
            id: new_id(),
            revision: 0,
            recipe: inputs[0].clone(),
            inputs,
            text: String::new(),
            root,
            contents: Arc::default(),
            unwritten,
            missing: BTreeSet::new(),
            stamps: Stamps::default(),
            reads_disk: false,
        }
    }

    pub(crate) fn name(&self) -> String {
        let file = if let [input] = &self.inputs[..] { input } else { &self.recipe };
        let parts = [self.folder().file_name(), file.file_name()];
        parts.map(|part| part.unwrap_or_default().to_string_lossy()).join("/")
    }

    pub(crate) fn folder(&self) -> &Path {
        self.recipe.parent().unwrap_or(Path::new(""))
    }

    /// Where a sketch that is drawn on the page is saved.
    pub(crate) fn sketch(&self) -> PathBuf {
        beside(&self.recipe, "sketch.txt")
    }

    pub(crate) fn is_on_disk(&self) -> bool {
        !self.stamps.0.is_empty()
    }

    pub(crate) fn files(&self) -> Files {
        let contents = self.contents.clone();
        Files::from_fn(move |path| Ok(contents.get(path).ok_or(io::ErrorKind::NotFound)?.to_vec()))
    }

    /// `message` with the paths in it as seen from the recipe.
    pub(crate) fn shortened(&self, message: &impl ToString) -> String {
        let without =
            |text: String, folder: &Path| text.replace(&*folder.join("").to_string_lossy(), "");
        without(without(message.to_string(), self.folder()), &self.root)
    }

    /// Takes note that these `files` are now on the disk. If one is a `recipe`, that is the input from now on.
    pub(crate) fn wrote(&mut self, files: &[(PathBuf, Vec<u8>)], recipe: Option<&Path>) {
        for (path, bytes) in files {
            if self.unwritten.remove(path).is_some() || recipe.is_some() {
                Arc::make_mut(&mut self.contents).insert(path.clone(), bytes[..].into());
                self.stamps.take(path);
            }
        }
        if let Some(recipe) = recipe {
            self.text = self.files().text(recipe).unwrap_or_default();
            (self.inputs, self.recipe, self.reads_disk) =
                (vec![recipe.to_owned()], recipe.to_owned(), true);
        }
    }

    /// The same project, with its files as they are now.
    pub(crate) fn read(&self) -> Self {
        let found = Arc::new(Mutex::new(Self {
            revision: new_id(),
            contents: self.unwritten.clone().into(),
            missing: BTreeSet::new(),
            stamps: Stamps::default(),
            ..self.clone()
        }));
        let (shared, known) = (found.clone(), self.stamps.clone());
        let files = Files::from_fn(move |path| locked(&shared).fetch(path, &known));
        // The page's recipe may still name what the saved one no longer does.
        self.stamps.0.keys().for_each(|path| _ = files.exists(path));
        let is_recipe = Recipe::document_for(&files, &self.inputs, "")
            .map_or(true, |document| document.path() == self.inputs[0]);
        let (recipe, text) = match is_recipe {
            true => (self.inputs[0].clone(), files.text(&self.inputs[0]).unwrap_or_default()),
            false => recipe_for(&self.inputs),
        };
        // Any fault shows again when the level is made.
        if !reads_well(&files, &self.inputs) {
            for path in named_in(&text, self.folder(), self.reads_disk) {
                _ = files.exists(&path) && reads_well(&files, &[path]);
            }
        }
        let project = locked(&found).clone();
        Self { recipe, text, ..project }
    }

    fn fetch(&mut self, path: &Path, known: &Stamps) -> io::Result<Vec<u8>> {
        let mut bytes = self.unwritten.get(path).cloned();
        if bytes.is_none() && (self.reads_disk || known.0.contains_key(path)) {
            self.stamps.take(path);
            bytes = path.is_file().then(|| fs::read(path)).transpose()?.map(Arc::from);
        }
        if bytes.is_none() {
            // Files that are dropped one by one have lost their folders.
            let namesake =
                self.unwritten.iter().find(|(other, _)| other.file_name() == path.file_name());
            bytes = namesake.map(|(_, bytes)| bytes.clone());
            self.unwritten.extend(bytes.clone().map(|bytes| (path.to_owned(), bytes)));
        }
        let Some(bytes) = bytes else {
            self.missing.insert(path.to_owned());
            return Err(io::ErrorKind::NotFound.into());
        };
        Arc::make_mut(&mut self.contents).insert(path.to_owned(), bytes.clone());
        Ok(bytes.to_vec())
    }
}

/// The file that goes with this `recipe`, and whose name has this `ending`.
pub(crate) fn beside(recipe: &Path, ending: &str) -> PathBuf {
    let stem = recipe.file_stem().unwrap_or_default().to_string_lossy();
    recipe.with_file_name(format!("{stem}-{ending}"))
}

/// Reads all that the `inputs` need, and returns whether they give rules.
fn reads_well(files: &Files, inputs: &[PathBuf]) -> bool {
    let Ok(recipe) = Recipe::document_for(files, inputs, "").and_then(Recipe::from_document) else {
        return false;
    };
    if recipe.keys.art.is_given() {
        _ = EvolveJob::new(&recipe);
    }
    GenerateJob::new(&recipe).is_ok()
}

/// Where the recipe for inputs that have none is saved, and its text.
fn recipe_for(inputs: &[PathBuf]) -> (PathBuf, String) {
    let names = inputs
        .iter()
        .map(|path| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
    let from = toml::Value::from(Vec::from_iter(names));
    let path =
        if let [input] = inputs { input.clone() } else { inputs[0].with_file_name("models") };
    (beside(&path, "recipe.toml"), format!("format = 1\n\n[rules]\nfrom = {from}\n"))
}

/// The files that a faulty recipe's `text` seems to name, so that it can be mended on the page.
fn named_in(text: &str, folder: &Path, has_neighbours: bool) -> Vec<PathBuf> {
    let is_name = |piece: &&str| !piece.contains('\n') && Path::new(piece).extension().is_some();
    let named: Vec<PathBuf> =
        text.split(['"', '\'']).filter(is_name).map(|name| folder.join(name)).collect();
    let is_misspelt = |near: &PathBuf| {
        named.iter().filter(|path| !path.exists()).any(|path| {
            strsim::damerau_levenshtein(&path.to_string_lossy(), &near.to_string_lossy())
                <= MOST_TYPOS
        })
    };
    let neighbours = Files::on_disk().in_folder(folder).into_iter().filter(|_| has_neighbours);
    neighbours.filter(is_misspelt).chain(named.clone()).collect()
}
