//! The keys of `[[zone]]` and `[[prefab]]`, and those that say where an item goes.

#![allow(missing_docs, reason = "the manual describes each key")]

use serde::Deserialize;
use toml::Spanned;

use super::{
    constraint_keys::{Limits, Place},
    keys::{AreaKey, Key, Names},
};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ZoneKeys {
    pub name: Spanned<String>,
    pub glyph: Option<char>,
    pub colour: Key<String>,
    pub area: Key<AreaKey>,
    pub from: Key<String>,
    #[serde(alias = "tile")]
    pub tiles: Key<Names>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PrefabKeys {
    pub name: Spanned<String>,
    pub from: Key<String>,
    pub area: Key<AreaKey>,
    pub count: Key<Limits>,
    #[serde(default)]
    pub turn: bool,
    #[serde(rename = "in")]
    pub zone: Key<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WhereKey {
    DeadEnd,
    /// Anywhere, but not in clumps.
    Spread,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StepsKeys {
    pub from: Spanned<Place>,
    pub min: Option<usize>,
    pub max: Option<usize>,
}
