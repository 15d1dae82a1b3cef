//! Projects that are not on the disk yet: templates, and files that are dropped on the page.

use std::path::{Component, Path, PathBuf};

use base64::{Engine, prelude::BASE64_STANDARD};
use wavesmith_formats::{MeshProposal, extension};
use wavesmith_jobs::{Files, Template};

use crate::{
    notice::Notice,
    project::{Contents, Project},
};

/// Of files that are dropped together, the input is the first with one of these, or else the first of all.
const INPUTS: [&str; 9] = ["toml", "ldtk", "world", "tmx", "tmj", "tsx", "xml", "vox", "json"];
/// A map that was dropped without its folders may look for its pictures so many folders up.
const MOST_FOLDERS_UP: usize = 3;

/// Each path from the folder that was dropped on, with its bytes in base64.
pub(crate) type Upload = Vec<(String, String)>;

pub(crate) fn template(name: &str) -> Result<Project, Notice> {
    let template = Template::named(name).ok_or("There is no such template.")?;
    let root = new_folder(name.as_ref());
    let files =
        template.files.iter().map(|&(name, bytes)| (root.join(name), bytes.into())).collect();
    Ok(Project::in_memory(root.clone(), vec![root.join("recipe.toml")], files))
}

pub(crate) fn decoded(upload: &Upload) -> Result<Contents, Notice> {
    let file = |(path, text): &(String, String)| {
        let bytes =
            BASE64_STANDARD.decode(text).ok().filter(|_| path.split('/').all(is_plain_name));
        Ok((
            path.into(),
            bytes.ok_or(format!("`{path}` cannot be taken: it needs a plain name."))?.into(),
        ))
    };
    upload.iter().map(file).collect()
}

/// The project of these `files`, whose paths are relative.
pub(crate) fn project(files: &Contents) -> Result<Project, Notice> {
    let inputs = inputs(files).ok_or("There is no file in that.")?;
    let first =
        inputs[0].components().next().map_or(Path::new(""), |first| first.as_os_str().as_ref());
    let is_one_folder = files.keys().all(|path| path.starts_with(first) && path != first);
    let (name, shared) = match is_one_folder {
        true => (first.as_os_str(), first),
        false => (inputs[0].file_stem().unwrap_or_default(), Path::new("")),
    };
    let root = new_folder(name.as_ref());
    let nested = |depth: usize| {
        let base = (0..depth).fold(root.clone(), |base, _| base.join("maps"));
        let whole = |path: &PathBuf| base.join(path.strip_prefix(shared).unwrap_or(path));
        let files = files.iter().map(|(path, bytes)| (whole(path), bytes.clone())).collect();
        Project::in_memory(root.clone(), inputs.iter().map(whole).collect(), files)
    };
    let is_inside =
        |project: &Project| project.unwritten.keys().all(|path| path.starts_with(&root));
    Ok((0..=MOST_FOLDERS_UP).map(nested).find(is_inside).unwrap_or_else(|| nested(0)))
}

impl Project {
    /// Whether it lacks one of these `files`, or `text` names one that it lacks.
    pub(crate) fn wants(&self, files: &Contents, text: &str) -> bool {
        let is_named = |name: &str| {
            text.split(['"', '\'']).any(|piece| piece == name)
                && !self.contents.contains_key(&self.folder().join(name))
        };
        files.keys().filter_map(|path| path.file_name()).any(|name| {
            self.missing.iter().any(|path| path.file_name() == Some(name))
                || is_named(&name.to_string_lossy())
        })
    }

    /// The same project with these `files` too, where it has none of its own.
    pub(crate) fn with(&self, files: Contents) -> Self {
        let mut project = self.clone();
        let whole = files.into_iter().map(|(path, bytes)| (self.folder().join(path), bytes));
        project.unwritten.extend(whole.filter(|(path, _)| !self.contents.contains_key(path)));
        project.read()
    }
}

fn inputs(files: &Contents) -> Option<Vec<PathBuf>> {
    let kind = |path: &PathBuf| {
        let ours = |key: &str| String::from_utf8_lossy(&files[path]).contains(key);
        let is_foreign =
            extension(path) == "toml" && !["rules", "tile", "module"].into_iter().any(ours);
        let place = INPUTS.iter().position(|&known| known == extension(path));
        place.filter(|_| !is_foreign).unwrap_or(INPUTS.len() + usize::from(is_foreign))
    };
    let rank = |path: &&PathBuf| {
        let is_recipe = path.to_string_lossy().ends_with("recipe.toml");
        (!is_recipe, kind(path), path.components().count())
    };
    let first = files.keys().min_by_key(rank)?;
    let is_model = |path: &&PathBuf| {
        MeshProposal::models_in(&Files::in_memory([("", ""); 0]), &[(*path).clone()]).is_some()
    };
    let mut models: Vec<PathBuf> = files.keys().filter(is_model).cloned().collect();
    let folder = models.first().and_then(|model| model.parent()).map(Path::to_owned);
    models.retain(|model| model.parent() == folder.as_deref());
    Some(if models.len() > 1 && kind(first) >= INPUTS.len() { models } else { vec![first.clone()] })
}

/// A folder that does not exist, so that saving there replaces nothing.
fn new_folder(name: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let numbered = (2..).map(|number| here.join(format!("{}-{number}", name.display())));
    let mut names = [here.join(name)].into_iter().chain(numbered);
    names.find(|folder| folder.symlink_metadata().is_err()).expect("the numbers never end")
}

/// Whether `name` is that of a file in a folder, and leads nowhere else.
pub(crate) fn is_plain_name(name: &str) -> bool {
    matches!(Vec::from_iter(Path::new(name).components())[..], [Component::Normal(_)])
        && !name.starts_with('.')
        && !name.contains(['/', '\\', ':'])
        && !name.contains(char::is_control)
}
