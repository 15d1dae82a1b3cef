//! A TOML file with overrides laid over it, in which every value remembers where it came from.
//!
//! Invariant: the file and each override occupy their own range of byte offsets, so a span alone
//! tells which of them a value belongs to.

use std::{
    fmt::Display,
    ops::Range,
    path::{Path, PathBuf},
};

use serde::de::DeserializeOwned;
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
};
use wavesmith_draw::{Colour, parse_colour};

use crate::{Files, InputError, wording};

#[derive(Clone, Debug)]
struct Override {
    /// The offset of `text` after the file and the overrides before it.
    start: usize,
    text: String,
    /// Where to blame a fault in it.
    origin: InputError,
    /// What its paths are relative to.
    folder: PathBuf,
}

/// A TOML file, and values that override its own.
#[derive(Clone, Debug)]
pub struct Document {
    path: PathBuf,
    text: String,
    overrides: Vec<Override>,
    files: Files,
}

impl Document {
    /// Reads the file at `path`. It is parsed when it is used.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::read_from(&Files::on_disk(), path)
    }

    /// As [`Self::read`], from `files`.
    pub fn read_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        Ok(Self::from_text(path, files.structured_text(path)?).with_files(files.clone()))
    }

    /// A document that behaves as if `text` were the file at `path`.
    pub fn from_text(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            text: text.into(),
            overrides: Vec::new(),
            files: Files::on_disk(),
        }
    }

    /// Sets where the files that it names come from.
    #[must_use]
    pub fn with_files(self, files: Files) -> Self {
        Self { files, ..self }
    }

    /// Where the files that it names come from.
    pub fn files(&self) -> &Files {
        &self.files
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Overrides the dotted `key` from a command line. `value` is TOML, or else taken as a string.
    /// A fault in it is blamed on `flag`, and paths in it are relative to the current folder.
    pub fn set(&mut self, key: &str, value: &str, flag: &str) {
        let value = match DeValue::parse(value) {
            Ok(_) => value.to_owned(),
            Err(_) => toml::Value::from(value).to_string(),
        };
        self.push(key, &value, InputError::new(flag, ""), PathBuf::new());
    }

    /// Overrides the dotted `key` with a TOML `value` that stands at `span` in this document.
    pub fn set_from(&mut self, key: &str, value: &str, span: Range<usize>) {
        self.push(key, value, self.error(span.clone(), ""), self.resolve(span, ""));
    }

    /// The file with its overrides applied, as a `T`.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        // Leading blanks give an override's spans their offsets.
        let padded = |layer: &Override| " ".repeat(layer.start) + &layer.text;
        let texts: Vec<String> = self.overrides.iter().map(padded).collect();
        let syntax =
            |error: toml::de::Error| self.explain(&error, wording::of_toml_syntax(error.message()));
        let mut root = DeTable::parse(&self.text).map_err(syntax)?;
        for text in &texts {
            let layer = DeTable::parse(text).map_err(syntax)?;
            merge(root.get_mut(), layer.into_inner());
        }
        T::deserialize(Deserializer::from(root)).map_err(|error| {
            let message = error.message();
            self.explain(&error, wording::of_value(message).unwrap_or_else(|| message.to_owned()))
        })
    }

    /// An error about the value at `span`, which comes from a parsed [`toml::Spanned`].
    pub fn error(&self, span: Range<usize>, cause: impl Display) -> InputError {
        match self.override_at(span.start) {
            Some(layer) => layer.origin.clone().with_cause(cause),
            None => InputError::new(&self.path, cause).at_offset(&self.text, span.start),
        }
    }

    /// Whether the value at this `offset` comes from an override, and not from the file.
    pub fn is_override(&self, offset: usize) -> bool {
        self.override_at(offset).is_some()
    }

    /// The file meant by a `path` written at `span`.
    pub fn resolve(&self, span: Range<usize>, path: &str) -> PathBuf {
        match self.override_at(span.start) {
            Some(layer) => layer.folder.join(path),
            None => self.path.parent().unwrap_or(Path::new("")).join(path),
        }
    }

    /// As [`Document::resolve`], and an error at the name if there is no such file.
    pub fn existing_file(&self, name: &Spanned<String>) -> Result<PathBuf, InputError> {
        let path = self.resolve(name.span(), name.get_ref());
        if self.files.exists(&path) {
            Ok(path)
        } else {
            Err(self.error(name.span(), format!("there is no file `{}`", path.display())))
        }
    }

    /// The colour that `text`, a value of this document, stands for.
    pub fn colour(&self, text: &Spanned<String>) -> Result<Colour, InputError> {
        parse_colour(text.get_ref())
            .ok_or_else(|| self.error(text.span(), "a colour is written \"#rrggbb\""))
    }

    /// Refuses a file whose `format` is newer than `supported`, before its keys are judged.
    pub fn check_format(&self, supported: u32) -> Result<(), InputError> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            format: Option<Spanned<u32>>,
        }
        match self.parse::<Versioned>()?.format {
            Some(format) if *format.get_ref() > supported => {
                Err(self.error(format.span(), newer_format(*format.get_ref(), supported)))
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self, key: &str, value: &str, origin: InputError, folder: PathBuf) {
        let end =
            self.overrides.last().map_or(self.text.len(), |last| last.start + last.text.len());
        self.overrides.push(Override {
            start: end + 1,
            text: format!("{key} = {value}"),
            origin,
            folder,
        });
    }

    fn override_at(&self, offset: usize) -> Option<&Override> {
        self.overrides.iter().rfind(|layer| layer.start <= offset)
    }

    fn explain(&self, error: &toml::de::Error, cause: String) -> InputError {
        match error.span() {
            Some(span) => self.error(span, cause),
            None => InputError::new(&self.path, cause),
        }
    }
}

pub(crate) fn newer_format(found: u32, supported: u32) -> String {
    format!("it has format {found}, and this Wavesmith reads up to {supported}: upgrade Wavesmith")
}

fn merge<'a>(base: &mut DeTable<'a>, layer: DeTable<'a>) {
    for (key, value) in layer {
        let span = value.span();
        match (base.get_mut(&key).map(Spanned::get_mut), value.into_inner()) {
            (Some(DeValue::Table(base)), DeValue::Table(layer)) => merge(base, layer),
            (_, value) => drop(base.insert(key, Spanned::new(span, value))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Outer {
        search: Inner,
    }

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Inner {
        epochs: u32,
        sample: Spanned<String>,
    }

    fn document() -> Document {
        Document::from_text("dir/a.toml", "[search]\nepochs = 3\nsample = 'b.txt'\n")
    }

    #[test]
    fn an_override_replaces_one_key_and_brings_its_own_folder() {
        let mut document = document();
        let sample = |document: &Document| {
            let search = document.parse::<Outer>().unwrap().search;
            (search.epochs, document.resolve(search.sample.span(), search.sample.get_ref()))
        };
        assert_eq!(sample(&document), (3, "dir/b.txt".into()));
        document.set("search.sample", "c.txt", "--set");
        assert_eq!(sample(&document), (3, "c.txt".into()));
    }

    #[test]
    fn a_mistyped_key_is_blamed_on_its_source() {
        let file = Document::from_text("a.toml", "[search]\n\nepoch = 3");
        let message = file.parse::<Outer>().unwrap_err().to_string();
        assert_eq!(message, "a.toml:3:1: unknown key `epoch`; the nearest is `epochs`");
        let mut flag = document();
        flag.set("search.epoch", "3", "--set");
        let message = flag.parse::<Outer>().unwrap_err().to_string();
        assert_eq!(message, "--set: unknown key `epoch`; the nearest is `epochs`");
    }
}
