//! A recipe's key that remembers whether anything has used it.
//!
//! Invariant: a value can be had only by marking its setting as used. So a setting that an input or a job
//! has no use for is found without any list of what applies where.

use std::{
    ops::Range,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::Spanned;

/// A key that may be left out.
#[derive(Debug)]
pub struct Setting<T> {
    given: Option<Spanned<T>>,
    is_used: AtomicBool,
}

impl<T> Setting<T> {
    /// Its value with its place, for a caller that acts on it.
    pub fn read(&self) -> Option<&Spanned<T>> {
        self.is_used.store(true, Relaxed);
        self.given.as_ref()
    }

    /// Its value, for a caller that acts on it.
    pub fn get(&self) -> Option<T>
    where
        T: Clone,
    {
        self.read().map(|given| given.get_ref().clone())
    }

    /// Its value, only where it `applies`.
    pub fn get_if(&self, applies: bool) -> Option<T>
    where
        T: Clone,
    {
        applies.then(|| self.get()).flatten()
    }

    /// The entries of a list or a table.
    pub fn entries<'a>(&'a self) -> impl Iterator<Item = <&'a T as IntoIterator>::Item>
    where
        &'a T: IntoIterator,
    {
        self.read().into_iter().flat_map(Spanned::get_ref)
    }

    /// Takes back its use, by a job that drops what was made of it.
    pub fn discard(&self) {
        self.is_used.store(false, Relaxed);
    }

    /// Whether it is written. That does not count as a use.
    pub fn is_given(&self) -> bool {
        self.given.is_some()
    }

    /// Where it is written.
    pub fn span(&self) -> Option<Range<usize>> {
        self.given.as_ref().map(Spanned::span)
    }
}

impl<T> Default for Setting<T> {
    fn default() -> Self {
        Self { given: None, is_used: false.into() }
    }
}

impl<T: Clone> Clone for Setting<T> {
    fn clone(&self) -> Self {
        Self { given: self.given.clone(), is_used: self.is_used.load(Relaxed).into() }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Setting<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { given: Option::deserialize(deserializer)?, ..Self::default() })
    }
}

/// As the offset at which it is written, if it is unused. That lets serde list all such settings by name.
impl<T> Serialize for Setting<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let unused = self.span().filter(|_| !self.is_used.load(Relaxed));
        unused.map(|span| span.start).serialize(serializer)
    }
}

/// Something in a recipe that an error can point at.
pub trait Placed {
    /// Where it is written, if it is.
    fn place(self) -> Option<Range<usize>>;
}

impl<T> Placed for &Setting<T> {
    fn place(self) -> Option<Range<usize>> {
        self.span()
    }
}

impl<T> Placed for Option<&Spanned<T>> {
    fn place(self) -> Option<Range<usize>> {
        self.map(Spanned::span)
    }
}
