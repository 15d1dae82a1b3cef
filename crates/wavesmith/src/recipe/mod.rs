//! A recipe: what to make, in TOML.

pub(crate) mod keys;

use std::{fmt::Display, path::Path};

use toml::Spanned;
use wavesmith_formats::{Document, InputError};

const FORMAT: u32 = 1;

/// A recipe whose keys are all known and of the right type.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub(crate) document: Document,
    pub(crate) keys: keys::Keys,
}

impl Recipe {
    /// Reads the recipe at `path`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::from_document(Document::read(path.as_ref())?)
    }

    /// The recipe in `document`, with its overrides.
    pub fn from_document(document: Document) -> Result<Self, InputError> {
        document.check_format(FORMAT)?;
        Ok(Self { keys: document.parse()?, document })
    }

    /// The seed, if the recipe has one.
    pub fn seed(&self) -> Option<u64> {
        self.keys.seed
    }

    /// An error at `key`, or about the whole recipe if the key was left out.
    pub(crate) fn error<T>(&self, key: Option<&Spanned<T>>, cause: impl Display) -> InputError {
        match key {
            Some(key) => self.document.error(key.span(), cause),
            None => InputError::new(self.document.path(), cause),
        }
    }
}
